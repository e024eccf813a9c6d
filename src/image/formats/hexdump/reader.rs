//! Takes the lines of hex text that are in the file's layout.

use super::layout::{self, RowLayout};
use super::lost_rows;
use crate::error::Result;
use crate::image::collector::{Collector, Gravity, MEND};
use crate::image::listing::ledger::{self, Account, Rows};
use crate::image::listing::row::{self, Address, Column, ListingLine, Row};
use crate::image::listing::{self, fields, sequence::Sequence};
use crate::image::text;

struct Reader<'t> {
    layout: RowLayout,
    sequence: Sequence,
    /// Whether the last line that was not a comment was a row.
    is_after_row: bool,
    /// Whether the monitor's next command has come since the last row.
    is_after_command: bool,
    /// The last address given, and the indent of its line.
    address: Option<(Address<'t>, usize)>,
}

/// Tells whether the text has addresses.
pub fn read(text: &[u8], collector: &mut Collector) -> Result<bool> {
    let layout = RowLayout::of(text);
    let mut reader = Reader {
        layout,
        sequence: Sequence::default(),
        is_after_row: false,
        is_after_command: false,
        address: None,
    };
    let rows = if layout.has_addresses() { Rows::Addressed } else { Rows::Bare };
    let mut bytes = Vec::new();
    ledger::account(layout.pieces(text), rows, collector, |line, collector| {
        let account = reader.line(line, &mut bytes, collector)?;
        let trimmed = text::trim(line);
        if matches!(account, Account::Row | Account::Bytes) {
            (reader.is_after_row, reader.is_after_command) = (true, false);
        } else if account != Account::Unplaced || !text::is_comment(trimmed) {
            reader.is_after_row = false;
            reader.is_after_command |= row::begins_with_prompt(trimmed) || account == Account::Text;
        }
        Ok(account)
    })?;
    reader.break_off(collector)?;
    Ok(layout.has_addresses() || reader.sequence.has_addresses)
}

impl<'t> Reader<'t> {
    fn line(
        &mut self,
        line: &'t [u8],
        bytes: &mut Vec<u8>,
        collector: &mut Collector,
    ) -> Result<Account> {
        let (after_row, trimmed) = (self.is_after_row, text::trim(line));
        if self.layout.is_text(trimmed, after_row) {
            return self.break_off(collector).map(|()| Account::Text);
        } else if let Some(account) = self.special(trimmed, bytes, collector)? {
            return Ok(account);
        }
        let due = after_row.then_some(self.sequence.next);
        match row::parse(line, after_row, bytes) {
            ListingLine::Comment => Ok(Account::Unplaced),
            ListingLine::Star if after_row => {
                self.sequence.is_starred = true;
                Ok(Account::Directive)
            }
            ListingLine::Prose
                if after_row && self.sequence.last.len() == 1 && begins_with_byte(trimmed) =>
            {
                Err(collector.damaged_row(trimmed))
            }
            ListingLine::Prose if self.layout.is_spoilt_row(trimmed, due) => {
                Err(collector.damaged_row(trimmed))
            }
            ListingLine::Prose | ListingLine::Star => {
                self.break_off(collector).map(|()| Account::Unplaced)
            }
            ListingLine::Digits(digits) => self.digits(digits, bytes, collector),
            ListingLine::Row(row) => self.row(&row, line, bytes, collector),
            ListingLine::Words => Err(collector.error(
                "the byte order of these words cannot be told",
                "list single bytes, as hexdump -C and od -Ax -tx1 do",
            )),
            ListingLine::Damaged(from) => Err(collector.damaged_row(from)),
        }
    }

