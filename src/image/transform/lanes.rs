//! Sharing words out among chips that are a byte or a nibble wide, and joining them again.

use crate::error::{Error, Result};
use crate::image::Image;

/// One half of a byte.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Nibble {
    Low,
    High,
}

impl Image {
    /// What chip `index` holds on a bus that is `lanes` bytes wide.
    pub(crate) fn lane(&self, index: u32, lanes: u32) -> Image {
        let mut image = Image::default();
        for (address, byte) in self.cells() {
            if address.checked_rem(lanes) == Some(index) {
                image.push(address / lanes, &[byte]);
            }
        }
        image
    }

    /// Interleaves the chips of a wide bus, lowest lane first.
    pub(crate) fn join_lanes(lanes: &[Image]) -> Result<Image> {
        let width = lanes.len() as u64;
        let mut cursors: Vec<_> = lanes.iter().map(|lane| lane.cells().peekable()).collect();
        let mut image = Image::default();
        while let Some(word) = cursors.iter_mut().filter_map(|c| c.peek().map(|c| c.0)).min() {
            for (index, cursor) in (0..).zip(&mut cursors) {
                let Some((_, byte)) = cursor.next_if(|cell| cell.0 == word) else { continue };
                let address = u32::try_from(u64::from(word) * width + index).map_err(|_| {
                    Error::usage(
                        format!("joining {width} lanes would take {word:04X} past FFFFFFFF"),
                        "move the lanes to a lower address first",
                    )
                })?;
                image.push(address, &[byte]);
            }
        }
        Ok(image)
    }

    /// What a 4-bit PROM holds of each byte. The nibble ends up in the byte's low half.
    pub(crate) fn nibble(mut self, nibble: Nibble) -> Image {
        let shift = if nibble == Nibble::High { 4 } else { 0 };
        self.bytes.iter_mut().for_each(|byte| *byte = *byte >> shift & 0x0F);
        self
    }

    /// Makes bytes of the low halves of two images. None unless they cover the same addresses.
    pub(crate) fn join_nibbles(mut low: Image, high: &Image) -> Option<Image> {
        let stretch = |(address, bytes): (u32, &[u8])| (address, bytes.len());
        if !low.runs().map(stretch).eq(high.runs().map(stretch)) {
            return None;
        }
        let pairs = low.bytes.iter_mut().zip(&high.bytes);
        pairs.for_each(|(low, high)| *low = *low & 0x0F | high << 4);
        Some(low)
    }
}
