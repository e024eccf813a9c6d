//! The sums by which ROMs are known.

use super::Image;
use crate::text::hex_digits;
use sha1::{Digest, Sha1};

/// Sums of the bytes held, in address order. Gaps add nothing.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Checksums {
    pub sum8: u8,
    pub sum16: u16,
    pub crc32: u32,
    /// In lower case, as MAME lists it.
    pub sha1: String,
}

impl Checksums {
    pub(crate) fn of(image: &Image) -> Self {
        let sum16 = sum16(&image.bytes);
        Self {
            sum8: sum16 as u8,
            sum16,
            crc32: crc32fast::hash(&image.bytes),
            sha1: hex_digits(&Sha1::digest(&image.bytes)),
        }
    }
}

pub(super) fn sum16(bytes: &[u8]) -> u16 {
    bytes.iter().fold(0, |sum, &byte| sum.wrapping_add(byte.into()))
}

#[cfg(test)]
#[test]
fn the_sums_have_their_check_values() {
    let Checksums { sum8, sum16, crc32, sha1 } =
        Checksums::of(&super::tests::at(0xC000, *b"123456789"));
    assert_eq!((sum8, sum16, crc32), (0xDD, 0x01DD, 0xCBF4_3926));
    assert_eq!(sha1, "f7c3bc1d808e04732adf679965ccc34ca7ae3441");
}
