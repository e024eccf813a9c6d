//! MOS Technology tape, as the KIM-1 punches it: `;`, count, address, data and their 16-bit sum.

use std::io::{self, Write};

use crate::error::Result;
use crate::image::checksums::sum16;
use crate::image::collector::Collector;
use crate::image::format::{Spec, Style, Writer};
use crate::image::records::scanner::{self, Counter, Dialect, Role};
use crate::image::records::{Checksum, Record, Syntax, number};
use crate::image::{Format, Image, text};

pub const SPEC: Spec = Spec {
    name: "mos",
    aliases: &["mos_tech", "kim"],
    title: "MOS tape",
    claim: None,
    read: Some(scanner::scan::<Reader>),
    writer: Some(Writer {
        extensions: &["mos", "pap", "ptp"],
        highest: Some(0xFFFF),
        line: Some((24, |_, _| 255)),
        write,
    }),
};

pub const SYNTAX: Syntax = Syntax {
    format: Format::Mos,
    mark: b';',
    lead: 1,
    uncounted: 5,
    checksum,
    has_data: |record| record.bytes[0] > 0,
    scan: scanner::scan_pieces::<Reader>,
};

fn checksum(bytes: &[u8]) -> Checksum {
    let (summed, stated) = bytes.split_at(bytes.len() - 2);
    // The last record may give the number of records again in place of a sum.
    let repeats = summed[0] == 0 && summed[1..] == *stated;
    let stated = number(stated) as u16;
    Checksum { stated, right: if repeats { stated } else { sum16(summed) }, digits: 4 }
}

#[derive(Default)]
struct Reader {
    counter: Counter,
}

impl Dialect for Reader {
    const SYNTAX: &'static Syntax = &SYNTAX;
    const NEEDS_END: bool = true;

    fn record(&mut self, record: &Record, collector: &mut Collector) -> Result<Role> {
        let (address, data) = record.bytes[1..record.bytes.len() - 2].split_at(2);
        if !data.is_empty() {
            self.counter.add(number(address));
            collector.data(number(address).into(), data)?;
            return Ok(Role::Data);
        }
        // Tools that do not count their records write 0.
        match number(address) {
            0 => self.counter = Counter::default(),
            _ => self.counter.check(address, collector)?,
        }
        Ok(Role::End)
    }

    /// OSI's tapes end with `$` and the start address, and TIM's with a bare `;00`.
    fn ending(&mut self, word: &[u8], collector: &mut Collector) -> Result<bool> {
        match word {
            b";00" => {}
            // Before the data, the same is more likely a title that gives the origin.
            [b'$', digits @ ..] if digits.len() == 4 && !collector.is_empty() => {
                let Some(entry) = text::hex_number(digits) else { return Ok(false) };
                collector.entry(entry as u32)?;
            }
            _ => return Ok(false),
        }
        self.counter = Counter::default();
        Ok(true)
    }
}

/// The entry point is left out: only OSI's loader knows the `$` ending.
fn write(image: &Image, style: &Style, out: &mut dyn Write) -> io::Result<()> {
    let mut line = Vec::new();
    let mut count = 0_u16;
    for (address, data) in image.rows(style.line) {
        let [.., high, low] = address.to_be_bytes();
        let head = [data.len() as u8, high, low];
        let sum = sum16(&head).wrapping_add(sum16(data));
        line.clear();
        line.push(b';');
        for field in [&head[..], data, &sum.to_be_bytes()] {
            text::push_hex(&mut line, field);
        }
        line.push(b'\n');
        out.write_all(&line)?;
        count = count.wrapping_add(1);
    }
    writeln!(out, ";00{count:04X}{:04X}", sum16(&count.to_be_bytes()))
}
