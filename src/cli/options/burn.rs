//! What `program` and `duplicate` share.

use super::{AddressOptions, ChipOptions, InputOptions, LineOptions, MachineOptions};
use crate::cli::ui::Ui;
use crate::error::Result;
use crate::job::program::{BurnRequest, Preparation};
use crate::job::{ChipChoice, Operand};
use std::path::PathBuf;

#[derive(clap::Args)]
pub(in crate::cli) struct BurnOptions {
    /// A chip file, which is made if need be; a board folder, ending in /; a real programmer, as
    /// serial:DEVICE or tcp:HOST:PORT; or - for standard output
    #[arg(value_name = "TARGET")]
    target: PathBuf,
    #[command(flatten)]
    chip: ChipOptions,
    #[command(flatten)]
    address: AddressOptions,

    /// Change these bytes and keep all others, erasing and programming a chip again if need be
    #[arg(long, conflicts_with = "erase", help_heading = "Target")]
    patch: bool,
    /// First erase the chip, or every chip of the board
    #[arg(long, help_heading = "Target")]
    erase: bool,
    /// Do the work on a copy, and leave the target as it is
    #[arg(long, help_heading = "Target")]
    dry_run: bool,
    /// Lay a new mds board out for 16-bit words, with the low byte first in the image
    #[arg(long, help_heading = "Target")]
    wide: bool,

    #[command(flatten)]
    line: LineOptions,
    /// Burn a real chip even if the rehearsal fails
    #[arg(long, help_heading = "Real programmer")]
    force: bool,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    machine: MachineOptions,
}

impl BurnOptions {
    pub fn resolve(self, ui: &Ui) -> Result<BurnRequest> {
        let ([target], chip) =
            self.line.resolve([self.target.clone()], self.chip, self.force, ui)?;
        Ok(self.request(target, chip, ui))
    }

    /// The same, with the master that `source` names.
    pub fn resolve_with(self, source: PathBuf, ui: &Ui) -> Result<(Operand, BurnRequest)> {
        let paths = [source, self.target.clone()];
        let ([source, target], chip) = self.line.resolve(paths, self.chip, self.force, ui)?;
        Ok((source, self.request(target, chip, ui)))
    }

    fn request(self, target: Operand, chip: ChipChoice, ui: &Ui) -> BurnRequest {
        let preparation = match (self.erase, self.patch) {
            (true, _) => Preparation::Erase,
            (_, true) => Preparation::Patch,
            _ => Preparation::None,
        };
        BurnRequest {
            target,
            chip,
            addressing: self.address.resolve(),
            input: self.input.resolve(),
            machine: self.machine.resolve(ui),
            preparation,
            dry_run: self.dry_run,
            wide: self.wide,
        }
    }
}
