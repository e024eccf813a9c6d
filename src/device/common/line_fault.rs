//! The ways in which work on a real machine goes wrong.

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub(crate) enum LineFault {
    #[error(
        "the machine does not answer at {settings}; check its power, the cable (it may need a null \
         modem), the port's name and --baud, and press its reset"
    )]
    NoAnswer { settings: String },
    #[error(
        "what answers at {settings} is not this machine's monitor; check -d, --baud and \
         --framing, and press the machine's reset"
    )]
    Unrecognised { settings: String },
    #[error("the machine has stopped answering; check its power and the cable")]
    FellSilent,
    #[error("the line is gone ({0}); check the cable")]
    Gone(String),
    #[error(
        "characters keep being lost or spoilt on the line; check the cable and --framing, or try \
         a lower rate"
    )]
    Garbled,
    #[error(
        "the RAM at {at:04X} does not keep what is stored in it; fit RAM there, or mend the card"
    )]
    BadRam { at: u16 },
    #[error(
        "some bytes came differently in each of {reads} reads; check that the chip is seated, and \
         the right way round"
    )]
    Unsteady { reads: usize },
    #[error("the machine is in the middle of a burn; let it finish, and turn the voltage off")]
    Busy,
    #[error(
        "the machine is in a driver that only its reset leaves; turn the programming voltage \
         off, and press reset"
    )]
    NeedsReset,
    #[error("the MDS waits for its boot switch; turn that off")]
    BootSwitch,
    #[error("this 400 has a {0}; give --cpu {0}")]
    OtherCpu(&'static str),
    #[error(
        "this monitor 2.0C has its stack at {stack:04X}, so either socket 11 is not at CC00, or \
         the monitor pulses the chip; keep the 26 V off, and change the monitor's byte at C00D to DF"
    )]
    StackInSocket { stack: u16 },
    #[error(
        "the key that starts the burn was not echoed rightly, so the burn may or may not have \
         begun; check the cable"
    )]
    StartUnconfirmed,
    #[error(
        "the burn has ended, but its verdict was spoilt on the line; `promtool verify` will tell \
         whether the chip is good"
    )]
    VerdictLost,
    #[error("the job was interrupted")]
    Interrupted,
}
