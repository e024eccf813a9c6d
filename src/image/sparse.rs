//! Bytes at addresses, with gaps that cost nothing.

use std::ops::RangeInclusive;

use super::ADDRESS_SPACE;
use crate::error::{Error, Result};

/// Bytes at 32-bit addresses, with gaps, and perhaps the address at which to start them.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Image {
    /// Every byte held, in address order. One buffer serves all runs, so a short run is cheap.
    pub(super) bytes: Vec<u8>,
    /// Sorted, never empty, never touching: equal contents make equal images.
    runs: Vec<RunStart>,
    pub(super) entry: Option<u32>,
}

/// Where a stretch without gaps begins. It ends where the next one's bytes begin.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct RunStart {
    address: u32,
    offset: usize,
}

impl Image {
    /// An image with `bytes` at `origin` and upwards.
    ///
    /// # Errors
    ///
    /// If the last byte would lie beyond address FFFFFFFF.
    pub fn from_bytes(origin: u32, bytes: impl Into<Vec<u8>>) -> Result<Image> {
        let bytes = bytes.into();
        check_fits(origin, bytes.len() as u64)?;
        Ok(Self::from_stretches([(origin, bytes.len())], bytes))
    }

    /// Cells may come in any order. Of two at one address, the later wins.
    pub(crate) fn from_cells(cells: impl IntoIterator<Item = (u32, u8)>) -> Image {
        let mut cells: Vec<_> = cells.into_iter().collect();
        cells.sort_by_key(|&(address, _)| address);
        let mut image = Image::default();
        for &(address, byte) in cells.chunk_by(|a, b| a.0 == b.0).filter_map(<[_]>::last) {
            image.push(address, &[byte]);
        }
        image
    }

    /// Shares `bytes` out, without copying, among ascending stretches of (address, length).
    pub(super) fn from_stretches(
        stretches: impl IntoIterator<Item = (u32, usize)>,
        bytes: Vec<u8>,
    ) -> Image {
        let mut runs = Vec::new();
        let (mut offset, mut end) = (0, None);
        for (address, length) in stretches.into_iter().filter(|&(_, length)| length > 0) {
            if end != Some(u64::from(address)) {
                runs.push(RunStart { address, offset });
            }
            offset += length;
            end = Some(u64::from(address) + length as u64);
        }
        Image { bytes, runs, entry: None }
    }

    /// Adds bytes above all that are held.
    pub(super) fn push(&mut self, address: u32, bytes: &[u8]) {
        if bytes.is_empty() {
            return;
        }
        debug_assert!(u64::from(address) >= self.end());
        if self.is_empty() || self.end() != u64::from(address) {
            self.runs.push(RunStart { address, offset: self.bytes.len() });
        }
        self.bytes.extend_from_slice(bytes);
    }

    /// One more than the highest address held, or 0.
    pub(super) fn end(&self) -> u64 {
        self.runs.last().map_or(0, |run| u64::from(run.address) + (self.len() - run.offset) as u64)
    }

    fn run(&self, index: usize) -> (u32, &[u8]) {
        let RunStart { address, offset } = self.runs[index];
        let end = self.runs.get(index + 1).map_or(self.len(), |next| next.offset);
        (address, &self.bytes[offset..end])
    }

    /// Where in `bytes` the byte at `address` is, which must be held.
    pub(super) fn offset_of(&self, address: u32) -> usize {
        let run = self.runs[self.runs.partition_point(|run| run.address <= address) - 1];
        run.offset + (address - run.address) as usize
    }

    /// Each stretch without gaps and its address, lowest first.
    pub(crate) fn runs(&self) -> impl Iterator<Item = (u32, &[u8])> {
        (0..self.runs.len()).map(|index| self.run(index))
    }

    /// The parts of the runs that lie from `base` up to, but not including, `end`.
    pub(crate) fn runs_within(&self, base: u32, end: u64) -> impl Iterator<Item = (u32, &[u8])> {
        let first = self.runs.partition_point(|run| run.address <= base).saturating_sub(1);
        (first..self.runs.len())
            .map(|index| self.run(index))
            .take_while(move |&(address, _)| u64::from(address) < end)
            .filter_map(move |(address, bytes)| {
                let from = base.saturating_sub(address) as usize;
                let to = (end - u64::from(address)).min(bytes.len() as u64) as usize;
                (from < to).then(|| (address.max(base), &bytes[from..to]))
            })
    }

    /// The runs in pieces of at most `length` bytes, each with its address.
    pub(super) fn rows(&self, length: usize) -> impl Iterator<Item = (u32, &[u8])> {
        self.runs().flat_map(move |(address, run)| {
            (address..=u32::MAX).step_by(length).zip(run.chunks(length))
        })
    }

    /// Each byte and its address, lowest first.
    pub(crate) fn cells(&self) -> impl Iterator<Item = (u32, u8)> {
        self.runs().flat_map(|(address, bytes)| (address..=u32::MAX).zip(bytes.iter().copied()))
    }

    pub(crate) fn get(&self, address: u32) -> Option<u8> {
        let (_, bytes) = self.runs_within(address, u64::from(address) + 1).next()?;
        bytes.first().copied()
    }

    /// Every byte held, in address order, with the gaps closed up.
    pub(crate) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// How many bytes are held. Gaps do not count.
    pub(crate) fn len(&self) -> usize {
        self.bytes.len()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.bytes.is_empty()
    }

    /// From the lowest address held to the highest.
    pub(crate) fn span(&self) -> Option<RangeInclusive<u32>> {
        self.runs.first().map(|first| first.address..=(self.end() - 1) as u32)
    }

    pub(crate) fn entry(&self) -> Option<u32> {
        self.entry
    }

    /// The runs for a message, as in "0000-00FF, F800-FFFF".
    pub(crate) fn describe_ranges(&self) -> String {
        const SHOWN: usize = 4;
        let describe = |index| {
            let (address, bytes) = self.run(index);
            format!("{address:04X}-{:04X}", address + (bytes.len() - 1) as u32)
        };
        let list = |count| (0..count).map(describe).collect::<Vec<_>>().join(", ");
        match self.runs.len() {
            0 => "nothing".into(),
            count if count <= SHOWN => list(count),
            count => format!("{}, ..., {} ({count} ranges)", list(SHOWN - 1), describe(count - 1)),
        }
    }

    /// What a chip of `size` bytes at `base` is to hold, with `None` in the gaps.
    pub(crate) fn window(&self, base: u32, size: usize) -> Vec<Option<u8>> {
        let mut window = vec![None; size];
        for (address, bytes) in self.runs_within(base, u64::from(base) + size as u64) {
            for (cell, &byte) in window[(address - base) as usize..].iter_mut().zip(bytes) {
                *cell = Some(byte);
            }
        }
        window
    }
}

pub(super) fn check_fits(origin: u32, length: u64) -> Result<()> {
    if length > ADDRESS_SPACE - u64::from(origin) {
        return Err(Error::usage(
            format!("{length} bytes from {origin:04X} would run past address FFFFFFFF"),
            "use a lower address",
        ));
    }
    Ok(())
}
