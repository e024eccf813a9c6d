//! `promtool repair`

use crate::cli::ui::Ui;
use crate::error::{Error, Result};
use crate::job::Status;
use crate::store::Workspace;

/// Make one image from several reads of a chip
#[derive(clap::Args)]
#[command(before_help = "Examples:\n  promtool repair")]
pub(in crate::cli) struct Args {}

pub(in crate::cli) fn run(_args: &Args, _ui: &Ui, _work: Workspace) -> Result<Status> {
    Err(Error::usage("repair is not built yet", "use a later promtool"))
}
