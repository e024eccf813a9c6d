//! Damage is never read in silence.

use super::*;

/// Each way to lose, change or add one character.
fn slips(text: &str) -> impl Iterator<Item = Vec<u8>> {
    let text = text.as_bytes();
    (0..text.len()).flat_map(move |at| {
        let splice = move |new: &[u8], lost: usize| [&text[..at], new, &text[at + lost..]].concat();
        let changes = b"07FOlSx:;#.* \n\0\x01\x1A\x7F\xE9".chunks(1);
        changes.flat_map(move |new| [splice(new, 0), splice(new, 1)]).chain([splice(b"", 1)])
    })
}

/// Fails on any of `contents` that gives other data than `image` without a word.
#[track_caller]
fn assert_noticed(image: &Image, contents: impl Iterator<Item = Vec<u8>>) {
    let is_misread = |content: &Vec<u8>| {
        load(content).is_ok_and(|loaded| loaded.warnings.is_empty() && loaded.image != *image)
    };
    let misread: Vec<_> = contents.filter(is_misread).collect();
    let shown: Vec<_> = misread.iter().take(8).map(|c| c.escape_ascii().to_string()).collect();
    assert!(misread.is_empty(), "{} misread:\n{}", misread.len(), shown.join("\n"));
}

#[test]
fn no_slip_in_a_record_goes_unnoticed() {
    let rng = &mut Rng::with_seed(40);
    for format in RECORD_FORMATS {
        for length in [1, 2, 20, 50] {
            let image = at(0x100, noise(rng, length));
            assert_noticed(&image, slips(&text_of(&image, format)));
        }
    }
}

#[test]
fn no_slip_in_a_bnpf_word_goes_unnoticed() {
    let image = at(0, noise(&mut Rng::with_seed(41), 9));
    assert_noticed(&image, slips(&text_of(&image, Format::Bnpf)));
}

#[test]
fn no_character_lost_from_a_listing_goes_unnoticed() {
    let image = at(0, noise(&mut Rng::with_seed(42), 70));
    let bytes = &image.bytes;
    let bare = bytes.chunks(8).map(|row| spaced(row) + "\n").collect();
    for text in
        [listing(0, bytes), xxd(bytes), hexdump_c(bytes), text_of(&image, Format::Hexdump), bare]
    {
        let without = |at: usize| format!("{}{}", &text[..at], &text[at + 1..]).into_bytes();
        let misread = |at: usize| format!("{}O{}", &text[..at], &text[at + 1..]).into_bytes();
        assert_noticed(&image, (0..text.len()).flat_map(|at| [without(at), misread(at)]));
    }
}

#[test]
fn a_cut_file_is_noticed_where_an_end_record_is_due() {
    let image = at(0x100, noise(&mut Rng::with_seed(43), 60));
    for format in [Format::Ihex, Format::Mos] {
        let text = written(&image, format, None);
        assert_noticed(&image, (0..text.len()).map(|length| text[..length].to_vec()));
    }
}

#[test]
fn the_message_names_the_line_and_the_fault() {
    for (damaged, fault) in [
        (":030100003E41C9", "it is cut short, with 14 digits where its count calls for 16"),
        (":030100003E41C9B400", "it has 18 digits where its count calls for 16"),
        (":0301OO003E41C9B4", "character 6, \"O\", is not a hex digit"),
        ("030100003E41C9B4", "\"030100003E41C9B4\" does not begin with ':'"),
    ] {
        for end in ["\n", "\r\n", "\r"] {
            let text = ["title", "", ":0100000000FF", damaged, ":00000001FF"].join(end);
            assert_has(&refusal(text), &format!("f: line 4: damaged record: {fault}; mend"));
        }
    }
    assert_has(&refusal("BNNNNNNNNF\nBNNPPNNPF\n"), "f: line 2: damaged word: \"BNNPPNNPF\"");
}

#[test]
fn ignoring_checksums_does_not_excuse_other_damage() {
    let options = ReadOptions { ignore_checksums: true, ..ReadOptions::default() };
    let error = read("f", b":030100003E41C9\n:00000001FF\n".to_vec(), options).unwrap_err();
    assert_has(&error.to_string(), "line 1: damaged record");
}

#[test]
fn records_that_disagree_name_both_lines() {
    for (format, lines) in [
        (Format::Ihex, "line 5: address 0121 is 55 here but 00 on line 3"),
        (Format::Srec, "line 8: address 0121 is 55 here but 00 on line 4"),
        (Format::Mos, "line 5: address 0121 is 55 here but 00 on line 3"),
        (Format::Hexdump, "line 4: address 0121 is 55 here but 00 on line 3"),
    ] {
        let parts = [at(0x100, [0; 48]), at(0x120, [0, 0x55])];
        assert_has(&refusal(parts.map(|part| written(&part, format, Some(16))).concat()), lines);
    }
}

#[test]
fn data_after_the_end_is_read_with_a_warning() {
    for format in RECORD_FORMATS {
        let (image, warning) =
            warned(text_of(&at(0, [1, 2]), format) + &text_of(&at(2, [3]), format));
        assert_eq!(image, at(0, [1, 2, 3]));
        assert_has(&warning, "data follows the end record on line");
    }
}

#[test]
fn a_record_in_a_comment_is_left_out_with_a_warning() {
    let (image, warning) = warned(":0100000000FF\n# :030100003E41C9B4\n:00000001FF\n");
    assert_eq!(image, at(0, [0]));
    assert_has(&warning, "line 2: a record in a comment is left out");
}

#[test]
fn two_formats_in_one_file_are_refused() {
    let text = ":0100000000FF\nS10601003E41C9B0\n:00000001FF\n";
    assert_has(&refusal(text), "line 2: S-records in a file of Intel HEX");
}

#[test]
fn mangled_files_neither_panic_nor_put_control_characters_in_messages() {
    let rng = &mut Rng::with_seed(44);
    let image = at(0, firmware(rng, 40));
    let mut seeds =
        Format::writable().map(|format| written(&image, format, None)).collect::<Vec<_>>();
    seeds.extend([xxd(&image.bytes), hexdump_c(&image.bytes)].map(String::into_bytes));
    seeds.push(b"@FFFFFFFF\n00\n.0300\n/A0\n00\n.0300G\n00 01 02 03 04 05 06 07 08\n".to_vec());
    for _ in 0..20_000 {
        let mut content = rng.choice(&seeds).unwrap().clone();
        for _ in 0..rng.u8(1..5) {
            let from = rng.usize(..=content.len());
            let to = (from + rng.usize(..30)).min(content.len());
            let new = match rng.u8(..4) {
                0 => noise(rng, 2),
                1 => rng.choice(&seeds).unwrap()[rng.usize(..20)..20].to_vec(),
                2 => "\x1B]0;x\x07\u{9B}\u{202E}".into(),
                _ => rng.choose_multiple(*b"\n\n *:;S09F|$", 2),
            };
            content.splice(from..to, new);
        }
        let format = rng.choice(Format::ALL).filter(|_| rng.bool());
        let options = ReadOptions {
            format,
            strict: false,
            ignore_checksums: rng.bool(),
            overlap: rng.choice(Overlap::ALL).unwrap(),
        };
        let messages = match read("\x1B[2J", content, options) {
            Ok(loaded) => loaded.warnings,
            Err(error) => vec![error.to_string()],
        };
        for message in messages {
            assert!(!message.contains(|c: char| c.is_control() || c == '\u{202E}'), "{message:?}");
        }
    }
}
