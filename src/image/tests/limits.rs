//! Large, endless and far-flung inputs.

use std::io;

use super::*;
use crate::image::{LIMIT, check_writable, read_in_pieces, read_limited};

#[test]
fn input_past_the_limit_is_refused() {
    let endless = read_limited("f", io::repeat(0), None).map(|content| content.len());
    assert_has(&endless.unwrap_err().to_string(), "f: it is larger than the limit of 256 MiB");
    assert!(read_limited("f", io::empty(), Some(LIMIT + 1)).is_err());
    assert_eq!(read_limited("f", [1, 2].as_slice(), Some(LIMIT)).unwrap(), [1, 2]);
}

#[test]
fn a_star_cannot_stand_for_more_than_the_limit() {
    let text = format!("00000000  {}\n*\nf0000000\n", spaced(&[0; 16]));
    assert_has(&refusal(text), "line 3: the data passes the limit of 256 MiB");
}

#[test]
fn bytes_far_apart_are_kept_apart_and_cannot_be_filled() {
    let image = clean(text_of(&Image::from_cells([(0, 1), (u32::MAX, 2)]), Format::Ihex)).image;
    assert_eq!(image.describe_ranges(), "0000-0000, FFFFFFFF-FFFFFFFF");
    assert!(image.bytes.capacity() < 100);
    let options = WriteOptions::default();
    let error = |format| check_writable(&image, format, &options).unwrap_err().to_string();
    assert_has(&error(Format::Bin), "would pass the limit of 256 MiB");
    assert_has(&error(Format::Mos), "no addresses above FFFF");
    assert!(image.filled(0..=u32::MAX, 0).is_err());
}

#[test]
fn many_records_in_any_order_and_on_one_line() {
    let rng = &mut Rng::with_seed(70);
    let image = at(0, noise(rng, 100_000));
    let text = String::from_utf8(written(&image, Format::Srec, Some(1))).unwrap();
    let mut records: Vec<_> = text.lines().filter(|line| line.starts_with("S2")).rev().collect();
    assert!(clean(records.join("\n")).image == image);
    rng.shuffle(&mut records);
    assert!(clean(records.join(", ") + &" ".repeat(100_000)).image == image);
}

#[test]
fn only_the_first_warnings_are_kept() {
    let options = ReadOptions { ignore_checksums: true, ..ReadOptions::default() };
    let warnings = read("f", b"S10601003E41C900\n".repeat(50), options).unwrap().warnings;
    assert_eq!(warnings.len(), 21);
    assert_has(&warnings[20], "line 21: warnings from here on are not shown (30 more)");
}

#[test]
fn a_large_file_read_in_pieces_gives_what_the_whole_does_or_nothing() {
    let rng = &mut Rng::with_seed(23);
    let mut streamed = 0;
    for round in 0..60 {
        let image = at(0, noise(rng, 0x10000));
        let end = rng.choice(["\n", "\r\n", "\r", "\n\r", "\r\r\n", "\n\n"]).unwrap();
        let text = written(&image, RECORD_FORMATS[round % 3], Some(rng.usize(4..20)));
        let mut text = String::from_utf8(text).unwrap().replace('\n', end).into_bytes();
        let place = rng.usize(..text.len());
        match rng.u8(..5) {
            0 => text[place] = rng.u8(..),
            1 => text.truncate(place),
            2 => text.extend_from_within(..place),
            _ => {}
        }
        let options = ReadOptions { ignore_checksums: true, ..ReadOptions::default() };
        if let Some(in_pieces) = read_in_pieces("f", &text[..], options) {
            assert_eq!(in_pieces, read("f", text, options).unwrap());
            streamed += 1;
        }
    }
    assert!(streamed >= 24, "{streamed}");
}

#[test]
fn every_character_is_a_hex_digit_or_damage_in_every_column() {
    for (character, column) in (0..=255).flat_map(|byte| (0..42).map(move |at| (byte, at))) {
        let (mut digits, mut bytes) = ([b'0'; 42], [0; 21]);
        digits[column] = character;
        let value =
            crate::image::text::decode_hex(&digits, &mut bytes).then_some(bytes[column / 2]);
        let right = char::from(character).to_digit(16).map(|it| it << (4 - column % 2 * 4));
        assert_eq!(value.map(u32::from), right);
    }
}
