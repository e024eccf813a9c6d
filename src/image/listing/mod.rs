//! What the readers of listings share. A listing is rows of numbers, with no checksum to mark a
//! line as data, among titles, prompts and comments.

pub(super) mod ledger;
pub(super) mod row;
pub(super) mod sequence;

use std::io::{self, Write};

use super::text;

/// A gap of more rows than this is taken to be meant.
pub const MOST_LOST_ROWS: usize = 4;

/// The comments that we write, and that mean something when they are read.
const ENTRY: &str = "# entry point ";
const GAP: &str = "# no data from ";

pub fn write_entry(entry: Option<u32>, out: &mut dyn Write) -> io::Result<()> {
    entry.map_or(Ok(()), |entry| writeln!(out, "{ENTRY}{entry:04X}"))
}

/// Says that the gap at `address` is meant, where a reader would take it for lost rows.
pub fn write_gap(address: u64, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{GAP}{address:04X}")
}

/// The trimmed line without the comment at its end.
pub fn uncommented(line: &[u8]) -> &[u8] {
    let end = (0..line.len()).find(|&at| text::is_comment(&line[at..]));
    text::trim(&line[..end.unwrap_or(line.len())])
}

/// The words of a line, where a comma counts as a space.
pub fn fields(line: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    line.split(|&byte| text::is_space(byte) || byte == b',').filter(|field| !field.is_empty())
}

/// The address that `@F000` gives in TI-TXT and Verilog, and `$AF000,` in ASCII-Hex.
pub fn origin(word: &[u8]) -> Option<u64> {
    match word {
        [b'@', digits @ ..] | [b'$', b'A' | b'a', digits @ .., b',' | b'.'] => {
            text::hex_number(digits)
        }
        _ => None,
    }
}

/// Whether the lines for which `fits` holds make up most of the lines that have several digits or
/// no words. Titles and comments do not count, so a long preface cannot outweigh a short table.
pub fn mostly(text: &[u8], mut fits: impl FnMut(&[u8]) -> bool) -> bool {
    /// Enough to judge by, and it keeps a large file from being walked once for each format.
    const SAMPLE: usize = 20_000;
    let (mut fitting, mut other, mut prose) = (0_usize, 0, 0);
    let lines = text::lines(text).map(|(_, line)| line);
    for line in lines.filter(|line| !uncommented(line).is_empty()).take(SAMPLE) {
        let shown = uncommented(line);
        if fits(line) {
            fitting += 1;
        } else if ledger::is_numbers(shown) || text::count_hex(shown) * 2 > text::ink(shown).max(16)
        {
            other += 1;
        } else {
            prose += 1;
        }
    }
    fitting > other && fitting + 8 > prose
}
