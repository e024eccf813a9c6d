//! osi
