//! What came of one run.

use crate::device::{Fault, Finished};
use crate::prom::{Breach, Chip, Moment, Part};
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
    pub(crate) fn between(wanted: &[Option<u8>], found: &[u8]) -> Vec<Self> {
        let differs = |(offset, (&wanted, &found))| {
            let expected: Option<u8> = wanted;
            Some(Self { offset, expected: expected.filter(|&byte| byte != found)?, found })
        };
        wanted.iter().zip(found).enumerate().filter_map(differs).collect()
    }

    /// The bits that should have been programmed and are not.
    pub(crate) fn still_erased(self, part: Part) -> u8 {
        (self.expected ^ self.found) & (self.expected ^ part.erased())
    }

    pub(crate) fn wrongly_programmed(self, part: Part) -> u8 {
        (self.expected ^ self.found) & (self.found ^ part.erased())
    }
}

/// The driver's verdict on a chip, and what was measured at its pins.
#[derive(Debug)]
pub struct Report {
    pub(crate) part: Part,
    pub(crate) verdict: Vec<String>,
    pub(crate) mismatches: Vec<Mismatch>,
    /// Likely causes of the mismatches, each with its cure.
    pub(crate) causes: Vec<String>,
    pub(crate) pulses: u64,
    pub(crate) strays: Vec<Moment>,
    pub(crate) weak_bits: u32,
    /// Given pulses in this run, and still reading as erased.
    pub(crate) faint_bits: usize,
    pub(crate) time: Time,
    pub(crate) instructions: u64,
    pub(crate) breaches: Vec<Breach>,
    pub(crate) fault: Option<Fault>,
    pub(crate) batteries: Vec<(PathBuf, Vec<u8>)>,
    pub(crate) trace_error: Option<io::Error>,
}

impl Report {
    /// Nothing has run.
    pub(crate) fn idle(part: Part) -> Self {
        Self {
            part,
            verdict: Vec::new(),
            mismatches: Vec::new(),
            causes: Vec::new(),
            pulses: 0,
            strays: Vec::new(),
            weak_bits: 0,
            faint_bits: 0,
            time: Time::ZERO,
            instructions: 0,
            breaches: Vec::new(),
            fault: None,
            batteries: Vec::new(),
            trace_error: None,
        }
    }

    /// Also gives back the chip from the programming socket.
    pub(crate) fn of(part: Part, end: Finished, fault: Option<Fault>) -> (Self, Option<Chip>) {
        let report = Self {
            pulses: end.socket.pulses,
            strays: end.socket.strays,
            weak_bits: end.socket.chip.as_ref().map_or(0, Chip::weak_bits),
            faint_bits: end.socket.faint_bits,
            time: end.time,
            instructions: end.instructions,
            breaches: end.socket.breaches,
            fault,
            batteries: end.batteries,
            trace_error: end.socket.trace.err(),
            ..Self::idle(part)
        };
        (report, end.socket.chip)
    }

    pub(crate) fn status(&self) -> Status {
        if self.fault.is_some() || !self.breaches.is_empty() {
            Status::WentWrong
        } else if self.mismatches.is_empty() {
            Status::Good
        } else {
            Status::Differs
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
        let fault = self.fault.iter().map(ToString::to_string);
        let breaches = self.breaches.iter().map(ToString::to_string);
        fault.chain(breaches).chain(self.causes.iter().cloned()).collect()
    }

    /// How many programming pulses reached the chip.
    pub fn pulses(&self) -> u64 {
        self.pulses
    }

    /// How long the real machine would have taken.
    pub fn machine_time(&self) -> Duration {
        Duration::from_nanos(self.time.as_ns())
    }
}
