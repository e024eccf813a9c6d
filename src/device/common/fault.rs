//! The ways in which a run goes wrong, other than a broken limit.

use super::line_fault::LineFault;
use crate::prom::Offset;
use crate::time::Time;

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Fault {
    #[error("the driver hung at {at:04X}, waiting for something that will never happen")]
    Waits { at: u16 },
    #[error("the driver hung at {at:04X}: no pulse and no output for {quiet} of machine time")]
    Silent { at: u16, quiet: Time },
    #[error("the driver hung at {at:04X}: it was still going after {busy} of machine time")]
    Endless { at: u16, busy: Time },
    #[error("the driver hung at {at:04X}: it printed over 1 MiB without asking for a key")]
    Floods { at: u16 },
    #[error("the driver crashed at {at:04X}: opcode {opcode:02X} halts or jams the CPU")]
    Jammed { at: u16, opcode: u8 },
    #[error("the driver crashed: it ran from {from:04X} into empty memory at {at:04X}")]
    Lost { at: u16, from: u16 },
    #[error(
        "the machine crashed at {at:04X}: the board and the RAM both answered the power-on \
         jump; set phantom = true"
    )]
    Contention { at: u16 },
    #[error(
        "the driver made the ISIS call {}, and only the console's calls and EXIT \
         are emulated; put the data in RAM with --load, and give commands that use no file",
        isis_call(*function)
    )]
    IsisCall { function: u8 },
    #[error(
        "the driver gave no verdict in the device's words; try it with `promtool console` to \
         see what it prints"
    )]
    NoVerdict,
    #[error(
        "the chip was not listed in the device's form; try the driver or monitor with \
         `promtool console` to see what it prints"
    )]
    NoListing,
    #[error(
        "the monitor answered `#` when told to read the chip; check that the UPP is on, and that \
         --socket names the socket that has the chip and the card for its part"
    )]
    NotRead,
    #[error("the chip contradicts the driver, which {claimed}, while {truth}")]
    Contradicted { claimed: String, truth: String },
    #[error("the driver changed {count} of the bytes that it was not asked to, first at {first}")]
    ChangedOtherBytes { count: usize, first: Offset },
    #[error(transparent)]
    Line(#[from] LineFault),
}

fn isis_call(function: u8) -> String {
    const NAMES: [&str; 15] = [
        "OPEN", "CLOSE", "DELETE", "READ", "WRITE", "SEEK", "LOAD", "RENAME", "CONSOL", "EXIT",
        "ATTRIB", "RESCAN", "ERROR", "WHOCON", "SPATH",
    ];
    match NAMES.get(usize::from(function)) {
        Some(name) => format!("{name} ({function})"),
        None => function.to_string(),
    }
}
