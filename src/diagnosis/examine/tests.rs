//! Findings about a dump alone.

use super::*;
use crate::image::tests::{assert_has, at, firmware, noise};
use fastrand::Rng;

fn symptoms(bytes: Vec<u8>) -> Vec<Symptom> {
    examine(&at(0, bytes), Ending::Unmarked)
}

#[track_caller]
fn assert_finding(bytes: Vec<u8>, kind: &str, message: &str) {
    let findings = symptoms(bytes);
    assert_eq!(kinds(&findings), [kind], "{message}");
    assert_has(&findings[0].to_string(), message);
}

#[test]
fn good_programs_raise_no_alarm() {
    let rng = &mut Rng::with_seed(90);
    for size in [256, 512, 1024] {
        for _ in 0..200 {
            let length = rng.usize(16..=size);
            let mut rom = firmware(rng, length);
            rom.resize(size, rng.choice([0x00, 0xFF]).unwrap());
            assert_eq!(symptoms(rom), []);
            assert_eq!(symptoms(noise(rng, size)), []);
        }
    }
}

#[test]
fn text_glyphs_and_tables_raise_no_alarm() {
    let rng = &mut Rng::with_seed(91);
    let messages =
        "DISK NOT READY\x03Bad unit 12\x03File is open\x03SEEK ERROR, TRACK 40\x03CRC\x03";
    let messages: Vec<u8> = messages.bytes().cycle().take(512).collect();
    let glyphs = (0..1024).map(|row| if row % 8 == 7 { 0 } else { rng.u8(..0x80) }).collect();
    let sine = (0..256).map(|i| (64.0 + 63.0 * (f64::from(i) / 40.74).sin()) as u8).collect();
    let doubled = |dots: u8| (0..4).fold(0, |row, dot| row | ((dots >> dot & 1) * 3) << (2 * dot));
    let blocks = (0..=255).flat_map(|code| [[doubled(code >> 4); 4], [doubled(code & 15); 4]]);
    for (name, rom) in [
        ("messages with bit 7", messages.iter().map(|byte| byte | 0x80).collect::<Vec<_>>()),
        ("messages", messages),
        ("glyphs", glyphs),
        ("block graphics", blocks.flatten().collect()),
        ("sine", sine),
        ("nibbles", (0..256).map(|_| rng.u8(..16)).collect()),
        ("counter", (0..=255).collect()),
        ("decoder", (0..256).map(|address| !(1 << (address >> 5))).collect()),
        ("pattern", [0x55, 0xAA].repeat(256)),
        ("short program", firmware(rng, 700)),
    ] {
        assert_eq!(symptoms(rom), [], "{name}");
    }
}

#[test]
fn a_blank_chip_is_named() {
    assert_finding(vec![0xFF; 1024], "blank", "every byte is FF");
    assert_finding(vec![0x00; 256], "blank", "every byte is 00");
}

#[test]
fn each_data_line_is_named_when_it_is_stuck_either_way() {
    let rng = &mut Rng::with_seed(92);
    for size in [256, 1024] {
        for (line, level) in (0..8).flat_map(|line| [(line, 0), (line, 1)]) {
            let rom =
                firmware(rng, size).iter().map(|b| b & !(1 << line) | level << line).collect();
            assert_finding(rom, "stuck-data-line", &format!("D{line} is always {level}"));
        }
    }
}

#[test]
fn each_address_line_is_named_when_it_is_stuck() {
    let rom = firmware(&mut Rng::with_seed(93), 1024);
    for line in 0..10 {
        let dump = (0..1024).map(|address| rom[address | 1 << line]).collect();
        assert_finding(dump, "stuck-address-line", &format!("A{line} makes no difference"));
    }
}

#[test]
fn a_small_part_that_was_read_as_a_large_one_is_named() {
    let findings = symptoms(firmware(&mut Rng::with_seed(94), 256).repeat(4));
    assert_eq!(kinds(&findings), ["stuck-address-line"; 2]);
    assert_has(&findings[1].to_string(), "or the part is smaller than the dump");
}

#[test]
fn a_size_just_short_of_a_part_is_named() {
    let rng = &mut Rng::with_seed(95);
    assert_finding(firmware(rng, 1023), "short-size", "1023 bytes is 1 short of 1024");
    assert_finding(firmware(rng, 254), "short-size", "254 bytes is 2 short of 256");
}

fn kinds(findings: &[Symptom]) -> Vec<&'static str> {
    findings.iter().map(|finding| finding.kind()).collect()
}
