//! Walks the lines of a file of records, and accounts for each line that is not one.

use super::{Buffer, Record, Syntax, damage, find, number};
use crate::error::{Error, Result};
use crate::image::Format;
use crate::image::collector::{Collector, MEND};
use crate::image::formats::bnpf;
use crate::image::listing::row::{self, ListingLine};
use crate::image::text::{self, CTRL_Z};

/// What a format makes of its records.
pub trait Dialect: Default {
    const SYNTAX: &'static Syntax;
    /// Whether a file with no end record is suspect.
    const NEEDS_END: bool;

    fn record(&mut self, record: &Record, collector: &mut Collector) -> Result<Role>;

    /// Takes `word` if it is an old ending, which is not framed as a record.
    fn ending(&mut self, word: &[u8], collector: &mut Collector) -> Result<bool>;

    /// Whether a record holds nothing that matters, so that a wrong checksum is only a warning.
    fn is_only_a_header(_record: &Record) -> bool {
        false
    }

    /// The entry point that the last record gives, now that no other follows it.
    fn entry_at_end(&self) -> Option<u32> {
        None
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Data,
    End,
    Other,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum ScanStage {
    Before,
    Amid,
    Ended { line: usize },
}

struct Scanner<'a, 'b, D> {
    dialect: D,
    collector: &'a mut Collector<'b>,
    stage: ScanStage,
    last_record: usize,
    /// CP/M ends a file at Ctrl-Z, and leaves whatever was in its buffer after that.
    in_slack: bool,
    row_bytes: Vec<u8>,
}

/// Gives a text to its argument in pieces of whole lines, for as long as that answers true.
pub type Pieces<'a> = &'a mut dyn FnMut(&mut dyn FnMut(&[u8]) -> bool);

/// Records always have addresses, so it gives true.
pub fn scan<D: Dialect>(text: &[u8], collector: &mut Collector) -> Result<bool> {
    scan_pieces::<D>(&mut |take| _ = take(text), collector).map(|()| true)
}

pub fn scan_pieces<D: Dialect>(pieces: Pieces, collector: &mut Collector) -> Result<()> {
    collector.line = 0;
    let mut scanner = Scanner {
        dialect: D::default(),
        collector,
        stage: ScanStage::Before,
        last_record: 0,
        in_slack: false,
        row_bytes: Vec::new(),
    };
    let mut outcome = Ok(());
    pieces(&mut |piece| {
        outcome = scanner.lines(piece);
        outcome.is_ok()
    });
    outcome?;
    scanner.collector.line = scanner.last_record;
    if let Some(entry) = scanner.dialect.entry_at_end() {
        scanner.collector.entry(entry)?;
    }
    if D::NEEDS_END && scanner.stage == ScanStage::Amid && !scanner.collector.is_empty() {
        let cause = "no end record follows, so the file may be cut short";
        scanner.collector.warn(cause, "check that it is all there")?;
    }
    Ok(())
}

impl<D: Dialect> Scanner<'_, '_, D> {
    fn lines(&mut self, mut text: &[u8]) -> Result<()> {
        let mut buffer = [0; _];
        while !text.is_empty() {
            self.collector.line += 1;
            // The usual line is one record, whose count shows where the line ends.
            if let Some(record) = D::SYNTAX.frame(text, &mut buffer)
                && let end @ [b'\r' | b'\n', ..] = &text[record.width..]
            {
                self.record(&record)?;
                text = text::after_line_end(end);
            } else {
                let (line, rest) = text::split_line(text);
                self.line(line, &mut buffer)?;
                text = rest;
            }
        }
        Ok(())
    }

    fn line(&mut self, line: &[u8], buffer: &mut Buffer) -> Result<()> {
        let mut rest = self.skip_space(line);
        // A line may hold a million records, so nothing may look at all of it more than once.
        let whole = text::trim(rest).len();
        let trailing = rest.len() - whole;
        while !rest.is_empty() {
            let shown = &rest[..rest.len() - trailing];
            let width = match D::SYNTAX.frame(shown, buffer) {
                Some(record) => self.record(&record)?,
                None => self.other(shown, shown.len() == whole)?,
            };
            rest = self.skip_space(&rest[width..]);
        }
        Ok(())
    }

    fn skip_space<'t>(&mut self, text: &'t [u8]) -> &'t [u8] {
        let rest = text::trim_start(text);
        if let ScanStage::Ended { .. } = self.stage {
            self.in_slack |= text[..text.len() - rest.len()].contains(&CTRL_Z);
        }
        rest
    }

