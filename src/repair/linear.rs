//! Finds the sets of bits that would give an image a wanted CRC-32.
//!
//! The CRC is linear: flipping a bit changes it by an amount that depends only on where the bit is,
//! and the changes of several bits add by exclusive or. So the last bit of a set is looked up and
//! not searched for, and bits that may all be flipped freely are solved for like equations.

use super::Bit;
use std::ops::ControlFlow;

/// What each bit of an image adds to its CRC when it is flipped.
pub(super) struct Changes(Vec<u32>);

impl Changes {
    pub fn for_size(size: usize) -> Self {
        const POLYNOMIAL: u32 = 0xEDB8_8320;
        let step = |&change: &u32| Some(change >> 1 ^ if change & 1 == 1 { POLYNOMIAL } else { 0 });
        let from_the_end = std::iter::successors(Some(POLYNOMIAL), step);
        Self(from_the_end.take(8 * size).collect())
    }

    fn of(&self, Bit { offset, bit }: Bit) -> u32 {
        self.0[self.0.len() - 1 - (8 * offset + usize::from(bit))]
    }
}

/// The changes that up to 64 free bits can make. A `u64` is a set of those bits.
#[derive(Default)]
struct Span {
    /// Each change has a highest bit that none after it has.
    basis: Vec<(u32, u64)>,
    /// Sets that change nothing.
    idle: Vec<u64>,
}

impl Span {
    fn of(changes: impl Iterator<Item = u32>) -> Self {
        let mut span = Self::default();
        for (index, change) in changes.enumerate() {
            match span.reduce(change) {
                (0, set) => span.idle.push(set | 1 << index),
                (rest, set) => span.basis.push((rest, set | 1 << index)),
            }
        }
        span
    }

    /// What is left of `change` once the free bits have made all of it that they can, and the set
    /// that does so. What is left is linear too.
    fn reduce(&self, change: u32) -> (u32, u64) {
        self.basis.iter().fold((change, 0), |(rest, set), &(made, by)| {
            if rest ^ made < rest { (rest ^ made, set ^ by) } else { (rest, set) }
        })
    }

    /// Every set that makes `change`.
    fn sets(&self, change: u32) -> impl Iterator<Item = u64> {
        let (_, set) = self.reduce(change);
        (0..1_u64 << self.idle.len())
            .map(move |choice| members(choice, &self.idle).fold(set, |set, idle| set ^ idle))
    }
}

fn members<T: Copy>(set: u64, items: &[T]) -> impl Iterator<Item = T> {
    (0..).zip(items).filter(move |(index, _)| set >> index & 1 == 1).map(|(_, &item)| item)
}

/// Finds the bits that make a given change. Nearly every search fails, and a bitmap says so.
struct Index {
    bitmap: Vec<u64>,
    shift: u32,
    sorted: Vec<(u32, usize)>,
}

impl Index {
    fn of(changes: &[u32]) -> Self {
        let words = (2 * changes.len()).next_power_of_two().min(1 << 17);
        let mut sorted: Vec<_> = changes.iter().copied().zip(0..).collect();
        sorted.sort_unstable();
        let mut index = Self { bitmap: vec![0; words], shift: 26 - words.ilog2(), sorted };
        for &change in changes {
            let slot = index.slot(change);
            index.bitmap[slot / 64] |= 1 << (slot % 64);
        }
        index
    }

    fn slot(&self, change: u32) -> usize {
        (change.wrapping_mul(0x9E37_79B1) >> self.shift) as usize
    }

    #[inline(always)]
    fn may_have(&self, change: u32) -> bool {
        let slot = self.slot(change);
        self.bitmap[slot / 64] >> (slot % 64) & 1 == 1
    }

    fn positions(&self, change: u32) -> impl Iterator<Item = usize> {
        let first = self.sorted.partition_point(|&(other, _)| other < change);
        self.sorted[first..].iter().take_while(move |pair| pair.0 == change).map(|pair| pair.1)
    }
}

/// Sets of exactly `count` of the bits `among`, each with any number of the `free` bits.
#[derive(Debug, Clone, Copy)]
pub(super) struct Choice<'a> {
    pub count: usize,
    pub among: &'a [Bit],
    pub free: &'a [Bit],
}

fn combinations(of: usize, count: usize) -> f64 {
    (0..count).map(|taken| of.saturating_sub(taken) as f64 / (taken + 1) as f64).product()
}

impl Choice<'_> {
    /// How many of its sets meet any one CRC by chance.
    pub fn chance_fits(self) -> f64 {
        combinations(self.among.len(), self.count) * (self.free.len() as f64 - 32.0).exp2()
    }

    /// How many look-ups the search for one CRC takes.
    pub fn steps(self) -> f64 {
        combinations(self.among.len(), self.count.saturating_sub(1))
    }

    /// Calls `on_fit` with each set that makes one of the `wanted` changes, and that one's index.
    pub fn search(
        self,
        changes: &Changes,
        wanted: &[u32],
        on_fit: &mut dyn FnMut(&[Bit], usize) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let span = Span::of(self.free.iter().map(|&bit| changes.of(bit)));
        let rests: Vec<_> = self.among.iter().map(|&bit| span.reduce(changes.of(bit)).0).collect();
        let search = Search { index: Index::of(&rests), rests };
        wanted.iter().enumerate().try_for_each(|(target, &change)| {
            search.pick(self.count, span.reduce(change).0, &mut Vec::new(), &mut |picked| {
                let picked = picked.iter().map(|&position| self.among[position]);
                let rest = picked.clone().fold(change, |rest, bit| rest ^ changes.of(bit));
                span.sets(rest).try_for_each(|set| {
                    on_fit(&Vec::from_iter(picked.clone().chain(members(set, self.free))), target)
                })
            })
        })
    }
}

struct Search {
    rests: Vec<u32>,
    index: Index,
}

impl Search {
    /// Adds `count` positions to `picked`, in ascending order, whose changes add up to `change`.
    fn pick(
        &self,
        count: usize,
        change: u32,
        picked: &mut Vec<usize>,
        on_fit: &mut dyn FnMut(&[usize]) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let first = picked.last().map_or(0, |last| last + 1);
        let mut with = |position: usize| {
            picked.push(position);
            let flow = self.pick(count - 1, change ^ self.rests[position], picked, on_fit);
            picked.pop();
            flow
        };
        match count {
            0 if change == 0 => on_fit(picked),
            0 => ControlFlow::Continue(()),
            1 => self.index.positions(change).filter(|&at| at >= first).try_for_each(with),
            2 => {
                // All the time goes here.
                for (position, &rest) in (first..).zip(&self.rests[first..]) {
                    if self.index.may_have(change ^ rest) {
                        with(position)?;
                    }
                }
                ControlFlow::Continue(())
            }
            _ => (first..self.rests.len()).try_for_each(with),
        }
    }
}
