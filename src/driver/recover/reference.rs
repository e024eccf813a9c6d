//! All that is known of a program without having it.

use crate::text::hex_digits;
use sha2::{Digest, Sha256};
use std::ops::RangeInclusive;

/// The bytes that one short hash covers.
pub(super) const BLOCK: usize = 16;

/// Forty bits: even the deepest search seldom meets a false match, and the other 88 bits of a
/// block can come only from the manual. A last block of up to five bytes is as good as errata.
pub(super) type ShortHash = u64;

/// A program's place and hashes.
#[derive(Debug, Clone, Copy)]
pub(super) struct Reference<'a> {
    /// The lowest address that a row may have.
    pub start: u16,
    /// The number of bytes from `start`.
    pub len: usize,
    /// The first address that the hashes cover.
    pub checked_from: u16,
    pub sha256: &'a str,
    /// One for each [`BLOCK`] from `checked_from`; the last block may be short.
    pub hashes: &'a [ShortHash],
    /// Addresses and bytes that stand whatever the text says.
    pub errata: &'a [(u16, u8)],
}

impl Reference<'_> {
    pub fn last(&self) -> u16 {
        self.start + (self.len - 1) as u16
    }

    pub fn checked(&self) -> RangeInclusive<u16> {
        self.checked_from..=self.last()
    }

    /// The addresses of each block, in the order of `hashes`.
    pub fn blocks(&self) -> impl Iterator<Item = RangeInclusive<u16>> {
        let last = self.last();
        let end = move |first: u16| last.min(first.saturating_add(BLOCK as u16 - 1));
        self.checked().step_by(BLOCK).map(move |first| first..=end(first))
    }

    pub fn is_genuine(&self, checked: &[u8]) -> bool {
        sha256(checked) == self.sha256
    }
}

pub(super) fn sha256(bytes: &[u8]) -> String {
    hex_digits(&Sha256::digest(bytes))
}

/// What the hex digit at `place` in a block adds to its hash.
///
/// The hash is the exclusive or of these terms, so the search can work on two halves of a block
/// apart. The mixing is SplitMix64's.
pub(super) fn term(place: usize, digit: u8) -> ShortHash {
    let mut x = (place as u64 * 16 + u64::from(digit) + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    x = (x ^ (x >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    x = (x ^ (x >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    (x ^ (x >> 31)) >> 24
}
