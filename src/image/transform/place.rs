//! Moving, cutting, filling and repeating.

use std::ops::RangeInclusive;

use crate::error::{Error, Result};
use crate::image::sparse::check_fits;
use crate::image::{ADDRESS_SPACE, Image, LIMIT};

impl Image {
    /// Puts the lowest byte at `origin`. The entry point moves as far, or is dropped if that
    /// takes it out of the address space.
    pub(crate) fn moved_to(self, origin: u32) -> Result<Image> {
        let Some(lowest) = self.span().map(|span| *span.start()) else { return Ok(self) };
        check_fits(origin, self.end() - u64::from(lowest))?;
        let distance = i64::from(origin) - i64::from(lowest);
        let entry = self.entry.and_then(|entry| u32::try_from(i64::from(entry) + distance).ok());
        let stretches: Vec<_> =
            self.runs().map(|(address, bytes)| (address - lowest + origin, bytes.len())).collect();
        Ok(Image::from_stretches(stretches, self.bytes).with_entry(entry))
    }

    /// Keeps the `size` addresses from `base`, or all from `base`, where they are.
    pub(crate) fn cropped(self, base: u32, size: Option<u64>) -> Image {
        let end = size.map_or(ADDRESS_SPACE, |size| size.saturating_add(base.into()));
        if self.span().is_none_or(|span| base <= *span.start() && self.end() <= end) {
            return self;
        }
        let mut image = Image::default().with_entry(self.entry);
        self.runs_within(base, end).for_each(|(address, bytes)| image.push(address, bytes));
        image
    }

    /// Fills the gaps within `range`. Data outside it stays.
    pub(crate) fn filled(self, range: RangeInclusive<u32>, fill: u8) -> Result<Image> {
        if range.is_empty() {
            return Ok(self);
        }
        let (base, last) = range.into_inner();
        let end = u64::from(last) + 1;
        let size = end - u64::from(base);
        check_fillable(base, size)?;
        let below = || self.runs_within(0, base.into());
        let above =
            || last.checked_add(1).into_iter().flat_map(|up| self.runs_within(up, ADDRESS_SPACE));

        let mut bytes = Vec::with_capacity(size as usize);
        below().for_each(|(_, run)| bytes.extend_from_slice(run));
        let start = bytes.len();
        for (address, run) in self.runs_within(base, end) {
            bytes.resize(start + (address - base) as usize, fill);
            bytes.extend_from_slice(run);
        }
        bytes.resize(start + size as usize, fill);
        above().for_each(|(_, run)| bytes.extend_from_slice(run));

        let stretch = |(address, run): (u32, &[u8])| (address, run.len());
        let stretches =
            below().map(stretch).chain([(base, size as usize)]).chain(above().map(stretch));
        Ok(Image::from_stretches(stretches, bytes).with_entry(self.entry))
    }

    /// A copy of what lies in `range`.
    pub(crate) fn within(&self, range: RangeInclusive<u32>) -> Image {
        let mut image = Image::default().with_entry(self.entry);
        let runs = self.runs_within(*range.start(), u64::from(*range.end()) + 1);
        runs.for_each(|(address, bytes)| image.push(address, bytes));
        image
    }

    /// Leaves out what lies in `range`.
    pub(crate) fn without(self, range: RangeInclusive<u32>) -> Image {
        let (first, last) = range.into_inner();
        let below = self.runs_within(0, first.into());
        let above =
            last.checked_add(1).into_iter().flat_map(|up| self.runs_within(up, ADDRESS_SPACE));
        let mut image = Image::default().with_entry(self.entry);
        below.chain(above).for_each(|(address, bytes)| image.push(address, bytes));
        image
    }

    /// Divides `window` into blocks of `period` bytes, and copies the data into each. The data
    /// must lie in one block, and the blocks must make up the window exactly.
    pub(crate) fn repeated(self, window: RangeInclusive<u32>, period: u64) -> Result<Image> {
        let (base, last) = window.into_inner();
        check_fillable(base, u64::from(last - base) + 1)?;
        let offset = |address: u32| (u64::from(address - base) % period) as u32;
        let mut image = Image::default().with_entry(self.entry);
        for start in (base..=last).step_by(period as usize) {
            self.runs().for_each(|(address, bytes)| image.push(start + offset(address), bytes));
        }
        Ok(image)
    }

    /// Divides the addresses from `base` up into blocks of `size` bytes, and gives the first
    /// address of each block that has data.
    pub(crate) fn occupied_blocks(&self, base: u32, size: u32) -> impl Iterator<Item = u32> {
        let next = move |from: u32| {
            let (address, _) = self.runs_within(from, ADDRESS_SPACE).next()?;
            Some(address - (address - base) % size)
        };
        std::iter::successors(next(base), move |block| next(block.checked_add(size)?))
    }

    /// Fills the gaps in each block of `size` bytes that begins at one of the ascending `starts`.
    /// Data outside them is left out.
    pub(crate) fn filled_blocks(self, starts: &[u32], size: u32, fill: u8) -> Result<Image> {
        let mut image = Image::default().with_entry(self.entry);
        for &start in starts {
            check_fits(start, size.into())?;
            let block = start..=start + (size - 1);
            image.push(start, &self.within(block.clone()).filled(block, fill)?.bytes);
        }
        Ok(image)
    }
}

fn check_fillable(base: u32, size: u64) -> Result<()> {
    if size > LIMIT {
        let last = u64::from(base) + size - 1;
        return Err(Error::usage(
            format!("filling {base:04X}-{last:04X} would pass the limit of 256 MiB"),
            "choose a smaller range with --base and --size",
        ));
    }
    Ok(())
}
