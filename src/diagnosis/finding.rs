//! Why a chip differs from what was wanted, and what to do about it.

use super::{Erasure, Pattern};
use crate::prom::{Part, StuckBit};
use std::ops::RangeInclusive;

#[derive(Debug, Clone)]
pub(crate) enum Finding {
    /// What the bytes alone show.
    Pattern(Pattern),
    /// A cell that cannot take the value that the image gives it.
    StuckBit(StuckBit),
    /// A burn needed a bit to be erased that was programmed. `factory` is the part, if the chip
    /// was as its maker shipped it.
    NotErased {
        factory: Option<Part>,
        cure: Erasure,
    },
    /// The manual's name for the voltage.
    VoltageOff(&'static str),
    NoPulse,
    SmallDose,
    /// A real chip in which no bit changed at all.
    Unchanged,
    /// The driver gave up at the first byte that failed.
    StoppedEarly,
    NotBlank {
        bytes: usize,
        erased: u8,
        offset: usize,
        found: u8,
        why: Occupied,
    },
    /// The dump has no byte at these addresses of the image. `base` would leave them out.
    Lacking {
        bytes: usize,
        addresses: RangeInclusive<u32>,
        base: Option<u32>,
    },
    Misplaced(Misplacement),
}

/// What a chip that is not blank holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Occupied {
    StuckBit,
    /// Only what the maker left in it.
    Factory,
    Data,
    /// It is a dump, so there is nothing to erase.
    Dump,
}

/// A cause that lies in a board's sockets or jumpers, and not in a chip. The strings are sockets'
/// names, address ranges, and the board's own account of its decoding.
#[derive(Debug, Clone)]
pub(crate) enum Misplacement {
    NoSocket {
        decoding: String,
    },
    EmptySocket,
    /// The image runs on where there is no chip, for more than one chip's worth.
    BeyondTheChips {
        addresses: String,
        chips: Option<String>,
        decoding: String,
        cure: Option<Cropping>,
    },
    HalfSocket {
        seated: Part,
        needed: Part,
    },
    /// The chip that holds the data does not answer at all.
    Silent {
        socket: &'static str,
        why: String,
    },
    Elsewhere {
        socket: &'static str,
        addresses: String,
    },
    ChangedOver {
        sockets: [&'static str; 2],
    },
    WrongSocket {
        socket: &'static str,
        addresses: String,
        home: &'static str,
    },
}

/// How to compare just the part of an image that a board's chips should hold.
#[derive(Debug, Clone)]
pub(crate) enum Cropping {
    Base(u32),
    Exclude { origin: Option<u32>, ranges: Vec<RangeInclusive<u32>> },
}

impl Finding {
    /// Its name in JSON.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Pattern(pattern) => pattern.kind(),
            Self::StuckBit(_) => "stuck-bit",
            Self::NotErased { .. } => "not-erased",
            Self::VoltageOff(_) => "voltage-off",
            Self::NoPulse => "no-pulse",
            Self::SmallDose => "small-dose",
            Self::Unchanged => "unchanged",
            Self::StoppedEarly => "stopped-early",
            Self::NotBlank { .. } => "not-blank",
            Self::Lacking { .. } => "missing-bytes",
            Self::Misplaced(Misplacement::NoSocket { .. }) => "no-socket",
            Self::Misplaced(Misplacement::EmptySocket) => "empty-socket",
            Self::Misplaced(Misplacement::BeyondTheChips { .. }) => "beyond-the-chips",
            Self::Misplaced(Misplacement::HalfSocket { .. }) => "part-too-small",
            Self::Misplaced(Misplacement::Silent { .. } | Misplacement::Elsewhere { .. }) => {
                "wrong-jumper"
            }
            Self::Misplaced(Misplacement::ChangedOver { .. }) => "swapped-chips",
            Self::Misplaced(Misplacement::WrongSocket { .. }) => "wrong-socket",
        }
    }

    /// The `convert` arguments that turn a dump of the chip into the image.
    pub fn undo(&self) -> Option<Vec<String>> {
        match self {
            Self::Pattern(pattern) => pattern.undo(),
            _ => None,
        }
    }
}
