//! The one place where findings, causes and cures become words.

pub(super) mod pattern;
pub(super) mod symptom;
