//! `promtool new`

use crate::cli::options::{ChipOptions, file_only};
use crate::cli::report::conclude;
use crate::cli::ui::Ui;
use crate::error::Result;
use crate::job::Status;
use crate::job::new::{self, NewRequest};
use crate::prom::StuckBit;
use crate::store::Workspace;
use std::path::PathBuf;

const EXAMPLES: &str = "Examples:
  promtool new -p 2708 u11.prom
  promtool new -p s6834 --factory fresh.prom
  promtool new -p 2708 --stuck 123:4=0 flawed.prom
  promtool new -d vector board/";

/// Make an erased chip, or an empty board
///
/// A chip that holds anything is replaced only with --force. For a folder, promtool writes a
/// board.toml that you can edit; `program` then puts the chips where those settings say.
#[derive(clap::Args)]
#[command(before_help = EXAMPLES)]
pub(in crate::cli) struct Args {
    /// A chip file; a board folder, ending in /; or - for standard output
    target: PathBuf,
    #[command(flatten)]
    chip: ChipOptions,
    /// Make the chip as its maker shipped it: a new S6834 has every bit programmed
    #[arg(long)]
    factory: bool,
    /// Give the chip a faulty cell, as in 123:4=0. It may be repeated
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

pub(in crate::cli) fn run(args: Args, ui: &Ui, mut work: Workspace) -> Result<Status> {
    let Args { target, chip, factory, stuck, force, dry_run, wide } = args;
    let (target, chip) = (file_only(target, "make")?, chip.resolve()?);
    let request = NewRequest { target, chip, factory, stuck, force, dry_run, wide };
    conclude(&new::run(&request, &mut work)?, ui, work)
}
