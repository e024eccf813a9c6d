//! From the machine options to a `Setup`.

use super::options::{MachineOptions, Switch};
use crate::device::{Config, Device, Rom, Setup, System};
use crate::driver::Driver;
use crate::error::{Error, Result};
use crate::job::NamedImage;
use crate::job::Report;
use crate::store;
use crate::store::DriverStore;
use crate::store::{Output, Workspace};
use std::path::{Path, PathBuf};

/// The machine options, and the files that they have led to.
pub(super) struct Machine<'a> {
    pub options: &'a MachineOptions,
    input: crate::image::ReadOptions,
    /// The name and content of `--config`. It is parsed once the device is known.
    config: Option<(String, Vec<u8>)>,
    batteries: Vec<(PathBuf, Output)>,
    /// Whether batteries are written back.
    keeps: bool,
}

/// A program from a file. One with no addresses goes to `start`.
fn program(
    work: &mut Workspace,
    path: &Path,
    input: crate::image::ReadOptions,
    start: u16,
) -> Result<Rom> {
    let NamedImage { name, image, addressed, .. } =
        NamedImage::open(work, path, crate::image::ReadOptions { format: None, ..input })?;
    Ok(Rom { name, image: if addressed { image } else { image.moved_to(start.into())? } })
}

/// The original if it has been imported, else the built-in driver.
pub(super) fn usual_driver(device: Device) -> Result<Driver> {
    let original = device.facts().original.map(|original| DriverStore::locate().load(original));
    Ok(original.transpose()?.flatten().map_or(Driver::BuiltIn, Driver::Original))
}

impl<'a> Machine<'a> {
    pub fn new(
        work: &mut Workspace,
        options: &'a MachineOptions,
        input: crate::image::ReadOptions,
        dry_run: bool,
    ) -> Result<Self> {
        let config = options.config.as_ref().map(|path| work.read(path)).transpose()?;
        Ok(Self { options, input, config, batteries: Vec::new(), keeps: !dry_run })
    }

    /// For the commands that only read.
    pub fn without_voltage(
        work: &mut Workspace,
        options: &'a MachineOptions,
        input: crate::image::ReadOptions,
    ) -> Result<Self> {
        if options.switch == Some(Switch::On) {
            work.user.note("the programming voltage stays off for this command");
        }
        Self::new(work, options, input, false)
    }

    pub fn voltage(&self) -> bool {
        self.options.switch != Some(Switch::Off)
    }

    /// `options`, with the device of `--config` if they imply none.
    pub fn implying(&self, options: crate::job::ChipChoice) -> Result<crate::job::ChipChoice> {
        let named = self.config.as_ref().and_then(|(name, text)| Config::device_named(name, text));
        Ok(crate::job::ChipChoice { device: options.device()?.or(named), ..options })
    }

    /// `--config`, with the files that it names.
    pub fn config(&mut self, work: &mut Workspace, device: Device) -> Result<Option<Config>> {
        let Some((name, text)) = &self.config else { return Ok(None) };
        let mut config = Config::parse(name, text, Some(device))?;
        if config.settings.device() != device {
            let cause = format!(
                "it describes the {}, and this job is for the {device}",
                config.settings.device()
            );
            return Err(Error::in_file(name, cause, "give another --config, or leave it out"));
        }
        let folder = self.options.config.as_deref().and_then(Path::parent).unwrap_or(Path::new(""));
        self.fetch_files(work, config.system.as_mut(), folder)?;
        Ok(Some(config))
    }

    pub fn fetch_files(
        &mut self,
        work: &mut Workspace,
        system: Option<&mut System>,
        folder: &Path,
    ) -> Result<()> {
        let Some(system) = system else { return Ok(()) };
        let input = self.input;
        system.load_proms(folder, |path, start| program(work, path, input, start))?;
        system.load_batteries(folder, |path, size| {
            if self.keeps {
                self.batteries.push((path.into(), work.output(path)?));
            }
            let kept = path.exists().then(|| store::read(path)).transpose()?.unwrap_or_default();
            if kept.len() > size {
                let cause = format!("it has {} bytes, and its 420C holds {size}", kept.len());
                return Err(Error::in_file(
                    &path.display().to_string(),
                    cause,
                    "name another battery file, or fit more RAM",
                ));
            }
            Ok(kept)
        })
    }

    /// The machine of `--config`, or the standard bench.
    pub fn setup(&mut self, work: &mut Workspace, device: Device) -> Result<Setup> {
        let config = self.config(work, device)?;
        self.setup_with(work, config.unwrap_or_else(|| Config::standard(device)))
    }

    /// The same, for listing a chip.
    pub fn reader(&mut self, work: &mut Workspace, device: Device) -> Result<Setup> {
        if device == Device::Vector && self.options.driver.is_some() {
            work.user.note("on the vector the monitor lists a chip, so the driver does not run");
        }
        self.setup(work, device)
    }

    /// A board's chips go one at a time through a programmer that is jumpered as shipped.
    pub fn programmer(
        &mut self,
        work: &mut Workspace,
        device: Device,
        config: Option<Config>,
    ) -> Result<Setup> {
        if self.options.trace.is_some() {
            let cure = "trace one chip of the board, by naming its file";
            return Err(Error::usage("--trace follows one socket, and a board has many", cure));
        }
        let system = config.and_then(|config| config.system);
        self.setup_with(work, Config { system, ..Config::standard(device) })
    }

    pub fn setup_with(&self, work: &mut Workspace, config: Config) -> Result<Setup> {
        let device = config.settings.device();
        let monitor = self.options.monitor.as_ref();
        Ok(Setup {
            config,
            driver: self.driver(work, device)?,
            monitor: monitor
                .map(|path| program(work, path, self.input, device.facts().monitor_start))
                .transpose()?,
            clock: self.options.clock.unwrap_or(device.facts().clock),
            socket: Default::default(),
            skip: !self.options.no_skip,
            realtime: self.options.realtime,
        })
    }

    fn driver(&self, work: &mut Workspace, device: Device) -> Result<Driver> {
        let Some(path) = &self.options.driver else { return usual_driver(device) };
        match path.to_str() {
            Some("built-in") => Ok(Driver::BuiltIn),
            Some("original") => match usual_driver(device)? {
                Driver::BuiltIn if device.facts().original.is_none() => Err(Error::usage(
                    "Intel's monitor is not in a manual, so it cannot be imported",
                    "give its ROM with --driver FILE",
                )),
                Driver::BuiltIn => Err(Error::usage(
                    format!("the original {device} driver has not been imported"),
                    "run `promtool driver import` on the text of its manual, or use --driver built-in",
                )),
                original => Ok(original),
            },
            _ => {
                let Rom { name, image } =
                    program(work, path, self.input, device.facts().driver_start)?;
                Ok(Driver::File { name, image })
            }
        }
    }

    /// Writes back what the batteries kept at the end of `last`.
    pub fn finish(self, work: &mut Workspace, last: Option<&Report>) -> Result<()> {
        for (path, output) in self.batteries {
            let kept =
                last.and_then(|report| report.batteries.iter().find(|(file, _)| *file == path));
            if let Some((_, contents)) = kept {
                work.fill(output, |out| out.write_all(contents))?;
            }
        }
        Ok(())
    }
}
