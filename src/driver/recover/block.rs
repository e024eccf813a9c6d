//! One block of a program: its printings in the text, and the ways to look at them.

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use super::confusion::Odds;
use super::draft::{self, Draft};
use super::glyph::{Cell, Glyph};
use super::reference::ShortHash;

/// How many printings of a block get more than a glance.
const DRAFTS_SEARCHED: usize = 4;

/// Accounts of a block, each with the odds of every digit, likeliest first.
pub(super) type Views<'a> = Box<dyn Iterator<Item = Vec<Odds>> + 'a>;

pub(super) struct Block<'a> {
    pub addresses: RangeInclusive<u16>,
    pub hash: ShortHash,
    /// What has the hash, once it is found.
    pub bytes: Option<Vec<u8>>,
    drafts: Vec<Draft<'a>>,
    /// Whether solved blocks around the first draft show that it really is this block.
    located: bool,
}

impl<'a> Block<'a> {
    pub fn new(addresses: RangeInclusive<u16>, hash: ShortHash) -> Self {
        Self { addresses, hash, bytes: None, drafts: Vec::new(), located: false }
    }

    pub fn add_drafts(&mut self, glyphs: &'a [Glyph], cells: &'a [Cell]) {
        for draft in draft::drafts(glyphs, cells, &self.addresses) {
            if !self.drafts.iter().any(|other| other.odds() == draft.odds()) {
                self.drafts.push(draft);
            }
        }
    }

    /// Keeps the best few printings, judged by the bytes that are `known`.
    pub fn keep_credible(&mut self, known: impl Fn(u16) -> Option<u8> + Copy) {
        self.drafts.sort_by_cached_key(|draft| Reverse(draft.credit(known)));
        let credible = self.drafts.iter().filter(|draft| draft.credit(known) >= 0).count();
        self.drafts.truncate(credible.clamp(1, DRAFTS_SEARCHED));
        self.located = self.drafts.first().is_some_and(|draft| draft.credit(known) > 0);
    }

    /// Each printing alone, since one may be nonsense, and then all of them together.
    pub fn as_printed(&self) -> Views<'_> {
        let together = (self.drafts.len() > 1).then(|| draft::pooled(&self.drafts));
        Box::new(self.drafts.iter().map(Draft::odds).chain(together))
    }

    /// Each printing with one glyph put back or taken out.
    pub fn realigned(&self) -> Views<'_> {
        let once = self.drafts.iter().flat_map(|draft| draft.realigned(0));
        Box::new(once.map(|(_, draft)| draft.odds()))
    }

    /// The best printing with two. That makes some two thousand views.
    pub fn realigned_twice(&self) -> Views<'_> {
        let once = self.drafts.iter().take(1).flat_map(|draft| draft.realigned(0));
        let twice = once.flat_map(|(place, draft)| draft.realigned(place));
        Box::new(twice.map(|(_, draft)| draft.odds()))
    }

    /// How many bytes the best printing does not give plainly.
    pub fn repaired(&self) -> usize {
        self.drafts.iter().map(|draft| self.misses(draft)).min().unwrap_or(0)
    }

    /// The line of each digit of the best printing, if that can be trusted.
    pub fn lines(&self) -> impl Iterator<Item = u32> {
        let best = self.drafts.iter().min_by_key(|draft| self.misses(draft));
        best.filter(|_| self.located || self.bytes.is_some()).into_iter().flat_map(Draft::lines)
    }

    fn misses(&self, draft: &Draft) -> usize {
        let bytes = self.bytes.iter().flatten().enumerate();
        bytes.filter(|&(offset, &byte)| draft.plain_byte(offset) != Some(byte)).count()
    }
}
