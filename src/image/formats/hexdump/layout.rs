//! How a file of hex text is laid out, and the lines around its rows that look like data.

use crate::image::listing::row::{self, Address, ListingLine, Row};
use crate::image::listing::{self, fields};
use crate::image::text::{self, is_hex};

/// Fewer digits than this make an address from a monitor; more, an offset from a Unix tool.
const OFFSET_DIGITS: usize = 6;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RowLayout {
    /// Lines of digits with no spaces, as from `xxd -p`.
    Unbroken,
    Bare,
    /// Bare bytes without their leading zeros, as `%x` prints them.
    Unpadded,
    /// Each row's first byte is its address, as in a listing of a 256-byte part.
    Indexed,
    Addressed {
        is_marked: bool,
        digits: usize,
    },
}

impl RowLayout {
    pub fn of(text: &[u8]) -> RowLayout {
        let (mut spaced, mut unbroken) = (0, 0);
        let (mut rows, mut in_step, mut next_index) = (0, 0, None);
        let (mut bytes, mut padding) = (Vec::new(), Padding::default());
        for (_, line) in RowLayout::Bare.pieces(text) {
            padding.add(listing::uncommented(line));
            match row::parse(line, false, &mut bytes) {
                ListingLine::Row(Row {
                    address: Some(Address { is_marked, digits, .. }), ..
                }) => {
                    return RowLayout::Addressed { is_marked, digits: digits.len() };
                }
                ListingLine::Row(_) => {
                    let (index, length) = (usize::from(bytes[0]), bytes.len() - 1);
                    in_step += usize::from(next_index == Some(index));
                    next_index = matches!(length, 8 | 16 | 32).then_some(index + length);
                    rows += 1;
                    spaced += bytes.len();
                }
                ListingLine::Digits(digits) => unbroken += digits.len() / 2,
                _ => {}
            }
        }
        if padding.is_absent() {
            RowLayout::Unpadded
        } else if spaced <= 1 && unbroken > 0 {
            // The last unbroken line may be a single byte.
            RowLayout::Unbroken
        } else if in_step >= (rows / 2).max(2) {
            RowLayout::Indexed
        } else {
            RowLayout::Bare
        }
    }

    /// The lines. Among bare bytes, an address that shares its line becomes a piece of its own.
    pub fn pieces(self, text: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
        text::lines(text).flat_map(move |(number, line)| {
            let is_address = |word: &&[u8]| listing::origin(word).is_some();
            let data = listing::uncommented(line);
            let first = text::words(data).next().filter(is_address).filter(|word| word[0] == b'@');
            let last =
                text::words(data).next_back().filter(is_address).filter(|word| word[0] == b'$');
            let (front, back) = match (first, last) {
                _ if self.has_addresses() => (line, &line[..0]),
                (Some(word), _) if text::words(data).nth(1).is_some_and(is_hex) => {
                    data.split_at(word.len())
                }
                (_, Some(word)) if data.get(..2).is_some_and(is_hex) => {
                    data.split_at(data.len() - word.len())
                }
                _ => (line, &line[..0]),
            };
            [(number, front), (number, back)]
        })
    }

    /// Whether a line is a command or a heading, however much it looks like data.
    pub fn is_text(self, trimmed: &[u8], after_row: bool) -> bool {
        let is_heading = !after_row && is_ruler(trimmed);
        match self {
            RowLayout::Indexed | RowLayout::Addressed { .. } => is_heading || is_command(trimmed),
            RowLayout::Bare => {
                is_heading && fields(trimmed).any(|word| word == b"1") || is_drive(trimmed)
            }
            RowLayout::Unbroken | RowLayout::Unpadded => is_drive(trimmed),
        }
    }

    pub fn has_addresses(self) -> bool {
        matches!(self, RowLayout::Indexed | RowLayout::Addressed { .. })
    }

    /// Whether a line that is no row begins with the address `due`, or with nearly any address.
    pub fn is_spoilt_row(self, trimmed: &[u8], due: Option<u64>) -> bool {
        let RowLayout::Addressed { is_marked, digits } = self else { return false };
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
        matches!(self, RowLayout::Addressed { digits: OFFSET_DIGITS.., .. })
    }
}

/// What the one- and two-digit numbers of a text say about leading zeros.
#[derive(Default)]
struct Padding {
    padded: usize,
    doubles: usize,
    /// Single digits below the first number that has two. Any above it may be titles.
    singles: usize,
    has_letter: bool,
}

