//! Storing a check of an image in the image itself.

use crate::error::Result;
use crate::image::Image;
use crate::image::sparse::check_fits;

/// A way to sum an image up, and to store the result.
#[derive(Debug, Clone, Copy)]
pub(crate) struct CheckKind {
    pub name: &'static str,
    /// How many bytes are stored.
    pub width: u32,
    big_endian: bool,
    of: fn(&[u8]) -> u32,
}

fn sum(bytes: &[u8]) -> u32 {
    bytes.iter().fold(0, |sum, &byte| sum.wrapping_add(byte.into()))
}

fn negated_sum(bytes: &[u8]) -> u32 {
    sum(bytes).wrapping_neg()
}

fn xor(bytes: &[u8]) -> u32 {
    bytes.iter().fold(0, |xor, byte| xor ^ byte).into()
}

impl CheckKind {
    pub const ALL: [Self; 7] = [
        Self { name: "sum8", width: 1, big_endian: false, of: sum },
        Self { name: "neg8", width: 1, big_endian: false, of: negated_sum },
        Self { name: "xor8", width: 1, big_endian: false, of: xor },
        Self { name: "sum16le", width: 2, big_endian: false, of: sum },
        Self { name: "sum16be", width: 2, big_endian: true, of: sum },
        Self { name: "crc32le", width: 4, big_endian: false, of: crc32fast::hash },
        Self { name: "crc32be", width: 4, big_endian: true, of: crc32fast::hash },
    ];

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| kind.name.eq_ignore_ascii_case(name))
    }
}

impl Image {
    /// Stores a check of all the other bytes at `address`, and gives its value. Gaps add nothing.
    pub(crate) fn with_check(self, kind: CheckKind, address: u32) -> Result<(Image, u32)> {
        check_fits(address, kind.width.into())?;
        let rest = self.without(address..=address + (kind.width - 1));
        let value = (kind.of)(&rest.bytes) & u32::MAX >> (32 - 8 * kind.width);
        let mut stored = value.to_le_bytes()[..kind.width as usize].to_vec();
        if kind.big_endian {
            stored.reverse();
        }
        Ok((Image::layered(&[&rest, &Image::from_bytes(address, stored)?]), value))
    }
}
