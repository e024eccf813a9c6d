//! Large, endless and far-flung inputs.

use std::io;

use super::*;
use crate::image::{LIMIT, check_writable, read_limited};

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
