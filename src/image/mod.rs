//! Sparse bytes, the file formats that hold them, and what can be told from them.

mod sparse;

pub use sparse::Image;
