//! The chips: their ratings, their cells, the socket through which they change, and their file.

mod chip;
mod file;
mod limits;
mod marking;
mod part;
mod socket;
mod vcd;

pub use chip::Chip;
pub(crate) use chip::{Offset, StuckBit};
pub(crate) use limits::{Breach, Moment, Rule};
pub use part::Part;
pub(crate) use part::{AnyPart, SizeOnlyPart};
pub(crate) use socket::{ByteWrite, Pins, Pulse, Socket, Unseated, WriteCycle};
pub(crate) use vcd::Vcd;

#[cfg(test)]
mod tests;
