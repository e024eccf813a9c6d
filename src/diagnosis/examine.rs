//! Judges a dump with nothing to compare it with.
//!
//! Text, glyphs and 4-bit tables leave data lines unused, and padding repeats itself. Each test
//! therefore asks for enough varied data that the pattern would not arise by design.

#[cfg(test)]
mod tests;

use super::words::symptom::FindingKind;
pub(crate) use super::words::symptom::Symptom;
use super::{data_lines, is_uniform, variety};
use crate::image::Image;
use crate::text::counted;

/// The size of the smallest part.
const SMALLEST: usize = 256;

pub(crate) fn examine(image: &Image) -> Vec<Symptom> {
    let bytes = image.bytes();
    // Records with gaps come from an assembler, not from a chip.
    let whole = image.runs().next().filter(|(_, run)| run.len() == bytes.len());
    let mut findings = Vec::new();
    if is_uniform(bytes) {
        findings.extend(blank(bytes));
    } else {
        findings.extend(stuck_data_lines(bytes));
        if whole.is_some() {
            findings.extend(stuck_address_lines(bytes));
        }
    }
    if whole.is_some_and(|(address, _)| (address as usize).is_multiple_of(SMALLEST)) {
        findings.extend(short_size(bytes.len()));
    }
    findings
}

fn blank(bytes: &[u8]) -> Option<Symptom> {
    let byte = *bytes.first().filter(|_| bytes.len() >= 32)?;
    Some(FindingKind::Blank.with(match byte {
        0x00 | 0xFF => format!(
            "blank: every byte is {byte:02X}; if the chip should hold data, check that it is \
             seated and powered, and read it again"
        ),
        _ => format!(
            "blank: every byte is {byte:02X}, as from a bus that nothing drives; check that the \
             chip is seated and selected, and read it again"
        ),
    }))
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
    let finding = |line| {
        FindingKind::StuckDataLine.with(format!(
            "D{line} is always {}: that data line may be stuck; check its pin and the socket, and \
             read the chip again",
            always_high >> line & 1
        ))
    };
    data_lines(stuck).map(finding).collect()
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
    let finding = |&line: &u32| {
        let size = 1_usize << line;
        let is_high = lines.iter().filter(|&&other| other >= line).count() as u32 > top - line;
        let or_else = if is_high { ", or the part is smaller than the dump" } else { "" };
        FindingKind::StuckAddressLine.with(format!(
            "A{line} makes no difference, so each block of {} comes twice: that address line may \
             be stuck{or_else}; check its pin and the socket, and read the chip again",
            counted(size, "byte")
        ))
    };
    lines.iter().map(finding).collect()
}

/// A program may be of any length, so only a near miss counts.
fn short_size(length: usize) -> Option<Symptom> {
    let size = length.next_power_of_two();
    let missing = size - length;
    (size >= SMALLEST && (1..=(size / 64).min(16)).contains(&missing)).then(|| {
        FindingKind::ShortSize.with(format!(
            "{length} bytes is {missing} short of {size}: if this is a whole chip, bytes were lost \
             on the way; read it again, and copy it as binary"
        ))
    })
}
