//! Hex text, as monitors and Unix tools print it.

use super::*;

fn rows(bytes: &[u8], width: usize, row: impl Fn(usize, String) -> String) -> String {
    bytes.chunks(width).enumerate().map(|(i, bytes)| row(i * width, spaced(bytes)) + "\n").collect()
}

#[test]
fn the_osi_read_listing_with_its_prompt_and_echo() {
    let loaded = clean(fixture("runs/osi450-read.out"));
    assert_eq!((loaded.format, loaded.addressed), (Format::Hexdump, false));
    assert_eq!(loaded.image, at(0, fixture("runs/flawed-s6834.bin")));
}

#[test]
fn a_monitor_listing_with_its_command_and_prompt() {
    let rng = &mut Rng::with_seed(50);
    let commands = ["", ".D100,1FF", "*DCC00 CFFF", "DCC00 CFFF", "DCC00CFFF", "\r\n*D CC00 CFFF"];
    for command in commands {
        for prompt in ["", "\r\n", "\r\n.", "\r\n*", " \r\n>", "\r\nA>", "\r\nDCC00 CFFF"] {
            let counting = (0..=255).collect();
            for bytes in [noise(rng, 1024), noise(rng, 17), vec![0xFF; 256], counting] {
                let loaded = clean(format!("{command}{}{prompt}", listing(0xCC00, &bytes)));
                assert!(loaded.addressed);
                assert_eq!(loaded.image, at(0xCC00, bytes));
            }
        }
    }
}

#[test]
fn two_listings_in_one_session_keep_their_gap() {
    let text = format!("*D0 F{}\r\n*D20 2F{}\r\n*", listing(0, &[1; 16]), listing(32, &[2; 16]));
    assert_eq!(clean(text).image.describe_ranges(), "0000-000F, 0020-002F");
}

#[test]
fn xxd_and_hexdump_c_of_any_bytes() {
    let rng = &mut Rng::with_seed(51);
    for _ in 0..1000 {
        let mut bytes = Vec::new();
        for _ in 0..rng.u8(1..4) {
            bytes.extend(&sparse(rng, 0xFFFF).bytes);
        }
        assert_eq!(clean(xxd(&bytes)).image, at(0, bytes.clone()), "{}", xxd(&bytes));
        assert_eq!(clean(hexdump_c(&bytes)).image, at(0, bytes));
    }
}

#[test]
fn what_the_unix_tools_print() {
    let bytes = [b"ab 12|\x00\xFF".as_slice(), &[0; 56], b"end"].concat();
    let squeezed = "\
00000000  61 62 20 31 32 7c 00 ff  00 00 00 00 00 00 00 00  |ab 12|..........|
00000010  00 00 00 00 00 00 00 00  00 00 00 00 00 00 00 00  |................|
*
00000040  65 6e 64                                          |end|
00000043
";
    let autoskipped = "\
00000000: 6162 2031 327c 00ff 0000 0000 0000 0000  ab 12|..........
00000010: 0000 0000 0000 0000 0000 0000 0000 0000  ................
*
00000040: 656e 64                                  end
";
    let od = "\
000000 61 62 20 31 32 7c 00 ff 00 00 00 00 00 00 00 00
000010 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
*
000040 65 6e 64
000043
";
    let plain = rows(&bytes, 30, |_, row| row.replace(' ', "").to_lowercase());
    let array = rows(&bytes, 12, |_, row| format!("  0x{},", row.replace(' ', ", 0x")));
    let array = format!("unsigned char rom[] = {{\n{array}}};\nunsigned int rom_len = 67;\n");
    assert_eq!(hexdump_c(&bytes), squeezed);
    for text in [squeezed, autoskipped, od, &plain, &array] {
        assert_eq!(clean(text).image, at(0, bytes.clone()), "{text}");
    }
}

