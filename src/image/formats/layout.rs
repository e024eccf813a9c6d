//! How a file of hex text is laid out, and the lines around its rows that look like data.

use super::row::{self, Address, Line, Row};
use crate::image::text::{self, is_hex};

/// Fewer digits than this make an address from a monitor; more, an offset from a Unix tool.
const OFFSET_DIGITS: usize = 6;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    /// Lines of digits with no spaces, as from `xxd -p`.
    Unbroken,
    Bare,
    /// Each row's first byte is its address, as in a listing of a 256-byte part.
    Indexed,
    Addressed {
        is_marked: bool,
        digits: usize,
    },
}

impl Layout {
    pub fn of(text: &[u8]) -> Layout {
        let (mut spaced, mut unbroken) = (0, 0);
        let (mut rows, mut in_step, mut next_index) = (0, 0, None);
        let mut bytes = Vec::new();
        for (_, line) in text::lines(text) {
            match row::parse(line, false, &mut bytes) {
                Line::Row(Row { address: Some(Address { is_marked, digits, .. }), .. }) => {
                    return Layout::Addressed { is_marked, digits: digits.len() };
                }
                Line::Row(_) => {
                    let (index, length) = (usize::from(bytes[0]), bytes.len() - 1);
                    in_step += usize::from(next_index == Some(index));
                    next_index = matches!(length, 8 | 16 | 32).then_some(index + length);
                    rows += 1;
                    spaced += bytes.len();
                }
                Line::Digits(digits) => unbroken += digits.len() / 2,
                _ => {}
            }
        }
        // The last unbroken line may be a single byte.
        if spaced <= 1 && unbroken > 0 {
            Layout::Unbroken
        } else if in_step >= (rows / 2).max(2) {
            Layout::Indexed
        } else {
            Layout::Bare
        }
    }

    pub fn has_addresses(self) -> bool {
        matches!(self, Layout::Indexed | Layout::Addressed { .. })
    }

    /// Whether a line that is no row begins with the address `due`, or with nearly any address.
    pub fn is_spoilt_row(self, trimmed: &[u8], due: Option<u64>) -> bool {
        let Layout::Addressed { is_marked, digits } = self else { return false };
        if let Some((address, [after, ..])) = trimmed.split_at_checked(digits)
            && due.is_some_and(|due| text::hex_number(address) == Some(due))
            && (if is_marked { *after == b':' } else { self.has_offsets() })
        {
            return true;
        }
        let mut words = text::words(trimmed);
        let (Some(address), Some(data)) = (words.next(), words.next()) else { return false };
        address.len() == digits + usize::from(is_marked)
            && text::count_hex(address) + 1 >= digits.max(3)
            && address[0].is_ascii_alphanumeric()
            && (data.len() == 2 || data.len() == 4 && self.has_offsets())
            && is_hex(data)
    }

    pub fn has_offsets(self) -> bool {
        matches!(self, Layout::Addressed { digits: OFFSET_DIGITS.., .. })
    }
}

/// The address on a line of its own: `@F000` in TI-TXT and Verilog, `$AF000,` in ASCII-Hex.
pub fn origin(trimmed: &[u8]) -> Option<u64> {
    match trimmed {
        [b'@', digits @ ..] | [b'$', b'A' | b'a', digits @ .., b',' | b'.'] => {
            text::hex_number(digits)
        }
        _ => None,
    }
}

/// What a load file types to OSI's 65V monitor, besides one byte on each line.
pub enum Keys<'a> {
    /// `.0300`
    Address(u64),
    /// `.0300/A0`, or `/A0` below an address: data begins, with this text.
    Data(Option<u64>, &'a [u8]),
    /// `.0300G`
    Go(u32),
}

pub fn keys(trimmed: &[u8]) -> Option<Keys<'_>> {
    let (address, rest) = match trimmed.strip_prefix(b".") {
        Some(rest) => (Some(text::hex_number(rest.get(..4)?)?), &rest[4..]),
        None => (None, trimmed),
    };
    match rest {
        [] => address.map(Keys::Address),
        [b'G' | b'g'] => address.map(|address| Keys::Go(address as u32)),
        [b'/', data @ ..] if address.is_some() || data.len() == 2 && is_hex(data) => {
            Some(Keys::Data(address, data))
        }
        _ => None,
    }
}

/// A heading that numbers the columns, as in "Offset 00 01 02 ... 0F Text".
pub fn is_ruler(trimmed: &[u8]) -> bool {
    let is_label = |word: &&[u8]| !is_hex(word) && !word.iter().any(u8::is_ascii_digit);
    let mut words = text::words(trimmed).skip_while(is_label).peekable();
    let mut columns = 0;
    while words.next_if(|w| w.len() <= 2 && text::hex_number(w) == Some(columns)).is_some() {
        columns += 1;
    }
    matches!(columns, 8 | 16 | 32) && words.all(|word| word.len() > 2)
}

/// A monitor's dump command with no prompt before it, or CP/M's prompt.
pub fn is_command(trimmed: &[u8]) -> bool {
    match trimmed {
        [b'D' | b'd', range @ ..] if range.len() == 8 && is_hex(range) => true,
        [b'D' | b'd', range @ ..] if range.len() == 9 && range[4] == b' ' => {
            is_hex(&range[..4]) && is_hex(&range[5..])
        }
        [b'A'..=b'P' | b'a'..=b'p', b'>', rest @ ..] => text::words(rest).count() <= 3,
        _ => false,
    }
}
