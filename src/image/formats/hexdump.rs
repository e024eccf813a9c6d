//! Hex text: bare bytes, monitors' listings, and the output of `xxd`, `hexdump -C` and `od`.
//!
//! No checksum guards it, so its regularity has to: the rows of a file must be of one layout.

use std::io::{self, Write};

use super::layout::{self, Keys, Layout};
use super::row::{self, Address, Column, Line, Row};
use super::{MEND, records};
use crate::error::{Error, Result};
use crate::image::collector::Collector;
use crate::image::{Image, text};

const ENTRY: &str = "# entry point ";

/// The last line that was not blank or a comment.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Previous {
    Row,
    Star,
    Other,
}

struct Reader<'a, 'b, 't> {
    collector: &'a mut Collector<'b>,
    layout: Layout,
    previous: Previous,
    /// Where the next byte goes.
    next: u64,
    /// The bytes of the last row, its line, and the length of the row before it.
    last: Vec<u8>,
    last_line: usize,
    length_before: usize,
    /// The last address given, and the indent of its line.
    address: Option<(Address<'t>, usize)>,
    rows: usize,
    /// Whether a line gave an address for the bare rows below it.
    has_origin: bool,
    /// An address typed to the 65V monitor, which counts once data follows.
    typed: Option<u64>,
}

/// Tells whether the text has addresses.
pub fn read(text: &[u8], collector: &mut Collector) -> Result<bool> {
    let layout = Layout::of(text);
    let mut reader = Reader {
        collector,
        layout,
        previous: Previous::Other,
        next: 0,
        last: Vec::new(),
        last_line: 0,
        length_before: 0,
        address: None,
        rows: 0,
        has_origin: false,
        typed: None,
    };
    let mut bytes = Vec::new();
    for (number, line) in text::lines(text) {
        reader.collector.line = number;
        reader.line(line, &mut bytes)?;
    }
    reader.break_off()?;
    Ok(layout.has_addresses() || reader.has_origin)
}

impl<'t> Reader<'_, '_, 't> {
    fn line(&mut self, line: &'t [u8], bytes: &mut Vec<u8>) -> Result<()> {
        let after_row = self.previous == Previous::Row;
        let trimmed = text::trim(line);
        if self.layout.has_addresses() {
            if layout::is_command(trimmed) || !after_row && layout::is_ruler(trimmed) {
                return self.break_off();
            }
        } else if let Some(origin) = layout::origin(trimmed) {
            self.begin_at(origin);
            return Ok(());
        } else if let Some(keys) = layout::keys(trimmed) {
            return self.keys(keys, trimmed, bytes);
        }
        match row::parse(line, after_row, bytes) {
            Line::Comment => self.comment(trimmed),
            Line::Star if after_row => {
                self.previous = Previous::Star;
                Ok(())
            }
            Line::Prose if after_row && self.last.len() == 1 && begins_with_byte(trimmed) => {
                Err(self.damaged(trimmed))
            }
            Line::Prose if self.layout.is_spoilt_row(trimmed, after_row.then_some(self.next)) => {
                Err(self.damaged(trimmed))
            }
            Line::Prose | Line::Star => self.break_off(),
            Line::Digits(digits) => self.digits(digits, bytes),
            Line::Row(row) => self.row(&row, line, bytes),
            Line::Words => Err(self.collector.error(
                "the byte order of these words cannot be told",
                "list single bytes, as hexdump -C and od -Ax -tx1 do",
            )),
            Line::Damaged(from) => Err(self.damaged(from)),
        }
    }

    fn begin_at(&mut self, origin: u64) {
        (self.next, self.has_origin) = (origin, true);
        self.last.clear();
        self.length_before = 0;
        self.previous = Previous::Other;
    }

    fn keys(&mut self, keys: Keys, line: &[u8], bytes: &mut Vec<u8>) -> Result<()> {
        match keys {
            Keys::Address(address) => self.typed = Some(address),
            Keys::Go(entry) => self.collector.entry(entry)?,
            Keys::Data(address, data) => {
                let origin = address.or(self.typed.take()).ok_or_else(|| self.damaged(line))?;
                self.begin_at(origin);
                return match row::parse(data, true, bytes) {
                    Line::Row(Row { address: None, .. }) => self.bare(bytes),
                    _ if data.is_empty() => Ok(()),
                    _ => Err(self.damaged(line)),
                };
            }
        }
        self.break_off()
    }

    fn damaged(&self, from: &[u8]) -> Error {
        self.collector.error(format!("damaged row: cannot read {}", text::quote(from)), MEND)
    }

    fn comment(&mut self, comment: &[u8]) -> Result<()> {
        let entry = (comment.split_at_checked(ENTRY.len()))
            .filter(|(label, _)| label.eq_ignore_ascii_case(ENTRY.as_bytes()))
            .and_then(|(_, digits)| u32::try_from(text::hex_number(digits)?).ok());
        entry.map_or(Ok(()), |entry| self.collector.entry(entry))
    }

