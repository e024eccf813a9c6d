//! The command line. Only this module prints. It is no part of the library's interface.

mod command;
mod folder;
mod grammar;
mod image_out;
mod machine;
#[cfg(test)]
mod manual;
mod operand;
mod options;
mod report;
mod signals;
mod taps;
mod tty;
mod ui;
mod workspace;

use crate::error::{Result, printable};
use crate::job::Status;
use clap::Parser;
use grammar::{Cli, Command};
use ui::Ui;
use workspace::Workspace;

const REFUSED: u8 = Status::Refused as u8;

/// Runs the process's command line, and gives its exit code.
pub fn run() -> u8 {
    let cli = match Cli::try_parse() {
        Ok(cli) => cli,
        Err(error) => return misuse(&error),
    };
    let ui = Ui::new(cli.json, cli.quiet);
    match dispatch(cli.command, &ui) {
        Ok(status) => status as u8,
        Err(error) => {
            ui.refuse(&error.to_string());
            REFUSED
        }
    }
}

fn dispatch(command: Command, ui: &Ui) -> Result<Status> {
    let work = Workspace::new(ui);
    match command {
        Command::Program(args) => command::program::run(&args, work),
        Command::Verify(args) => command::verify::run(&args, work),
        Command::Dump(args) => command::dump::run(&args, work),
        Command::Duplicate(args) => command::duplicate::run(&args, work),
        Command::Blank(args) => command::blank::run(&args, work),
        Command::Erase(args) => command::erase::run(&args, work),
        Command::New(args) => command::new::run(&args, work),
        Command::Console(args) => command::console::run(&args, work),
        Command::Info(args) => command::info::run(&args, work),
        Command::Convert(args) => command::convert::run(&args, work),
        Command::Devices(args) => command::devices::run(&args, work),
        Command::Driver(args) => command::driver::run(&args, work),
        Command::Completions(args) => command::completions::run(&args, work),
    }
}

/// `--help` and `--version` come here too.
fn misuse(error: &clap::Error) -> u8 {
    let text = error.render().to_string();
    if !error.use_stderr() {
        // There is nobody to tell of a closed pipe.
        let _ = error.print();
        return 0;
    }
    let ui = Ui::new(std::env::args_os().any(|arg| arg == "--json"), false);
    text.lines().for_each(|line| ui.aside(line));
    let cause: Vec<_> = text.lines().take_while(|line| !line.is_empty()).map(str::trim).collect();
    ui.refuse_in_json(printable(&cause.join(" ")).trim_start_matches("error: "));
    REFUSED
}
