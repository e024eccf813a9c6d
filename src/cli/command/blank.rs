//! `promtool blank`

use crate::cli::machine::Machine;
use crate::cli::options::{ChipOptions, InputOptions, MachineOptions};
use crate::cli::report::{Outcome, Run};
use crate::cli::taps::Recorder;
use crate::device::Device;
use crate::error::Result;
use crate::job::Subject;
use crate::job::{self, Mismatch, Report, Status};
use crate::prom::Chip;
use crate::store::BoardFolder;
use crate::store::Workspace;
use crate::text::counted;
use crate::user::User;
use std::path::PathBuf;

const EXAMPLES: &str = "Examples:
  promtool blank u11.prom
  promtool blank -p s6834 dump.bin
  promtool blank -q u11.prom || promtool erase u11.prom";

/// Is a chip, or every chip of a board, erased?
///
/// Prints "blank" and exits 0, or "not blank" and exits 1. An erased 2708 or 2704 reads FF, and an
/// erased S6834 or 8702A reads 00.
#[derive(clap::Args)]
#[command(before_help = EXAMPLES)]
pub(in crate::cli) struct Args {
    /// A chip file, a board folder, or a dump that stands for a chip; - is standard input
    source: PathBuf,
    #[command(flatten)]
    chip: ChipOptions,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    machine: MachineOptions,
}

const ACTION: &str = "blank check";

pub(in crate::cli) fn run(
    args: &Args,
    _ui: &crate::cli::ui::Ui,
    mut work: Workspace,
) -> Result<Status> {
    let mut machine = Machine::without_voltage(&mut work, &args.machine, args.input.resolve())?;
    let options = machine.implying(args.chip.resolve())?;
    let (name, chip) = match {
        let source = crate::job::Source::open(&mut work, &args.source, args.input.resolve())?;
        Subject::of(&mut work, source, options, None)?
    } {
        Subject::Board(folder) => return check_board(work, machine, &folder),
        Subject::Chip { name, chip } => (name, chip),
    };
    let setup = machine.reader(&mut work, Device::of(chip.part()))?;
    let mut recorder = Recorder::open(&mut work, &args.machine)?;
    let (mut report, readout) = job::chip::read(&setup, &chip, recorder.taps(chip.part())?)?;
    recorder.finish(&mut work, Some(&mut report))?;
    machine.finish(&mut work, Some(&report))?;
    if let Some(readout) = readout {
        judge(work.user, &name, &chip, &readout.bytes, &mut report);
    }
    conclude(Outcome::of_chip(&setup, &name, ACTION.into(), report), work)
}

/// A chip that does not answer is not for that reason blank, so it is taken out and looked at.
fn check_board(mut work: Workspace, mut machine: Machine, folder: &BoardFolder) -> Result<Status> {
    let board = &folder.board;
    let setup = machine.programmer(&mut work, board.device(), None)?;
    folder.warn_of_silent_chips(work.user);
    let check = |(&slot, chip): (_, &Chip)| {
        let (place, bytes) = board.read_chip(slot, chip);
        let mut report = Report::idle(chip.part());
        judge(work.user, &format!("socket {}", board.name(slot)), chip, &bytes, &mut report);
        Run { socket: Some(board.name(slot)), place: place.ok(), report }
    };
    let mut outcome = Outcome::of_board(&setup, &folder.name, ACTION.into(), board, Vec::new());
    outcome.runs = board.chips.iter().map(check).collect();
    conclude(outcome, work)
}

fn judge(ui: &dyn User, name: &str, chip: &Chip, bytes: &[u8], report: &mut Report) {
    let (part, erased) = (chip.part(), chip.part().erased());
    report.mismatches = Mismatch::between(&vec![Some(erased); bytes.len()], bytes);
    let Some(first) = report.mismatches.first() else {
        if chip.is_dosed() {
            ui.warn(&format!(
                "{name} reads as blank, but some bits hold a small dose; erase it to be sure"
            ));
        }
        return;
    };
    let mut after_the_lamp = chip.clone();
    after_the_lamp.erase();
    let cure = if after_the_lamp.contents().iter().any(|&byte| byte != erased) {
        "it has a stuck bit, which erasing will not cure"
    } else if bytes.iter().all(|&byte| byte == part.ratings().factory) {
        "that is how it comes from the factory, so erase it"
    } else {
        "erase it"
    };
    report.causes.push(format!(
        "{} other than {erased:02X}, the first at offset {:04X} ({:02X}); {cure}",
        counted(report.mismatches.len(), "byte"),
        first.offset,
        first.found
    ));
}

fn conclude(mut outcome: Outcome, work: Workspace) -> Result<Status> {
    if outcome.runs.iter().all(|run| run.report.fault.is_none()) {
        let blank = outcome.runs.iter().all(|run| run.report.mismatches.is_empty());
        outcome.text = if blank { "blank\n" } else { "not blank\n" }.into();
        outcome.fields.insert("blank".into(), blank.into());
    }
    outcome.lists_mismatches = false;
    outcome.conclude(work)
}