    /// The rows have stopped. After a monitor's listing, a last `*` was only its prompt.
    fn break_off(&mut self) -> Result<()> {
        if self.previous == Previous::Star && self.layout.has_offsets() {
            return Err(self.collector.error("no offset says how far the '*' row goes", MEND));
        }
        if self.previous == Previous::Star && !self.layout.has_addresses() && self.last.len() == 16
        {
            let cause = "the rows end at a '*', which may stand for more of them";
            self.collector.warn(cause, "run od with -v, or delete the '*' if it is a prompt")?;
        }
        self.previous = Previous::Other;
        Ok(())
    }

    fn digits(&mut self, digits: &[u8], bytes: &mut Vec<u8>) -> Result<()> {
        match self.layout {
            Layout::Unbroken if digits.len().is_multiple_of(2) => {
                bytes.resize(digits.len() / 2, 0);
                text::decode_hex(digits, bytes);
                self.bare(bytes)
            }
            Layout::Unbroken => Err(self.collector.error("the number of digits is odd", MEND)),
            Layout::Addressed { digits: width, .. }
                if self.layout.has_offsets() && digits.len() >= width =>
            {
                let offset = text::hex_number(digits).ok_or_else(|| self.damaged(digits))?;
                self.close(offset)
            }
            // A title such as "2708", or an address that was typed at a monitor.
            _ if digits.len() <= 8 && self.previous != Previous::Row => self.break_off(),
            _ => Err(self.damaged(digits)),
        }
    }

    /// `hexdump` and `od` end with the offset after the last byte.
    fn close(&mut self, offset: u64) -> Result<()> {
        self.repeat_until(offset)?;
        if offset != self.next {
            let cause =
                format!("the closing offset is {offset:X} after data up to {:X}", self.next);
            return Err(self.collector.error(cause, MEND));
        }
        self.previous = Previous::Other;
        Ok(())
    }

    /// Writes out the rows that a `*` stands for.
    fn repeat_until(&mut self, address: u64) -> Result<()> {
        if self.previous != Previous::Star {
            return Ok(());
        }
        let row = self.last.len() as u64;
        let Some(length) = address.checked_sub(self.next).filter(|n| n.is_multiple_of(row)) else {
            return Err(self.collector.error("the '*' does not stand for whole rows", MEND));
        };
        self.collector.check_room(self.next, length)?;
        let block = self.last.repeat((length.min(1 << 16)).div_ceil(row) as usize);
        while self.next < address {
            let part = &block[..block.len().min((address - self.next) as usize)];
            self.collector.data(self.next, part)?;
            self.next += part.len() as u64;
        }
        Ok(())
    }

    fn row(&mut self, row: &Row<'t>, line: &[u8], bytes: &[u8]) -> Result<()> {
        let (is_marked, digits) = match (self.layout, bytes) {
            (Layout::Addressed { is_marked, digits }, _) => (is_marked, digits),
            (Layout::Indexed, [index, data @ ..]) if !data.is_empty() => {
                if self.rows > 0 && self.next != u64::from(*index) {
                    self.collector.doubt_gap(self.last_line, self.next, u32::MAX);
                }
                self.next = u64::from(*index);
                return self.put(data);
            }
            (Layout::Indexed, _) => return Err(self.damaged(text::trim(line))),
            _ => return self.bare(bytes),
        };
        let indent = line.len() - text::trim_start(line).len();
        if let Some(address) = row.address {
            // A Unix tool widens its offsets when it must.
            let follows = address.value == self.next || self.previous == Previous::Star;
            let has_grown = address.digits.len() > digits && address.digits[0] != b'0' && follows;
            let fits = is_marked || address.digits.len() == digits || has_grown;
            if address.is_marked != is_marked || !fits {
                return Err(self
                    .collector
                    .error("the address is not written like the first", MEND));
            }
            self.check_radix(address, row)?;
            self.repeat_until(address.value)?;
            if address.value != self.next {
                self.doubt_jump(row, address, bytes.len());
            }
            self.next = address.value;
            self.address = Some((address, indent));
        } else {
            // With no colon to go by, the "address" above could be two bytes that lost a space.
            let is_set_in = self.address.is_some_and(|(_, above)| indent > above);
            if self.previous != Previous::Row || !(is_marked || is_set_in || row.continues) {
                return Err(self.collector.error("this row has no address, and others have", MEND));
            }
        }
        if row.column == Column::Differs {
            self.check_byte_order(row, line, bytes)?;
            let cause = "the text column does not match the bytes, which were read as they stand";
            self.collector.warn(cause, "check them")?;
        }
        self.put(bytes)
    }

