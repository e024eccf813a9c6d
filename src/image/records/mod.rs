//! The frame that Intel HEX, S-records and MOS tape share: a mark, a count, bytes and a checksum.

pub(super) mod damage;
pub(super) mod scanner;
pub(super) mod stream;

use crate::error::Result;
use crate::image::collector::Collector;
use crate::image::formats::{ihex, mos, srec};
use crate::image::{Format, text};

pub const SYNTAXES: [&Syntax; 3] = [&ihex::SYNTAX, &srec::SYNTAX, &mos::SYNTAX];

/// Room for the longest record.
pub type Buffer = [u8; 260];

pub struct Syntax {
    pub format: Format,
    /// In upper case.
    pub mark: u8,
    /// Characters before the count: the mark, and perhaps a digit for the type.
    pub lead: usize,
    /// Bytes that the count leaves out, itself among them.
    pub uncounted: usize,
    pub checksum: fn(&[u8]) -> Checksum,
    pub has_data: fn(&Record) -> bool,
    pub scan: fn(scanner::Pieces, &mut Collector) -> Result<()>,
}

#[derive(Clone, Copy)]
pub struct Checksum {
    pub stated: u16,
    pub right: u16,
    pub digits: usize,
}

impl Checksum {
    pub fn holds(self) -> bool {
        self.stated == self.right
    }

    /// Fails if it is wrong, or warns under `--ignore-checksums`.
    #[inline]
    pub fn check(self, collector: &mut Collector) -> Result<()> {
        if self.holds() {
            Ok(())
        } else if collector.options.ignore_checksums {
            collector.warn(self.fault(), "check this record's data")
        } else {
            let cure = "get a new copy, or use --ignore-checksums if the data is known good";
            Err(collector.error(self.fault(), cure))
        }
    }

    #[cold]
    fn fault(self) -> String {
        let Self { stated, right, digits } = self;
        format!("the checksum is {stated:0digits$X} where {right:0digits$X} is right")
    }
}

/// A record as long as its count says. Its checksum may be wrong.
pub struct Record<'a> {
    /// The character before the count.
    pub tag: u8,
    /// From the count to the checksum.
    pub bytes: &'a [u8],
    /// How many characters it takes.
    pub width: usize,
}

impl Syntax {
    pub fn is_marked(&self, text: &[u8]) -> bool {
        text.first().is_some_and(|first| first.to_ascii_uppercase() == self.mark)
    }

    /// The record with which `text` begins.
    #[inline(always)]
    pub fn frame<'a>(&self, text: &[u8], buffer: &'a mut Buffer) -> Option<Record<'a>> {
        let (lead, digits) = text.split_at_checked(self.lead)?;
        if !self.is_marked(lead) || !lead[1..].iter().all(u8::is_ascii_digit) {
            return None;
        }
        let bytes = self.body(digits, buffer)?;
        let width = self.lead + 2 * bytes.len();
        let rest = &text[width..];
        // The next record may follow with no line end between.
        let runs_on = rest.first().is_some_and(u8::is_ascii_alphanumeric) && !self.is_marked(rest);
        (!runs_on).then_some(Record { tag: lead[self.lead - 1], bytes, width })
    }

    /// As many bytes as the count at the start of `digits` calls for.
    #[inline(always)]
    fn body<'a>(&self, digits: &[u8], buffer: &'a mut Buffer) -> Option<&'a [u8]> {
        let length = self.length(digits)?;
        let bytes = &mut buffer[..length];
        // No record is shorter than a count, a 16-bit address and a checksum.
        (length >= 4 && text::decode_hex(digits.get(..2 * length)?, bytes)).then_some(bytes)
    }

    /// The number of bytes that the count at the start of `digits` calls for.
    #[inline]
    pub fn length(&self, digits: &[u8]) -> Option<usize> {
        let mut count = [0];
        text::decode_hex(digits.get(..2)?, &mut count)
            .then_some(usize::from(count[0]) + self.uncounted)
    }

    /// Whether `digits` would be a sound record if they had a mark.
    pub fn lacks_only_mark(&self, digits: &[u8]) -> bool {
        let mut buffer = [0; _];
        // A type digit makes the length odd.
        let digits = &digits[(digits.len() % 2).min(self.lead - 1)..];
        self.body(digits, &mut buffer).is_some_and(|bytes| {
            2 * bytes.len() == digits.len()
                && bytes.iter().any(|&byte| byte != 0)
                && (self.checksum)(bytes).holds()
        })
    }
}

/// A record of any format, somewhere in a line.
pub struct Found {
    pub format: Format,
    pub column: usize,
    pub is_sound: bool,
    pub has_data: bool,
    pub is_commented_out: bool,
}

/// The first record in a trimmed line, where a prompt or a time stamp may come before it.
pub fn find(line: &[u8]) -> Option<Found> {
    let mut buffer = [0; _];
    (0..line.len()).find_map(|column| {
        let (before, text) = line.split_at(column);
        let syntax = SYNTAXES.into_iter().find(|syntax| syntax.is_marked(text))?;
        // Framing decodes all that the count calls for, which is too slow to try at every mark.
        text.get(1..9).filter(|digits| text::is_hex(digits))?;
        let record = syntax.frame(text, &mut buffer)?;
        let is_sound = (syntax.checksum)(record.bytes).holds();
        (is_sound || !before.last().is_some_and(u8::is_ascii_alphanumeric)).then(|| Found {
            format: syntax.format,
            column,
            is_sound,
            has_data: (syntax.has_data)(&record),
            is_commented_out: text::is_comment(before),
        })
    })
}

/// A big-endian number of up to four bytes.
pub fn number(bytes: &[u8]) -> u32 {
    bytes.iter().fold(0, |number, &byte| number << 8 | u32::from(byte))
}
