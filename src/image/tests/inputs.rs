//! The samples in `fixtures/inputs`.

use super::*;

fn input(name: &str) -> Vec<u8> {
    fixture(&format!("inputs/{name}"))
}

#[track_caller]
fn assert_chip(image: &Image, base: u32, erased: u8, expected: &str) {
    let expected = input(&format!("expected/{expected}"));
    let window = image.window(base, expected.len());
    assert_eq!(window.iter().map(|cell| cell.unwrap_or(erased)).collect::<Vec<_>>(), expected);
}

#[test]
fn high_origin_keeps_its_addresses() {
    let loaded = clean(input("01-high-origin.s19"));
    assert_eq!((loaded.format, loaded.addressed), (Format::Srec, true));
    assert_eq!(loaded.image.describe_ranges(), "FC00-FC2F, FFFE-FFFF");
    assert_chip(&loaded.image, 0xFC00, 0xFF, "01.bin");
}

#[test]
fn two_chips_are_two_windows() {
    let image = clean(input("02-two-chips.s19")).image;
    assert_chip(&image, 0xC000, 0xFF, "02-lo.bin");
    assert_chip(&image, 0xC400, 0xFF, "02-hi.bin");
}

#[test]
fn an_empty_record_is_a_proper_end() {
    assert_chip(&clean(input("03-empty-record-end.hex")).image, 0, 0xFF, "03.bin");
}

#[test]
fn a_missing_end_warns() {
    let (image, warning) = warned(input("05-no-eof.hex"));
    assert_has(&warning, "f: line 2: no end record follows, so the file may be cut short");
    assert_chip(&image, 0, 0xFF, "05.bin");
}

#[test]
fn ctrl_z_padding_passes() {
    assert_chip(&clean(input("06-ctrl-z.hex")).image, 0, 0xFF, "06.bin");
}

#[test]
fn the_record_count_is_checked() {
    assert_chip(&clean(input("09-count-good.s28")).image, 0, 0xFF, "09.bin");
    assert_has(
        &refusal(input("09-count-bad.s28")),
        "line 3: it declares 3 records and 2 were read",
    );
}

#[test]
fn a_bad_checksum_is_refused_unless_ignored() {
    let content = input("11-bad-checksum.s19");
    let cause = "line 2: the checksum is B3 where A0 is right";
    assert_has(&refusal(&content), cause);
    let options = ReadOptions { ignore_checksums: true, ..ReadOptions::default() };
    let loaded = read("f", content, options).unwrap();
    assert_has(&loaded.warnings[0], cause);
    assert_chip(&loaded.image, 0, 0xFF, "11.bin");
}

#[test]
fn source_text_is_refused() {
    assert_has(&refusal(input("12-source-text.hex")), "f: it is text with no records");
}

#[test]
fn gaps_stay_gaps() {
    let image = clean(input("15-gap.hex")).image;
    assert_chip(&image, 0, 0xFF, "15-2708.bin");
    assert_chip(&image, 0, 0x00, "15-1702a.bin");
}
