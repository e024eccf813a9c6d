//! The half that `program` and `duplicate` share: putting an image into a target.

use crate::cli::machine::Machine;
use crate::cli::options::{ChipOptions, InputOptions, MachineOptions, PlaceOptions, TargetOptions};
use crate::cli::report::{Outcome, board};
use crate::cli::taps::Recorder;
use crate::device::{Board, Config, Device, Settings, Setup, Slot, Task};
use crate::error::{Error, Result};
use crate::job::NamedImage;
use crate::job::board::Share;
use crate::job::chip::Order;
use crate::job::{self, Status};
use crate::prom::{Chip, Part};
use crate::store::ChipTarget;
use crate::store::Workspace;
use crate::store::{BoardFolder, BoardTarget, SETTINGS, chip_file};
use crate::text::counted;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub(super) struct BurnOptions {
    /// A chip file, made if need be; a board folder, ending in /; or - for standard output
    #[arg(value_name = "TARGET")]
    pub path: PathBuf,
    #[command(flatten)]
    pub chip: ChipOptions,
    #[command(flatten)]
    pub place: PlaceOptions,
    #[command(flatten)]
    target: TargetOptions,
    #[command(flatten)]
    pub input: InputOptions,
    #[command(flatten)]
    pub machine: MachineOptions,
}

pub(super) struct Burn<'a> {
    pub work: Workspace<'a>,
    pub machine: Machine<'a>,
    options: &'a BurnOptions,
}

/// Only a PROM Module can be wide, and a `board.toml` has the last word.
pub(super) fn check_wide(wide: bool, name: &str, settings: &Settings) -> Result<()> {
    match settings.device() {
        _ if !wide || settings.wiring().is_wide() => Ok(()),
        Device::Mds => Err(Error::in_file(
            name,
            "its settings are for 8-bit words",
            "set wide = true in them, or leave out --wide",
        )),
        device => Err(Error::usage(
            format!("the {device} has no 16-bit words"),
            "use -d mds, or leave out --wide",
        )),
    }
}

/// Puts `--base` at the board's lowest address, and leaves out what then lies off the board.
pub(super) fn rebase(
    work: &Workspace,
    image: &mut NamedImage,
    board: &Board,
    base: Option<u32>,
) -> Result<()> {
    let Some(base) = base else { return Ok(()) };
    let lowest = board.places().map(|(_, place)| place.address).min().unwrap_or(0);
    let addresses = board.places().flat_map(|(_, place)| place.addresses());
    let cells = addresses.filter_map(|address| {
        Some((address, image.image.get(base.checked_add(address - lowest)?)?))
    });
    let kept = crate::image::Image::from_cells(cells);
    if kept.is_empty() {
        let cause = format!(
            "with --base {base:04X}, none of its data ({}) meets a socket",
            image.image.describe_ranges()
        );
        return Err(Error::in_file(
            &image.name,
            cause,
            "give the image address of the board's lowest socket",
        ));
    }
    if let left_out @ 1.. = image.image.len() - kept.len() {
        work.user.note(&format!(
            "{}: left out {} outside the board",
            image.name,
            counted(left_out, "byte")
        ));
    }
    image.image = kept;
    Ok(())
}

/// A chip that is seated already must be the part that was asked for.
pub(super) fn check_seated(
    options: crate::job::ChipChoice,
    folder: &Path,
    board: &Board,
    shares: &[Share],
) -> Result<()> {
    shares.iter().filter_map(|share| board.chips.get_key_value(&share.slot?)).try_for_each(
        |(&slot, chip)| {
            let file = folder.join(chip_file(board, slot));
            options.check(&file.display().to_string(), chip.part())
        },
    )
}

impl<'a> Burn<'a> {
    pub fn new(mut work: Workspace<'a>, options: &'a BurnOptions) -> Result<Self> {
        let machine = Machine::new(
            &mut work,
            &options.machine,
            options.input.resolve(),
            options.target.dry_run,
        )?;
        Ok(Self { work, machine, options })
    }

    pub fn open_chip(&mut self) -> Result<ChipTarget> {
        ChipTarget::open(&mut self.work, &self.options.path, self.options.target.dry_run)
    }

    /// Programs `chip` with its window of `image`.
    pub fn image(mut self, target: ChipTarget, chip: Chip, image: &NamedImage) -> Result<Status> {
        let window = image.window(&self.work, chip.part(), self.options.place.resolve())?;
        let setup = self.machine.setup(&mut self.work, Device::of(chip.part()))?;
        let recorder = Recorder::open(&mut self.work, self.machine.options)?;
        self.chip(&setup, recorder, target, chip, &window.wanted)
    }

    fn action(&self, what: String) -> String {
        format!(
            "{} {what}",
            if self.options.target.dry_run { "dry run of programming" } else { "programming" }
        )
    }

    /// `recorder` may have heard a master being read.
    pub fn chip(
        mut self,
        setup: &Setup,
        mut recorder: Recorder,
        target: ChipTarget,
        mut chip: Chip,
        wanted: &[Option<u8>],
    ) -> Result<Status> {
        if self.options.target.wide {
            return Err(Error::usage(
                "--wide lays out a board, and this is one chip",
                "name a folder, ending in /, or split the lanes with `promtool convert --lane`",
            ));
        }
        if self.options.target.erase {
            chip.erase();
        }
        let order = Order { task: Task::Program, wanted, voltage: self.machine.voltage() };
        let taps = recorder.taps(chip.part())?;
        let mut report = job::chip::work(setup, order, &mut chip, taps)?;
        recorder.finish(&mut self.work, Some(&mut report))?;
        let action = self.action(counted(wanted.iter().flatten().count(), "byte"));
        let outcome = Outcome::of_chip(setup, &target.name, action, report);
        self.machine.finish(&mut self.work, outcome.last_report())?;
        target.save(&mut self.work, &chip)?;
        outcome.conclude(self.work)
    }

