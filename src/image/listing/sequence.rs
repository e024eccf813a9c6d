//! Puts the rows of a listing one after another, and notices where they do not follow on.

use super::MOST_LOST_ROWS;
use crate::error::Result;
use crate::image::collector::{Collector, Gravity, MEND};

#[derive(Default)]
pub struct Sequence {
    /// Where the next byte goes.
    pub next: u64,
    /// The bytes of the last row, its line, and the length of the row before it.
    pub last: Vec<u8>,
    pub last_line: usize,
    pub length_before: usize,
    pub rows: usize,
    /// Whether a `*` has said that the last row repeats.
    pub is_starred: bool,
    /// Whether any line gave an address.
    pub has_addresses: bool,
}

impl Sequence {
    /// Starts a new block, which need have nothing to do with the last.
    pub fn begin_at(&mut self, origin: u64) {
        (self.next, self.has_addresses) = (origin, true);
        self.last.clear();
        self.length_before = 0;
        self.is_starred = false;
    }

    pub fn put(&mut self, bytes: &[u8], collector: &mut Collector) -> Result<()> {
        collector.data(self.next, bytes)?;
        self.next += bytes.len() as u64;
        self.length_before = self.last.len();
        bytes.clone_into(&mut self.last);
        self.last_line = collector.line;
        self.rows += 1;
        self.is_starred = false;
        Ok(())
    }

    /// Takes a row that has its own address, and doubts a gap of a few rows above it.
    pub fn put_at(&mut self, address: u64, bytes: &[u8], collector: &mut Collector) -> Result<()> {
        self.repeat_until(address, collector)?;
        if self.rows > 0 && address != self.next {
            self.doubt_gap(MOST_LOST_ROWS * self.width(bytes.len()), collector);
        }
        (self.next, self.has_addresses) = (address, true);
        self.put(bytes, collector)
    }

    /// Takes a row that has no address, where a byte too many or too few shifts all that follow.
    pub fn put_bare(&mut self, bytes: &[u8], collector: &mut Collector) -> Result<()> {
        let (before, last, length) = (self.length_before, self.last.len(), bytes.len());
        if self.is_starred {
            let cause = "no address says how many rows the '*' above stands for";
            return Err(collector.error(cause, "list every row, as od -v does"));
        }
        if length >= 8 && last != length && (before == length || before == 0 && last + 1 == length)
        {
            let line = std::mem::replace(&mut collector.line, self.last_line);
            let cause = format!("this row has {last} bytes and the next has {length}");
            collector.warn(cause, "check that none was lost or added")?;
            collector.line = line;
        }
        self.put(bytes, collector)
    }

    /// The longest of the last two rows and the next.
    pub fn width(&self, next_length: usize) -> usize {
        next_length.max(self.last.len()).max(self.length_before)
    }

    /// Asks for a warning if no row fills a gap of up to `widest` bytes after the last row.
    pub fn doubt_gap(&self, widest: usize, collector: &mut Collector) {
        collector.doubt_gap(self.last_line, self.next, widest, Gravity::Warning);
    }

    /// `hexdump` and `od` end with the offset after the last byte.
    pub fn close(&mut self, offset: u64, collector: &mut Collector) -> Result<()> {
        self.repeat_until(offset, collector)?;
        if offset != self.next {
            let cause =
                format!("the closing offset is {offset:X} after data up to {:X}", self.next);
            return Err(collector.error(cause, MEND));
        }
        Ok(())
    }

    /// Fails if the rows have ended at a `*`.
    pub fn check_closed(&self, collector: &Collector) -> Result<()> {
        match self.is_starred {
            true => Err(collector.error("no offset says how far the '*' row goes", MEND)),
            false => Ok(()),
        }
    }

    /// Writes out the rows that a `*` stands for.
    pub fn repeat_until(&mut self, address: u64, collector: &mut Collector) -> Result<()> {
        if !std::mem::take(&mut self.is_starred) {
            return Ok(());
        }
        let row = self.last.len() as u64;
        let Some(length) = address.checked_sub(self.next).filter(|n| n.is_multiple_of(row)) else {
            return Err(collector.error("the '*' does not stand for whole rows", MEND));
        };
        collector.repeated(self.next, &self.last, length)?;
        self.next = address;
        Ok(())
    }
}
