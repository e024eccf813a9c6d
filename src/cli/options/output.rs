//! How an image is written: `-o`, `-f`, and the format when neither says.

use crate::address;
use crate::image::Format;
use crate::job::ImageOutput;
use crate::store::is_stdout;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use std::io::{self, IsTerminal};
use std::path::PathBuf;

/// Parses the name or an alias of one of `formats`, or a word of `others`, which gives None.
pub(super) fn format_names(
    formats: impl Iterator<Item = Format>,
    others: Option<&'static str>,
) -> impl TypedValueParser<Value = Option<Format>> {
    let value = |format: Format| PossibleValue::new(format.name()).aliases(format.aliases());
    PossibleValuesParser::new(formats.map(value).chain(others.map(PossibleValue::new)))
        .map(|name| Format::named(&name))
}

/// `None` is `listing`, which only a machine can write.
pub(in crate::cli) fn formats(listing: bool) -> impl TypedValueParser<Value = Option<Format>> {
    format_names(Format::writable(), listing.then_some("listing"))
}

pub(in crate::cli) fn output_formats() -> impl TypedValueParser<Value = Format> {
    formats(false).map(|format| format.unwrap_or(Format::Bin))
}

#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Output")]
pub(in crate::cli) struct OutputOptions {
    /// Write to this file, not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// The byte for gaps. Default: the erased value of -p, else FF
    #[arg(long, value_name = "BYTE", value_parser = address::byte)]
    fill: Option<u8>,

    /// Data bytes to a line, in decimal
    #[arg(long, value_name = "COUNT")]
    record_length: Option<usize>,
}

impl OutputOptions {
    /// `format` is from `-f`.
    pub fn resolve(&self, format: Option<Format>) -> ImageOutput {
        ImageOutput {
            file: self.output.clone().filter(|path| !is_stdout(path)),
            asked_format: format,
            to_terminal: io::stdout().is_terminal(),
            fill: self.fill,
            record_length: self.record_length,
        }
    }
}
