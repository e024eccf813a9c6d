//! `promtool program`

use super::burn::{Burn, BurnOptions};
use crate::error::Result;
use crate::job::NamedImage;
use crate::job::Status;
use crate::store::{Workspace, is_folder};
use std::path::PathBuf;

const EXAMPLES: &str = "Examples:
  promtool program -p 2708 monitor.hex u11.prom
  promtool program basic.s19 u12.prom --base C400 --erase
  promtool program -d mds firmware.s19 module/
  cat boot.hex | promtool program -p 8702a - - | promtool dump - | sha1sum";

/// Program a chip or a board, then verify it
///
/// Runs the device's driver on the emulated machine, and prints the driver's own verdict. Bytes
/// that the image does not cover keep what the chip holds. For a board folder it works out the
/// jumpers and switches from the image's addresses, unless board.toml is there already, and also
/// prints a socket map.
#[derive(clap::Args)]
#[command(before_help = EXAMPLES)]
pub(in crate::cli) struct Args {
    /// The data, in any format; - is standard input
    image: PathBuf,
    #[command(flatten)]
    burn: BurnOptions,
}

pub(in crate::cli) fn run<'a>(
    args: &'a Args,
    _ui: &crate::cli::ui::Ui,
    mut work: Workspace<'a>,
) -> Result<Status> {
    let options = &args.burn;
    let image = NamedImage::open(&mut work, &args.image, options.input.resolve())?
        .placed(options.place.resolve())?;
    let mut burn = Burn::new(work, options)?;
    if is_folder(&options.path) {
        return burn.board(image, None);
    }
    let target = burn.open_chip()?;
    let chip = options
        .chip
        .resolve()
        .chip_for(&target, burn.machine.implying(options.chip.resolve())?.part()?)?;
    burn.image(target, chip, &image)
}
