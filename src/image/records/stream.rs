//! Reading a large, tidy file of records a piece at a time. That takes a third of the memory, and
//! is much quicker, because most of the time for a whole file goes in getting that memory.

use super::SYNTAXES;
use crate::image::collector::Collector;
use crate::image::detect::{SAMPLE, records_in_sample};
use crate::image::{LIMIT, Loaded, ReadOptions, text};
use std::io::Read;

const PIECE: usize = 2 * SAMPLE;

/// Whether a file of this size is better read by `read_in_pieces`.
pub(crate) fn is_large(size: u64) -> bool {
    (8 * PIECE as u64..=LIMIT).contains(&size)
}

/// Gives just what `read` would. `None` for any fault, and for any file but plain ASCII records;
/// then `read` must judge the whole of it.
pub(crate) fn read_in_pieces(
    name: &str,
    mut file: impl Read,
    options: ReadOptions,
) -> Option<Loaded> {
    let mut buffer = Vec::with_capacity(PIECE);
    let mut fill = |buffer: &mut Vec<u8>| {
        let room = (PIECE - buffer.len()) as u64;
        file.by_ref().take(room).read_to_end(buffer).ok().filter(|_| text::is_plain(buffer))
    };
    fill(&mut buffer)?;
    let format = records_in_sample(buffer.get(..SAMPLE)?)?;
    let syntax = SYNTAXES.into_iter().find(|syntax| syntax.format == format)?;
    if !syntax.is_marked(&buffer) || options.format.is_some_and(|named| named != format) {
        return None;
    }

    let (mut collector, mut is_whole) = (Collector::new(name, options), false);
    let mut pieces = |take: &mut dyn FnMut(&[u8]) -> bool| {
        while buffer.len() == PIECE {
            let Some(end) = text::last_line_start(&buffer) else { return };
            if !take(&buffer[..end]) {
                return;
            }
            buffer.drain(..end);
            if fill(&mut buffer).is_none() {
                return;
            }
        }
        is_whole = take(&buffer);
    };
    (syntax.scan)(&mut pieces, &mut collector).ok()?;
    (is_whole && !collector.is_empty()).then(|| collector.finish(format, true).ok())?
}
