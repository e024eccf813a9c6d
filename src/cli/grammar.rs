//! The subcommands. Their help, the man pages and the completions all come from here.

use super::command::{
    blank, completions, console, convert, devices, driver, dump, duplicate, erase, info, new,
    program, repair, verify,
};
use clap::{Parser, Subcommand};

/// Examples come first, as they are what people look for.
const TEMPLATE: &str =
    "{about-with-newline}\n{before-help}{usage-heading} {usage}\n\n{all-args}{after-help}";

const EXAMPLES: &str = "Examples:
  promtool program -p 2708 monitor.hex u11.prom
  promtool verify ram.bin u11.prom --base 4000
  promtool dump u11.prom -f srec --origin C000
  promtool program -d mds firmware.s19 module/
  promtool info doubtful.bin";

const EXIT_CODES: &str = "Exit codes:
  0  Good
  1  The chip differs, or is not blank
  2  Bad usage or input, or an I/O error; no file has changed
  3  The driver hung, crashed, broke a limit, left weak bits or misjudged the chip

Addresses are hex: CC00, 0xCC00, $CC00 and 0CC00H are the same.";

fn examples_first(command: clap::Command) -> clap::Command {
    command.help_template(TEMPLATE).mut_subcommands(examples_first)
}

/// Program, verify and dump the EPROMs of the 1970s on emulated programmers
///
/// promtool runs a board's driver program on an emulated CPU, with true pulse timing, against a
/// chip file that holds a dose for each bit. It takes the S6834 (-d osi450), the 2708 and 2704
/// (-d vector) and the 8702A or 1702A (-d mds), one chip or a board folder at a time. Standard
/// output carries the result, and standard error the rest. A - is standard input or output.
#[derive(Parser)]
#[command(
    name = "promtool",
    version,
    max_term_width = 100,
    help_template = TEMPLATE,
    before_help = EXAMPLES,
    after_help = EXIT_CODES,
    mut_subcommands = examples_first
)]
pub(super) struct Cli {
    #[command(subcommand)]
    pub command: Command,

    /// Print one JSON object in place of the result
    #[arg(long, global = true, help_heading = "Reporting", display_order = 900)]
    pub json: bool,

    /// Show no progress, notes or summary
    #[arg(short, long, global = true, help_heading = "Reporting", display_order = 901)]
    pub quiet: bool,
}

#[derive(Subcommand)]
pub(super) enum Command {
    Program(program::Args),
    Verify(verify::Args),
    Dump(dump::Args),
    Duplicate(duplicate::Args),
    Blank(blank::Args),
    Erase(erase::Args),
    New(new::Args),
    Console(console::Args),
    Info(info::Args),
    Convert(convert::Args),
    Repair(repair::Args),
    Devices(devices::Args),
    Driver(driver::Args),
    Completions(completions::Args),
}
