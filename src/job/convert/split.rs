//! One file for each chip of a set.

use super::ConvertRequest;
use super::window::Extent;
use crate::error::{Error, Result};
use crate::image::{Arrangement, Image};
use crate::store::{FolderWriter, Workspace, check_replaceable};
use std::path::{Path, PathBuf};

/// More than this is a slip in an address or a size, and would flood the folder.
const MOST_CHIPS: usize = 4096;

pub(super) struct ChipSet {
    /// The first address of each, in order.
    pub starts: Vec<u32>,
    pub size: u32,
}

/// Every chip of a window that has a `--size`; else the chips that have data or the checksum.
pub(super) fn chips(
    request: &ConvertRequest,
    image: &Image,
    extent: Extent,
    size: u32,
) -> Result<ChipSet> {
    let is_needed = |&start: &u32| {
        let end = u64::from(start) + u64::from(size);
        let has_checksum = request.checksum.is_some_and(|(kind, address)| {
            u64::from(address) < end && u64::from(address) + u64::from(kind.width) > start.into()
        });
        request.size.is_some() || has_checksum || image.runs_within(start, end).next().is_some()
    };
    let all = extent.range().step_by(size as usize);
    let starts: Vec<_> = all.filter(is_needed).take(MOST_CHIPS + 1).collect();
    if starts.len() > MOST_CHIPS {
        return Err(Error::usage(
            format!("{extent} would make more than {MOST_CHIPS} files"),
            "name a larger part, or choose a window with --base and --size",
        ));
    }
    Ok(ChipSet { starts, size })
}

/// Each chip has its own address lines, so no byte leaves its chip.
pub(super) fn rearrange_each(
    image: Image,
    extent: Extent,
    size: u32,
    arrangement: &Arrangement,
) -> Result<Image> {
    if arrangement.block() > size.into() {
        return Err(Error::usage(
            format!("the chip has only {} address lines", size.ilog2()),
            "list no more than those, or reorder the whole image before you split it",
        ));
    }
    let rearrange = |start: u32| {
        let chip = start..=start + (size - 1);
        arrangement.apply(image.within(chip.clone()), chip)
    };
    let chips: Vec<_> =
        image.occupied_blocks(extent.first, size).map(rearrange).collect::<Result<_>>()?;
    Ok(Image::layered(&chips.iter().collect::<Vec<_>>()))
}

/// Each file is named for its chip's address, and holds the chip's bytes from address 0.
pub(super) fn write(
    request: &ConvertRequest,
    work: &mut Workspace,
    folder: &Path,
    image: &Image,
    chips: &ChipSet,
) -> Result<Vec<PathBuf>> {
    let (format, extension) = request.output.split_format();
    let digits = chips.starts.last().map_or(0, |last| format!("{last:X}").len()).max(4);
    let names: Vec<_> =
        chips.starts.iter().map(|start| format!("{start:0digits$X}.{extension}")).collect();
    work.writes(folder)?;
    let mut writer = FolderWriter::begin(folder, &work.on_wait())?;
    for (&start, name) in chips.starts.iter().zip(&names) {
        let chip = image.within(start..=start + (chips.size - 1)).with_entry(None);
        let offset = chip.span().map_or(0, |span| span.start() - start);
        work.writes(&folder.join(name))?;
        check_replaceable(&folder.join(name))?;
        writer.write(name, &request.output.to_bytes(&chip.moved_to(offset)?, format, None)?)?;
    }
    let is_of_a_chip = |name: &&String| {
        name.split_once('.').is_some_and(|(address, end)| {
            end == extension && address.len() >= 4 && u32::from_str_radix(address, 16).is_ok()
        })
    };
    for stale in writer.files.keys().filter(is_of_a_chip).filter(|name| !names.contains(name)) {
        let stale = folder.join(stale);
        work.user.warn(&format!("{} is from before, and is no part of this set", stale.display()));
    }
    work.keep_folder(writer);
    Ok(names.iter().map(|name| folder.join(name)).collect())
}
