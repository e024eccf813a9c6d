//! Says how a chip that failed to verify is related to its image.
//!
//! A pattern is named only if it accounts for the whole chip, and for too many wrong bytes to be
//! chance. Fading is the exception: it begins with one bit.

#[cfg(test)]
mod tests;

use super::words::pattern::FindingKind;
pub(crate) use super::words::pattern::Pattern;
use super::{data_lines, is_uniform, variety};
use crate::image::Image;
use crate::text::counted;

/// Fewer wrong bytes than this fit too many patterns.
const EVIDENCE: usize = 4;

struct Differences<'a> {
    /// The offset and the image's byte, wherever it has one.
    covered: Vec<(usize, u8)>,
    /// The same, where the chip differs.
    wrong: Vec<(usize, u8)>,
    expected: &'a [Option<u8>],
    found: &'a [u8],
    erased: u8,
}

/// What the image was compared with. It decides which cures are safe.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Compared {
    ChipFile,
    /// One chip of a board folder, where `--erase` would wipe the others too.
    BoardChip,
    /// A chip in a real programmer, which software cannot erase.
    RealChip,
    /// A file that may be the only copy.
    Dump,
}

/// The options that made the image into what was wanted.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Given {
    pub invert: bool,
    pub reverse: bool,
    /// Whether there was a `--base`.
    pub base: bool,
    /// Whether there was an `--origin`, or an address after the file's name.
    pub origin: bool,
}

/// A comparison that failed.
#[derive(Clone, Copy)]
pub(crate) struct Comparison<'a> {
    /// After the options, with `None` where the image has no byte.
    pub wanted: &'a [Option<u8>],
    pub found: &'a [u8],
    /// None where no part is known.
    pub erased: Option<u8>,
    pub compared: Compared,
    pub given: Given,
    /// The whole image, after `--origin` and `--invert`, and its address that meets `found[0]`.
    /// None on a board, where the jumpers decide that.
    pub image: Option<(&'a Image, u32)>,
}

/// The most specific finding comes first, and
/// the last says whether the chip needs erasing. A chip that matches has none.
pub(crate) fn explain(comparison: &Comparison) -> Vec<Pattern> {
    let Comparison { wanted: expected, found, .. } = *comparison;
    let erased = comparison.erased.unwrap_or(0xFF);
    let cells = expected.iter().take(found.len()).enumerate();
    let covered: Vec<_> = cells.filter_map(|(offset, &byte)| Some((offset, byte?))).collect();
    let wrong: Vec<_> = covered.iter().copied().filter(|&(at, byte)| found[at] != byte).collect();
    if wrong.is_empty() {
        return Vec::new();
    }
    let comparison = Differences { covered, wrong, expected, found, erased };
    let mut findings = comparison.pattern();
    findings.push(comparison.outlook());
    findings
}

