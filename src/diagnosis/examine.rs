//! Judges a dump with nothing to compare it with.
//!
//! Text, glyphs and 4-bit tables leave data lines unused, and padding repeats itself. Each test
//! therefore asks for enough varied data that the pattern would not arise by design.

#[cfg(test)]
mod tests;

use super::symptom::SMALLEST_CHIP;
use super::{LoadAddress, Symptom, data_lines, variety};
use crate::image::{Image, is_uniform};

/// What a file's format says of its length.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ending {
    /// It has checked records and a proper end, so its length is what its maker meant.
    Marked,
    /// Bytes may have been lost or added with nothing to show for it.
    Unmarked,
}

pub(crate) fn examine(image: &Image, ending: Ending) -> Vec<Symptom> {
    let bytes = image.bytes();
    // Records with gaps come from an assembler, not from a chip.
    let whole = image.runs().next().filter(|(_, run)| run.len() == bytes.len());
    let mut symptoms = Vec::new();
    if is_uniform(bytes) {
        symptoms.extend(bytes.first().filter(|_| bytes.len() >= 32).copied().map(Symptom::Blank));
    } else {
        symptoms.extend(stuck_data_lines(bytes));
        if whole.is_some() {
            symptoms.extend(stuck_address_lines(bytes));
        }
    }
    let is_aligned = whole.is_some_and(|(at, _)| (at as usize).is_multiple_of(SMALLEST_CHIP));
    if is_aligned && ending == Ending::Unmarked {
        symptoms.extend(short_size(bytes.len()));
        symptoms.extend(LoadAddress::in_front_of(image).map(Symptom::LoadAddress));
    }
    symptoms
}

fn stuck_data_lines(bytes: &[u8]) -> Vec<Symptom> {
    let ever_high = bytes.iter().fold(0, |mask, byte| mask | byte);
    let always_high = bytes.iter().fold(0xFF, |mask, byte| mask & byte);
    let stuck = !ever_high | always_high;
    // Three or more idle lines are a narrow table or a 5-dot font.
    if stuck == 0 || stuck.count_ones() > 2 || bytes.len() < 64 {
        return Vec::new();
    }
    let mut content = bytes.to_vec();
    content.dedup();
    let is_varied = content.len() >= 48 && variety(content.iter().copied()) >= 24;
    let is_by_design = stuck & 0x80 != 0 && is_text(&content) || is_font(bytes, stuck);
    if !is_varied || is_by_design || is_smooth(&content) {
        return Vec::new();
    }
    let symptom = |line| Symptom::StuckDataLine { line, level: always_high >> line & 1 };
    data_lines(stuck).map(symptom).collect()
}

/// ASCII, with bit 7 clear or set throughout. Three quarters of all 7-bit values can be printed,
/// so text must do far better than that. Any one code may end its messages.
fn is_text(content: &[u8]) -> bool {
    let printable = |byte: &&u8| matches!(**byte & 0x7F, 0 | b'\t' | b'\n' | b'\r' | b' '..=b'~');
    let mut others = [0; 128];
    for byte in content.iter().filter(|byte| !printable(byte)) {
        others[usize::from(byte & 0x7F)] += 1;
    }
    let terminators = others.iter().max().copied().unwrap_or(0);
    (others.iter().sum::<usize>() - terminators) * 20 <= content.len()
}

/// A character generator leaves an edge column empty, and each row of a glyph is much like the
/// one above, or else the same row of each glyph is empty.
fn is_font(bytes: &[u8], stuck: u8) -> bool {
    if stuck & 0b0011_1100 != 0 {
        return false;
    }
    let background = if bytes[0] & stuck == 0 { 0x00 } else { 0xFF };
    let used = &bytes[..bytes.iter().rposition(|&byte| byte != background).map_or(0, |at| at + 1)];
    let has_empty_row = |height: usize| {
        (0..height).any(|row| {
            let empty = used.iter().skip(row).step_by(height).filter(|&&b| b == background).count();
            empty * 4 >= used.len() / height * 3
        })
    };
    let inked = || used.windows(2).filter(|pair| pair[0] != background && pair[1] != background);
    let repeats = inked().filter(|pair| pair[0] == pair[1] && pair[0] | stuck != 0xFF).count();
    used.len() >= 128 && (has_empty_row(8) || has_empty_row(16))
        || repeats * 4 >= inked().count() && repeats >= 16 && !has_long_run(used, background)
}

/// Padding, which repeats as no glyph does.
fn has_long_run(bytes: &[u8], background: u8) -> bool {
    bytes.chunk_by(|a, b| a == b).any(|run| run.len() > 32 && run[0] != background)
}

/// A ramp or a waveform that keeps within a range. A stuck line would put jumps in it.
fn is_smooth(content: &[u8]) -> bool {
    let lowest = content.iter().min().copied().unwrap_or(0);
    let highest = content.iter().max().copied().unwrap_or(0);
    let is_dense = variety(content.iter().copied()) * 3 > usize::from(highest - lowest) * 2;
    is_dense && content.windows(2).all(|pair| pair[0].abs_diff(pair[1]) <= 8)
}

fn stuck_address_lines(bytes: &[u8]) -> Vec<Symptom> {
    if !bytes.len().is_power_of_two() || bytes.len() < 32 {
        return Vec::new();
    }
    // Take out each line that makes no difference, highest first, to see how much is left.
    let top = bytes.len().ilog2() - 1;
    let mut rest = std::borrow::Cow::Borrowed(bytes);
    let mut lines = Vec::new();
    for line in (0..=top).rev() {
        let half = 1 << line;
        if rest.chunks(2 * half).all(|block| block[..half] == block[half..]) {
            rest = rest.chunks(2 * half).flat_map(|block| &block[..half]).copied().collect();
            lines.push(line);
        }
    }
    // A fill pattern or a decoder's table ignores most of its address lines.
    let changes = rest.windows(2).filter(|pair| pair[0] != pair[1]).count();
    if changes < 8 || variety(rest.iter().copied()) < 6 || rest.len() < 32 {
        return Vec::new();
    }
    // A glyph's rows are chosen by the lowest lines, and a block is several rows high.
    if is_block_graphics(&rest) {
        lines.retain(|&line| line >= 3);
    }
    let symptom = |&line: &u32| {
        let is_top = lines.iter().filter(|&&other| other >= line).count() as u32 > top - line;
        Symptom::StuckAddressLine { line, is_top }
    };
    lines.iter().map(symptom).collect()
}

/// Nearly every row is one bar, or is made of blocks that are two dots wide.
fn is_block_graphics(rows: &[u8]) -> bool {
    let is_bar = |row: u8| (row ^ row >> 1).count_ones() <= 2;
    let is_blocks = |row: &&u8| is_bar(**row) || is_bar(!**row) || (**row ^ **row >> 1) & 0x55 == 0;
    let inked = || rows.iter().filter(|&&row| row != 0x00 && row != 0xFF);
    inked().filter(is_blocks).count() * 20 >= inked().count() * 19
}

/// A program may be of any length, so only a near miss counts.
fn short_size(length: usize) -> Option<Symptom> {
    let size = length.next_power_of_two();
    let is_near = (1..=(size / 64).min(16)).contains(&(size - length));
    (size >= SMALLEST_CHIP && is_near).then_some(Symptom::ShortSize(length))
}
