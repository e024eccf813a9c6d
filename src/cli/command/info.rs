//! `promtool info`

use crate::cli::options::{ChipOptions, InputOptions, KnownOptions};
use crate::cli::report::info::{InfoJson, sheet};
use crate::cli::ui::Ui;
use crate::error::Result;
use crate::job::Status;
use crate::job::info::{self, InfoRequest};
use crate::store::Workspace;
use std::path::PathBuf;

const EXAMPLES: &str = "Examples:
  promtool info doubtful.bin
  promtool info monitor.hex -p 2708
  promtool info unmarked.bin --known mame.xml
  promtool info --json roms/*.bin";

/// Tell what a file is, its checksums, and whether it looks like a bad dump
///
/// Gives the format, the address ranges, the entry point, the 8-bit and 16-bit sums, the CRC-32 and
/// the SHA-1. With -p, it also gives the sum of the whole chip, as a programmer would show it. With
/// --known, it names the ROM, even if the dump is inverted, reversed, byte-swapped or repeated, or
/// the ROM is only a half or a quarter of it.
///
/// A finding, such as a stuck line, does not change the exit code. With --json, each file gets one
/// object on a line of its own.
#[derive(clap::Args)]
#[command(before_help = EXAMPLES)]
pub(in crate::cli) struct Args {
    /// Images, chip files or board folders; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    known: KnownOptions,
    #[command(flatten)]
    chip: ChipOptions,
    #[command(flatten)]
    input: InputOptions,
}

pub(in crate::cli) fn run(args: Args, ui: &Ui, mut work: Workspace) -> Result<Status> {
    let Args { files, known, chip, input } = args;
    let request = InfoRequest {
        files,
        part: chip.part()?,
        input: input.resolve(),
        chose_overlap: input.chose_overlap(),
        known: known.resolve(),
    };
    let (mut status, mut gap) = (Status::Good, "");
    info::run(&request, &mut work, |path, report| {
        let (file, gap) = (path.to_string_lossy(), std::mem::replace(&mut gap, "\n"));
        match report {
            Ok(report) => ui.answer(&format!("{gap}{}", sheet(&file, &report)), || {
                InfoJson::of(&file, &report)
            }),
            Err(error) => {
                ui.refuse(&error.to_string());
                status = Status::Refused;
                Ok(())
            }
        }
    })?;
    Ok(status)
}
