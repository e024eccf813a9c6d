//! Real programmers: the operands that name them, and the options for their lines.

use super::ChipOptions;
use crate::cli::ui::Ui;
use crate::error::{Error, Result};
use crate::job::{ChipChoice, Operand, warn_unused};
use crate::port::{Framing, Port};
use crate::programmer::{Connection, Model};
use crate::text::listed;
use clap::builder::TypedValueParser;
use std::num::NonZeroU32;
use std::path::{Path, PathBuf};

fn from_one_to(most: i64) -> impl TypedValueParser<Value = NonZeroU32> {
    clap::value_parser!(u32).range(1..=most).try_map(NonZeroU32::try_from)
}

#[derive(clap::Args, Clone, Copy)]
pub(in crate::cli) struct RateOptions {
    /// The line's rate. Default: 38400 for hveprom, 2400 for mds, and otherwise 9600
    #[arg(long, value_name = "RATE", value_parser = from_one_to(4_000_000))]
    pub baud: Option<NonZeroU32>,

    /// Data bits, parity and stop bits, as in 8N2. Default: the device's own
    #[arg(long, value_name = "BITS")]
    pub framing: Option<Framing>,
}

#[derive(clap::Args, Clone, Copy)]
#[command(next_help_heading = "Real programmer")]
pub(in crate::cli) struct LineOptions {
    #[command(flatten)]
    rate: RateOptions,

    /// Read the chip this many times, merge the reads, and name the bits that changed
    #[arg(long, value_name = "COUNT", value_parser = from_one_to(1000))]
    reads: Option<NonZeroU32>,

    /// Ask nothing: a burn may start, and you have set the switches as the job needs them
    #[arg(long)]
    yes: bool,
}

/// A file wins over a port of the same name.
fn port_named(path: &Path) -> Result<Option<Port>> {
    Ok(path.to_str().filter(|_| !path.exists()).map(Port::parse).transpose()?.flatten())
}

/// Refuses a port, for a command that cannot `verb` a real chip.
pub(in crate::cli) fn file_only(path: PathBuf, verb: &str) -> Result<PathBuf> {
    let Some(port) = port_named(&path)? else { return Ok(path) };
    let cause = format!("software cannot {verb} a real chip");
    Err(Error::in_file(&port.to_string(), cause, "name a chip file, or a board folder"))
}

impl LineOptions {
    fn operand(self, path: PathBuf, model: Option<Model>, force: bool) -> Result<Operand> {
        let Some(port) = port_named(&path)? else { return Ok(Operand::Path(path)) };
        let Some(model) = model else {
            let cure = format!("name it with -d {}", listed(Model::all(), "or"));
            return Err(Error::in_file(
                &port.to_string(),
                "it is not known which programmer is there",
                cure,
            ));
        };
        let settings = model.line(self.rate.baud, self.rate.framing);
        let reads = self.reads.unwrap_or(NonZeroU32::MIN);
        Ok(Operand::Port(Connection { port, model, settings, reads, force, unattended: self.yes }))
    }

    /// The command's SOURCE and TARGET, and its `-p` and `-d`, which depend on each other.
    pub fn resolve<const N: usize>(
        self,
        paths: [PathBuf; N],
        chip: ChipOptions,
        force: bool,
        ui: &Ui,
    ) -> Result<([Operand; N], ChipChoice)> {
        let mut operands = paths.clone().map(Operand::Path);
        for (operand, path) in operands.iter_mut().zip(paths) {
            *operand = self.operand(path, chip.model(), force)?;
        }
        let is_port = |operand: &Operand| matches!(operand, Operand::Port(_));
        let forced = ("--force", force && !operands.last().is_some_and(is_port));
        warn_unused(ui, [forced], "only a real burn is rehearsed");
        if operands.iter().any(is_port) {
            if self.yes {
                ui.agree_to_all();
            }
            return Ok((operands, chip.with_any_model()?));
        }
        let flags = [
            ("--baud", self.rate.baud.is_some()),
            ("--framing", self.rate.framing.is_some()),
            ("--reads", self.reads.is_some()),
            ("--yes", self.yes),
        ];
        warn_unused(ui, flags, "no real programmer is named");
        Ok((operands, chip.resolve()?))
    }
}
