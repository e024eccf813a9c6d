//! The three programmers: their machines, their boards, and the operators who work them.

mod board;
mod common;
mod config;
mod emulated;
mod front_panel;
mod mds;
mod osi450;
mod setup;
mod vector;

pub(crate) use board::Board;
pub(crate) use common::bench::{Bench, Control, Entry, Gauge, Program, Prompt};
pub(crate) use common::facts::Facts;
pub(crate) use common::fault::Fault;
pub(crate) use common::line_fault::LineFault;
pub(crate) use common::operator::{
    Claim, Operator, Readout, Task, Verdict, fill_gaps, listed_bytes, readout,
};
pub(crate) use common::remark::Remark;
pub(crate) use common::seating::{Rom, Seating, Start};
pub(crate) use common::wiring::{Placement, Setting, SettingValue, Slot, Wiring};
pub(crate) use config::{Config, Settings};
pub(crate) use emulated::{Activity, EmulatedBench, Finished, Pause, Watcher};
pub(crate) use front_panel::{FrontPanel, Lights, NoEffect, PanelAction, PanelState};
pub(crate) use mds::UppSocket;
pub(crate) use osi450::{Processor, System};
pub(crate) use setup::{RamProgram, Setup};
pub(crate) use vector::VectorMonitor;

use crate::error::Error;
use crate::prom::Part;
use crate::text::listed;
use std::fmt;
use std::str::FromStr;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Device {
    Osi450,
    Vector,
    Mds,
}

impl Device {
    pub const ALL: [Self; 3] = [Self::Osi450, Self::Vector, Self::Mds];

    pub fn facts(self) -> &'static Facts {
        match self {
            Self::Osi450 => &osi450::FACTS,
            Self::Vector => &vector::FACTS,
            Self::Mds => &mds::FACTS,
        }
    }

    /// The usual device for a part: the first that takes it.
    pub fn of(part: Part) -> Self {
        Self::ALL.into_iter().find(|device| device.takes(part)).expect("every part has a device")
    }

    /// Whether its programmer takes the part.
    pub fn takes(self, part: Part) -> bool {
        self.facts().parts.contains(&part)
    }

    /// Whether its board has sockets for the part.
    pub fn board_takes(self, part: Part) -> bool {
        self.facts().board_parts.contains(&part)
    }

    pub fn first_part(self) -> Part {
        self.facts().parts[0]
    }

    pub fn slots(self) -> impl Iterator<Item = Slot> {
        (0..self.facts().sockets.len()).map(Slot)
    }

    pub fn socket_name(self, slot: Slot) -> &'static str {
        self.facts().sockets[slot.0]
    }
}

impl fmt::Display for Device {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.facts().name)
    }
}

impl FromStr for Device {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let named = |device: &Self| device.facts().name.eq_ignore_ascii_case(text);
        Self::ALL.into_iter().find(named).ok_or_else(|| {
            Error::usage(
                format!("no device is called '{text}'"),
                format!("use {}", listed(Self::ALL, "or")),
            )
        })
    }
}
