//! `promtool verify`

use crate::cli::options::{AddressOptions, ChipOptions, InputOptions, LineOptions, MachineOptions};
use crate::cli::report::conclude;
use crate::cli::ui::Ui;
use crate::error::Result;
use crate::job::Status;
use crate::job::verify::{self, VerifyRequest};
use crate::store::Workspace;
use std::path::PathBuf;

const EXAMPLES: &str = "Examples:
  promtool verify monitor.hex u11.prom
  promtool verify ram.bin u11.prom --base 4000
  promtool verify good.bin doubtful-dump.bin
  promtool verify firmware.s19 module/";

/// Compare a chip, a board or a dump with an image
///
/// For a chip, promtool prints the driver's own verdict. Two files that no programmer would take
/// are compared directly, whatever their sizes. Bytes that the image does not cover are never a
/// mismatch.
///
/// After a failure, standard error lists the mismatches and their likely cause. That may be a stuck
/// line, crossed data or address lines, a fading chip, a wrong base, a wrong jumper, or two chips
/// changed over. If the chip holds the image in another arrangement, promtool gives the `convert`
/// options that undo it.
#[derive(clap::Args)]
#[command(before_help = EXAMPLES)]
pub(in crate::cli) struct Args {
    /// What it should hold, in any format, or - for standard input. FILE@ADDR places it
    image: PathBuf,
    /// A chip file, a board folder, a dump, a real programmer, or - for standard input
    source: PathBuf,
    #[command(flatten)]
    chip: ChipOptions,
    /// Refuse a board that is not set for 16-bit words
    #[arg(long)]
    wide: bool,
    #[command(flatten)]
    address: AddressOptions,
    #[command(flatten)]
    line: LineOptions,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    machine: MachineOptions,
}

pub(in crate::cli) fn run(args: Args, ui: &Ui, mut work: Workspace) -> Result<Status> {
    let (chip, size_only) = args.chip.split_size_only();
    let ([source], chip) = args.line.resolve([args.source], chip, false, ui)?;
    let request = VerifyRequest {
        image: args.image,
        source,
        chip,
        size_only,
        addressing: args.address.resolve(),
        wide: args.wide,
        input: args.input.resolve(),
        machine: args.machine.resolve(ui),
    };
    conclude(&verify::run(&request, &mut work)?, ui, work)
}
