//! What makes a read plainly bad.

use super::likeness::differ_only_by_fading;
use crate::image::is_uniform;

/// Why a read is left out of a merge.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Flaw {
    Length {
        length: usize,
        size: usize,
    },
    /// Every byte is this one, though another read has data.
    Blank {
        byte: u8,
    },
    StuckDataLine {
        line: u8,
        level: bool,
    },
    StuckAddressLine {
        line: u8,
    },
    /// It differs from the reads that were kept, in so many bytes, and not as fading does.
    OtherData {
        bytes: usize,
    },
}

impl Flaw {
    /// The fault of the reader, if there is one, that would turn `witness` into `read`.
    pub(super) fn shown_by(witness: &[u8], read: &[u8], erased: u8) -> Option<Self> {
        if witness == read || is_uniform(witness) {
            return None;
        }
        if is_uniform(read) {
            // A few odd bytes in a blank chip are unstable bits, and must be reported as such.
            return (distance(witness, read) >= 8).then_some(Self::Blank { byte: read[0] });
        }
        stuck_data_line(witness, read, erased).or_else(|| stuck_address_line(witness, read, erased))
    }
}

/// How many bytes differ.
pub(super) fn distance(a: &[u8], b: &[u8]) -> usize {
    a.iter().zip(b).filter(|(a, b)| a != b).count()
}

/// The data lines that never change.
fn idle_lines(bytes: &[u8]) -> u8 {
    !bytes.iter().fold(0, |changed, byte| changed | (byte ^ bytes[0]))
}

fn stuck_data_line(witness: &[u8], read: &[u8], erased: u8) -> Option<Flaw> {
    let idle = idle_lines(read);
    let suspects = idle & !idle_lines(witness);
    if suspects == 0 {
        return None;
    }
    let errors =
        |line: u8| witness.iter().zip(read).filter(|&(a, b)| (a ^ b) >> line & 1 == 1).count();
    let lines = |mask: u8| (0..8).filter(move |line| mask >> line & 1 == 1);
    // Text leaves D7 idle, and there too a few of the witness's bits may have faded.
    let by_fading = lines(!idle).map(errors).max().unwrap_or(0);
    let line = lines(suspects).max_by_key(|&line| errors(line))?;
    let predicted: Vec<u8> = witness.iter().map(|byte| byte & !idle | read[0] & idle).collect();
    (errors(line) >= 8 + 4 * by_fading && differ_only_by_fading(&predicted, read, erased))
        .then_some(Flaw::StuckDataLine { line, level: read[0] >> line & 1 == 1 })
}

fn stuck_address_line(witness: &[u8], read: &[u8], erased: u8) -> Option<Flaw> {
    if !read.len().is_power_of_two() {
        return None;
    }
    let as_it_is = distance(witness, read);
    if as_it_is < 16 {
        return None;
    }
    let mut faults = (0..read.len().ilog2() as u8).flat_map(|line| [(line, 0), (line, 1)]);
    let (line, _) = faults.find(|&(line, level)| {
        let forced = |offset: usize| witness[offset & !(1 << line) | level << line];
        let predicted: Vec<u8> = (0..read.len()).map(forced).collect();
        distance(&predicted, read) * 2 < as_it_is
            && !is_uniform(&predicted)
            && differ_only_by_fading(&predicted, read, erased)
    })?;
    Some(Flaw::StuckAddressLine { line })
}