    /// A Unix tool leaves no gaps, and a monitor none as small as a row. We write any gap, but with
    /// a colon, single bytes and a text column that vouches for them.
    fn doubt_jump(&mut self, row: &Row, address: Address, length: usize) {
        let is_like_ours = address.is_marked && row.group == 1 && row.column == Column::Agrees;
        let width = length.max(self.last.len()).max(self.length_before);
        if self.rows == 0 || is_like_ours {
            return;
        }
        if self.layout.has_offsets() && (row.group > 1 || !address.is_marked) {
            self.collector.doubt_gap(self.last_line, self.next, u32::MAX);
        } else if self.previous == Previous::Row && width >= 8 {
            // Two rows of unlike lengths show no regularity that could be broken.
            if self.rows >= 2 || width - self.last.len().min(length) <= 1 {
                self.collector.doubt_gap(self.last_line, self.next, width as u32);
            }
        }
    }

    /// `od` counts in octal and `xxd -d` in decimal. Read as hex, either would leave gaps.
    fn check_radix(&self, address: Address, row: &Row) -> Result<()> {
        let Some((above, _)) = self.address else { return Ok(()) };
        let is_od = !address.is_marked && address.digits.len() == 7;
        let step = |radix| {
            let value = |digits| u64::from_str_radix(str::from_utf8(digits).ok()?, radix).ok();
            value(address.digits)?.checked_sub(value(above.digits)?)
        };
        let is_other = is_od && self.previous == Previous::Star
            || address.value != self.next
                && (is_od || row.group > 1 && step(10) == Some(self.last.len() as u64));
        if is_other {
            let cure = "list them in hex, as xxd, hexdump -C and od -Ax -tx1 do";
            return Err(self.collector.error("the offsets seem to be octal or decimal", cure));
        }
        Ok(())
    }

    /// `xxd -e` turns each group round, which only the text column shows.
    fn check_byte_order(&self, row: &Row, line: &[u8], bytes: &[u8]) -> Result<()> {
        let turned: Vec<u8> =
            bytes.chunks(row.group).flat_map(|g| g.iter().rev()).copied().collect();
        let line = text::trim(line);
        let mut columns = (1..=bytes.len().min(line.len())).map(|n| &line[line.len() - n..]);
        if row.group > 1 && columns.any(|column| row::shows(column, &turned)) {
            let cause = "the text column shows that these words are little-endian";
            return Err(self.collector.error(cause, "run xxd without -e"));
        }
        Ok(())
    }

    /// With no addresses, a byte too many or too few shifts all that follow.
    fn bare(&mut self, bytes: &[u8]) -> Result<()> {
        let (before, last) = (self.length_before, self.last.len());
        if self.previous == Previous::Star {
            let cause = "no address says how many rows the '*' above stands for";
            return Err(self.collector.error(cause, "list every row, as od -v does"));
        } else if last > 0 && self.previous != Previous::Row {
            let cause = "these bytes have no address, and were joined to those further up";
            self.collector.warn(cause, "split the file if they are separate listings")?;
        } else if self.layout == Layout::Unbroken {
            if last > 0 && (bytes.len() > last || before > last) {
                let cause = "lines of unbroken digits differ in length, so some may not be data";
                return Err(self.collector.error(cause, "put spaces between the bytes"));
            }
        } else if let length @ 8.. = bytes.len()
            && last != length
            && (before == length || before == 0 && last + 1 == length)
        {
            let line = std::mem::replace(&mut self.collector.line, self.last_line);
            let cause = format!("this row has {last} bytes and the next has {length}");
            self.collector.warn(cause, "check that none was lost or added")?;
            self.collector.line = line;
        }
        self.put(bytes)
    }

    fn put(&mut self, bytes: &[u8]) -> Result<()> {
        self.collector.data(self.next, bytes)?;
        self.next += bytes.len() as u64;
        self.length_before = self.last.len();
        bytes.clone_into(&mut self.last);
        self.last_line = self.collector.line;
        self.rows += 1;
        self.previous = Previous::Row;
        Ok(())
    }
}

fn begins_with_byte(line: &[u8]) -> bool {
    text::leading_hex(line) == 2 && line.get(2).is_some_and(u8::is_ascii_punctuation)
}

pub fn write(image: &Image, length: usize, out: &mut impl Write) -> io::Result<()> {
    let address_bytes = if image.end() > 0x1_0000 { 4 } else { 2 };
    let mut line = Vec::new();
    for (address, bytes) in records(image, length) {
        line.clear();
        for &byte in &address.to_be_bytes()[4 - address_bytes..] {
            text::push_hex(&mut line, byte);
        }
        line.push(b':');
        for &byte in bytes {
            line.push(b' ');
            text::push_hex(&mut line, byte);
        }
        line.resize(line.len() + 3 * (length - bytes.len()) + 2, b' ');
        line.push(b'|');
        line.extend(
            bytes.iter().map(|&byte| if matches!(byte, b' '..=b'~') { byte } else { b'.' }),
        );
        line.extend(b"|\n");
        out.write_all(&line)?;
    }
    image.entry().map_or(Ok(()), |entry| writeln!(out, "{ENTRY}{entry:04X}"))
}
