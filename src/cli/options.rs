//! The groups of options that several subcommands share.

use crate::address;
use crate::device::Device;
use crate::error::{Error, Result};
use crate::image::{Format, ReadOptions};
use crate::prom::Part;
use crate::time::Clock;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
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

/// `None` is `listing`, which only a machine can write.
pub(super) fn formats(listing: bool) -> impl TypedValueParser<Value = Option<Format>> {
    let names = Format::ALL.map(Format::name).into_iter().chain(listing.then_some("listing"));
    PossibleValuesParser::new(names).map(|name| {
        Format::ALL.into_iter().find(|format| format.name().eq_ignore_ascii_case(&name))
    })
}

pub(super) fn byte(text: &str) -> Result<u8, &'static str> {
    address::parse(text)
        .ok()
        .and_then(|value| value.try_into().ok())
        .ok_or("give one byte in hex, 00 to FF")
}

#[derive(Args, Clone, Copy, Default)]
#[command(next_help_heading = "Chip")]
pub(super) struct ChipOptions {
    /// The type of chip; 1702a is an 8702a. An existing chip implies it
    #[arg(short, long, value_parser = Named::<Part>(Part::ALL.map(|part| part.ratings().name).into(), PhantomData))]
    pub part: Option<Part>,

    /// The programmer or board. The part implies it, and it implies its first part
    #[arg(short, long, value_parser = Named::<Device>(Device::ALL.map(|device| device.facts().name).into(), PhantomData))]
    pub device: Option<Device>,
}

impl ChipOptions {
    /// The device that was asked for, by name or by its part.
    pub fn device(self) -> Result<Option<Device>> {
        match (self.device, self.part) {
            (Some(device), Some(part)) if device != Device::of(part) => Err(Error::usage(
                format!("the {device} does not take the {part}"),
                format!("leave out -d, or use -d {}", Device::of(part)),
            )),
            (device, part) => Ok(device.or(part.map(Device::of))),
        }
    }

    /// The part that was asked for, by name or by its device.
    pub fn part(self) -> Result<Option<Part>> {
        Ok(self.part.or(self.device()?.map(Device::first_part)))
    }

    /// Refuses options that the file `name`, which is a `part`, contradicts.
    pub fn check(self, name: &str, part: Part) -> Result<()> {
        self.check_device(name, Device::of(part))?;
        match self.part.filter(|&asked| asked != part) {
            Some(asked) => Err(Error::in_file(
                name,
                format!("its part is {part}, not {asked}"),
                "leave out -p, or name another file",
            )),
            None => Ok(()),
        }
    }

    pub fn check_device(self, name: &str, device: Device) -> Result<()> {
        match self.device()?.filter(|&asked| asked != device) {
            Some(asked) => Err(Error::in_file(
                name,
                format!("it belongs to the {device}, not the {asked}"),
                "leave out -p and -d, or name another",
            )),
            None => Ok(()),
        }
    }
}

#[derive(Args, Clone, Copy, Default)]
#[command(next_help_heading = "Input")]
pub(super) struct InputOptions {
    /// Read images as this format, whatever they look like
    #[arg(long, value_name = "FORMAT", ignore_case = true, value_parser = formats(false).map(|format| format.unwrap_or(Format::Bin)))]
    pub input_format: Option<Format>,

    /// Treat input warnings as errors
    #[arg(long)]
    pub strict: bool,

    /// Treat wrong record checksums as warnings
    #[arg(long)]
    pub ignore_checksums: bool,

    /// The format to try if the content gives none.
    #[arg(skip)]
    pub last_resort: Option<Format>,
}

impl InputOptions {
    pub fn read_options(self) -> ReadOptions {
        ReadOptions {
            format: self.input_format,
            strict: self.strict,
            ignore_checksums: self.ignore_checksums,
        }
    }

    /// `--input-format` is meant for the main input alone.
    pub fn by_content(self) -> Self {
        Self { input_format: None, ..self }
    }

    /// For a second input, which may be a chip file, or may be of the same kind as the first.
    pub fn as_last_resort(self) -> Self {
        Self { last_resort: self.input_format, ..self.by_content() }
    }
}

#[derive(Args, Clone, Copy, Default)]
#[command(next_help_heading = "Addresses")]
pub(super) struct PlaceOptions {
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

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum Switch {
    On,
    Off,
}

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Machine")]
pub(super) struct MachineOptions {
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
pub(super) struct TargetOptions {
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
