use super::*;
use crate::known::{Hashes, sha1};
use crate::repair::{Mended, Unmet, mend};

fn hashes(rom: &[u8]) -> Hashes {
    Hashes { crc: Some(crc32fast::hash(rom)), sha1: Some(sha1(rom)) }
}

/// Fades `count` bits, and gives them with what `mend` makes of it.
fn fade_and_mend(
    rng: &mut Rng,
    (rom, erased): (&[u8], u8),
    count: usize,
    targets: &[Hashes],
) -> (Vec<Bit>, Result<Mended, Unmet>) {
    let bits = programmed_bits(rng, rom, erased, count);
    let outcome = mend(&Bit::flipped(rom, &bits), erased, &[], targets);
    (bits, outcome)
}

#[test]
fn up_to_three_faded_bits_are_mended_from_one_hash_and_more_are_refused() {
    let rng = &mut Rng::with_seed(150);
    for round in 0..30 {
        let (rom, erased) = some_rom(rng);
        let (bits, outcome) = fade_and_mend(rng, (&rom, erased), round % 5, &[hashes(&rom)]);
        match bits.len() {
            4 => assert_eq!(outcome, Err(Unmet::NoAnswer { most_bits: 3 })),
            _ => assert_eq!(outcome, Ok(Mended { bits, is_confirmed: true })),
        }
    }
}

#[test]
fn two_faded_bits_are_mended_from_a_long_list() {
    let rng = &mut Rng::with_seed(151);
    let rom = firmware(rng, 2048);
    let stranger = |_| Hashes { crc: Some(rng.u32(..)), sha1: Some([rng.u8(..); 20]) };
    let list: Vec<_> = (0..3000).map(stranger).chain([hashes(&rom)]).collect();
    let (bits, outcome) = fade_and_mend(rng, (&rom, 0xFF), 2, &list);
    assert_eq!(outcome, Ok(Mended { bits, is_confirmed: true }));
}

#[test]
fn a_crc_alone_gives_the_original_or_nothing_and_confirms_nothing() {
    let rng = &mut Rng::with_seed(152);
    for round in 0..120 {
        let (rom, erased) = some_rom(rng);
        let crc = [Hashes { sha1: None, ..hashes(&rom) }];
        match fade_and_mend(rng, (&rom, erased), round % 6, &crc) {
            (bits, Ok(mended)) => assert_eq!(mended, Mended { bits, is_confirmed: false }),
            (bits, Err(_)) => assert!(bits.len() > if rom.len() <= 512 { 2 } else { 1 }),
        }
    }
}

#[test]
fn a_sha1_alone_mends_one_bit() {
    let rng = &mut Rng::with_seed(153);
    let rom = firmware(rng, 256);
    let sha1 = [Hashes { crc: None, ..hashes(&rom) }];
    let (bits, outcome) = fade_and_mend(rng, (&rom, 0x00), 1, &sha1);
    assert_eq!(outcome, Ok(Mended { bits, is_confirmed: true }));
    assert_eq!(fade_and_mend(rng, (&rom, 0x00), 2, &sha1).1, Err(Unmet::NoAnswer { most_bits: 1 }));
}

#[test]
fn many_bits_are_mended_where_they_are_among_the_unstable_ones() {
    let rng = &mut Rng::with_seed(154);
    let rom = firmware(rng, 512);
    // Unstable bits that are right, those that are wrong, and faded bits that no read showed.
    for (right, wrong, faded) in [(20, 20, 0), (8, 8, 2), (2, 2, 3), (95, 5, 0)] {
        let mut wrong = programmed_bits(rng, &rom, 0x00, wrong);
        let mut programmed = programmed_bits(rng, &rom, 0xFF, right + faded);
        rng.shuffle(&mut programmed);
        let unstable = [&programmed[..right], &wrong].concat();
        wrong.extend(&programmed[right..]);
        wrong.sort();
        let outcome = mend(&Bit::flipped(&rom, &wrong), 0xFF, &unstable, &[hashes(&rom)]);
        assert_eq!(outcome, Ok(Mended { bits: wrong, is_confirmed: true }));
    }
}

#[test]
fn a_read_that_could_be_either_of_two_listed_roms_is_refused() {
    let rng = &mut Rng::with_seed(155);
    let read = firmware(rng, 256);
    let erased = programmed_bits(rng, &read, 0x00, 3);
    let list = [&erased[..1], &erased[1..]].map(|bits| hashes(&Bit::flipped(&read, bits)));
    assert_eq!(mend(&read, 0xFF, &[], &list), Err(Unmet::SeveralAnswers(2)));
}

#[test]
#[ignore = "needs real ROMs: set PROMTOOL_REAL_ROMS to a folder of raw dumps"]
fn real_roms_are_mended_from_their_hashes() {
    let rng = &mut Rng::with_seed(156);
    for (name, rom) in real_roms() {
        let count = if rom.len() <= 2048 { 3 } else { 2 };
        let (bits, outcome) = fade_and_mend(rng, (&rom, 0xFF), count, &[hashes(&rom)]);
        assert_eq!(outcome, Ok(Mended { bits, is_confirmed: true }), "{name}");
    }
}
