//! The verbs. Each takes a checked request and gives a typed report, and prints nothing. Its files
//! change only when the caller commits the `Workspace`.

pub(crate) mod blank;
pub(crate) mod console;
pub(crate) mod convert;
pub(crate) mod driver;
pub(crate) mod dump;
pub(crate) mod duplicate;
pub(crate) mod erase;
pub(crate) mod info;
pub(crate) mod new;
pub(crate) mod program;
pub(crate) mod repair;
pub(crate) mod verify;

mod board;
mod choice;
mod findings;
mod known;
mod library;
mod machinery;
mod operand;
mod output;
mod overlay;
mod parallel;
mod report;
mod subject;
mod window;

pub(crate) use crate::programmer::Status;
pub(crate) use choice::ChipChoice;
pub(crate) use known::ListChoice;
pub use library::{program, verify};
pub(crate) use machinery::{DriverChoice, MachineChoice, warn_unused};
pub(crate) use operand::{Addressing, NamedImage, Source};
pub(crate) use output::ImageOutput;
pub(crate) use report::{Action, Dumped, Equipment, JobReport, Ran, Run, Wiped};
pub(crate) use subject::Operand;
pub(crate) use window::Window;
