//! Rows such as `0010=D3,68,2F`. They can be told apart even when their line ends have been lost.

use crate::error::Result;
use crate::image::collector::Collector;
use crate::image::listing::ledger::{self, Account, Rows};
use crate::image::listing::{self, fields, sequence::Sequence};
use crate::image::text;

/// Where each `=` is that has digits on both sides, and how many come before it.
fn signs(text: &[u8]) -> impl Iterator<Item = (usize, usize)> {
    memchr::memchr_iter(b'=', text).filter_map(|at| {
        let before = text[..at].iter().rev().take_while(|byte| byte.is_ascii_hexdigit()).count();
        let after = text[at + 1..].strip_prefix(b" ").unwrap_or(&text[at + 1..]);
        (before >= 2 && after.get(..2).is_some_and(text::is_hex)).then_some((at, before))
    })
}

/// The digits in an address. A row that has run into the one above has that row's last byte too.
fn address_width(text: &[u8]) -> usize {
    let width = |(at, digits): (usize, usize)| match text[..at - digits].last() {
        None | Some(b'\n' | b'\r') => Some(digits),
        Some(b',') => Some(digits - 2),
        _ => None,
    };
    let mut widths: Vec<_> = signs(text).take(99).filter_map(width).collect();
    widths.sort_unstable();
    widths.get(widths.len() / 2).copied().filter(|width| (2..=8).contains(width)).unwrap_or(4)
}

/// The lines, cut in front of each address. Each piece has the number of its line.
fn pieces(text: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    let width = address_width(text);
    let is_one_line =
        text::lines(text).filter(|(_, line)| signs(line).next().is_some()).nth(1).is_none();
    text::lines(text).flat_map(move |(number, line)| {
        // A comment that has one row in it keeps it, unless the line ends are lost.
        let has_run_on = is_one_line || signs(line).nth(1).is_some();
        let cuts = signs(line).filter(move |&(_, digits)| has_run_on && digits >= width);
        let mut from = 0;
        cuts.map(move |(at, _)| at - width)
            .chain([line.len()])
            .map(move |to| (number, &line[std::mem::replace(&mut from, to)..to]))
    })
}

/// Gives the address, and leaves the data in `bytes`.
fn parse(piece: &[u8], bytes: &mut Vec<u8>) -> Option<u64> {
    bytes.clear();
    let piece = listing::uncommented(piece);
    let (address, data) = piece.split_at(memchr::memchr(b'=', piece)?);
    let is_unbroken = fields(data).nth(1).is_none();
    for word in fields(&data[1..]) {
        if word.len() != 2 && !is_unbroken {
            return None;
        }
        for pair in word.chunks(2) {
            bytes.push(text::hex_byte(pair)?);
        }
    }
    text::hex_number(address).filter(|_| !bytes.is_empty())
}

pub fn fits(text: &[u8]) -> bool {
    if signs(text).next().is_none() {
        return false;
    }
    let (mut bytes, mut ink, mut in_rows, mut longest) = (Vec::new(), 0, 0, 0);
    for (_, piece) in pieces(text) {
        let shown = text::ink(listing::uncommented(piece));
        ink += shown;
        if parse(piece, &mut bytes).is_some() {
            in_rows += shown;
            longest = bytes.len().max(longest);
        }
    }
    in_rows * 2 >= ink && (longest > 2 || in_rows >= 32)
}

pub fn read(text: &[u8], collector: &mut Collector) -> Result<bool> {
    let (mut sequence, mut bytes, width) = (Sequence::default(), Vec::new(), address_width(text));
    ledger::account(pieces(text), Rows::Addressed, collector, |piece, collector| {
        let shown = listing::uncommented(piece);
        match parse(piece, &mut bytes) {
            Some(address) if shown.get(width) == Some(&b'=') => {
                sequence.put_at(address, &bytes, collector).map(|()| Account::Row)
            }
            Some(_) => Err(collector.damaged_row(shown)),
            None if signs(shown).any(|(_, digits)| digits >= width) => {
                Err(collector.damaged_row(shown))
            }
            None => Ok(Account::Unplaced),
        }
    })?;
    Ok(true)
}
