//! `promtool blank`

use crate::cli::options::{ChipOptions, InputOptions, LineOptions, MachineOptions};
use crate::cli::report::conclude;
use crate::cli::ui::Ui;
use crate::error::Result;
use crate::job::Status;
use crate::job::blank::{self, BlankRequest};
use crate::store::Workspace;
use std::path::PathBuf;

const EXAMPLES: &str = "Examples:
  promtool blank u11.prom
  promtool blank -p s6834 dump.bin
  promtool blank serial:COM3 -d hveprom -p 2708";

/// Check that a chip, or every chip of a board, is erased
///
/// promtool prints "blank" and exits with 0, or prints "not blank" and exits with 1. An erased S6834
/// or 8702A reads 00, and every other part reads FF.
#[derive(clap::Args)]
#[command(before_help = EXAMPLES)]
pub(in crate::cli) struct Args {
    /// A chip file, a board folder, a dump, a real programmer, or - for standard input
    source: PathBuf,
    #[command(flatten)]
    chip: ChipOptions,
    #[command(flatten)]
    line: LineOptions,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    machine: MachineOptions,
}

pub(in crate::cli) fn run(args: Args, ui: &Ui, mut work: Workspace) -> Result<Status> {
    let ([source], chip) = args.line.resolve([args.source], args.chip, false, ui)?;
    let (input, machine) = (args.input.resolve(), args.machine.resolve(ui));
    conclude(&blank::run(&BlankRequest { source, chip, input, machine }, &mut work)?, ui, work)
}
