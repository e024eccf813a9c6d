//! From text to a program: easy blocks first, then ever harder searches for those that are left.

use std::ops::RangeInclusive;

use super::block::{Block, Views};
use super::confusion::Odds;
use super::glyph::{Cell, Glyph};
use super::reference::{BLOCK, Reference};
use super::rows::Trust;
use super::search::{Effort, MAX_COST, search};
use super::{glyph, records, rows, window};

/// Enough for a block with a slip or two, and far too little for a match by chance.
const GLANCE: Effort = Effort { readings: 1 << 8, deal: 0 };
const LOOK: Effort = Effort { readings: 1 << 12, deal: 0 };
/// For each of the many ways in which a run of digits may be out of step.
const REALIGN: Effort = Effort { readings: 1 << 10, deal: 0 };
const REALIGN_TWICE: Effort = Effort { readings: 1 << 9, deal: 0 };
/// The deepest search. Up to 2^32 pairs meet a 40-bit hash by chance once in 256 times.
const DEEP_READINGS: usize = 1 << 16;
const DEEP_DEALS: [usize; 6] = [0, 1, 2, 4, 8, 15];

/// The readings that one program may take, which bounds the time to refuse. A count and not a
/// clock, so that a file has the same fate on every machine.
const BUDGET: usize = 32 << 20;

/// One block alone might be a stock phrase or routine in some other program.
const BLOCKS_TO_RECOGNISE: usize = 2;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Repair {
    Absent,
    /// The checked range, with the right SHA-256, and how many of its bytes were not plain.
    Whole {
        bytes: Vec<u8>,
        repaired: usize,
    },
    /// The program is there, but these addresses are beyond repair.
    Damaged(Vec<Damage>),
}

/// Neighbouring blocks that are beyond repair.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Damage {
    pub addresses: RangeInclusive<u16>,
    /// Where they begin in the text or, if they are missing, where they belong.
    pub line: Option<u32>,
}

pub(super) fn repair(reference: &Reference, text: &[u8]) -> Repair {
    let glyphs = glyph::glyphs(text, window::likeliest(reference, text));
    let rows = |trust| rows::cells(reference, &glyphs, trust);
    let cells =
        [records::cells(reference, &glyphs), rows(Trust::Layout), rows(Trust::Both)].concat();
    let blocks = reference.blocks().zip(reference.hashes).map(|(at, &hash)| Block::new(at, hash));
    let mut work = Work { reference, blocks: blocks.collect(), budget: BUDGET };

    work.read(&glyphs, &cells);
    // A short block proves nothing: it can be guessed outright.
    let known = work.blocks.iter().filter(|b| b.bytes.is_some() && b.addresses.len() == BLOCK);
    if known.count() < BLOCKS_TO_RECOGNISE {
        return Repair::Absent;
    }
    // Where rows were misplaced, other ways of reading the listing seldom misplace the same ones.
    let other_cells: Vec<Cell> = [Trust::Bytes, Trust::Addresses]
        .into_iter()
        .filter(|_| !work.unsolved().is_empty())
        .flat_map(rows)
        .collect();
    work.read(&glyphs, &other_cells);
    let hard = work.unsolved();
    work.attempt(REALIGN, Block::realigned);
    for deal in DEEP_DEALS {
        work.attempt(Effort { readings: DEEP_READINGS, deal }, Block::as_printed);
    }
    work.attempt(REALIGN_TWICE, Block::realigned_twice);

    let unsolved = work.unsolved();
    if !unsolved.is_empty() {
        return Repair::Damaged(unsolved);
    }
    let bytes: Vec<u8> =
        work.blocks.iter().flat_map(|b| b.bytes.iter().flatten()).copied().collect();
    if reference.is_genuine(&bytes) {
        return Repair::Whole { bytes, repaired: work.blocks.iter().map(Block::repaired).sum() };
    }
    // Some block matched by chance, and a long search is by far the likeliest place for that.
    let all = Damage { addresses: reference.checked(), line: None };
    Repair::Damaged(if hard.is_empty() { vec![all] } else { hard })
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
            block.add_drafts(glyphs, cells);
        }
        self.attempt(GLANCE, Block::as_printed);
        self.discard_nonsense();
        self.attempt(LOOK, Block::as_printed);
    }

    /// Searches each unsolved block's `views` until one of them gives its hash.
    fn attempt(&mut self, effort: Effort, views: for<'b> fn(&'b Block<'a>) -> Views<'b>) {
        for block in self.blocks.iter_mut().filter(|block| block.bytes.is_none()) {
            let mut views = views(block);
            let mut found = None;
            while found.is_none()
                && self.budget > 0
                && let Some(mut places) = views.next()
            {
                apply_errata(self.reference.errata, &block.addresses, &mut places);
                found = search(&places, block.hash, effort, &mut self.budget);
            }
            drop(views);
            block.bytes = found;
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
            block.keep_credible(known);
        }
    }

    /// The unsolved blocks, with neighbours joined.
    fn unsolved(&self) -> Vec<Damage> {
        let mut damage = Vec::new();
        let mut line_before = None;
        for run in self.blocks.chunk_by(|a, b| a.bytes.is_none() == b.bytes.is_none()) {
            let (first, last) = (&run[0], &run[run.len() - 1]);
            if first.bytes.is_none() {
                let addresses = *first.addresses.start()..=*last.addresses.end();
                damage.push(Damage { addresses, line: first.lines().next().or(line_before) });
            }
            line_before = last.lines().last();
        }
        damage
    }
}

fn apply_errata(errata: &[(u16, u8)], block: &RangeInclusive<u16>, places: &mut [Odds]) {
    for &(address, byte) in errata.iter().filter(|(address, _)| block.contains(address)) {
        let place = 2 * usize::from(address - block.start());
        for (odds, digit) in places[place..].iter_mut().zip([byte >> 4, byte & 0xF]) {
            *odds = [MAX_COST; 16];
            odds[usize::from(digit)] = 0;
        }
    }
}
