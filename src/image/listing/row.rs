//! One line of hex text: perhaps an address, then bytes, then perhaps the same bytes as characters.

use super::fields;
use crate::image::text::{self, count_hex, is_hex, is_space, leading_hex, trim_start};

/// The most bytes that `xxd` puts beside a text column.
pub const WIDEST_COLUMN: usize = 256;

pub enum ListingLine<'a> {
    /// Blank, or marked as a comment.
    Comment,
    /// A title, a prompt or a command.
    Prose,
    /// `*`: more rows like the last, or a prompt.
    Star,
    /// One unbroken number: bytes from `xxd -p`, a closing offset, or a title.
    Digits(&'a [u8]),
    Row(Row<'a>),
    /// Numbers wider than a byte, in no known byte order.
    Words,
    /// Nearly a row. This is where it goes wrong.
    Damaged(&'a [u8]),
}

pub struct Row<'a> {
    pub address: Option<Address<'a>>,
    /// Bytes between two spaces: 2 from `xxd`, else mostly 1.
    pub group: usize,
    pub column: Column,
    /// Whether a colon with no address before it marks the row as a continuation.
    pub continues: bool,
}

#[derive(Clone, Copy)]
pub struct Address<'a> {
    pub value: u64,
    pub digits: &'a [u8],
    /// Whether a colon, or the Apple II's dash, follows it.
    pub is_marked: bool,
}

impl Address<'_> {
    pub fn is_unmistakable(self) -> bool {
        self.is_marked && self.digits.len() >= 4 || self.digits.len() >= 6
    }
}

/// How the text column compares with the bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Column {
    Absent,
    Agrees,
    Differs,
}

/// Classifies a line, and leaves a row's data in `bytes`. Right `after_row`, less resemblance is
/// enough to make a line a damaged row.
pub fn parse<'a>(line: &'a [u8], after_row: bool, bytes: &mut Vec<u8>) -> ListingLine<'a> {
    match classify(line, after_row, bytes) {
        ListingLine::Prose if is_misread_row(line, after_row) => {
            ListingLine::Damaged(text::trim(line))
        }
        kind => kind,
    }
}

/// Whether it would be a row if its O's were zeros. "8080 IO" and "COOL IO DO" are titles.
fn is_misread_row(line: &[u8], after_row: bool) -> bool {
    let Some(mended) = text::with_lookalikes_mended(line) else { return false };
    let mut bytes = Vec::new();
    let enough = if line.iter().any(u8::is_ascii_digit) { 2 - usize::from(after_row) } else { 4 };
    matches!(classify(&mended, after_row, &mut bytes), ListingLine::Row(_)) && bytes.len() >= enough
}

fn classify<'a>(line: &'a [u8], after_row: bool, bytes: &mut Vec<u8>) -> ListingLine<'a> {
    bytes.clear();
    let line = text::trim(line);
    match line {
        [] => return ListingLine::Comment,
        b"*" => return ListingLine::Star,
        _ if text::is_comment(line) && (leading_hex(&line[1..]) == 0 || !resembles_row(line)) => {
            return ListingLine::Comment;
        }
        _ if line.len() != 2 && leading_hex(line) == line.len() => {
            return ListingLine::Digits(line);
        }
        _ => {}
    }
    let (address, data) = split_address(line, after_row);
    let continues = address.is_none() && line.starts_with(b": ");
    let data = trim_start(if continues { &line[1..] } else { data });
    let (group, rest) = read_groups(data, address.is_some(), bytes);

    if group > 1 && !address.is_some_and(|address| address.is_marked) {
        let is_dump = address.is_some_and(Address::is_unmistakable) || bytes.len() >= 2 * group;
        return if is_dump || after_row && rest.is_empty() {
            ListingLine::Words
        } else if resembles_row(line) || after_row && count_hex(line) == text::ink(line) {
            ListingLine::Damaged(line)
        } else {
            ListingLine::Prose
        };
    }
    if let Some(column) = column(rest, bytes, group, address.is_some()) {
        return ListingLine::Row(Row { address, group, column, continues });
    }
    let begins_well = bytes.len() >= 2
        || address.is_some_and(|address| address.is_unmistakable())
            && (!bytes.is_empty() || is_near_group(first_word(data), 4));
    if begins_well {
        ListingLine::Damaged(trim_start(rest))
    } else if resembles_row(line) || after_row && resembles_short_row(line) {
        ListingLine::Damaged(line)
    } else {
        ListingLine::Prose
    }
}

