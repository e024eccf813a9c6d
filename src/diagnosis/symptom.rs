//! What a dump shows by itself.

use crate::image::Image;

/// The size of the smallest part.
pub(super) const SMALLEST_CHIP: usize = 256;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Symptom {
    /// Every byte is this one.
    Blank(u8),
    StuckDataLine {
        line: u8,
        level: u8,
    },
    /// `is_top` if every line above it makes no difference either.
    StuckAddressLine {
        line: u32,
        is_top: bool,
    },
    /// This many bytes, which is just short of a power of two.
    ShortSize(usize),
    LoadAddress(LoadAddress),
}

impl Symptom {
    /// Its name in JSON.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Blank(_) => "blank",
            Self::StuckDataLine { .. } => "stuck-data-line",
            Self::StuckAddressLine { .. } => "stuck-address-line",
            Self::ShortSize(_) => "short-size",
            Self::LoadAddress(_) => "load-address",
        }
    }
}

/// Two bytes in front of a chip's worth, as Commodore's machines save memory.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct LoadAddress {
    /// What the two bytes say, low byte first.
    pub address: u16,
    /// Of the rest.
    pub size: usize,
    /// The `--base` that drops them.
    pub base: u32,
}

impl LoadAddress {
    pub fn in_front_of(image: &Image) -> Option<Self> {
        let (start, run) = image.runs().next().filter(|(_, run)| run.len() == image.len())?;
        let (&address, rest) = run.split_first_chunk()?;
        (rest.len() >= SMALLEST_CHIP && rest.len().is_power_of_two()).then(|| Self {
            address: u16::from_le_bytes(address),
            size: rest.len(),
            base: start + 2,
        })
    }
}
