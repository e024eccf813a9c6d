//! Which chip, in which programmer, and where the image meets it.

use crate::address;
use crate::error::{Error, Result};
use crate::job::{Addressing, ChipChoice};
use crate::programmer::Model;
use crate::prom::{AnyPart, SizeOnlyPart};
use crate::text::listed;
use clap::builder::{PossibleValue, TypedValueParser};
use std::ffi::OsStr;
use std::marker::PhantomData;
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

fn parts_in_full() -> String {
    let (taken, sizes): (Vec<_>, Vec<_>) =
        AnyPart::all().partition(|part| part.programmable().is_ok());
    format!(
        "The type of chip. A chip file knows its own\n\n\
         These can be programmed: {}. A 1702a is an 8702a. These are only a size, for work on \
         files: {}. A maker's prefix and a speed suffix are passed over, as in D2716-1.",
        listed(taken, "and"),
        listed(sizes, "and")
    )
}

#[derive(clap::Args, Clone, Copy, Default)]
#[command(next_help_heading = "Chip")]
pub(in crate::cli) struct ChipOptions {
    /// The type of chip, such as 2708, 2716 or 1702a. A chip file knows its own
    #[arg(short, long, hide_possible_values = true, long_help = parts_in_full(), value_parser = Named::<AnyPart>(AnyPart::all().map(AnyPart::name).collect(), PhantomData))]
    part: Option<AnyPart>,

    /// The programmer or board. Default: the usual one for the part
    #[arg(short, long, value_parser = Named::<Model>(Model::all().map(Model::name).collect(), PhantomData))]
    device: Option<Model>,
}

impl ChipOptions {
    pub(super) fn model(self) -> Option<Model> {
        self.device
    }

    /// For a job that has a real programmer.
    pub(super) fn with_any_model(self) -> Result<ChipChoice> {
        let part = self.part.map(AnyPart::programmable).transpose()?;
        Ok(ChipChoice { part, device: self.device.and_then(Model::device) })
    }

    /// For a job that has only emulated programmers.
    pub fn resolve(self) -> Result<ChipChoice> {
        if self.device.is_some_and(|model| model.device().is_none()) {
            return Err(Error::usage(
                "the hveprom is a real programmer only, and no port is named",
                "name it as serial:DEVICE in place of a chip file, or leave out -d",
            ));
        }
        self.with_any_model()
    }

    /// Takes a part that no programmer takes out of the options.
    pub fn split_size_only(self) -> (Self, Option<&'static SizeOnlyPart>) {
        match self.part {
            Some(AnyPart::SizeOnly(part)) => (Self { part: None, ..self }, Some(part)),
            _ => (self, None),
        }
    }

    /// For the commands that work on files alone: the part that `-p` names, or that `-d` implies.
    pub fn part(self) -> Result<Option<AnyPart>> {
        match self.part {
            Some(part @ AnyPart::SizeOnly(_)) => Ok(Some(part)),
            _ => Ok(self.with_any_model()?.part()?.map(AnyPart::from)),
        }
    }
}

#[derive(clap::Args, Clone, Copy, Default)]
#[command(next_help_heading = "Addresses")]
pub(in crate::cli) struct AddressOptions {
    /// Move the image so that its first byte is at this address. Raw input starts at 0
    #[arg(long, value_name = "ADDR", value_parser = address::parse)]
    origin: Option<u32>,

    /// The image address that goes to the chip's byte 0. Data outside the chip is left out
    #[arg(long, value_name = "ADDR", value_parser = address::parse)]
    base: Option<u32>,

    /// Complement every data bit
    #[arg(long)]
    invert: bool,

    /// Complement the address lines, which puts each chip's bytes in reverse order
    #[arg(long)]
    reverse: bool,
}

impl AddressOptions {
    pub fn resolve(self) -> Addressing {
        let Self { origin, base, invert, reverse } = self;
        Addressing { origin, base, invert, reverse }
    }
}
