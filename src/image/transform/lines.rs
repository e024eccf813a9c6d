//! Inverting and reordering the data lines and the address lines.

use super::LineOrder;
use crate::error::{Error, Result};
use crate::image::Image;
use crate::image::sparse::check_fits;

/// Bytes in a block that has gaps are moved one by one, which takes many times their memory.
const MOST_LOOSE_BYTES: usize = 16 << 20;

impl Image {
    /// Complements the data lines.
    pub(crate) fn inverted(mut self) -> Image {
        self.bytes.iter_mut().for_each(|byte| *byte = !*byte);
        self
    }

    /// Complements the address lines of a chip of `size` bytes at `base`.
    pub(crate) fn reversed(mut self, base: u32, size: u64) -> Result<Image> {
        if !size.is_power_of_two() {
            return Err(Error::usage(
                format!("cannot reverse the address lines of {size} bytes: not a power of two"),
                "give the chip's size with --size or -p",
            ));
        }
        check_fits(base, size)?;
        let end = u64::from(base) + size;
        if self.span().is_some_and(|span| *span.start() < base || self.end() > end) {
            return Err(Error::usage(
                format!(
                    "cannot reverse within {base:04X}-{:04X}: the data lies at {}",
                    end - 1,
                    self.describe_ranges()
                ),
                "choose the window with --base and --size",
            ));
        }
        let mirror = |(address, run): (u32, &[u8])| {
            ((end - u64::from(address - base) - run.len() as u64) as u32, run.len())
        };
        let stretches: Vec<_> = self.runs().map(mirror).collect();
        self.bytes.reverse();
        Ok(Image::from_stretches(stretches.into_iter().rev(), self.bytes).with_entry(self.entry))
    }

    /// Each byte becomes `order`'s bitswap of it. The order has at most 8 lines.
    pub(crate) fn with_data_lines(mut self, order: &LineOrder) -> Image {
        let bitswap = order.bitswap();
        let table: [u8; 256] = std::array::from_fn(|byte| bitswap(byte as u32) as u8);
        self.bytes.iter_mut().for_each(|byte| *byte = table[usize::from(*byte)]);
        self
    }

    /// Changes the bytes of each word over. The words begin at `base`, with no data below it.
    pub(crate) fn with_bytes_swapped(self, base: u32) -> Result<Image> {
        self.with_address_lines(base, &LineOrder::new(vec![0], 1))
    }

    /// Byte A of the result is the byte that was at `order`'s bitswap of A. Both are counted from
    /// `base`, with no data below it.
    pub(crate) fn with_address_lines(self, base: u32, order: &LineOrder) -> Result<Image> {
        let block = 1_u64 << order.len();
        check_fits(base, self.end().saturating_sub(base.into()).next_multiple_of(block))?;
        let (source, destination) = (order.bitswap(), order.inverse().bitswap());
        let moved = |(address, &byte): (u32, &u8)| (base + destination(address - base), byte);

        let mut image = Image::default().with_entry(self.entry);
        let mut loose = Vec::new();
        for (address, run) in self.runs() {
            let offset = u64::from(address - base);
            let head = (offset.next_multiple_of(block) - offset).min(run.len() as u64) as usize;
            let whole = ((run.len() - head) as u64 / block * block) as usize;
            if loose.len() + run.len() - whole > MOST_LOOSE_BYTES {
                return Err(Error::usage(
                    "cannot reorder the address lines of more than 16 MiB that has gaps",
                    "fill the gaps first, with a separate convert that has --size and --fill",
                ));
            }
            let cells = || (address..=u32::MAX).zip(run);
            loose.extend(cells().take(head).map(moved));
            if whole > 0 {
                image.push_loose(&mut loose);
                let gathered = (0..whole as u32).map(|at| run[head + source(at) as usize]);
                image.push(address + head as u32, &gathered.collect::<Vec<_>>());
            }
            loose.extend(cells().skip(head + whole).map(moved));
        }
        image.push_loose(&mut loose);
        Ok(image)
    }

    fn push_loose(&mut self, cells: &mut Vec<(u32, u8)>) {
        cells.sort_unstable();
        cells.drain(..).for_each(|(address, byte)| self.push(address, &[byte]));
    }
}
