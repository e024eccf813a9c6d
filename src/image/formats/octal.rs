//! Octal listings: three digits to a byte, perhaps after an address. A split address such as
//! `040.100` gives the page and the place in it as one byte each, as on the 8008 and the Heath H8.

use std::io::{self, Write};

use crate::error::Result;
use crate::image::collector::Collector;
use crate::image::format::{Fit, Spec, Style, Writer};
use crate::image::listing::ledger::{self, Account, Rows};
use crate::image::listing::sequence::Sequence;
use crate::image::listing::{self, MOST_LOST_ROWS, fields, row};
use crate::image::{Image, text};

pub const SPEC: Spec = Spec {
    name: "octal",
    aliases: &["oct"],
    title: "octal",
    claim: Some(claim),
    read: Some(read),
    writer: Some(Writer {
        extensions: &["oct", "octal"],
        highest: Some(0xFFFF),
        line: Some((8, |_, _| 255)),
        write,
    }),
};

/// How rows give their addresses. Where several fit as well, the first is taken.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Addresses {
    /// `040.100`, `040/100`, `040:100` or `040-100`
    Split,
    /// `020100`, or fewer digits and a colon
    Plain,
    /// `040100`, which only a step to a new page, or Heath's `A` after it, tells from plain
    Joined,
    None,
    /// `040 100` and `100`, which only their steps tell from bytes
    TwoWords,
    OneWord,
}

impl Addresses {
    const ALL: [Self; 6] =
        [Self::Split, Self::Plain, Self::Joined, Self::None, Self::TwoWords, Self::OneWord];

    /// Takes the address from the front of a row.
    fn take<'t>(self, words: &mut impl Iterator<Item = &'t [u8]>) -> Option<Option<u64>> {
        let unmarked =
            |word: &'t [u8]| word.strip_suffix(b":").or(word.strip_suffix(b"/")).unwrap_or(word);
        let split = |page, place| Some(u16::from_be_bytes([byte(page)?, byte(place)?]).into());
        if self == Self::None {
            return Some(None);
        }
        let word = words.next()?;
        let digits = unmarked(word);
        match (self, digits) {
            (
                Self::Split,
                [_, _, _, b'.' | b'/' | b':' | b'-', _, _, _]
                | [_, _, _, b'.', _, _, _, b'A' | b'a'],
            ) => split(&digits[..3], &digits[4..7]),
            (Self::Plain, _) if digits.len() > 3 || digits != word => text::number(digits, 8),
            (Self::Joined, [_, _, _, _, _, _] | [_, _, _, _, _, _, b'A' | b'a']) => {
                split(&digits[..3], &digits[3..6])
            }
            (Self::TwoWords, _) => split(word, unmarked(words.next()?)),
            (Self::OneWord, [_, _, _]) => text::number(word, 8),
            _ => None,
        }
        .map(Some)
    }

    /// Leaves the row's data in `bytes`, and gives its address if the layout has them.
    fn parse(self, line: &[u8], bytes: &mut Vec<u8>) -> Option<Option<u64>> {
        bytes.clear();
        let line = text::trim(line);
        let mut words = fields(listing::uncommented(line)).peekable();
        let address = self.take(&mut words)?;
        while let Some(value) = words.peek().and_then(|word| byte(word)) {
            bytes.push(value);
            words.next();
        }
        let has_column = || {
            let line = match line {
                [rest @ .., b'|' | b'<'] => rest,
                _ => line,
            };
            let widest = bytes.len().min(line.len()).min(row::WIDEST_COLUMN);
            address.is_some()
                && (1..=widest).any(|n| {
                    let (before, column) = line.split_at(line.len() - n);
                    matches!(before.last(), Some(b' ' | b'|' | b'>')) && row::shows(column, bytes)
                })
        };
        (!bytes.is_empty() && (words.peek().is_none() || has_column())).then_some(address)
    }

    fn is_spoilt_row(self, line: &[u8]) -> bool {
        let has_address = self == Self::Split && self.take(&mut fields(line)).is_some();
        fields(line).filter_map(byte).count() >= if has_address { 1 } else { 3 }
    }

    /// The layout that explains the first rows best: most of them fit, and their addresses follow
    /// on.
    fn of(text: &[u8]) -> Self {
        let score = |layout: &Self| {
            let (mut bytes, mut due, mut rows, mut in_step) = (Vec::new(), None, 0, 0);
            let lines =
                text::lines(text).filter(|(_, line)| !listing::uncommented(line).is_empty());
            for (_, line) in lines.take(2000) {
                let Some(address) = layout.parse(line, &mut bytes) else { continue };
                rows += 1;
                in_step += usize::from(address.is_some() && address == due);
                due = address.map(|address| address.saturating_add(bytes.len() as u64));
            }
            let is_by_chance = in_step * 2 < rows || rows == 2 && bytes.len() < 4;
            match layout {
                Self::TwoWords | Self::OneWord if is_by_chance => (0, 0),
                // A row that fits no layout but this one is damage, and must not decide.
                _ => (rows + in_step, in_step),
            }
        };
        Self::ALL.into_iter().rev().max_by_key(score).unwrap_or(Self::None)
    }
}

