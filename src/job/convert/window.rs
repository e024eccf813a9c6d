//! The addresses that the output covers, and the steps that depend on them.

use super::{ConvertRequest, Lane};
use crate::error::{Error, Result};
use crate::image::{Arrangement, Image};
use crate::job::window::aligned_base;
use crate::text::counted;
use crate::user::User;
use std::fmt;
use std::ops::RangeInclusive;

/// The first and last address of the output.
#[derive(Debug, Clone, Copy)]
pub(super) struct Extent {
    pub first: u32,
    pub last: u32,
    /// Whether it is a window of a given size. If not, it is the span of the data.
    pub is_sized: bool,
    /// The address at which words, blocks and chips begin.
    base: u32,
}

impl Extent {
    fn window(base: u32, size: u64) -> Result<Self> {
        let last = u32::try_from(u64::from(base) + size - 1).map_err(|_| {
            Error::usage("the window runs past FFFFFFFF", "give a smaller --size or a lower --base")
        })?;
        Ok(Self { first: base, last, is_sized: true, base })
    }

    fn of_data(image: &Image, base: u32) -> Option<Self> {
        let (first, last) = image.span()?.into_inner();
        Some(Self { first, last, is_sized: false, base })
    }

    pub fn range(self) -> RangeInclusive<u32> {
        self.first..=self.last
    }

    pub fn size(self) -> u64 {
        u64::from(self.last - self.first) + 1
    }

    /// Widened at both ends to whole blocks of `size` bytes.
    fn in_blocks(self, size: u64) -> Result<Self> {
        let first = self.first - (u64::from(self.first - self.base) % size) as u32;
        Self::window(first, (u64::from(self.last - first) + 1).next_multiple_of(size))
    }

    pub fn in_whole_chips(self, size: u32) -> Result<Self> {
        self.in_blocks(size.into())
    }
}

impl fmt::Display for Extent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:04X}-{:04X}", self.first, self.last)
    }
}

pub(super) fn exclude(
    mut image: Image,
    ranges: &[RangeInclusive<u32>],
    user: &dyn User,
) -> Result<Image> {
    for range in ranges {
        let option = format!("--exclude {:04X}-{:04X}", range.start(), range.end());
        let (before, held) = (image.len(), image.describe_ranges());
        image = image.without(range.clone());
        if image.is_empty() {
            let cause = format!("{option} leaves no data, which lies at {held}");
            return Err(Error::usage(cause, "exclude a smaller range"));
        } else if image.len() == before {
            user.warn(&format!("{option} leaves nothing out, since the data lies at {held}"));
        }
    }
    Ok(image)
}

/// Leaves out what lies outside the window that `--base`, `--size` and `-p` give.
pub(super) fn crop(
    request: &ConvertRequest,
    image: Image,
    user: &dyn User,
) -> Result<(Image, Extent)> {
    let lanes = u64::from(request.lane.map_or(1, |lane| lane.count));
    let part = request.part.filter(|_| request.size.is_none() && request.split.is_none());
    let size = request.size.or(part.map(|part| part.size() as u64 * lanes));
    let base = match (request.base, part) {
        (Some(base), _) => base,
        (None, Some(part)) if lanes == 1 => {
            let name = request.images[0].display().to_string();
            aligned_base(&name, &image, part, "write a file for each chip with --split DIR")?
        }
        (None, _) if size.is_some() => image.span().map_or(0, |span| *span.start()),
        (None, _) => 0,
    };
    let window = size.map(|size| Extent::window(base, size)).transpose()?;
    let range = format!("{base:04X}-{:04X}", window.map_or(u32::MAX, |window| window.last));
    let (before, held) = (image.len(), image.describe_ranges());
    let image = image.cropped(base, size);
    let Some(data) = Extent::of_data(&image, base) else {
        let cause = format!("there is no data in {range}, only at {held}");
        return Err(Error::usage(cause, "change --base, or place raw data with --origin"));
    };
    if let left_out @ 1.. = before - image.len() {
        user.note(&format!("left out {} outside {range}", counted(left_out, "byte")));
    }
    Ok((image, window.unwrap_or(data)))
}

pub(super) fn take_lane(image: Image, extent: Extent, lane: Lane) -> Result<(Image, Extent)> {
    let Lane { index, count } = lane;
    let image = image.lane(index, count);
    let data = Extent::of_data(&image, extent.base / count)
        .ok_or_else(|| Error::usage("that lane has no data", "check --lane"))?;
    let window = Extent { first: data.base, last: extent.last / count, is_sized: true, ..data };
    Ok((image, if extent.is_sized { window } else { data }))
}

/// Copies the smallest chip's worth that holds the data into the whole window, as a board does
/// that leaves the upper address lines undecoded.
pub(super) fn repeat(image: Image, extent: Extent, user: &dyn User) -> Result<Image> {
    let Some(data) = Extent::of_data(&image, extent.first).filter(|_| extent.is_sized) else {
        return Err(Error::usage("--repeat needs a window to fill", "give it with -p or --size"));
    };
    let differing = (data.first - extent.first) ^ (data.last - extent.first);
    let chip = (u64::from(differing) + 1).next_power_of_two();
    let exact = Some(data.size()).filter(|_| data.first == extent.first);
    let divides = |period: &u64| extent.size().is_multiple_of(*period);
    let Some(period) = Some(chip).filter(divides).or(exact.filter(divides)) else {
        return Err(Error::usage(
            format!("the window {extent} does not hold a whole number of copies of {data}"),
            format!("give a --size that is a multiple of 0x{chip:X}"),
        ));
    };
    match extent.size() / period {
        1 => user.warn(&format!("--repeat has no room for a second copy of {data} in {extent}")),
        copies => {
            user.note(&format!("{extent} holds {copies} copies of {}", counted(period, "byte")))
        }
    }
    image.repeated(extent.range(), period)
}

/// Data that has no window gets one of whole blocks, so that binary output keeps its alignment.
pub(super) fn rearrange(
    image: Image,
    extent: Extent,
    arrangement: &Arrangement,
    user: &dyn User,
) -> Result<(Image, Extent)> {
    let block = arrangement.block();
    let whole = extent.in_blocks(block)?;
    if whole.range() == extent.range() {
        return Ok((arrangement.apply(image, extent.range())?, extent));
    }
    let cause =
        format!("bytes change places within blocks of {block}, which {extent} does not fill");
    if extent.is_sized {
        return Err(Error::usage(cause, "give a window of whole blocks, or list fewer lines"));
    }
    user.warn(&format!("{cause}; the output is {whole}, with gaps"));
    Ok((arrangement.apply(image, whole.range())?, whole))
}
