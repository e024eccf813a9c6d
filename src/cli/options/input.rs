//! How images are read.

use super::formats;
use crate::image::{Format, ReadOptions};
use clap::builder::TypedValueParser;

#[derive(clap::Args, Clone, Copy, Default)]
#[command(next_help_heading = "Input")]
pub(in crate::cli) struct InputOptions {
    /// Read images as this format, whatever they look like
    #[arg(long, value_name = "FORMAT", ignore_case = true, value_parser = formats(false).map(|format| format.unwrap_or(Format::Bin)))]
    input_format: Option<Format>,

    /// Treat input warnings as errors
    #[arg(long)]
    strict: bool,

    /// Treat wrong record checksums as warnings
    #[arg(long)]
    ignore_checksums: bool,
}

impl InputOptions {
    pub fn resolve(self) -> ReadOptions {
        ReadOptions {
            format: self.input_format,
            strict: self.strict,
            ignore_checksums: self.ignore_checksums,
        }
    }
}
