//! Intel HEX: `:`, count, 16-bit address, type, data, and a checksum that brings the sum to zero.

use std::io::{self, Write};

use crate::error::Result;
use crate::image::checksums::sum16;
use crate::image::collector::{Collector, MEND};
use crate::image::format::{Spec, Style, Writer};
use crate::image::records::scanner::{self, Dialect, Role};
use crate::image::records::{Checksum, Record, Syntax, number};
use crate::image::{Format, Image, text};

pub const SPEC: Spec = Spec {
    name: "ihex",
    aliases: &["intel", "hex", "ihx", "intel-hex"],
    title: "Intel HEX",
    claim: None,
    read: Some(scanner::scan::<Reader>),
    writer: Some(Writer {
        extensions: &["hex", "ihex", "ihx", "h86", "mcs"],
        highest: Some(u32::MAX),
        line: Some((16, |_, _| 255)),
        write,
    }),
};

pub const SYNTAX: Syntax = Syntax {
    format: Format::Ihex,
    mark: b':',
    lead: 1,
    uncounted: 5,
    checksum,
    has_data: |record| record.bytes[0] > 0 && record.bytes[3] == DATA,
    scan: scanner::scan_pieces::<Reader>,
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
struct Reader {
    base: u64,
    /// As on the 8086, an offset wraps round within a segment.
    wraps: bool,
    /// The address of an empty data record, while no record has followed it.
    closing_entry: Option<u32>,
}

impl Dialect for Reader {
    const SYNTAX: &'static Syntax = &SYNTAX;
    const NEEDS_END: bool = true;

    #[inline]
    fn record(&mut self, record: &Record, collector: &mut Collector) -> Result<Role> {
        let bytes = record.bytes;
        let (offset, kind, data) = (number(&bytes[1..3]), bytes[3], &bytes[4..bytes.len() - 1]);
        self.closing_entry = None;
        match (kind, data.len()) {
            // Intel's monitors stop at any empty record, and jump to its address unless that is 0.
            (DATA, 0) => {
                self.closing_entry = (offset != 0).then_some(offset);
                return Ok(Role::End);
            }
            (END, 0) => {
                if offset != 0 {
                    collector.entry(offset)?;
                }
                *self = Self::default();
                return Ok(Role::End);
            }
            (DATA, length) => {
                let room = if self.wraps { length.min(BANK - offset as usize) } else { length };
                collector.data(self.base + u64::from(offset), &data[..room])?;
                collector.data(self.base, &data[room..])?;
                return Ok(Role::Data);
            }
            (SEGMENT, 2) => (self.base, self.wraps) = (u64::from(number(data)) << 4, true),
            (LINEAR, 2) => (self.base, self.wraps) = (u64::from(number(data)) << 16, false),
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

    fn entry_at_end(&self) -> Option<u32> {
        self.closing_entry
    }
}

/// The ihex crate formats each byte by itself, which is too slow for the data, and it has no end
/// record with an address. So those two are framed here.
fn push_record(lines: &mut Vec<u8>, kind: u8, offset: u16, data: &[u8]) {
    let [high, low] = offset.to_be_bytes();
    let head = [data.len() as u8, high, low, kind];
    lines.push(b':');
    text::push_hex(lines, &head);
    text::push_hex(lines, data);
    text::push_hex(lines, &[ihex::checksum(head).wrapping_add(ihex::checksum(data))]);
    lines.push(b'\n');
}

fn push_from_crate(lines: &mut Vec<u8>, record: ihex::Record) -> io::Result<()> {
    writeln!(lines, "{}", record.to_record_string().map_err(io::Error::other)?)
}

fn write(image: &Image, style: &Style, out: &mut dyn Write) -> io::Result<()> {
    let (mut lines, mut bank) = (Vec::new(), 0);
    for (address, bytes) in image.rows(style.line) {
        // Readers disagree about a record that crosses a multiple of 64K, so none does.
        let (below, above) = bytes.split_at(bytes.len().min(BANK - address as usize % BANK));
        let parts = [(address, below), (address.wrapping_add(below.len() as u32), above)];
        for (address, part) in parts.into_iter().filter(|(_, part)| !part.is_empty()) {
            if bank != (address >> 16) as u16 {
                bank = (address >> 16) as u16;
                push_from_crate(&mut lines, ihex::Record::ExtendedLinearAddress(bank))?;
            }
            push_record(&mut lines, DATA, address as u16, part);
        }
        if lines.len() >= BANK {
            out.write_all(&lines)?;
            lines.clear();
        }
    }
    match image.entry() {
        // Intel's monitors would load a type 05 record as data at 0000.
        Some(entry @ 1..=0xFFFF) if bank == 0 => push_record(&mut lines, END, entry as u16, &[]),
        Some(entry) => {
            push_from_crate(&mut lines, ihex::Record::StartLinearAddress(entry))?;
            push_from_crate(&mut lines, ihex::Record::EndOfFile)?;
        }
        None => push_from_crate(&mut lines, ihex::Record::EndOfFile)?,
    }
    out.write_all(&lines)
}