    /// Takes the lines that only one layout has, and that are no rows in any other.
    fn special(
        &mut self,
        line: &[u8],
        bytes: &mut Vec<u8>,
        collector: &mut Collector,
    ) -> Result<Option<Account>> {
        if let Some((address, cells)) = layout::cells(line).filter(|_| self.layout.has_offsets()) {
            for (address, byte) in (address..).zip(cells).filter_map(|(at, cell)| Some((at, cell?)))
            {
                self.sequence.next = address;
                self.sequence.put(&[byte], collector)?;
            }
            return Ok(Some(Account::Row));
        } else if self.layout.has_addresses() {
            return Ok(None);
        }
        let data = listing::uncommented(line);
        if let Some(origin) = listing::origin(data) {
            self.sequence.begin_at(origin);
        } else if let Some(stated) = layout::stated_sum(data) {
            let right = collector.sum16();
            if stated != right {
                let cause = format!("the sum is {stated:04X}, and the bytes add up to {right:04X}");
                collector.warn(cause, "check that no row was lost or changed")?;
            }
        } else if self.layout == RowLayout::Unpadded && layout::is_unpadded(data) {
            bytes.clear();
            bytes.extend(fields(data).filter_map(text::hex_number).map(|byte| byte as u8));
            return self.sequence.put(bytes, collector).map(|()| Some(Account::Bytes));
        } else {
            return Ok(None);
        }
        Ok(Some(Account::Directive))
    }

    /// The rows have stopped. After a monitor's listing, a last `*` was only its prompt.
    fn break_off(&mut self, collector: &mut Collector) -> Result<()> {
        if self.layout.has_offsets() {
            self.sequence.check_closed(collector)?;
        }
        let is_starred = std::mem::take(&mut self.sequence.is_starred);
        if is_starred && !self.layout.has_addresses() && self.sequence.last.len() == 16 {
            let cause = "the rows end at a '*', which may stand for more of them";
            collector.warn(cause, "run od with -v, or delete the '*' if it is a prompt")?;
        }
        Ok(())
    }

    fn digits(
        &mut self,
        digits: &[u8],
        bytes: &mut Vec<u8>,
        collector: &mut Collector,
    ) -> Result<Account> {
        match self.layout {
            RowLayout::Unbroken if digits.len().is_multiple_of(2) => {
                bytes.resize(digits.len() / 2, 0);
                text::decode_hex(digits, bytes);
                self.bare(bytes, collector)
            }
            RowLayout::Unbroken => Err(collector.error("the number of digits is odd", MEND)),
            RowLayout::Addressed { digits: width, .. }
                if self.layout.has_offsets() && digits.len() >= width =>
            {
                let offset =
                    text::hex_number(digits).ok_or_else(|| collector.damaged_row(digits))?;
                self.sequence.close(offset, collector).map(|()| Account::Directive)
            }
            // Perhaps a title such as "2708", or an address that was typed at a monitor.
            _ if digits.len() <= 8 && !self.is_after_row => {
                self.break_off(collector).map(|()| Account::Unplaced)
            }
            _ => Err(collector.damaged_row(digits)),
        }
    }

    fn row(
        &mut self,
        row: &Row<'t>,
        line: &[u8],
        bytes: &[u8],
        collector: &mut Collector,
    ) -> Result<Account> {
        let (is_marked, digits) = match (self.layout, bytes) {
            (RowLayout::Addressed { is_marked, digits }, _) => (is_marked, digits),
            (RowLayout::Indexed, [index, data @ ..]) if !data.is_empty() => {
                if self.sequence.rows > 0 && self.sequence.next != u64::from(*index) {
                    self.sequence.doubt_gap(usize::MAX, collector);
                }
                self.sequence.next = u64::from(*index);
                return self.sequence.put(data, collector).map(|()| Account::Row);
            }
            (RowLayout::Indexed, _) => return Err(collector.damaged_row(text::trim(line))),
            _ if row.address.is_some() => return Err(collector.damaged_row(text::trim(line))),
            _ => return self.bare(bytes, collector),
        };
        let indent = line.len() - text::trim_start(line).len();
        if let Some(address) = row.address {
            // A Unix tool widens its offsets when it must.
            let follows = address.value == self.sequence.next || self.sequence.is_starred;
            let has_grown = address.digits.len() > digits && address.digits[0] != b'0' && follows;
            let fits = is_marked || address.digits.len() == digits || has_grown;
            if address.is_marked != is_marked || !fits {
                return Err(collector.error("the address is not written like the first", MEND));
            }
            self.check_radix(address, row, collector)?;
            self.sequence.repeat_until(address.value, collector)?;
            if address.value != self.sequence.next && self.sequence.rows > 0 {
                self.doubt_jump(row, address, bytes.len(), collector);
            }
            self.sequence.next = address.value;
            self.address = Some((address, indent));
        } else {
            // With no colon to go by, the "address" above could be two bytes that lost a space.
            let is_set_in = self.address.is_some_and(|(_, above)| indent > above);
            if !self.is_after_row || !(is_marked || is_set_in || row.continues) {
                return Err(collector.error("this row has no address, and others have", MEND));
            }
        }
        if row.column == Column::Differs {
            check_byte_order(row, line, bytes, collector)?;
            let cause = "the text column does not match the bytes, which were read as they stand";
            collector.warn(cause, "check them")?;
        }
        self.sequence.put(bytes, collector).map(|()| Account::Row)
    }

