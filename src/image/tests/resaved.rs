//! A file that has been through an editor, a terminal or a tape punch reads as the clean one does.

use super::*;

/// Every kind of text that we read, with what it holds.
fn samples() -> Vec<(String, Image)> {
    let mut samples = Vec::new();
    for seed in 0..12 {
        let bytes = firmware(&mut Rng::with_seed(seed), [12, 100, 256][seed as usize % 3]);
        let (high, low) = (at(0xCC00, bytes.clone()), at(0, bytes.clone()));
        for format in [Format::Ihex, Format::Srec, Format::Mos, Format::Hexdump] {
            samples.push((text_of(&high, format), high.clone()));
        }
        samples.push((listing(0xCC00, &bytes)[2..].replace('\r', "") + "\n", high));
        let bare = bytes.chunks(8).map(|row| spaced(row) + "\n").collect();
        for text in [text_of(&low, Format::Bnpf), xxd(&bytes), hexdump_c(&bytes), bare] {
            samples.push((text, low.clone()));
        }
    }
    samples
}

#[track_caller]
fn assert_same<T: AsRef<[u8]>>(resave: impl Fn(&str) -> T) {
    for (text, image) in samples() {
        let content = resave(&text);
        assert_eq!(clean(&content).image, image, "{}", content.as_ref().escape_ascii());
    }
}

fn each_line(text: &str, before: &str, after: &str) -> String {
    text.lines().map(|line| format!("{before}{line}{after}")).collect()
}

#[test]
fn any_line_ends_or_none_at_the_end() {
    for end in ["\n", "\r\n", "\r", "\n\r", "\r\r\n", "\u{85}"] {
        assert_same(|text| text.replace('\n', end));
        assert_same(|text| text.trim_end().replace('\n', end));
    }
}

#[test]
fn either_letter_case() {
    assert_same(str::to_lowercase);
    assert_same(str::to_uppercase);
}

#[test]
fn blank_lines_indents_and_trailing_spaces() {
    for (before, after) in
        [("\n", "\n\n"), ("    ", "\n"), ("\t", " \t \n"), ("\u{A0}", "\u{A0}\n"), ("\x0C", "\n")]
    {
        assert_same(|text| each_line(text, before, after));
    }
}

#[test]
fn a_byte_order_mark_and_utf16() {
    assert_same(|text| format!("\u{FEFF}{text}"));
    for mark in ["", "\u{FEFF}"] {
        for unit in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_same(|text| {
                let text = format!("{mark}{}", text.replace('\n', "\r\n"));
                text.encode_utf16().flat_map(unit).collect::<Vec<_>>()
            });
        }
    }
}

#[test]
fn a_title_and_notes() {
    for note in [
        "Boot ROM for the Vector 1, 12 Dec 1977",
        "S100 bus monitor",
        "S6834",
        "2708",
        ":F1:BOOT.HEX",
        "; add 1 before use",
        "# U11, read on 2024-01-05",
        "// ACE BEEF",
        "* FACE OF THE BOARD *",
        "CRC 9ae0daaf",
        "SHA1 da39a3ee5e6b4b0d3255bfef95601890afd80709",
        "© 1977 Müller, Zürich",
    ] {
        assert_same(|text| format!("{note}\n{text}"));
        if note != "2708" {
            assert_same(|text| format!("{text}\n{note}\n"));
        }
    }
}

#[test]
fn comments_between_the_lines() {
    for comment in ["# checked", "; page 2 of the tape", "// patched by hand"] {
        assert_same(|text| each_line(text, "", &format!("\n{comment}\n")));
    }
}

#[test]
fn a_title_in_a_code_page_does_not_turn_into_digits() {
    // Without bit 7, this would be "ab cd ef".
    assert_same(|text| [b"\xE1\xE2 \xE3\xE4 \xE5\xE6 rom\n", text.as_bytes()].concat());
}

#[test]
fn a_terminal_log_around_the_data() {
    assert_same(|text| format!("MDS MONITOR, V2.0\r\n.WCC00,CCFF\r\n{text}\r\n.G0\r\n."));
    assert_same(|text| format!("\x1B[1;32mme@host\x1B[0m:~$ cat rom\n{text}\x1B[?2004h$ exit\n"));
}

#[test]
fn a_prompt_or_time_stamp_before_each_record() {
    let image = at(0x100, firmware(&mut Rng::with_seed(1), 100));
    for format in RECORD_FORMATS {
        for (before, after) in [("> ", "\n"), ("[10:30:15.123] ", "\n"), ("\"", "\","), ("", "")] {
            assert_eq!(clean(each_line(&text_of(&image, format), before, after)).image, image);
        }
    }
}

#[test]
fn leader_trailer_and_nuls_after_each_line() {
    for filler in [0x00, 0x7F, 0xFF] {
        let leader = [filler; 300];
        assert_same(|text| {
            [&leader, text.replace('\n', "\r\n\0\0\0\0\0\0").as_bytes(), &leader].concat()
        });
    }
}

#[test]
fn parity_in_bit_7() {
    let kinds: [fn(u8) -> bool; 3] =
        [|_| true, |byte| byte.count_ones() % 2 == 1, |byte| byte.count_ones() % 2 == 0];
    for is_set in kinds {
        for leader in ["", "\0\0\0\0\0\0\0\0"] {
            assert_same(|text| {
                let tape = format!("{leader}{}{leader}", text.replace('\n', "\r\n"));
                tape.bytes().map(|byte| byte | u8::from(is_set(byte)) << 7).collect::<Vec<_>>()
            });
        }
    }
}

#[test]
fn padding_to_a_sector_or_to_the_size_of_a_chip() {
    for padding in [0x1A, 0x00] {
        for size in [|n: usize| n.next_multiple_of(128), |n: usize| n.next_power_of_two()] {
            assert_same(|text| {
                let mut content = text.replace('\n', "\r\n").into_bytes();
                content.resize(size(content.len() + 1), padding);
                content
            });
        }
    }
}

#[test]
fn records_out_of_order_and_repeated() {
    let rng = &mut Rng::with_seed(30);
    for _ in 0..50 {
        let image = at(0xCC00, noise(rng, 200));
        let texts = [Format::Ihex, Format::Srec, Format::Mos, Format::Hexdump]
            .map(|format| text_of(&image, format));
        let texts = texts.into_iter().chain([listing(0xCC00, &image.bytes)]);
        // How many lines at each end are not data.
        for (text, (head, tail)) in texts.zip([(0, 1), (1, 2), (0, 1), (0, 0), (1, 0)]) {
            let mut lines: Vec<_> = text.lines().collect();
            lines.insert(head, lines[rng.usize(head..lines.len() - tail)]);
            let end = lines.len() - tail;
            rng.shuffle(&mut lines[head..end]);
            assert_eq!(clean(lines.join("\n")).image, image);
        }
    }
}