    /// `master` is the board that `image` came from, if it did.
    pub fn board(mut self, mut image: NamedImage, master: Option<&BoardFolder>) -> Result<Status> {
        let path = &self.options.path;
        let name = path.display().to_string();
        let mut target = BoardTarget::open(&mut self.work, path, self.options.target.dry_run)?;
        let device = self.device(&name, &target, master)?;
        let master = master.filter(|master| master.board.device() == device);
        let config = self.machine.config(&mut self.work, device)?;
        let given = config.as_ref().and_then(Config::board_settings);
        let rules = match (&target.config, given.and(self.machine.options.config.as_ref())) {
            (Some(_), _) => path.join(SETTINGS).display().to_string(),
            (None, Some(file)) => file.display().to_string(),
            (None, None) => "the board".into(),
        };
        let mut folder = target
            .folder(self.work.user, || self.lay_out(device, &image, config.as_ref(), master))?;

        folder.warn_if_overruled(self.work.user, config.as_ref());
        let board = &mut folder.board;
        check_wide(self.options.target.wide, &name, &board.settings)?;
        rebase(&self.work, &mut image, board, self.options.place.resolve().base)?;
        let fresh = |slot| self.part_for(slot, board, master);
        let mut shares =
            job::board::shares_to_program((&image.name, &rules), board, &image.image, fresh)?;
        check_seated(self.options.chip.resolve(), path, board, &shares)?;
        if self.options.place.resolve().reverse {
            shares.iter_mut().for_each(Share::reverse);
        }
        if self.options.target.erase {
            board.chips.values_mut().for_each(Chip::erase);
        }

        let setup = self.machine.programmer(&mut self.work, device, config)?;
        let voltage = self.machine.voltage();
        let reports = Recorder::follow_board(
            &mut self.work,
            self.machine.options,
            shares.len(),
            |chip_done| job::board::program(&setup, board, &shares, voltage, chip_done),
        )?;
        target.save(&mut self.work, &folder)?;
        folder.warn_of_silent_chips(self.work.user);

        let action = self.action(format!(
            "{} in {}",
            counted(image.image.len(), "byte"),
            counted(shares.len(), "chip")
        ));
        let mut outcome = Outcome::of_board(&setup, &name, action, &folder.board, reports);
        outcome.text = board::map(&folder.board, folder.system.as_ref());
        self.machine.finish(&mut self.work, outcome.last_report())?;
        outcome.conclude(self.work)
    }

    fn device(
        &self,
        name: &str,
        target: &BoardTarget,
        master: Option<&BoardFolder>,
    ) -> Result<Device> {
        if let Some(device) = target.config.as_ref().map(|config| config.settings.device()) {
            return self.options.chip.resolve().check_device(name, device).map(|()| device);
        }
        let asked = self.machine.implying(self.options.chip.resolve())?.device;
        asked.or(master.map(|master| master.board.device())).ok_or_else(|| {
            Error::in_file(
                name,
                "a new board needs a device",
                "name it with -d osi450, vector or mds",
            )
        })
    }

    /// A new folder takes the settings of `--config`, else the master's, else those that fit.
    fn lay_out(
        &self,
        device: Device,
        image: &NamedImage,
        config: Option<&Config>,
        master: Option<&BoardFolder>,
    ) -> Result<Config> {
        let system = config.and_then(|config| config.system.clone());
        let system = system.or(master.and_then(|master| master.system.clone()));
        let given = config.and_then(Config::board_settings);
        let copied = master.filter(|_| {
            self.options.place.resolve().origin.is_none() && self.options.chip.part.is_none()
        });
        let settings = match given.or(copied.map(|master| &master.board.settings)) {
            Some(settings) => settings.clone(),
            None if self.options.place.resolve().base.is_some() => {
                let cure =
                    "crop the image with `promtool convert --base`, or move it with --origin";
                return Err(Error::usage(
                    "--base needs a board that has its settings already",
                    cure,
                ));
            }
            None => {
                let part = self.options.chip.part.or(master.and_then(|master| master.board.part()));
                let wide = self.options.target.wide
                    || master.is_some_and(|master| master.board.settings.wiring().is_wide());
                Settings::plan(
                    &image.name,
                    &image.image,
                    part.unwrap_or(device.first_part()),
                    wide,
                    system.as_ref(),
                )?
            }
        };
        Ok(Config { settings, sets_board: true, system })
    }

    /// For an empty socket: the part asked for, else the master's, else the grade of the rest.
    fn part_for(&self, slot: Slot, board: &Board, master: Option<&BoardFolder>) -> Part {
        let usual = board.device().first_part();
        let copied = master.and_then(|master| master.board.chips.get(&slot)).map(Chip::part);
        let like_the_rest = board.part().filter(|part| part.size() == usual.size());
        self.options.chip.part.or(copied).or(like_the_rest).unwrap_or(usual)
    }
}
