//! Finds a chip's contents in a larger image.

use memchr::memmem::Finder;

use super::is_uniform;
use crate::image::Image;

/// Fewer bytes than this turn up by chance.
const EVIDENCE: usize = 8;

/// The image address that meets the chip's byte 0, if the image holds what the chip does.
pub(crate) fn locate(image: &Image, found: &[u8]) -> Option<u32> {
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
