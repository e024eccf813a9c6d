//! What a manual tells a person to do: type to the driver, and read its answers.

use super::bench::Bench;
use super::fault::Fault;
use crate::image::Image;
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

/// What an operator is to program, or to verify.
#[derive(Debug, Clone)]
pub(crate) struct Assignment {
    pub task: Task,
    /// Whether the programming voltage is to be on.
    pub voltage: bool,
    /// What the whole chip should hold afterwards.
    pub bytes: Vec<u8>,
    /// The offsets that the driver is given.
    pub span: Range<usize>,
    /// Their bytes, where the driver looks for them.
    pub ram: Image,
}

/// A driver programs one unbroken range, so any gap in the image is filled with the bytes that the
/// chip holds already.
pub(crate) fn fill_gaps(wanted: &[Option<u8>], held: &[u8]) -> Vec<u8> {
    wanted.iter().zip(held).map(|(wanted, &held)| wanted.unwrap_or(held)).collect()
}

/// Works one part on one machine.
pub(crate) trait Operator {
    /// Where in RAM the chip's byte 0 is put.
    fn buffer(&self) -> u16;

    /// The offsets that the driver must be given in order to cover `needed`.
    fn span(&self, needed: Range<usize>) -> Range<usize>;

    /// Starts the driver, and types the commands. The data is in RAM already.
    fn converse(&self, bench: &mut dyn Bench, assignment: &Assignment) -> Result<(), Fault>;

    /// Reads the verdict off the screen.
    fn judge(&self, screen: &str, task: Task) -> Verdict;

    /// Has the machine list the whole chip, with the programming voltage off.
    fn read_out(&self, bench: &mut dyn Bench) -> Result<Readout, Fault>;

    /// `wanted` and `held` have one item for each byte of the chip.
    fn assign(&self, task: Task, wanted: &[Option<u8>], held: &[u8], voltage: bool) -> Assignment {
        let first = wanted.iter().position(Option::is_some).unwrap_or(0);
        let last = wanted.iter().rposition(Option::is_some).unwrap_or(0);
        let span = self.span(first..last + 1);
        let bytes = fill_gaps(wanted, held);
        let ram = span.clone().map(|at| (u32::from(self.buffer()) + at as u32, bytes[at]));
        Assignment { task, voltage, ram: Image::from_cells(ram), bytes, span }
    }

    /// Loads the data, has the driver program or verify it, and reads its verdict. There may be a
    /// verdict even where there is a fault.
    fn work(&self, bench: &mut dyn Bench, assignment: &Assignment) -> (Verdict, Option<Fault>) {
        let load = |(address, bytes): (u32, &[u8])| bench.load(address as u16, bytes);
        let loaded = assignment.ram.runs().try_for_each(load);
        let ended = loaded.and_then(|()| self.converse(bench, assignment));
        (self.judge(&bench.screen(), assignment.task), ended.err())
    }
}

pub(in crate::device) fn lines(screen: &str) -> impl Iterator<Item = &str> {
    screen.split(['\r', '\n']).map(|line| line.trim_matches('\0')).filter(|line| !line.is_empty())
}

/// The value of exactly `digits` hex digits.
pub(in crate::device) fn hex(word: &str, digits: usize) -> Option<usize> {
    let fits = word.len() == digits && word.bytes().all(|byte| byte.is_ascii_hexdigit());
    usize::from_str_radix(word, 16).ok().filter(|_| fits)
}

/// Picks out the rows of a listing: bytes in hex, each row after its address if the listing starts
/// at `address`. Three spaces part the bytes from a column of text.
pub(crate) fn listed_bytes(screen: &str, address: Option<u16>) -> Readout {
    let mut readout = Readout { bytes: Vec::new(), listing: String::new() };
    for line in lines(screen) {
        let bytes = line.trim_start().split("   ").next().unwrap_or(line);
        let mut words = bytes.split_whitespace();
        let next = address.map(|first| usize::from(first) + readout.bytes.len());
        if next.is_some() && words.next().and_then(|word| hex(word, 4)) != next {
            continue;
        }
        let row: Option<Vec<u8>> = words.map(|word| Some(hex(word, 2)? as u8)).collect();
        if let Some(row) = row.filter(|row| !row.is_empty()) {
            readout.bytes.extend(row);
            readout.listing.extend([line, "\n"]);
        }
    }
    readout
}

/// The same, where there must be just `size` bytes.
pub(crate) fn readout(screen: &str, address: Option<u16>, size: usize) -> Result<Readout, Fault> {
    let readout = listed_bytes(screen, address);
    if readout.bytes.len() == size { Ok(readout) } else { Err(Fault::NoListing) }
}
