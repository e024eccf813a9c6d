//! The one place where findings, causes and cures become words.

mod arrangement;
mod finding;
mod observation;
mod pattern;
pub(super) mod symptom;
