//! `blank`: is a chip, or every chip of a board, erased?

use super::findings::is_from_the_factory;
use super::machinery::{Machinery, Purpose};
use super::subject::Subject;
use super::{Action, ChipChoice, Equipment, JobReport, MachineChoice, Operand, Run};
use crate::diagnosis::{Finding, Occupied};
use crate::error::Result;
use crate::image::ReadOptions;
use crate::programmer::Report;
use crate::prom::{Chip, Part};
use crate::store::{BoardFolder, Workspace};
use crate::user::User;

pub(crate) struct BlankRequest {
    pub source: Operand,
    pub chip: ChipChoice,
    pub input: ReadOptions,
    pub machine: MachineChoice,
}

pub(crate) fn run(request: &BlankRequest, work: &mut Workspace) -> Result<JobReport> {
    let mut machinery = Machinery::new(work, &request.machine, request.input, false)?;
    let choice = machinery.implying(request.chip);
    let subject = Subject::open(work, &request.source, request.input, choice, None)?;
    let is_dump = subject.is_dump();
    if !is_dump {
        request.machine.warn_if_no_image(work.user, request.input);
    }
    let chip = match subject {
        Subject::Chip(chip) => chip,
        Subject::Board(folder) => return of_board(work, &machinery, *folder),
    };
    let mut station = machinery.station(work, chip, choice, Purpose::Read)?;
    let mut report = station.programmer.read()?;
    if let Some(found) = report.found.take() {
        let part = station.programmer.part();
        let cells = station.programmer.chip().map(|chip| &*chip);
        judge(&mut report, part, found, cells, is_dump);
        warn_of_faint_dose(work.user, &station.name, cells, &report);
    }
    machinery.finish(work, station.report(Action::BlankCheck, report))
}

/// A chip that does not answer is not for that reason blank, so it is taken out and looked at.
fn of_board(work: &mut Workspace, machinery: &Machinery, folder: BoardFolder) -> Result<JobReport> {
    let board = &folder.board;
    let setup = machinery.board_reader(work, board.device())?;
    folder.warn_of_silent_chips(work.user);
    let check = |(&slot, chip): (_, &Chip)| {
        let (socket, (place, found)) = (board.name(slot), board.read_chip(slot, chip));
        let mut report = Report::default();
        judge(&mut report, chip.part(), found, Some(chip), false);
        warn_of_faint_dose(work.user, &format!("socket {socket}"), Some(chip), &report);
        Run { socket: Some(socket), place: place.ok(), ..Run::alone(report) }
    };
    let (runs, equipment) = (board.chips.iter().map(check).collect(), Equipment::emulated(&setup));
    Ok(JobReport::of_board(folder, Action::BlankCheck, equipment, Some(setup.clock), runs))
}

/// `cells` is None for a real chip.
fn judge(report: &mut Report, part: Part, found: Vec<u8>, cells: Option<&Chip>, is_dump: bool) {
    let erased = part.erased();
    let stays_programmed =
        |chip: &Chip| chip.stuck_bits().any(|stuck| stuck.level != (erased >> stuck.bit & 1 != 0));
    let why = if is_dump {
        Occupied::Dump
    } else if cells.is_some_and(stays_programmed) {
        Occupied::StuckBit
    } else if is_from_the_factory(part, &found) {
        Occupied::Factory
    } else {
        Occupied::Data
    };
    report.compare(&vec![Some(erased); found.len()], found);
    let bytes = report.mismatches.len();
    report.findings.extend(report.mismatches.first().map(|first| Finding::NotBlank {
        bytes,
        erased,
        offset: first.offset,
        found: first.found,
        why,
    }));
}

fn warn_of_faint_dose(user: &dyn User, name: &str, cells: Option<&Chip>, report: &Report) {
    if !report.differs() && cells.is_some_and(Chip::is_dosed) {
        user.warn(&format!(
            "{name} reads as blank, but some bits hold a small dose; erase it to be sure"
        ));
    }
}
