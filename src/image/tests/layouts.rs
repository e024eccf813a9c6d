//! The listings that are not hex text, and how each is told from it.

use super::*;

#[track_caller]
fn assert_reads(text: impl AsRef<[u8]>, format: Format, image: Image) {
    let loaded = clean(text);
    assert_eq!((loaded.format, loaded.image), (format, image));
}

fn as_format(text: &str, format: Format) -> Image {
    read("f", text.into(), ReadOptions { format: Some(format), ..STRICT }).unwrap().image
}

#[test]
fn rows_of_binary_digits_are_bytes() {
    let bytes = *b"\xB9A#0\x00\xFF";
    let styles: [fn(usize, u8) -> String; 5] = [
        |_, byte| format!("{byte:08b}\n"),
        |_, byte| format!("0b{byte:08b}, "),
        |_, byte| format!("{byte:08b} // a row of the glyph\n\n"),
        |_, byte| format!("{byte:08b}\n").replace('0', "0 ").replace('1', "1 "),
        |at, byte| format!("{at:08x}: {byte:08b}  {}\n", as_characters(&[byte])),
    ];
    for style in styles {
        let rows: String = bytes.iter().enumerate().map(|(at, &byte)| style(at, byte)).collect();
        assert_reads(format!("Lamp table\n{rows}"), Format::Bits, at(0, bytes));
    }
    assert_reads("100000\n000101\n".repeat(4), Format::Bits, at(0, [0x20, 5].repeat(4)));
}

#[test]
fn digits_whose_radix_is_in_doubt_are_refused_with_the_formats_that_read_them() {
    let words = "1011100111110000\n0000000100100011\n";
    for text in ["00010001\n", "00000000\n00000000\n00000000\n00000000\n", words] {
        assert_has(
            &refusal(text),
            "use --input-format bits for binary digits or --input-format hexdump",
        );
    }
    assert_eq!(as_format(words, Format::Bits), at(0, [0xB9, 0xF0, 0x01, 0x23]));
    assert_has(&refusal("100 101 102 103\n"), "use --input-format octal");
    assert_eq!(as_format("100 101 102 103\n", Format::Octal), at(0, *b"@ABC"));
    let pdp_8: String = (0..200).map(|word| format!("{:04o}\n", word * 1237 % 4096)).collect();
    assert_has(&refusal(pdp_8), "its digits may be octal");
}

#[test]
fn hex_that_happens_to_have_low_digits_stays_hex() {
    assert_reads("21 00 10 76\n", Format::Hexdump, at(0, [0x21, 0, 0x10, 0x76]));
    assert_reads("00 01 10 11\n".repeat(20), Format::Hexdump, at(0, [0, 1, 0x10, 0x11].repeat(20)));
    assert_reads(format!("{}\n", "00".repeat(30)).repeat(3), Format::Hexdump, at(0, [0; 90]));
    assert_reads("21001076\n", Format::Hexdump, at(0, [0x21, 0, 0x10, 0x76]));
}

#[test]
fn single_digits_are_nibbles_unless_bytes_lie_among_them() {
    assert_reads("1\n9\n0\ne\n", Format::Nibbles, at(0, [1, 9, 0, 14]));
    assert_reads("00: 1 9\n02: 0 E\n", Format::Nibbles, at(0, [1, 9, 0, 14]));
    assert_reads("0\n1\n3e\n0\n41\nc\n", Format::Hexdump, at(0, [0, 1, 0x3E, 0, 0x41, 12]));
    assert_has(&refusal("1\n9\n0\ne\n".repeat(4) + "ee\n"), "line 17: \"ee\" has two digits");
}

#[test]
fn short_lines_above_bare_bytes_are_not_dropped_as_titles() {
    assert_has(&refusal("7\n3E\n41\n0C\n"), "line 1: damaged row: cannot read \"7\"");
    for top in ["0", "C3F0", "16*0", "3 E", "ABC1"] {
        let (image, warning) = warned(format!("{top}\n3E 41 C9 00\n"));
        assert_eq!(image.len(), 4);
        assert_has(&warning, &format!("line 1: \"{top}\" could be data"));
    }
    for title in ["2708", "DEC 1977", "12 Dec 1977", "0 1 2 3 4 5 6 7", "C000-C3FF", "A>TYPE ROM"] {
        assert_eq!(clean(format!("{title}\n3E 41 C9 00\n")).image.len(), 4, "{title}");
    }
}

