//! Everything that is chosen before the power goes on.

use super::common::seating::{Choices, entry_of};
use super::emulated::Pace;
use super::{Config, Device, EmulatedBench, Operator, Rom, Seating, Settings, UppSocket, Watcher};
use super::{mds, osi450, vector};
use crate::driver::Driver;
use crate::error::Result;
use crate::image::Image;
use crate::prom::Part;
use crate::time::Clock;

#[derive(Debug, Clone)]
pub(crate) struct Setup {
    pub config: Config,
    pub driver: Driver,
    /// In place of the built-in one.
    pub monitor: Option<Rom>,
    pub clock: Clock,
    /// On the MDS, the socket that has the chip.
    pub socket: UppSocket,
    pub skip: bool,
    pub realtime: bool,
}

/// A driver, as a host loads it into a real machine.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct RamProgram {
    pub image: Image,
    pub entry: u16,
}

impl Setup {
    /// The device's standard bench, with the built-in programs.
    pub fn standard(device: Device) -> Self {
        Self {
            config: Config::standard(device),
            driver: Driver::BuiltIn,
            monitor: None,
            clock: device.facts().clock,
            socket: UppSocket::default(),
            skip: true,
            realtime: false,
        }
    }

    pub fn device(&self) -> Device {
        self.config.settings.device()
    }

    /// Someone who can work a `part` with this machine and its driver, on any bench.
    pub fn operator(&self, part: Part) -> Box<dyn Operator> {
        match self.device() {
            Device::Osi450 => Box::new(osi450::Osi450Operator),
            Device::Vector => Box::new(vector::VectorOperator { part }),
            Device::Mds => mds::operator(&self.driver, part, self.socket),
        }
    }

    /// Builds the machine and loads it. No instruction has run yet.
    pub fn bench<'a>(
        &'a self,
        seating: Seating,
        watcher: &'a mut dyn Watcher,
    ) -> Result<EmulatedBench<'a>> {
        let (choices, system) = (self.choices(), self.config.system.as_ref());
        let (machine, launch) = match &self.config.settings {
            Settings::Osi450(jumpers) => osi450::build(choices, jumpers, system, seating),
            Settings::Vector(jumpers) => vector::build(choices, jumpers, seating),
            Settings::Mds(jumpers) => mds::build(choices, jumpers, self.socket, seating),
        }?;
        let pace = Pace {
            realtime: self.realtime,
            patience: self.clock.period.as_ps().div_ceil(choices.facts.clock.period.as_ps()),
        };
        Ok(EmulatedBench::new(machine, launch, pace, &self.config, watcher))
    }

    /// What a real machine must be given in order to work a `part`. `None` where its monitor is
    /// the driver.
    pub fn ram_program(&self, part: Part) -> Result<Option<RamProgram>> {
        let choices = self.choices();
        let image = match self.device() {
            Device::Osi450 => Some(choices.program(&self.config.processor().guarded_driver())?),
            Device::Vector => Some(choices.program(vector::DRIVER)?),
            Device::Mds => mds::ram_program(&self.driver, part)?,
        };
        let usual = choices.facts.driver_start;
        Ok(image.map(|image| RamProgram { entry: entry_of(&image, usual), image }))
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

    /// The same, for work on a `part`, which may be one that the MDS's monitor cannot program.
    pub fn driver_name_for(&self, part: Part) -> String {
        match self.device() == Device::Mds && mds::needs_built_in_driver(&self.driver, part) {
            true => Driver::BuiltIn.to_string(),
            false => self.driver_name(),
        }
    }

    fn choices(&self) -> Choices<'_> {
        Choices {
            facts: self.device().facts(),
            driver: &self.driver,
            monitor: self.monitor.as_ref(),
            clock: self.clock,
            skip: self.skip,
        }
    }
}
