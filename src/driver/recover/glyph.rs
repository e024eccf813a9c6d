//! Text as letters and digits, with the gaps between them.
//!
//! Lines mean little here, as a scan joins and breaks them freely. So does punctuation: it is a
//! speck on the paper as often as it is a colon after an address or a record's semicolon.

use std::cmp::Ordering;
use std::ops::Range;

/// What lies between a glyph and the one before it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Gap {
    None,
    /// Punctuation alone, which may or may not part two words.
    Mark,
    Space,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Glyph {
    /// An ASCII letter or digit, or `?` for one that is lost.
    pub ascii: u8,
    pub gap: Gap,
    /// Roughly how many columns of white space lie before it. A line end is the most.
    pub indent: u8,
    /// Counted from 1.
    pub line: u32,
}

/// One byte of a row or a record.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Cell {
    pub address: u16,
    /// The first of its two glyphs, unless it is too misshapen to read.
    pub glyph: Option<usize>,
}

/// The glyphs in one `part` of `text`.
pub(super) fn glyphs(text: &[u8], part: Range<usize>) -> Vec<Glyph> {
    let mut glyphs = Vec::new();
    let (mut gap, mut indent) = (Gap::Space, u8::MAX);
    // Counting one kind of line end serves for LF, CR and CR LF alike.
    let line_end = if memchr::memchr(b'\n', text).is_some() { b'\n' } else { b'\r' };
    let lines_before = memchr::memchr_iter(line_end, &text[..part.start]).count();
    let mut line = u32::try_from(lines_before + 1).unwrap_or(u32::MAX);
    for c in String::from_utf8_lossy(&text[part]).chars() {
        line = line.saturating_add(u32::from(c == char::from(line_end)));
        match as_ascii(c) {
            Some(ascii) => {
                glyphs.push(Glyph { ascii, gap, indent, line });
                (gap, indent) = (Gap::None, 0);
            }
            None if c.is_whitespace() => {
                gap = Gap::Space;
                indent = indent.saturating_add(match c {
                    '\n' | '\r' => u8::MAX,
                    '\t' => 4,
                    _ => 1,
                });
            }
            None => gap = gap.max(Gap::Mark),
        }
    }
    glyphs
}

/// What a word of `N` glyphs may have been, if the scan made `word` of it: itself, or itself with
/// a blank for one glyph that was dropped, or without one that was added.
pub(super) fn mended<const N: usize>(word: &[Glyph]) -> impl Iterator<Item = [Glyph; N]> {
    const BLANK: Glyph = Glyph { ascii: b'?', gap: Gap::None, indent: 0, line: 0 };
    let ways = if word.len() == N { 1 } else { word.len().max(N) };
    (0..ways).map(move |slip| {
        std::array::from_fn(|place| match word.len().cmp(&N) {
            Ordering::Less if place == slip => BLANK,
            Ordering::Less if place > slip => word[place - 1],
            Ordering::Greater if place >= slip => word[place + 1],
            _ => word[place],
        })
    })
}

/// Whether a word may begin at `at`, and so end just before it.
pub(super) fn is_break(glyphs: &[Glyph], at: usize) -> bool {
    glyphs.get(at).is_none_or(|glyph| glyph.gap != Gap::None)
}

/// Scanners that know many alphabets pick Greek and Cyrillic twins of the Latin letters, and
/// signs for a slashed zero or a blotted letter.
fn as_ascii(c: char) -> Option<u8> {
    Some(match c {
        'Ø' | 'ø' | '∅' | '@' => b'0',
        '¢' | '©' | '€' => b'c',
        '£' | 'É' | 'È' => b'E',
        '§' => b'S',
        '\u{391}' | '\u{410}' => b'A',
        '\u{392}' | '\u{412}' | 'ß' => b'B',
        '\u{421}' | '\u{441}' => b'C',
        '\u{395}' | '\u{415}' => b'E',
        '\u{39F}' | '\u{41E}' | '\u{43E}' => b'O',
        '\u{417}' => b'3',
        _ => u8::try_from(c).ok().filter(u8::is_ascii_alphanumeric)?,
    })
}
