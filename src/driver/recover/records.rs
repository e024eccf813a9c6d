//! Finding a tape's `;` records, and so which glyphs stand for which byte.
//!
//! A record is a count, an address, that many bytes and a sum. The semicolon is not looked for, as
//! a scan makes anything of it, and the sum is not checked, as the hashes are stronger. A misread
//! count or address is put right by its neighbours: each record begins where the last one ended.

use super::address;
use super::confusion::{Score, WILD, doubt, odds};
use super::glyph::{Cell, Gap, Glyph, is_break, mended};
use super::reference::Reference;

/// The glyphs of the count and the address, and those of the sum.
const HEAD: usize = 6;
const SUM: usize = 4;
/// Tapes have 16 or 24 bytes to a record.
const LONGEST: usize = 32;

const RECORD: Score = 20;
/// For a space inside a byte, or in the count and address. A record is usually one word, so a
/// space between bytes only takes away the byte's own evidence, which is 1.
const SPLIT: Score = 3;
/// For each glyph by which a record's end misses the end of a word. Its start may miss by one, the
/// remains of the semicolon, for nothing.
const RAGGED: Score = 4;
/// For a record that does not follow the one before it.
const JUMP: Score = 16;
/// The most that the flaws in a count and an address may cost together.
const WORST_HEAD: Score = WILD as Score + 5;
/// How many glyphs the scan may have lost from a record, so that the next one seems to overlap it.
const OVERLAP: usize = 2;
/// More than the glyphs that any record takes.
const AHEAD: usize = HEAD + 2 * LONGEST + SUM + 2;

/// The cells of the best chain of records, in the order of the text.
pub(super) fn cells(reference: &Reference, glyphs: &[Glyph]) -> Vec<Cell> {
    let mut sweep = Sweep {
        reference,
        glyphs,
        trail: Vec::new(),
        waiting: vec![Vec::new(); AHEAD],
        ended: vec![Chain::NONE; reference.len + 1],
        best: Chain { score: 0, last: None },
    };
    for at in 0..=glyphs.len() {
        sweep.step(at);
    }
    let Sweep { trail, best, .. } = sweep;
    let link = |index: Option<usize>| index.map(|index| trail[index]);
    let chain: Vec<TapeRecord> =
        std::iter::successors(link(best.last), |r| link(r.before)).collect();
    let cells = |record: TapeRecord| {
        (0..record.count).map(move |nth| Cell {
            address: reference.start + (record.offset + nth) as u16,
            glyph: Some(record.data + 2 * nth),
        })
    };
    chain.into_iter().rev().flat_map(cells).collect()
}

#[derive(Debug, Clone, Copy)]
struct TapeRecord {
    /// The first glyph of its first byte.
    data: usize,
    /// Of its first byte in the program.
    offset: usize,
    count: usize,
    /// The record before it in its chain.
    before: Option<usize>,
}

#[derive(Debug, Clone, Copy)]
struct Chain {
    score: Score,
    last: Option<usize>,
}

impl Chain {
    const NONE: Self = Self { score: Score::MIN / 2, last: None };

    fn max(self, other: Self) -> Self {
        if other.score > self.score { other } else { self }
    }
}

struct Sweep<'a> {
    reference: &'a Reference<'a>,
    glyphs: &'a [Glyph],
    /// The records of every chain.
    trail: Vec<TapeRecord>,
    /// For each of the next glyphs, the records that end there, each with its chain's score.
    waiting: Vec<Vec<(Score, TapeRecord)>>,
    /// For each offset, the best chain whose last record ended just before it.
    ended: Vec<Chain>,
    best: Chain,
}

impl Sweep<'_> {
    fn step(&mut self, at: usize) {
        for (score, record) in self.waiting[at % AHEAD].drain(..) {
            let slot = &mut self.ended[record.offset + record.count];
            if score > slot.score {
                *slot = Chain { score, last: Some(self.trail.len()) };
                self.trail.push(record);
                self.best = self.best.max(*slot);
            }
        }
        let ragged = ragged(self.glyphs, at).min(ragged(self.glyphs, at.saturating_sub(1)));
        for width in HEAD - 1..=HEAD + 1 {
            let Some(word) = self.glyphs.get(at..at + width) else { return };
            let misshapen = if width == HEAD { 0 } else { WILD.into() };
            let blemishes = strangeness(&word[0]) + word[1..].iter().map(blemish).sum::<Score>();
            let shape = RAGGED * ragged + misshapen + blemishes;
            if shape <= WORST_HEAD {
                mended(word).for_each(|head| self.read_record(&head, at + width, shape));
            }
        }
    }

    fn read_record(&mut self, head: &[Glyph; HEAD], data: usize, shape: Score) {
        let mut counts = None;
        address::readings(self.reference, &head[2..], WORST_HEAD - shape, |offset, misread| {
            let floor = self.best.score - JUMP;
            let before = self.ended[offset].max(Chain { score: floor, ..self.best });
            let counts = counts.get_or_insert_with(|| bodies(self.glyphs, head, data));
            for &mut (count, miscounted, evidence) in counts {
                let cost = shape + misread + miscounted;
                let score = before.score + RECORD + evidence - cost;
                let Some(rival) = self.ended.get(offset + count) else { break };
                if cost <= WORST_HEAD && score > floor.max(rival.score) {
                    let record = TapeRecord { data, offset, count, before: before.last };
                    self.waiting[(data + 2 * count + SUM - OVERLAP) % AHEAD].push((score, record));
                }
            }
        });
    }
}

/// Each count that `head` may give, the cost of reading it so, and the evidence that so many bytes
/// and a sum follow from the glyph `data`.
fn bodies(glyphs: &[Glyph], head: &[Glyph; HEAD], data: usize) -> Vec<(usize, Score, Score)> {
    let cost = |place: usize, digit: usize| Score::from(odds(head[place].ascii)[digit]);
    let mut bodies = Vec::new();
    let mut evidence = 0;
    for (count, pair) in (1..=LONGEST).zip(glyphs[data..].chunks_exact(2)) {
        let joined = Score::from(pair[0].gap != Gap::Space);
        evidence += joined - (strangeness(&pair[0]) + blemish(&pair[1])).min(WILD.into());
        if evidence < -RECORD {
            break;
        }
        let count_cost = cost(0, count >> 4) + cost(1, count & 0xF);
        let end = data + 2 * count + SUM;
        if count_cost <= WORST_HEAD && end <= glyphs.len() + OVERLAP {
            bodies.push((count, count_cost, evidence - RAGGED * ragged(glyphs, end)));
        }
    }
    bodies
}

/// The evidence that a glyph is not part of a record.
fn blemish(glyph: &Glyph) -> Score {
    strangeness(glyph) + SPLIT * Score::from(glyph.gap == Gap::Space)
}

/// The commonest lookalikes are free, as a record may hold dozens of them.
fn strangeness(glyph: &Glyph) -> Score {
    doubt(glyph.ascii).saturating_sub(1).into()
}

/// How far `at` is from the edge of a word, up to three glyphs.
fn ragged(glyphs: &[Glyph], at: usize) -> Score {
    let near = |by: usize| is_break(glyphs, at + by) || is_break(glyphs, at.saturating_sub(by));
    (0..3).take_while(|&by| !near(by)).count() as Score
}
