//! What came of a verb, on a chip or on a board.

use crate::device::{Device, Placement, Setup};
use crate::image::Image;
use crate::port::Port;
use crate::programmer::{Model, Report, Status};
use crate::prom::{AnyPart, Breach, Part};
use crate::store::BoardFolder;
use crate::time::Clock;
use std::ops::RangeInclusive;

pub(crate) struct JobReport {
    /// Of the chip, the folder or the port.
    pub name: String,
    pub action: Action,
    pub dry_run: bool,
    /// None for two images that were compared directly, with no part named.
    pub part: Option<AnyPart>,
    /// None for two images that were compared directly.
    pub equipment: Option<Equipment>,
    /// Where `duplicate` read a real master.
    pub master_port: Option<Port>,
    pub runs: Vec<Run>,
    pub board: Option<BoardFolder>,
    /// The board reads its chips too fast for them.
    pub access_breach: Option<Breach>,
    pub wiped: Vec<Wiped>,
}

pub(crate) enum Action {
    Program {
        bytes: usize,
    },
    Verify {
        bytes: usize,
    },
    /// Two images. `base` is the first's address that meets the second's first byte.
    Compare {
        bytes: usize,
        base: u32,
    },
    Dump {
        bytes: usize,
        output: Dumped,
    },
    /// `duplicate` came no further.
    ReadMaster,
    BlankCheck,
    Erase,
    New,
    Console,
}

pub(crate) enum Dumped {
    /// A listing, or nothing at all after a failed read.
    NoImage,
    Written(Image),
    /// No output was opened, and these are the image's bytes with its gaps filled.
    Returned(Image, Vec<u8>),
    Split(Vec<String>),
}

/// What the work was done with.
#[derive(Clone)]
pub(crate) struct Equipment {
    pub model: Model,
    /// None for a programmer that has no driver.
    pub driver: Option<String>,
    pub ran: Ran,
    /// None where the programmer is emulated.
    pub port: Option<Port>,
}

/// Which program did the work.
#[derive(Clone)]
pub(crate) enum Ran {
    Driver,
    /// The name of the monitor's file, if it was not the built-in one.
    Monitor(Option<String>),
    /// Whatever the reset line led to.
    FromReset,
}

/// One chip's part in a job.
pub(crate) struct Run {
    /// On a board, unless no socket answers at the place.
    pub socket: Option<&'static str>,
    /// On a board, unless the socket does not answer.
    pub place: Option<Placement>,
    /// One of several stretches of an image for which a board has no chip. They are told as one.
    pub chipless: bool,
    pub report: Report,
}

/// Programmed bytes that `--erase` took away, and that the image does not put back.
pub(crate) struct Wiped {
    pub socket: Option<&'static str>,
    pub bytes: usize,
    pub offsets: RangeInclusive<usize>,
}

impl Equipment {
    pub(super) fn emulated(setup: &Setup) -> Self {
        let (model, driver) = (Model::Machine(setup.device()), Some(setup.driver_name()));
        Self { model, driver, ran: Ran::Driver, port: None }
    }

    pub(super) fn for_part(setup: &Setup, part: Part) -> Self {
        Self { driver: Some(setup.driver_name_for(part)), ..Self::emulated(setup) }
    }

    /// For work in which no machine runs.
    pub(super) fn idle(device: Device) -> Self {
        Self::emulated(&Setup::standard(device))
    }
}

impl Run {
    pub(super) fn alone(report: Report) -> Self {
        Self { socket: None, place: None, chipless: false, report }
    }
}

impl JobReport {
    pub(super) fn new(name: String, action: Action, part: Option<AnyPart>, runs: Vec<Run>) -> Self {
        let (dry_run, equipment, master_port, board, access_breach, wiped) = Default::default();
        Self {
            name,
            action,
            dry_run,
            part,
            equipment,
            master_port,
            runs,
            board,
            access_breach,
            wiped,
        }
    }

    pub(super) fn of_chip(
        name: String,
        action: Action,
        part: Part,
        equipment: Equipment,
        report: Report,
    ) -> Self {
        let runs = vec![Run::alone(report)];
        Self { equipment: Some(equipment), ..Self::new(name, action, Some(part.into()), runs) }
    }

    /// `bus_clock` is given if the work went through the board's bus.
    pub(super) fn of_board(
        folder: BoardFolder,
        action: Action,
        equipment: Equipment,
        bus_clock: Option<Clock>,
        runs: Vec<Run>,
    ) -> Self {
        let (name, board) = (folder.name.clone(), &folder.board);
        let part = board.part().unwrap_or(board.device().first_part());
        Self {
            equipment: Some(equipment),
            access_breach: bus_clock.and_then(|clock| board.access_breach(clock)),
            board: Some(folder),
            ..Self::new(name, action, Some(part.into()), runs)
        }
    }

    pub fn reports(&self) -> impl Iterator<Item = &Report> {
        self.runs.iter().map(|run| &run.report)
    }

    /// The real programmer that the work was done on, if it was.
    pub fn port(&self) -> Option<&Port> {
        self.equipment.as_ref()?.port.as_ref()
    }

    pub fn status(&self) -> Status {
        let worst = self.reports().map(Report::status).max().unwrap_or(Status::Good);
        if self.access_breach.is_some() { Status::WentWrong } else { worst }
    }

    /// One for each rule, with the count over all chips, and the run that broke it first.
    pub fn breaches(&self) -> Vec<(Option<&Run>, Breach)> {
        let mut merged: Vec<(Option<&Run>, Breach)> = Vec::new();
        for run in &self.runs {
            for breach in &run.report.breaches {
                match merged.iter_mut().find(|(_, known)| known.rule == breach.rule) {
                    Some((_, known)) => known.count += breach.count,
                    None => merged.push((Some(run), breach.clone())),
                }
            }
        }
        merged.extend(self.access_breach.clone().map(|breach| (None, breach)));
        merged
    }

    pub fn weak_bits(&self) -> u32 {
        match &self.board {
            Some(folder) => folder.board.chips.values().map(|chip| chip.weak_bits()).sum(),
            None => self.reports().map(|report| report.figures.weak_bits).sum(),
        }
    }

    pub fn pulses(&self) -> u64 {
        self.reports().map(|report| report.figures.pulses).sum()
    }

    pub fn machine_seconds(&self) -> f64 {
        self.reports().fold(0.0, |sum, report| sum + report.figures.time.as_secs())
    }

    pub fn instructions(&self) -> u64 {
        self.reports().map(|report| report.figures.instructions).sum()
    }

    /// The answer of a blank check, if it came to one.
    pub fn is_blank(&self) -> Option<bool> {
        let answered = matches!(self.action, Action::BlankCheck)
            && self.reports().all(|report| report.failure.is_none());
        answered.then(|| !self.reports().any(Report::differs))
    }
}
