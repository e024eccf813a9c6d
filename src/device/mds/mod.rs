//! Intel Intellec MDS, with its PROM Module and the Universal PROM Programmer.

mod cards;
mod jumpers;
mod layout;
mod mapper;
mod operator;
mod programs;
mod upp;

pub(crate) use jumpers::Jumpers;
pub(super) use layout::build;
pub(super) use operator::operator;
pub(super) use programs::{needs_built_in_driver, ram_program};
pub(crate) use upp::UppSocket;

use super::common::facts::Facts;
use crate::prom::Part;
use crate::time::Clock;

pub(super) const FACTS: Facts = Facts {
    name: "mds",
    title: "Intel MDS PROM Module",
    cpu: "8080",
    clock: Clock::khz(2000),
    parts: &[
        Part::I8702A,
        Part::I8702AS614,
        Part::I8702AS314,
        Part::I8702AS714,
        Part::I2708,
        Part::I2704,
        Part::I2758,
        Part::I2716,
        Part::I2732,
    ],
    board_parts: &[Part::I8702A, Part::I8702AS614, Part::I8702AS314, Part::I8702AS714],
    sockets: &[
        "A1", "A2", "A3", "A4", "A5", "A6", "A7", "A8", "A12", "A13", "A14", "A15", "A16", "A17",
        "A18", "A19", "A23", "A24", "A25", "A26", "A27", "A28", "A29", "A30",
    ],
    programming_slot: None,
    voltage: "-48 V",
    original: None,
    driver_start: MONITOR,
    monitor_start: MONITOR,
};

const MONITOR: u16 = 0xF800;
