//! Logisim's memory image: `v2.0 raw`, then values in hex. `16*0` is sixteen of 0.

use crate::error::Result;
use crate::image::collector::Collector;
use crate::image::format::{Fit, Spec};
use crate::image::listing::ledger::{self, Account, Rows};
use crate::image::listing::{fields, row, uncommented};
use crate::image::text;

pub const SPEC: Spec = Spec {
    name: "logisim",
    aliases: &[],
    title: "a Logisim image",
    claim: Some(claim),
    read: Some(read),
    writer: None,
};

fn is_header(line: &[u8]) -> bool {
    uncommented(line).eq_ignore_ascii_case(b"v2.0 raw")
}

/// How many times a word's value comes, and the value.
fn run(word: &[u8]) -> Option<(u64, u64)> {
    let (count, value) = match memchr::memchr(b'*', word) {
        Some(star) => (text::number(&word[..star], 10)?, &word[star + 1..]),
        None => (1, word),
    };
    Some((count, text::hex_number(row::strip_radix(value))?))
}

fn claim(text: &[u8]) -> Fit {
    let lines = || text::lines(text).map(|(_, line)| uncommented(line)).filter(|l| !l.is_empty());
    let Some(header) = lines().take(8).position(is_header) else { return Fit::No };
    // One wide word to a line, each with all its digits, is hex text: high byte first.
    let width = lines().nth(header + 1).map_or(0, <[u8]>::len);
    let is_word = |line: &[u8]| line.len() == width && text::is_hex(line);
    (width <= 2 || width % 2 == 1 || !lines().skip(header + 1).all(is_word)).into()
}

fn read(text: &[u8], collector: &mut Collector) -> Result<bool> {
    let (mut next, mut bytes) = (0, Vec::new());
    ledger::account(text::lines(text), Rows::Bare, collector, |line, collector| {
        let data = uncommented(line);
        if is_header(line) && collector.is_empty() {
            return Ok(Account::Directive);
        } else if fields(data).all(|word| run(word).is_none()) {
            return Ok(Account::Unplaced);
        } else if let Some(word) = fields(data).find(|word| run(word).is_none()) {
            // "ROM 1" has a number, and is still a title.
            let is_title = word.iter().filter(|byte| !byte.is_ascii_hexdigit()).count() > 1;
            return if is_title { Ok(Account::Unplaced) } else { Err(collector.damaged_row(word)) };
        }
        bytes.clear();
        for (count, value) in fields(data).filter_map(run) {
            let byte = u8::try_from(value).map_err(|_| {
                let cause = format!("the value {value:X} is wider than a byte");
                collector.error(cause, "save the memory from Logisim as binary")
            })?;
            if count == 1 {
                bytes.push(byte);
                continue;
            }
            collector.data(next, &bytes)?;
            next += bytes.len() as u64;
            bytes.clear();
            collector.repeated(next, &[byte], count)?;
            next += count;
        }
        collector.data(next, &bytes)?;
        next += bytes.len() as u64;
        Ok(Account::Bytes)
    })?;
    Ok(false)
}
