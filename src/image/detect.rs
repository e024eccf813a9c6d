//! Tells a file's format from its content.
//!
//! Neither the first bytes nor one record settle it: 8080 code often begins with `:` (LDA), and a
//! monitor ROM may hold the very end record that it punches. So each format's share of the file is
//! weighed, damaged lines included, which leaves it to the reader to say what is wrong with them.

use std::borrow::Cow;

use super::Format;
use super::formats::record::{self, Found};
use super::formats::row::{self, Line};
use super::formats::{bnpf, damage, layout};
use super::text::{self, CTRL_Z, RUBOUT, is_filler};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    Is(Format),
    /// Binary, with a doubt that the user should hear of.
    BinaryUnless {
        format: Format,
        line: usize,
    },
    /// Text in none of the formats.
    Prose,
    /// An archive or an object file, by name.
    Container(&'static str),
}

const BINARY: Verdict = Verdict::Is(Format::Bin);

pub(super) fn detect(content: &[u8]) -> Verdict {
    const SAMPLE: usize = 1 << 16;
    let chip_sized = content.len() >= 256 && content.len().is_power_of_two();
    if let Some(what) = container(content).filter(|_| !chip_sized) {
        return Verdict::Container(what);
    }
    if chip_sized && content[2..] == content[..content.len() - 2] {
        // A test pattern such as 55 55 or 55 AA, even if it can be printed.
        let doubt = Verdict::BinaryUnless { format: Format::Hexdump, line: 1 };
        return if text::is_hex(&content[..2]) { doubt } else { BINARY };
    }
    // The start of a large file is enough when it is plainly records or plainly noise.
    let leader = content.iter().take_while(|&&byte| is_filler(byte)).count();
    if let Some(sample) = content.get(..leader + SAMPLE) {
        let tally = Tally::of(&text::clean(sample));
        match tally.data_record {
            Some((format, _)) if tally.is_legible() => return Verdict::Is(format),
            None if tally.noise > SAMPLE / 32 => return BINARY,
            _ => {}
        }
    }
    judge(content, chip_sized)
}

fn judge(content: &[u8], chip_sized: bool) -> Verdict {
    let tally = Tally::of(&text::clean(content));
    let is_text = is_text(content, chip_sized);
    // Tape and damage can hide that a file is text, but not what most of it consists of.
    let mostly = |ink: usize| {
        ink >= 10
            && ink * 2 >= tally.ink
            && tally.is_legible()
            && (tally.lines > 1 || !chip_sized)
            && !has_stray_high_bits(content)
    };

    if let Some((format, line)) = tally.data_record {
        let convincing = is_text
            || tally.record_ink * 4 >= tally.ink
            || tally.is_legible() && !chip_sized
            || tally.records_before_noise >= 2;
        return if convincing {
            Verdict::Is(format)
        } else {
            Verdict::BinaryUnless { format, line }
        };
    }
    if let Some(format) = tally.other_record
        && (is_text || mostly(tally.record_ink))
    {
        return Verdict::Is(format);
    }
    if tally.word_ink > 0
        && (is_text || tally.word_ink * 2 >= tally.ink || tally.is_legible() && !chip_sized)
    {
        return Verdict::Is(Format::Bnpf);
    }
    // A ROM may hold nothing but a serial number, or a table of the hex digits.
    let padded_digits = chip_sized && !tally.clear_row && tally.row_ink * 2 < content.len();
    let has_rows = tally.clear_row || tally.row_ink * 2 >= tally.ink.max(1);
    let logged_rows = tally.clear_row && tally.is_legible() && !chip_sized;
    if is_text && has_rows || logged_rows || mostly(tally.row_ink) && !padded_digits {
        return Verdict::Is(Format::Hexdump);
    }
    if let Some(format) = tally.damaged
        && (is_text || mostly(tally.damaged_ink))
    {
        return Verdict::Is(format);
    }
    if is_text { Verdict::Prose } else { BINARY }
}

/// What the lines of a cleaned file look like. Ink is a count of the characters that show.
#[derive(Default)]
struct Tally {
    /// One more than the line ends.
    lines: usize,
    ink: usize,
    noise: usize,
    /// The first record with data and a right checksum, and its line.
    data_record: Option<(Format, usize)>,
    /// The first record with no data or a wrong checksum.
    other_record: Option<Format>,
    records_before_noise: usize,
    record_ink: usize,
    /// BNPF words.
    word_ink: usize,
    row_ink: usize,
    /// Whether there is a row of hex text that prose would not have by chance.
    clear_row: bool,
    damaged: Option<Format>,
    damaged_ink: usize,
}

impl Tally {
    fn of(text: &[u8]) -> Self {
        let mut tally = Self::default();
        let mut bytes = Vec::new();
        for (number, line) in text::lines(text) {
            tally.add(number, text::trim(line), &mut bytes);
            tally.noise += line.iter().filter(|&&byte| text::is_noise(byte)).count();
            tally.lines = number;
        }
        tally.lines += usize::from(matches!(text.last(), Some(b'\n' | b'\r')));
        tally
    }

