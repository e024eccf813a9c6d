//! Finding a listing's rows of address and bytes, and so which glyphs stand for which byte.
//!
//! No single word can be trusted: an address may be misread, and a mnemonic may look like a byte.
//! What holds is that each row begins where the last one ended. So every way of reading the text
//! is scored in one sweep (a Viterbi search), and the best chain of rows wins.

use super::address;
use super::confusion::{Score, WILD, doubt};
use super::glyph::{Cell, Gap, Glyph, is_break, mended};
use super::reference::Reference;

/// Any more, and a table of numbers would pass for a chain of badly misread addresses.
const ADDRESS: Score = 13;
const BYTE: Score = 3;
/// For an address or a byte with a space inside it.
const SPLIT: Score = 4;
/// For each side of an address that runs into another word. A byte pays 1.
const JOINED: Score = 2;
/// For a word of one or three glyphs in the place of a byte.
const MISSHAPEN: Score = 6;
/// For a byte that stands further from the last than that did from its own: it is likely to be a
/// label or a mnemonic in the next column.
const ALOOF: Score = 4;
/// For bytes that have no readable address in front of them.
const RESUME: Score = 9;
/// For a row that begins up to [`LONGEST_SKIP`] bytes late, plus 1 for each four of them.
const SKIP: Score = 6;
const LONGEST_SKIP: usize = 32;
/// For a row that begins anywhere else: the first, or one on a page that is out of order.
const JUMP: Score = 26;
/// The most that the misreadings in an address may cost: one wild digit and a common slip or two.
const WORST_ADDRESS: Score = WILD as Score + 5;
/// In digits.
const LONGEST_LINE_NUMBER: usize = 6;
/// How many readings are followed from each glyph. This bounds the work.
const BEAM: usize = 12;
/// More than the glyphs that any step takes.
const AHEAD: usize = 6;

/// What to believe when an address and the count of the bytes before it disagree.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Trust {
    Both,
    /// A misread address costs half, and what does not look just like a byte costs double.
    Bytes,
    /// A misread address costs double, and a plain one may jump cheaply. Otherwise the rows beside
    /// a tear would be moved to close it.
    Addresses,
    /// The text has kept the paper's lines: each row has its own, and ends with its column.
    Layout,
}

/// The cells of the best chain of rows, in the order of the text.
pub(super) fn cells(reference: &Reference, glyphs: &[Glyph], trust: Trust) -> Vec<Cell> {
    let mut sweep = Sweep {
        reference,
        glyphs,
        trust,
        trail: Vec::new(),
        open: Default::default(),
        ended: vec![Chain::NONE; reference.len + 1],
        skipped: vec![Chain::NONE; reference.len + 1],
        best: Chain { score: 0, ..Chain::NONE },
    };
    for at in 0..=glyphs.len() {
        sweep.step(at);
    }
    let link = |index: Option<u32>| index.map(|index| sweep.trail[index as usize]);
    let chain = std::iter::successors(link(sweep.best.last), |&(_, before)| link(before));
    let mut cells: Vec<Cell> = chain.map(|(cell, _)| cell).collect();
    cells.reverse();
    cells
}

/// One reading of the text so far.
#[derive(Debug, Clone, Copy)]
struct Chain {
    score: Score,
    /// The offset in the program of the byte that comes next.
    next: usize,
    /// Its last cell, as an index into [`Sweep::trail`].
    last: Option<u32>,
}

impl Chain {
    const NONE: Self = Self { score: Score::MIN / 2, next: 0, last: None };

    fn plus(self, gain: Score) -> Self {
        Self { score: self.score + gain, ..self }
    }

    fn max(self, other: Self) -> Self {
        if other.score > self.score { other } else { self }
    }
}

struct Sweep<'a> {
    reference: &'a Reference<'a>,
    glyphs: &'a [Glyph],
    trust: Trust,
    /// The cells of every chain, each with the index of the one before it.
    trail: Vec<(Cell, Option<u32>)>,
    /// For the next few glyphs, the chains that reach them in the middle of a row, each with the
    /// cell that it has just read. That joins the trail only if the chain stays in the beam.
    open: [Vec<(Chain, Option<Cell>)>; AHEAD],
    /// For each offset, the best chain whose last row ended just before it.
    ended: Vec<Chain>,
    /// For each offset, the best chain that reaches it by passing over a few bytes.
    skipped: Vec<Chain>,
    best: Chain,
}