pub fn strip_radix(text: &[u8]) -> &[u8] {
    match text {
        [b'0', b'x' | b'X', rest @ ..] | [b'$', rest @ ..] => rest,
        _ => text,
    }
}

fn first_word(text: &[u8]) -> &[u8] {
    &text[..text.iter().take_while(|&&byte| !is_space(byte) && byte != b',').count()]
}

fn split_address(line: &[u8], after_row: bool) -> (Option<Address<'_>>, &[u8]) {
    let number = strip_radix(line);
    let (digits, after) = number.split_at(leading_hex(number));
    let after = after.strip_prefix(b"H").or(after.strip_prefix(b"h")).unwrap_or(after);
    let (is_marked, data) = match after {
        [b':', b' ' | b'\t', data @ ..] => (true, data),
        // Not a time of day, and not the segment before an offset.
        [b':', data @ ..] if digits.len() >= 3 && leading_hex(data) != 4 => (true, data),
        [b'-', b' ', data @ ..] | [b' ', b':', b' ', data @ ..] if digits.len() >= 4 => {
            (true, data)
        }
        [b' ' | b'\t', data @ ..] if digits.len() >= 4 => (false, data),
        // Enough for a 2708, but "DEC BC" and "450 AD" are not rows.
        [b' ' | b'\t', data @ ..]
            if matches!(digits, [b'0'..=b'9', _, _]) && (after_row || resembles_row(data)) =>
        {
            (false, data)
        }
        _ => return (None, line),
    };
    match text::hex_number(digits) {
        Some(value) => (Some(Address { value, digits, is_marked }), data),
        None => (None, line),
    }
}

/// Reads numbers for as long as they are written like the first. Gives the bytes in that one, and
/// what is left of the line.
fn read_groups<'a>(data: &'a [u8], has_address: bool, bytes: &mut Vec<u8>) -> (usize, &'a [u8]) {
    let first = first_word(data);
    let width = strip_radix(first).len();
    let radix = first.len() - width;
    // Mixed separators give away an assembler's `DB 10,20`.
    let has_commas = data.get(first.len()) == Some(&b',');
    let (mut next, mut rest) = (data, data);
    loop {
        let word = first_word(next);
        let digits = strip_radix(word);
        let is_alike = word.len() - digits.len() == radix && (2..=width).contains(&digits.len());
        if !is_alike || !digits.len().is_multiple_of(2) || !is_hex(digits) {
            break;
        }
        let after = &next[word.len()..];
        if after.starts_with(b",") && !has_commas {
            break;
        }
        let held = bytes.len();
        bytes.resize(held + digits.len() / 2, 0);
        text::decode_hex(digits, &mut bytes[held..]);
        rest = after.strip_prefix(b",").unwrap_or(after);
        next = trim_start(rest);

        let is_wide_gap = rest.len() - next.len() >= 2 || rest.starts_with(b"\t");
        let may_be_column = is_wide_gap || bytes.len() >= 8;
        if digits.len() < width
            || has_commas && !after.starts_with(b",")
            || is_wide_gap && width > 2 && has_address
            || may_be_column && shows(next, bytes)
        {
            break;
        }
    }
    (if bytes.is_empty() { 0 } else { width / 2 }, rest)
}