#[test]
fn addresses_as_monitors_write_them() {
    let bytes = noise(&mut Rng::with_seed(52), 0x53);
    let styles: [fn(usize, String) -> String; 8] = [
        |address, row| format!("{address:04X}: {row}"),
        |address, row| format!("{address:04X}- {row}"),
        |address, row| format!("0x{address:04x}:\t{row}"),
        |address, row| format!("${address:04X}  {row}"),
        |address, row| format!("{address:04X}H: {row}"),
        |address, row| format!("{address:X}: {row}"),
        |address, row| format!("{address:03X} {row}"),
        |address, row| format!("{address:02X} {row}"),
    ];
    for style in styles {
        for width in [8, 16] {
            let loaded = clean(rows(&bytes, width, |offset, row| style(offset + 0x20, row)));
            assert_eq!((loaded.image, loaded.addressed), (at(0x20, bytes.clone()), true));
        }
    }
}

#[test]
fn continuation_lines_follow_on() {
    for mark in ["", "      ", ": "] {
        let text = format!("0300: A9 00\n{mark}8D 00 02\n{mark}60\n0400: EA\n");
        let image = clean(text).image;
        assert_eq!(image.describe_ranges(), "0300-0305, 0400-0400");
        assert_eq!(image.bytes, [0xA9, 0x00, 0x8D, 0x00, 0x02, 0x60, 0xEA]);
    }
}

#[test]
fn an_address_above_bare_bytes() {
    let expected = at(0x300, [0xA0, 0x00, 0x60]);
    for text in ["@0300\nA0 00 60\nq\n", "\x02 $A0300,\nA0 00 60 \x03\n", ".0300\r/A0\r00\r60\r"] {
        let loaded = clean(text);
        assert_eq!((&loaded.image, loaded.addressed), (&expected, true));
    }
    assert_eq!(clean(".0300/A0\r00\r60\r.0301G\r").image, expected.clone().with_entry(Some(0x301)));
    assert_eq!(clean(".0300/A0\r00\r60.0301G\r").image, expected.with_entry(Some(0x301)));
}

#[test]
fn a_heading_that_numbers_the_columns_is_not_data() {
    let counting: Vec<u8> = (0..32).collect();
    let numbers = spaced(&counting[..16]);
    for heading in [format!("     {numbers}"), format!("Offset(h) {numbers}  Decoded text")] {
        assert_eq!(clean(heading + &listing(0, &counting)).image, at(0, counting.clone()));
    }
}

#[test]
fn a_lost_byte_or_row_warns() {
    let bytes: Vec<u8> = (0x40..0x90).collect();
    let text = listing(0x100, &bytes);
    assert_has(&warned(text.replace(" 55", "")).1, "line 3: 011F-011F is missing after this row");
    assert_has(&warned(text.replace("0120", "0920")).1, "line 3: 0120-012F is missing");
    for text in [xxd(&bytes), hexdump_c(&bytes)] {
        let mut lines: Vec<_> = text.lines().collect();
        lines.drain(1..3);
        assert_has(&warned(lines.join("\n")).1, "line 1: 0010-002F is missing");
    }
    let bare = rows(&bytes, 8, |_, row| row);
    assert_has(&warned(bare.replace(" 55", "")).1, "line 3: this row has 7 bytes");
    assert_has(&warned(bare.replace(" 41", "")).1, "line 1: this row has 7 bytes");
}

#[test]
fn an_edited_byte_is_read_though_the_text_column_disagrees() {
    let (image, warning) = warned(xxd(b"ABCD").replace("4142", "5A42"));
    assert_eq!(image, at(0, *b"ZBCD"));
    assert_has(&warning, "line 1: the text column does not match the bytes");
}

#[test]
fn dumps_that_would_be_misread_are_refused() {
    let row = spaced(&[0x11; 16]);
    for (text, cause) in [
        (
            "0000000 4241 4443\n0000004\n".to_string(),
            "the byte order of these words cannot be told",
        ),
        ("00000000: 44434241    ABCD\n".into(), "these words are little-endian"),
        (format!("0000000 {row}\n0000020 {row}\n"), "line 2: the offsets seem to be octal"),
        (format!(" {row}\n*\n 22 33\n"), "line 3: no address says how many rows"),
        (format!("00000000  {row}\n*\n"), "no offset says how far the '*' row goes"),
        (format!("00000000  {row}\n00000020\n"), "the closing offset is 20 after data up to 10"),
    ] {
        assert_has(&refusal(text), cause);
    }
    assert_has(&warned(format!(" {row}\n*\n")).1, "the rows end at a '*'");
}
