//! The words for each `Observation`.

use crate::diagnosis::Observation;
use std::fmt;

impl fmt::Display for Observation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Symptom(symptom) => symptom.fmt(f),
            Self::Overlap(disagreement) => write!(
                f,
                "{disagreement}, and the sums count the later one; other commands need --overlap \
                 last or --overlap first"
            ),
            Self::TooLarge(part) => write!(f, "the {part} holds only {} bytes", part.size()),
            Self::NoAnswer(why) => write!(f, "the chip does not answer: {why}"),
            Self::Breach(breach) => f.write_str(&breach.measured),
        }
    }
}
