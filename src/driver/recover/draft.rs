//! What the rows say about one block.

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use super::confusion::{Odds, UNKNOWN, WILD, odds, plain};
use super::glyph::{Cell, Glyph, is_break};

/// A manual may give a block twice, in a listing and on tape, and a file may hold several scans.
/// Tables of numbers add printings that are nonsense.
const MOST_DRAFTS: usize = 12;

/// How many cells to each side of a printing speak for it.
const NEIGHBOURS: usize = 32;

/// One printing of a block: the glyph, if any, that stands for each of its hex digits.
#[derive(Debug, Clone)]
pub(super) struct Draft<'a> {
    glyphs: &'a [Glyph],
    places: Vec<Option<usize>>,
    /// The cells of this printing and those that lead up to it and on from it.
    surroundings: &'a [Cell],
}

/// The printings of `block`, fullest first. If there is none, one that knows nothing.
pub(super) fn drafts<'a>(
    glyphs: &'a [Glyph],
    cells: &'a [Cell],
    block: &RangeInclusive<u16>,
) -> Vec<Draft<'a>> {
    let blank = Draft { glyphs, places: vec![None; 2 * block.len()], surroundings: &[] };
    let inside = |cell: &Cell| block.contains(&cell.address);
    let mut drafts = Vec::new();
    let mut end = 0;
    for printing in cells.chunk_by(|a, b| inside(a) && inside(b) && a.address < b.address) {
        let first = end;
        end += printing.len();
        if !inside(&printing[0]) {
            continue;
        }
        let before = cells[..=first].windows(2).rev().take(NEIGHBOURS).take_while(follows).count();
        let after = cells[end - 1..].windows(2).take(NEIGHBOURS).take_while(follows).count();
        let surroundings = &cells[first - before..end + after];
        let mut draft = Draft { surroundings, ..blank.clone() };
        for cell in printing {
            let place = 2 * usize::from(cell.address - block.start());
            draft.places[place] = cell.glyph;
            draft.places[place + 1] = cell.glyph.map(|glyph| glyph + 1);
        }
        drafts.push(draft);
    }
    drafts.sort_by_key(|draft| Reverse(draft.places.iter().flatten().count()));
    drafts.truncate(MOST_DRAFTS);
    if drafts.is_empty() { vec![blank] } else { drafts }
}

/// Whether the second of two cells carries on from the first, allowing for a lost row or two.
fn follows(pair: &&[Cell]) -> bool {
    let forwards = pair[0].glyph.zip(pair[1].glyph).is_none_or(|(first, second)| first < second);
    forwards && (1..=NEIGHBOURS).contains(&pair[1].address.wrapping_sub(pair[0].address).into())
}

/// The odds of each digit when any of `drafts` may be the one that has it right.
pub(super) fn pooled(drafts: &[Draft]) -> Vec<Odds> {
    let places = drafts.first().map_or(0, |draft| draft.places.len());
    let pool = |place| {
        let seen = drafts.iter().filter_map(|draft| draft.ascii(place)).map(|ascii| *odds(ascii));
        seen.reduce(|a, b| std::array::from_fn(|digit| a[digit].min(b[digit]))).unwrap_or(UNKNOWN)
    };
    (0..places).map(pool).collect()
}

impl Draft<'_> {
    pub fn odds(&self) -> Vec<Odds> {
        pooled(std::slice::from_ref(self))
    }

    /// The byte at `offset`, if it stands there as two hex digits.
    pub fn plain_byte(&self, offset: usize) -> Option<u8> {
        let digit = |place| self.ascii(place).and_then(plain);
        Some(digit(2 * offset)? << 4 | digit(2 * offset + 1)?)
    }

    /// By how many the bytes around this printing that agree with `known` outnumber those that
    /// do not. Nonsense lies among nonsense.
    pub fn credit(&self, known: impl Fn(u16) -> Option<u8>) -> i32 {
        let vote = |cell: &Cell| {
            let (byte, at) = (known(cell.address)?, cell.glyph?);
            let pair = self.glyphs.get(at..at + 2)?.iter().zip([byte >> 4, byte & 0xF]);
            let mut costs = pair.map(|(glyph, digit)| odds(glyph.ascii)[usize::from(digit)]);
            Some(if costs.all(|cost| cost < WILD / 2) { 1 } else { -1 })
        };
        self.surroundings.iter().filter_map(vote).sum()
    }

    /// This draft as it would be had the scan dropped or added one glyph in a run of digits.
    ///
    /// Without spaces between the bytes, that puts the rest of the row out of step, and nothing
    /// shows where. Each variant comes with the place of its slip, which is `from` or later.
    pub fn realigned(&self, from: usize) -> Vec<(usize, Self)> {
        let mut variants = Vec::new();
        for (place, glyph) in self.places.iter().enumerate().skip(from) {
            let Some(glyph) = *glyph else { continue };
            let byte = glyph.saturating_sub(place % 2);
            if is_break(self.glyphs, byte) && is_break(self.glyphs, byte + 2) {
                continue;
            }
            let (mut dropped, mut added) = (self.clone(), self.clone());
            let rest = (place..self.places.len()).zip(glyph..);
            for (later, glyph) in rest.take_while(|&(p, glyph)| self.places[p] == Some(glyph)) {
                dropped.places[later] = glyph.checked_sub(1).filter(|_| later > place);
                added.places[later] = Some(glyph + 1);
            }
            variants.extend([(place, dropped), (place, added)]);
        }
        variants
    }

    /// The line of the text for each digit that is there.
    pub fn lines(&self) -> impl Iterator<Item = u32> {
        self.places.iter().filter_map(|&at| Some(self.glyphs.get(at?)?.line))
    }

    fn ascii(&self, place: usize) -> Option<u8> {
        Some(self.glyphs.get(self.places[place]?)?.ascii)
    }
}
