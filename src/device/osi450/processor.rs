//! The two processors that the 400 takes, and what differs with them.

use crate::error::Error;
use crate::text::listed;
use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Processor {
    #[default]
    Mos6502,
    M6800,
}

impl Processor {
    pub const ALL: [Self; 2] = [Self::Mos6502, Self::M6800];

    pub fn name(self) -> &'static str {
        match self {
            Self::Mos6502 => "6502",
            Self::M6800 => "6800",
        }
    }

    /// The built-in driver, which is assembled for 1000.
    pub fn driver(self) -> &'static [u8] {
        match self {
            Self::Mos6502 => include_bytes!("driver.bin"),
            Self::M6800 => include_bytes!("driver6800.bin"),
        }
    }

    /// The same for a host on a line, where a key may be spoilt: its `P` takes only the start of a
    /// page.
    pub fn guarded_driver(self) -> Vec<u8> {
        let driver = self.driver();
        [&driver[..driver.len() - 1], &[0xFF]].concat()
    }

    /// The built-in monitor, which fills one 1702A.
    pub(super) fn monitor(self) -> &'static [u8; 256] {
        match self {
            Self::Mos6502 => include_bytes!("monitor.bin"),
            Self::M6800 => include_bytes!("monitor6800.bin"),
        }
    }

    /// The monitor's variables, its stack, and the registers that its `G` loads.
    pub(super) fn monitor_ram(self) -> RangeInclusive<u16> {
        match self {
            Self::Mos6502 => 0x00FC..=0x012F,
            Self::M6800 => 0x0100..=0x012F,
        }
    }

    /// What a call leaves on the stack, lowest byte first, for a return to `address`.
    pub(super) fn return_address(self, address: u16) -> [u8; 2] {
        match self {
            Self::Mos6502 => (address - 1).to_le_bytes(),
            Self::M6800 => address.to_be_bytes(),
        }
    }

    pub fn reset_vector(self) -> u16 {
        match self {
            Self::Mos6502 => 0xFFFC,
            Self::M6800 => 0xFFFE,
        }
    }
}

impl fmt::Display for Processor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Processor {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::ALL.into_iter().find(|processor| processor.name() == text).ok_or_else(|| {
            let cure = format!("use {}", listed(Self::ALL, "or"));
            Error::usage(format!("the OSI 400 takes no CPU called '{text}'"), cure)
        })
    }
}
