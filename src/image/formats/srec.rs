//! Motorola S-records: `S`, type, count, address, data, and the complement of their sum.

use std::io::{self, Write};

use srec::{Address16, Address24, Address32, Count16, Count24, Data};

use crate::error::Result;
use crate::image::checksums::sum16;
use crate::image::collector::{Collector, MEND};
use crate::image::format::{Spec, Style, Writer};
use crate::image::records::scanner::{self, Counter, Dialect, Role};
use crate::image::records::{Checksum, Record, Syntax, number};
use crate::image::{Format, Image};

pub const SPEC: Spec = Spec {
    name: "srec",
    aliases: &["s19", "motorola", "mot", "s-record"],
    title: "S-records",
    claim: None,
    read: Some(scanner::scan::<Reader>),
    writer: Some(Writer {
        extensions: &["s19", "srec", "s28", "s37", "s1", "s2", "s3", "sx", "mot"],
        highest: Some(u32::MAX),
        line: Some((16, longest_record)),
        write,
    }),
};

pub const SYNTAX: Syntax = Syntax {
    format: Format::Srec,
    mark: b'S',
    lead: 2,
    uncounted: 1,
    checksum,
    has_data: |record| matches!(record.tag, b'1'..=b'3'),
    scan: scanner::scan_pieces::<Reader>,
};

fn checksum(bytes: &[u8]) -> Checksum {
    let (summed, stated) = bytes.split_at(bytes.len() - 1);
    Checksum { stated: stated[0].into(), right: !sum16(summed) & 0xFF, digits: 2 }
}

#[derive(Default)]
struct Reader {
    counter: Counter,
}

impl Dialect for Reader {
    const SYNTAX: &'static Syntax = &SYNTAX;
    const NEEDS_END: bool = false;

    /// Several assemblers sum the header wrongly. One at another address may be a spoilt S1.
    fn is_only_a_header(record: &Record) -> bool {
        record.tag == b'0' && record.bytes[1..3] == [0, 0]
    }

    #[inline(always)]
    fn record(&mut self, record: &Record, collector: &mut Collector) -> Result<Role> {
        let kind = usize::from(record.tag - b'0');
        let fields = &record.bytes[1..record.bytes.len() - 1];
        match (kind, fields.len()) {
            (0, _) => Ok(Role::Other),
            (1..=3, length) if length > kind => {
                let (address, data) = fields.split_at(kind + 1);
                self.counter.add(number(address));
                collector.data(number(address).into(), data)?;
                Ok(Role::Data)
            }
            (4, _) => {
                let cause = "S4 records have no agreed meaning";
                Err(collector.error(cause, "delete them if they hold only symbols"))
            }
            (5 | 6, 2..=4) => self.counter.check(fields, collector).map(|()| Role::Other),
            (7..=9, length) if length == 11 - kind => {
                // A terminator must have an address, so 0 stands for none.
                if number(fields) != 0 {
                    collector.entry(number(fields))?;
                }
                self.counter = Counter::default();
                Ok(Role::End)
            }
            _ => {
                let cause = format!("an S{kind} record cannot have a count of {}", record.bytes[0]);
                Err(collector.error(cause, MEND))
            }
        }
    }

    /// MIKBUG stops loading at `S9`, so its tapes often have no more than that.
    fn ending(&mut self, word: &[u8], _: &mut Collector) -> Result<bool> {
        let ends = word.eq_ignore_ascii_case(b"S9");
        if ends {
            self.counter = Counter::default();
        }
        Ok(ends)
    }
}

/// The bytes of address that the data and the entry point need.
fn address_width(image: &Image, style: &Style) -> usize {
    let needed = match image.span().map(|span| *span.end()).max(image.entry()).unwrap_or(0) {
        ..=0xFFFF => 2,
        0x1_0000..=0xFF_FFFF => 3,
        _ => 4,
    };
    style.least_address_bytes.max(needed)
}

/// The count covers the address and the checksum too, and the srec crate lets it overflow.
fn longest_record(image: &Image, style: &Style) -> usize {
    254 - address_width(image, style)
}

fn write(image: &Image, style: &Style, out: &mut dyn Write) -> io::Result<()> {
    use srec::Record::{S0, S1, S2, S3, S5, S6, S7, S8, S9};
    let mut put = |record| out.write_all(srec::generate_srec_file(&[record]).as_bytes());
    let width = address_width(image, style);
    put(S0(String::new()))?;
    let mut count = 0;
    for (address, bytes) in image.rows(style.line) {
        let data = bytes.to_vec();
        put(match width {
            2 => S1(Data { address: Address16(address as u16), data }),
            3 => S2(Data { address: Address24(address), data }),
            _ => S3(Data { address: Address32(address), data }),
        })?;
        count += 1_u64;
    }
    match count {
        ..=0xFFFF => put(S5(Count16(count as u16)))?,
        0x1_0000..=0xFF_FFFF => put(S6(Count24(count as u32)))?,
        _ => {}
    }
    let entry = image.entry().unwrap_or(0);
    put(match width {
        2 => S9(Address16(entry as u16)),
        3 => S8(Address24(entry)),
        _ => S7(Address32(entry)),
    })
}
