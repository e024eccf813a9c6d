//! How images are read.

use super::output::format_names;
use crate::image::{Format, Overlap, ReadOptions};
use clap::builder::{PossibleValuesParser, TypedValueParser};

fn input_formats() -> impl TypedValueParser<Value = Format> {
    format_names(Format::ALL.into_iter(), None).map(|format| format.unwrap_or(Format::Bin))
}

fn overlaps() -> impl TypedValueParser<Value = Overlap> {
    PossibleValuesParser::new(Overlap::ALL.map(Overlap::name)).map(|name| {
        let is_named = |rule: &Overlap| rule.name().eq_ignore_ascii_case(&name);
        Overlap::ALL.into_iter().find(is_named).unwrap_or_default()
    })
}

#[derive(clap::Args, Clone, Copy, Default)]
#[command(next_help_heading = "Input")]
pub(in crate::cli) struct InputOptions {
    /// Read images as this format, whatever they look like
    #[arg(long, value_name = "FORMAT", ignore_case = true, value_parser = input_formats())]
    input_format: Option<Format>,

    /// Treat input warnings as errors
    #[arg(long)]
    strict: bool,

    /// Treat wrong record checksums as warnings
    #[arg(long)]
    ignore_checksums: bool,

    /// Which byte to keep where records or inputs give two for one address. Default: error
    #[arg(long, value_name = "RULE", ignore_case = true, value_parser = overlaps())]
    overlap: Option<Overlap>,
}

impl InputOptions {
    pub fn chose_overlap(self) -> bool {
        self.overlap.is_some()
    }

    pub fn resolve(self) -> ReadOptions {
        ReadOptions {
            format: self.input_format,
            strict: self.strict,
            ignore_checksums: self.ignore_checksums,
            overlap: self.overlap.unwrap_or_default(),
        }
    }
}
