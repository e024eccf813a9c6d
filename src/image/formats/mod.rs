//! One file for each format, and what the readers share.

pub(super) mod bin;
pub(super) mod bnpf;
pub(super) mod damage;
pub(super) mod hexdump;
pub(super) mod ihex;
pub(super) mod layout;
pub(super) mod mos;
pub(super) mod record;
pub(super) mod row;
pub(super) mod scanner;
pub(super) mod srec;

use super::Image;

/// The cure for a line that cannot be read.
const MEND: &str = "mend the line or get a new copy, or, if it is raw data, use --input-format bin";

/// The image in pieces of at most `length` bytes, each with its address.
fn records(image: &Image, length: usize) -> impl Iterator<Item = (u32, &[u8])> {
    image.runs().flat_map(move |(address, run)| {
        (address..=u32::MAX).step_by(length).zip(run.chunks(length))
    })
}
