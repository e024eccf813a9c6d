//! `promtool program`

use super::burn::Burn;
use crate::cli::machine::Machine;
use crate::cli::operand::{ChipTarget, NamedImage};
use crate::cli::options::{ChipOptions, InputOptions, MachineOptions, PlaceOptions, TargetOptions};
use crate::cli::taps::Recorder;
use crate::cli::workspace::{Workspace, is_folder};
use crate::device::Device;
use crate::error::Result;
use crate::job::Status;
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
    /// A chip file, made if need be; a board folder, ending in /; or - for standard output
    target: PathBuf,
    #[command(flatten)]
    chip: ChipOptions,
    #[command(flatten)]
    place: PlaceOptions,
    #[command(flatten)]
    target_options: TargetOptions,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    machine: MachineOptions,
}

pub(in crate::cli) fn run<'a>(args: &'a Args, mut work: Workspace<'a>) -> Result<Status> {
    let image = NamedImage::open(&mut work, &args.image, args.input)?.placed(args.place)?;
    let machine = Machine::new(&mut work, &args.machine, args.input, args.target_options.dry_run)?;
    let mut burn =
        Burn { work, machine, chip: args.chip, place: args.place, target: args.target_options };
    if is_folder(&args.target) {
        return burn.board(&args.target, image, None);
    }
    let target = ChipTarget::open(&mut burn.work, &args.target, args.target_options.dry_run)?;
    let implied = burn.machine.implying(args.chip)?.part()?;
    let chip = target.chip(args.chip, implied)?;
    let window = image.window(&burn.work, chip.part(), args.place)?;
    let setup = burn.machine.setup(&mut burn.work, Device::of(chip.part()))?;
    let recorder = Recorder::open(&mut burn.work, &args.machine)?;
    burn.chip(&setup, recorder, target, chip, &window.wanted)
}
