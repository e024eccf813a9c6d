//! Which program runs, and where the makers' originals come from.

mod isis_file;
mod recover;

pub(crate) use recover::{Original, Recovered, from_text};

use crate::error::Result;
use crate::image::Image;
use std::fmt;

#[derive(Debug, Clone)]
pub(crate) enum Driver {
    BuiltIn,
    Original(Image),
    File { name: String, image: Image },
}

impl Driver {
    /// The program in a file. One with no addresses is an ISIS program, or else goes to `start`.
    pub fn from_file(name: String, image: Image, addressed: bool, start: u16) -> Result<Self> {
        if addressed {
            return Ok(Self::File { name, image });
        }
        let image = match isis_file::parse(&name, image.bytes())? {
            Some(program) => program,
            None => image.moved_to(start.into())?,
        };
        Ok(Self::File { name, image })
    }

    /// The built-in programs belong to their devices.
    pub fn image(&self) -> Option<&Image> {
        match self {
            Self::BuiltIn => None,
            Self::Original(image) | Self::File { image, .. } => Some(image),
        }
    }
}

/// As summaries and JSON name it.
impl fmt::Display for Driver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::BuiltIn => "built-in",
            Self::Original(_) => "original",
            Self::File { name, .. } => name,
        })
    }
}

/// The makers' programs that an image holds, at their own addresses or as a raw copy.
pub(crate) fn from_image(image: &Image, addressed: bool) -> Vec<Recovered> {
    let recover = |original: Original| {
        let bytes_from = |origin: u16| {
            original.authenticate(|address| image.get(address.checked_sub(origin)?.into()))
        };
        let origins = [0, original.start(), original.checked_from()];
        let bytes =
            origins[..if addressed { 1 } else { 3 }].iter().copied().find_map(bytes_from)?;
        Some(Recovered { original, bytes, repaired: 0 })
    };
    Original::ALL.into_iter().filter_map(recover).collect()
}
