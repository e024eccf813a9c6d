//! `promtool program`

use crate::cli::options::BurnOptions;
use crate::cli::report::conclude;
use crate::cli::ui::Ui;
use crate::error::Result;
use crate::job::Status;
use crate::job::program::{self, ProgramRequest};
use crate::store::Workspace;
use std::path::PathBuf;

const EXAMPLES: &str = "Examples:
  promtool program -p 2708 monitor.hex u11.prom
  promtool program fix.hex u11.prom --patch
  promtool program -d mds firmware.s19 module/
  promtool program boot.hex serial:/dev/ttyUSB0 -d hveprom -p 1702a";

/// Program a chip or a board, then verify it
///
/// promtool runs the device's driver, which is the program that works the programmer, and prints
/// the driver's own verdict on the chip. Bytes that the image does not cover keep what the chip
/// holds.
///
/// For a new board folder, promtool works out the jumpers and switches from the image's addresses,
/// and writes them to board.toml. For any board it also prints a map of the sockets.
///
/// For a real programmer, promtool first reads the chip and rehearses the burn on an emulated copy.
/// If that passes, it says what will change and asks you before it fires any pulse.
#[derive(clap::Args)]
#[command(before_help = EXAMPLES)]
pub(in crate::cli) struct Args {
    /// The data, in any format, or - for standard input. FILE@ADDR places it at that address
    image: PathBuf,
    #[command(flatten)]
    burn: BurnOptions,
}

pub(in crate::cli) fn run(args: Args, ui: &Ui, mut work: Workspace) -> Result<Status> {
    let request = ProgramRequest { image: args.image, burn: args.burn.resolve(ui)? };
    conclude(&program::run(&request, &mut work)?, ui, work)
}
