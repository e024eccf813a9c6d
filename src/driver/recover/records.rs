//! Finding a tape's `;` records, and so which glyphs stand for which byte.
//!
//! A record is a count, an address, that many bytes and a sum. The semicolon is not looked for, as
//! a scan makes anything of it, and the sum is not checked, as the hashes are stronger. A misread
//! count or address is put right by its neighbours: each record begins where the last one ended.

use super::address;
use super::confusion::{Score, WILD, doubt, odds};
use super::glyph::{Cell, Gap, Glyph, is_break};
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
/// The most that the misreadings in a count and an address may cost together.
const WORST_HEAD: Score = WILD as Score + 5;
/// How many glyphs the scan may have lost from a record, so that the next one seems to overlap it.
const OVERLAP: usize = 2;

/// The cells of the best chain of records, in the order of the text.
pub(super) fn cells(reference: &Reference, glyphs: &[Glyph]) -> Vec<Cell> {
    let mut trail: Vec<Record> = Vec::new();
    // For each offset in the program, the best chain that ends just before it.
    let mut ended = vec![Chain::NONE; reference.len + 1];
    let mut best = Chain { score: 0, last: None };
    // Records wait here, by their last glyph, until the sweep has passed them.
    let mut waiting: Vec<Vec<(Score, Record)>> = vec![Vec::new(); HEAD + 2 * LONGEST + SUM];
    let ring = waiting.len();

    for at in 0..=glyphs.len() {
        for (score, record) in waiting[at % ring].drain(..) {
            let slot = &mut ended[record.offset + record.count];
            if score > slot.score {
                *slot = Chain { score, last: Some(trail.len()) };
                trail.push(record);
                best = best.max(*slot);
            }
        }
        let Some(head) = glyphs.get(at..at + HEAD) else { continue };
        let start = RECORD - RAGGED * ragged(glyphs, at).min(ragged(glyphs, at.saturating_sub(1)));
        let start = start - strangeness(&head[0]) - head.iter().skip(1).map(blemish).sum::<Score>();
        if start <= 0 {
            continue;
        }
        let mut counts = None;
        address::readings(reference, &head[2..], WORST_HEAD, |offset, address_cost| {
            let before = ended[offset].max(Chain { score: best.score - JUMP, ..best });
            for &(count, count_cost, body) in counts.get_or_insert_with(|| bodies(glyphs, at)).iter() {
                let cost = address_cost + count_cost;
                if cost > WORST_HEAD || offset + count > reference.len {
                    continue;
                }
                let score = before.score + start + body - cost;
                if score > best.score - JUMP && score > ended[offset + count].score {
                    let record = Record { at, offset, count, before: before.last };
                    waiting[(at + HEAD + 2 * count + SUM - OVERLAP) % ring].push((score, record));
                }
            }
        });
    }

    let link = |index: Option<usize>| index.map(|index| trail[index]);
    let chain: Vec<Record> = std::iter::successors(link(best.last), |r| link(r.before)).collect();
    let cells = |record: Record| {
        (0..record.count).map(move |nth| Cell {
            address: reference.start + (record.offset + nth) as u16,
            glyph: Some(record.at + HEAD + 2 * nth),
        })
    };
    chain.into_iter().rev().flat_map(cells).collect()
}

#[derive(Debug, Clone, Copy)]
struct Record {
    /// Its first glyph.
    at: usize,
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

/// Each count that the record at `at` may have, the cost of reading it so, and the evidence that
/// so many bytes and a sum follow.
fn bodies(glyphs: &[Glyph], at: usize) -> Vec<(usize, Score, Score)> {
    let cost = |place: usize, digit: usize| Score::from(odds(glyphs[at + place].ascii)[digit]);
    let mut bodies = Vec::new();
    let mut evidence = 0;
    for (count, pair) in (1..=LONGEST).zip(glyphs[at + HEAD..].chunks_exact(2)) {
        let joined = Score::from(pair[0].gap != Gap::Space);
        evidence += joined - (strangeness(&pair[0]) + blemish(&pair[1])).min(WILD.into());
        if evidence < -RECORD {
            break;
        }
        let count_cost = cost(0, count >> 4) + cost(1, count & 0xF);
        let end = at + HEAD + 2 * count + SUM;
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
