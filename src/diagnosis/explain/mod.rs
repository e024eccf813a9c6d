//! Says how a chip that failed to verify is related to its image.
//!
//! A pattern is named only if it accounts for the whole chip, and for too many wrong bytes to be
//! chance. Fading is the exception: it begins with one bit.

mod cells;
mod crossing;
mod differences;
mod locate;
mod pattern;
mod rearranged;
mod stuck;
#[cfg(test)]
mod tests;

use crate::image::Image;
use differences::Differences;
pub(crate) use pattern::{Erasure, Pattern};
pub(super) use pattern::{Realignment, StuckLine};

/// Fewer wrong bytes than this fit too many patterns.
const EVIDENCE: usize = 4;

/// What the image was compared with. It decides which cures are safe.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Compared {
    ChipFile,
    /// One chip of a board folder, where `--erase` would wipe the others too.
    BoardChip,
    /// A chip in a real programmer, which software cannot erase.
    RealChip,
    /// A file that may be the only copy.
    Dump,
}

/// The options that made the image into what was wanted.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Given {
    pub invert: bool,
    pub reverse: bool,
    /// Whether there was a `--base`.
    pub base: bool,
    /// Whether there was an `--origin`, or an address after the file's name.
    pub origin: bool,
}

/// A comparison that failed.
#[derive(Clone, Copy)]
pub(crate) struct Comparison<'a> {
    /// After the options, with `None` where the image has no byte.
    pub wanted: &'a [Option<u8>],
    pub found: &'a [u8],
    /// None where no part is known.
    pub erased: Option<u8>,
    pub compared: Compared,
    pub given: Given,
    /// The whole image, after `--origin` and `--invert`, and its address that meets `found[0]`.
    /// None on a board, where the jumpers decide that.
    pub image: Option<(&'a Image, u32)>,
}

/// The most specific pattern comes first, and only the last has a cure. A chip that matches has
/// none.
pub(crate) fn explain(comparison: &Comparison) -> Vec<Pattern> {
    let differences = Differences::of(comparison.wanted, comparison.found);
    if differences.count == 0 {
        return Vec::new();
    }
    if let Some(pattern) = rearranged::needless_options(comparison) {
        return vec![pattern];
    }
    if let Some(pattern) = locate::wrong_base(comparison) {
        return vec![pattern];
    }
    if let Some(patterns) = cells::blank(comparison, &differences) {
        return patterns;
    }
    let in_the_wiring = || {
        rearranged::plainly(comparison)
            .or_else(|| stuck::data_lines(&differences))
            .or_else(|| stuck::address_line(&differences, comparison.erased))
            .or_else(|| locate::shifted(comparison, &differences))
            .or_else(|| rearranged::with_lines_crossed(comparison))
    };
    match (differences.count >= EVIDENCE).then(in_the_wiring).flatten() {
        Some(pattern) => vec![pattern],
        None => cells::wrong_bits(comparison, &differences),
    }
}