    fn add(&mut self, number: usize, line: &[u8], bytes: &mut Vec<u8>) {
        let ink = text::ink(line);
        self.ink += ink;
        let as_row = row::parse(line, false, bytes);
        // Rows come first, because the text column of a dump can show a record.
        if let Line::Row(row) = &as_row {
            self.row_ink += ink;
            self.clear_row |= bytes.len() >= 4 || row.address.is_some_and(|a| a.is_unmistakable());
        } else if let Some(found) = record::find(line).filter(|found| !found.is_commented_out) {
            self.add_record(number, &found);
            self.record_ink += ink;
        } else if let words @ 1.. = bnpf::count_words(line) {
            self.word_ink += words * bnpf::WORD_LENGTH;
        } else if let Some(format) = damage::guess_format(line) {
            self.damaged.get_or_insert(format);
            self.damaged_ink += ink;
        } else if let Line::Digits(_) | Line::Damaged(_) | Line::Words = as_row {
            self.row_ink += ink;
        } else if layout::origin(line).is_some() || layout::keys(line).is_some() {
            self.row_ink += ink;
        }
    }

    fn add_record(&mut self, number: usize, found: &Found) {
        if found.is_sound && found.has_data {
            self.data_record.get_or_insert((found.format, number));
        } else {
            self.other_record.get_or_insert(found.format);
        }
        self.records_before_noise += usize::from(found.is_sound && self.noise == 0);
    }

    /// Random bytes are about one part in eight noise, and code more.
    fn is_legible(&self) -> bool {
        self.noise <= 1 + self.ink / 100
    }
}

/// Without bit 7, the commonest 8080 opcodes are the hex digits A to F.
fn has_stray_high_bits(content: &[u8]) -> bool {
    let shown = || content.iter().filter(|&&byte| !is_filler(byte));
    shown().filter(|byte| !byte.is_ascii()).count() * 8 > shown().count()
        && !text::has_regular_parity(content)
}

/// Whether a person would call the file text, whatever it says.
fn is_text(content: &[u8], chip_sized: bool) -> bool {
    let decoded = text::decode_text(content);
    let is_marked = matches!(content, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]);
    let is_ascii_hex = content.starts_with(b"\x02") && text::trim(content).starts_with(b"$A");
    if is_ascii_hex && content.is_ascii() || is_worded(before_slack(&decoded), chip_sized) {
        return true;
    }
    if chip_sized && !is_marked && matches!(decoded, Cow::Owned(_)) {
        // As likely a table of 16-bit numbers as UTF-16.
        return false;
    }
    let padding = decoded.iter().rev().take_while(|&&byte| byte == CTRL_Z).count();
    let body = &decoded[..decoded.len() - padding];
    let has_line_end = body.iter().any(|byte| matches!(byte & 0x7F, b'\n' | b'\r'));
    if body.is_empty() || chip_sized && padding > 0 && !has_line_end {
        return content == "\u{FEFF}".as_bytes();
    }
    if let Ok(text) = str::from_utf8(body)
        && !text.contains(|c: char| c.is_control() && !c.is_ascii_whitespace())
    {
        // Any bytes at all make characters when they are read as UTF-16.
        return text.bytes().filter(u8::is_ascii).count() * 8 >= text.chars().count();
    }
    !chip_sized && has_line_end && is_rough_text(body)
}

/// CP/M ends text with Ctrl-Z, and fills the last 128 bytes with whatever was in its buffer.
fn before_slack(content: &[u8]) -> &[u8] {
    const SECTOR: usize = 128;
    match memchr::memchr(CTRL_Z, content) {
        Some(at) if content.len().is_multiple_of(SECTOR) && content.len() - at <= SECTOR => {
            &content[..at]
        }
        _ => content,
    }
}

/// Words and spaces in any code page, or with parity, and no control character or padding at all.
fn is_worded(content: &[u8], needs_lines: bool) -> bool {
    let has_parity = text::has_regular_parity(content);
    let plain = || content.iter().map(|&byte| if has_parity { byte & 0x7F } else { byte });
    let count = |wanted: &[u8]| plain().filter(|byte| wanted.contains(byte)).count();
    content.len() >= 24
        && content.last() != Some(&0xFF)
        && plain().all(|byte| byte >= b' ' && byte != RUBOUT || byte.is_ascii_whitespace())
        && count(b" \t") >= (content.len() / 16).max(3)
        && (!needs_lines || count(b"\r\n") >= content.len() / 128)
}

/// What a binary file is, if it is a wrapping for data and not the data itself.
fn container(content: &[u8]) -> Option<&'static str> {
    match content {
        [0x7F, b'E', b'L', b'F', ..] => Some("an ELF file"),
        [b'P', b'K', 3, 4, ..] => Some("a ZIP archive"),
        [b'7', b'z', 0xBC, 0xAF, ..] => Some("a 7-Zip archive"),
        [0x1F, 0x8B, 8, ..0x20, ..] => Some("a gzip file"),
        _ => None,
    }
}

/// Text on tape, in an old code page, or with a stray byte.
fn is_rough_text(content: &[u8]) -> bool {
    let (mut length, mut high, mut even, mut controls) = (0, 0, 0, 0);
    let mut at_line_start = true;
    let trailer = content.iter().rev().take_while(|&&byte| is_filler(byte)).count();
    for &byte in &content[..content.len() - trailer] {
        if at_line_start && is_filler(byte) {
            continue;
        }
        at_line_start = matches!(byte & 0x7F, b'\n' | b'\r');
        length += 1;
        high += usize::from(byte >= 0x80);
        even += usize::from(byte.count_ones() % 2 == 0);
        controls += usize::from(text::is_noise(byte & 0x7F) || is_filler(byte));
    }
    let has_parity = high == length || even == length || even == 0;
    let is_long_enough = length >= 16 || content.len() >= 16 && length >= 6 && high == 0;
    is_long_enough && controls * 40 <= length && (has_parity || high * 10 <= length)
}
