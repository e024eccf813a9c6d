//! Finds the bits that keep an image from having a known hash.
//!
//! A bit may be wrong in two ways. It may have faded in every read, so that it looks erased. Or it
//! may be unstable, and have been taken as programmed on the word of a bad read.

use super::Bit;
use super::linear::{Changes, Choice};
use crate::known::{Hashes, sha1};
use std::collections::BTreeMap;
use std::ops::ControlFlow;

const MOST_FADED: usize = 3;
/// A list may have near relatives of the ROM, so the search goes this far even after a success.
const SURELY_SEARCHED: usize = 2;
/// Where the unstable bits are too many to solve for.
const MOST_UNSTABLE: usize = 8;
/// These two keep each step of the search to a few seconds.
const MOST_LOOK_UPS: f64 = 3e9;
const MOST_BYTES_HASHED: f64 = 1.5e9;
/// A CRC with no SHA-1 is believed only if chance would meet it this seldom.
const MOST_CHANCE: f64 = 1.0 / 256.0;
/// Larger images are only compared with the hashes.
const LARGEST: usize = 1 << 20;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Mended {
    /// The bits to flip, lowest first. There are none if the image was right.
    pub bits: Vec<Bit>,
    /// Whether a SHA-1 agrees, and not only a CRC.
    pub is_confirmed: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Unmet {
    /// Every set of up to `most_bits` faded bits was tried.
    NoAnswer { most_bits: usize },
    /// So many different images fit.
    SeveralAnswers(usize),
}

/// The one way to make `bytes` meet one of the `targets`.
pub(crate) fn mend(
    bytes: &[u8],
    erased: u8,
    unstable: &[Bit],
    targets: &[Hashes],
) -> Result<Mended, Unmet> {
    let mut mender = Mender::new(bytes, targets);
    if mender.is_right_already() || bytes.len() > LARGEST || targets.is_empty() {
        return mender.answer(0);
    }
    let looks_erased = |(offset, byte): (usize, &u8)| Bit::each(offset, !(byte ^ erased));
    let faded: Vec<_> = bytes.iter().enumerate().flat_map(looks_erased).collect();
    let (either, changes) = ([&faded, unstable].concat(), Changes::for_size(bytes.len()));

    let mut most_bits = 0;
    for count in 1..=MOST_FADED {
        let is_settled = count > SURELY_SEARCHED || targets.len() == 1;
        if is_settled && !mender.answers.is_empty()
            || !mender.search(&changes, Choice { count, among: &either, free: &[] })
        {
            break;
        }
        most_bits = count;
    }
    let with_any_unstable = (0..=MOST_FADED).map(|count| (count, &faded[..], unstable));
    let unstable_alone = (most_bits + 1..=MOST_UNSTABLE).map(|count| (count, unstable, &[][..]));
    for (count, among, free) in with_any_unstable.chain(unstable_alone) {
        if mender.answers.is_empty() && !unstable.is_empty() && count <= among.len() {
            mender.search(&changes, Choice { count, among, free });
        }
    }
    mender.answer(most_bits)
}

struct Mender<'a> {
    bytes: &'a [u8],
    crc: u32,
    targets: &'a [Hashes],
    /// Each set of bits that fits, and whether a SHA-1 says so.
    answers: BTreeMap<Vec<Bit>, bool>,
    /// How likely the searches so far were to meet a bare CRC by chance.
    chance: f64,
}

impl<'a> Mender<'a> {
    fn new(bytes: &'a [u8], targets: &'a [Hashes]) -> Self {
        Self { bytes, crc: crc32fast::hash(bytes), targets, answers: BTreeMap::new(), chance: 0.0 }
    }

    fn is_right_already(&mut self) -> bool {
        let (crc, hash) = (self.crc, sha1(self.bytes));
        for target in self.targets {
            if target.crc.is_none_or(|it| it == crc) && target.sha1.is_none_or(|it| it == hash) {
                self.accept(&[], target);
            }
        }
        !self.answers.is_empty()
    }

    fn accept(&mut self, bits: &[Bit], target: &Hashes) {
        let mut bits = bits.to_vec();
        bits.sort();
        *self.answers.entry(bits).or_default() |= target.sha1.is_some();
    }

    /// False if it would take too long, or no hash could be believed.
    fn search(&mut self, changes: &Changes, choice: Choice) -> bool {
        let bare = self.targets.iter().filter(|target| target.sha1.is_none()).count();
        let chance = self.chance + choice.chance_fits() * bare as f64;
        let believes_a_crc = chance <= MOST_CHANCE;
        let is_usable = |target: &&Hashes| target.sha1.is_some() || believes_a_crc;
        let with_crc = |target: &'a Hashes| Some((target.crc? ^ self.crc, target));
        let (wanted, targets): (Vec<u32>, Vec<&Hashes>) =
            self.targets.iter().filter(is_usable).filter_map(with_crc).unzip();
        if targets.is_empty() {
            return self.hash_each_single_bit(choice);
        }
        let count = targets.len() as f64;
        if choice.steps() * count > MOST_LOOK_UPS || !self.can_hash(choice.chance_fits() * count) {
            return false;
        }
        self.chance = if believes_a_crc { chance } else { self.chance };
        let _ = choice.search(changes, &wanted, &mut |bits, index| {
            let target = targets[index];
            if target.sha1.is_none_or(|hash| hash == sha1(&Bit::flipped(self.bytes, bits))) {
                self.accept(bits, target);
                if self.targets.len() == 1 && target.sha1.is_some() {
                    return ControlFlow::Break(());
                }
            }
            ControlFlow::Continue(())
        });
        true
    }

    fn can_hash(&self, images: f64) -> bool {
        images * self.bytes.len().max(256) as f64 <= MOST_BYTES_HASHED
    }

    /// A SHA-1 with no CRC leaves nothing to do but try.
    fn hash_each_single_bit(&mut self, choice: Choice) -> bool {
        let targets = self.targets.iter().filter_map(|target| Some((target.sha1?, target)));
        let targets: BTreeMap<_, _> = targets.collect();
        let can = choice.count == 1 && choice.free.is_empty() && !targets.is_empty();
        if !can || !self.can_hash(choice.among.len() as f64) {
            return false;
        }
        for &bit in choice.among {
            if let Some(target) = targets.get(&sha1(&Bit::flipped(self.bytes, &[bit]))) {
                self.accept(&[bit], target);
            }
        }
        true
    }

    fn answer(mut self, most_bits: usize) -> Result<Mended, Unmet> {
        if self.answers.values().any(|&is_confirmed| is_confirmed) {
            self.answers.retain(|_, is_confirmed| *is_confirmed);
        }
        match (self.answers.pop_first(), self.answers.len()) {
            (Some((bits, is_confirmed)), 0) => Ok(Mended { bits, is_confirmed }),
            (Some(_), more) => Err(Unmet::SeveralAnswers(1 + more)),
            (None, _) => Err(Unmet::NoAnswer { most_bits }),
        }
    }
}
