//! The Motorola 6800.