    /// Takes a record, and gives its width.
    #[inline(always)]
    fn record(&mut self, record: &Record) -> Result<usize> {
        let checksum = (D::SYNTAX.checksum)(record.bytes);
        if !checksum.holds() && D::is_only_a_header(record) {
            let cause = format!("in the header, {}", checksum.fault());
            self.collector.warn(cause, "delete this line, which holds no data")?;
        } else {
            checksum.check(self.collector)?;
        }
        let role = self.dialect.record(record, self.collector)?;
        self.advance(role)?;
        Ok(record.width)
    }

    #[inline]
    fn advance(&mut self, role: Role) -> Result<()> {
        self.last_record = self.collector.line;
        self.stage = match (self.stage, role) {
            (ScanStage::Ended { line }, Role::Data) => {
                self.collector.warn(
                    format!("data follows the end record on line {line}, and was read too"),
                    "delete it if it does not belong",
                )?;
                self.in_slack = false;
                ScanStage::Amid
            }
            (ScanStage::Ended { .. }, _) => self.stage,
            (_, Role::End) => ScanStage::Ended { line: self.collector.line },
            _ => ScanStage::Amid,
        };
        Ok(())
    }

    /// Deals with trimmed text that does not begin with a record, and gives the width to pass over.
    #[cold]
    fn other(&mut self, line: &[u8], is_whole_line: bool) -> Result<usize> {
        if self.dialect.ending(line, self.collector)? {
            self.advance(Role::End)?;
            return Ok(line.len());
        }
        if is_whole_line
            && !D::SYNTAX.is_marked(line)
            && let ListingLine::Row(_) = row::parse(line, false, &mut self.row_bytes)
            && self.row_bytes.len() >= 4
        {
            let cause = "a row of hex text among the records is left out";
            self.collector.warn(cause, "put it in a file of its own if it is data")?;
            return Ok(line.len());
        }
        let Some(found) = find(line) else {
            self.check_aside(line, self.stage == ScanStage::Amid)?;
            return Ok(line.len());
        };
        if found.is_commented_out {
            self.check_aside(text::trim(&line[..found.column]), false)?;
            self.collector.warn("a record in a comment is left out", "delete it or the mark")?;
        } else if found.format == D::SYNTAX.format {
            self.check_aside(text::trim(&line[..found.column]), false)?;
            return Ok(found.column);
        } else if found.is_sound {
            return Err(self.mixed(found.format));
        } else {
            self.check_aside(line, self.stage == ScanStage::Amid)?;
        }
        Ok(line.len())
    }

    /// Makes sure that text with no record in it can be passed over.
    fn check_aside(&mut self, aside: &[u8], amid: bool) -> Result<()> {
        if let Some(fault) = damage::diagnose(D::SYNTAX, aside, amid) {
            if !self.in_slack {
                return Err(self.collector.error(format!("damaged record: {fault}"), MEND));
            }
            let cause = "part of a record after the closing Ctrl-Z is left out";
            self.collector.warn(cause, "delete it if the file is whole")?;
        } else if !text::is_comment(aside) && bnpf::count_words(aside) > 0 {
            return Err(self.mixed(Format::Bnpf));
        } else if amid && aside.iter().any(|&byte| text::is_noise(byte)) {
            let cause = format!("{} is not text, and is left out", text::quote(aside));
            self.collector.warn(cause, "check that no record was lost here")?;
        }
        Ok(())
    }

    fn mixed(&self, other: Format) -> Error {
        let cause = format!("{} in a file of {}", other.title(), D::SYNTAX.format.title());
        self.collector.error(cause, "put each format in a file of its own; convert merges them")
    }
}

/// Checks the number of data records against a record that declares it.
#[derive(Default)]
pub struct Counter {
    /// Of the data records since the last declaration.
    addresses: Vec<u32>,
    /// How many the declarations so far have accounted for.
    counted: usize,
}

impl Counter {
    pub fn add(&mut self, address: u32) {
        self.addresses.push(address);
    }

    /// `field` is the declared number, which wraps round if there are too many records for it.
    pub fn check(&mut self, field: &[u8], collector: &Collector) -> Result<()> {
        let declared = u64::from(number(field));
        let read = self.addresses.len();
        // A record that was sent twice is counted once.
        self.addresses.sort_unstable();
        self.addresses.dedup();
        // Tools differ on whether a second count starts afresh.
        let fits = |count: usize| count as u64 % (1 << (8 * field.len())) == declared;
        let counts = [read, self.addresses.len()];
        let total = counts.into_iter().flat_map(|n| [n, self.counted + n]).find(|&n| fits(n));
        self.counted = total.ok_or_else(|| {
            let plural = if declared == 1 { "" } else { "s" };
            let verb = if read == 1 { "was" } else { "were" };
            collector.error(
                format!("it declares {declared} record{plural} and {read} {verb} read"),
                "get a whole copy, or delete this line if the file was edited on purpose",
            )
        })?;
        self.addresses.clear();
        Ok(())
    }
}
