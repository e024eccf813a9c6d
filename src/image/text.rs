//! From a file's bytes to lines of ASCII: encodings, paper tape, line ends and hex digits.

use std::borrow::Cow;

pub(super) const CTRL_Z: u8 = 0x1A;
pub(super) const RUBOUT: u8 = 0x7F;
const ESCAPE: u8 = 0x1B;
const NO_BREAK_SPACE: u8 = 0xA0;

/// Strips a byte-order mark, and turns UTF-16 of either order, marked or not, into UTF-8.
pub(crate) fn decode_text(content: &[u8]) -> Cow<'_, [u8]> {
    match content {
        [0xEF, 0xBB, 0xBF, rest @ ..] => rest.into(),
        [0xFF, 0xFE, rest @ ..] => from_utf16(rest, u16::from_le_bytes).into(),
        [0xFE, 0xFF, rest @ ..] => from_utf16(rest, u16::from_be_bytes).into(),
        _ => [u16::from_le_bytes, u16::from_be_bytes]
            .into_iter()
            .find(|&unit| is_utf16(content, unit))
            .map_or(content.into(), |unit| from_utf16(content, unit).into()),
    }
}

/// Without a mark, UTF-16 shows only by being mostly ASCII.
fn is_utf16(content: &[u8], unit: fn([u8; 2]) -> u16) -> bool {
    let (pairs, _) = content.as_chunks();
    let head = &pairs[..pairs.len().min(1024)];
    let ascii = head.iter().filter(|&&pair| matches!(unit(pair), 9 | 10 | 13 | 0x20..=0x7E));
    head.len() >= 2 && ascii.count() * 3 >= head.len() * 2
}

fn from_utf16(content: &[u8], unit: fn([u8; 2]) -> u16) -> Vec<u8> {
    let (pairs, odd) = content.as_chunks();
    let mut text = String::with_capacity(pairs.len());
    let units = pairs.iter().map(|&pair| unit(pair));
    text.extend(char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)));
    // Half a character is damage, unless it is the line end or Ctrl-Z that an 8-bit tool added.
    match *odd {
        [] | [0] => {}
        [byte @ (b'\n' | b'\r' | CTRL_Z)] => text.push(byte.into()),
        _ => text.push(char::REPLACEMENT_CHARACTER),
    }
    text.into_bytes()
}

/// Decodes, then takes out what tapes, terminals and word processors add: parity, NULs, rubouts,
/// colour codes and unusual spaces. Clean text is not copied.
pub(super) fn clean(content: &[u8]) -> Cow<'_, [u8]> {
    let text = decode_text(content);
    if is_plain(&text) {
        return text;
    }
    // Parity can make valid UTF-8, as it does of the "F " between the words of BNPF.
    let is_punched = has_regular_parity(&text);
    let mut cleaned = match str::from_utf8(&text).ok().filter(|_| !is_punched) {
        Some(unicode) if !unicode.contains(|c| plain(c) != Some(c) || c == char::from(ESCAPE)) => {
            return text;
        }
        Some(unicode) => unicode.chars().filter_map(plain).collect::<String>().into_bytes(),
        None => {
            let has_parity = is_punched || has_ragged_parity(&text);
            let mut bytes = text.into_owned();
            bytes.retain_mut(|byte| {
                if has_parity || *byte == NO_BREAK_SPACE {
                    *byte &= 0x7F;
                }
                !matches!(*byte & 0x7F, 0 | RUBOUT)
            });
            bytes
        }
    };
    strip_control_sequences(&mut cleaned);
    cleaned.into()
}

/// Whether it is ASCII from which `clean` would take nothing.
pub(super) fn is_plain(text: &[u8]) -> bool {
    // Whole blocks are tested without an early exit, which lets the compiler use vectors.
    let unusual = |byte: u8| (byte == 0) | (byte == ESCAPE) | (byte >= RUBOUT);
    !text.chunks(4096).any(|block| block.iter().fold(false, |any, &byte| any | unusual(byte)))
}

/// Whether bit 7 is even, odd or mark parity throughout, leader and padding apart.
pub(super) fn has_regular_parity(text: &[u8]) -> bool {
    let punched = || text.iter().filter(|&&byte| !is_filler(byte));
    let is_even = |byte: &u8| byte.count_ones().is_multiple_of(2);
    !punched().any(u8::is_ascii) || punched().all(is_even) || !punched().any(is_even)
}

