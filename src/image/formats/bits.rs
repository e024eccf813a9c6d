//! Rows of binary digits, top bit first, as truth tables, `$readmemb` and `xxd -b` have them.

use crate::error::Result;
use crate::image::collector::{Collector, MEND};
use crate::image::format::{Fit, Spec};
use crate::image::listing::ledger::{self, Account, Rows};
use crate::image::listing::sequence::Sequence;
use crate::image::listing::{self, fields, row};
use crate::image::text;

pub const SPEC: Spec = Spec {
    name: "bits",
    aliases: &[],
    title: "binary digits",
    claim: Some(claim),
    read: Some(read),
    writer: None,
};

/// Fewer digits than this are too easily hex that has only zeros and ones.
const CONVINCING: usize = 32;

struct DigitRow<'t> {
    address: Option<&'t [u8]>,
    /// The digits in one word. A word of less than 8 is the low bits of a byte.
    width: usize,
}

/// The digits of a word such as `0101` or `0b0101`.
fn digits(word: &[u8]) -> Option<&[u8]> {
    let digits = word.strip_prefix(b"0b").filter(|rest| rest.len() == 8).unwrap_or(word);
    digits.iter().all(|digit| matches!(digit, b'0' | b'1')).then_some(digits)
}

fn value(digits: &[u8]) -> u8 {
    digits.iter().fold(0, |byte, digit| byte << 1 | digit & 1)
}

fn parse<'t>(line: &'t [u8], bytes: &mut Vec<u8>) -> Option<DigitRow<'t>> {
    bytes.clear();
    let data = listing::uncommented(line);
    if fields(data).count() == 8 && fields(data).all(|word| matches!(word, b"0" | b"1")) {
        bytes.push(value(&fields(data).map(|word| word[0]).collect::<Vec<_>>()));
        return Some(DigitRow { address: None, width: 8 });
    }
    let mut words = fields(data).peekable();
    let first = *words.peek()?;
    // A word that has lost or gained a digit is no address.
    let is_address = first.ends_with(b":") || first.len() <= 6 && fields(data).nth(1).is_some();
    let address = match words.next_if(|_| is_address) {
        Some(word) => Some(
            Some(word.strip_suffix(b":").unwrap_or(word))
                .filter(|digits| text::hex_number(digits).is_some())?,
        ),
        None => None,
    };
    let width = digits(words.peek()?)?.len();
    let mut count = 0;
    while let Some(word) = words.next_if(|w| digits(w).is_some_and(|d| d.len() == width)) {
        bytes.extend(digits(word)?.chunks(8).map(value));
        count += 1;
    }
    let line = text::trim(line);
    let has_column = || {
        let widest = bytes.len().min(line.len()).min(row::WIDEST_COLUMN);
        address.is_some() && (1..=widest).any(|n| row::shows(&line[line.len() - n..], bytes))
    };
    let is_one_value = count == 1 && (address.is_none() || first.ends_with(b":"));
    ((width == 8 || is_one_value) && (words.peek().is_none() || has_column()))
        .then_some(DigitRow { address, width })
}

/// The width of most rows, and whether most have addresses.
fn layout(text: &[u8]) -> Option<(usize, bool)> {
    let mut bytes = Vec::new();
    let rows = text::lines(text).filter_map(|(_, line)| parse(line, &mut bytes)).take(99);
    let mut layouts: Vec<_> = rows.map(|row| (row.width, row.address.is_some())).collect();
    layouts.sort_unstable();
    layouts.chunk_by(|a, b| a == b).max_by_key(|same| same.len()).map(|same| same[0])
}

/// Addresses are hex, unless one steps from 9 to 10, or the text begins with STX as the Spectrum
/// programmer's format does.
fn address_radix(text: &[u8]) -> u32 {
    let mut bytes = Vec::new();
    let addresses = text::lines(text).filter_map(|(_, line)| parse(line, &mut bytes)?.address);
    let values: Option<Vec<_>> =
        addresses.take(99).map(|digits| text::number(digits, 10)).collect();
    let carries = |pair: &[u64]| pair[0] % 10 == 9 && pair[0] + 1 == pair[1];
    let is_decimal = |values: Vec<_>| text.starts_with(b"\x02") || values.windows(2).any(carries);
    if values.is_some_and(is_decimal) { 10 } else { 16 }
}

fn claim(text: &[u8]) -> Fit {
    let Some((width @ 3.., _)) = layout(text) else { return Fit::No };
    let (mut bytes, mut count) = (Vec::new(), 0);
    // Which of 00, 01, 10 and 11 the bytes would be if the digits were hex.
    let mut pairs = [false; 4];
    let fits = listing::mostly(text, |line| {
        let fits = parse(line, &mut bytes).is_some_and(|row| row.width == width);
        for byte in bytes.iter().filter(|_| fits) {
            (0..4).for_each(|pair| pairs[usize::from(byte >> (2 * pair) & 3)] = true);
            count += width.min(8);
        }
        fits
    });
    let has_ones = pairs[1..].contains(&true);
    match width {
        _ if !fits => Fit::No,
        4..=8 if count >= CONVINCING && has_ones => Fit::Yes,
        8 => Fit::Perhaps,
        3..8 if count >= CONVINCING => Fit::Perhaps,
        9.. if count >= CONVINCING && pairs[2] && pairs[3] => Fit::Perhaps,
        _ => Fit::No,
    }
}

fn read(text: &[u8], collector: &mut Collector) -> Result<bool> {
    let (width, has_addresses) = layout(text).unwrap_or((8, false));
    let (mut sequence, mut bytes) = (Sequence::default(), Vec::new());
    let radix = address_radix(text);
    let rows = if has_addresses { Rows::Addressed } else { Rows::Bare };
    ledger::account(text::lines(text), rows, collector, |line, collector| {
        if let Some(origin) = listing::origin(listing::uncommented(line)) {
            sequence.begin_at(origin);
            return Ok(Account::Directive);
        }
        let Some(row) = parse(line, &mut bytes) else { return Ok(Account::Unplaced) };
        if row.width != width || row.address.is_some() != has_addresses {
            return Err(collector.damaged_row(text::trim(line)));
        } else if width > 8 && !width.is_multiple_of(8) {
            let cause = format!("words of {width} bits are no whole number of bytes");
            return Err(collector.error(cause, "pad them with zeros on the left"));
        }
        let Some(address) = row.address else {
            return sequence.put(&bytes, collector).map(|()| Account::Bytes);
        };
        let address = text::number(address, radix).ok_or_else(|| collector.damaged_row(address))?;
        // Octal or binary addresses would leave gaps if they were taken for hex.
        if radix == 16 && sequence.rows > 0 && address != sequence.next {
            let cause =
                format!("the address is {address:X} where {:X}, in hex, is due", sequence.next);
            return Err(collector.error(cause, MEND));
        }
        sequence.put_at(address, &bytes, collector).map(|()| Account::Row)
    })?;
    Ok(sequence.has_addresses)
}
