//! Intel's BNPF: each byte is `B`, eight of `P` (1) and `N` (0) from the top bit down, and `F`.
//!
//! There are no addresses and no checksums, so one word passed over would shift all the rest.
//! Anything that is nearly a word is therefore an error.

use std::io::{self, Write};

use super::bin;
use crate::error::Result;
use crate::image::collector::{Collector, MEND};
use crate::image::format::{Spec, Style, Writer};
use crate::image::listing::row::{self, ListingLine};
use crate::image::{Image, text};

pub const SPEC: Spec = Spec {
    name: "bnpf",
    aliases: &["bpnf"],
    title: "BNPF",
    claim: None,
    read: Some(read),
    writer: Some(Writer {
        extensions: &["bnpf", "bnp", "bpnf"],
        highest: None,
        line: Some((4, |_, _| 255)),
        write,
    }),
};

pub const WORD_LENGTH: usize = 10;

/// The value of the word with which `text` begins.
fn word(text: &[u8]) -> Option<u8> {
    let [b'B' | b'b', bits @ .., b'F' | b'f'] = text.get(..WORD_LENGTH)? else { return None };
    bits.iter().try_fold(0, |byte, bit| match bit {
        b'P' | b'p' => Some(byte << 1 | 1),
        b'N' | b'n' => Some(byte << 1),
        _ => None,
    })
}

pub fn count_words(line: &[u8]) -> usize {
    memchr::memchr2_iter(b'B', b'b', line).filter(|&at| word(&line[at..]).is_some()).count()
}

fn count_bits(text: &[u8]) -> usize {
    text.iter().filter(|byte| matches!(byte, b'P' | b'p' | b'N' | b'n')).count()
}

/// Whether a line with no whole word is made of broken ones.
pub fn resembles_words(line: &[u8]) -> bool {
    count_bits(line) >= 6 && count_bits(line) * 5 >= text::ink(line) * 3
}

/// The first scrap of a word in the text between words. Titles have their B's and F's, so a lone
/// letter counts only `beside_words`.
fn scrap(between: &[u8], beside_words: bool) -> Option<&[u8]> {
    between.split(|byte| byte.is_ascii() && !byte.is_ascii_alphanumeric()).find(|letters| {
        let begins = matches!(letters, [b'B' | b'b', ..]);
        let ends = matches!(letters, [.., b'F' | b'f']);
        let bits = count_bits(letters);
        let frame = usize::from(begins) + usize::from(ends);
        let is_part = frame > 0 && bits + frame == letters.len() && (bits > 0 || beside_words);
        is_part && !letters.eq_ignore_ascii_case(b"BNPF") && !letters.eq_ignore_ascii_case(b"BPNF")
            || bits >= 4 && bits * 3 >= (letters.len() - frame) * 2
            || frame == 2 && letters.len() == WORD_LENGTH
    })
}

fn read(text: &[u8], collector: &mut Collector) -> Result<bool> {
    let mut bytes = Vec::new();
    let mut address = 0;
    for (number, line) in text::lines(text) {
        collector.line = number;
        let check = |between, beside_words| match scrap(between, beside_words) {
            Some(scrap) => Err(collector.error(
                format!("damaged word: {} is not B, eight of P and N, and F", text::quote(scrap)),
                MEND,
            )),
            None => Ok(()),
        };
        bytes.clear();
        let mut done = 0;
        for at in memchr::memchr2_iter(b'B', b'b', line) {
            if let Some(byte) = word(&line[at..]) {
                check(&line[done..at], true)?;
                bytes.push(byte);
                done = at + WORD_LENGTH;
            }
        }
        let rest = text::trim(&line[done..]);
        check(rest, done > 0 && !text::is_comment(rest) || address > 0 && rest.len() == 1)?;
        collector.data(address, &bytes)?;
        address += bytes.len() as u64;

        if done > 0 && text::is_comment(text::trim(line)) {
            collector
                .warn("words in a comment were read as data", "delete them if they are not")?;
        } else if matches!(row::parse(line, false, &mut bytes), ListingLine::Row(_))
            && bytes.len() >= 4
        {
            let cause = "a row of hex text among the words is left out";
            collector.warn(cause, "put it in a file of its own if it is data")?;
        }
    }
    Ok(false)
}

fn write(image: &Image, style: &Style, out: &mut dyn Write) -> io::Result<()> {
    let mut words = Words { out: &mut *out, per_line: style.line, written: 0 };
    bin::write(image, style, &mut words)?;
    if image.is_empty() { Ok(()) } else { out.write_all(b"\n") }
}

/// Spells out the bytes that are written to it.
struct Words<W> {
    out: W,
    per_line: usize,
    written: usize,
}

impl<W: Write> Write for Words<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        for byte in bytes {
            let mut word = *b" BNNNNNNNNF";
            if self.written.is_multiple_of(self.per_line) {
                word[0] = b'\n';
            }
            for bit in (0..8).filter(|bit| byte & 0x80 >> bit != 0) {
                word[2 + bit] = b'P';
            }
            self.out.write_all(&word[usize::from(self.written == 0)..])?;
            self.written += 1;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
