//! The part and the device that were asked for, and whether the files agree.

use crate::device::Device;
use crate::error::{Error, Result};
use crate::programmer::Model;
use crate::prom::Part;
use crate::text::listed;

/// The cure for a part that nothing names. Speed grades are left out, for brevity.
pub(crate) fn which_part(parts: &[Part]) -> String {
    let plain = parts.iter().filter(|part| !part.ratings().name.contains('-'));
    format!("name the part with -p {}", listed(plain, "or"))
}

/// `-p` and `-d`.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct ChipChoice {
    pub part: Option<Part>,
    pub device: Option<Device>,
}

/// Refuses a part that `model` cannot take.
pub(super) fn check_takes(model: Model, part: Part) -> Result<()> {
    if model.parts().contains(&part) {
        return Ok(());
    }
    let others = Device::ALL.into_iter().filter(|device| device.takes(part));
    Err(Error::usage(
        format!("the {model} does not take the {part}"),
        format!("use -d {}", listed(others, "or")),
    ))
}

impl ChipChoice {
    /// The device that was asked for, by name or by its part.
    pub fn device(self) -> Result<Option<Device>> {
        if let (Some(device), Some(part)) = (self.device, self.part) {
            check_takes(Model::Machine(device), part)?;
        }
        Ok(self.device.or(self.part.map(Device::of)))
    }

    /// The part that was asked for, by name or by its device.
    pub fn part(self) -> Result<Option<Part>> {
        Ok(self.part.or(self.device()?.map(Device::first_part)))
    }

    /// The device for a chip that has passed `check`.
    pub(super) fn device_for(self, part: Part) -> Device {
        let takes = |device: &Device| device.takes(part);
        self.device.filter(takes).unwrap_or(Device::of(part))
    }

    /// Refuses options that the file `name`, which is a `part`, contradicts.
    pub fn check(self, name: &str, part: Part) -> Result<()> {
        if let Some(asked) = self.part.filter(|&asked| asked != part) {
            let cause = format!("its part is {part}, not {asked}");
            return Err(Error::in_file(name, cause, "leave out -p, or name another file"));
        }
        self.check_device(name, self.device_for(part))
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

    /// The part of the new chip `name`. `implied` serves if no option gives another.
    pub(super) fn part_of_new(self, name: &str, implied: Option<Part>) -> Result<Part> {
        let device = self.device()?;
        let implied =
            implied.filter(|&part| device.is_none_or(|device| device == Device::of(part)));
        let part = self.part.or(implied).or(self.part()?);
        part.ok_or_else(|| Error::in_file(name, "a new chip needs a part", which_part(&Part::ALL)))
    }
}
