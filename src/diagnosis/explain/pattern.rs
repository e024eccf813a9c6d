//! What a failed comparison can show.

use super::Given;
use crate::image::Arrangement;
use std::ops::RangeInclusive;

/// One thing that the wrong bytes show. Those that say "No cure" are followed by one that has it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Pattern {
    /// Every byte of the chip is this one. No cure.
    Uniform {
        byte: u8,
        is_erased: bool,
    },
    /// The chip has data, but none where the image has any. No cure.
    BlankUnderImage,
    /// Every byte of a dump is this one.
    BlankDump {
        byte: u8,
    },
    /// The chip holds another part of the image.
    WrongBase {
        base: u32,
    },
    Shifted {
        distance: isize,
        realignment: Option<Realignment>,
    },
    /// The chip holds the image as it is in its file, and these options spoil the comparison.
    NeedlessOptions {
        given: Given,
        bad_bytes: usize,
    },
    Rearranged {
        /// What turns a dump of the chip into the image as it is in its file.
        undo: Arrangement,
        /// How many bytes are wrong even so.
        bad_bytes: usize,
        /// The options that were given, if other such options would make the two match.
        in_place_of: Option<Given>,
    },
    StuckDataLines {
        lines: Vec<StuckLine>,
        wrong_bytes: usize,
    },
    StuckAddressLine {
        stuck: StuckLine,
        while_programming: bool,
    },
    /// The offsets of the few blocks that hold all the errors. No cure.
    Blocks(Vec<RangeInclusive<usize>>),
    /// Every wrong bit is in the erased state. No cure.
    Fading {
        in_whole_bytes: bool,
    },
    /// Programming again would put it right.
    Curable {
        is_real: bool,
    },
    /// So many bits are programmed that should not be.
    NotErased {
        bits: usize,
        erasure: Erasure,
    },
    /// Two files differ as two reads of a fading chip do.
    Unstable {
        bits: usize,
        needs_part: bool,
    },
    /// Two files differ, and nothing shows why.
    Different,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct StuckLine {
    pub line: u8,
    pub level: bool,
}

/// The `--origin` and `--base` that bring a shifted image into line.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Realignment {
    pub origin: Option<u32>,
    pub base: u32,
}

/// How a chip can be erased for an image, with nothing else lost.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Erasure {
    /// `--erase`: the image replaces all that the chip file holds.
    Whole,
    /// `--patch`: the chip, or its board, holds more than the image does.
    Patch,
    /// A real chip. `merge` if it holds more than the image does.
    Lamp { merge: bool },
}

impl Pattern {
    /// Its name in JSON.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Uniform { .. } | Self::BlankUnderImage | Self::BlankDump { .. } => "blank",
            Self::WrongBase { .. } => "wrong-base",
            Self::Shifted { .. } => "shifted",
            Self::NeedlessOptions { .. } => "needless-option",
            Self::Rearranged { undo, .. } => match (&undo.data_lines, &undo.address_lines) {
                (Some(_), Some(_)) => "swapped-lines",
                (Some(_), None) => "swapped-data-lines",
                (None, Some(_)) => "swapped-address-lines",
                (None, None) if undo.swap_bytes => "swapped-bytes",
                (None, None) if undo.invert => "inverted",
                (None, None) => "reversed",
            },
            Self::StuckDataLines { .. } => "stuck-data-line",
            Self::StuckAddressLine { .. } => "stuck-address-line",
            Self::Blocks(_) => "bad-ranges",
            Self::Fading { .. } => "fading",
            Self::Curable { .. } => "curable",
            Self::NotErased { .. } => "not-erased",
            Self::Unstable { .. } => "unstable-bits",
            Self::Different => "different",
        }
    }

    /// The `convert` arguments that turn a dump of the chip into the image.
    pub fn undo(&self) -> Option<Vec<String>> {
        match self {
            Self::Rearranged { undo, .. } => Some(undo.arguments()),
            _ => None,
        }
    }
}
