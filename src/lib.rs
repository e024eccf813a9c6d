//! Program, verify and dump the EPROMs of the 1970s on emulated programmers.

mod address;
mod cpu;
mod driver;
mod error;
mod image;
mod prom;
mod time;

pub use error::Error;
pub use image::Image;
pub use prom::{Chip, Part};
