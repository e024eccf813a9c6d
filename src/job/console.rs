//! `console`: power an emulated machine up, let someone work it, and keep what becomes of the chip.

use super::machinery::Machinery;
use super::subject::chip_in;
use super::{Action, ChipChoice, Equipment, JobReport, MachineChoice, NamedImage, Ran, Run};
use crate::device::{Config, Device, EmulatedBench, Fault, Seating, Setup, Start, Watcher};
use crate::error::{Error, Result};
use crate::image::{Image, ReadOptions};
use crate::port::Framing;
use crate::programmer::{Model, Report};
use crate::prom::Chip;
use crate::store::{BoardTarget, ChipTarget, Workspace, is_folder};
use crate::text::counted;
use std::num::NonZeroU32;
use std::path::PathBuf;

pub(crate) struct ConsoleRequest {
    pub target: PathBuf,
    pub chip: ChipChoice,
    /// An image for the RAM, and the address for its first byte.
    pub load: Option<(PathBuf, Option<u32>)>,
    /// Start from reset, and not in the driver.
    pub reset: bool,
    pub erase: bool,
    pub dry_run: bool,
    pub input: ReadOptions,
    pub machine: MachineChoice,
    /// Whether a person is at the terminal.
    pub attended: bool,
    pub seat: Seat,
}

/// Where the machine is worked from.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Seat {
    Terminal,
    /// The OSI's front panel.
    Panel,
    /// The far end of a line that keeps its rate. What is not given is the device's usual.
    Line {
        baud: Option<NonZeroU32>,
        framing: Option<Framing>,
    },
}

/// Whoever is at the machine.
pub(crate) struct Visitor<'a> {
    pub screen: &'a mut dyn Watcher,
    pub keyboard: Box<dyn Keyboard + 'a>,
}

pub(crate) trait Keyboard {
    /// Starts the machine, and works it to the end. An error leaves every file as it was; after a
    /// fault, the chip is still saved.
    fn work(self: Box<Self>, bench: &mut EmulatedBench, start: Start) -> Result<Result<(), Fault>>;
}

pub(crate) fn run(
    request: &ConsoleRequest,
    work: &mut Workspace,
    visitor: Visitor,
) -> Result<JobReport> {
    let mut machinery = Machinery::new(work, &request.machine, request.input, request.dry_run)?;
    let ram = match &request.load {
        Some((path, origin)) => {
            let image = NamedImage::open(work, path, request.input)?.image;
            Some(if let Some(origin) = origin { image.moved_to(*origin)? } else { image })
        }
        None => {
            request.machine.warn_if_no_image(work.user, request.input);
            None
        }
    };
    let at = if is_folder(&request.target) { at_board } else { at_chip };
    let report = at(request, work, &mut machinery, ram.as_ref(), visitor)?;
    machinery.finish(work, report)
}

/// The driver starts, with the chip in the programming socket and the voltage on.
fn at_chip(
    request: &ConsoleRequest,
    work: &mut Workspace,
    machinery: &mut Machinery,
    ram: Option<&Image>,
    visitor: Visitor,
) -> Result<JobReport> {
    let target = ChipTarget::open(work, &request.target, request.dry_run)?;
    let choice = machinery.implying(request.chip);
    let mut chip = chip_in(&target, request.chip, choice.part()?)?;
    if request.erase {
        chip.erase();
    }
    let (name, part) = (target.name.clone(), chip.part());
    let setup = machinery.setup(work, choice.device_for(part))?;
    let start = if request.reset { Start::Reset } else { Start::Driver };
    let seating = Seating {
        start,
        ram,
        voltage: machinery.voltage(),
        ..Seating::of(part, Some(chip.clone()))
    };
    let (report, after) = sit(request, work, machinery, &setup, seating, visitor)?;
    target.save(work, &after.unwrap_or(chip))?;
    Ok(JobReport::of_chip(
        name,
        Action::Console,
        part,
        equipment(&setup, start, request.seat),
        report,
    ))
}

