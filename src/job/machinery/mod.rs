//! Puts a chip into the programmer that the options call for, and keeps the files of its runs.

mod choice;
mod logs;
mod setup;

pub(super) use choice::warn_if_wide;
pub(crate) use choice::{DriverChoice, MachineChoice, warn_unused};

use super::subject::{NamedChip, Whereabouts};
use super::{Action, ChipChoice, Equipment, JobReport, Ran};
use crate::device::{Config, Device, Setup};
use crate::driver::Driver;
use crate::error::{Error, Result};
use crate::image::ReadOptions;
use crate::programmer::{Connection, Emulated, Programmer, Real, Report};
use crate::prom::{Chip, Part};
use crate::store::Workspace;
use logs::RunLogs;

/// What a programmer is wanted for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Read,
    Verify,
    Burn,
}

pub(super) struct Machinery<'a> {
    pub choice: &'a MachineChoice,
    pub logs: RunLogs,
    input: ReadOptions,
    /// The name and content of `--config`. It is parsed once the device is known.
    config: Option<(String, Vec<u8>)>,
    dry_run: bool,
}

/// A programmer with its chip in it.
pub(super) struct Station<'u> {
    pub name: String,
    pub programmer: Box<dyn Programmer + 'u>,
    pub equipment: Equipment,
    /// If the programmer is emulated.
    pub setup: Option<Setup>,
}

impl Station<'_> {
    pub fn report(self, action: Action, report: Report) -> JobReport {
        JobReport::of_chip(self.name, action, self.programmer.part(), self.equipment, report)
    }
}

/// The Vector's driver cannot list a chip, and verifies by writing.
fn program_for(setup: &Setup, purpose: Purpose) -> Ran {
    match (setup.device(), purpose) {
        (Device::Vector, Purpose::Read) => {
            Ran::Monitor(setup.monitor.as_ref().map(|rom| rom.name.clone()))
        }
        _ => Ran::Driver,
    }
}

/// A real MDS has its own monitor, which does all but make a 2708's passes.
fn real_equipment(setup: &Setup, part: Part, purpose: Purpose) -> Result<Equipment> {
    let by_monitor = match setup.device() {
        Device::Osi450 => false,
        Device::Vector => purpose != Purpose::Burn,
        Device::Mds => purpose == Purpose::Read || setup.ram_program(part)?.is_none(),
    };
    let equipment = Equipment::for_part(setup, part);
    Ok(match by_monitor {
        true => Equipment { driver: Some("monitor".into()), ran: Ran::Monitor(None), ..equipment },
        false => equipment,
    })
}

impl<'a> Machinery<'a> {
    pub fn new(
        work: &mut Workspace,
        choice: &'a MachineChoice,
        input: ReadOptions,
        dry_run: bool,
    ) -> Result<Self> {
        let config = choice.config.as_ref().map(|path| work.read(path)).transpose()?;
        Ok(Self { choice, logs: RunLogs::default(), input, config, dry_run })
    }

    /// The programming switch during a burn.
    pub fn voltage(&self) -> bool {
        self.choice.switch != Some(false)
    }

    /// `chip`, with the device of `--config` if `-d` names none and `-p` allows it.
    pub fn implying(&self, chip: ChipChoice) -> ChipChoice {
        let named = self.config.as_ref().and_then(|(name, text)| Config::device_named(name, text));
        let takes = |device: &Device| chip.part.is_none_or(|part| device.takes(part));
        ChipChoice { device: chip.device.or(named.filter(takes)), ..chip }
    }

