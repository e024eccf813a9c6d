//! Text as letters and digits, with the gaps between them.
//!
//! Lines mean little here, as a scan joins and breaks them freely. So does punctuation: it is a
//! speck on the paper as often as it is a colon after an address or a record's semicolon.

use std::cmp::Ordering;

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
}

/// One byte of a row or a record.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Cell {
    pub address: u16,
    /// The first of its two glyphs, unless it is too misshapen to read.
    pub glyph: Option<usize>,
}

pub(super) fn glyphs(text: &[u8]) -> Vec<Glyph> {
    let mut glyphs = Vec::new();
    let (mut gap, mut indent) = (Gap::Space, u8::MAX);
    for c in String::from_utf8_lossy(text).chars() {
        match as_ascii(c) {
            Some(ascii) => {
                glyphs.push(Glyph { ascii, gap, indent });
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
    const BLANK: Glyph = Glyph { ascii: b'?', gap: Gap::None, indent: 0 };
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

/// Scanners that know many alphabets pick Greek and Cyrillic twins of the Latin letters.
fn as_ascii(c: char) -> Option<u8> {
    Some(match c {
        'Ø' | 'ø' | '∅' => b'0',
        '\u{391}' | '\u{410}' => b'A',
        '\u{392}' | '\u{412}' | 'ß' => b'B',
        '\u{421}' | '\u{441}' => b'C',
        '\u{395}' | '\u{415}' => b'E',
        '\u{39F}' | '\u{41E}' | '\u{43E}' => b'O',
        '\u{417}' => b'3',
        _ => u8::try_from(c).ok().filter(u8::is_ascii_alphanumeric)?,
    })
}
