//! Ohio Scientific 450 PROM board, in a 400 system.

mod cards;
mod jumpers;
mod layout;
mod operator;
mod processor;
mod ram420c;
mod system;

pub(crate) use jumpers::Jumpers;
pub(super) use layout::build;
pub(super) use operator::Osi450Operator;
pub(crate) use processor::Processor;
pub(crate) use system::System;

use super::common::facts::Facts;
use crate::driver::Original;
use crate::prom::Part;
use crate::time::Clock;

pub(super) const FACTS: Facts = Facts {
    name: "osi450",
    title: "Ohio Scientific 450",
    cpu: "6502",
    clock: Clock::khz(1000),
    parts: &[Part::S6834],
    board_parts: &[Part::S6834],
    sockets: &[
        "0", "1", "2", "3", "4", "5", "6", "7", "8", "9", "10", "11", "12", "13", "14", "15",
    ],
    programming_slot: None,
    voltage: "-50 V",
    original: Some(Original::Osi450),
    driver_start: 0x1000,
    monitor_start: MONITOR,
};

const ACIA: u16 = 0xFC00;
const MONITOR: u16 = 0xFE00;
/// Where the drivers look for the sockets and the PIA.
const USUAL_SOCKETS: u16 = 0xA000;
const USUAL_PROGRAMMER: u16 = 0xF000;

#[cfg(test)]
mod tests;
