//! `promtool erase`

use crate::cli::options::{ChipOptions, file_only};
use crate::cli::report::conclude;
use crate::cli::ui::Ui;
use crate::error::Result;
use crate::job::Status;
use crate::job::erase::{self, EraseRequest};
use crate::store::Workspace;
use std::path::PathBuf;

const EXAMPLES: &str = "Examples:
  promtool erase u11.prom
  promtool erase module/";

/// Put a chip, or every chip of a board, under the UV lamp
///
/// All data is lost: every bit goes back to its erased value, except one that is stuck. A board
/// keeps its chips and its settings.
#[derive(clap::Args)]
#[command(before_help = EXAMPLES)]
pub(in crate::cli) struct Args {
    /// A chip file, which is made if need be; a board folder; or - for standard output
    target: PathBuf,
    /// Leave the target as it is
    #[arg(long)]
    dry_run: bool,
    #[command(flatten)]
    chip: ChipOptions,
}

pub(in crate::cli) fn run(args: Args, ui: &Ui, mut work: Workspace) -> Result<Status> {
    let Args { target, dry_run, chip } = args;
    let request =
        EraseRequest { target: file_only(target, "erase")?, chip: chip.resolve()?, dry_run };
    conclude(&erase::run(&request, &mut work)?, ui, work)
}
