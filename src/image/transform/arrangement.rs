//! The ways in which a board, an adapter or a reader can rearrange a chip's bytes.

use std::ops::RangeInclusive;

use super::LineOrder;
use crate::error::Result;
use crate::image::Image;

/// A rearrangement that loses nothing. Its steps are taken in the order of the fields.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Arrangement {
    pub invert: bool,
    pub reverse: bool,
    pub swap_bytes: bool,
    pub data_lines: Option<LineOrder>,
    pub address_lines: Option<LineOrder>,
}

impl Arrangement {
    /// The size of the blocks within which `swap_bytes` and `address_lines` move bytes.
    pub fn block(&self) -> u64 {
        1 << self.address_lines.as_ref().map_or(0, LineOrder::len).max(self.swap_bytes.into())
    }

    /// Rearranges an image that lies in `window`, whose first address is the chip's byte 0.
    pub fn apply(&self, mut image: Image, window: RangeInclusive<u32>) -> Result<Image> {
        let (base, last) = window.into_inner();
        if self.invert {
            image = image.inverted();
        }
        if self.reverse {
            image = image.reversed(base, u64::from(last - base) + 1)?;
        }
        if self.swap_bytes {
            image = image.with_bytes_swapped(base)?;
        }
        if let Some(order) = &self.data_lines {
            image = image.with_data_lines(order);
        }
        match &self.address_lines {
            Some(order) => image.with_address_lines(base, order),
            None => Ok(image),
        }
    }

    /// What `convert` makes of a raw file with `arguments`. None if the length does not suit.
    pub fn apply_to_bytes(&self, bytes: &[u8]) -> Option<Vec<u8>> {
        let image = Image::from_bytes(0, bytes).ok()?;
        let window = image.span().filter(|_| (bytes.len() as u64).is_multiple_of(self.block()))?;
        Some(self.apply(image, window).ok()?.bytes)
    }

    /// The arguments that ask `convert` for this.
    pub fn arguments(&self) -> Vec<String> {
        let flags = [
            ("--invert", self.invert),
            ("--reverse", self.reverse),
            ("--swap-bytes", self.swap_bytes),
        ];
        let lists = [("--data-lines", &self.data_lines), ("--address-lines", &self.address_lines)];
        let flags = flags.into_iter().filter(|&(_, is_set)| is_set).map(|(flag, _)| flag.into());
        let lists = lists
            .into_iter()
            .filter_map(|(option, order)| Some([option.into(), order.as_ref()?.to_string()]));
        flags.chain(lists.flatten()).collect()
    }
}
