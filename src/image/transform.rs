//! Moving, cutting, filling, complementing, splitting and merging images.

use std::ops::RangeInclusive;

use super::sparse::check_fits;
use super::{ADDRESS_SPACE, Image, LIMIT};
use crate::error::{Error, Result};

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
        if size > LIMIT {
            return Err(Error::usage(
                format!("filling {base:04X}-{last:04X} would pass the limit of 256 MiB"),
                "choose a smaller range with --base and --size",
            ));
        }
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

    /// Lays named images over each other. They may overlap only where they agree. The first entry
    /// point is kept.
    pub(crate) fn merge(mut images: Vec<(String, Image)>) -> Result<Image> {
        if images.len() <= 1 {
            return Ok(images.pop().map(|(_, image)| image).unwrap_or_default());
        }
        let mut runs: Vec<_> = images.iter().flat_map(|(_, image)| image.runs()).collect();
        runs.sort_by_key(|&(address, _)| address);
        let mut merged = Image::default().with_entry(images.iter().find_map(|(_, i)| i.entry));
        for (address, bytes) in runs {
            merged.overlay(address, bytes).map_err(|address| disagreement(&images, address))?;
        }
        Ok(merged)
    }

    /// Adds bytes that begin no lower than any added before, or gives the first address at which
    /// they contradict those.
    pub(super) fn overlay(&mut self, address: u32, bytes: &[u8]) -> Result<(), u32> {
        let behind = self.end().saturating_sub(address.into()) as usize;
        let held = &self.bytes[self.len() - behind..];
        if let Some(offset) = held.iter().zip(bytes).position(|(old, new)| old != new) {
            return Err(address + offset as u32);
        }
        if behind < bytes.len() {
            self.push(address + behind as u32, &bytes[behind..]);
        }
        Ok(())
    }

    pub(super) fn with_entry(mut self, entry: Option<u32>) -> Image {
        self.entry = entry;
        self
    }
}

fn disagreement(images: &[(String, Image)], address: u32) -> Error {
    let mut claims: Vec<_> =
        images.iter().filter_map(|(name, image)| Some((name, image.get(address)?))).collect();
    claims.dedup_by_key(|claim| claim.1);
    let claims: Vec<_> =
        claims.iter().take(2).map(|(name, byte)| format!("{name} has {byte:02X}")).collect();
    Error::usage(
        format!("the inputs disagree at address {address:04X}: {}", claims.join(" and ")),
        "move or crop one of them first, with convert and --origin, --base or --size",
    )
}
