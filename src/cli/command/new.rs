//! `promtool new`

use super::burn::check_wide;
use crate::cli::options::ChipOptions;
use crate::cli::report::Outcome;
use crate::device::{Config, Device, Settings, Setup};
use crate::error::{Error, Result};
use crate::job::WHICH_PART;
use crate::job::{Report, Status};
use crate::prom::{Chip, Part, StuckBit};
use crate::store::BoardTarget;
use crate::store::ChipTarget;
use crate::store::{Workspace, is_folder};
use std::path::PathBuf;

const EXAMPLES: &str = "Examples:
  promtool new -p 2708 u11.prom
  promtool new -p s6834 --factory fresh.prom
  promtool new -p 2708 --stuck 123:4=0 flawed.prom
  promtool new -d vector board/";

/// Make an erased chip, or an empty board
///
/// A chip that holds anything is replaced only with --force. For a folder it writes a board.toml
/// to edit, and `program` then seats the chips where those settings say.
#[derive(clap::Args)]
#[command(before_help = EXAMPLES)]
pub(in crate::cli) struct Args {
    /// A chip file; a board folder, ending in /; or - for standard output
    target: PathBuf,
    #[command(flatten)]
    chip: ChipOptions,
    /// As the maker shipped it: an S6834 has every bit programmed
    #[arg(long)]
    factory: bool,
    /// A faulty cell, as in 123:4=0; may be repeated
    #[arg(long, value_name = "OFFSET:BIT=0|1", value_delimiter = ',')]
    stuck: Vec<StuckBit>,
    /// Replace a chip that has been programmed, or has stuck bits
    #[arg(long, help_heading = "Target")]
    force: bool,
    /// Leave the target as it is
    #[arg(long, help_heading = "Target")]
    dry_run: bool,
    /// Set an mds board for 16-bit words
    #[arg(long, help_heading = "Target")]
    wide: bool,
}

pub(in crate::cli) fn run(
    args: &Args,
    _ui: &crate::cli::ui::Ui,
    mut work: Workspace,
) -> Result<Status> {
    let no_part = |name: &str| {
        Error::in_file(
            name,
            "a new chip or board needs a part",
            format!("{WHICH_PART}, or the device with -d"),
        )
    };
    if is_folder(&args.target) {
        let name = args.target.display().to_string();
        return new_board(args, work, &name, args.chip.part()?.ok_or_else(|| no_part(&name))?);
    }
    let target = ChipTarget::open(&mut work, &args.target, args.dry_run)?;
    let existing = target.existing.as_ref();
    let part =
        args.chip.part()?.or(existing.map(Chip::part)).ok_or_else(|| no_part(&target.name))?;
    let mut chip = if args.factory { Chip::factory(part) } else { Chip::erased(part) };
    for &stuck in &args.stuck {
        if !chip.stick(stuck) {
            let cause = format!("the {part} has no offset {}", stuck.offset);
            return Err(Error::usage(
                cause,
                format!("give --stuck a hex offset up to {:X}", part.size() - 1),
            ));
        }
    }
    if existing.is_some_and(|old| *old != chip && *old != Chip::erased(old.part())) && !args.force {
        let cure = "use `promtool erase`, or --force to replace it";
        return Err(Error::in_file(
            &target.name,
            "there is a chip here already, and it is not new",
            cure,
        ));
    }
    let setup = Setup::standard(Device::of(part));
    let outcome = Outcome::of_chip(&setup, &target.name, "new chip".into(), Report::idle(part));
    target.save(&mut work, &chip)?;
    outcome.conclude(work)
}

fn new_board(args: &Args, mut work: Workspace, name: &str, part: Part) -> Result<Status> {
    if args.factory || !args.stuck.is_empty() {
        let cure = format!(
            "make the board first, and then the chip as {}",
            args.target.join("SOCKET.prom").display()
        );
        return Err(Error::usage("--factory and --stuck are for one chip", cure));
    }
    let mut target = BoardTarget::open(&mut work, &args.target, args.dry_run)?;
    if target.config.is_some() {
        return Err(Error::in_file(
            name,
            "there is a board here already",
            "use `promtool erase`, or name a new folder",
        ));
    }
    let settings = Settings::fresh(part, args.wide);
    check_wide(args.wide, name, &settings)?;
    let folder =
        target.folder(work.user, || Ok(Config { settings, sets_board: true, system: None }))?;
    target.save(&mut work, &folder)?;
    let setup = Setup::standard(Device::of(part));
    let mut outcome = Outcome::unread_board(&setup, name, "new board".into(), &folder.board);
    outcome.part = part;
    outcome.conclude(work)
}
