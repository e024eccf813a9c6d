//! The three programmers: their machines, their boards, and the operators who work them.

mod bench;
mod board;
mod claims;
mod config;
mod fault;
mod machine;
mod mds;
mod operator;
mod osi450;
mod setup;
mod table;
mod vector;

pub(crate) use bench::{Bench, Finished, Pause, Watcher};
pub(crate) use board::{Board, Place, Setting, Slot, Wiring};
pub(crate) use config::{Config, Settings};
pub(crate) use fault::Fault;
pub(crate) use machine::Control;
pub(crate) use operator::{Claim, Readout, Task, Verdict};
pub(crate) use osi450::System;
pub(crate) use setup::{Rom, Seating, Setup, Start};

use crate::driver::Original;
use crate::error::Error;
use crate::prom::Part;
use crate::time::Clock;
use operator::Operator;
use std::fmt;
use std::str::FromStr;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Device {
    Osi450,
    Vector,
    Mds,
}

/// What is fixed about a device.
pub(crate) struct Facts {
    pub name: &'static str,
    pub title: &'static str,
    pub cpu: &'static str,
    pub clock: Clock,
    /// The first is the default, and fills a socket.
    pub parts: &'static [Part],
    pub sockets: &'static [&'static str],
    /// The one of them that can also program.
    pub programming_slot: Option<Slot>,
    /// What the manual calls the programming voltage.
    pub voltage: &'static str,
    /// The maker's driver, where a manual holds it.
    pub original: Option<Original>,
    /// Where a driver with no addresses of its own is put.
    pub driver_start: u16,
    /// The same for a monitor.
    pub monitor_start: u16,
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

    pub fn operator(self) -> &'static dyn Operator {
        match self {
            Self::Osi450 => &osi450::Osi450Operator,
            Self::Vector => &vector::VectorOperator,
            Self::Mds => &mds::MdsOperator,
        }
    }

    pub fn of(part: Part) -> Self {
        let takes = |device: &Self| device.facts().parts.contains(&part);
        Self::ALL.into_iter().find(takes).expect("every part has a device")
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
            Error::usage(format!("no device is called '{text}'"), "use osi450, vector or mds")
        })
    }
}