/// The machine starts from reset, with the board in it and the voltage off.
fn at_board(
    request: &ConsoleRequest,
    work: &mut Workspace,
    machinery: &mut Machinery,
    ram: Option<&Image>,
    visitor: Visitor,
) -> Result<JobReport> {
    let mut target = BoardTarget::open(work, &request.target, request.dry_run)?;
    let mut folder = target.existing(work.user)?;
    let device = folder.board.device();
    request.chip.check_device(&folder.name, device)?;
    if request.erase {
        folder.board.chips.values_mut().for_each(Chip::erase);
    }
    let given = machinery.config(work, device)?;
    folder.warn_if_overruled(work.user, given.as_ref());
    let mut system = given.and_then(|config| config.system);
    if system.is_none() {
        system = folder.system.clone();
        machinery.fetch_files(work, system.as_mut(), &folder.path)?;
    }
    let config = Config { settings: folder.board.settings.clone(), sets_board: true, system };
    let setup = machinery.setup_with(work, config)?;
    let start = if request.machine.driver.is_some() && !request.reset {
        Start::Driver
    } else {
        Start::Reset
    };
    let seating = Seating {
        start,
        board: Some(&folder.board.chips),
        ram,
        voltage: request.machine.switch == Some(true),
        ..Seating::of(device.first_part(), None)
    };
    folder.warn_of_silent_chips(work.user);
    let (report, after) = sit(request, work, machinery, &setup, seating, visitor)?;
    folder.board.chips.extend(device.facts().programming_slot.zip(after));
    target.save(work, &folder)?;
    let (equipment, runs) = (equipment(&setup, start, request.seat), vec![Run::alone(report)]);
    let report = JobReport::of_board(folder, Action::Console, equipment, Some(setup.clock), runs);
    Ok(JobReport { part: Some(device.first_part().into()), ..report })
}

fn equipment(setup: &Setup, start: Start, seat: Seat) -> Equipment {
    let ran = match (seat, start) {
        (Seat::Panel, _) | (_, Start::Reset) => Ran::FromReset,
        _ => Ran::Driver,
    };
    Equipment { ran, ..Equipment::emulated(setup) }
}

/// Passes what the machine prints to the screen, and to the transcript.
struct Tee<'a, 'm> {
    screen: &'a mut dyn Watcher,
    machinery: &'a mut Machinery<'m>,
}

impl Watcher for Tee<'_, '_> {
    fn printed(&mut self, bytes: &[u8]) {
        self.machinery.logs.printed(bytes);
        self.screen.printed(bytes);
    }
}

/// Also gives back the chip from the programming socket.
fn sit(
    request: &ConsoleRequest,
    work: &mut Workspace,
    machinery: &mut Machinery,
    setup: &Setup,
    seating: Seating,
    visitor: Visitor,
) -> Result<(Report, Option<Chip>)> {
    machinery.logs.open_transcript(work, &request.machine)?;
    let trace = machinery.logs.open_trace(work, &request.machine, seating.part)?;
    let start = seating.start;
    let seating = Seating { attended: request.attended, trace, ..seating };
    let seating = match request.seat {
        Seat::Terminal => seating,
        Seat::Panel if setup.device() == Device::Osi450 => Seating { panel: true, ..seating },
        Seat::Panel => {
            let cause = format!("the {} has no front panel", setup.device());
            return Err(Error::usage(cause, "use -d osi450, or leave out --panel"));
        }
        Seat::Line { baud, framing } => {
            let settings = Model::Machine(setup.device()).line(baud, framing);
            Seating { line: Some(settings.character_time()), ..seating }
        }
    };
    let mut tee = Tee { screen: visitor.screen, machinery };
    let mut bench = setup.bench(seating, &mut tee)?;
    let ended = visitor.keyboard.work(&mut bench, start)?;
    let (report, chip) = Report::of_machine(bench.finish(), ended.err());
    if report.figures.faint_bits != 0 {
        let faint = counted(report.figures.faint_bits, "bit");
        work.user
            .warn(&format!("{faint} had too small a dose to read as programmed; give more pulses"));
    }
    Ok((report, chip))
}
