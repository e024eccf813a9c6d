//! Holding a driver's words against what the chip really holds.

use super::Wanted;
use crate::device::{Claim, Fault};
use crate::prom::Offset;

fn wrong_offsets(given: &[u8], found: &[u8]) -> Vec<usize> {
    (0..found.len()).filter(|&at| found[at] != given[at]).collect()
}

/// No byte outside the image may change.
pub(super) fn check_gaps(wanted: Wanted, given: &[u8], found: &[u8]) -> Result<(), Fault> {
    let mut unasked = wrong_offsets(given, found).into_iter().filter(|&at| wanted[at].is_none());
    match unasked.next() {
        Some(first) => Err(Fault::ChangedOtherBytes {
            count: 1 + unasked.count(),
            first: Offset(first as u16),
        }),
        None => Ok(()),
    }
}

/// The driver was given `given`, and must have seen just those bytes differ that do.
pub(super) fn check_claim(claim: Option<Claim>, given: &[u8], found: &[u8]) -> Result<(), Fault> {
    let wrong = wrong_offsets(given, found);
    let claimed = match claim.ok_or(Fault::NoVerdict)? {
        Claim::Good if !wrong.is_empty() => "found no error".into(),
        Claim::FirstAt(at) if !wrong.contains(&at) => {
            format!("found an error at offset {:04X}", at as u16)
        }
        Claim::Count(count) if count != wrong.len() => format!("counted {count} wrong"),
        Claim::AllAt(listed) if listed != wrong => format!("listed {} as wrong", listed.len()),
        _ => return Ok(()),
    };
    let truth = match wrong[..] {
        [] => "no byte differs".into(),
        [at] => format!("the byte at offset {at:04X} differs"),
        [at, ..] => format!("{} bytes differ, the first at offset {at:04X}", wrong.len()),
    };
    Err(Fault::Contradicted { claimed, truth })
}

pub(super) fn check_listing(listed: &[u8], held: &[u8]) -> Result<(), Fault> {
    match wrong_offsets(listed, held).first() {
        None => Ok(()),
        Some(&at) => Err(Fault::Contradicted {
            claimed: format!("listed {:02X} at offset {at:04X}", listed[at]),
            truth: format!("the chip holds {:02X} there", held[at]),
        }),
    }
}
