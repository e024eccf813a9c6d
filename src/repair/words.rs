//! The result of a merge in words and in JSON, for `repair` and for `dump --reads`.
//!
//! `name` gives the name of the read at an index: a file's name, say, or "read 2".

use super::{Bit, Disagreement, Flaw, LeftOut, Merged};
use crate::text::{counted, listed};
use serde::Serialize;
use std::fmt;

type NameOfRead<'a> = &'a dyn Fn(usize) -> String;

impl Flaw {
    /// Its name in JSON.
    fn kind(self) -> &'static str {
        match self {
            Self::Length { .. } => "other-length",
            Self::Blank { .. } => "blank",
            Self::StuckDataLine { .. } => "stuck-data-line",
            Self::StuckAddressLine { .. } => "stuck-address-line",
            Self::OtherData { .. } => "other-data",
        }
    }
}

impl fmt::Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Length { length, size } => {
                write!(f, "it has {}, not {}", counted(length, "byte"), counted(size, "byte"))
            }
            Self::Blank { byte } => write!(f, "every byte is {byte:02X}"),
            Self::StuckDataLine { line, level } => {
                write!(f, "D{line} is always {}, as from a stuck data line", u8::from(level))
            }
            Self::StuckAddressLine { line } => {
                write!(f, "A{line} makes no difference, as from a stuck address line")
            }
            Self::OtherData { bytes } => write!(
                f,
                "it differs from the other reads in {}, in a way that fading does not explain",
                counted(bytes, "byte")
            ),
        }
    }
}

impl LeftOut {
    /// A warning.
    pub(crate) fn describe(&self, name: NameOfRead) -> String {
        format!("{} is left out: {}", name(self.read), self.flaw)
    }
}

/// "2 bits (0012:3, 01F0:7)", or "no bits". A long list is cut short.
pub(crate) fn list_bits(bits: &[Bit]) -> String {
    const MOST: usize = 12;
    if bits.is_empty() {
        return "no bits".into();
    }
    let mut names: Vec<_> = bits.iter().take(MOST).map(Bit::to_string).collect();
    if bits.len() > MOST {
        names.push(format!("and {} more", bits.len() - MOST));
    }
    format!("{} ({})", counted(bits.len(), "bit"), names.join(", "))
}

impl Merged {
    /// "3 reads agree", or "3 reads differ in 1 bit (0012:3), taken as programmed".
    pub(crate) fn describe(&self) -> String {
        let reads = counted(self.kept.len(), "read");
        match (self.kept.len(), self.unstable.len()) {
            (1, _) => format!("{reads}, with no other to compare it with"),
            (_, 0) => format!("{reads} agree"),
            _ => format!("{reads} differ in {}, taken as programmed", list_bits(&self.unstable)),
        }
    }

    pub(crate) fn json(&self, name: NameOfRead) -> MergeJson {
        MergeJson::new(&self.kept, &self.left_out, &self.unstable, name)
    }
}

impl Disagreement {
    /// The cause and the cure. The reads that were left out have their own warnings.
    pub(crate) fn describe(&self, name: NameOfRead) -> String {
        let cause = if self.rivals.is_empty() {
            "every read is bad".into()
        } else {
            format!(
                "{} differ in a way that fading does not explain, and no majority agrees",
                listed(self.rivals.iter().map(|&read| name(read)), "and")
            )
        };
        format!("{cause}; check that the chip is seated well, and add more reads of the same chip")
    }

    pub(crate) fn json(&self, name: NameOfRead) -> MergeJson {
        MergeJson::new(&[], &self.left_out, &[], name)
    }
}

/// Fields to flatten into a command's JSON object.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct MergeJson {
    kept: Vec<String>,
    left_out: Vec<LeftOutJson>,
    unstable: Vec<Bit>,
}

#[derive(Debug, Clone, Serialize)]
struct LeftOutJson {
    read: String,
    kind: &'static str,
    message: String,
}

impl MergeJson {
    fn new(kept: &[usize], left_out: &[LeftOut], unstable: &[Bit], name: NameOfRead) -> Self {
        let json = |&LeftOut { read, flaw }| LeftOutJson {
            read: name(read),
            kind: flaw.kind(),
            message: flaw.to_string(),
        };
        Self {
            kept: kept.iter().map(|&read| name(read)).collect(),
            left_out: left_out.iter().map(json).collect(),
            unstable: unstable.to_vec(),
        }
    }
}
