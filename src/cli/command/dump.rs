//! `promtool dump`

use crate::address;
use crate::cli::options::{
    ChipOptions, InputOptions, LineOptions, MachineOptions, OutputOptions, formats,
};
use crate::cli::report::conclude;
use crate::cli::ui::Ui;
use crate::error::Result;
use crate::image::Format;
use crate::job::dump::{self, DumpRequest, Form};
use crate::job::{Addressing, Status, warn_unused};
use crate::store::Workspace;
use clap::builder::TypedValueParser;
use std::path::PathBuf;

const EXAMPLES: &str = "Examples:
  promtool dump u11.prom
  promtool dump u11.prom -f srec --origin C000
  promtool dump module/ -o firmware.hex
  promtool dump module/ --split chips
  promtool dump serial:/dev/ttyUSB0 -d hveprom -p 1702a --reads 5 -o boot.bin";

#[derive(Clone, Copy)]
enum AskedForm {
    Image(Format),
    Listing,
}

/// Read a chip or a board out
///
/// A chip is read by its machine, with the programming voltage off. A board is read through its own
/// address decoding, so a wrong jumper shows as it would on the real machine. With --json and no
/// -o, the bytes are in the object's "data" field, in hex.
#[derive(clap::Args)]
#[command(before_help = EXAMPLES)]
pub(in crate::cli) struct Args {
    /// A chip file, a board folder, a dump, a real programmer, or - for standard input
    source: PathBuf,
    #[command(flatten)]
    output: OutputOptions,
    /// The format to write. Default: by the extension of -o
    ///
    /// With no -o, the default is hexdump to a terminal and bin to a pipe. listing is the chip as
    /// the machine itself prints it.
    #[arg(short, long, ignore_case = true, value_parser = formats(true).map(|format| format.map_or(AskedForm::Listing, AskedForm::Image)))]
    format: Option<AskedForm>,
    /// Write one file for each socket of a board into this folder, ready for a real programmer
    #[arg(long, value_name = "DIR", conflicts_with = "output", value_hint = clap::ValueHint::DirPath)]
    split: Option<PathBuf>,
    #[command(flatten)]
    chip: ChipOptions,
    /// Refuse a board that is not set for 16-bit words
    #[arg(long)]
    wide: bool,
    /// The address of the first byte written. Default: 0 for a chip; a board keeps its addresses
    #[arg(long, value_name = "ADDR", value_parser = address::parse, help_heading = "Addresses")]
    origin: Option<u32>,
    /// Like --origin, and also chooses one chip's worth from a larger dump
    #[arg(long, value_name = "ADDR", value_parser = address::parse, help_heading = "Addresses")]
    base: Option<u32>,
    /// Complement every data bit
    #[arg(long, help_heading = "Addresses")]
    invert: bool,
    /// Complement the address lines, which puts each chip's bytes in reverse order
    #[arg(long, help_heading = "Addresses")]
    reverse: bool,
    #[command(flatten)]
    line: LineOptions,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    machine: MachineOptions,
}

pub(in crate::cli) fn run(args: Args, ui: &Ui, mut work: Workspace) -> Result<Status> {
    let ([source], chip) = args.line.resolve([args.source], args.chip, false, ui)?;
    let output = args.output.resolve(match args.format {
        Some(AskedForm::Image(format)) => Some(format),
        _ => None,
    });
    let form = match (args.split, args.format) {
        (None, _) if ui.json && output.file.is_none() => Form::Returned,
        (_, Some(AskedForm::Listing)) => Form::Listing,
        (Some(folder), _) => Form::Split(folder),
        (None, _) => Form::Image,
    };
    let line_length = ("--record-length", output.record_length.is_some());
    match form {
        Form::Returned => {
            warn_unused(
                ui,
                [("-f", args.format.is_some()), line_length],
                "the bytes go into the JSON object",
            );
        }
        Form::Listing => {
            warn_unused(
                ui,
                [("--fill", output.fill.is_some()), line_length],
                "a listing is the machine's own",
            );
        }
        Form::Image | Form::Split(_) => {}
    }
    let Args { origin, base, invert, reverse, wide, .. } = args;
    let addressing = Addressing { origin, base, invert, reverse };
    let (input, machine) = (args.input.resolve(), args.machine.resolve(ui));
    let request = DumpRequest { source, chip, addressing, wide, input, machine, output, form };
    conclude(&dump::run(&request, &mut work)?, ui, work)
}
