//! The one place where findings, causes and cures become words.

mod arrangement;
mod finding;
mod pattern;
mod remark;
pub(super) mod symptom;
