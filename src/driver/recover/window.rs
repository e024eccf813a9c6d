//! Choosing the part of a large file to read, so that the work does not grow with its size.

use std::ops::Range;

use super::reference::Reference;

const CHUNK: usize = 4096;

/// Twice the longest manual, or a listing with very wide lines.
const CHUNKS_READ: usize = 32;

/// Enough to know a listing by. The limit keeps a file that is all one digit quick.
const LOOKS_PER_CHUNK: usize = 192;

/// The stretch of `text` that is richest in the program's addresses.
pub(super) fn likeliest(reference: &Reference, text: &[u8]) -> Range<usize> {
    if text.len() <= CHUNK * CHUNKS_READ {
        return 0..text.len();
    }
    // Squared, so that one dense listing outweighs stray numbers that are spread thinly.
    let weights: Vec<u32> = text.chunks(CHUNK).map(|c| addresses_in(reference, c).pow(2)).collect();
    let sums = weights.windows(CHUNKS_READ).map(|window| window.iter().sum::<u32>());
    let first = sums.enumerate().max_by_key(|&(_, sum)| sum).map_or(0, |(first, _)| first);
    // The first and last rows may lie in chunks that showed nothing.
    let (from, to) = (first.saturating_sub(2), first + CHUNKS_READ + 2);
    from * CHUNK..text.len().min(to * CHUNK)
}

/// Roughly how many different addresses stand plainly at the head of a row or of a record.
fn addresses_in(reference: &Reference, chunk: &[u8]) -> u32 {
    let leading_digit = b"0123456789ABCDEF"[usize::from(reference.start >> 12)];
    let in_word = |at: Option<usize>| {
        at.and_then(|at| chunk.get(at)).is_some_and(|byte| byte.is_ascii_alphanumeric())
    };
    let mut seen = 0u128;
    for at in memchr::memchr_iter(leading_digit, chunk).take(LOOKS_PER_CHUNK) {
        let heads_row = !in_word(at.checked_sub(1));
        let follows_count = || !in_word(at.checked_sub(3)) && in_word(at.checked_sub(2));
        if (heads_row || follows_count())
            && let Some(address) = chunk.get(at..at + 4).and_then(plain_address)
            && (reference.start..=reference.last()).contains(&address)
        {
            seen |= 1 << (address % 127);
        }
    }
    seen.count_ones()
}

fn plain_address(digits: &[u8]) -> Option<u16> {
    digits.iter().try_fold(0, |sum, &c| Some(sum << 4 | char::from(c).to_digit(16)? as u16))
}
