//! Lines that never change.

use super::{Differences, EVIDENCE, Pattern, StuckLine};
use crate::diagnosis::variety;

pub(super) fn data_lines(differences: &Differences) -> Option<Pattern> {
    let found = differences.found;
    let high = differences.held().fold(0xFF, |mask, byte| mask & byte);
    let low = !differences.held().fold(0, |mask, byte| mask | byte);
    let is_stuck = |&line: &u8| {
        (high | low) >> line & 1 == 1 && differences.wrong_bits(|_| 1 << line) >= EVIDENCE
    };
    let stuck = |line| StuckLine { line, level: high >> line & 1 == 1 };
    let lines: Vec<_> = (0..8).filter(is_stuck).map(stuck).collect();
    let mask = lines.iter().fold(0, |mask, stuck| mask | 1 << stuck.line);
    let wrong_bytes = differences.wrong().filter(|&(at, byte)| (found[at] ^ byte) & mask != 0);
    ((1..=4).contains(&lines.len()) && differences.fits(|at, byte| (found[at] ^ byte) & !mask == 0))
        .then(|| Pattern::StuckDataLines { lines, wrong_bytes: wrong_bytes.count() })
}

pub(super) fn address_line(differences: &Differences, erased: Option<u8>) -> Option<Pattern> {
    let image = |offset: usize| differences.wanted.get(offset).copied().flatten();
    let chip = |offset: usize| differences.found.get(offset).copied();
    // Padding repeats under any line, so the bytes that came twice must be data.
    let is_data = variety(differences.wrong().filter_map(|(at, _)| chip(at))) >= 3;
    let lines = 0..differences.found.len().ilog2() as u8;
    let mut faults = lines.flat_map(|line| [false, true].map(|level| StuckLine { line, level }));
    faults.find_map(|stuck| {
        let bit = 1_usize << stuck.line;
        let is_reached = |offset: usize| (offset & bit != 0) == stuck.level;
        // Read with the line stuck, both addresses give the byte of one.
        let was_read =
            |at, byte| chip(at) == chip(at ^ bit) && (!is_reached(at) || chip(at) == Some(byte));
        // Programmed with it stuck, one address takes both bytes and the other none.
        let was_programmed = |erased: u8| {
            let bits = |offset| image(offset).map_or(0, |byte| byte ^ erased);
            let both = |at| if is_reached(at) { bits(at) | bits(at ^ bit) } else { 0 };
            differences.fits(|at, _| chip(at) == Some(both(at) ^ erased))
                && differences.wrong().filter(|&(at, _)| is_reached(at)).count() >= EVIDENCE
        };
        let while_programming = !(is_data && differences.fits(was_read));
        (!while_programming || erased.is_some_and(was_programmed))
            .then_some(Pattern::StuckAddressLine { stuck, while_programming })
    })
}
