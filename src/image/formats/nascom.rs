//! The Nascom's listing: an address, eight bytes and the sum of all those. Two backspaces then hide
//! the sum on the screen, and a full stop ends the file.

use crate::error::Result;
use crate::image::checksums::sum16;
use crate::image::collector::Collector;
use crate::image::format::{Fit, Spec};
use crate::image::listing::ledger::{self, Account, Rows};
use crate::image::listing::{self, sequence::Sequence};
use crate::image::records::Checksum;
use crate::image::text;

pub const SPEC: Spec = Spec {
    name: "nascom",
    aliases: &["nas"],
    title: "a Nascom listing",
    claim: Some(claim),
    read: Some(read),
    writer: None,
};

const WIDTH: usize = 8;
const BACKSPACE: u8 = 8;

/// Gives the address, and leaves all that follows it in `bytes`.
fn parse(line: &[u8], bytes: &mut Vec<u8>) -> Option<u16> {
    bytes.clear();
    let mut words = text::words(listing::uncommented(line));
    let address = words.next().filter(|word| word.len() == 4).and_then(text::hex_number)?;
    for word in words {
        bytes.push(text::hex_byte(word)?);
    }
    (1..=WIDTH + 1).contains(&bytes.len()).then_some(address as u16)
}

fn sum(address: u16, data: &[u8]) -> u8 {
    sum16(&address.to_be_bytes()).wrapping_add(sum16(data)) as u8
}

fn claim(text: &[u8]) -> Fit {
    let (mut bytes, mut above) = (Vec::new(), None);
    let (mut signs, mut rows_of_nine) = (0, 0);
    let fits = listing::mostly(text, |line| {
        let Some(address) = parse(line, &mut bytes) else { return text::trim(line) == b"." };
        let has_ninth = bytes.len() > WIDTH;
        let step = std::mem::replace(&mut above, has_ninth.then_some(address))
            .map(|above| usize::from(address.wrapping_sub(above)));
        signs += usize::from(has_ninth && bytes[WIDTH] == sum(address, &bytes[..WIDTH]));
        signs += usize::from(has_ninth && line.contains(&BACKSPACE));
        signs += usize::from(has_ninth && step == Some(WIDTH)) * 2;
        rows_of_nine += usize::from(step == Some(WIDTH + 1)) * 2;
        true
    });
    let has_stop = text::trim(text).ends_with(b".");
    (fits && signs > 0 && signs + usize::from(has_stop) >= 2 + rows_of_nine).into()
}

fn read(text: &[u8], collector: &mut Collector) -> Result<bool> {
    let (mut sequence, mut bytes) = (Sequence::default(), Vec::new());
    let has_sums =
        text::lines(text).any(|(_, line)| parse(line, &mut bytes).is_some() && bytes.len() > WIDTH);
    ledger::account(text::lines(text), Rows::Addressed, collector, |line, collector| {
        let Some(address) = parse(line, &mut bytes) else {
            let is_row = line.ends_with(&[BACKSPACE]) && text::count_hex(line) > 4;
            return if is_row {
                Err(collector.damaged_row(text::trim(line)))
            } else {
                Ok(Account::Unplaced)
            };
        };
        // Some programs write a short last row, and leave its sum out.
        let is_summed = bytes.len() > WIDTH || has_sums && line.contains(&BACKSPACE);
        if let Some(stated) = bytes.pop_if(|_| is_summed) {
            let right = sum(address, &bytes).into();
            Checksum { stated: stated.into(), right, digits: 2 }.check(collector)?;
        } else if has_sums && bytes.len() == WIDTH {
            collector.warn("this row has no checksum, or has lost a byte", "check its bytes")?;
        }
        sequence.put_at(address.into(), &bytes, collector).map(|()| Account::Row)
    })?;
    Ok(true)
}
