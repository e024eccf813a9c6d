//! What a manual tells a person to do: type to the driver, and read its answers.

use super::{Bench, Fault};
use std::ops::Range;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Task {
    Program,
    Verify,
}

/// What a driver's words say of the chip.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Claim {
    Good,
    /// This offset differs, and others may.
    FirstAt(usize),
    /// Just these offsets differ.
    AllAt(Vec<usize>),
    /// So many bytes differ.
    Count(usize),
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Verdict {
    /// As the driver printed them.
    pub lines: Vec<String>,
    /// None if it never came to a judgement.
    pub claim: Option<Claim>,
}

/// A chip as the machine printed it.
pub(crate) struct Readout {
    pub bytes: Vec<u8>,
    pub listing: String,
}

pub(crate) trait Operator: Sync {
    /// Where in RAM the chip's byte 0 is put.
    fn buffer(&self) -> u16;

    /// The offsets that the driver must be given in order to cover `needed`.
    fn span(&self, needed: Range<usize>, size: usize) -> Range<usize>;

    /// Brings the machine from power-on to the start of the driver.
    fn start_driver(&self, bench: &mut Bench) -> Result<(), Fault>;

    /// Presses reset, and does whatever else it takes to wake the machine.
    fn reset(&self, bench: &mut Bench) -> Result<(), Fault> {
        bench.press_reset();
        Ok(())
    }

    fn converse(&self, bench: &mut Bench, task: Task, span: Range<usize>) -> Result<(), Fault>;

    /// Reads the verdict off the screen.
    fn judge(&self, screen: &str, task: Task) -> Verdict;

    /// Starts from power-on.
    fn read_out(&self, bench: &mut Bench, size: usize) -> Result<Readout, Fault>;
}

pub(super) fn lines(screen: &str) -> impl Iterator<Item = &str> {
    screen.split(['\r', '\n']).map(|line| line.trim_matches('\0')).filter(|line| !line.is_empty())
}

/// The value of exactly `digits` hex digits.
pub(super) fn hex(word: &str, digits: usize) -> Option<usize> {
    let fits = word.len() == digits && word.bytes().all(|byte| byte.is_ascii_hexdigit());
    usize::from_str_radix(word, 16).ok().filter(|_| fits)
}

/// Picks out the rows of a listing: bytes in hex, after an address if `addressed`.
pub(super) fn readout(screen: &str, addressed: bool, size: usize) -> Result<Readout, Fault> {
    let mut readout = Readout { bytes: Vec::new(), listing: String::new() };
    for line in lines(screen) {
        let mut words = line.split_whitespace();
        if addressed && words.next().and_then(|word| hex(word, 4)).is_none() {
            continue;
        }
        let row: Option<Vec<u8>> = words.map(|word| Some(hex(word, 2)? as u8)).collect();
        if let Some(row) = row.filter(|row| !row.is_empty()) {
            readout.bytes.extend(row);
            readout.listing.extend([line, "\n"]);
        }
    }
    if readout.bytes.len() == size { Ok(readout) } else { Err(Fault::NoListing) }
}
