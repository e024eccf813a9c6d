//! Recovering the makers' programs from the scanned text of their manuals.
//!
//! The programs are not ours to ship, so promtool holds only a short hash of each 16 bytes and a
//! few errata ([`reference`], [`tables`]). The text goes through these steps:
//!
//! 1. [`window`] picks the part of a large file that is worth reading.
//! 2. [`glyph`] reduces it to letters, digits and the gaps between them.
//! 3. [`rows`] finds a listing's rows and [`records`] a tape's, each by its [`address`].
//! 4. [`draft`] gathers what the rows say of each [`block`], and [`confusion`] what they may mean.
//! 5. [`search`] tries those meanings, cheapest first, against the block's hash.
//! 6. [`repair`] shares out the work, and gives the program's SHA-256 the last word.

mod address;
mod block;
mod confusion;
mod draft;
mod glyph;
mod original;
mod records;
mod reference;
mod repair;
mod rows;
mod search;
mod tables;
#[cfg(test)]
mod tests;
mod window;

use crate::error::{Error, Location, Result};
use crate::image::decode_text;
pub(crate) use original::Original;
use repair::{Damage, Repair};

/// A maker's program that has passed its SHA-256.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Recovered {
    pub original: Original,
    /// The whole program, from [`Original::start`].
    pub bytes: Vec<u8>,
    /// How many bytes the scan did not give plainly.
    pub repaired: usize,
}

/// One item for each driver that is in `text`: the program, or the addresses beyond repair.
///
/// `text` may be UTF-16, or in any encoding that keeps ASCII as it is. `name` is only for errors.
pub(crate) fn from_text(name: &str, text: &[u8]) -> Vec<Result<Recovered>> {
    let text = decode_text(text);
    let recover = |original: Original| match repair::repair(original.reference(), &text) {
        Repair::Absent => None,
        Repair::Whole { bytes, repaired } => {
            Some(Ok(Recovered { original, bytes: original.complete(&bytes), repaired }))
        }
        Repair::Damaged(damage) => Some(Err(refusal(name, original, &damage))),
    };
    Original::ALL.into_iter().filter_map(recover).collect()
}

fn refusal(name: &str, original: Original, damage: &[Damage]) -> Error {
    let (maker, rows) = match original {
        Original::Osi450 => ("OSI 450", "`;` records at the end of"),
        Original::Vector => ("Vector", "listing in"),
    };
    let first_line = damage.first().and_then(|damage| damage.line);
    let describe = |Damage { addresses, line }: &Damage| {
        let range = format!("{:04X}-{:04X}", addresses.start(), addresses.end());
        match line {
            Some(number) if *line != first_line => format!("{range} (line {number})"),
            _ => range,
        }
    };
    let ranges: Vec<String> = damage.iter().map(describe).collect();
    Error::at(
        Location { file: name.into(), line: first_line.map(|line| line as usize) },
        format!("the {maker} driver is here, but cannot be repaired at {}", ranges.join(", ")),
        format!("check those addresses against the {rows} the paper manual, and correct the text"),
    )
}
