//! Which part of an image meets a chip.

use crate::address::typed;
use crate::error::{Error, Result};
use crate::image::Image;
use crate::prom::{AnyPart, Part};

pub(crate) struct Window {
    /// The image address that meets the chip's byte 0.
    pub base: u32,
    /// One for each byte of the chip, with `None` where the image has none.
    pub wanted: Vec<Option<u8>>,
    pub covered: usize,
    pub left_out: usize,
}

/// The start of the one aligned window of the part's size that holds all the data. `for_several`
/// is the cure for an image that needs more than one chip.
pub(super) fn aligned_base(
    name: &str,
    image: &Image,
    part: AnyPart,
    for_several: &str,
) -> Result<u32> {
    let (first, last) = image.span().map_or((0, 0), |span| span.into_inner());
    let size = part.size() as u32;
    let aligned = first / size * size;
    if last - aligned < size {
        return Ok(aligned);
    }
    let cause = format!(
        "its data ({}) does not lie in one aligned window of the {part}'s {size} bytes",
        image.describe_ranges()
    );
    let cure = if last - first < size {
        format!("use --base {} to start the chip at its first byte", typed(first))
    } else {
        format!("choose one chip's worth, as with --base {}, or {for_several}", typed(aligned))
    };
    Err(Error::in_file(name, cause, cure))
}

impl Window {
    /// Without a `base`, the data must lie in one aligned window.
    pub fn of(name: &str, image: &Image, part: Part, base: Option<u32>) -> Result<Self> {
        let Some(span) = image.span() else {
            return Err(Error::in_file(name, "it holds no data", "give an image with some"));
        };
        let size = part.size() as u32;
        let base = match base {
            Some(base) => base,
            None => aligned_base(name, image, part.into(), "name a board folder, ending in /")?,
        };
        let wanted = image.window(base, part.size());
        let covered = wanted.iter().flatten().count();
        if covered == 0 {
            let end = base.saturating_add(size - 1);
            let (ranges, aligned) = (image.describe_ranges(), typed(span.start() / size * size));
            let cause = format!("it has no data in {base:04X}-{end:04X}, only at {ranges}");
            let cure = format!("try --base {aligned}, or place raw data with --origin");
            return Err(Error::in_file(name, cause, cure));
        }
        Ok(Self { base, wanted, covered, left_out: image.len() - covered })
    }

    pub fn last(&self) -> u32 {
        self.base.saturating_add(self.wanted.len() as u32 - 1)
    }
}
