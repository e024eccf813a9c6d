//! Program, verify and dump the EPROMs of the 1970s on emulated programmers.

mod driver;
mod error;
mod image;

pub use error::Error;
pub use image::Image;
