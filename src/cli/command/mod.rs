//! One file for each subcommand: its options, its help and its work.

pub(super) mod blank;
pub(super) mod completions;
pub(super) mod console;
pub(super) mod convert;
pub(super) mod devices;
pub(super) mod driver;
pub(super) mod dump;
pub(super) mod duplicate;
pub(super) mod erase;
pub(super) mod info;
pub(super) mod new;
pub(super) mod program;
pub(super) mod repair;
pub(super) mod verify;
