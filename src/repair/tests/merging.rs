use super::*;
use crate::repair::flaw::distance;
use crate::repair::{Flaw, LeftOut, merge};

/// Reads in which each weak bit fades by chance, but never in all of them.
fn fading_reads(rng: &mut Rng, rom: &[u8], weak: &[Bit], count: usize) -> Vec<Vec<u8>> {
    let fades: Vec<u32> = weak.iter().map(|_| rng.u32(1..(1 << count) - 1)).collect();
    let in_read = |read| weak.iter().zip(&fades).filter(move |(_, f)| *f >> read & 1 == 1);
    (0..count)
        .map(|read| Bit::flipped(rom, &Vec::from_iter(in_read(read).map(|(&bit, _)| bit))))
        .collect()
}

#[test]
fn a_bit_that_any_read_has_programmed_is_programmed() {
    let rng = &mut Rng::with_seed(130);
    let mut refused = 0;
    for _ in 0..1000 {
        let (rom, erased) = some_rom(rng);
        let (count, weak) = (rng.usize(2..=5), rng.usize(..rom.len() / 8));
        let weak = programmed_bits(rng, &rom, erased, weak);
        match merge(&fading_reads(rng, &rom, &weak, count), rom.len(), erased) {
            Ok(merged) => assert_eq!((merged.bytes, merged.unstable), (rom, weak)),
            Err(_) => refused += 1,
        }
    }
    assert!(refused <= 5, "{refused}");
}

#[test]
fn a_bad_read_is_left_out_and_spoils_nothing() {
    let rng = &mut Rng::with_seed(131);
    for round in 0..1000 {
        let (rom, erased) = some_rom(rng);
        let (size, line, level) = (rom.len(), rng.u8(..7), rng.bool());
        let forced = |value: usize| value & !(1 << line) | usize::from(level) << line;
        let (bad, flaw): (Vec<u8>, _) = match round % 6 {
            0 => (rom[1..].to_vec(), Some(Flaw::Length { length: size - 1, size })),
            1 => (vec![!erased; size], Some(Flaw::Blank { byte: !erased })),
            2 => (
                rom.iter().map(|&byte| forced(byte.into()) as u8).collect(),
                Some(Flaw::StuckDataLine { line, level }),
            ),
            3 => (
                (0..size).map(|offset| rom[forced(offset)]).collect(),
                Some(Flaw::StuckAddressLine { line }),
            ),
            4 => (firmware(rng, size), None),
            _ => ([&rom[..40], &[!erased; 32], &rom[72..]].concat(), None),
        };
        let weak = programmed_bits(rng, &rom, erased, 6);
        let mut reads = fading_reads(rng, &rom, &weak, 2);
        let read = rng.usize(..=2);
        reads.insert(read, bad);
        let merged = merge(&reads, size, erased).unwrap();
        assert!(merged.bytes == rom, "round {round}");
        assert_eq!(Vec::from_iter(merged.left_out.iter().map(|out| out.read)), [read]);
        if let Some(flaw) = flaw {
            assert_eq!(merged.left_out, [LeftOut { read, flaw }], "round {round}");
        }
    }
}

#[test]
fn two_chips_with_no_majority_are_refused() {
    let rng = &mut Rng::with_seed(132);
    let (a, b) = (firmware(rng, 1024), firmware(rng, 1024));
    assert_eq!(merge(&[&a, &b], 1024, 0xFF).unwrap_err().rivals, [0, 1]);
    assert_eq!(merge(&[&a, &b, &b, &a], 1024, 0xFF).unwrap_err().rivals, [0, 1, 2, 3]);
    assert_eq!(merge(&[&a, &b, &b], 1024, 0xFF).unwrap().bytes, b);
}

#[test]
fn another_revision_is_not_mixed_in() {
    let rom = firmware(&mut Rng::with_seed(133), 1024);
    let mut revised = rom.clone();
    revised[300..304].iter_mut().for_each(|byte| *byte = byte.wrapping_mul(29).wrapping_add(90));
    assert!(merge(&[&rom, &revised], 1024, 0xFF).is_err());
}

#[test]
fn a_stray_bit_in_a_blank_chip_is_unstable() {
    let (blank, stray) = (vec![0xFF; 1024], Bit { offset: 7, bit: 2 });
    let merged = merge(&[&blank, &Bit::flipped(&blank, &[stray]), &blank], 1024, 0xFF).unwrap();
    assert_eq!(merged.describe(), "3 reads differ in 1 bit (0007:2), taken as programmed");
}

#[test]
fn a_line_that_text_leaves_idle_is_not_programmed_by_one_read_that_has_it_stuck() {
    let text: Vec<u8> = b"READY. ".iter().cycle().take(1024).map(|byte| byte | 0x80).collect();
    let stuck: Vec<u8> = text.iter().map(|byte| byte & 0x7F).collect();
    assert_eq!(merge(&[&stuck, &text, &text], 1024, 0xFF).unwrap().bytes, text);
    assert!(merge(&[&stuck, &text], 1024, 0xFF).is_err());
}

#[test]
fn a_read_that_is_far_more_faded_and_yet_has_bits_of_its_own_is_left_out() {
    let rng = &mut Rng::with_seed(135);
    let thin = noise(rng, 1024);
    let mut bold: Vec<u8> = thin.iter().map(|row| row | row << 1).collect();
    bold.iter_mut().step_by(50).for_each(|row| *row &= row.wrapping_sub(1));
    let weak = programmed_bits(rng, &thin, 0xFF, 20);
    let reads = [fading_reads(rng, &thin, &weak, 3), vec![bold]].concat();
    let merged = merge(&reads, 1024, 0xFF).unwrap();
    assert_eq!((merged.bytes, merged.kept), (thin, vec![0, 1, 2]));
}

#[test]
#[ignore = "needs real ROMs: set PROMTOOL_REAL_ROMS to a folder of raw dumps"]
fn reads_of_real_roms_are_merged_and_another_rom_is_left_out() {
    let (rng, roms) = (&mut Rng::with_seed(134), real_roms());
    let (mut refused, mut mixed) = (Vec::new(), Vec::new());
    for (index, (name, rom)) in roms.iter().enumerate() {
        let weak = rng.usize(1..rom.len() / 16);
        let weak = programmed_bits(rng, rom, 0xFF, weak);
        let mut reads = fading_reads(rng, rom, &weak, 3);
        // A revision that differs in only a few bytes cannot be told from fading.
        let is_other = |other: &[u8]| other.len() == rom.len() && distance(other, rom) > 16;
        let other = roms[index + 1..].iter().find(|other| is_other(&other.1));
        reads.extend(other.map(|other| other.1.clone()));
        match merge(&reads, rom.len(), 0xFF) {
            Ok(merged) if merged.bytes == *rom => {}
            Ok(_) => mixed.push((name, other.map(|other| &other.0))),
            Err(_) => refused.push(name),
        }
    }
    println!("{} ROMs; refused {refused:#?}; mixed {mixed:#?}", roms.len());
    assert!(mixed.is_empty() && refused.len() * 50 <= roms.len());
}
