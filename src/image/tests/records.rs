//! The record types and endings of each format.

use super::*;

/// A record of `bytes` from the count on, with its checksum.
fn intel(bytes: &[u8]) -> String {
    let sum = bytes.iter().fold(0_u8, |sum, &byte| sum.wrapping_sub(byte));
    format!(":{}{sum:02X}\n", spaced(bytes).replace(' ', ""))
}

/// A record of `fields`, with its count and checksum.
fn motorola(kind: u8, fields: &[u8]) -> String {
    let count = fields.len() as u8 + 1;
    let sum = fields.iter().fold(count, |sum, &byte| sum.wrapping_add(byte));
    format!("S{kind}{count:02X}{}{:02X}\n", spaced(fields).replace(' ', ""), !sum)
}

#[test]
fn the_endings_of_old_tools_are_proper_ends() {
    let (ihex, srec, mos) = (":030100003E41C9B4", "S10601003E41C9B0", ";0301003E41C9014C");
    for (data, ending, entry) in [
        (ihex, ":0000000000", None),
        (ihex, ":00010000FF", Some(0x100)),
        (ihex, ":00010001FE", Some(0x100)),
        (ihex, ":00000001", None),
        (ihex, ":00", None),
        (srec, "", None),
        (srec, "S9", None),
        (srec, "S9030100FB", Some(0x100)),
        (mos, ";0000010001", None),
        (mos, ";0000000000", None),
        (mos, ";00", None),
        (mos, "$0100", Some(0x100)),
    ] {
        let expected = at(0x100, [0x3E, 0x41, 0xC9]).with_entry(entry);
        assert_eq!(clean(format!("{data}\r\n{ending}\r\n")).image, expected, "{ending}");
    }
}

#[test]
fn an_offset_wraps_within_a_segment_but_not_within_a_bank() {
    let ranges = |kind| {
        let records = [intel(&[2, 0, 0, kind, 0x10, 0]), intel(&[2, 0xFF, 0xFF, 0, 1, 2])];
        clean(records.concat() + ":00000001FF").image.describe_ranges()
    };
    assert_eq!(ranges(2), "10000-10000, 1FFFF-1FFFF");
    assert_eq!(ranges(4), "1000FFFF-10010000");
}

#[test]
fn unknown_and_misshapen_records_are_refused() {
    assert_has(&refusal(intel(&[1, 0, 0, 6, 0])), "record type 06 is not one of 00 to 05");
    assert_has(&refusal(intel(&[1, 0, 0, 4, 0])), "type 04 cannot have a count of 1");
    assert_has(&refusal(motorola(4, &[0, 0, 1])), "S4 records have no agreed meaning");
    assert_has(&refusal(motorola(3, &[0, 0, 1])), "an S3 record cannot have a count of 4");
    assert_has(&refusal(motorola(3, &[0xFF; 6])), "runs past address FFFFFFFF");
    assert_has(&refusal(":00000001FF\n"), "read as Intel HEX, it holds no data");
}

#[test]
fn a_header_may_hold_any_bytes() {
    let text = motorola(0, &[0, 0, 0xFF, 0x1B, 0, 0x80]) + &motorola(1, &[0, 5, 0x76]);
    assert_eq!(clean(text).image, at(5, [0x76]));
}

#[test]
fn counts_are_checked_in_s6_and_on_mos_tape() {
    let data = motorola(1, &[0, 5, 0x76]);
    assert_eq!(clean(data.clone() + &motorola(6, &[0, 0, 1])).image, at(5, [0x76]));
    assert_has(&refusal(data + &motorola(6, &[0, 0, 2])), "declares 2 records and 1 was read");
    assert_has(&refusal(";0301003E41C9014C\n;0000020002\n"), "line 2: it declares 2 records");
}

#[test]
fn a_mos_end_may_repeat_its_count_in_place_of_a_sum() {
    let image = at(0, [7; 0x123]);
    let text = String::from_utf8(written(&image, Format::Mos, Some(1))).unwrap();
    assert!(text.ends_with(";0001230024\n"));
    assert_eq!(clean(text.replace(";0001230024", ";0001230123")).image, image);
}

#[test]
fn a_second_entry_point_warns() {
    let start = |low| intel(&[4, 0, 0, 5, 0, 0, 0, low]);
    let (image, warning) = warned(format!(":0100000000FF\n{}{}:00000001FF", start(1), start(2)));
    assert_eq!(image.entry(), Some(1));
    assert_has(&warning, "line 3: a second entry point, 0002, is left out for 0001");
}

#[test]
fn bnpf_passes_over_remarks_and_words_that_were_rubbed_out() {
    let rubbed_out = "\x7F".repeat(10);
    let tape = format!("PROM 3\r\n0 BPNNNNNNNF {rubbed_out} start BNNNNNNNPF\r\n2 BPPPPPPPPF\r\n");
    assert_eq!(clean(tape).image, at(0, [0x80, 0x01, 0xFF]));
}

#[test]
fn an_empty_record_gives_the_entry_only_if_it_ends_the_file() {
    let start = intel(&[4, 0, 0, 5, 0, 0, 1, 0]);
    let text = format!(":030100003E41C9B4\n:00000400FC\n{start}:00000001FF\n");
    assert_eq!(clean(text).image.entry(), Some(0x100));
    assert_eq!(clean(":030100003E41C9B4\n:00000400FC\n").image.entry(), Some(4));
}

#[test]
fn only_an_entry_that_the_end_record_cannot_hold_is_written_as_type_05() {
    let ending = |origin, entry| text_of(&at(origin, [0]).with_entry(Some(entry)), Format::Ihex);
    assert_eq!(ending(0, 0xF800), ":0100000000FF\n:00F8000107\n");
    for (origin, entry) in [(0, 0), (0, 0x1_0000), (0x1_0000, 0x100)] {
        assert_has(&ending(origin, entry), ":04000005");
    }
}
