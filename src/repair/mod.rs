//! Making one image from several reads of a chip.