impl Differences<'_> {
    fn pattern(&self) -> Vec<Pattern> {
        if let Some(blank) = self.blank() {
            return vec![blank];
        }
        if self.wrong.len() < EVIDENCE {
            return self.fading();
        }
        let tests = [
            Self::complemented,
            Self::stuck_data_lines,
            Self::swapped_data_lines,
            Self::stuck_address_line,
            Self::shifted,
            Self::fading,
        ];
        tests.iter().map(|test| test(self)).find(|found| !found.is_empty()).unwrap_or_default()
    }

    /// What the chip holds where the image has bytes.
    fn held(&self) -> impl Iterator<Item = u8> {
        self.covered.iter().map(|&(offset, _)| self.found[offset])
    }

    /// Whether `predict` gives the chip's byte for each of the image's. A chip that has one fault
    /// may have a bad cell too, so one in 32 of the wrong bytes may go unexplained.
    fn fits(&self, holds: impl Fn(usize, u8) -> bool) -> bool {
        let mut misses = self.covered.iter().filter(|&&(offset, byte)| !holds(offset, byte));
        misses.nth(self.wrong.len() / 32).is_none()
    }

    fn blank(&self) -> Option<Pattern> {
        let first = self.found[0];
        let message = if is_uniform(self.found) && first == self.erased {
            format!(
                "the chip is blank (every byte is {first:02X}); program it, or check that it is the right chip"
            )
        } else if is_uniform(self.found) && self.wrong.len() >= EVIDENCE {
            format!(
                "every byte of the chip is {first:02X}, so it holds no data; check that it is the right chip, and erase it before use"
            )
        } else if self.wrong.len() >= EVIDENCE && self.held().all(|byte| byte == self.erased) {
            "the chip is blank wherever the image has data; check --base and --origin, or program it".into()
        } else {
            return None;
        };
        Some(FindingKind::Blank.with(message))
    }

    fn complemented(&self) -> Vec<Pattern> {
        let inverted = |option| {
            FindingKind::Inverted.with(format!(
                "the chip holds the image inverted, with every data bit complemented; if its board \
                 inverts the data, use {option}"
            ))
        };
        let reversed = |option| {
            FindingKind::Reversed.with(format!(
                "the chip holds the image reversed, with the last byte first; if its board inverts \
                 the address lines, use {option}"
            ))
        };
        if self.fits(|offset, byte| self.found[offset] == !byte) {
            return vec![inverted("--invert")];
        }
        let mirror = |offset: usize| self.found[self.found.len() - 1 - offset];
        if variety(self.covered.iter().map(|cell| cell.1)) < 2 {
            Vec::new()
        } else if self.fits(|offset, byte| mirror(offset) == byte) {
            vec![reversed("--reverse")]
        } else if self.fits(|offset, byte| mirror(offset) == !byte) {
            vec![inverted("--invert with --reverse"), reversed("--reverse with --invert")]
        } else {
            Vec::new()
        }
    }

    fn stuck_data_lines(&self) -> Vec<Pattern> {
        let errors = |line: u8| {
            self.wrong
                .iter()
                .filter(|&&(at, byte)| (self.found[at] ^ byte) >> line & 1 == 1)
                .count()
        };
        let high = self.held().fold(0xFF, |mask, byte| mask & byte);
        let low = !self.held().fold(0, |mask, byte| mask | byte);
        let lines: Vec<_> = data_lines(high | low).filter(|&l| errors(l) >= EVIDENCE).collect();
        let mask = lines.iter().fold(0, |mask, line| mask | 1 << line);
        if lines.len() > 4 || !self.fits(|offset, byte| (self.found[offset] ^ byte) & !mask == 0) {
            return Vec::new();
        }
        let finding = |&line: &u8| {
            let share = match (errors(line), self.wrong.len()) {
                (count, all) if count == all && lines.len() == 1 => format!("all {all}"),
                (count, all) => format!("{count} of the {all}"),
            };
            FindingKind::StuckDataLine.with(format!(
                "D{line} is always {}, and {share} wrong bytes differ in D{line}: that data line \
                 is stuck; check its pin and the socket",
                high >> line & 1
            ))
        };
        lines.iter().map(finding).collect()
    }

    fn swapped_data_lines(&self) -> Vec<Pattern> {
        let swap = |byte: u8, (a, b): (u8, u8)| {
            let differ = (byte >> a ^ byte >> b) & 1;
            byte ^ (differ << a | differ << b)
        };
        let mut pairs = (0..8).flat_map(|a| (a + 1..8).map(move |b| (a, b)));
        let pair = pairs.find(|&pair| self.fits(|at, byte| self.found[at] == swap(byte, pair)));
        Vec::from_iter(pair.map(|(a, b)| {
            FindingKind::SwappedDataLines.with(format!(
                "D{a} and D{b} are swapped: the chip holds the image with those two data lines \
                 changed over; check the wiring of the socket or adapter"
            ))
        }))
    }

    fn stuck_address_line(&self) -> Vec<Pattern> {
        let lines = 0..self.found.len().ilog2();
        let mut faults = lines.flat_map(|line| [(line, 0), (line, 1)]);
        Vec::from_iter(faults.find_map(|(line, level)| {
            let bit = 1_usize << line;
            let forced = |offset: usize| offset & !bit | level << line;
            let image = |offset: usize| self.expected.get(offset).copied().flatten();
            let chip = |offset: usize| self.found.get(offset).copied();
            // Read with the line stuck, both addresses give the byte of one.
            let read = self.fits(|at, byte| {
                chip(at) == chip(at ^ bit) && (at != forced(at) || chip(at) == Some(byte))
            });
            // Programmed with it stuck, one address takes both bytes and the other none.
            let programmed = || {
                self.fits(|at, _| {
                    let bits = |offset| image(offset).map_or(0, |byte| byte ^ self.erased);
                    let both = if at == forced(at) { bits(at) | bits(at ^ bit) } else { 0 };
                    chip(at) == Some(both ^ self.erased)
                }) && self.wrong.iter().filter(|cell| cell.0 == forced(cell.0)).count() >= EVIDENCE
            };
            // Padding repeats under any line, so the bytes that came twice must be data.
            let is_data = variety(self.wrong.iter().map(|&(at, _)| self.found[at])) >= 3;
            let seen = if read && is_data {
                format!("each block of {} comes twice", counted(bit, "byte"))
            } else if programmed() {
                "the bytes for two addresses were programmed into one".into()
            } else {
                return None;
            };
            Some(FindingKind::StuckAddressLine.with(format!(
                "A{line} is always {level}: {seen}, so that address line is stuck; check its pin \
                 and the socket"
            )))
        }))
    }

    fn shifted(&self) -> Vec<Pattern> {
        const FURTHEST: usize = 4096;
        let size = self.found.len();
        // Where the image changes from one byte to the next, a wrong distance fails at once.
        let edges: Vec<_> = (self.covered.windows(2))
            .filter(|pair| pair[0].1 != pair[1].1)
            .map(|pair| pair[1])
            .collect();
        let fits = |distance: isize| {
            let moved = |&(at, byte): &(usize, u8)| {
                Some(*self.found.get(at.checked_add_signed(distance)?)? == byte)
            };
            let kept = edges.iter().filter_map(moved).try_fold(0, |n, same| same.then_some(n + 1));
            kept.is_some_and(|kept: usize| kept >= EVIDENCE.max(edges.len() / 4))
                && self.covered.iter().filter_map(moved).all(|same| same)
        };
        let distances = (1..size.min(FURTHEST) as isize).flat_map(|distance| [distance, -distance]);
        Vec::from_iter(distances.into_iter().find(|&distance| fits(distance)).map(|distance| {
            let way = if distance > 0 { "up" } else { "down" };
            FindingKind::Shifted.with(format!(
                "the chip holds the image shifted {way} by {}; check --base and --origin, and \
                 whether one of the two has a header or lost bytes",
                counted(distance.unsigned_abs(), "byte")
            ))
        }))
    }

    fn fading(&self) -> Vec<Pattern> {
        if self.bits_to_erase() > 0 {
            return Vec::new();
        }
        // Charge leaks from single cells. Whole bytes that are erased were never programmed.
        let untouched = self.wrong.iter().all(|&(at, _)| self.found[at] == self.erased)
            && self.bits_to_program() > 2 * self.wrong.len();
        let cause = if untouched {
            "every wrong byte is still erased, as when programming stops early or a chip is \
             partly exposed; program it again"
        } else {
            "the chip may be fading, or had too little programming; keep a dump, cover the \
             window, and program it again"
        };
        vec![FindingKind::Fading.with(format!("all errors lie towards the erased state: {cause}"))]
    }

    fn count_wrong_bits(&self, select: impl Fn(u8) -> u8) -> usize {
        let bits = |&(at, byte): &(usize, u8)| (self.found[at] ^ byte) & select(self.found[at]);
        self.wrong.iter().map(|cell| bits(cell).count_ones() as usize).sum()
    }

    fn bits_to_erase(&self) -> usize {
        self.count_wrong_bits(|found| found ^ self.erased)
    }

    fn bits_to_program(&self) -> usize {
        self.count_wrong_bits(|found| !(found ^ self.erased))
    }

    fn outlook(&self) -> Pattern {
        match self.bits_to_erase() {
            0 => FindingKind::Curable.with(
                "every wrong bit is still erased, so programming again without erasing would cure it",
            ),
            count => FindingKind::NotErased.with(format!(
                "the chip is not erased in {} that the image leaves erased, which programming \
                 cannot undo; erase it first, or program with --erase",
                counted(count, "bit")
            )),
        }
    }
}
