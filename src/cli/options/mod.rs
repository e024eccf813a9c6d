//! The groups of options that several subcommands share.

mod input;
mod numbers;
mod output;

pub(super) use input::InputOptions;
pub(super) use numbers::number_warnings;
pub(super) use output::{OutputOptions, formats, output_formats};

use crate::address;
use crate::device::Device;
use crate::error::{Error, Result};
use crate::job::{Addressing, ChipChoice};
use crate::prom::Part;
use crate::time::Clock;
use clap::builder::{PossibleValue, TypedValueParser};
use clap::{Args, ValueEnum, ValueHint};
use std::ffi::OsStr;
use std::marker::PhantomData;
use std::path::PathBuf;
use std::str::FromStr;

/// Offers the usual names to help and completion, and takes any spelling that the type does.
#[derive(Clone)]
struct Named<T>(Vec<&'static str>, PhantomData<T>);

impl<T: FromStr<Err = Error> + Clone + Send + Sync + 'static> TypedValueParser for Named<T> {
    type Value = T;

    fn parse_ref(
        &self,
        command: &clap::Command,
        arg: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<T, clap::Error> {
        T::from_str.parse_ref(command, arg, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(self.0.iter().map(PossibleValue::new)))
    }
}

#[derive(Args, Clone, Copy, Default)]
#[command(next_help_heading = "Chip")]
pub(in crate::cli) struct ChipOptions {
    /// The type of chip; 1702a is an 8702a. An existing chip implies it
    #[arg(short, long, value_parser = Named::<Part>(Part::ALL.map(|part| part.ratings().name).into(), PhantomData))]
    pub part: Option<Part>,

    /// The programmer or board. The part implies it, and it implies its first part
    #[arg(short, long, value_parser = Named::<Device>(Device::ALL.map(|device| device.facts().name).into(), PhantomData))]
    pub device: Option<Device>,
}

#[derive(Args, Clone, Copy, Default)]
#[command(next_help_heading = "Addresses")]
pub(in crate::cli) struct PlaceOptions {
    /// Put the first byte of the image at this address. Raw input is at 0 without it
    #[arg(long, value_name = "ADDR", value_parser = address::parse)]
    pub origin: Option<u32>,

    /// The image address that meets the chip's byte 0; data outside the chip is left out
    #[arg(long, value_name = "ADDR", value_parser = address::parse)]
    pub base: Option<u32>,

    /// Complement the data
    #[arg(long)]
    pub invert: bool,

    /// Complement each chip's address lines
    #[arg(long)]
    pub reverse: bool,
}

impl ChipOptions {
    pub fn resolve(self) -> ChipChoice {
        ChipChoice { part: self.part, device: self.device }
    }

    /// For the commands that work on files alone: the part that `-p` names, or that `-d` implies.
    pub fn part(self) -> Result<Option<Part>> {
        self.resolve().part()
    }
}

impl PlaceOptions {
    pub fn resolve(self) -> Addressing {
        let Self { origin, base, invert, reverse } = self;
        Addressing { origin, base, invert, reverse }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(in crate::cli) enum Switch {
    On,
    Off,
}

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Machine")]
pub(in crate::cli) struct MachineOptions {
    /// original, built-in, or a file. Default: the original once it is imported
    #[arg(long, value_name = "DRIVER", value_hint = ValueHint::FilePath)]
    pub driver: Option<PathBuf>,

    /// Another monitor ROM in place of the built-in one
    #[arg(long, value_name = "FILE")]
    pub monitor: Option<PathBuf>,

    /// The programming voltage. verify, dump and blank always have it off
    #[arg(long, value_name = "POSITION", ignore_case = true)]
    pub switch: Option<Switch>,

    /// The CPU's clock, from 0.1 to 20
    #[arg(long, value_name = "MHZ")]
    pub clock: Option<Clock>,

    /// The machine's cards, jumpers and switches, in the form of board.toml
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,

    /// Run at the machine's own speed
    #[arg(long)]
    pub realtime: bool,

    /// Execute every turn of every waiting loop
    #[arg(long)]
    pub no_skip: bool,

    /// Write every byte that the driver sent to the terminal
    #[arg(long, value_name = "FILE", help_heading = "Reporting")]
    pub transcript: Option<PathBuf>,

    /// Write the programming socket's pins as VCD
    #[arg(long, value_name = "FILE", help_heading = "Reporting")]
    pub trace: Option<PathBuf>,
}

#[derive(Args, Clone, Copy, Default)]
#[command(next_help_heading = "Target")]
pub(in crate::cli) struct TargetOptions {
    /// Erase the chip, or every chip of the board, first
    #[arg(long)]
    pub erase: bool,

    /// Do the work, but leave the target as it is
    #[arg(long)]
    pub dry_run: bool,

    /// Lay a new mds board out for 16-bit words, low byte first in the image
    #[arg(long)]
    pub wide: bool,
}
