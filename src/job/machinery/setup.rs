//! From the machine options, and the files that they name, to a `Setup`.

use super::{DriverChoice, Machinery, warn_unused};
use crate::device::{Config, Device, Processor, Rom, Setup, System};
use crate::driver::Driver;
use crate::error::{Error, Result};
use crate::image::ReadOptions;
use crate::job::NamedImage;
use crate::store::{self, DriverStore, Workspace};
use std::path::Path;

/// A program from a file. One with no addresses goes to `start`.
fn program(work: &mut Workspace, path: &Path, input: ReadOptions, start: u16) -> Result<Rom> {
    let NamedImage { name, image, addressed, .. } =
        NamedImage::open(work, path, ReadOptions { format: None, ..input })?;
    Ok(Rom { name, image: if addressed { image } else { image.moved_to(start.into())? } })
}

/// The original if it has been imported, else the built-in driver.
pub(super) fn usual_driver(device: Device) -> Result<Driver> {
    let original = device.facts().original.map(|original| DriverStore::locate().load(original));
    Ok(original.transpose()?.flatten().map_or(Driver::BuiltIn, Driver::Original))
}

impl Machinery<'_> {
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
        let folder = self.choice.config.as_deref().and_then(Path::parent).unwrap_or(Path::new(""));
        self.fetch_files(work, config.system.as_mut(), folder)?;
        Ok(Some(config))
    }

    /// Loads the PROMs and the batteries of an OSI whose settings are in `folder`.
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
            if !self.dry_run {
                self.logs.open_battery(work, path)?;
            }
            let kept = path.exists().then(|| store::read(path)).transpose()?.unwrap_or_default();
            if kept.len() > size {
                let cause = format!("it has {} bytes, and its 420C holds {size}", kept.len());
                let cure = "name another battery file, or fit more RAM";
                return Err(Error::in_file(&path.display().to_string(), cause, cure));
            }
            Ok(kept)
        })
    }

    /// The machine of `--config`, or the standard bench.
    pub fn setup(&mut self, work: &mut Workspace, device: Device) -> Result<Setup> {
        let config = self.config(work, device)?;
        self.setup_with(work, config.unwrap_or_else(|| Config::standard(device)))
    }

    pub fn setup_with(&self, work: &mut Workspace, mut config: Config) -> Result<Setup> {
        let device = config.settings.device();
        let socket = ("--socket", self.choice.socket.is_some() && device != Device::Mds);
        warn_unused(work.user, [socket], "only the mds has two programming sockets");
        match self.choice.cpu {
            Some(processor) if device == Device::Osi450 => config.set_processor(processor),
            cpu => warn_unused(
                work.user,
                [("--cpu", cpu.is_some())],
                "only the osi450 has a choice of CPU",
            ),
        }
        let driver = match self.choice.driver {
            // The OSI's original is for the 6502.
            None if config.processor() == Processor::M6800 => Driver::BuiltIn,
            _ => self.driver(work, device)?,
        };
        let monitor = self.choice.monitor.as_ref();
        Ok(Setup {
            config,
            driver,
            monitor: monitor
                .map(|path| program(work, path, self.input, device.facts().monitor_start))
                .transpose()?,
            clock: self.choice.clock.unwrap_or(device.facts().clock),
            socket: self.choice.socket.unwrap_or_default(),
            skip: !self.choice.no_skip,
            realtime: self.choice.realtime,
        })
    }

    fn driver(&self, work: &mut Workspace, device: Device) -> Result<Driver> {
        match &self.choice.driver {
            None => usual_driver(device),
            Some(DriverChoice::BuiltIn) => Ok(Driver::BuiltIn),
            Some(DriverChoice::Original) => match usual_driver(device)? {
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
            Some(DriverChoice::File(path)) => {
                let input = ReadOptions { format: None, ..self.input };
                let NamedImage { name, image, addressed, .. } =
                    NamedImage::open(work, path, input)?;
                Driver::from_file(name, image, addressed, device.facts().driver_start)
            }
        }
    }
}
