//! Program and verify the EPROMs of the 1970s on emulated programmers.
//!
//! An [`Image`] is data at addresses, and a [`Chip`] is an EPROM that holds a dose for each bit.
//! [`program`] runs a driver on the emulated machine that programmed that [`Part`], and its
//! [`Report`] has what the driver printed and what was measured at the pins.
//!
//! ```
//! use promtool::{Chip, Image, Part};
//!
//! let image = Image::parse("boot.hex", b":03000000C300F842\n:00000001FF\n")?;
//! let mut chip = Chip::erased(Part::I8702A);
//! assert!(promtool::program(&image, &mut chip)?.is_good());
//!
//! chip.erase();
//! let report = promtool::verify(&image, &chip)?;
//! assert_eq!(report.verdict(), ["0100 C3 00", "0102 F8 00"]);
//! # Ok::<(), promtool::Error>(())
//! ```
//!
//! Boards, other drivers and the remaining commands belong to the `promtool` program.

// Boards, files and real programmers are reached only from the command line.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod address;
#[doc(hidden)]
#[cfg(feature = "cli")]
pub mod cli;
mod cpu;
mod device;
mod diagnosis;
mod driver;
mod error;
#[cfg(fuzzing)]
#[doc(hidden)]
pub mod fuzzing;
mod ic;
mod image;
mod job;
mod known;
mod platform;
mod port;
mod programmer;
mod prom;
mod repair;
mod store;
mod text;
mod time;
mod user;

pub use error::Error;
pub use image::Image;
pub use job::{program, verify};
pub use programmer::{Mismatch, Report};
pub use prom::{Chip, Part};
