//! The part and the device that were asked for, and whether the files agree.

use crate::device::Device;
use crate::error::{Error, Result};
use crate::prom::{Chip, Part};
use crate::store::ChipTarget;

pub(crate) const WHICH_PART: &str = "name the part with -p s6834, 2708, 2704 or 8702a";

/// `-p` and `-d`.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct ChipChoice {
    pub part: Option<Part>,
    pub device: Option<Device>,
}

impl ChipChoice {
    /// The device that was asked for, by name or by its part.
    pub fn device(self) -> Result<Option<Device>> {
        match (self.device, self.part) {
            (Some(device), Some(part)) if device != Device::of(part) => Err(Error::usage(
                format!("the {device} does not take the {part}"),
                format!("leave out -d, or use -d {}", Device::of(part)),
            )),
            (device, part) => Ok(device.or(part.map(Device::of))),
        }
    }

    /// The part that was asked for, by name or by its device.
    pub fn part(self) -> Result<Option<Part>> {
        Ok(self.part.or(self.device()?.map(Device::first_part)))
    }

    /// Refuses options that the file `name`, which is a `part`, contradicts.
    pub fn check(self, name: &str, part: Part) -> Result<()> {
        self.check_device(name, Device::of(part))?;
        match self.part.filter(|&asked| asked != part) {
            Some(asked) => Err(Error::in_file(
                name,
                format!("its part is {part}, not {asked}"),
                "leave out -p, or name another file",
            )),
            None => Ok(()),
        }
    }

    pub fn check_device(self, name: &str, device: Device) -> Result<()> {
        match self.device()?.filter(|&asked| asked != device) {
            Some(asked) => Err(Error::in_file(
                name,
                format!("it belongs to the {device}, not the {asked}"),
                "leave out -p and -d, or name another",
            )),
            None => Ok(()),
        }
    }

    /// The chip that is there, else an erased one. `implied` is its part if no option gives one.
    pub fn chip_for(self, target: &ChipTarget, implied: Option<Part>) -> Result<Chip> {
        if let Some(chip) = &target.existing {
            return self.check(&target.name, chip.part()).map(|()| chip.clone());
        }
        let device = self.device()?;
        let implied =
            implied.filter(|&part| device.is_none_or(|device| device == Device::of(part)));
        let part = self.part.or(implied).or(self.part()?);
        part.map(Chip::erased)
            .ok_or_else(|| Error::in_file(&target.name, "a new chip needs a part", WHICH_PART))
    }
}
