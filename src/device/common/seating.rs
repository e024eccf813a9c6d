//! What is put into a machine for one run.

use super::facts::Facts;
use super::loader::Loader;
use super::machine::Peripherals;
use super::operator::Assignment;
use super::terminal::Terminal;
use super::wiring::Chips;
use crate::driver::Driver;
use crate::error::{Error, Result};
use crate::image::Image;
use crate::prom::{Chip, Part, Socket, Vcd};
use crate::time::{Clock, Time};
use std::ops::RangeInclusive;
use std::time::Duration;

/// A program for a ROM socket, and the name of its file.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Rom {
    pub name: String,
    pub image: Image,
}

impl Rom {
    /// Refuses it unless it lies within `homes`.
    pub(in crate::device) fn check_within(&self, homes: &[RangeInclusive<u32>]) -> Result<()> {
        let strays = |(address, _): &(u32, u8)| !homes.iter().any(|home| home.contains(address));
        let Some((address, _)) = self.image.cells().find(strays) else { return Ok(()) };
        let homes: Vec<_> =
            homes.iter().map(|home| format!("{:04X}-{:04X}", home.start(), home.end())).collect();
        Err(Error::in_file(
            &self.name,
            format!("it has data at {address:04X}, where this machine has no ROM socket"),
            format!(
                "give a ROM that lies in {}, or move this one with `promtool convert --origin`",
                homes.join(" and ")
            ),
        ))
    }
}

/// What runs first.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Start {
    /// The driver, for an operator who follows the manual.
    Job,
    /// The driver, for someone at the console.
    Driver,
    /// Whatever it takes to list the chip.
    Readout,
    /// Whatever the reset line leads to.
    Reset,
}

pub(crate) struct Seating<'a> {
    pub start: Start,
    pub part: Part,
    /// For the programming socket.
    pub chip: Option<Chip>,
    /// The chips in the board's other sockets.
    pub board: Option<&'a Chips>,
    /// It goes in first, so a driver at the same addresses lies over it. For `Start::Job` only its
    /// room is checked, because the operator loads it.
    pub ram: Option<&'a Image>,
    pub voltage: bool,
    /// Whether a person is at the terminal.
    pub attended: bool,
    /// Whether the OSI has its front panel.
    pub panel: bool,
    /// Puts the console on a timed line, on which a character takes this long.
    pub line: Option<Duration>,
    pub trace: Option<Vcd>,
}

impl<'a> Seating<'a> {
    /// Just the programming socket, for the driver, with the voltage off.
    pub fn of(part: Part, chip: Option<Chip>) -> Self {
        Self {
            start: Start::Driver,
            part,
            chip,
            board: None,
            ram: None,
            voltage: false,
            attended: false,
            panel: false,
            line: None,
            trace: None,
        }
    }

    /// For `Operator::work`.
    pub fn for_work(chip: &Chip, assignment: &'a Assignment) -> Self {
        Self {
            start: Start::Job,
            ram: Some(&assignment.ram),
            voltage: assignment.voltage,
            ..Self::of(chip.part(), Some(chip.clone()))
        }
    }

    /// For `Operator::read_out`.
    pub fn for_reading(chip: &Chip) -> Self {
        Self { start: Start::Readout, ..Self::of(chip.part(), Some(chip.clone())) }
    }

    pub(in crate::device) fn peripherals(&mut self) -> Peripherals {
        Peripherals {
            terminal: Terminal::new(self.line.map(|time| Time::ns(time.as_nanos() as u64))),
            socket: Socket::new(self.part, self.chip.take(), self.trace.take()),
            voltage: self.voltage,
            firings: 0,
            remarks: Default::default(),
            fault: None,
            timing_out: false,
        }
    }

    /// Loads the data, and then the driver if there is one to load.
    pub(in crate::device) fn load<'c>(
        &self,
        loader: &mut Loader<'c>,
        driver: Option<&Image>,
    ) -> Result<()> {
        if let Some(ram) = self.ram {
            let shared = driver
                .filter(|_| matches!(self.start, Start::Job | Start::Readout))
                .and_then(|driver| ram.cells().find(|&(at, _)| driver.get(at).is_some()));
            if let Some((address, _)) = shared {
                return Err(Error::usage(
                    format!(
                        "the driver has code at {address:04X}, and the chip's data goes to {}",
                        ram.describe_ranges()
                    ),
                    "assemble the driver for another address",
                ));
            }
            match self.start {
                Start::Job => loader.make_room("the image", ram)?,
                _ => loader.load("the image", ram)?,
            }
        }
        driver.map_or(Ok(()), |driver| loader.load("the driver", driver))
    }
}

/// The choices that every machine is built with.
#[derive(Clone, Copy)]
pub(in crate::device) struct Choices<'a> {
    pub facts: &'static Facts,
    pub driver: &'a Driver,
    /// In place of the built-in one.
    pub monitor: Option<&'a Rom>,
    pub clock: Clock,
    pub skip: bool,
}

impl Choices<'_> {
    /// The driver's bytes.
    pub fn program(&self, built_in: &[u8]) -> Result<Image> {
        match self.driver.image() {
            Some(image) => Ok(image.clone()),
            None => Image::from_bytes(self.facts.driver_start.into(), built_in),
        }
    }

    pub fn entry(&self) -> u16 {
        let usual = self.facts.driver_start;
        self.driver.image().map_or(usual, |image| entry_of(image, usual))
    }
}

/// A program's entry record, else the `usual` start if it has code there, else its lowest address.
/// An entry record that points at no code is an assembler's empty `END`.
pub(crate) fn entry_of(program: &Image, usual: u16) -> u16 {
    let has_code = |address: &u32| program.get(*address).is_some();
    let lowest = program.span().map(|span| *span.start());
    let entry = program.entry().filter(has_code).or(Some(usual.into()).filter(has_code)).or(lowest);
    entry.map_or(usual, |entry| entry as u16)
}
