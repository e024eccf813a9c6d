//! Finds a listed ROM in a dump, also where the reader or the board has changed it.

use super::{KnownRom, List};
use crate::image::{Arrangement, is_uniform};
use std::collections::BTreeSet;

/// The part of a dump that holds a ROM.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Portion {
    Whole,
    /// The dump is so many copies of it.
    Repeated(usize),
    /// Counted from 0.
    Half(usize),
    Quarter(usize),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Match {
    pub rom: KnownRom,
    pub portion: Portion,
    /// Where that portion lies in the dump.
    pub offset: usize,
    pub length: usize,
    /// What turns that portion into the ROM.
    pub undo: Arrangement,
}

impl Match {
    pub fn exact(rom: KnownRom, length: usize) -> Self {
        Self { rom, portion: Portion::Whole, offset: 0, length, undo: Arrangement::default() }
    }
}

impl Portion {
    /// Its offset and length in a dump of `size` bytes, if that divides evenly.
    fn within(self, size: usize) -> Option<(usize, usize)> {
        let (index, count) = match self {
            Self::Whole => (0, 1),
            Self::Repeated(copies) => (0, copies),
            Self::Half(index) => (index, 2),
            Self::Quarter(index) => (index, 4),
        };
        size.is_multiple_of(count).then(|| (size / count * index, size / count))
    }
}

/// The plainest matches come first, and each ROM comes once.
pub(crate) fn recognise(list: &List, dump: &[u8]) -> Vec<Match> {
    /// A 32-byte PROM, read as a 27512.
    const MOST_COPIES: usize = 2048;
    let repeats = |&copies: &usize| {
        let length = dump.len() / copies;
        dump.len().is_multiple_of(copies) && dump[length..] == dump[..dump.len() - length]
    };
    let portions = ([Portion::Whole].into_iter())
        .chain((2..=MOST_COPIES).filter(repeats).map(Portion::Repeated))
        .chain((0..2).map(Portion::Half))
        .chain((0..4).map(Portion::Quarter));
    let (mut matches, mut seen) = (Vec::new(), BTreeSet::new());
    for portion in portions {
        let Some((offset, length)) = portion.within(dump.len()) else { continue };
        let bytes = &dump[offset..][..length];
        // Lists have blank ROMs too, and a blank dump is none of them.
        if !list.has_size(length) || is_uniform(bytes) {
            continue;
        }
        for undo in arrangements() {
            let roms = undo.apply_to_bytes(bytes).map(|bytes| list.find(&bytes));
            for rom in roms.into_iter().flatten() {
                if seen.insert((rom.set.clone(), rom.name.clone(), rom.hashes)) {
                    matches.push(Match { rom, portion, offset, length, undo: undo.clone() });
                }
            }
        }
    }
    matches
}

/// Each way of inverting, reversing and swapping bytes, with the fewest steps first.
fn arrangements() -> impl Iterator<Item = Arrangement> {
    [0, 1, 2, 4, 3, 5, 6, 7].into_iter().map(|steps| {
        let [invert, reverse, swap_bytes] = [1, 2, 4].map(|step| steps & step != 0);
        Arrangement { invert, reverse, swap_bytes, ..Arrangement::default() }
    })
}
