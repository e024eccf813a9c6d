//! From text to a program: easy blocks first, then ever harder searches for those that are left.

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use super::confusion::Odds;
use super::draft::{self, Draft};
use super::glyph::{Cell, Glyph};
use super::rows::Trust;
use super::reference::{BLOCK, Reference, ShortHash};
use super::search::{Effort, TOO_DEAR, search};
use super::{glyph, records, rows, window};

/// Enough for a block with a slip or two, and far too little for a match by chance.
const GLANCE: Effort = Effort { readings: 1 << 8, deal: 0 };
const LOOK: Effort = Effort { readings: 1 << 12, deal: 0 };
/// For each of the many ways in which a run of digits may be out of step.
const REALIGN: Effort = Effort { readings: 1 << 10, deal: 0 };
/// The deepest search. Up to 2^32 pairs meet a 40-bit hash by chance once in 256 times.
const DEEP_READINGS: usize = 1 << 16;
const DEEP_DEALS: [usize; 6] = [0, 1, 2, 4, 8, 15];

/// The sum of [`Effort::readings`] that one program may take, which bounds the time to refuse.
const BUDGET: usize = 8 << 20;

/// How many printings of a block get more than a glance.
const DRAFTS_SEARCHED: usize = 3;

/// One block alone might be a stock phrase or routine in some other program.
const BLOCKS_TO_RECOGNISE: usize = 2;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Outcome {
    Absent,
    /// The checked range, with the right SHA-256, and how many of its bytes were not plain.
    Whole {
        bytes: Vec<u8>,
        repaired: usize,
    },
    /// The program is there, but these addresses are beyond repair.
    Damaged(Vec<RangeInclusive<u16>>),
}

pub(super) fn repair(reference: &Reference, text: &[u8]) -> Outcome {
    let glyphs = glyph::glyphs(window::likeliest(reference, text));
    let cells =
        [records::cells(reference, &glyphs), rows::cells(reference, &glyphs, Trust::Both)].concat();
    let blocks = reference.blocks().zip(reference.hashes).map(|(addresses, &hash)| Block {
        addresses,
        hash,
        drafts: Vec::new(),
        bytes: None,
    });
    let mut work = Work { reference, blocks: blocks.collect(), budget: BUDGET };

    work.read(&glyphs, &cells);
    // A short block proves nothing: it can be guessed outright.
    let known = work.blocks.iter().filter(|b| b.bytes.is_some() && b.addresses.len() == BLOCK);
    if known.count() < BLOCKS_TO_RECOGNISE {
        return Outcome::Absent;
    }
    // Where rows were misplaced, other ways of reading the listing seldom misplace the same ones.
    let other_cells: Vec<Cell> = [Trust::Bytes, Trust::Addresses]
        .into_iter()
        .filter(|_| !work.unsolved().is_empty())
        .flat_map(|trust| rows::cells(reference, &glyphs, trust))
        .collect();
    work.read(&glyphs, &other_cells);
    let hard = work.unsolved();
    work.attempt(REALIGN, Block::realigned);
    for deal in DEEP_DEALS {
        work.attempt(Effort { readings: DEEP_READINGS, deal }, Block::as_printed);
    }

    let unsolved = work.unsolved();
    if !unsolved.is_empty() {
        return Outcome::Damaged(unsolved);
    }
    let bytes: Vec<u8> =
        work.blocks.iter().flat_map(|b| b.bytes.iter().flatten()).copied().collect();
    if reference.is_genuine(&bytes) {
        return Outcome::Whole { bytes, repaired: work.blocks.iter().map(Block::repaired).sum() };
    }
    // Some block matched by chance, and a long search is by far the likeliest place for that.
    Outcome::Damaged(if hard.is_empty() { vec![reference.checked()] } else { hard })
}

struct Block<'a> {
    addresses: RangeInclusive<u16>,
    hash: ShortHash,
    drafts: Vec<Draft<'a>>,
    bytes: Option<Vec<u8>>,
}

