//! `promtool verify`

use super::burn::{check_seated, check_wide, rebase};
use crate::cli::machine::Machine;
use crate::cli::options::{ChipOptions, InputOptions, MachineOptions, PlaceOptions};
use crate::cli::report::Outcome;
use crate::cli::taps::Recorder;
use crate::device::{Device, Task};
use crate::error::Result;
use crate::job::board::ShareReport;
use crate::job::chip::Order;
use crate::job::{self, Report, Status};
use crate::job::{NamedImage, Subject};
use crate::store::BoardFolder;
use crate::store::Workspace;
use crate::text::counted;
use std::path::PathBuf;

const EXAMPLES: &str = "Examples:
  promtool verify monitor.hex u11.prom
  promtool verify ram.bin u11.prom --base 4000
  promtool verify good.bin doubtful-dump.bin
  promtool verify firmware.s19 module/";

/// Compare a chip, a board or a dump with an image
///
/// Prints the driver's own verdict. After a failure, standard error lists the mismatches and the
/// likely cause: a stuck or crossed line, inverted, reversed or shifted data, a fading chip, a wrong
/// base, a wrong jumper, or two chips changed over. Bytes that the image does not cover are never
/// a mismatch.
#[derive(clap::Args)]
#[command(before_help = EXAMPLES)]
pub(in crate::cli) struct Args {
    /// What it should hold, in any format; - is standard input
    image: PathBuf,
    /// A chip file, a board folder, or a dump that stands for a chip; - is standard input
    source: PathBuf,
    #[command(flatten)]
    chip: ChipOptions,
    /// Insist that the board is set for 16-bit words
    #[arg(long)]
    wide: bool,
    #[command(flatten)]
    place: PlaceOptions,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    machine: MachineOptions,
}

pub(in crate::cli) fn run(
    args: &Args,
    _ui: &crate::cli::ui::Ui,
    mut work: Workspace,
) -> Result<Status> {
    let image = NamedImage::open(&mut work, &args.image, args.input.resolve())?
        .placed(args.place.resolve())?;
    let mut machine = Machine::without_voltage(&mut work, &args.machine, args.input.resolve())?;
    let options = machine.implying(args.chip.resolve())?;
    let (name, mut chip) = match {
        let source =
            crate::job::Source::open_second(&mut work, &args.source, args.input.resolve())?;
        Subject::of(&mut work, source, options, None)?
    } {
        Subject::Board(folder) => return verify_board(args, work, machine, image, &folder),
        Subject::Chip { name, chip } => (name, chip),
    };
    let window = image.window(&work, chip.part(), args.place.resolve())?;
    let setup = machine.setup(&mut work, Device::of(chip.part()))?;
    let mut recorder = Recorder::open(&mut work, &args.machine)?;
    let order = Order { task: Task::Verify, wanted: &window.wanted, voltage: false };
    let taps = recorder.taps(chip.part())?;
    let mut report = job::chip::work(&setup, order, &mut chip, taps)?;
    recorder.finish(&mut work, Some(&mut report))?;
    blame_flags(args.place.resolve(), &mut report);
    machine.finish(&mut work, Some(&report))?;
    let action = format!("verifying {}", counted(window.covered, "byte"));
    Outcome::of_chip(&setup, &name, action, report).conclude(work)
}

/// The diagnosis sees the image after these flags, so where it asks for one, that one is too many.
fn blame_flags(place: crate::job::Addressing, report: &mut Report) {
    for (given, flag) in [(place.invert, "--invert"), (place.reverse, "--reverse")] {
        let asks = |cause: &&mut String| given && cause.contains(&format!("use {flag}"));
        for cause in report.causes.iter_mut().filter(asks) {
            *cause = format!("the chip does not hold the image as {flag} makes it; leave that out");
        }
    }
}

fn verify_board(
    args: &Args,
    mut work: Workspace,
    mut machine: Machine,
    mut image: NamedImage,
    folder: &BoardFolder,
) -> Result<Status> {
    let board = &folder.board;
    check_wide(args.wide, &folder.name, &board.settings)?;
    rebase(&work, &mut image, board, args.place.resolve().base)?;
    let mut shares = job::board::shares_to_verify(&image.name, board, &image.image)?;
    check_seated(args.chip.resolve(), &folder.path, board, &shares)?;
    if args.place.resolve().reverse {
        shares.iter_mut().for_each(job::board::Share::reverse);
    }
    let config = machine.config(&mut work, board.device())?;
    folder.warn_if_overruled(work.user, config.as_ref());
    let setup = machine.programmer(&mut work, board.device(), config)?;
    let mut reports =
        Recorder::follow_board(&mut work, &args.machine, shares.len(), |chip_done| {
            job::board::verify(&setup, board, &shares, chip_done)
        })?;
    reports.iter_mut().for_each(|done| blame_flags(args.place.resolve(), &mut done.report));
    folder.warn_of_silent_chips(work.user);
    let has_chip =
        |done: &ShareReport| done.slot.is_some_and(|slot| board.chips.contains_key(&slot));
    if let Some(done) = reports.iter().find(|done| done.report.is_good() && !has_chip(done)) {
        work.user.warn(&format!(
            "no chip answers at {}, and the image matches only because the idle bus reads the same",
            done.place
        ));
    }
    let action = format!("verifying {}", counted(image.image.len(), "byte"));
    let outcome = Outcome::of_board(&setup, &folder.name, action, board, reports);
    machine.finish(&mut work, outcome.last_report())?;
    outcome.conclude(work)
}