fn byte(word: &[u8]) -> Option<u8> {
    let digits = word.strip_suffix(b"Q").or(word.strip_suffix(b"q")).unwrap_or(word);
    text::number(digits, 8).filter(|_| digits.len() == 3)?.try_into().ok()
}

fn claim(text: &[u8]) -> Fit {
    let layout = Addresses::of(text);
    let (mut bytes, mut seen) = (Vec::new(), [false; 256]);
    let fits = listing::mostly(text, |line| {
        let fits = layout.parse(line, &mut bytes).is_some();
        bytes.iter().filter(|_| fits).for_each(|&byte| seen[usize::from(byte)] = true);
        fits || !seen.iter().all(|seen| !seen) && is_ending(text::trim(line))
    });
    // Decimal bytes stop at 255, and soon have an 8 or a 9.
    let is_not_decimal =
        seen[0o256..].contains(&true) || seen.iter().filter(|&&seen| seen).count() >= 16;
    match layout {
        _ if !fits => Fit::No,
        Addresses::None if !is_not_decimal => Fit::Perhaps,
        _ => Fit::Yes,
    }
}

/// `od` has `*` for repeated rows, and ends with the offset after the last byte.
fn is_ending(trimmed: &[u8]) -> bool {
    trimmed == b"*" || trimmed.len() >= 7 && text::number(trimmed, 8).is_some()
}

fn read(text: &[u8], collector: &mut Collector) -> Result<bool> {
    let layout = Addresses::of(text);
    let (mut sequence, mut bytes) = (Sequence::default(), Vec::new());
    let rows = if layout == Addresses::None { Rows::Bare } else { Rows::Addressed };
    // The address that the first row would have if it were split, while every row allows that.
    let (mut if_split, mut may_be_split) = (None, layout == Addresses::Plain);
    let has_offsets = layout == Addresses::Plain
        && text::lines(text).any(|(_, line)| {
            text::words(line).next().is_some_and(|w| w.len() >= 7 && is_ending(w))
        });
    ledger::account(text::lines(text), rows, collector, |line, collector| {
        let trimmed = text::trim(line);
        match layout.parse(line, &mut bytes) {
            Some(Some(address)) => {
                let split = Addresses::Joined.take(&mut fields(trimmed)).flatten();
                may_be_split &= split.is_some();
                if_split = if_split.or(split.filter(|&split| split != address));
                sequence.put_at(address, &bytes, collector).map(|()| Account::Row)
            }
            Some(None) => sequence.put_bare(&bytes, collector).map(|()| Account::Bytes),
            None if has_offsets && sequence.rows > 0 && is_ending(trimmed) => {
                match text::number(trimmed, 8) {
                    Some(offset) => sequence.close(offset, collector)?,
                    None => sequence.is_starred = true,
                }
                Ok(Account::Directive)
            }
            None if layout.is_spoilt_row(listing::uncommented(line)) => {
                Err(collector.damaged_row(trimmed))
            }
            None => Ok(Account::Unplaced),
        }
    })?;
    sequence.check_closed(collector)?;
    if let Some(origin) = if_split.filter(|_| may_be_split) {
        collector.line = sequence.last_line;
        collector.warn(
            "the addresses were read as plain octal, and could be split octal",
            &format!(
                "if they are, put a dot after each page, so that the data begins at {origin:04X}"
            ),
        )?;
    }
    Ok(sequence.has_addresses)
}

fn write(image: &Image, style: &Style, out: &mut dyn Write) -> io::Result<()> {
    let mut end = None;
    for (address, bytes) in image.rows(style.line) {
        let is_doubtful =
            |end: &u32| (1..=MOST_LOST_ROWS * style.line).contains(&((address - end) as usize));
        if let Some(end) = end.filter(is_doubtful) {
            listing::write_gap(end.into(), out)?;
        }
        write!(out, "{:03o}.{:03o} ", address >> 8, address & 0xFF)?;
        bytes.iter().try_for_each(|byte| write!(out, " {byte:03o}"))?;
        writeln!(out)?;
        end = Some(address + bytes.len() as u32);
    }
    listing::write_entry(image.entry(), out)
}
