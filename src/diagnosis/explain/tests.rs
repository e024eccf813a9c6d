//! Findings about a chip that differs from its image.

use super::locate::locate;
use super::*;
use crate::image::tests::{assert_has, at, firmware, noise};
use crate::image::{Arrangement, LineOrder};
use fastrand::Rng;

/// A full 2708, and one that is half padding.
fn roms() -> [Vec<u8>; 2] {
    let rng = &mut Rng::with_seed(100);
    [firmware(rng, 1024), [firmware(rng, 600), vec![0xFF; 424]].concat()]
}

fn compare_as(compared: Compared, image: &[u8], chip: &[u8], erased: u8) -> Vec<Pattern> {
    let (wanted, erased) = (&at(0, image).window(0, chip.len()), Some(erased));
    let given = Given::default();
    let patterns =
        explain(&Comparison { wanted, found: chip, erased, compared, given, image: None });
    let has_cure: Vec<_> = patterns.iter().rev().map(|pattern| pattern.cure().is_some()).collect();
    assert!(matches!(&has_cure[..], [] | [true] | [true, false] | [true, false, false]));
    patterns
}

fn compare(image: &[u8], chip: &[u8], erased: u8) -> Vec<Pattern> {
    compare_as(Compared::ChipFile, image, chip, erased)
}

fn kinds(findings: &[Pattern]) -> Vec<&'static str> {
    findings.iter().map(Pattern::kind).collect()
}

/// `fault` gives the chip's byte at an offset.
#[track_caller]
fn assert_named(fault: impl Fn(&[u8], usize) -> u8, kind: &str, message: &str) {
    for rom in roms() {
        let chip: Vec<_> = (0..rom.len()).map(|offset| fault(&rom, offset)).collect();
        let findings = compare(&rom, &chip, 0xFF);
        assert_eq!(findings[0].kind(), kind, "{message}: {findings:?}");
        assert_has(&findings[0].to_string(), message);
    }
}

#[test]
fn a_chip_that_matches_wherever_the_image_has_bytes_has_no_findings() {
    let [rom, _] = roms();
    assert_eq!(compare(&rom[..100], &rom, 0xFF), []);
}

#[test]
fn the_plain_arrangements_are_named_with_their_options() {
    assert_named(|_, _| 0xFF, "blank", "the chip is blank");
    assert_named(|rom, at| !rom[at], "inverted", "use --invert");
    assert_named(|rom, at| rom[1023 - at], "reversed", "use --reverse");
    assert_named(|rom, at| !rom[1023 - at], "inverted", "--invert with --reverse");
    assert_named(|rom, at| rom[at ^ 1], "swapped-bytes", "convert it with --swap-bytes");
    let mirrored = |rom: &[u8], at: usize| rom[at].reverse_bits();
    assert_named(mirrored, "swapped-data-lines", "D0-D7 are in reverse order");
}

#[test]
fn crossed_and_inverted_lines_are_named() {
    let rotated = |rom: &[u8], at: usize| rom[at & !7 | at << 1 & 6 | at >> 2 & 1];
    let words = "the image's A0, A1 and A2 are on the chip's A2, A0 and A1";
    assert_named(rotated, "swapped-address-lines", words);
    assert_named(|rom, at| rom[at ^ 0x10], "swapped-address-lines", "A4 is inverted");
    let words = "D0 and D4 are swapped, D1 and D5 are swapped";
    assert_named(|rom, at| rom[at].rotate_left(4), "swapped-data-lines", words);
}

#[test]
fn a_shift_is_found_either_way() {
    for distance in [1, 2, 16, 256] {
        let up = |rom: &[u8], at: usize| at.checked_sub(distance).map_or(0xFF, |from| rom[from]);
        assert_named(up, "shifted", &format!("shifted up by {distance} byte"));
        let down = |rom: &[u8], at: usize| rom.get(at + distance).copied().unwrap_or(0xFF);
        assert_named(down, "shifted", &format!("shifted down by {distance} byte"));
    }
}

