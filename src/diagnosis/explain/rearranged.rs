//! A chip that holds the image in another arrangement, and the way back.

use super::crossing::{self, Carrier, Crossed, Crossing};
use super::{Comparison, Differences, EVIDENCE, Pattern};
use crate::image::{Arrangement, LineOrder};
use std::borrow::Cow;

/// The image as it is in its file, before `--invert` and `--reverse`.
fn as_filed<'a>(comparison: &Comparison<'a>) -> Cow<'a, [Option<u8>]> {
    let mut image = Cow::Borrowed(comparison.wanted);
    if comparison.given.invert {
        image.to_mut().iter_mut().flatten().for_each(|byte| *byte = !*byte);
    }
    if comparison.given.reverse {
        image.to_mut().reverse();
    }
    image
}

/// How many bytes may be wrong on top of an arrangement.
fn tolerance(differences: &Differences) -> usize {
    (differences.count / 8).min(8 + differences.found.len() / 128).min(64)
}

pub(super) fn needless_options(comparison: &Comparison) -> Option<Pattern> {
    let Comparison { wanted, found, given, .. } = *comparison;
    if !given.invert && !given.reverse {
        return None;
    }
    let image = as_filed(comparison);
    let without = Differences::of(&image, found);
    let bad_bytes = without.count;
    let is_near = bad_bytes <= tolerance(&Differences::of(wanted, found))
        && without.edges().count() >= 5 * bad_bytes;
    is_near.then_some(Pattern::NeedlessOptions { given, bad_bytes })
}

/// Inverted, reversed, with bytes swapped or the data lines end for end, in any combination. These
/// need no search, and are the likeliest answers where the data allows others too.
pub(super) fn plainly(comparison: &Comparison) -> Option<Pattern> {
    let image = as_filed(comparison);
    let differences = Differences::of(&image, comparison.found);
    let (undo, bad_bytes) = plain_undo(&differences)?;
    // With bytes left over, crossed lines may do better.
    let better = bad_bytes.checked_sub(EVIDENCE).and_then(|most| solved(&differences, most));
    let (undo, bad_bytes) = better.unwrap_or((undo, bad_bytes));
    pattern(comparison, undo, bad_bytes)
}

pub(super) fn with_lines_crossed(comparison: &Comparison) -> Option<Pattern> {
    let image = as_filed(comparison);
    let differences = Differences::of(&image, comparison.found);
    let (undo, bad_bytes) = solved(&differences, tolerance(&differences))?;
    pattern(comparison, undo, bad_bytes)
}

/// None if the options that were given do this already, so that only the bad bytes need a cause.
fn pattern(comparison: &Comparison, undo: Arrangement, bad_bytes: usize) -> Option<Pattern> {
    let Comparison { wanted, found, given, .. } = *comparison;
    let only = |invert, reverse| undo == Arrangement { invert, reverse, ..Arrangement::default() };
    if only(given.invert, given.reverse) {
        return None;
    }
    let verify_can = only(undo.invert, undo.reverse && wanted.len() == found.len());
    Some(Pattern::Rearranged { undo, bad_bytes, in_place_of: verify_can.then_some(given) })
}

fn plain_undo(differences: &Differences) -> Option<(Arrangement, usize)> {
    let found = differences.found;
    let most = tolerance(differences).max(differences.count / 32);
    let mut choices: Vec<u8> = (1..16).collect();
    choices.sort_by_key(|choice| choice.count_ones());
    let tried = choices.into_iter().filter_map(|choice| {
        let [invert, reverse, swap_bytes, mirror] = [1, 2, 4, 8].map(|bit| choice & bit != 0);
        let flip = usize::from(swap_bytes) ^ if reverse { found.len() - 1 } else { 0 };
        let is_wrong = |&(at, byte): &(usize, u8)| {
            let byte = if mirror { byte.reverse_bits() } else { byte };
            found.get(at ^ flip) != Some(&if invert { !byte } else { byte })
        };
        if differences.covered().filter(is_wrong).nth(most).is_some() {
            return None;
        }
        let data_lines = mirror.then(|| LineOrder::new((0..8).rev().collect(), 0));
        let undo = Arrangement { invert, reverse, swap_bytes, data_lines, address_lines: None };
        tried(differences, undo, usize::from(mirror))
    });
    tried.min_by_key(|&(_, bad_bytes)| bad_bytes)
}

/// The simplest kind of crossing, unless a wider one leaves clearly fewer bytes wrong.
fn solved(differences: &Differences, mut tolerance: usize) -> Option<(Arrangement, usize)> {
    let mut best = None;
    for crossed in [Crossed::Data, Crossed::Address, Crossed::Both] {
        let wiring = crossing::solve(differences.wanted, differences.found, crossed, tolerance);
        let Some(undo) = wiring.map(|wiring| undoing(&wiring, differences.found.len())) else {
            continue;
        };
        let orders = undo.data_lines.iter().chain(&undo.address_lines);
        let lines =
            |order: &LineOrder| order.crossings().count() + order.inverted().count_ones() as usize;
        let freedom = orders.map(lines).sum();
        let Some((undo, bad_bytes)) = tried(differences, undo, freedom) else { continue };
        best = Some((undo, bad_bytes));
        let Some(fewer) = bad_bytes.checked_sub(1 + bad_bytes / 2) else { break };
        tolerance = fewer;
    }
    best
}

/// In the plainest words that `convert` has.
fn undoing(wiring: &Crossing, size: usize) -> Arrangement {
    let order = |carriers: &[Carrier]| {
        let inverted = (0..).zip(carriers).map(|(line, to)| u32::from(to.inverted) << line).sum();
        LineOrder::new(carriers.iter().map(|to| to.line).collect(), inverted)
    };
    let (mut data, mut address) = (order(&wiring.data), order(&wiring.address).inverse());
    let invert = data.inverted() == 0xFF;
    if invert {
        data = data.with_inverted(0);
    }
    let reverse = size.is_power_of_two() && address.inverted() as usize | 1 == size - 1;
    if reverse {
        address = address.with_inverted(address.inverted() ^ (size - 1) as u32);
    }
    let swap_bytes = address.inverted() == 1;
    if swap_bytes {
        address = address.with_inverted(0);
    }
    // People expect to see all eight data lines.
    let data_lines = data.clone().trimmed().map(|_| data);
    Arrangement { invert, reverse, swap_bytes, data_lines, address_lines: address.trimmed() }
}

/// Does to the chip's bytes what `convert` would, and counts those that stay wrong. `freedom` is
/// how many lines were chosen to fit the data, each of which needs a byte of evidence of its own.
fn tried(
    differences: &Differences,
    undo: Arrangement,
    freedom: usize,
) -> Option<(Arrangement, usize)> {
    let restored = undo.apply_to_bytes(differences.found)?;
    let bad_bytes = Differences::of(differences.wanted, &restored).count;
    let is_mended =
        |&(at, byte): &(usize, u8)| differences.found[at] != byte && restored[at] == byte;
    let is_convincing =
        differences.edges().filter(is_mended).count() >= EVIDENCE + freedom + 2 * bad_bytes;
    let is_exactly_inverted =
        bad_bytes == 0 && undo == Arrangement { invert: true, ..Arrangement::default() };
    (is_convincing || is_exactly_inverted).then_some((undo, bad_bytes))
}
