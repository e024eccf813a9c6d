//! The subcommands. Their help, the man pages and the completions all come from here.

use super::command::{
    blank, completions, console, convert, devices, driver, dump, duplicate, erase, info, new,
    program, repair, verify,
};
use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{Args, Parser, Subcommand};

/// Examples come first, as they are what people look for.
const TEMPLATE: &str =
    "{about-with-newline}\n{before-help}{usage-heading} {usage}\n\n{all-args}{after-help}";

const EXAMPLES: &str = "Examples:
  promtool program -p 2708 monitor.hex u11.prom
  promtool verify good.bin doubtful.bin
  promtool convert monitor.s19 -p 2764 --repeat -o big.bin
  promtool dump serial:/dev/ttyUSB0 -d hveprom -p 1702a -o boot.bin";

const EXIT_CODES: &str = "Exit codes:
  0  Good
  1  The chip differs or is not blank, a rehearsal failed, or a repair could not be confirmed
  2  Bad usage or input, or an I/O error; no file has changed
  3  The driver hung, crashed, broke a limit or misjudged the chip, or a serial line failed

Addresses are hex: CC00, 0xCC00, $CC00 and 0CC00H are the same. 3K and 3072. are decimal.";

/// The groups of options that most jobs can do without. `-h` leaves them to `--help`.
const RARELY_NEEDED: [&str; 3] = ["Machine", "Real programmer", "Input"];

/// What people who know other tools may type, and what does that here.
const HINTS: [(&str, &str); 6] = [
    ("--offset", "to move an image, give its new first address with --origin"),
    ("--crop", "to take part of an image, use --base, and with convert also --size"),
    ("--byte-swap", "use `promtool convert --swap-bytes`"),
    ("--chip", "name the part with -p"),
    ("--port", "name a real programmer as serial:DEVICE, in place of the chip file"),
    ("--serial", "name a real programmer as serial:DEVICE, in place of the chip file"),
];

/// Puts the hint for an unknown option in place of clap's guesses.
pub(super) fn with_hint(mut error: clap::Error) -> clap::Error {
    let unknown =
        error.get(ContextKind::InvalidArg).filter(|_| error.kind() == ErrorKind::UnknownArgument);
    let is_typed = |option: &str| unknown == Some(&ContextValue::String(option.into()));
    if let Some((_, hint)) = HINTS.into_iter().find(|(option, _)| is_typed(option)) {
        error.remove(ContextKind::SuggestedArg);
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![hint.into()]));
    }
    error
}

/// Just enough of the grammar for `program` or `verify`, with no regard for help or errors.
/// Building all of it takes a tenth of a short job's time.
pub(super) fn for_one_verb(verb: &std::ffi::OsStr) -> Option<clap::Command> {
    let verb = match verb.to_str()? {
        "program" => program::Args::augment_args(clap::Command::new("program")),
        "verify" => verify::Args::augment_args(clap::Command::new("verify")),
        _ => return None,
    };
    Some(Reporting::augment_args(clap::Command::new("promtool")).subcommand(verb))
}

fn lay_out_help(command: clap::Command) -> clap::Command {
    let is_rare = |option: &clap::Arg| {
        option.get_help_heading().is_some_and(|group| RARELY_NEEDED.contains(&group))
    };
    let mut hidden: Vec<_> = command
        .get_arguments()
        .filter(|option| is_rare(option))
        .filter_map(clap::Arg::get_help_heading)
        .collect();
    hidden.dedup();
    let more = format!("--help has more, in these groups: {}.", hidden.join(", "));
    let command =
        if hidden.is_empty() { command } else { command.after_help(more).after_long_help("") };
    let shorten =
        |option: clap::Arg| if is_rare(&option) { option.hide_short_help(true) } else { option };
    command.mut_args(shorten).help_template(TEMPLATE).mut_subcommands(lay_out_help)
}

/// Prepare, check and burn the EPROMs of the 1970s, on emulated or real programmers
///
/// promtool converts ROM images, finds out what is wrong with a dump, and programs chips. A chip
/// can be a file, which an emulated machine programs by running its driver with true pulse timing.
/// It can also be a real one on a serial line, and then each burn is first rehearsed on such a
/// file. `promtool devices` lists the programmers and their parts.
///
/// Standard output carries the result, and standard error all the rest. In place of a file's name,
/// - is standard input or output.
#[derive(Parser)]
#[command(
    name = "promtool",
    version,
    max_term_width = 100,
    help_template = TEMPLATE,
    before_help = EXAMPLES,
    after_help = EXIT_CODES,
    mut_subcommands = lay_out_help
)]
pub(super) struct Cli {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub reporting: Reporting,
}

#[derive(Args)]
pub(super) struct Reporting {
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
