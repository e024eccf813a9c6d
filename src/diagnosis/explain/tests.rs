//! Findings about a chip that differs from its image.

use super::*;
use crate::diagnosis::locate;
use crate::image::tests::{assert_has, at, firmware, noise};
use fastrand::Rng;

/// A full 2708, and one that is half padding.
fn roms() -> [Vec<u8>; 2] {
    let rng = &mut Rng::with_seed(100);
    [firmware(rng, 1024), [firmware(rng, 600), vec![0xFF; 424]].concat()]
}

fn compare(image: &[u8], chip: &[u8], erased: u8) -> Vec<Pattern> {
    explain_plainly(&at(0, image).window(0, chip.len()), chip, erased)
}

/// `fault` gives the chip's byte at an offset.
#[track_caller]
fn assert_named(fault: impl Fn(&[u8], usize) -> u8, kind: &str, message: &str) {
    for rom in roms() {
        let chip: Vec<_> = (0..rom.len()).map(|offset| fault(&rom, offset)).collect();
        let findings = compare(&rom, &chip, 0xFF);
        assert_eq!(findings[0].kind.name(), kind, "{message}: {findings:?}");
        assert_has(&findings[0].message, message);
    }
}

#[test]
fn a_chip_that_matches_wherever_the_image_has_bytes_has_no_findings() {
    let [rom, _] = roms();
    assert_eq!(compare(&rom[..100], &rom, 0xFF), []);
}

#[test]
fn blank_inverted_and_reversed() {
    assert_named(|_, _| 0xFF, "blank", "the chip is blank");
    assert_named(|rom, at| !rom[at], "inverted", "use --invert");
    assert_named(|rom, at| rom[1023 - at], "reversed", "use --reverse");
    assert_named(|rom, at| !rom[1023 - at], "inverted", "--invert with --reverse");
}

#[test]
fn shifted_either_way() {
    for distance in [1, 2, 16, 256] {
        let up = |rom: &[u8], at: usize| at.checked_sub(distance).map_or(0xFF, |from| rom[from]);
        assert_named(up, "shifted", &format!("shifted up by {distance} byte"));
        let down = |rom: &[u8], at: usize| rom.get(at + distance).copied().unwrap_or(0xFF);
        assert_named(down, "shifted", &format!("shifted down by {distance} byte"));
    }
}

#[test]
fn each_line_stuck_either_way() {
    for level in [0, 1] {
        for line in 0..8 {
            let fault = |rom: &[u8], at: usize| rom[at] & !(1 << line) | level << line;
            assert_named(fault, "stuck-data-line", &format!("D{line} is always {level}"));
        }
        for line in 0..10 {
            let fault = |rom: &[u8], at: usize| rom[at & !(1 << line) | usize::from(level) << line];
            assert_named(fault, "stuck-address-line", &format!("A{line} is always {level}"));
        }
    }
}

#[test]
fn an_address_line_stuck_while_programming() {
    let fault = |rom: &[u8], at: usize| if at & 8 == 0 { rom[at] & rom[at | 8] } else { 0xFF };
    assert_named(fault, "stuck-address-line", "two addresses were programmed into one");
}

#[test]
fn each_pair_of_data_lines_changed_over() {
    for (a, b) in (0..8).flat_map(|a| (a + 1..8).map(move |b| (a, b))) {
        let fault = |rom: &[u8], at: usize| {
            let byte = rom[at];
            byte & !(1 << a | 1 << b) | (byte >> a & 1) << b | (byte >> b & 1) << a
        };
        assert_named(fault, "swapped-data-lines", &format!("D{a} and D{b} are swapped"));
    }
}

#[test]
fn lost_charge_is_fading_and_curable_whichever_value_is_erased() {
    let [rom, _] = roms();
    for (erased, opposite) in [(0xFF, 0x00), (0x00, 0xFF)] {
        let programmed = (0..1024).filter(|&at| rom[at] != erased).step_by(50);
        for count in [1, 2, 20] {
            let mut chip = rom.clone();
            for at in programmed.clone().take(count) {
                chip[at] ^= 1 << (rom[at] ^ erased).trailing_zeros();
            }
            assert_eq!(kinds(&compare(&rom, &chip, erased)), ["fading", "curable"]);
            assert_eq!(kinds(&compare(&rom, &chip, opposite)), ["not-erased"]);
        }
    }
}

#[test]
fn programming_that_stopped_early_is_told_from_fading() {
    let fault = |rom: &[u8], at: usize| if at < 300 { rom[at] } else { 0xFF };
    assert_named(fault, "fading", "as when programming stops early");
}

#[test]
fn another_program_fits_no_pattern() {
    let rng = &mut Rng::with_seed(101);
    for _ in 0..100 {
        let length = rng.usize(16..=256);
        let (image, chip) = (firmware(rng, length), firmware(rng, 256));
        assert_eq!(kinds(&compare(&image, &chip, 0xFF)), ["not-erased"]);
    }
}

#[test]
fn a_chip_is_found_in_a_larger_image() {
    let rng = &mut Rng::with_seed(102);
    let ram = at(0x4000, noise(rng, 0x2000));
    assert_eq!(locate(&ram, &ram.bytes().to_vec()[0x123..][..1024]), Some(0x4123));
    assert_eq!(locate(&ram, &noise(rng, 1024)), None);
    assert_eq!(locate(&at(0, [0xFF; 4096]), &[0xFF; 1024]), None);

    let [_, padded] = roms();
    assert_eq!(locate(&at(0xC410, &padded[..600]), &padded), Some(0xC410));
    let high = [&padded[600..], &padded[..600]].concat();
    assert_eq!(locate(&at(u32::MAX - 599, &padded[..600]), &high), Some(0xFFFF_FC00));
}

fn kinds(findings: &[Pattern]) -> Vec<&'static str> {
    findings.iter().map(|finding| finding.kind.name()).collect()
}

fn explain_plainly(wanted: &[Option<u8>], found: &[u8], erased: u8) -> Vec<Pattern> {
    let (erased, compared, given) = (Some(erased), Compared::ChipFile, Given::default());
    explain(&Comparison { wanted, found, erased, compared, given, image: None })
}