    /// A Unix tool leaves no gaps, and a monitor none as small as a row. We and SRecord write any
    /// gap, with a colon, single bytes and a text column that vouches for them.
    fn doubt_jump(&self, row: &Row, address: Address, length: usize, collector: &mut Collector) {
        let Sequence { next, last, last_line, rows, .. } = &self.sequence;
        let (gap, width) = (address.value.saturating_sub(*next), self.sequence.width(length));
        if address.is_marked && row.group == 1 && row.column == Column::Agrees {
            if let Some(lost) = lost_rows(gap, last.len(), length) {
                let gravity = if lost == 1 { Gravity::Warning } else { Gravity::Remark };
                collector.doubt_gap(*last_line, *next, gap as usize, gravity);
            }
        } else if self.layout.has_offsets() && (row.group > 1 || !address.is_marked) {
            self.sequence.doubt_gap(usize::MAX, collector);
        } else if self.is_after_command {
            // Another listing begins.
        } else if width >= 8 && (*rows >= 2 || width - last.len().min(length) <= 1) {
            // Two rows of unlike lengths would show no regularity that could be broken.
            let gravity = if self.is_after_row { Gravity::Warning } else { Gravity::Remark };
            collector.doubt_gap(*last_line, *next, width, gravity);
        } else if *rows >= 2 && self.sequence.length_before == last.len() && gap == width as u64 {
            collector.doubt_gap(*last_line, *next, width, Gravity::Remark);
        }
    }

    /// `od` counts in octal and `xxd -d` in decimal. Read as hex, either would leave gaps.
    fn check_radix(&self, address: Address, row: &Row, collector: &Collector) -> Result<()> {
        let Some((above, _)) = self.address else { return Ok(()) };
        let is_od = !address.is_marked && address.digits.len() == 7;
        let step = |radix| {
            let value = |digits| u64::from_str_radix(str::from_utf8(digits).ok()?, radix).ok();
            value(address.digits)?.checked_sub(value(above.digits)?)
        };
        let is_other = is_od && self.sequence.is_starred
            || address.value != self.sequence.next
                && (is_od || row.group > 1 && step(10) == Some(self.sequence.last.len() as u64));
        if is_other {
            let cure = "list them in hex, as xxd, hexdump -C and od -Ax -tx1 do";
            return Err(collector.error("the offsets seem to be octal or decimal", cure));
        }
        Ok(())
    }

    fn bare(&mut self, bytes: &[u8], collector: &mut Collector) -> Result<Account> {
        let (before, last) = (self.sequence.length_before, self.sequence.last.len());
        if self.sequence.is_starred || self.is_after_row && self.layout != RowLayout::Unbroken {
            self.sequence.put_bare(bytes, collector)?;
        } else if self.is_after_row && (bytes.len() > last || before > last) {
            let cause = "lines of unbroken digits differ in length, so some may not be data";
            return Err(collector.error(cause, "put spaces between the bytes"));
        } else {
            self.sequence.put(bytes, collector)?;
        }
        Ok(Account::Bytes)
    }
}

/// `xxd -e` turns each group round, which only the text column shows.
fn check_byte_order(row: &Row, line: &[u8], bytes: &[u8], collector: &Collector) -> Result<()> {
    let turned: Vec<u8> = bytes.chunks(row.group).flat_map(|g| g.iter().rev()).copied().collect();
    let line = text::trim(line);
    let mut columns = (1..=bytes.len().min(line.len())).map(|n| &line[line.len() - n..]);
    if row.group > 1 && columns.any(|column| row::shows(column, &turned)) {
        let cause = "the text column shows that these words are little-endian";
        return Err(collector.error(cause, "run xxd without -e"));
    }
    Ok(())
}

fn begins_with_byte(line: &[u8]) -> bool {
    text::leading_hex(line) == 2 && line.get(2).is_some_and(u8::is_ascii_punctuation)
}
