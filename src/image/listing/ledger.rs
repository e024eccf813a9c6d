//! Accounts for every line of a listing.
//!
//! A format says what it made of each line. A line that it could not place is passed over only if
//! it is plainly not data. Any other is named, in a warning or an error.

use super::{ENTRY, GAP, fields, row};
use crate::error::Result;
use crate::image::collector::Collector;
use crate::image::text;

/// What a format made of a line.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Account {
    /// Data that has its own address.
    Row,
    /// Data that follows on from the data above.
    Bytes,
    /// No data, but it belongs to the format: an address, a header or an ending.
    Directive,
    /// A command or a heading that the format knows to be no data.
    Text,
    Unplaced,
}

/// Whether rows have their own addresses. If not, a line that is lost shifts all the rest.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Rows {
    Addressed,
    Bare,
}

/// Titles that are numbers.
const PARTS: [&[u8]; 18] = [
    b"1702", b"1702A", b"8702", b"8702A", b"2704", b"2708", b"2716", b"2732", b"2758", b"2764",
    b"2516", b"2532", b"6834", b"6502", b"6800", b"8008", b"8080", b"8085",
];

/// Gives `read` each line that is not blank, untrimmed.
pub fn account<'t>(
    lines: impl Iterator<Item = (usize, &'t [u8])>,
    rows: Rows,
    collector: &mut Collector,
    mut read: impl FnMut(&'t [u8], &mut Collector) -> Result<Account>,
) -> Result<()> {
    // The last line of data, and whether text has come since.
    let (mut above, mut is_interrupted) = (None, false);
    // The last line that was passed over, which has yet to be compared with the data below it: its
    // number, its text, and whether it has been named.
    let mut passed: Option<(usize, &[u8], bool)> = None;
    for (number, line) in lines {
        let trimmed = text::trim(line);
        if trimmed.is_empty() {
            continue;
        }
        collector.line = number;
        match read(line, collector)? {
            account @ (Account::Row | Account::Bytes) => {
                if let Some((at, passed, is_named)) = passed.take() {
                    collector.line = at;
                    if resembles(passed, trimmed, Position::Above, collector)? && !is_named {
                        warn_left_out(passed, collector)?;
                    }
                    collector.line = number;
                }
                if is_interrupted && account == Account::Bytes {
                    let cause = "these bytes have no address, and were joined to those further up";
                    collector.warn(cause, "split the file if they are separate listings")?;
                }
                (above, is_interrupted) = (Some(trimmed), false);
            }
            Account::Directive => is_interrupted = false,
            Account::Text => is_interrupted = above.is_some(),
            Account::Unplaced if text::is_comment(trimmed) => comment(trimmed, collector)?,
            Account::Unplaced => {
                let is_like_row = match above {
                    Some(row) => resembles(trimmed, row, Position::Below, collector)?,
                    None => false,
                };
                let is_named = is_like_row || could_be_data(trimmed, rows);
                if is_named {
                    warn_left_out(trimmed, collector)?;
                }
                passed = Some((number, trimmed, is_named));
                is_interrupted = above.is_some() && (is_interrupted || !is_named);
            }
        }
    }
    Ok(())
}

fn comment(comment: &[u8], collector: &mut Collector) -> Result<()> {
    let after = |label: &str| {
        let (start, digits) = comment.split_at_checked(label.len())?;
        let number =
            text::hex_number(digits).filter(|_| start.eq_ignore_ascii_case(label.as_bytes()));
        u32::try_from(number?).ok()
    };
    if let Some(address) = after(GAP) {
        collector.excuse_gap(address);
    }
    after(ENTRY).map_or(Ok(()), |entry| collector.entry(entry))
}

/// Whether every word is a number, or a run such as `16*0`.
pub fn is_numbers(line: &[u8]) -> bool {
    fields(line).next().is_some() && fields(line).all(is_number)
}

fn is_number(word: &[u8]) -> bool {
    let is_digits = |digits: &[u8]| !digits.is_empty() && text::is_hex(digits);
    word.splitn(2, |&byte| byte == b'*').map(row::strip_radix).all(is_digits)
}

fn could_be_data(line: &[u8], rows: Rows) -> bool {
    let (words, numbers) = (fields(line).count(), fields(line).filter(|w| is_number(w)).count());
    // "DEC 1977" and "FACE" are words, though they are spelt with hex digits.
    let is_word = |word: &[u8]| word.len() > 2 && word.iter().all(u8::is_ascii_alphabetic);
    let is_title = fields(line).any(is_word) || PARTS.iter().any(|p| line.eq_ignore_ascii_case(p));
    numbers >= 6 && numbers * 4 >= words * 3
        || rows == Rows::Bare && numbers == words && numbers > 0 && !is_title
}

fn warn_left_out(line: &[u8], collector: &mut Collector) -> Result<()> {
    collector.warn(
        format!(
            "{} could be data, but is not written like the rows, and is left out",
            text::quote(line)
        ),
        "write it like them if it is data, or put # in front of it",
    )
}

/// Where a line is, seen from a row.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Position {
    Above,
    Below,
}

/// Whether a line is one slip away from being written like `row`. Below a row, it may also be a
/// short last row. It is an error if no title could look like that.
fn resembles(line: &[u8], row: &[u8], side: Position, collector: &Collector) -> Result<bool> {
    if [b"END", b"EOF", b"BYE"].iter().any(|word| line.eq_ignore_ascii_case(*word)) {
        return Ok(false);
    }
    let (own, model) = (shape(line), shape(row));
    let is_whole = differ_by_a_slip(&own, &model);
    if is_whole && (model.len() >= 4 || text::is_hex(line) && line.len() <= row.len()) {
        return Err(collector.damaged_row(line));
    }
    // A short row is padded out to its text column.
    let data = shape(&line[..memchr::memmem::find(line, b"    ").unwrap_or(line.len())]);
    // An address alone is no row, and nor is the start of a group.
    let is_start = |end: usize| {
        let Some((start, rest)) = model.split_at_checked(end) else { return false };
        let ends_group = matches!(rest, [b' ' | b',', ..] | [b'0', b'0', b' ', ..]);
        let has_data = end <= 3 || start.iter().any(|byte| b" =".contains(byte));
        let is_unbroken = end.is_multiple_of(2) && text::is_hex(&model);
        (ends_group && has_data || is_unbroken) && differ_by_a_slip(&data, start)
    };
    let is_short = side == Position::Below
        && data.len() >= 2
        && !row::begins_with_prompt(line)
        && (data.len() - 1..=data.len() + 1).any(is_start);
    Ok(is_whole || is_short)
}

/// The start of a line, with 0 for each digit, one space for each run of them, and one byte for
/// each other character.
fn shape(line: &[u8]) -> Vec<u8> {
    const LONGEST: usize = 1024;
    let kind = |&byte: &u8| if byte.is_ascii_hexdigit() { b'0' } else { byte.clamp(b' ', 0x80) };
    let mut shape: Vec<u8> = line.iter().take(LONGEST).map(kind).collect();
    shape.dedup_by(|a, b| a == b && matches!(*a, b' ' | 0x80));
    shape
}

/// Whether at most one character was changed, lost or added.
fn differ_by_a_slip(one: &[u8], other: &[u8]) -> bool {
    let same = one.iter().zip(other).take_while(|(a, b)| a == b).count();
    let (one, other) = (&one[same..], &other[same..]);
    [(0, 0), (1, 1), (1, 0), (0, 1)]
        .into_iter()
        .any(|(a, b)| one.get(a..).is_some_and(|rest| Some(rest) == other.get(b..)))
}