#[test]
fn octal_addresses_may_be_split_or_plain() {
    let bytes = noise(&mut Rng::with_seed(1), 48);
    let styles: [fn(usize) -> String; 8] = [
        |at| format!("{:03o}.{:03o} ", at >> 8, at & 255),
        |at| format!("{:03o}/{:03o}:", at >> 8, at & 255),
        |at| format!("{:03o} {:03o}", at >> 8, at & 255),
        |at| format!("{:03o}{:03o}", at >> 8, at & 255),
        |at| format!("{:03o}{:03o}A", at >> 8, at & 255),
        |at| format!("{at:06o}"),
        |at| format!("{at:o}/"),
        |at| format!("{at:07o}"),
    ];
    for style in styles {
        let rows = bytes.chunks(8).zip((0x20E0..).step_by(8));
        let text: String =
            rows.map(|(row, at)| format!("{} {}\n", style(at), octal(row))).collect();
        assert_reads(format!("H8 PAM LISTING\n{text}"), Format::Octal, at(0x20E0, bytes.clone()));
    }
    assert_reads(octal(&bytes), Format::Octal, at(0, bytes));
    assert_has(&warned("040100 355 277\n040102 210 106\n").1, "could be split octal");
}

#[test]
fn od_in_octal_may_repeat_a_row() {
    let row = octal(&[0o355; 16]);
    let text = format!("0000000 {row}\n*\n0000060 001\n0000061\n");
    assert_reads(text, Format::Octal, at(0, [vec![0o355; 48], vec![1]].concat()));
    assert_has(&refusal(format!("0000000 {row}\n*\n")), "how far the '*' row goes");
}

#[test]
fn logisim_has_runs_in_decimal_and_values_in_hex() {
    let text = "v2.0 raw\n# boot\n10*ff 7 2*0\n3c\n";
    assert_reads(text, Format::Logisim, at(0, [&[0xFF; 10][..], &[7, 0, 0, 0x3C]].concat()));
    assert_has(&refusal("v2.0 raw\n1 2 1ff\n"), "line 2: the value 1FF is wider than a byte");
    assert_has(&refusal("v2.0 raw\n99999999999*0\n"), "line 2: the data runs past");
}

#[test]
fn assigned_rows_need_no_line_ends() {
    let image = at(0xE0, [6, 0xF0, 0x39, 0xC9, 0x48, 0x16]);
    for end in ["\r\n", "", " "] {
        let text = ["; a face", "00E0=06,F0,39", "; the rest", "00E3=C9,48,16"].join(end) + "\0";
        assert_reads(text, Format::Hexdump, image.clone());
    }
    assert_has(&refusal("0000=06,F0,390003=C9,4,160006=00,01,02"), "damaged row");
}

#[test]
fn a_nascom_row_has_its_sum_checked() {
    let bytes = noise(&mut Rng::with_seed(2), 24);
    let text = nascom(0xC80, &bytes);
    assert_reads(&text, Format::Nascom, at(0xC80, bytes.clone()));
    assert_reads(text.replace('\x08', "\0"), Format::Nascom, at(0xC80, bytes.clone()));
    let short = text.replace('.', "0C98 45 0D\r\n.");
    assert_reads(short, Format::Nascom, at(0xC80, [&bytes[..], &[0x45, 0x0D]].concat()));

    let spoilt =
        text.replace(&format!("0C88 {:02X}", bytes[8]), &format!("0C88 {:02X}", !bytes[8]));
    assert_has(&refusal(&spoilt), "line 2: the checksum is");
    let options = ReadOptions { ignore_checksums: true, ..ReadOptions::default() };
    assert_eq!(read("f", spoilt.into(), options).unwrap().warnings.len(), 1);

    let nines = format!("0000 {0}\n0009 {0}\n", spaced(&[0; 9]));
    assert_reads(nines, Format::Hexdump, at(0, [0; 18]));
}

#[test]
fn the_65v_terminator_is_not_data() {
    assert_reads(".0300/A0\r00\r.00FD/00\r", Format::Osi65v, at(0x300, [0xA0, 0]));
    assert_reads(".00FC/01\r02\r.00FD/00\r", Format::Osi65v, at(0xFC, [1, 2]));
    let started = at(0xFD, [0]).with_entry(Some(0x300));
    assert_reads(".00FD/00\r.0300G", Format::Osi65v, started);
    assert_has(&refusal(".0300/A0\r00\r.04O0/01\r02\r"), "line 3: damaged row");
}

