//! Names a dump from a list of ROM hashes that the user supplies.

mod list;
mod recognise;
#[cfg(test)]
mod tests;
mod words;
mod xml;

pub(crate) use list::{Hashes, KnownRom, List, Sha1Hash, parse_crc, parse_sha1, sha1};
pub(crate) use recognise::{Match, Portion, recognise};
pub(crate) use words::MatchJson;
