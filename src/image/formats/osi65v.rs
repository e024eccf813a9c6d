//! The keys that load a program through OSI's 65V monitor: `.0300/`, then each byte and a CR, and
//! at the end `.0300G` to start it.

use std::io::{self, Write};

use crate::error::Result;
use crate::image::collector::Collector;
use crate::image::format::{Fit, Spec, Style, Writer};
use crate::image::listing::ledger::{self, Account, Rows};
use crate::image::listing::{self, sequence::Sequence};
use crate::image::{Image, text};

pub const SPEC: Spec = Spec {
    name: "65v",
    aliases: &["ohio_scientific", "lod"],
    title: "OSI 65V",
    claim: Some(claim),
    read: Some(read),
    writer: Some(Writer { extensions: &["65v", "lod"], highest: Some(0xFFFF), line: None, write }),
};

/// Clears the monitor's load flag, which gives the keyboard back. It is no part of the image.
const TERMINATOR: &str = ".00FD/00";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Key {
    Address(u16),
    Open,
    Byte(u8),
    Go,
}

/// Leaves the line's keys in `keys`, and tells whether it has nothing else.
fn parse(line: &[u8], keys: &mut Vec<Key>) -> bool {
    keys.clear();
    let mut rest = listing::uncommented(line);
    while !rest.is_empty() {
        let (key, width) = match (rest, keys.last()) {
            ([b'.', digits @ ..], _) if text::leading_hex(digits) == 4 => {
                (text::hex_number(&digits[..4]).map(|address| Key::Address(address as u16)), 5)
            }
            ([b'/', ..], _) => (Some(Key::Open), 1),
            ([b'G' | b'g', ..], Some(Key::Address(_))) => (Some(Key::Go), 1),
            _ => (text::hex_byte(&rest[..text::leading_hex(rest)]).map(Key::Byte), 2),
        };
        let Some(key) = key else { return false };
        keys.push(key);
        rest = text::trim_start(&rest[width..]);
    }
    !keys.is_empty()
}

fn claim(text: &[u8]) -> Fit {
    let (mut keys, mut previous, mut is_opened) = (Vec::new(), None, false);
    let fits = listing::mostly(text, |line| {
        let fits = parse(line, &mut keys);
        for &key in &keys {
            is_opened |= key == Key::Open && matches!(previous, Some(Key::Address(_)));
            previous = Some(key);
        }
        fits
    });
    (fits && is_opened).into()
}

fn read(text: &[u8], collector: &mut Collector) -> Result<bool> {
    let (mut sequence, mut keys) = (Sequence::default(), Vec::new());
    let is_terminator =
        |line| listing::uncommented(line).eq_ignore_ascii_case(TERMINATOR.as_bytes());
    let last = text::lines(text).filter(|(_, line)| parse(line, &mut keys)).last();
    let terminator = last.filter(|(_, line)| is_terminator(line)).map(|(number, _)| number);
    // The address that was typed and not yet opened for data.
    let mut typed = None;
    ledger::account(text::lines(text), Rows::Bare, collector, |line, collector| {
        if !parse(line, &mut keys) {
            // Bytes below a spoilt address would go to the wrong place.
            let shown = text::trim(line);
            let is_spoilt = shown.len() <= 10
                && !text::is_comment(shown)
                && text::count_hex(shown) >= 4
                && (shown.starts_with(b".")
                    || shown.contains(&b'/') && text::count_hex(shown) + 2 >= shown.len());
            return if is_spoilt {
                Err(collector.damaged_row(shown))
            } else {
                Ok(Account::Unplaced)
            };
        } else if terminator == Some(collector.line) {
            return Ok(Account::Directive);
        }
        let mut account = Account::Directive;
        for &key in &keys {
            match (key, typed) {
                (Key::Address(address), _) => typed = Some(address),
                (Key::Go, Some(entry)) => collector.entry(entry.into())?,
                (Key::Open, Some(origin)) => {
                    sequence.begin_at(origin.into());
                    typed = None;
                }
                (Key::Byte(byte), None) if sequence.has_addresses => {
                    sequence.put(&[byte], collector)?;
                    account = if keys.contains(&Key::Open) { Account::Row } else { Account::Bytes };
                }
                _ => {
                    let cause =
                        format!("{} does not follow an address and a '/'", text::quote(line));
                    return Err(collector.error(cause, "begin each block as in .0300/A9"));
                }
            }
        }
        Ok(account)
    })?;
    Ok(true)
}

fn write(image: &Image, _: &Style, out: &mut dyn Write) -> io::Result<()> {
    for (address, bytes) in image.runs() {
        write!(out, ".{address:04X}/")?;
        bytes.iter().try_for_each(|byte| write!(out, "{byte:02X}\r"))?;
    }
    match image.entry() {
        Some(entry @ ..=0xFFFF) => write!(out, ".{entry:04X}G"),
        _ => write!(out, "{TERMINATOR}\r"),
    }
}
