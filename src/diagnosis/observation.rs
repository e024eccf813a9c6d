//! What `info` finds wrong with a file.

use super::Symptom;
use crate::image::Clash;
use crate::prom::{AnyPart, Breach};

pub(crate) enum Observation {
    Symptom(Symptom),
    /// The file's records give two bytes for one address.
    Overlap(Clash),
    TooLarge(AnyPart),
    /// A chip on a board, and the setting that silences it.
    NoAnswer(String),
    /// A board's settings break a limit of its chips.
    Breach(Breach),
}

impl Observation {
    /// Its name in JSON.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Symptom(symptom) => symptom.kind(),
            Self::Overlap(_) => "overlap",
            Self::TooLarge(_) => "too-large",
            Self::NoAnswer(_) => "no-answer",
            Self::Breach(breach) => breach.rule.name(),
        }
    }
}