#[test]
fn each_stuck_line_is_named_and_nothing_else_is_advised() {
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
    let [rom, _] = roms();
    let high: Vec<_> = rom.iter().map(|byte| byte | 0x10).collect();
    assert_eq!(kinds(&compare(&rom, &high, 0xFF)), ["stuck-data-line"]);
}

#[test]
fn an_address_line_that_stuck_while_programming_is_named() {
    let fault = |rom: &[u8], at: usize| if at & 8 == 0 { rom[at] & rom[at | 8] } else { 0xFF };
    assert_named(fault, "stuck-address-line", "two addresses were programmed into one");
}

#[test]
fn each_pair_of_swapped_data_lines_is_named() {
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
            let as_dump = compare_as(Compared::Dump, &rom, &chip, opposite);
            assert_eq!(kinds(&as_dump), ["unstable-bits"]);
        }
    }
}

#[test]
fn programming_that_stopped_early_is_told_from_fading() {
    let fault = |rom: &[u8], at: usize| if at < 300 { rom[at] } else { 0xFF };
    assert_named(fault, "fading", "as when programming stops early");
}

#[test]
fn errors_in_a_few_blocks_have_their_ranges_named() {
    let is_bad = |at| (0x40..0x80).contains(&at) || (0x200..0x208).contains(&at);
    let fault = |rom: &[u8], at: usize| if is_bad(at) { rom[at] ^ 0x5A } else { rom[at] };
    assert_named(fault, "bad-ranges", "0040-007F and 0200-0207");
}

#[test]
fn erasing_is_advised_only_in_the_way_that_loses_nothing_else() {
    let [rom, _] = roms();
    let other = noise(&mut Rng::with_seed(103), 1024);
    let erasure = |compared, length| match compare_as(compared, &other[..length], &rom, 0xFF)[..] {
        [Pattern::NotErased { erasure, .. }] => Some(erasure),
        _ => None,
    };
    assert_eq!(erasure(Compared::ChipFile, 1024), Some(Erasure::Whole));
    assert_eq!(erasure(Compared::ChipFile, 100), Some(Erasure::Patch));
    assert_eq!(erasure(Compared::BoardChip, 1024), Some(Erasure::Patch));
    assert_eq!(erasure(Compared::RealChip, 1024), Some(Erasure::Lamp { merge: false }));
    assert_eq!(erasure(Compared::RealChip, 100), Some(Erasure::Lamp { merge: true }));
    assert_eq!(compare_as(Compared::Dump, &other, &rom, 0xFF), [Pattern::Different]);
}

/// Code, noise, text, a 4-bit table or a font, perhaps with padding.
fn some_rom(rng: &mut Rng, size: usize) -> Vec<u8> {
    let length = if rng.bool() { size } else { rng.usize(size / 2..size) };
    let mut rom = match rng.u8(..5) {
        0 => noise(rng, length),
        1 => (0..length).map(|_| rng.choice(*b"ETAOIN SHRDLU, 1976.").unwrap()).collect(),
        2 => (0..length).map(|_| rng.u8(..16)).collect(),
        3 => (0..length).map(|at| if at % 8 == 7 { 0 } else { rng.u8(..32) << 1 }).collect(),
        _ => firmware(rng, length),
    };
    rom.resize(size, rng.choice([0x00, 0xFF]).unwrap());
    rom
}

fn some_arrangement(rng: &mut Rng, size: usize) -> Arrangement {
    let mut order = |lines: u32| {
        let mut feeds: Vec<u8> = (0..lines as u8).collect();
        rng.shuffle(&mut feeds);
        (rng.u8(..3) > 0).then(|| LineOrder::new(feeds, 0))
    };
    let (data_lines, address_lines) = (order(8), order(size.trailing_zeros()));
    let [invert, reverse, swap_bytes] = [(); 3].map(|()| rng.u8(..4) == 0);
    Arrangement { invert, reverse, swap_bytes, data_lines, address_lines }
}

