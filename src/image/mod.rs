//! Sparse bytes, the file formats that hold them, and what can be told from them.

mod checksums;
mod collector;
mod detect;
mod format;
mod formats;
mod input;
mod listing;
mod output;
mod overlap;
mod records;
mod sparse;
#[cfg(test)]
pub(crate) mod tests;
mod text;
mod transform;

pub(crate) use checksums::Checksums;
pub(crate) use format::Format;
pub(crate) use input::{Loaded, ReadOptions, read, read_limited};
pub(crate) use output::{WriteOptions, check_writable, write};
pub(crate) use overlap::{Clash, Overlap};
pub(crate) use records::stream::{is_large, read_in_pieces};
pub use sparse::Image;
pub(crate) use text::decode_text;
pub(crate) use transform::{Arrangement, CheckKind, LineOrder, Nibble};

/// The most bytes that one input may have, and the most that filling gaps may produce.
pub(crate) const LIMIT: u64 = 256 << 20;

/// One more than the highest address.
const ADDRESS_SPACE: u64 = 1 << 32;

/// Whether every byte is the same, as in a blank chip.
pub(crate) fn is_uniform(bytes: &[u8]) -> bool {
    bytes.windows(2).all(|pair| pair[0] == pair[1])
}

fn out_of_memory(name: &str) -> crate::error::Error {
    let cure = "check that it is the right file, free some memory, or split the file";
    crate::error::Error::in_file(name, "it does not fit in memory", cure)
}
