//! Binary is not taken for text, nor text for binary.

use super::*;

#[track_caller]
fn assert_binary(bytes: &[u8]) {
    let loaded = clean(bytes);
    assert_eq!((loaded.format, loaded.image), (Format::Bin, at(0, bytes)));
}

#[test]
fn binary_may_begin_like_any_text() {
    let rng = &mut Rng::with_seed(60);
    let starts: [&[u8]; 9] =
        [b"", b":", b":10", b"S1", b"S113", b";18", b"\xFF\xFE", b"\xFE\xFF", b"\xEF\xBB\xBF"];
    for start in starts {
        for length in [40, 256, 700, 1024] {
            for _ in 0..20 {
                assert_binary(&[start, &noise(rng, length - start.len())].concat());
                let mut rom = [start, &firmware(rng, length / 2)].concat();
                rom.resize(length, rng.choice([0x00, 0xFF]).unwrap());
                assert_binary(&rom);
            }
        }
    }
}

#[test]
fn blank_chips_and_test_patterns_are_binary() {
    for pattern in [[0x00, 0x00], [0xFF, 0xFF], [0x55, 0x55], [0x55, 0xAA], [0x1A, 0x1A]] {
        assert_binary(&pattern.repeat(256));
    }
    assert_binary(&(0..=255).collect::<Vec<u8>>());
    assert_binary(&[0xC3, 0x00, 0xF8]);
    assert_binary(&[0x3A, 0x00, 0x10, 0xC9]);
}

#[test]
fn a_rom_may_hold_messages_digits_and_an_end_record() {
    let code = firmware(&mut Rng::with_seed(61), 400);
    for content in [
        b"MEMORY SIZE? \r\nBYTES FREE\r\nSYNTAX ERROR IN LINE\r\n".to_vec(),
        b"0123456789ABCDEF".to_vec(),
        [&code, b"\r\n:00000001FF\r\nS9030000FC\r\n".as_slice()].concat(),
    ] {
        for erased in [0x00, 0xFF] {
            let mut rom = content.clone();
            rom.resize(512, erased);
            assert_binary(&rom);
        }
    }
}

#[test]
fn a_rom_that_holds_a_data_record_warns() {
    let mut rom = firmware(&mut Rng::with_seed(62), 1024);
    rom[500..519].copy_from_slice(b"\n:030100003E41C9B4\n");
    let (image, warning) = warned(&rom);
    assert_eq!(image, at(0, rom));
    assert_has(&warning, "read as raw binary, though this could be Intel HEX");
}

#[test]
fn text_with_no_records_is_refused_whatever_its_size_and_encoding() {
    let source = "; lamp test\r\nTOP:  OUT 1\r\n      DEC BC\r\n      JMP TOP\r\n".repeat(30);
    for length in [100, 1024] {
        let text = &source.as_bytes()[..length];
        for content in [
            text.to_vec(),
            text.iter().map(|&byte| if byte == b'e' { 0xE9 } else { byte }).collect(),
            text.iter().map(|byte| byte | 0x80).collect(),
            text.iter().flat_map(|&byte| [byte, 0]).collect(),
            [&text[..length - 20], &[0x1A; 20]].concat(),
        ] {
            assert_has(&refusal(content), "it is text with no records");
        }
    }
    let with_slack = [&source.as_bytes()[..1000], b"\x1A", &[0x01; 23]].concat();
    assert_has(&refusal(with_slack), "it is text with no records");
    assert_has(&refusal(""), "f: it is empty");
}

#[test]
fn archives_and_object_files_are_refused_by_name() {
    for (magic, name) in [(b"\x7FELF", "an ELF file"), (b"PK\x03\x04", "a ZIP archive")] {
        assert_has(&refusal([magic.as_slice(), &[0; 300]].concat()), name);
    }
}

#[test]
fn a_named_format_overrides_the_content() {
    let text = b":0100000000FF\n:00000001FF\n";
    let as_format =
        |format| read("f", text.to_vec(), ReadOptions { format: Some(format), ..STRICT });
    assert_eq!(as_format(Format::Bin).unwrap().image, at(0, *text));
    assert_has(&as_format(Format::Srec).unwrap_err().to_string(), "Intel HEX in a file of S-rec");
}
