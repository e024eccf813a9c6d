//! The keys that load a program through OSI's 65A monitor: `L`, an address, pairs of digits, `R`.

use std::io::{self, Write};

use crate::error::Result;
use crate::image::collector::Collector;
use crate::image::format::{Fit, Spec, Style, Writer};
use crate::image::listing::ledger::{self, Account, Rows};
use crate::image::listing::{self, sequence::Sequence};
use crate::image::{Image, text};

pub const SPEC: Spec = Spec {
    name: "65a",
    aliases: &[],
    title: "OSI 65A",
    claim: Some(claim),
    read: Some(read),
    writer: Some(Writer {
        extensions: &["65a"],
        highest: Some(0xFFFF),
        line: Some((16, |_, _| 255)),
        write,
    }),
};

/// `G` takes the registers from here, with the high and the low byte of the program counter last.
const REGISTERS: std::ops::Range<u64> = 0x129..0x130;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Key {
    Load(u16),
    Byte(u8),
    Return,
    Go,
}

/// Leaves the line's keys in `keys`, and tells whether it has nothing else.
fn parse(line: &[u8], keys: &mut Vec<Key>) -> bool {
    keys.clear();
    let mut rest = listing::uncommented(line);
    while let [first, after @ ..] = rest {
        let (key, after) = match first.to_ascii_uppercase() {
            b'L' => {
                let Some((digits, after)) = text::trim_start(after).split_at_checked(4) else {
                    return false;
                };
                (text::hex_number(digits).map(|address| Key::Load(address as u16)), after)
            }
            b'R' => (Some(Key::Return), after),
            b'G' => (Some(Key::Go), after),
            _ => (
                rest.get(..2).and_then(text::hex_byte).map(Key::Byte),
                after.get(1..).unwrap_or_default(),
            ),
        };
        let Some(key) = key else { return false };
        keys.push(key);
        rest = text::trim_start(after);
    }
    // "RED" and "GAFF" are words.
    let is_word = |pair: &[Key]| matches!(pair, [Key::Return | Key::Go, Key::Byte(_)]);
    !keys.is_empty() && !keys.windows(2).any(is_word)
}

fn claim(text: &[u8]) -> Fit {
    let (mut keys, mut begins_with_load, mut has_bytes) = (Vec::new(), None, false);
    let fits = listing::mostly(text, |line| {
        let fits = parse(line, &mut keys);
        for key in keys.iter().filter(|key| fits && matches!(key, Key::Load(_) | Key::Byte(_))) {
            begins_with_load.get_or_insert(matches!(key, Key::Load(_)));
            has_bytes |= matches!(key, Key::Byte(_));
        }
        fits
    });
    let has_spoilt_load = || {
        let first = text::lines(text::trim(text)).next().map_or(text, |(_, line)| line);
        let is_like_load =
            (5..=7).contains(&first.len()) && matches!(text::count_hex(first), 3 | 4);
        let last = text::words(text).next_back();
        is_like_load && last.is_some_and(|word| word == b"R")
    };
    (fits && has_bytes && (begins_with_load == Some(true) || has_spoilt_load())).into()
}

fn read(text: &[u8], collector: &mut Collector) -> Result<bool> {
    let (mut sequence, mut keys, mut bytes) = (Sequence::default(), Vec::new(), Vec::new());
    // The start of the load that is under way.
    let mut loading = None;
    // A load of the registers alone, which is no data if `G` follows.
    let mut registers: Option<(u64, Vec<u8>)> = None;
    ledger::account(text::lines(text), Rows::Bare, collector, |line, collector| {
        let shown = listing::uncommented(line);
        if !parse(line, &mut keys) {
            let is_spoilt =
                loading.is_some() && text::count_hex(shown) + 1 >= text::ink(shown).max(2);
            return if is_spoilt {
                Err(collector.damaged_row(shown))
            } else {
                Ok(Account::Unplaced)
            };
        }
        let mut account = Account::Directive;
        for group in keys.chunk_by(|a, b| matches!((a, b), (Key::Byte(_), Key::Byte(_)))) {
            match (group[0], loading) {
                (Key::Load(address), None) => {
                    release(&mut registers, collector)?;
                    sequence.begin_at(address.into());
                    loading = Some(address);
                    registers =
                        REGISTERS.contains(&sequence.next).then(|| (sequence.next, Vec::new()));
                }
                (Key::Byte(_), Some(_)) => {
                    bytes.clear();
                    bytes.extend(group.iter().filter_map(|key| {
                        if let Key::Byte(byte) = key { Some(byte) } else { None }
                    }));
                    let end = sequence.next + bytes.len() as u64;
                    match &mut registers {
                        Some((_, held)) if end <= REGISTERS.end => {
                            held.extend(&bytes);
                            sequence.next = end;
                        }
                        _ => {
                            release(&mut registers, collector)?;
                            sequence.put_bare(&bytes, collector)?;
                        }
                    }
                    account =
                        if matches!(keys[0], Key::Byte(_)) { Account::Bytes } else { Account::Row };
                }
                (Key::Return, _) => loading = None,
                (Key::Go, None) => {
                    if let Some((_, held)) = registers.take_if(|_| sequence.next == REGISTERS.end)
                        && let [.., high, low] = held[..]
                    {
                        collector.entry(u16::from_be_bytes([high, low]).into())?;
                    }
                }
                (Key::Byte(_), None) => {
                    let cause = format!("{} is outside any load", text::quote(shown));
                    return Err(collector.error(cause, "put L and the address in front of it"));
                }
                (Key::Load(_) | Key::Go, Some(address)) => {
                    let cause = format!("no R has ended the load at {address:04X}");
                    return Err(collector.error(cause, "check that no line was lost, and add it"));
                }
            }
        }
        Ok(account)
    })?;
    release(&mut registers, collector)?;
    if loading.is_some() {
        collector
            .warn("no R follows, so the file may be cut short", "check that it is all there")?;
    }
    Ok(true)
}

/// Bytes that were loaded where the registers are have turned out to be data.
fn release(registers: &mut Option<(u64, Vec<u8>)>, collector: &mut Collector) -> Result<()> {
    registers.take().map_or(Ok(()), |(address, bytes)| collector.data(address, &bytes))
}

/// The entry point is left out: setting the registers would overwrite memory that the image does
/// not cover. Nothing follows an `R` but the next `L`, since any other key restarts the monitor.
fn write(image: &Image, style: &Style, out: &mut dyn Write) -> io::Result<()> {
    for (address, run) in image.runs() {
        write!(out, "L{address:04X}\r\n")?;
        for row in run.chunks(style.line) {
            let digits: Vec<_> = row.iter().map(|byte| format!("{byte:02X}")).collect();
            write!(out, "{}\r\n", digits.join(" "))?;
        }
        out.write_all(b"R")?;
    }
    Ok(())
}