#[test]
fn the_65a_registers_before_a_go_are_the_entry_point() {
    let program = at(0x300, [0xA9, 0x41]);
    assert_reads("L0300A941R", Format::Osi65a, program.clone());
    let registers = "L0300 A9 41 R\nL0129 00 00 00 04 FD 03 00 R";
    assert_reads(format!("{registers}G"), Format::Osi65a, program.with_entry(Some(0x300)));
    assert_eq!(clean(registers).image.describe_ranges(), "0129-012F, 0300-0301");
    assert_has(&warned("L0300\nA9 41\n").1, "no R follows");
    assert_has(&refusal("L0300\nA9 41\nA9 4\n00 00\nR"), "line 3: damaged row");
}

#[test]
fn a_table_in_source_code_is_read_unless_it_needs_an_assembler() {
    let image = at(0x100, [245, 7, 34]);
    for text in [
        "; table\n ORG 256\n DB 245,7\n .byte $22\n END\n",
        "DATA 245,7,34\nREM start = 256\n",
        "HEX\nF5 0100 C!\n07 0101 C!\n22 0102 C!\n",
        "256 => eprom_entry(245),\n257 => eprom_entry(7),\n258 => eprom_entry(34),\n",
    ] {
        assert_reads(text, Format::Source, image.clone());
    }
    assert_reads("HEX\nDB 0100 C!\n", Format::Source, at(0x100, [0xDB]));
    let coe = "memory_initialization_radix=10;\nmemory_initialization_vector=\n10, 20,\n30;\n";
    assert_reads(coe, Format::Source, at(0, [10, 20, 30]));
    assert_has(&refusal(" ORG 256\n DB 245,7\n RET\n"), "text with no records");
    assert_has(&refusal(" ORG 256\n DW 245,7\n"), "line 2: this table in source code has words");
}

#[test]
fn other_formats_are_refused_by_name_with_a_command() {
    for (text, name, option) in [
        ("/010003043E41C92B\n/01000001\n", "Tektronix", "-tektronix"),
        (":0100030E3E41C967\n:010300\n", "Signetics", "-signetics"),
        ("S0100\nX3E41C9FFFFFFFFFF1\n*\n", "Fairchild Fairbug", "-fairchild"),
        ("00000100033E41C9\n0000010000\n", "Motorola B-record", "-b-record"),
        ("90100B3E417FDB0F\n:\n", "TI-Tagged", "-ti_tagged"),
        (
            "WIDTH=8;\nDEPTH=2;\nCONTENT BEGIN\n0: 3E 41;\nEND;\n",
            "Altera MIF",
            "-memory_initialization_file",
        ),
    ] {
        assert_has(&refusal(text), &format!("it is in the {name} format"));
        assert_has(&refusal(text), &format!("`srec_cat f {option} -o f.hex -intel`"));
    }
}

#[test]
fn a_file_that_is_mostly_text_is_never_binary_in_silence() {
    let text = "LAMP TEST, SECOND VERSION, WITH NO LINE END AT ALL ".repeat(4);
    assert_has(&warned(format!("{text}\0")).1, "read as raw binary, though it is mostly text");
    // A ROM of messages is sound, so --strict lets it pass.
    let mut rom = text.into_bytes();
    rom.resize(256, 0xFF);
    let loaded = clean(&rom);
    assert_eq!((loaded.image, loaded.warnings.len()), (at(0, rom), 1));
}

#[test]
fn a_row_lost_from_our_own_dump_warns_and_a_gap_that_we_wrote_does_not() {
    for format in [Format::Hexdump, Format::Octal] {
        let whole = at(0, noise(&mut Rng::with_seed(3), 64));
        let text = String::from_utf8(written(&whole, format, Some(16))).unwrap();
        let mut lines: Vec<_> = text.lines().collect();
        lines.remove(1);
        let (gapped, warning) = warned(lines.join("\n"));
        assert_has(&warning, "line 1: 0010-001F is missing after this row");
        let loaded = clean(written(&gapped, format, Some(16)));
        assert_eq!((loaded.image, loaded.warnings), (gapped, vec![]));
    }
}

#[test]
fn blanks_in_srecords_dump_are_gaps() {
    let text = format!("00000100: {:48} #   AB  C\n", "         41 42       43");
    assert_reads(
        text,
        Format::Hexdump,
        Image::from_cells([(0x103, 0x41), (0x104, 0x42), (0x107, 0x43)]),
    );
}
