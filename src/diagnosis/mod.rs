//! What the bytes say about a bad dump or a failed verify.

pub(crate) mod examine;
pub(crate) mod explain;
mod finding;
mod observation;
mod symptom;
mod words;

pub(crate) use examine::{Ending, examine};
pub(crate) use explain::{Compared, Comparison, Erasure, Given, Pattern, explain};
pub(crate) use finding::{Cropping, Finding, Misplacement, Occupied};
pub(crate) use observation::Observation;
pub(crate) use symptom::{LoadAddress, Symptom};

/// The numbers of the data lines in a mask, highest first.
fn data_lines(mask: u8) -> impl Iterator<Item = u8> {
    (0..8).rev().filter(move |line| mask >> line & 1 == 1)
}

/// How many different values there are.
fn variety(bytes: impl IntoIterator<Item = u8>) -> usize {
    let mut seen = [false; 256];
    bytes.into_iter().for_each(|byte| seen[usize::from(byte)] = true);
    seen.into_iter().filter(|&seen| seen).count()
}
