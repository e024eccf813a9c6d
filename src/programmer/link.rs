//! The real programmers, and what each must do at the far end of a line.

use super::{Wanted, hveprom};
use crate::device::{Device, Fault, Readout, Verdict};
use crate::error::Error;
use crate::port::{Framing, LineSettings, Port};
use crate::prom::Part;
use crate::repair::Disagreement;
use crate::text::listed;
use std::fmt;
use std::num::NonZeroU32;
use std::str::FromStr;
use std::time::Duration;

/// Whatever `-d` can name.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Model {
    /// One of the machines that are also emulated.
    Machine(Device),
    Hveprom,
}

impl Model {
    pub fn all() -> impl Iterator<Item = Self> {
        Device::ALL.into_iter().map(Self::Machine).chain([Self::Hveprom])
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Machine(device) => device.facts().name,
            Self::Hveprom => "hveprom",
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Machine(device) => device.facts().title,
            Self::Hveprom => "Matt Millman's HV EPROM programmer",
        }
    }

    pub fn parts(self) -> &'static [Part] {
        match self {
            Self::Machine(device) => device.facts().parts,
            Self::Hveprom => hveprom::PARTS,
        }
    }

    pub fn device(self) -> Option<Device> {
        match self {
            Self::Machine(device) => Some(device),
            Self::Hveprom => None,
        }
    }

    /// The line's settings, where the options give none.
    pub fn line(self, baud: Option<NonZeroU32>, framing: Option<Framing>) -> LineSettings {
        const fn rate(baud: u32) -> NonZeroU32 {
            NonZeroU32::new(baud).expect("no rate is zero")
        }
        const TELETYPE: NonZeroU32 = rate(110);
        let (usual_baud, usual_framing) = match self {
            Self::Hveprom => (rate(38400), Framing::EIGHT_N_1),
            Self::Machine(Device::Mds) if baud != Some(TELETYPE) => {
                (rate(2400), Framing::EIGHT_N_1)
            }
            Self::Machine(_) => (rate(9600), Framing::EIGHT_N_2),
        };
        LineSettings { baud: baud.unwrap_or(usual_baud), framing: framing.unwrap_or(usual_framing) }
    }
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Model {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::all().find(|model| model.name().eq_ignore_ascii_case(text)).ok_or_else(|| {
            let cure = format!("use {}", listed(Self::all(), "or"));
            Error::usage(format!("no device is called '{text}'"), cure)
        })
    }
}

/// How to reach a real programmer, and how to treat it.
#[derive(Debug, Clone)]
pub(crate) struct Connection {
    pub port: Port,
    pub model: Model,
    pub settings: LineSettings,
    /// How many reads are merged into one.
    pub reads: NonZeroU32,
    /// Burn although the rehearsal failed.
    pub force: bool,
    /// Ask nothing. The switches stay as the job needs them.
    pub unattended: bool,
}

/// Why a run did not come to a proper end.
#[derive(Debug, Clone, thiserror::Error)]
pub(crate) enum Failure {
    #[error(transparent)]
    Machine(#[from] Fault),
    #[error(transparent)]
    Hveprom(#[from] hveprom::HvFault),
    #[error("{}", .0.describe(&name_of_read))]
    ReadsDisagree(Disagreement),
}

pub(super) fn name_of_read(index: usize) -> String {
    format!("read {}", index + 1)
}

/// One real programmer's protocol. A character that is lost, doubled or spoilt on the line never
/// becomes a wrong byte: each method tries again where that is safe, and otherwise fails. Each
/// gives progress to the user, and stops safely if the user interrupts.
pub(super) trait Link {
    /// Reads the whole chip, and never fires a pulse, whatever the switches.
    fn read(&mut self) -> Result<Readout, Failure>;

    /// Has the driver compare the chip, which has just read `held`, with `wanted`. It never fires
    /// a pulse. `None` if this programmer cannot do that.
    fn verify(&mut self, wanted: Wanted, held: &[u8]) -> Result<Option<Verdict>, Failure>;

    /// Programs a chip that has just read `held`, which took `time` in the rehearsal. It tells the
    /// user when to turn the voltage on; and however it ends, it has then told them to turn it off.
    /// `None` if there is no driver.
    fn burn(
        &mut self,
        wanted: Wanted,
        held: &[u8],
        time: Duration,
    ) -> Result<Option<Verdict>, Failure>;

    /// About how long the line will take to carry a burn of `bytes`, apart from the pulses.
    fn line_time(&self, bytes: usize) -> Duration;

    /// Whether the chip may have had a pulse since the link was opened.
    fn may_have_pulsed(&self) -> bool;

    /// All that the programmer has printed since the last call.
    fn take_transcript(&mut self) -> Vec<u8>;
}
