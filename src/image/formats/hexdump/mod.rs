//! Hex text: bare bytes, monitors' listings, and the output of `xxd`, `hexdump -C` and `od`.
//!
//! No checksum guards it, so its regularity has to. `layout` finds the one layout of the file,
//! `reader` takes the lines that are in it, and the ledger accounts for all the others.

mod assigned;
mod layout;
mod reader;

use std::io::{self, Write};

use crate::error::Result;
use crate::image::collector::Collector;
use crate::image::format::{Fit, Spec, Style, Writer};
use crate::image::listing::{self, MOST_LOST_ROWS};
use crate::image::{Image, text};

pub const SPEC: Spec = Spec {
    name: "hexdump",
    aliases: &["hex_dump", "dump", "xxd"],
    title: "hex text",
    claim: Some(claim),
    read: Some(read),
    writer: Some(Writer {
        extensions: &["txt", "hexdump", "dump", "xxd"],
        highest: Some(u32::MAX),
        line: Some((16, |_, _| 255)),
        write,
    }),
};

/// The usual layouts are found by weighing, since they can lie deep in a terminal's log.
fn claim(text: &[u8]) -> Fit {
    if assigned::fits(text) {
        Fit::Yes
    } else if layout::avoids_high_digits(text) {
        Fit::Perhaps
    } else {
        Fit::No
    }
}

fn read(text: &[u8], collector: &mut Collector) -> Result<bool> {
    if assigned::fits(text) {
        assigned::read(text, collector)
    } else {
        reader::read(text, collector)
    }
}

/// How many rows a gap between two of our own rows would be, if it looks as lost rows would.
fn lost_rows(gap: u64, above: usize, below: usize) -> Option<usize> {
    let rows = usize::try_from(gap.checked_div(above as u64)?).ok()?;
    let is_like = above >= below.max(4) && gap.is_multiple_of(above as u64);
    (is_like && (1..=MOST_LOST_ROWS).contains(&rows)).then_some(rows)
}

fn write(image: &Image, style: &Style, out: &mut dyn Write) -> io::Result<()> {
    let address_bytes = if image.end() > 0x1_0000 { 4 } else { 2 };
    let mut line = Vec::new();
    let (mut end, mut above) = (0, 0);
    for (address, bytes) in image.rows(style.line) {
        if lost_rows(u64::from(address) - end, above, bytes.len()).is_some() {
            listing::write_gap(end, out)?;
        }
        (end, above) = (u64::from(address) + bytes.len() as u64, bytes.len());
        line.clear();
        text::push_hex(&mut line, &address.to_be_bytes()[4 - address_bytes..]);
        line.push(b':');
        for &byte in bytes {
            line.push(b' ');
            text::push_hex(&mut line, &[byte]);
        }
        line.resize(line.len() + 3 * (style.line - bytes.len()) + 2, b' ');
        line.push(b'|');
        line.extend(
            bytes.iter().map(|&byte| if matches!(byte, b' '..=b'~') { byte } else { b'.' }),
        );
        line.extend(b"|\n");
        out.write_all(&line)?;
    }
    listing::write_entry(image.entry(), out)
}
