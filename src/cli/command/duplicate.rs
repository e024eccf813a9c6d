//! `promtool duplicate`

use crate::cli::options::BurnOptions;
use crate::cli::report::conclude;
use crate::cli::ui::Ui;
use crate::error::Result;
use crate::job::Status;
use crate::job::duplicate::{self, DuplicateRequest};
use crate::store::Workspace;
use std::path::PathBuf;

const EXAMPLES: &str = "Examples:
  promtool duplicate master.prom copy.prom
  promtool duplicate -p 2708 s6834.prom 2708.prom
  promtool duplicate module/ spare/
  promtool duplicate master.prom tcp:127.0.0.1:4010 -d mds";

/// Read a master, program a copy, and verify the copy
///
/// The master is read with the programming voltage off, and never changes. A new board folder gets
/// the master's settings.
///
/// The copy can be another part, which you name with -p. A larger part takes the data at its start.
/// A smaller part takes it if the rest of the master is erased; otherwise choose a piece with --base.
#[derive(clap::Args)]
#[command(before_help = EXAMPLES)]
pub(in crate::cli) struct Args {
    /// The master: a chip file, a board folder, a dump, a real programmer, or - for standard input
    source: PathBuf,
    #[command(flatten)]
    burn: BurnOptions,
}

pub(in crate::cli) fn run(args: Args, ui: &Ui, mut work: Workspace) -> Result<Status> {
    let (source, burn) = args.burn.resolve_with(args.source, ui)?;
    conclude(&duplicate::run(&DuplicateRequest { source, burn }, &mut work)?, ui, work)
}