/// What follows the bytes, unless that is no text column and no comment.
fn column(rest: &[u8], bytes: &[u8], group: usize, has_address: bool) -> Option<Column> {
    let text = trim_start(rest);
    if bytes.is_empty() {
        return None;
    }
    if text.is_empty() {
        return Some(Column::Absent);
    }
    let fenced = match text {
        [b'|', inner @ .., b'|'] | [b'>', inner @ .., b'<'] | [b'*', inner @ .., b'*'] => {
            Some(inner)
        }
        _ => None,
    };
    // SRecord's dumps put a '#' before the column.
    let readings = [Some(text), fenced, text.strip_prefix(b"#")];
    if (has_address || bytes.len() > 1) && readings.into_iter().flatten().any(|t| shows(t, bytes)) {
        return Some(Column::Agrees);
    }
    let is_damage = is_near_group(first_word(text), 2 * group);
    // A column can begin with a comment's mark, and have the next row run into it.
    let runs_on = bytes.len() >= 8 && text.get(..bytes.len()).is_some_and(|t| shows(t, bytes));
    if text::is_comment(text) && !is_damage && !runs_on {
        return Some(Column::Absent);
    }
    let is_set_off = rest.len() - text.len() >= 2 && text.len() <= bytes.len();
    let is_column = fenced.is_some() || is_set_off && (group > 1 || !is_damage);
    (has_address && is_column).then_some(Column::Differs)
}

/// Whether `column` is `bytes` as characters. Spaces are ignored, as editors trim and fold them.
pub fn shows(column: &[u8], bytes: &[u8]) -> bool {
    if bytes.len() > WIDEST_COLUMN || column.len() > WIDEST_COLUMN {
        return false;
    }
    let mut shown = column.iter().copied().filter(|&c| !is_space(c)).peekable();
    let agrees = |&byte: &u8| match byte {
        b' ' => true,
        b'!'..=b'~' => shown.next().is_some_and(|c| c.eq_ignore_ascii_case(&byte)),
        // Some monitors ignore bit 7.
        _ => shown.next_if(|&c| c == b'.' || c & 0x7F == byte & 0x7F).is_some() || byte == 0xA0,
    };
    bytes.iter().all(agrees) && shown.next().is_none()
}

/// A number of about `width` digits with one character wrong, lost or added.
fn is_near_group(word: &[u8], width: usize) -> bool {
    let digits = count_hex(word);
    digits > 0 && word.len() <= width + 1 && word.len() - digits <= 1
}

/// Whether a line has more bytes in a row than a title or a command would.
fn resembles_row(line: &[u8]) -> bool {
    let (mut run, mut groups) = (0, 0);
    let is_source = line.contains(&b'{') || line.contains(&b'}');
    fields(line).any(|field| {
        let digits = strip_radix(field.strip_prefix(b"{").unwrap_or(field));
        run = if digits.len() == 2 && is_hex(digits) { run + 1 } else { 0 };
        groups = if digits.len() == 4 && is_hex(digits) { groups + 1 } else { 0 };
        let is_long = digits.len() >= 16 && is_near_group(field, field.len());
        let is_listed = is_source && digits.len() < field.len() && leading_hex(digits) == 2;
        run >= 4 || groups >= 4 || is_listed || is_long && field.len() == line.len()
    })
}

/// Whether a line is hex but for one character, which is not a monitor's prompt.
fn resembles_short_row(line: &[u8]) -> bool {
    let data = line.split(|&byte| byte == b'|').next().unwrap_or(line);
    let strangers = text::ink(data) - count_hex(data) - usize::from(data.contains(&b':'));
    let is_command = begins_with_prompt(line) || matches!(line, [b'A'..=b'Z', b' ', ..]);
    let has_byte = fields(data).any(|field| field.len() <= 2) || data.ends_with(b":");
    !is_command && strangers <= 1 && count_hex(data) > 0 && has_byte
}

pub fn begins_with_prompt(trimmed: &[u8]) -> bool {
    matches!(trimmed, [b'.' | b'*' | b')' | b'>' | b'-' | b'$', ..])
}