impl Block<'_> {
    /// Each printing alone, since one may be nonsense, and then all of them together.
    fn as_printed(&self) -> Vec<Vec<Odds>> {
        let together = (self.drafts.len() > 1).then(|| draft::pooled(&self.drafts));
        self.drafts.iter().map(Draft::odds).chain(together).collect()
    }

    fn realigned(&self) -> Vec<Vec<Odds>> {
        self.drafts.iter().flat_map(Draft::realigned).map(|draft| draft.odds()).collect()
    }

    /// How many bytes the best printing does not give plainly.
    fn repaired(&self) -> usize {
        let misses = |draft: &Draft| {
            let bytes = self.bytes.iter().flatten().enumerate();
            bytes.filter(|&(offset, &byte)| draft.plain_byte(offset) != Some(byte)).count()
        };
        self.drafts.iter().map(misses).min().unwrap_or(0)
    }
}

struct Work<'a> {
    reference: &'a Reference<'a>,
    blocks: Vec<Block<'a>>,
    budget: usize,
}

impl<'a> Work<'a> {
    /// Adds the printings in `cells` to the unsolved blocks, and solves those that are easy.
    fn read(&mut self, glyphs: &'a [Glyph], cells: &'a [Cell]) {
        for block in self.blocks.iter_mut().filter(|block| block.bytes.is_none()) {
            for draft in draft::drafts(glyphs, cells, &block.addresses) {
                if !block.drafts.iter().any(|other| other.odds() == draft.odds()) {
                    block.drafts.push(draft);
                }
            }
        }
        self.attempt(GLANCE, Block::as_printed);
        self.discard_nonsense();
        self.attempt(LOOK, Block::as_printed);
    }

    /// Searches each unsolved block's `views` until one of them gives its hash.
    fn attempt(&mut self, effort: Effort, views: fn(&Block<'a>) -> Vec<Vec<Odds>>) {
        for block in self.blocks.iter_mut().filter(|block| block.bytes.is_none()) {
            block.bytes = views(block).into_iter().find_map(|mut places| {
                self.budget = self.budget.checked_sub(effort.readings)?;
                apply_errata(self.reference.errata, &block.addresses, &mut places);
                search(&places, block.hash, effort)
            });
        }
    }

    /// Keeps the best few printings of each unsolved block, judged by the blocks that are solved.
    fn discard_nonsense(&mut self) {
        let solved: Vec<_> = self.blocks.iter().map(|block| block.bytes.clone()).collect();
        let known = |address: u16| {
            let offset = usize::from(address.checked_sub(self.reference.checked_from)?);
            solved.get(offset / BLOCK)?.as_ref()?.get(offset % BLOCK).copied()
        };
        for block in self.blocks.iter_mut().filter(|block| block.bytes.is_none()) {
            block.drafts.sort_by_cached_key(|draft| Reverse(draft.credit(known)));
            let credible = block.drafts.iter().filter(|draft| draft.credit(known) >= 0).count();
            block.drafts.truncate(credible.clamp(1, DRAFTS_SEARCHED));
        }
    }

    /// The addresses of the unsolved blocks, with neighbours joined.
    fn unsolved(&self) -> Vec<RangeInclusive<u16>> {
        let runs = self.blocks.chunk_by(|a, b| a.bytes.is_none() == b.bytes.is_none());
        runs.filter(|run| run[0].bytes.is_none())
            .map(|run| *run[0].addresses.start()..=*run[run.len() - 1].addresses.end())
            .collect()
    }
}

fn apply_errata(errata: &[(u16, u8)], block: &RangeInclusive<u16>, places: &mut [Odds]) {
    for &(address, byte) in errata.iter().filter(|(address, _)| block.contains(address)) {
        let place = 2 * usize::from(address - block.start());
        for (odds, digit) in places[place..].iter_mut().zip([byte >> 4, byte & 0xF]) {
            *odds = [TOO_DEAR; 16];
            odds[usize::from(digit)] = 0;
        }
    }
}
