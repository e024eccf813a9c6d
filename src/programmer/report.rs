//! What came of one run.

use super::{Failure, Wanted};
use crate::device::{Fault, Finished, Remark};
use crate::diagnosis::Finding;
use crate::image::Image;
use crate::prom::{Breach, Chip, Moment, StuckBit, Unseated};
use crate::repair::Bit;
use crate::time::Time;
use std::io;
use std::path::PathBuf;
use std::time::Duration;

/// From best to worst. Its number is the exit code.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    Good = 0,
    Differs = 1,
    /// Bad usage or input, or an I/O error.
    Refused = 2,
    WentWrong = 3,
}

/// A byte at which a chip differs from its image.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mismatch {
    /// From the chip's first byte.
    pub offset: usize,
    /// The image's byte.
    pub expected: u8,
    /// The chip's byte.
    pub found: u8,
}

impl Mismatch {
    pub(crate) fn between(wanted: Wanted, found: &[u8]) -> Vec<Self> {
        let differs = |(offset, (&wanted, &found))| {
            let expected: Option<u8> = wanted;
            Some(Self { offset, expected: expected.filter(|&byte| byte != found)?, found })
        };
        wanted.iter().zip(found).enumerate().filter_map(differs).collect()
    }

    /// The bits that should have been programmed and are not.
    pub(crate) fn still_erased(self, erased: u8) -> u8 {
        (self.expected ^ self.found) & (self.expected ^ erased)
    }

    pub(crate) fn wrongly_programmed(self, erased: u8) -> u8 {
        (self.expected ^ self.found) & (self.found ^ erased)
    }
}

/// What only an emulated chip and machine can tell.
#[derive(Debug, Default)]
pub(crate) struct Figures {
    pub pulses: u64,
    pub strays: Vec<Moment>,
    pub weak_bits: u32,
    /// Given pulses in this run, and still reading as erased.
    pub faint_bits: usize,
    pub stuck_bits: Vec<StuckBit>,
    pub time: Time,
    pub instructions: u64,
}

/// The driver's verdict on a chip, and what was measured at its pins.
#[derive(Debug, Default)]
pub struct Report {
    pub(crate) verdict: Vec<String>,
    /// What the chip read before a burn.
    pub(crate) held: Vec<u8>,
    /// What it read at the end. `None` if that is not known.
    pub(crate) found: Option<Vec<u8>>,
    /// The same, as the machine listed it.
    pub(crate) listing: Option<String>,
    pub(crate) mismatches: Vec<Mismatch>,
    /// The image's bytes, at their own addresses, that a dump lacks.
    pub(crate) lacking: Image,
    /// Likely causes of the mismatches, each with its cure.
    pub(crate) findings: Vec<Finding>,
    pub(crate) figures: Figures,
    pub(crate) breaches: Vec<Breach>,
    pub(crate) remarks: Vec<Remark>,
    pub(crate) failure: Option<Failure>,
    /// All of the above is from an emulated copy of a real chip, which was not touched.
    pub(crate) only_rehearsed: bool,
    /// Whether a real chip may have had a pulse.
    pub(crate) burned: bool,
    /// The bits that differed between reads of a real chip.
    pub(crate) unstable: Vec<Bit>,
    pub(crate) transcript: Vec<u8>,
    pub(crate) batteries: Vec<(PathBuf, Vec<u8>)>,
    pub(crate) trace_error: Option<io::Error>,
}

impl Report {
    /// Also gives back the chip from the programming socket.
    pub(crate) fn of_socket(socket: Unseated, time: Time) -> (Self, Option<Chip>) {
        let chip = socket.chip.as_ref();
        let figures = Figures {
            pulses: socket.pulses,
            strays: socket.strays,
            weak_bits: chip.map_or(0, Chip::weak_bits),
            faint_bits: socket.faint_bits,
            stuck_bits: chip.into_iter().flat_map(Chip::stuck_bits).collect(),
            time,
            instructions: 0,
        };
        let (breaches, trace_error) = (socket.breaches, socket.trace.err());
        (Self { figures, breaches, trace_error, ..Self::default() }, socket.chip)
    }

    /// The same, for a whole machine.
    pub(crate) fn of_machine(end: Finished, fault: Option<Fault>) -> (Self, Option<Chip>) {
        let (mut report, chip) = Self::of_socket(end.socket, end.time);
        report.figures.instructions = end.instructions;
        report.batteries = end.batteries;
        report.remarks = end.remarks;
        report.failure = fault.map(Failure::from);
        (report, chip)
    }

    /// Records what the chip holds at the end, and how that differs from `wanted`.
    pub(crate) fn compare(&mut self, wanted: Wanted, found: Vec<u8>) {
        self.mismatches = Mismatch::between(wanted, &found);
        self.found = Some(found);
    }

    pub(crate) fn differs(&self) -> bool {
        !self.mismatches.is_empty() || !self.lacking.is_empty()
    }

    pub(crate) fn status(&self) -> Status {
        let went_wrong = self.failure.is_some() || !self.breaches.is_empty();
        if went_wrong && !self.only_rehearsed {
            Status::WentWrong
        } else if went_wrong || self.differs() {
            Status::Differs
        } else {
            Status::Good
        }
    }

    /// Whether the chip holds the image, the driver said so, and no limit was broken.
    pub fn is_good(&self) -> bool {
        self.status() == Status::Good
    }

    /// The lines in which the driver gave its judgement. The OSI's and Intel's say nothing of a
    /// good chip.
    pub fn verdict(&self) -> &[String] {
        &self.verdict
    }

    /// Every byte that differs, lowest first.
    pub fn mismatches(&self) -> &[Mismatch] {
        &self.mismatches
    }

    /// Sentences for a person: what went wrong, its likely cause, and the cure.
    pub fn problems(&self) -> Vec<String> {
        let failure = self.failure.iter().map(ToString::to_string);
        let breaches = self.breaches.iter().map(ToString::to_string);
        failure.chain(breaches).chain(self.findings.iter().map(ToString::to_string)).collect()
    }

    /// How many programming pulses reached the chip.
    pub fn pulses(&self) -> u64 {
        self.figures.pulses
    }

    /// How long the real machine would have taken.
    pub fn machine_time(&self) -> Duration {
        Duration::from_nanos(self.figures.time.as_ns())
    }
}
