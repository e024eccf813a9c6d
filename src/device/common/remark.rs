//! What a user should hear about a run, although it is no fault.

use crate::ic::Mishap;
use std::fmt;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Remark {
    /// The console's chip lost a character, or a real one would have. `at` is the instruction.
    Console { chip: &'static str, mishap: Mishap, at: u16 },
}

impl Remark {
    /// Otherwise it is a note, which `-q` hides.
    pub fn is_warning(&self) -> bool {
        match self {
            Self::Console { .. } => true,
        }
    }

    /// Each kind is reported once in a run.
    pub(super) fn is_like(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Console { mishap, .. }, Self::Console { mishap: other, .. }) => mishap == other,
        }
    }
}

impl fmt::Display for Remark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Console { chip, mishap: Mishap::NotSetUp, at } => write!(
                f,
                "the instruction at {at:04X} wrote to the {chip} when it was not set up to send, \
                 so a real one would lose the character; write its control register first"
            ),
            Self::Console { chip, mishap: Mishap::NotReady, at } => write!(
                f,
                "the instruction at {at:04X} wrote to the {chip} without waiting until it was \
                 ready, so a real one would lose characters; test its status before each write"
            ),
            Self::Console { chip, mishap: Mishap::Overrun, .. } => write!(
                f,
                "the {chip} had an overrun: a key came before the last was read, so one of them \
                 was lost; send one key at a time, and wait for its answer"
            ),
        }
    }
}

/// The remarks of one run.
#[derive(Debug, Default)]
pub(in crate::device) struct Remarks(pub Vec<Remark>);

impl Remarks {
    pub fn raise(&mut self, remark: Remark) {
        if !self.0.iter().any(|earlier| earlier.is_like(&remark)) {
            self.0.push(remark);
        }
    }
}
