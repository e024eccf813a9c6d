//! Faults of the cells themselves, and the cure that is safe for what was compared.

use super::{Compared, Comparison, Differences, EVIDENCE, Erasure, Pattern};
use crate::image::is_uniform;
use crate::prom::AnyPart;
use crate::repair::differ_only_by_fading;
use std::ops::RangeInclusive;

pub(super) fn blank(comparison: &Comparison, differences: &Differences) -> Option<Vec<Pattern>> {
    let byte = comparison.found[0];
    let is_erased = Some(byte) == comparison.erased;
    let is_blank = is_uniform(comparison.found) && (is_erased || differences.count >= EVIDENCE);
    is_blank.then(|| match comparison.compared {
        Compared::Dump => vec![Pattern::BlankDump { byte }],
        _ => vec![Pattern::Uniform { byte, is_erased }, outlook(comparison, differences)],
    })
}

/// For errors that no fault of the wiring explains.
pub(super) fn wrong_bits(comparison: &Comparison, differences: &Differences) -> Vec<Pattern> {
    let outlook = outlook(comparison, differences);
    if differences.count >= EVIDENCE && differences.held().all(|b| Some(b) == comparison.erased) {
        return vec![Pattern::BlankUnderImage, outlook];
    }
    let fading = comparison.erased.and_then(|erased| fading(differences, erased));
    fading.into_iter().chain(blocks(differences)).chain([outlook]).collect()
}

fn fading(differences: &Differences, erased: u8) -> Option<Pattern> {
    // Charge leaks from single cells. Whole bytes that are erased were never programmed.
    let in_whole_bytes = differences.wrong().all(|(at, _)| differences.found[at] == erased)
        && differences.wrong_bits(|_| 0xFF) > 2 * differences.count;
    (differences.wrong_bits(|found| found ^ erased) == 0)
        .then_some(Pattern::Fading { in_whole_bytes })
}

fn blocks(differences: &Differences) -> Option<Pattern> {
    const MOST_BLOCKS: usize = 6;
    /// So many good bytes in a row end a block. Fewer match by chance, or as padding.
    const GAP: usize = 16;
    let mut blocks: Vec<RangeInclusive<usize>> = Vec::new();
    for (offset, _) in differences.wrong() {
        let start = blocks.pop_if(|last| offset - last.end() <= GAP).map(|last| *last.start());
        blocks.push(start.unwrap_or(offset)..=offset);
        if blocks.len() > MOST_BLOCKS {
            return None;
        }
    }
    // Where two programs have only their padding in common, the ranges say nothing.
    let is_outside = |at: &usize| !blocks.iter().any(|block| block.contains(at));
    let good_data = differences.edges().filter(|(at, _)| is_outside(at)).count();
    (differences.count >= EVIDENCE.max(2 * blocks.len()) && good_data >= GAP)
        .then_some(Pattern::Blocks(blocks))
}

fn outlook(comparison: &Comparison, differences: &Differences) -> Pattern {
    let Comparison { wanted, found, compared, .. } = *comparison;
    let Some(erased) = comparison.erased.filter(|_| compared != Compared::Dump) else {
        return between_files(comparison, differences);
    };
    let bits = differences.wrong_bits(|found| found ^ erased);
    if bits == 0 {
        return Pattern::Curable { is_real: compared == Compared::RealChip };
    }
    let is_uncovered = |at: usize| wanted.get(at).copied().flatten().is_none();
    let holds_more =
        !is_uniform(found) && (0..found.len()).any(|at| found[at] != erased && is_uncovered(at));
    let erasure = match compared {
        Compared::RealChip => Erasure::Lamp { merge: holds_more },
        Compared::ChipFile if !holds_more => Erasure::Whole,
        _ => Erasure::Patch,
    };
    Pattern::NotErased { bits, erasure }
}

/// `repair` is advised only for files that it would merge.
fn between_files(comparison: &Comparison, differences: &Differences) -> Pattern {
    let Comparison { wanted, found, given, erased, .. } = *comparison;
    let image = wanted.iter().copied().collect::<Option<Vec<u8>>>();
    let are_reads = image.is_some_and(|image| {
        let is_whole = comparison.image.is_none_or(|(whole, _)| whole.len() == found.len());
        image.len() == found.len()
            && is_whole
            && differ_only_by_fading(&image, found, erased.unwrap_or(0xFF))
    });
    let bits = differences.wrong_bits(|_| 0xFF);
    if are_reads && !given.invert && !given.reverse && bits <= 2 * differences.count {
        let needs_part = AnyPart::erased_for_size(found.len() as u64).is_none();
        Pattern::Unstable { bits, needs_part }
    } else {
        Pattern::Different
    }
}
