//! What a job needs of any programmer: to read a chip, and to burn an image.

#[cfg(test)]
mod accident;
mod agreement;
mod crosscheck;
mod emulated;
mod hveprom;
mod link;
mod machine;
mod real;
mod report;

pub(crate) use emulated::Emulated;
pub(crate) use link::{Connection, Failure, Model};
pub(crate) use real::Real;
pub(crate) use report::Status;
pub use report::{Mismatch, Report};

use crate::error::Result;
use crate::prom::{Chip, Part};

/// One entry for each byte of a chip, with `None` where the image has none. Not all are `None`.
pub(crate) type Wanted<'a> = &'a [Option<u8>];

/// A programmer with a chip in its socket. A run that goes wrong still gives a `Report`; an error
/// means that the chip is as it was.
pub(crate) trait Programmer {
    fn part(&self) -> Part;

    /// Never fires a pulse. The bytes are in `Report::found`, unless the read went wrong.
    fn read(&mut self) -> Result<Report>;

    /// Never fires a pulse.
    fn verify(&mut self, wanted: Wanted) -> Result<Report>;

    /// Programs and then verifies. Where `wanted` has no byte, the chip keeps its own.
    fn burn(&mut self, wanted: Wanted) -> Result<Report>;

    /// The cells, which only an emulated programmer can see, or put under the lamp.
    fn chip(&mut self) -> Option<&mut Chip> {
        None
    }
}