/// Whether bit 7 is parity in part of the text. If not, it marks the letters of a code page, which
/// without it could turn into digits and line ends.
fn has_ragged_parity(text: &[u8]) -> bool {
    let (mut length, mut high, mut in_records) = (0_usize, 0, 0);
    for &byte in text.iter().filter(|&&byte| !is_filler(byte)) {
        let fits = matches!(byte & 0x7F, b'0'..=b';' | b'A'..=b'F' | b'N' | b'P' | b'S' | ..=b' ');
        length += 1;
        high += usize::from(byte >= 0x80);
        in_records += usize::from(byte >= 0x80 && fits);
    }
    length >= 64 && high * 3 >= length || in_records * 4 >= high * 3
}

fn plain(c: char) -> Option<char> {
    match c {
        '\0' | '\x7F' | '\u{FEFF}' | '\u{200B}' => None,
        '\u{85}' | '\u{2028}' | '\u{2029}' => Some('\n'),
        _ if !c.is_ascii() && c.is_whitespace() => Some(' '),
        _ => Some(c),
    }
}

/// Removes `ESC [ parameters letter`, as a terminal log and a coloured `xxd` have them.
fn strip_control_sequences(text: &mut Vec<u8>) {
    let (mut from, mut to) = (0, 0);
    while from < text.len() {
        if let [ESCAPE, b'[', rest @ ..] = &text[from..] {
            let length = rest.iter().take_while(|b| matches!(b, b'0'..=b'9' | b';' | b'?')).count();
            if rest.get(length).is_some_and(u8::is_ascii_alphabetic) {
                from += length + 3;
                continue;
            }
        }
        text[to] = text[from];
        (from, to) = (from + 1, to + 1);
    }
    text.truncate(to);
}

/// The lines and their numbers, from 1, whichever line ends they have.
pub(super) fn lines(mut rest: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    (1..).zip(std::iter::from_fn(move || {
        if rest.is_empty() {
            return None;
        }
        let line;
        (line, rest) = split_line(rest);
        Some(line)
    }))
}

/// The first line, and all that follows its end.
pub(super) fn split_line(text: &[u8]) -> (&[u8], &[u8]) {
    let (line, end) = text.split_at(memchr::memchr2(b'\n', b'\r', text).unwrap_or(text.len()));
    (line, after_line_end(end))
}

/// `end` begins with a line's end, or is empty.
#[inline]
pub(super) fn after_line_end(end: &[u8]) -> &[u8] {
    match end {
        [b'\r', b'\r', b'\n', next @ ..] | [b'\r', b'\n', next @ ..] => next,
        [b'\n', b'\r', next @ ..] if !next.starts_with(b"\n") => next,
        [_, next @ ..] => next,
        [] => end,
    }
}

/// Where the last line that is not empty begins, unless that is the first.
pub(super) fn last_line_start(text: &[u8]) -> Option<usize> {
    let last = text.iter().rposition(|byte| !matches!(byte, b'\n' | b'\r'))?;
    memchr::memrchr2(b'\n', b'\r', &text[..last]).map(|end| end + 1)
}

/// Spaces and control characters: none of them shows on paper.
pub(super) fn is_space(byte: u8) -> bool {
    byte <= b' '
}

/// Leader, trailer, or the unused part of a ROM.
pub(super) fn is_filler(byte: u8) -> bool {
    matches!(byte & 0x7F, 0 | RUBOUT | CTRL_Z)
}

/// A control character that no editor or terminal session leaves in text.
pub(super) fn is_noise(byte: u8) -> bool {
    const XON: u8 = 0x11;
    const XOFF: u8 = 0x14;
    byte < b' ' && !matches!(byte, 0x07..=0x0D | XON..=XOFF | CTRL_Z | ESCAPE)
}

pub(super) fn trim_start(text: &[u8]) -> &[u8] {
    &text[text.iter().take_while(|&&byte| is_space(byte)).count()..]
}

pub(super) fn trim(text: &[u8]) -> &[u8] {
    let text = trim_start(text);
    &text[..text.len() - text.iter().rev().take_while(|&&byte| is_space(byte)).count()]
}

pub(super) fn words(text: &[u8]) -> impl DoubleEndedIterator<Item = &[u8]> {
    text.split(|&byte| is_space(byte)).filter(|word| !word.is_empty())
}

/// How many characters show.
pub(super) fn ink(text: &[u8]) -> usize {
    text.iter().filter(|&&byte| !is_space(byte)).count()
}

pub(super) fn is_comment(trimmed: &[u8]) -> bool {
    matches!(trimmed, [b'#' | b';', ..] | [b'/', b'/', ..])
}

