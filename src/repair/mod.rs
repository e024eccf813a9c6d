//! Works out what a fading chip held, from several reads of it and from a hash.

mod flaw;
mod likeness;
mod linear;
mod mend;
mod merge;
#[cfg(test)]
mod tests;
mod words;

pub(crate) use flaw::Flaw;
pub(crate) use likeness::differ_only_by_fading;
pub(crate) use mend::{Mended, Unmet, mend};
pub(crate) use merge::{Disagreement, LeftOut, Merged, merge};
#[cfg(test)]
pub(crate) use tests::real_roms;
pub(crate) use words::{MergeJson, list_bits};

/// One cell of a chip.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
pub(crate) struct Bit {
    pub offset: usize,
    /// The data line, from 0 to 7.
    pub bit: u8,
}

impl Bit {
    /// A copy of `bytes` with each of `bits` changed.
    pub fn flipped(bytes: &[u8], bits: &[Self]) -> Vec<u8> {
        let mut bytes = bytes.to_vec();
        bits.iter().for_each(|&Self { offset, bit }| bytes[offset] ^= 1 << bit);
        bytes
    }

    /// The bits of `mask` in the byte at `offset`, lowest first.
    fn each(offset: usize, mask: u8) -> impl Iterator<Item = Self> {
        (0..8).filter(move |bit| mask >> bit & 1 == 1).map(move |bit| Self { offset, bit })
    }
}

/// As `--stuck` takes it: `01F3:5`.
impl std::fmt::Display for Bit {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:04X}:{}", self.offset, self.bit)
    }
}
