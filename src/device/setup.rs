//! Everything that is chosen before the power goes on.

use super::claims::Claims;
use super::machine::Panel;
use super::{Bench, Board, Config, Device, Settings, Watcher, mds, osi450, vector};
use crate::cpu::Memory;
use crate::driver::Driver;
use crate::error::{Error, Result};
use crate::ic::Terminal;
use crate::image::Image;
use crate::prom::{Chip, Part, Socket, Vcd};
use crate::time::Clock;
use std::ops::RangeInclusive;

/// A program for a ROM socket, and the name of its file.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Rom {
    pub name: String,
    pub image: Image,
}

impl Rom {
    /// Refuses it unless it lies within `homes`.
    pub(super) fn check_within(&self, homes: &[RangeInclusive<u32>]) -> Result<()> {
        let strays = |(address, _): &(u32, u8)| !homes.iter().any(|home| home.contains(address));
        let Some((address, _)) = self.image.cells().find(strays) else { return Ok(()) };
        let homes: Vec<_> =
            homes.iter().map(|home| format!("{:04X}-{:04X}", home.start(), home.end())).collect();
        Err(Error::in_file(
            &self.name,
            format!("it has data at {address:04X}, where this machine has no ROM socket"),
            format!("give a ROM that lies in {}", homes.join(" and ")),
        ))
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Setup {
    pub config: Config,
    pub driver: Driver,
    /// In place of the built-in one.
    pub monitor: Option<Rom>,
    pub clock: Clock,
    pub skip: bool,
    pub realtime: bool,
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

/// What is put into the machine for one run.
pub(crate) struct Seating<'a> {
    pub start: Start,
    pub part: Part,
    /// For the programming socket.
    pub chip: Option<Chip>,
    /// The chips in the board's other sockets.
    pub board: Option<&'a Board>,
    /// It goes in first, so a driver at the same addresses lies over it.
    pub ram: Option<&'a Image>,
    pub voltage: bool,
    /// Whether a person is at the terminal.
    pub attended: bool,
    pub trace: Option<Vcd>,
}

impl Seating<'_> {
    /// Just the programming socket, for the driver, with the voltage off.
    pub fn of(part: Part, chip: Option<Chip>) -> Self {
        let (board, ram, trace) = (None, None, None);
        Self {
            start: Start::Driver,
            part,
            chip,
            board,
            ram,
            voltage: false,
            attended: false,
            trace,
        }
    }

    pub(super) fn panel(&mut self) -> Panel {
        let socket = Socket::new(self.part, self.chip.take(), self.trace.take());
        Panel { terminal: Terminal::default(), socket, voltage: self.voltage, firings: 0 }
    }

    /// Loads the data, and then the driver if there is one to load.
    pub(super) fn load<'c>(&self, claims: &mut Claims<'c>, driver: Option<&Image>) -> Result<()> {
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
            claims.load("the image", ram)?;
        }
        driver.map_or(Ok(()), |driver| claims.load("the driver", driver))
    }
}

impl Setup {
    /// The device's standard bench, with the built-in programs.
    pub fn standard(device: Device) -> Self {
        Self {
            config: Config::standard(device),
            driver: Driver::BuiltIn,
            monitor: None,
            clock: device.facts().clock,
            skip: true,
            realtime: false,
        }
    }

    pub fn device(&self) -> Device {
        self.config.settings.device()
    }

    /// Builds the machine and loads it. No instruction has run yet.
    pub fn bench<'a>(
        &'a self,
        seating: Seating,
        watcher: &'a mut dyn Watcher,
    ) -> Result<Bench<'a>> {
        let machine = match &self.config.settings {
            Settings::Osi450(jumpers) => osi450::build(self, jumpers, seating),
            Settings::Vector(jumpers) => vector::build(self, jumpers, seating),
            Settings::Mds(jumpers) => mds::build(self, jumpers, seating),
        }?;
        Ok(Bench::new(machine, self, watcher))
    }

    /// As summaries and JSON name it. On the MDS, the monitor is the driver.
    pub fn driver_name(&self) -> String {
        match (&self.driver, &self.monitor) {
            (Driver::BuiltIn, Some(monitor)) if self.device() == Device::Mds => {
                monitor.name.clone()
            }
            (driver, _) => driver.to_string(),
        }
    }

    /// The driver's bytes.
    pub(super) fn program(&self, built_in: &[u8]) -> Result<Image> {
        match self.driver.image() {
            Some(image) => Ok(image.clone()),
            None => Image::from_bytes(self.device().facts().driver_start.into(), built_in),
        }
    }

    /// The driver's entry record, else the device's usual start if it has code there, else its
    /// lowest address. An entry record that points at no code is an assembler's empty `END`.
    pub(super) fn entry(&self) -> u16 {
        let usual = u32::from(self.device().facts().driver_start);
        let entry = self.driver.image().and_then(|image| {
            let has_code = |address: &u32| image.get(*address).is_some();
            let lowest = image.span().map(|span| *span.start());
            image.entry().filter(has_code).or(Some(usual).filter(has_code)).or(lowest)
        });
        entry.unwrap_or(usual) as u16
    }
}

/// Puts a ROM's bytes in place, whatever kind of page they fall in.
pub(super) fn fit(memory: &mut Memory, image: &Image) {
    for (address, bytes) in image.runs() {
        memory.fit_all(address as u16, bytes);
    }
}
