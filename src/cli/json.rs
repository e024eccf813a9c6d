//! Pieces of JSON that several commands share. Scripts depend on these fields: add to them, but
//! change none.

use crate::image::Image;
use serde::{Serialize, Serializer};

/// Each stretch of an image's addresses. A sparse image can have millions, so they are streamed.
pub(super) struct Ranges<'a>(pub &'a Image);

impl Serialize for Ranges<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Range {
            start: u32,
            end: u32,
        }
        let range =
            |(start, bytes): (u32, &[u8])| Range { start, end: start + (bytes.len() - 1) as u32 };
        serializer.collect_seq(self.0.runs().map(range))
    }
}
