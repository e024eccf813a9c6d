//! One hex digit for each word of a 4-bit PROM. Each becomes the low half of a byte.

use crate::error::Result;
use crate::image::collector::Collector;
use crate::image::format::{Fit, Spec};
use crate::image::listing::ledger::{self, Account, Rows};
use crate::image::listing::sequence::Sequence;
use crate::image::listing::{self, fields};
use crate::image::text;

pub const SPEC: Spec = Spec {
    name: "nibbles",
    aliases: &[],
    title: "nibbles",
    claim: Some(claim),
    read: Some(read),
    writer: None,
};

/// Leaves the digits in `nibbles`, and gives the address before them if there is one.
fn parse(line: &[u8], nibbles: &mut Vec<u8>) -> Option<Option<u64>> {
    nibbles.clear();
    let mut words = fields(listing::uncommented(line)).peekable();
    let address = match words.next_if(|word| word.ends_with(b":")) {
        Some(word) => Some(text::hex_number(&word[..word.len() - 1])?),
        None => None,
    };
    for word in words {
        nibbles.push(text::hex_number(word).filter(|_| word.len() == 1)? as u8);
    }
    (!nibbles.is_empty()).then_some(address)
}

fn claim(text: &[u8]) -> Fit {
    let (mut nibbles, mut single, mut double) = (Vec::new(), 0, 0);
    let fits = listing::mostly(text, |line| {
        let fits = parse(line, &mut nibbles).is_some();
        let words = fields(listing::uncommented(line));
        single += if fits { nibbles.len() } else { 0 };
        double += words.filter(|word| word.len() == 2 && text::is_hex(word)).count();
        fits
    });
    // Bytes that are written without their leading zeros have single digits too.
    (fits && single >= 2 && double * 8 <= single).into()
}

fn read(text: &[u8], collector: &mut Collector) -> Result<bool> {
    let (mut sequence, mut nibbles) = (Sequence::default(), Vec::new());
    ledger::account(text::lines(text), Rows::Bare, collector, |line, collector| {
        let data = listing::uncommented(line);
        if let Some(origin) = listing::origin(data) {
            sequence.begin_at(origin);
            return Ok(Account::Directive);
        }
        match parse(line, &mut nibbles) {
            Some(Some(address)) => sequence.put_at(address, &nibbles, collector).map(|()| Account::Row),
            Some(None) => sequence.put_bare(&nibbles, collector).map(|()| Account::Bytes),
            None if data.len() == 2 && text::is_hex(data) => Err(collector.error(
                format!("{} has two digits, in a list of nibbles", text::quote(data)),
                "mend it, or, if these are bytes without their leading zeros, use --input-format hexdump",
            )),
            None => Ok(Account::Unplaced),
        }
    })?;
    Ok(sequence.has_addresses)
}