impl Padding {
    fn add(&mut self, line: &[u8]) {
        for word in
            fields(line).filter(|_| self.padded == 0 && is_unpadded(line)).collect::<Vec<_>>()
        {
            self.padded += usize::from(matches!(word, [b'0', _]));
            self.singles += usize::from(word.len() == 1 && self.doubles > 0);
            self.doubles += usize::from(word.len() == 2);
            self.has_letter |= word.iter().any(u8::is_ascii_alphabetic);
        }
    }

    /// One single digit may be a slip, and numbers with no letter may be decimal.
    fn is_absent(&self) -> bool {
        self.padded == 0 && self.singles >= 2 && self.has_letter
    }
}

/// Whether a line is nothing but numbers of one or two digits.
pub fn is_unpadded(line: &[u8]) -> bool {
    !line.is_empty() && fields(line).all(|word| word.len() <= 2 && is_hex(word))
}

/// Whether bare numbers vary so much, and yet have no digit above 7, that they are likely octal.
pub fn avoids_high_digits(text: &[u8]) -> bool {
    /// Of the 64 pairs that there are. Text and tables of small numbers have far fewer.
    const TOO_VARIED: usize = 40;
    let (mut seen, mut has_high_digit) = ([false; 64], false);
    let fits = listing::mostly(text, |line| {
        let data = listing::uncommented(line);
        let fits = fields(data).all(is_hex);
        for word in fields(data).filter(|_| fits) {
            has_high_digit |= word.iter().any(|digit| *digit > b'7');
            for pair in word.as_chunks::<2>().0 {
                seen[usize::from((pair[0] & 7) << 3 | pair[1] & 7)] = true;
            }
        }
        fits
    });
    let is_varied = seen.into_iter().filter(|&seen| seen).count() >= TOO_VARIED;
    fits && is_varied && !has_high_digit
}

/// The sum of all the bytes, which ASCII-Hex gives as `$S23EE,`.
pub fn stated_sum(trimmed: &[u8]) -> Option<u16> {
    let digits = trimmed.strip_prefix(b"$S")?.strip_suffix(b",")?;
    text::hex_number(digits)?.try_into().ok()
}

/// A row of SRecord's dump that has blanks in it: its address, and what each column holds.
pub fn cells(trimmed: &[u8]) -> Option<(u64, [Option<u8>; 16])> {
    let (address, rest) = trimmed.split_at_checked(8)?;
    let (columns, [b' ', b'#', ..]) = rest.strip_prefix(b": ")?.split_at_checked(48)? else {
        return None;
    };
    let mut cells = [None; 16];
    for (cell, column) in cells.iter_mut().zip(columns.chunks(3)) {
        if column != b"   " {
            *cell = Some(text::hex_byte(column.strip_suffix(b" ")?)?);
        }
    }
    Some((text::hex_number(address)?, cells)).filter(|_| cells.contains(&None))
}

/// A heading that numbers the columns, as in "Offset 00 01 02 ... 0F Text".
fn is_ruler(trimmed: &[u8]) -> bool {
    let is_label = |word: &&[u8]| !is_hex(word) && !word.iter().any(u8::is_ascii_digit);
    let mut words = text::words(trimmed).skip_while(is_label).peekable();
    let mut columns = 0;
    while words.next_if(|w| w.len() <= 2 && text::hex_number(w) == Some(columns)).is_some() {
        columns += 1;
    }
    matches!(columns, 8 | 16 | 32) && words.all(|word| word.len() > 2)
}

/// A monitor's dump command with no prompt before it, or CP/M's prompt.
fn is_command(trimmed: &[u8]) -> bool {
    let [b'D' | b'd', range @ ..] = trimmed else { return is_drive(trimmed) };
    match fields(range).take(3).collect::<Vec<_>>()[..] {
        [both] if both.len() == 8 => is_hex(both),
        [first, last] => is_hex(first) && is_hex(last) && matches!(last.len(), 3 | 4),
        _ => is_drive(trimmed),
    }
}

fn is_drive(trimmed: &[u8]) -> bool {
    matches!(trimmed, [b'A'..=b'P' | b'a'..=b'p', b'>', rest @ ..] if text::words(rest).count() <= 3)
}
