//! What is written reads back, known by its content alone.

use super::*;

#[test]
fn formats_with_addresses_keep_gaps_and_entry_points() {
    let rng = &mut Rng::with_seed(1);
    for format in Format::writable().filter(|format| format.has_addresses()) {
        for _ in 0..800 {
            let highest = rng.choice([0xFF, 0xFFFF, 0xFF_FFFF, u32::MAX]).unwrap();
            let highest = highest.min(format.spec().writer.as_ref().unwrap().highest.unwrap());
            let keeps_entry = !matches!(format, Format::Mos | Format::Osi65a);
            let entry = (keeps_entry && rng.bool()).then(|| rng.u32(1..=highest));
            let image = sparse(rng, highest).with_entry(entry);
            let length = rng.choice([None, Some(rng.clone().usize(1..=250)), Some(1), Some(2)]);
            let loaded = clean(written(&image, format, length.unwrap()));
            assert_eq!(
                loaded,
                Loaded { image, format, addressed: true, warnings: vec![], disagreement: None }
            );
        }
    }
}

#[test]
fn formats_without_addresses_begin_at_the_lowest_and_fill_gaps() {
    let rng = &mut Rng::with_seed(2);
    for format in [Format::Bin, Format::Bnpf] {
        for _ in 0..200 {
            let image = sparse(rng, 0x7FF).moved_to(rng.u32(..0xFFFF_0000)).unwrap();
            let content = written(&image, format, Some(rng.usize(1..=255)));
            // A few bytes of binary can be anything, text included.
            let options =
                ReadOptions { format: Some(format).filter(|&f| f == Format::Bin), ..STRICT };
            let loaded = read("f", content, options).unwrap();
            let flat = image.clone().filled(image.span().unwrap(), 0xFF).unwrap();
            assert_eq!(loaded.image, flat.moved_to(0).unwrap());
            assert_eq!((loaded.format, loaded.addressed), (format, false));
        }
    }
}

#[test]
fn the_longest_records_survive() {
    let bytes = noise(&mut Rng::with_seed(3), 600);
    for (format, origin, longest) in [
        (Format::Ihex, 0xFF00, 255),
        (Format::Mos, 0, 255),
        (Format::Hexdump, 0, 255),
        (Format::Srec, 0, 252),
        (Format::Srec, 0x1_0000, 251),
        (Format::Srec, 0x100_0000, 250),
    ] {
        let image = at(origin, bytes.clone());
        assert_eq!(clean(written(&image, format, Some(longest))).image, image);
        for length in [0, longest + 1] {
            let options = WriteOptions { record_length: Some(length), ..WriteOptions::default() };
            let error = crate::image::check_writable(&image, format, &options).unwrap_err();
            assert_has(&error.to_string(), &format!("from 1 to {longest}"));
        }
    }
}

#[test]
fn a_dump_of_a_file_of_records_is_a_dump() {
    for inner in Format::writable() {
        let image = at(0, written(&at(0x100, *b"Some bytes, and some more"), inner, Some(2)));
        for length in [8, 16, 32, 64] {
            assert_eq!(clean(written(&image, Format::Hexdump, Some(length))).image, image);
        }
    }
}

#[test]
fn each_format_looks_as_its_makers_describe() {
    let image = at(0x100, [0x3E, 0x41, 0xC9]).with_entry(Some(0x100));
    let text = |format| String::from_utf8(written(&image, format, Some(4))).unwrap();
    assert_eq!(text(Format::Ihex), ":030100003E41C9B4\n:00010001FE\n");
    assert_eq!(text(Format::Osi65a), "L0100\r\n3E 41 C9\r\nR");
    assert_eq!(text(Format::Osi65v), ".0100/3E\r41\rC9\r.0100G");
    assert_eq!(text(Format::Octal), "001.000  076 101 311\n# entry point 0100\n");
    assert_eq!(text(Format::Srec), "S0030000FC\nS10601003E41C9B0\nS5030001FB\nS9030100FB\n");
    assert_eq!(text(Format::Mos), ";0301003E41C9014C\n;0000010001\n");
    assert_eq!(text(Format::Bnpf), "BNNPPPPPNF BNPNNNNNPF BPPNNPNNPF\n");
    assert_eq!(text(Format::Hexdump), "0100: 3E 41 C9     |>A.|\n# entry point 0100\n");
}
