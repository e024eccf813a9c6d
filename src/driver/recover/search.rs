//! Finding the reading of a block that has its hash.
//!
//! The block's digits are dealt into two halves, and the cheapest readings of each are listed.
//! The hash is a sum over digits, so one pass over the two lists tests every pair: a hundred
//! thousand steps try some billions of readings.

use super::confusion::{Cost, Odds};
use super::reference::{ShortHash, term};

/// No half is read in a way that costs more. It also rules out the digits that an erratum denies.
pub(super) const MAX_COST: Cost = 40;

/// What a search takes before its first reading, in the time of so many readings.
const OVERHEAD: usize = 2000;

/// How hard to look.
#[derive(Debug, Clone, Copy)]
pub(super) struct Effort {
    /// The most readings to list for each half.
    pub readings: usize,
    /// Which way to deal the digits. Slips that crowd one half in one deal are parted in another.
    pub deal: usize,
}

/// The cheapest reading within `effort` that has `hash`. There are two `places` for each byte,
/// and at most 32. The work is taken from `budget`, in readings.
pub(super) fn search(
    places: &[Odds],
    hash: ShortHash,
    effort: Effort,
    budget: &mut usize,
) -> Option<Vec<u8>> {
    let halves = deal(places, effort.deal);
    *budget = budget.saturating_sub(OVERHEAD);
    let left = cheapest(places, &halves[0], effort.readings)?;
    let right = cheapest(places, &halves[1], effort.readings)?;
    *budget = budget.saturating_sub(left.len() + right.len());

    // Chains of the left readings by their low bits. An index past the list ends a chain.
    let mask = (2 * left.len()).next_power_of_two() - 1;
    let mut heads = vec![u32::MAX; mask + 1];
    let links: Vec<u32> = (0..)
        .zip(&left)
        .map(|(index, reading)| std::mem::replace(&mut heads[reading.hash as usize & mask], index))
        .collect();
    let mut best: Option<[&Reading; 2]> = None;
    for second in &right {
        let wanted = hash ^ second.hash;
        let mut index = heads[wanted as usize & mask] as usize;
        while let Some(first) = left.get(index) {
            let cost = first.cost + second.cost;
            if first.hash == wanted && best.is_none_or(|[a, b]| cost < a.cost + b.cost) {
                best = Some([first, second]);
            }
            index = links[index] as usize;
        }
    }

    let mut bytes = vec![0; places.len() / 2];
    for (half, reading) in halves.iter().zip(best?) {
        for (nth, place) in half.iter().enumerate() {
            let digit = (reading.digits >> (4 * nth)) as u8 & 0xF;
            bytes[place / 2] |= if place % 2 == 0 { digit << 4 } else { digit };
        }
    }
    Some(bytes)
}

/// One way to read a half.
#[derive(Debug, Clone, Copy)]
struct Reading {
    hash: ShortHash,
    /// Four bits for each of the half's places, the first lowest.
    digits: u64,
    cost: Cost,
}

/// Two halves that are about equally doubtful: each pair of like places is parted.
fn deal(places: &[Odds], deal: usize) -> [Vec<usize>; 2] {
    let spread = |odds: &Odds| odds.iter().map(|&cost| 1024u32 >> cost.min(11)).sum::<u32>();
    let mut order: Vec<usize> = (0..places.len()).collect();
    order.sort_by_cached_key(|&place| spread(&places[place]));
    let mut halves = [Vec::new(), Vec::new()];
    for (nth, pair) in order.chunks_exact(2).enumerate() {
        let side = (nth & deal).count_ones() as usize % 2;
        halves[side].push(pair[0]);
        halves[1 - side].push(pair[1]);
    }
    halves
}

/// Every reading of `half` up to the highest cost that keeps their number within `most`.
fn cheapest(places: &[Odds], half: &[usize], most: usize) -> Option<Vec<Reading>> {
    let (limit, count) = affordable(places, half, most)?;
    let mut readings = Vec::with_capacity(count);
    readings.push(Reading { hash: 0, digits: 0, cost: 0 });
    for (nth, &place) in half.iter().enumerate() {
        let mut choices: [Reading; 16] = std::array::from_fn(|digit| Reading {
            hash: term(place, digit as u8),
            digits: (digit as u64) << (4 * nth),
            cost: places[place][digit],
        });
        choices.sort_by_key(|choice| choice.cost);
        for index in 0..readings.len() {
            let stem = readings[index];
            let grow = |choice: &Reading| Reading {
                hash: stem.hash ^ choice.hash,
                digits: stem.digits | choice.digits,
                cost: stem.cost + choice.cost,
            };
            // Every place has a digit that costs nothing, so no stem is ever dropped.
            let mut grown = choices.iter().map(grow).take_while(|r| r.cost <= limit);
            readings[index] = grown.next().unwrap_or(stem);
            readings.extend(grown);
        }
    }
    Some(readings)
}

/// That highest cost, and the number of readings; nothing if even the free ones are too many.
fn affordable(places: &[Odds], half: &[usize], most: usize) -> Option<(Cost, usize)> {
    let mut counts = [0usize; MAX_COST as usize];
    counts[0] = 1;
    for &place in half {
        let before = std::mem::replace(&mut counts, [0; MAX_COST as usize]);
        for cost in places[place] {
            for (count, more) in counts.iter_mut().skip(cost.into()).zip(before) {
                *count = count.saturating_add(more);
            }
        }
    }
    let totals = counts.into_iter().scan(0usize, |total, count| {
        *total = total.saturating_add(count);
        Some(*total)
    });
    (0..).zip(totals).take_while(|&(_, total)| total <= most).last()
}
