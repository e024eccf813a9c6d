//! `convert`: gathers the inputs, takes each step that was asked for, and writes the result.

mod gather;
mod split;
mod window;

use super::{ImageOutput, NamedImage};
use crate::error::{Error, Result};
use crate::image::{Arrangement, CheckKind, Format, Image, LIMIT, Nibble, ReadOptions};
use crate::prom::AnyPart;
use crate::store::{Workspace, check_room};
use crate::user::User;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use window::Extent;

/// How several inputs become one image.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Combining {
    Merge,
    JoinLanes,
    JoinNibbles,
}

/// One byte of each word, counted from 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Lane {
    pub index: u32,
    pub count: u32,
}

/// The steps, in the order in which they are taken.
#[derive(Debug, Clone)]
pub(crate) struct ConvertRequest {
    pub images: Vec<PathBuf>,
    pub input: ReadOptions,
    pub combining: Combining,
    pub origin: Option<u32>,
    pub exclude: Vec<RangeInclusive<u32>>,
    pub base: Option<u32>,
    pub size: Option<u64>,
    pub part: Option<AnyPart>,
    pub lane: Option<Lane>,
    pub repeat: bool,
    pub arrangement: Arrangement,
    pub nibble: Option<Nibble>,
    pub checksum: Option<(CheckKind, u32)>,
    /// A folder for one file for each chip, in place of `output.file`.
    pub split: Option<PathBuf>,
    pub output: ImageOutput,
}

pub(crate) struct ConvertReport {
    pub format: Format,
    pub image: Image,
    /// The value that `checksum` stored.
    pub checksum: Option<u32>,
    /// What `split` wrote.
    pub files: Option<Vec<PathBuf>>,
}

/// No file changes until the caller commits `work`.
pub(crate) fn run(request: &ConvertRequest, work: &mut Workspace) -> Result<ConvertReport> {
    let chip_size = request.split_size()?;
    let open = |path: &PathBuf| NamedImage::open(work, path, request.input);
    let inputs: Vec<_> = request.images.iter().map(open).collect::<Result<_>>()?;
    if let ([input], None, Some(part)) = (&inputs[..], request.base, request.part) {
        request.check_load_address(input, part, work.user)?;
    }
    let image = gather::gather(request, inputs, work.user)?;
    let image = window::exclude(image, &request.exclude, work.user)?;
    let (mut image, mut extent) = window::crop(request, image, work.user)?;
    if let Some(lane) = request.lane {
        (image, extent) = window::take_lane(image, extent, lane)?;
    }
    if let Some(size) = chip_size {
        extent = extent.in_whole_chips(size)?;
    }
    if extent.is_sized && extent.size() <= LIMIT {
        check_room(&format!("the window {extent}"), extent.size() as usize)?;
    }
    if request.repeat {
        image = window::repeat(image, extent, work.user)?;
    }
    (image, extent) = match chip_size {
        Some(size) => (split::rearrange_each(image, extent, size, &request.arrangement)?, extent),
        None => window::rearrange(image, extent, &request.arrangement, work.user)?,
    };
    if let Some(nibble) = request.nibble {
        image = image.nibble(nibble);
    }

    let output = &request.output;
    let format = if chip_size.is_some() { output.split_format().0 } else { output.format() };
    let erased = request.erased();
    let fill = output.write_options(Some(erased)).fill;
    let chips = chip_size.map(|size| split::chips(request, &image, extent, size)).transpose()?;
    // Binary has no gaps, so they are filled here if the window or a checksum must take them in.
    let is_filled = match format.has_addresses() {
        true => output.fill.is_some(),
        false => extent.is_sized || request.checksum.is_some(),
    };
    if is_filled {
        image = match &chips {
            Some(chips) => image.filled_blocks(&chips.starts, chips.size, fill)?,
            None => image.filled(extent.range(), fill)?,
        };
    }
    let mut checksum = None;
    if let Some((kind, address)) = request.checksum {
        check_within(kind, address, extent)?;
        let value;
        (image, value) = image.with_check(kind, address)?;
        let digits = 2 * kind.width as usize;
        work.user.note(&format!("stored the {} {value:0digits$X} at {address:04X}", kind.name));
        if (image.len() as u64) < extent.size() {
            work.user.warn("the checksum leaves out the gaps; use --fill to count a whole chip");
        }
        checksum = Some(value);
    }

    let files = match request.split.as_deref().zip(chips) {
        Some((folder, chips)) => Some(split::write(request, work, folder, &image, &chips)?),
        None => {
            let file = output.open(work)?;
            output.write(work, file, &image, Some(erased))?;
            None
        }
    };
    Ok(ConvertReport { format, image, checksum, files })
}

impl ConvertRequest {
    /// The size of each file of a split.
    fn split_size(&self) -> Result<Option<u32>> {
        match (&self.split, self.part) {
            (None, _) => Ok(None),
            (Some(_), Some(part)) => Ok(Some(part.size() as u32)),
            (Some(_), None) => {
                Err(Error::usage("--split needs the size of a chip", "name the part with -p"))
            }
        }
    }

    /// Only a plain crop to one chip would be refused anyway.
    fn check_load_address(&self, input: &NamedImage, part: AnyPart, user: &dyn User) -> Result<()> {
        let is_plain = self.split.is_none() && self.size.is_none() && self.lane.is_none();
        if is_plain && self.origin.is_none() && self.exclude.is_empty() {
            input.refuse_load_address(part.size())?;
        }
        input.warn_of_load_address(user);
        Ok(())
    }

    /// What stands in the gaps unless `--fill` says otherwise.
    fn erased(&self) -> u8 {
        self.part.map_or(0xFF, AnyPart::erased) & if self.nibble.is_some() { 0x0F } else { 0xFF }
    }
}

fn check_within(kind: CheckKind, address: u32, extent: Extent) -> Result<()> {
    let last = u64::from(address) + u64::from(kind.width) - 1;
    if extent.first <= address && last <= extent.last.into() {
        return Ok(());
    }
    Err(Error::usage(
        format!("the checksum at {address:04X}-{last:04X} lies outside the output, {extent}"),
        "give an address inside it, or make room with --size or -p",
    ))
}
