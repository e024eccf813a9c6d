//! Intel HEX: `:`, count, 16-bit address, type, data, and a checksum that brings the sum to zero.

use std::io::{self, Write};

use super::record::{Checksum, Record, Syntax, number};
use super::scanner::{Dialect, Role};
use super::{MEND, records};
use crate::error::Result;
use crate::image::checksums::sum16;
use crate::image::collector::Collector;
use crate::image::{Format, Image};

pub const SYNTAX: Syntax = Syntax {
    format: Format::Ihex,
    mark: b':',
    lead: 1,
    uncounted: 5,
    checksum,
    has_data: |record| record.bytes[0] > 0 && record.bytes[3] == DATA,
};

const DATA: u8 = 0;
const END: u8 = 1;
const SEGMENT: u8 = 2;
const SEGMENT_START: u8 = 3;
const LINEAR: u8 = 4;
const LINEAR_START: u8 = 5;

const BANK: usize = 0x1_0000;

fn checksum(bytes: &[u8]) -> Checksum {
    let (summed, stated) = bytes.split_at(bytes.len() - 1);
    let right = (sum16(summed) as u8).wrapping_neg();
    Checksum { stated: stated[0].into(), right: right.into(), digits: 2 }
}

#[derive(Default)]
pub struct Reader {
    base: u64,
    /// As on the 8086, an offset wraps round within a segment.
    wraps: bool,
}

impl Dialect for Reader {
    const SYNTAX: &'static Syntax = &SYNTAX;
    const NEEDS_END: bool = true;

    #[inline]
    fn record(&mut self, record: &Record, collector: &mut Collector) -> Result<Role> {
        let bytes = record.bytes;
        let (offset, kind, data) = (number(&bytes[1..3]), bytes[3], &bytes[4..bytes.len() - 1]);
        match (kind, data.len()) {
            // Intel's monitors stop at any empty record, and jump to its address unless that is 0.
            (DATA | END, 0) => {
                if offset != 0 {
                    collector.entry(offset)?;
                }
                if kind == END {
                    *self = Self::default();
                }
                return Ok(Role::End);
            }
            (DATA, length) => {
                let room = if self.wraps { length.min(BANK - offset as usize) } else { length };
                collector.data(self.base + u64::from(offset), &data[..room])?;
                collector.data(self.base, &data[room..])?;
                return Ok(Role::Data);
            }
            (SEGMENT, 2) => *self = Self { base: u64::from(number(data)) << 4, wraps: true },
            (LINEAR, 2) => *self = Self { base: u64::from(number(data)) << 16, wraps: false },
            (SEGMENT_START, 4) => collector.entry(number(&data[..2]) * 16 + number(&data[2..]))?,
            (LINEAR_START, 4) => collector.entry(number(data))?,
            (END..=LINEAR_START, length) => {
                let cause = format!("a record of type {kind:02X} cannot have a count of {length}");
                return Err(collector.error(cause, MEND));
            }
            _ => {
                let cause = format!("record type {kind:02X} is not one of 00 to 05");
                return Err(collector.error(cause, "have the tool write plain Intel HEX"));
            }
        }
        Ok(Role::Other)
    }

    /// A loader stopped at the zero count, so some tools did not trouble to add a checksum.
    fn ending(&mut self, word: &[u8], _: &mut Collector) -> Result<bool> {
        let ends = matches!(word, b":00" | b":00000000" | b":00000001");
        if ends {
            *self = Self::default();
        }
        Ok(ends)
    }
}

pub fn write(image: &Image, length: usize, out: &mut impl Write) -> io::Result<()> {
    let mut put = |record: ihex::Record| {
        writeln!(out, "{}", record.to_record_string().map_err(io::Error::other)?)
    };
    let mut bank = 0;
    for (address, bytes) in records(image, length) {
        // Readers disagree about a record that crosses a multiple of 64K, so none does.
        let (below, above) = bytes.split_at(bytes.len().min(BANK - address as usize % BANK));
        let parts = [(address, below), (address.wrapping_add(below.len() as u32), above)];
        for (address, part) in parts.into_iter().filter(|(_, part)| !part.is_empty()) {
            if bank != (address >> 16) as u16 {
                bank = (address >> 16) as u16;
                put(ihex::Record::ExtendedLinearAddress(bank))?;
            }
            put(ihex::Record::Data { offset: address as u16, value: part.to_vec() })?;
        }
    }
    if let Some(entry) = image.entry() {
        put(ihex::Record::StartLinearAddress(entry))?;
    }
    put(ihex::Record::EndOfFile)
}
