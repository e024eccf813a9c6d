//! The HV programmer's burn on an emulated chip: plain passes of nominal pulses.

use super::Recipe;
use crate::device::fill_gaps;
use crate::programmer::{Report, Wanted};
use crate::prom::{Chip, Moment, Pins, Pulse, Socket};
use crate::time::Time;

pub(in crate::programmer) fn rehearse(chip: Chip, wanted: Wanted) -> Report {
    const SET_UP: Time = Time::us(20);
    let (part, held) = (chip.part(), chip.contents());
    let (recipe, given) = (Recipe::of(part), fill_gaps(wanted, &held));
    let bytes: Vec<_> = chip.offsets().zip(given).collect();
    let mut socket = Socket::new(part, Some(chip), None);
    let mut now = Time::ZERO;
    for _ in 0..recipe.passes(part) {
        for &(address, data) in &bytes {
            let pins = Pins { address, data, select: true, write: true };
            socket.drive(Moment { time: now, pc: 0 }, pins);
            socket.pulse_on(Moment { time: now + SET_UP, pc: 0 }, Pulse::Meant);
            socket.pulse_off(now + SET_UP + recipe.pulse);
            now += recipe.pulse + recipe.rest;
        }
    }
    let (mut report, after) = Report::of_socket(socket.unseat(now), now);
    report.compare(wanted, after.map_or_else(|| held.clone(), |chip| chip.contents()));
    Report { held, ..report }
}
