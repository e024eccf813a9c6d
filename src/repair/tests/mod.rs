mod mending;
mod merging;

use super::Bit;
use crate::image::tests::{firmware, noise};
use fastrand::Rng;

/// A ROM of code or noise, perhaps with padding, and the erased value of its chip.
fn some_rom(rng: &mut Rng) -> (Vec<u8>, u8) {
    let (size, erased) =
        rng.choice([(256, 0x00), (512, 0x00), (1024, 0xFF), (2048, 0xFF)]).unwrap();
    let length = if rng.bool() { size } else { rng.usize(size / 2..size) };
    let mut rom = if rng.bool() { firmware(rng, length) } else { noise(rng, length) };
    rom.resize(size, rng.choice([0x00, 0xFF]).unwrap());
    (rom, erased)
}

/// So many of the programmed bits, lowest first.
fn programmed_bits(rng: &mut Rng, rom: &[u8], erased: u8, count: usize) -> Vec<Bit> {
    let all = rom.iter().enumerate().flat_map(|(offset, byte)| Bit::each(offset, byte ^ erased));
    let mut bits = rng.choose_multiple(all, count);
    bits.sort();
    bits
}

/// The different files in `$PROMTOOL_REAL_ROMS` that have a chip's size and hold more than a fill.
pub(crate) fn real_roms() -> Vec<(String, Vec<u8>)> {
    let folder = std::env::var("PROMTOOL_REAL_ROMS").expect("this test needs PROMTOOL_REAL_ROMS");
    let file = |entry: std::fs::DirEntry| {
        Some((entry.file_name().into_string().ok()?, std::fs::read(entry.path()).ok()?))
    };
    let mut roms: Vec<_> = std::fs::read_dir(folder).unwrap().flatten().filter_map(file).collect();
    roms.retain(|(_, rom)| {
        let changes = rom.windows(2).filter(|pair| pair[0] != pair[1]).count();
        rom.len().is_power_of_two() && (256..=1 << 16).contains(&rom.len()) && changes >= 64
    });
    roms.sort_by(|a, b| a.1.cmp(&b.1));
    roms.dedup_by(|a, b| a.1 == b.1);
    roms.sort();
    assert!(!roms.is_empty(), "PROMTOOL_REAL_ROMS has no dumps");
    roms
}