/// The start of a piece of a file, for a message.
pub(super) fn quote(text: &[u8]) -> String {
    const SHOWN: usize = 24;
    let more = if text.len() > SHOWN { "..." } else { "" };
    format!("\"{}{more}\"", String::from_utf8_lossy(&text[..text.len().min(SHOWN)]))
}

/// Each character's value as a hex digit, or FF.
const DIGITS: [u8; 256] = {
    let mut table = [0xFF; 256];
    let mut value = 0;
    while value < 16 {
        table[b"0123456789ABCDEF"[value] as usize] = value as u8;
        table[b"0123456789abcdef"[value] as usize] = value as u8;
        value += 1;
    }
    table
};

/// Fills `bytes` from pairs of digits, and tells whether they all were digits.
#[inline(always)]
pub(super) fn decode_hex(digits: &[u8], bytes: &mut [u8]) -> bool {
    if digits.len() == 2 * bytes.len()
        && let (Some(last_digits), Some(last_bytes)) = (digits.last_chunk(), bytes.last_chunk_mut())
    {
        let is_last_hex = decode_eight(last_digits, last_bytes);
        let blocks = digits.as_chunks().0.iter().zip(bytes.as_chunks_mut().0);
        return blocks.fold(is_last_hex, |all, (digits, bytes)| all & decode_eight(digits, bytes));
    }
    let mut seen = 0;
    for (byte, &[high, low]) in bytes.iter_mut().zip(digits.as_chunks().0) {
        let (high, low) = (DIGITS[usize::from(high)], DIGITS[usize::from(low)]);
        seen |= high | low;
        *byte = high << 4 | low;
    }
    seen < 16
}

/// It has no table and no branch, so that the compiler can use vectors.
#[inline(always)]
fn decode_eight(digits: &[u8; 16], bytes: &mut [u8; 8]) -> bool {
    let (mut values, mut faults) = ([0; 16], [0; 16]);
    for ((value, fault), &digit) in values.iter_mut().zip(&mut faults).zip(digits) {
        let (number, letter) = (digit.wrapping_sub(b'0'), (digit | 0x20).wrapping_sub(b'a'));
        *fault = number.saturating_sub(9).min(letter.saturating_sub(5));
        *value = number.min(letter.wrapping_add(10));
    }
    for (byte, &pair) in bytes.iter_mut().zip(values.as_chunks().0) {
        let pair = u16::from_le_bytes(pair);
        *byte = (pair << 4 | pair >> 8) as u8;
    }
    faults == [0; 16]
}

/// The value of one to sixteen hex digits.
pub(super) fn hex_number(digits: &[u8]) -> Option<u64> {
    ((1..=16).contains(&digits.len()) && is_hex(digits))
        .then(|| digits.iter().fold(0, |n, &digit| n << 4 | u64::from(DIGITS[usize::from(digit)])))
}

/// The value of exactly two hex digits.
pub(super) fn hex_byte(digits: &[u8]) -> Option<u8> {
    hex_number(digits).filter(|_| digits.len() == 2).map(|byte| byte as u8)
}

/// The value of one or more digits, with no sign.
pub(super) fn number(digits: &[u8], radix: u32) -> Option<u64> {
    let append = |number: u64, &digit: &u8| {
        number.checked_mul(radix.into())?.checked_add(char::from(digit).to_digit(radix)?.into())
    };
    digits.iter().try_fold(0, append).filter(|_| !digits.is_empty())
}

pub(super) fn is_hex(text: &[u8]) -> bool {
    text.iter().all(u8::is_ascii_hexdigit)
}

/// How many hex digits the text begins with.
pub(super) fn leading_hex(text: &[u8]) -> usize {
    text.iter().take_while(|byte| byte.is_ascii_hexdigit()).count()
}

/// How many hex digits the text has, anywhere.
pub(super) fn count_hex(text: &[u8]) -> usize {
    text.iter().filter(|byte| byte.is_ascii_hexdigit()).count()
}

#[inline]
pub(super) fn push_hex(line: &mut Vec<u8>, bytes: &[u8]) {
    let digits =
        |byte: &u8| [byte >> 4, byte & 15].map(|digit| b"0123456789ABCDEF"[usize::from(digit)]);
    line.extend(bytes.iter().flat_map(digits));
}

/// The line with O, I and l as the digits that a scan takes them for, if it has any.
pub(super) fn with_lookalikes_mended(line: &[u8]) -> Option<Vec<u8>> {
    let mend = |&byte: &u8| match byte {
        b'O' | b'o' => b'0',
        b'I' | b'l' => b'1',
        byte => byte,
    };
    Some(line.iter().map(mend).collect()).filter(|mended: &Vec<u8>| mended != line)
}
