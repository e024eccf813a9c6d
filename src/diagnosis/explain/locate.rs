//! A chip that holds the image at another address.

use super::{Comparison, Differences, Pattern, Realignment};
use crate::image::{Image, is_uniform};
use memchr::memmem::Finder;

/// Fewer bytes than this turn up by chance.
const EVIDENCE: usize = 8;

/// The chip's bytes in the order of the image's addresses.
fn in_image_order(comparison: &Comparison) -> Vec<u8> {
    let mut found = comparison.found.to_vec();
    if comparison.given.reverse {
        found.reverse();
    }
    found
}

pub(super) fn wrong_base(comparison: &Comparison) -> Option<Pattern> {
    let (image, given) = comparison.image?;
    let base = locate(image, &in_image_order(comparison)).filter(|&base| base != given)?;
    Some(Pattern::WrongBase { base })
}

pub(super) fn shifted(comparison: &Comparison, differences: &Differences) -> Option<Pattern> {
    const FURTHEST: usize = 4096;
    /// A wrong distance fails on a sample, unless the data repeats itself.
    const SAMPLE: usize = 64;
    const MOST_FULL_TRIES: usize = 16;
    let found = differences.found;
    let edges = differences.edges().count();
    let sample: Vec<_> = differences.edges().step_by(edges / SAMPLE + 1).collect();
    let agrees = |distance: isize| {
        move |(at, byte): (usize, u8)| Some(*found.get(at.checked_add_signed(distance)?)? == byte)
    };
    let may_fit = |&distance: &isize| {
        let mut moved = sample.iter().copied().filter_map(agrees(distance));
        let kept = moved.try_fold(0, |kept, agrees| agrees.then_some(kept + 1));
        kept.is_some_and(|kept: usize| kept >= super::EVIDENCE.max(sample.len() / 4))
    };
    let fits = |&distance: &isize| differences.covered().filter_map(agrees(distance)).all(|is| is);
    let distances = (1..found.len().min(FURTHEST) as isize).flat_map(|up| [up, -up]);
    let distance = distances.filter(may_fit).take(MOST_FULL_TRIES).find(fits)?;
    Some(Pattern::Shifted { distance, realignment: realignment(comparison, distance) })
}

/// The options that make the two match, if there are any.
fn realignment(comparison: &Comparison, distance: isize) -> Option<Realignment> {
    let (image, base) = comparison.image?;
    let up = if comparison.given.reverse { -distance } else { distance } as i64;
    let found = in_image_order(comparison);
    let matches = |image: &Image, base| {
        let window = image.window(base, found.len());
        window.iter().zip(&found).all(|(wanted, &found)| wanted.is_none_or(|byte| byte == found))
    };
    if let Ok(base) = u32::try_from(i64::from(base) - up) {
        return matches(image, base).then_some(Realignment { origin: None, base });
    }
    let origin = u32::try_from(i64::from(*image.span()?.start()) + up).ok()?;
    matches(&image.clone().moved_to(origin).ok()?, base)
        .then_some(Realignment { origin: Some(origin), base })
}

/// The image address that meets the chip's byte 0, if the image holds what the chip does.
pub(super) fn locate(image: &Image, found: &[u8]) -> Option<u32> {
    if is_uniform(found) {
        return None;
    }
    let whole = Finder::new(found);
    let exact = image.runs().find_map(|(address, run)| Some(address + whole.find(run)? as u32));
    exact.or_else(|| with_gaps(image, found))
}

/// Where the image has gaps or ends early, the chip has erased bytes. Each aligned window is
/// tried, and so is each in which a run begins at the chip's byte 0.
fn with_gaps(image: &Image, found: &[u8]) -> Option<u32> {
    let size = found.len() as u64;
    let mut bases: Vec<u64> = Vec::new();
    let mut next_unaligned = 0;
    for (address, run) in image.runs() {
        let address = u64::from(address);
        let windows = address / size..=(address + run.len() as u64 - 1) / size;
        bases.extend(windows.map(|window| window * size));
        // Keeping these a chip apart keeps the time linear.
        if address >= next_unaligned {
            bases.push(address);
            next_unaligned = address + size;
        }
    }
    bases.sort_unstable();
    bases.dedup();
    bases.into_iter().map(|base| base as u32).find(|&base| holds(image, base, found))
}

fn holds(image: &Image, base: u32, found: &[u8]) -> bool {
    let runs = || image.runs_within(base, u64::from(base) + found.len() as u64);
    if !runs().all(|(address, run)| found[(address - base) as usize..].starts_with(run)) {
        return false;
    }
    let window = image.window(base, found.len());
    let part = |covered| -> Vec<u8> {
        window
            .iter()
            .zip(found)
            .filter(|(cell, _)| cell.is_some() == covered)
            .map(|c| *c.1)
            .collect()
    };
    let matched = part(true);
    matched.len() >= EVIDENCE && !is_uniform(&matched) && is_uniform(&part(false))
}
