//! Vector Graphic PROM/RAM III, on a bench with a Z80 and 48K of RAM.

mod cards;
mod jumpers;
mod layout;
mod monitor;
mod operator;

pub(crate) use jumpers::Jumpers;
pub(super) use layout::build;
pub(crate) use monitor::VectorMonitor;
pub(super) use operator::VectorOperator;

use super::common::facts::Facts;
use super::common::wiring::Slot;
use crate::driver::Original;
use crate::prom::Part;
use crate::time::Clock;

pub(super) const FACTS: Facts = Facts {
    name: "vector",
    title: "Vector Graphic PROM/RAM III",
    cpu: "Z80",
    clock: Clock::khz(4000),
    parts: &[Part::I2708, Part::I2704],
    board_parts: &[Part::I2708, Part::I2704],
    sockets: &["0", "1", "2", "3", "4", "5", "6", "7", "8", "9", "10", "11"],
    programming_slot: Some(PROGRAMMING_SLOT),
    voltage: "26 V",
    original: Some(Original::Vector),
    driver_start: 0x2B00,
    monitor_start: MONITOR,
};

/// The built-in driver, which is assembled for `FACTS.driver_start`.
pub(super) const DRIVER: &[u8] = include_bytes!("driver.bin");

const MONITOR: u16 = 0xC000;
const PROGRAMMING_SLOT: Slot = Slot(11);
/// Where the drivers look for that socket.
const PROGRAMMING_ADDRESS: u16 = 0xCC00;
