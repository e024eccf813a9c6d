//! Bytes at addresses, with gaps that cost nothing.

/// Bytes at 32-bit addresses, with gaps.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Image {}