/// Scrambles `rom` and spoils a few bits. False if no `undo` is given; a wrong one panics.
fn is_unscrambled(rng: &mut Rng, rom: &[u8], covered: usize) -> bool {
    let scramble = some_arrangement(rng, rom.len());
    let mut chip = scramble.apply_to_bytes(rom).unwrap();
    if chip[..covered] == rom[..covered] {
        return true;
    }
    let bad_bits = if rng.bool() { 0 } else { rng.usize(1..=4) };
    (0..bad_bits).for_each(|_| chip[rng.usize(..rom.len())] ^= 1 << rng.u8(..8));
    let patterns = compare_as(Compared::Dump, &rom[..covered], &chip, 0xFF);
    let [Pattern::Rearranged { undo, bad_bytes, .. }] = &patterns[..] else { return false };
    let restored = undo.apply_to_bytes(&chip).unwrap();
    let wrong = restored.iter().zip(&rom[..covered]).filter(|(a, b)| a != b).count();
    assert!(wrong == *bad_bytes && wrong <= bad_bits, "{scramble:?}: {wrong} by {undo:?}");
    true
}

#[test]
fn undo_restores_an_image_that_was_scrambled_at_random() {
    let rng = &mut Rng::with_seed(104);
    for round in 0..400 {
        let size = if round % 100 == 0 { 1 << 16 } else { 256 << rng.u8(..5) };
        let rom = some_rom(rng, size);
        assert!(is_unscrambled(rng, &rom, size), "round {round}");
    }
}

#[test]
fn undo_restores_an_image_that_fills_only_part_of_its_chip() {
    let rng = &mut Rng::with_seed(105);
    for round in 0..100 {
        let length = rng.usize(100..1000);
        let rom = [firmware(rng, length), vec![0xFF; 1024 - length]].concat();
        assert!(is_unscrambled(rng, &rom, length), "round {round}");
    }
}

#[test]
fn unrelated_files_fit_no_pattern() {
    let rng = &mut Rng::with_seed(101);
    for round in 0..300 {
        let size = 256 << rng.u8(..3);
        let mut file = |padding| {
            let length = if round % 2 == 0 { rng.usize(10..40) } else { rng.usize(16..=size) };
            [firmware(rng, length), vec![padding; size - length]].concat()
        };
        let (image, chip) = (file(if round % 3 == 0 { 0x00 } else { 0xFF }), file(0xFF));
        let patterns = compare_as(Compared::Dump, &image, &chip, 0xFF);
        assert!(patterns.iter().all(|pattern| pattern.undo().is_none()), "{round}: {patterns:?}");
    }
}

#[test]
#[ignore = "needs real ROMs: set PROMTOOL_REAL_ROMS to a folder of raw dumps"]
fn real_roms_are_unscrambled_and_not_taken_for_each_other() {
    let (rng, roms) = (&mut Rng::with_seed(106), crate::repair::real_roms());
    let missed: Vec<_> = (roms.iter())
        .filter(|(_, rom)| !is_unscrambled(rng, rom, rom.len()))
        .map(|(name, _)| name)
        .collect();
    let mut related = Vec::new();
    for (index, (name, rom)) in roms.iter().enumerate() {
        let others = roms[index + 1..].iter().filter(|other| other.1.len() == rom.len());
        for (other, dump) in others.step_by(7).take(3) {
            let patterns = compare_as(Compared::Dump, rom, dump, 0xFF);
            related
                .extend(patterns.iter().filter_map(Pattern::undo).map(|undo| (name, other, undo)));
        }
    }
    println!("{} ROMs; no undo for {missed:#?}; related: {related:#?}", roms.len());
    assert!((missed.len() + related.len()) * 50 <= roms.len());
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
