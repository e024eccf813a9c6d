//! `promtool completions`

use crate::cli::grammar::Cli;
use crate::error::Result;
use crate::job::Status;
use crate::store::Workspace;
use clap::CommandFactory;
use clap_complete::Shell;

const EXAMPLES: &str = "Examples:
  promtool completions bash > ~/.local/share/bash-completion/completions/promtool
  promtool completions zsh > ~/.zfunc/_promtool
  promtool completions fish > ~/.config/fish/completions/promtool.fish";

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(before_help = EXAMPLES)]
pub(in crate::cli) struct Args {
    /// The shell
    shell: Shell,
}

pub(in crate::cli) fn run(
    args: &Args,
    ui: &crate::cli::ui::Ui,
    _work: Workspace,
) -> Result<Status> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "promtool", &mut script);
    ui.result(script).map(|()| Status::Good)
}
