//! What can go wrong with the HV programmer.

use crate::port::LineSettings;
use crate::prom::{Offset, Part};
use std::ops::RangeInclusive;

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub(crate) enum HvFault {
    #[error(
        "the programmer does not answer at {0}; check its power, the cable and the port's name, \
         and that its firmware is loaded"
    )]
    NoAnswer(LineSettings),
    #[error("the programmer has stopped answering; check its power and the cable")]
    FellSilent,
    #[error("the line is gone ({0}); check the cable")]
    LineGone(String),
    #[error("the answers are not the HV programmer's; check --baud, the port's name and the cable")]
    Garbled,
    #[error(
        "a write got no proper answer, so nothing more was sent: the firmware would take anything \
         for data, and pulse the chip with it; check the cable"
    )]
    WriteUnanswered,
    #[error("the programmer finds no shield; switch it off, and seat the shield")]
    NoShield,
    #[error("the shield that is fitted does not take the {0}; check -p, or change the shield")]
    WrongShield(Part),
    #[error("the shield's switch is not set for the {0}; check -p, or set the switch")]
    WrongSwitch(Part),
    #[error("this firmware does not take the {0}; check -p, or load newer firmware")]
    NotSupported(Part),
    #[error(
        "the supply is {:.1} V, and must be from {:.1} to {:.1} V; connect the 12 V supply, since \
         USB alone is not enough",
        f32::from(*tenths) / 10.0,
        f32::from(*allowed.start()) / 100.0,
        f32::from(*allowed.end()) / 100.0
    )]
    Supply { tenths: u16, allowed: RangeInclusive<u16> },
    #[error(
        "some bytes came differently in each of {reads} reads; check that the chip is seated, and \
         the right way round"
    )]
    Unsteady { reads: usize },
    #[error(
        "a bit at offset {at} is being programmed that should stay erased, so the burn was stopped \
         early; check the shield and the chip's pins for a short before you burn any chip"
    )]
    WrongWay { at: Offset },
    #[error("the job was interrupted")]
    Interrupted,
}

impl HvFault {
    /// How often the same fault is worth another try.
    pub(super) fn retries(&self) -> usize {
        match self {
            Self::LineGone(_) | Self::WriteUnanswered | Self::Interrupted => 0,
            // An Arduino is deaf for a second or two after its port is opened.
            Self::NoAnswer(_) | Self::Garbled => 4,
            _ => 1,
        }
    }
}
