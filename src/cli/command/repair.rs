//! `promtool repair`

use crate::cli::options::{ChipOptions, InputOptions, KnownOptions, OutputOptions, output_formats};
use crate::cli::report::repair::conclude;
use crate::cli::ui::Ui;
use crate::error::Result;
use crate::image::Format;
use crate::job::Status;
use crate::job::repair::{self, KnownContent, RepairRequest};
use crate::known::{self, Hashes, Sha1Hash};
use crate::store::Workspace;
use std::path::PathBuf;

const EXAMPLES: &str = "Examples:
  promtool repair read1.bin read2.bin read3.bin -o best.bin
  promtool repair read*.bin -o best.bin --known mame.xml
  promtool repair faded.bin -p 2716 -o best.bin --crc 95a44d2e";

/// Make one image from several reads of a fading chip, and mend it from a hash
///
/// A fading bit goes towards its erased value, so a bit that is programmed in any good read is
/// taken as programmed. A read that is plainly bad is left out and named: one with a stuck line,
/// another length, or another chip's data.
///
/// With a hash or a list, repair then finds the bits that are still wrong: up to three faded bits
/// from one hash, two from a whole list, and more among the bits on which the reads disagree. The
/// result is confirmed only if a SHA-1 agrees. If a hash or list that you name cannot be met, the
/// exit code is 1 and nothing is written. A read is never overwritten.
#[derive(clap::Args)]
#[command(before_help = EXAMPLES)]
#[command(mut_arg("output", |arg| arg.required(true).help("Write the result to this file; - is standard output")))]
#[command(mut_arg("fill", |arg| arg.hide(true)))]
pub(in crate::cli) struct Args {
    /// Dumps of one chip, in any format; - is standard input
    #[arg(required = true, value_name = "READ")]
    reads: Vec<PathBuf>,
    #[command(flatten)]
    output: OutputOptions,
    /// The format to write. Default: by the extension of -o
    #[arg(short, long, ignore_case = true, value_parser = output_formats())]
    format: Option<Format>,
    #[command(flatten)]
    known: KnownOptions,
    /// The CRC-32 of what the chip should hold, in hex
    #[arg(long, value_parser = crc, conflicts_with = "known")]
    crc: Option<u32>,
    /// The SHA-1 of what the chip should hold, which confirms the result
    #[arg(long, value_parser = sha1, conflicts_with = "known")]
    sha1: Option<Sha1Hash>,
    #[command(flatten)]
    chip: ChipOptions,
    #[command(flatten)]
    input: InputOptions,
}

fn crc(text: &str) -> Result<u32, &'static str> {
    known::parse_crc(text).ok_or("give eight hex digits, such as 95a44d2e")
}

fn sha1(text: &str) -> Result<Sha1Hash, &'static str> {
    known::parse_sha1(text).ok_or("give forty hex digits")
}

pub(in crate::cli) fn run(args: Args, ui: &Ui, mut work: Workspace) -> Result<Status> {
    let Args { reads, output, format, known, crc, sha1, chip, input } = args;
    let reference = match (crc, sha1) {
        (None, None) => known.resolve().map(KnownContent::List),
        _ => Some(KnownContent::Hashes(Hashes { crc, sha1 })),
    };
    let (part, input, output) = (chip.part()?, input.resolve(), output.resolve(format));
    let request = RepairRequest { reads, part, input, reference, output };
    conclude(&repair::run(&request, &mut work)?, request.output.file.as_deref(), ui, work)
}
