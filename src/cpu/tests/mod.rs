mod m6800;
mod mos6502;
mod skipping;

use super::*;
use crate::time::{Clock, Time};

/// Logs every access to a device page, which acts as RAM. F000, and every port, reads 1 until
/// `busy_until`; a write there makes it busy for as many times 10 µs.
#[derive(Default)]
struct Probe {
    log: Vec<(char, u16, u8)>,
    busy_until: Time,
}

impl Devices for Probe {
    fn read(&mut self, plane: &mut Backplane, address: u16) -> u8 {
        if address == 0xF000 {
            return self.input(plane, 0);
        }
        self.log.push(('r', address, plane.memory.peek(address)));
        plane.memory.peek(address)
    }

    fn write(&mut self, plane: &mut Backplane, address: u16, value: u8) {
        self.log.push(('w', address, value));
        plane.memory.fit(address, value);
        self.output(plane, 0, value);
    }

    fn input(&mut self, plane: &mut Backplane, _port: u8) -> u8 {
        let busy = plane.now < self.busy_until;
        plane.polled(Poll::until(if busy { self.busy_until } else { Time::NEVER }));
        busy.into()
    }

    fn output(&mut self, plane: &mut Backplane, _port: u8, value: u8) {
        self.busy_until = plane.now + Time::us(10) * value.into();
    }
}

/// RAM everywhere, at 1 MHz, with `code` at `origin`.
fn bus(origin: u16, code: &[u8]) -> Bus<Probe> {
    let mut memory = Memory::new(0);
    memory.map(0..=0xFFFF, Page::Ram, 0);
    memory.fit_all(origin, code);
    Bus::new(memory, Clock::khz(1000), Probe::default())
}
