//! Whether a file is text at all.

use std::borrow::Cow;

use crate::image::text::{self, CTRL_Z, RUBOUT, is_filler};

/// Without bit 7, the commonest 8080 opcodes are the hex digits A to F.
pub fn has_stray_high_bits(content: &[u8]) -> bool {
    let shown = || content.iter().filter(|&&byte| !is_filler(byte));
    shown().filter(|byte| !byte.is_ascii()).count() * 8 > shown().count()
        && !text::has_regular_parity(content)
}

/// Whether a person would call the file text, whatever it says.
pub fn is_text(content: &[u8], chip_sized: bool) -> bool {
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

/// Whether all but a few bytes are printable, leaving aside the padding at both ends. A short
/// message in an otherwise empty ROM does not count.
pub fn is_mostly_text(content: &[u8]) -> bool {
    let start = content.iter().take_while(|&&byte| is_filler(byte)).count();
    let end = content.iter().rposition(|&byte| !is_filler(byte)).map_or(start, |last| last + 1);
    let body = &content[start..end];
    let is_printable = |byte: &&u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    let printable = body.iter().filter(is_printable).count();
    printable * 10 >= body.len() * 9
        && (printable >= 64 || printable >= 8 && printable * 2 > content.len())
}
