//! Makes one image from several reads of a chip.

use super::flaw::distance;
use super::likeness::differ_only_by_fading;
use super::{Bit, Flaw};

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Merged {
    /// A bit is programmed here if it is in any read that was kept.
    pub bytes: Vec<u8>,
    /// Indexes into the reads, ascending.
    pub kept: Vec<usize>,
    pub left_out: Vec<LeftOut>,
    /// The bits on which the kept reads disagree, lowest first.
    pub unstable: Vec<Bit>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct LeftOut {
    /// An index into the reads.
    pub read: usize,
    pub flaw: Flaw,
}

/// The reads do not show what the chip holds: none is sound, or as many say one thing as another.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Disagreement {
    /// The reads that have no flaw of their own, and contradict each other.
    pub rivals: Vec<usize>,
    pub left_out: Vec<LeftOut>,
}

/// Merges reads of a chip of `size` bytes whose erased bytes read as `erased`.
///
/// One bad read could program any bit of the result, so a read is left out if another shows it to
/// have a flaw, or if more reads agree on other data.
pub(crate) fn merge(
    reads: &[impl AsRef<[u8]>],
    size: usize,
    erased: u8,
) -> Result<Merged, Disagreement> {
    let reads: Vec<&[u8]> = reads.iter().map(AsRef::as_ref).collect();
    let (mut sound, mut left_out) = (Vec::new(), Vec::new());
    for (index, read) in reads.iter().enumerate() {
        let flaw = if read.len() == size {
            let mut witnesses = reads.iter().filter(|witness| witness.len() == size);
            witnesses.find_map(|witness| Flaw::shown_by(witness, read, erased))
        } else {
            Some(Flaw::Length { length: read.len(), size })
        };
        match flaw {
            Some(flaw) => left_out.push(LeftOut { read: index, flaw }),
            None => sound.push(index),
        }
    }
    let Some(mut kept) = largest_agreement(&reads, &sound, erased) else {
        return Err(Disagreement { rivals: sound, left_out });
    };
    let agreeing = kept.clone();
    kept.retain(|&suspect| {
        let others = agreeing.iter().filter(|&&at| at != suspect).map(|&at| reads[at]);
        !is_outlier(reads[suspect], &Vec::from_iter(others), erased)
    });
    let (bytes, unstable) = combine(&Vec::from_iter(kept.iter().map(|&at| reads[at])), erased);
    for read in sound.into_iter().filter(|read| !kept.contains(read)) {
        let bytes = distance(&bytes, reads[read]);
        left_out.push(LeftOut { read, flaw: Flaw::OtherData { bytes } });
    }
    left_out.sort_by_key(|left_out| left_out.read);
    Ok(Merged { bytes, kept, left_out, unstable })
}

/// The one largest group of the `sound` reads in which every two can be of one chip.
fn largest_agreement(reads: &[&[u8]], sound: &[usize], erased: u8) -> Option<Vec<usize>> {
    let mut alike = vec![vec![true; reads.len()]; reads.len()];
    for (position, &a) in sound.iter().enumerate() {
        for &b in &sound[..position] {
            let agree = differ_only_by_fading(reads[a], reads[b], erased);
            (alike[a][b], alike[b][a]) = (agree, agree);
        }
    }
    let mut groups: Vec<Vec<usize>> = (sound.iter())
        .map(|&a| sound.iter().copied().filter(|&b| alike[a][b]).collect::<Vec<_>>())
        .collect();
    groups.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
    groups.dedup();
    groups.retain(|group| group.iter().all(|&a| group.iter().all(|&b| alike[a][b])));
    let largest = groups.pop()?;
    let is_tied = groups.last().is_some_and(|next| next.len() == largest.len());
    (!is_tied && (largest.len() > 1 || sound.len() == 1)).then_some(largest)
}

/// A read that has faded far more than the others cannot also have many bits that they all lack.
/// A bold font looks like that beside a thin one.
fn is_outlier(suspect: &[u8], others: &[&[u8]], erased: u8) -> bool {
    if others.len() < 2 {
        return false;
    }
    let only_in = |a: &[u8], b: &[u8]| -> u32 {
        a.iter().zip(b).map(|(a, b)| ((a ^ erased) & (a ^ b)).count_ones()).sum()
    };
    let (merged, _) = combine(others, erased);
    let usual = others.iter().map(|read| only_in(&merged, read)).max().unwrap_or(0);
    only_in(suspect, &merged) >= 8 && only_in(&merged, suspect) > 4 * usual + 16
}

/// The bytes and the unstable bits of one or more reads of the same length.
fn combine(reads: &[&[u8]], erased: u8) -> (Vec<u8>, Vec<Bit>) {
    let mut unstable = Vec::new();
    let byte = |offset: usize| {
        let programmed = reads.iter().map(|read| read[offset] ^ erased);
        let (in_any, in_all) = programmed.fold((0, 0xFF), |(any, all), p| (any | p, all & p));
        unstable.extend(Bit::each(offset, in_any ^ in_all));
        in_any ^ erased
    };
    ((0..reads[0].len()).map(byte).collect(), unstable)
}
