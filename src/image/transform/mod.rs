//! The changes that `convert` can make to an image.

mod arrangement;
mod check;
mod lanes;
mod line_order;
mod lines;
mod merge;
mod place;
#[cfg(test)]
mod tests;

pub(crate) use arrangement::Arrangement;
pub(crate) use check::CheckKind;
pub(crate) use lanes::Nibble;
pub(crate) use line_order::LineOrder;

use super::Image;

impl Image {
    pub(crate) fn with_entry(mut self, entry: Option<u32>) -> Image {
        self.entry = entry;
        self
    }
}
