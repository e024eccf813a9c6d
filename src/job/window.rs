//! Which part of an image meets a chip.

use crate::error::{Error, Result};
use crate::image::Image;
use crate::prom::Part;

pub(crate) struct Window {
    /// The image address that meets the chip's byte 0.
    pub base: u32,
    /// One for each byte of the chip, with `None` where the image has none.
    pub wanted: Vec<Option<u8>>,
    pub covered: usize,
    pub left_out: usize,
}

impl Window {
    /// Without a `base`, the data must lie in one aligned window.
    pub fn of(name: &str, image: &Image, part: Part, base: Option<u32>) -> Result<Self> {
        let Some(span) = image.span() else {
            return Err(Error::in_file(name, "it holds no data", "give an image with some"));
        };
        let size = part.size() as u32;
        let (first, last) = span.into_inner();
        let aligned = first / size * size;
        let ranges = image.describe_ranges();
        if base.is_none() && last - aligned >= size {
            let cause = format!(
                "its data ({ranges}) does not lie in one aligned window of the {part}'s {size} bytes"
            );
            let cure = if last - first < size {
                format!("use --base {first:04X} to start the chip at its first byte")
            } else {
                format!(
                    "choose one chip's worth, as with --base {aligned:04X}, or name a board \
                     folder, ending in /"
                )
            };
            return Err(Error::in_file(name, cause, cure));
        }
        let base = base.unwrap_or(aligned);
        let wanted = image.window(base, part.size());
        let covered = wanted.iter().flatten().count();
        if covered == 0 {
            let end = base.saturating_add(size - 1);
            let cause = format!("it has no data in {base:04X}-{end:04X}, only at {ranges}");
            let cure = format!("try --base {aligned:04X}, or place raw data with --origin");
            return Err(Error::in_file(name, cause, cure));
        }
        Ok(Self { base, wanted, covered, left_out: image.len() - covered })
    }

    pub fn last(&self) -> u32 {
        self.base.saturating_add(self.wanted.len() as u32 - 1)
    }
}