impl Sweep<'_> {
    fn step(&mut self, at: usize) {
        let mut open = std::mem::take(&mut self.open[at % AHEAD]);
        open.sort_by_key(|(chain, _)| -chain.score);
        let floor = self.best.score - JUMP;
        for (mut chain, cell) in open.drain(..).take(BEAM).filter(|(c, _)| c.score > floor) {
            if let Some(cell) = cell {
                self.trail.push((cell, chain.last));
                chain.last = Some(self.trail.len() as u32 - 1);
            }
            self.end_row(chain);
            let aloof = cell.is_some_and(|cell| self.is_aloof(at, cell));
            if self.trust != Trust::Layout {
                self.read_byte(at, chain.plus(if aloof { -ALOOF } else { 0 }));
            } else if !aloof && !self.begins_line(at) {
                self.read_byte(at, chain);
            }
        }
        self.open[at % AHEAD] = open;
        if self.trust != Trust::Layout {
            self.resume(at);
            self.read_address(at);
        } else if self.begins_line(at) || self.follows_line_number(at) {
            self.read_address(at);
        }
    }

    fn end_row(&mut self, chain: Chain) {
        if chain.score <= self.ended[chain.next].score {
            return;
        }
        self.ended[chain.next] = chain;
        self.best = self.best.max(chain);
        for (lost, slot) in self.skipped[chain.next..].iter_mut().take(LONGEST_SKIP).enumerate() {
            *slot = slot.max(chain.plus(-SKIP - lost as Score / 4));
        }
    }

    fn read_byte(&mut self, at: usize, chain: Chain) {
        if chain.next == self.reference.len {
            return;
        }
        let address = self.reference.start + chain.next as u16;
        let chain = Chain { next: chain.next + 1, ..chain };
        if let Some(pair) = self.glyphs.get(at..at + 2) {
            // A byte with one bad glyph is no worse than a misshapen one.
            let doubt = Score::from(doubt(pair[0].ascii) + doubt(pair[1].ascii)).min(MISSHAPEN);
            let flaws = doubt + SPLIT * spaces_in(pair) + self.joined_sides(at, 2);
            let gain = BYTE - if self.trust == Trust::Bytes { 2 * flaws } else { flaws };
            self.offer(at + 2, chain.plus(gain), Some(Cell { address, glyph: Some(at) }));
        }
        for width in [1, 3] {
            if self.is_word(at, width) {
                let cell = Cell { address, glyph: None };
                self.offer(at + width, chain.plus(BYTE - MISSHAPEN), Some(cell));
            }
        }
    }

    /// Lets a row go on after other text. The best chain may have taken some of that for bytes.
    fn resume(&mut self, at: usize) {
        let is_digit = |glyph: &Glyph| doubt(glyph.ascii) <= 1;
        if self.is_word(at, 2) && self.glyphs[at..at + 2].iter().all(is_digit) {
            for next in self.best.next.saturating_sub(2)..=self.best.next {
                self.read_byte(at, self.ended[next].plus(-RESUME));
            }
        }
    }

    fn read_address(&mut self, at: usize) {
        // Inside a long run of digits, something can always be taken for the address that is due.
        let buried = self.joined_sides(at, 4) == 2 && !is_break(self.glyphs, at.saturating_sub(1));
        for width in 3..=5 {
            let Some(word) = self.glyphs.get(at..at + width) else { return };
            let shape = match width {
                4 if !buried => SPLIT * spaces_in(word) + JOINED * self.joined_sides(at, 4),
                3 | 5 if self.is_word(at, width) => WILD.into(),
                _ => continue,
            };
            for word in mended::<4>(word) {
                let shape = shape + word.iter().map(|g| Score::from(doubt(g.ascii))).sum::<Score>();
                address::readings(self.reference, &word, WORST_ADDRESS - shape, |next, cost| {
                    self.begin_row(at + width, next, shape, cost);
                });
            }
        }
    }

    fn begin_row(&mut self, at: usize, next: usize, shape: Score, misread: Score) {
        let mut chain = self.ended[next];
        // A badly misread address is believed only where it was expected.
        if shape + misread < Score::from(WILD) {
            let at_face_value = self.trust == Trust::Addresses && shape + misread <= 1;
            let jump = if at_face_value { SKIP } else { JUMP };
            chain = chain.max(self.skipped[next]).max(self.best.plus(-jump));
        }
        let misread = match self.trust {
            Trust::Both | Trust::Layout => misread,
            Trust::Bytes => misread / 2,
            Trust::Addresses => misread * 2,
        };
        self.offer(at, Chain { next, ..chain.plus(ADDRESS - shape - misread) }, None);
    }

    fn offer(&mut self, at: usize, chain: Chain, cell: Option<Cell>) {
        if chain.score <= self.best.score - JUMP {
            return;
        }
        let open = &mut self.open[at % AHEAD];
        match open.iter_mut().find(|(rival, _)| rival.next == chain.next) {
            Some(rival) if rival.0.score < chain.score => *rival = (chain, cell),
            Some(_) => {}
            None => open.push((chain, cell)),
        }
    }

    fn is_aloof(&self, at: usize, last: Cell) -> bool {
        let indent = |at: usize| self.glyphs.get(at).map_or(0, |glyph| glyph.indent);
        last.glyph.is_some_and(|last| indent(at) > indent(last))
    }

    fn begins_line(&self, at: usize) -> bool {
        self.glyphs.get(at).is_none_or(|glyph| glyph.indent == u8::MAX)
    }

    fn follows_line_number(&self, at: usize) -> bool {
        let is_first_word = |width| self.begins_line(at - width) && self.is_word(at - width, width);
        (1..=LONGEST_LINE_NUMBER.min(at)).any(is_first_word)
    }

    fn joined_sides(&self, at: usize, width: usize) -> Score {
        [at, at + width].into_iter().map(|side| Score::from(!is_break(self.glyphs, side))).sum()
    }

    fn is_word(&self, at: usize, width: usize) -> bool {
        let word = self.glyphs.get(at..at + width);
        word.is_some_and(|word| self.joined_sides(at, width) == 0 && spaces_in(word) == 0)
    }
}

fn spaces_in(word: &[Glyph]) -> Score {
    word.iter().skip(1).map(|glyph| Score::from(glyph.gap == Gap::Space)).sum()
}
