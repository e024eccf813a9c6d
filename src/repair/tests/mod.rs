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

fn flipped(rom: &[u8], bits: impl IntoIterator<Item = Bit>) -> Vec<u8> {
    let mut rom = rom.to_vec();
    bits.into_iter().for_each(|Bit { offset, bit }| rom[offset] ^= 1 << bit);
    rom
}
