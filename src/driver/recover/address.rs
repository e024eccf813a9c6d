//! Which of a program's addresses four glyphs may stand for.

use super::confusion::{Score, odds};
use super::glyph::Glyph;
use super::reference::Reference;

/// Gives `found` each offset in the program whose address the four glyphs of `word` may be, and
/// the cost of reading them so, up to `worst`.
///
/// This runs at every glyph of the text, so it gives up on an address digit by digit.
pub(super) fn readings(
    reference: &Reference,
    word: &[Glyph],
    worst: Score,
    mut found: impl FnMut(usize, Score),
) {
    let cost =
        |place: usize, digit: u16| Score::from(odds(word[place].ascii)[usize::from(digit & 0xF)]);
    let (first, last) = (reference.start, reference.last());
    for page in first >> 8..=last >> 8 {
        let so_far = cost(0, page >> 4) + cost(1, page);
        if so_far > worst {
            continue;
        }
        for line in (first >> 4).max(page << 4)..=(last >> 4).min(page << 4 | 0xF) {
            let so_far = so_far + cost(2, line);
            if so_far > worst {
                continue;
            }
            for address in first.max(line << 4)..=last.min(line << 4 | 0xF) {
                let total = so_far + cost(3, address);
                if total <= worst {
                    found(usize::from(address - first), total);
                }
            }
        }
    }
}