    pub fn station<'u>(
        &mut self,
        work: &mut Workspace<'u>,
        chip: NamedChip,
        choice: ChipChoice,
        purpose: Purpose,
    ) -> Result<Station<'u>> {
        let station = match chip.whereabouts {
            Whereabouts::Real(connection, part) => self.real(work, connection, part, purpose)?,
            Whereabouts::File(held) | Whereabouts::Dump(held) => {
                let setup = self.setup(work, choice.device_for(held.part()))?;
                self.emulated(work, setup, chip.name, held, purpose)?
            }
        };
        if purpose != Purpose::Burn {
            self.choice.warn_if_switched_on(work.user);
        }
        Ok(station)
    }

    fn emulated<'u>(
        &mut self,
        work: &mut Workspace<'u>,
        setup: Setup,
        name: String,
        chip: Chip,
        purpose: Purpose,
    ) -> Result<Station<'u>> {
        self.logs.open_transcript(work, self.choice)?;
        let trace = self.logs.open_trace(work, self.choice, chip.part())?;
        let (read_trace, trace) =
            if purpose == Purpose::Read { (trace, None) } else { (None, trace) };
        let equipment = Equipment {
            ran: program_for(&setup, purpose),
            ..Equipment::for_part(&setup, chip.part())
        };
        if let Ran::Monitor(_) = equipment.ran {
            let driver = ("--driver", self.choice.driver.is_some());
            warn_unused(work.user, [driver], "the vector's monitor reads the chip");
        }
        let voltage = self.voltage();
        let programmer = Emulated {
            voltage,
            read_trace,
            trace,
            ..Emulated::new(setup.clone(), chip, work.user)
        };
        Ok(Station { name, programmer: Box::new(programmer), equipment, setup: Some(setup) })
    }

    /// For `duplicate`, whose machine options are for the `copier`. They serve for the master too
    /// if that is an emulated machine of the same kind.
    pub fn reader_of_master<'u>(
        &mut self,
        work: &mut Workspace<'u>,
        master: NamedChip,
        copier: Option<&Setup>,
    ) -> Result<Station<'u>> {
        let chip = match master.whereabouts {
            Whereabouts::Real(connection, part) => {
                return self.real(work, connection, part, Purpose::Read);
            }
            Whereabouts::File(chip) | Whereabouts::Dump(chip) => chip,
        };
        let takes_master = |setup: &&Setup| setup.device().takes(chip.part());
        let setup = match copier.filter(takes_master) {
            Some(setup) => setup.clone(),
            None => {
                let device = Device::of(chip.part());
                let (driver, skip) = (setup::usual_driver(device)?, !self.choice.no_skip);
                Setup { driver, skip, ..Setup::standard(device) }
            }
        };
        self.logs.open_transcript(work, self.choice)?;
        let equipment = Equipment::for_part(&setup, chip.part());
        let programmer = Box::new(Emulated::new(setup.clone(), chip, work.user));
        Ok(Station { name: master.name, programmer, equipment, setup: Some(setup) })
    }

    fn real<'u>(
        &mut self,
        work: &mut Workspace<'u>,
        connection: Connection,
        part: Part,
        purpose: Purpose,
    ) -> Result<Station<'u>> {
        let (name, model) = (connection.port.to_string(), connection.model);
        if purpose == Purpose::Burn
            && !(self.dry_run || connection.unattended || work.user.is_present())
        {
            return Err(Error::in_file(
                &name,
                "a real burn needs your consent, and there is no terminal to ask at",
                "run it at a terminal, try it with --dry-run, or agree beforehand with --yes",
            ));
        }
        let setup =
            model.device().map(|device| self.real_setup(work, device, purpose)).transpose()?;
        let equipment = match &setup {
            Some(setup) => real_equipment(setup, part, purpose)?,
            None => {
                let flags = self.choice.flags_of_a_run().into_iter();
                let flags = flags.chain([("--clock", self.choice.clock.is_some())]);
                warn_unused(work.user, flags, "the hveprom runs its own firmware");
                Equipment { model, driver: None, ran: Ran::Driver, port: None }
            }
        };
        let equipment = Equipment { port: Some(connection.port.clone()), ..equipment };
        let programmer = Real::open(connection, part, setup, self.dry_run, work.user)?;
        Ok(Station { name, programmer: Box::new(programmer), equipment, setup: None })
    }

    fn real_setup(
        &mut self,
        work: &mut Workspace,
        device: Device,
        purpose: Purpose,
    ) -> Result<Setup> {
        let choice = self.choice;
        if choice.switch == Some(false) {
            return Err(Error::usage(
                "--switch off cannot turn a real programmer's voltage off",
                "leave it out; to fire no pulse, use --dry-run or `promtool verify`",
            ));
        }
        let flags = [("--realtime", choice.realtime), ("--trace", choice.trace.is_some())];
        warn_unused(work.user, flags, "the machine is real");
        self.logs.open_transcript(work, choice)?;
        let mut setup = Setup { realtime: false, ..self.setup(work, device)? };
        // The OSI's original fires a stray pulse, and only a person's reset leaves it.
        match &choice.driver {
            _ if device != Device::Osi450 => {}
            None | Some(DriverChoice::BuiltIn) => setup.driver = Driver::BuiltIn,
            Some(_) if work.user.is_present() => {}
            Some(_) => {
                return Err(Error::usage(
                    "on a real osi450, any driver but the built-in one needs a person to press \
                     reset and to work the switches, and there is no terminal",
                    "leave out --driver, or run the command at a terminal",
                ));
            }
        }
        if purpose != Purpose::Burn {
            let other = choice.driver.as_ref().is_some_and(|it| *it != DriverChoice::BuiltIn);
            let why = "a real chip is read only with programs that are known to fire no pulse";
            warn_unused(work.user, [("--driver", other)], why);
            setup.driver = Driver::BuiltIn;
        }
        Ok(setup)
    }

    /// A board's chips go one at a time through a programmer that is jumpered as shipped.
    pub fn board_programmer(
        &mut self,
        work: &mut Workspace,
        device: Device,
        config: Option<Config>,
    ) -> Result<Setup> {
        self.refuse_trace_of_board()?;
        self.logs.open_transcript(work, self.choice)?;
        let system = config.and_then(|config| config.system);
        self.setup_with(work, Config { system, ..Config::standard(device) })
    }

    /// For a board that is only read, which its own address decoding does.
    pub fn board_reader(&self, work: &mut Workspace, device: Device) -> Result<Setup> {
        self.refuse_trace_of_board()?;
        let why = "a board is read through its own address decoding, and no machine runs";
        warn_unused(work.user, self.choice.flags_of_a_run(), why);
        self.setup_with(work, Config::standard(device))
    }

    fn refuse_trace_of_board(&self) -> Result<()> {
        if self.choice.trace.is_some() {
            let cure = "trace one chip of the board, by naming its file";
            return Err(Error::usage("--trace follows one socket, and a board has many", cure));
        }
        Ok(())
    }

    /// Writes what the runs have left for the transcript, the trace and the batteries.
    pub fn finish(mut self, work: &mut Workspace, mut report: JobReport) -> Result<JobReport> {
        report.runs.iter_mut().for_each(|run| self.logs.take(&mut run.report));
        self.logs.finish(work)?;
        Ok(JobReport { dry_run: self.dry_run, ..report })
    }
}
