//! The groups of options that several subcommands share.

mod burn;
mod chip;
mod input;
mod known;
mod line;
mod machine;
mod numbers;
mod output;

pub(super) use burn::BurnOptions;
pub(super) use chip::{AddressOptions, ChipOptions};
pub(super) use input::InputOptions;
pub(super) use known::KnownOptions;
pub(super) use line::{LineOptions, RateOptions, file_only};
pub(super) use machine::MachineOptions;
pub(super) use numbers::number_warnings;
pub(super) use output::{OutputOptions, formats, output_formats};
