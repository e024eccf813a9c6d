//! What a user should hear about a run, although it is no fault.

use crate::ic::Mishap;
use std::fmt;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Remark {
    /// The console's chip lost a character, or a real one would have. `at` is the instruction.
    Console { chip: &'static str, mishap: Mishap, at: u16 },
    /// The driver's calls were pointed at one of Vector's monitors.
    DriverAdapted { monitor: &'static str, key: u16, print: u16 },
    /// A driver from a file calls C003 or C008, which this monitor does not have.
    DriverNotAdapted { monitor: &'static str, key: u16, print: u16 },
    /// The word at `word` puts a monitor's stack at `stack`, in the Vector's programming socket.
    StackInSocket { monitor: &'static str, stack: u16, word: u16 },
    /// A monitor's file has its bytes at `from`, and they were put at `to`.
    MonitorMoved { monitor: &'static str, from: u32, to: u16 },
    /// The MDS's monitor was given as the driver, for a part that needs passes.
    BuiltInMakesPasses,
    /// One of `a` to `f` was typed to a Vector.
    LowerCase,
}

impl Remark {
    /// Otherwise it is a note, which `-q` hides.
    pub fn is_warning(&self) -> bool {
        use Remark::{BuiltInMakesPasses, DriverAdapted, LowerCase, MonitorMoved};
        !matches!(self, DriverAdapted { .. } | MonitorMoved { .. } | BuiltInMakesPasses | LowerCase)
    }

    /// Each kind is reported once in a run.
    pub(super) fn is_like(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Console { mishap, .. }, Self::Console { mishap: other, .. }) => mishap == other,
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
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
            Self::DriverAdapted { monitor, key, print } => write!(
                f,
                "for Vector's monitor {monitor}, the driver's two monitor addresses were changed \
                 in memory: C003 to {key:04X}, and C008 to {print:04X}"
            ),
            Self::DriverNotAdapted { monitor, key, print } => write!(
                f,
                "the driver seems to call C003 or C008, which Vector's monitor {monitor} does \
                 not have; assemble it to call {key:04X} for a key and {print:04X} to print"
            ),
            Self::StackInSocket { monitor, stack, word } => write!(
                f,
                "this monitor {monitor} has its stack at {stack:04X}, inside socket 11, so it \
                 crashes beside this board, and with the switch on it pulses the chip; move the \
                 stack into the board's RAM, by changing the byte at {:04X} to DF",
                word + 1
            ),
            Self::MonitorMoved { monitor, from, to } => write!(
                f,
                "the monitor's file starts at {from:04X}, but it is Vector's {monitor}, so it \
                 was put at {to:04X}"
            ),
            Self::BuiltInMakesPasses => f.write_str(
                "the monitor cannot make the passes that this part needs, so the built-in driver \
                 runs under it",
            ),
            Self::LowerCase => f.write_str(
                "Vector's driver takes the hex digits A to F only as capitals; if it answered \
                 `? invalid response`, type them in upper case",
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
