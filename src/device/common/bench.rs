//! A machine as its operator knows it, whether it is emulated or at the end of a line.

use super::fault::Fault;

/// A switch that the operator can reach.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Control {
    /// The programming voltage.
    Voltage,
    /// The OSI 450's mode switch: on is "P".
    ProgramMode,
    /// The MDS's boot switch.
    Boot,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Program {
    Monitor,
    /// On the MDS, this may be the monitor too.
    Driver,
}

/// What a program prints last before it wants another key.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Prompt {
    /// Whichever prompt this machine's monitor has.
    Monitor,
    Driver(&'static str),
}

/// How to tell a burn's progress.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Gauge {
    Passes { total: u64, pulses_each: u64 },
    Bytes { total: u64 },
}

/// Keys that belong together, such as a command and its parameters. Only the last has an effect.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Entry {
    pub keys: String,
    pub prompt: Prompt,
    /// Present if the last key starts programming pulses.
    pub burn: Option<Gauge>,
}

impl Entry {
    pub fn new(keys: impl Into<String>, prompt: Prompt) -> Self {
        Self { keys: keys.into(), prompt, burn: None }
    }

    pub fn burning(self, gauge: Gauge) -> Self {
        Self { burn: Some(gauge), ..self }
    }
}

/// An emulated bench does these at once. A real one types to the monitor, and asks a person.
pub(crate) trait Bench {
    /// Puts bytes in RAM. A real machine must leave its driver for this, so load first.
    fn load(&mut self, address: u16, bytes: &[u8]) -> Result<(), Fault>;

    /// Starts a program, whose first prompt will be `prompt`.
    fn start(&mut self, program: Program, prompt: Prompt) -> Result<(), Fault>;

    /// Types each key when the program is ready for it, and waits for the whole answer.
    fn enter(&mut self, entry: &Entry) -> Result<(), Fault>;

    /// What the program has printed since it was started, or since `clear_screen`.
    fn screen(&self) -> String;

    fn clear_screen(&mut self);

    /// Does nothing if the switch is there already.
    fn set_switch(&mut self, control: Control, on: bool) -> Result<(), Fault>;
}
