//! The command line. Only this module prints. It is no part of the library's interface.

mod command;
mod grammar;
mod json;
#[cfg(test)]
mod manual;
mod options;
mod report;
mod signals;
mod tty;
mod ui;

use crate::error::{Result, printable};
use crate::job::Status;
use crate::store::Workspace;
use crate::user::User;
use clap::{CommandFactory, FromArgMatches};
use grammar::{Cli, Command};
use ui::Ui;

const REFUSED: u8 = Status::Refused as u8;

/// Runs the process's command line, and gives its exit code.
pub fn run() -> u8 {
    let (cli, warnings) = match parse() {
        Ok(parsed) => parsed,
        Err(error) => return misuse(&grammar::with_hint(error)),
    };
    let ui = &Ui::new(cli.reporting.json, cli.reporting.quiet);
    warnings.iter().for_each(|warning| ui.warn(warning));
    match dispatch(cli.command, ui) {
        Ok(status) => status as u8,
        Err(error) => {
            ui.refuse(&error.to_string());
            REFUSED
        }
    }
}

/// The command line, and the warnings about its numbers.
fn parse() -> Result<(Cli, Vec<String>), clap::Error> {
    let parse_with = |mut grammar: clap::Command| {
        let matches = grammar.try_get_matches_from_mut(std::env::args_os())?;
        Ok((Cli::from_arg_matches(&matches)?, options::number_warnings(&grammar, &matches)))
    };
    let quick = std::env::args_os().nth(1).and_then(|verb| grammar::for_one_verb(&verb));
    quick.map(parse_with).filter(Result::is_ok).unwrap_or_else(|| parse_with(Cli::command()))
}

fn dispatch(command: Command, ui: &Ui) -> Result<Status> {
    signals::watch();
    let work = Workspace::new(ui);
    match command {
        Command::Program(args) => command::program::run(args, ui, work),
        Command::Verify(args) => command::verify::run(args, ui, work),
        Command::Dump(args) => command::dump::run(args, ui, work),
        Command::Duplicate(args) => command::duplicate::run(args, ui, work),
        Command::Blank(args) => command::blank::run(args, ui, work),
        Command::Erase(args) => command::erase::run(args, ui, work),
        Command::New(args) => command::new::run(args, ui, work),
        Command::Console(args) => command::console::run(args, ui, work),
        Command::Info(args) => command::info::run(args, ui, work),
        Command::Convert(args) => command::convert::run(&args, ui, work),
        Command::Repair(args) => command::repair::run(args, ui, work),
        Command::Devices(args) => command::devices::run(&args, ui, work),
        Command::Driver(args) => command::driver::run(&args, ui, work),
        Command::Completions(args) => command::completions::run(&args, ui, work),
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
