//! `promtool erase`

use crate::cli::options::ChipOptions;
use crate::cli::report::Outcome;
use crate::device::{Device, Setup};
use crate::error::Result;
use crate::job::{Report, Status};
use crate::prom::Chip;
use crate::store::BoardTarget;
use crate::store::ChipTarget;
use crate::store::{Workspace, is_folder};
use crate::text::counted;
use std::path::PathBuf;

const EXAMPLES: &str = "Examples:
  promtool erase u11.prom
  promtool erase module/";

/// Put a chip, or every chip of a board, under the UV lamp
///
/// Takes away every bit's dose. Stuck bits stay stuck, and a board keeps its chips and settings.
#[derive(clap::Args)]
#[command(before_help = EXAMPLES)]
pub(in crate::cli) struct Args {
    /// A chip file, made if need be; a board folder; or - for standard output
    target: PathBuf,
    /// Leave the target as it is
    #[arg(long)]
    dry_run: bool,
    #[command(flatten)]
    chip: ChipOptions,
}

pub(in crate::cli) fn run(
    args: &Args,
    _ui: &crate::cli::ui::Ui,
    mut work: Workspace,
) -> Result<Status> {
    let action = if args.dry_run { "dry run of erasing" } else { "erasing" };
    if is_folder(&args.target) {
        let name = args.target.display().to_string();
        let mut target = BoardTarget::open(&mut work, &args.target, args.dry_run)?;
        let mut folder = target.existing(work.user)?;
        args.chip.resolve().check_device(&name, folder.board.device())?;
        folder.board.chips.values_mut().for_each(Chip::erase);
        target.save(&mut work, &folder)?;
        let action = format!("{action} {}", counted(folder.board.chips.len(), "chip"));
        let setup = Setup::standard(folder.board.device());
        return Outcome::unread_board(&setup, &name, action, &folder.board).conclude(work);
    }
    let target = ChipTarget::open(&mut work, &args.target, args.dry_run)?;
    let mut chip = args.chip.resolve().chip_for(&target, None)?;
    chip.erase();
    if let stuck @ 1.. = chip.stuck_bits().count() {
        work.user.note(&format!("{} still has {}", target.name, counted(stuck, "stuck bit")));
    }
    let setup = Setup::standard(Device::of(chip.part()));
    let outcome = Outcome::of_chip(&setup, &target.name, action.into(), Report::idle(chip.part()));
    target.save(&mut work, &chip)?;
    outcome.conclude(work)
}
