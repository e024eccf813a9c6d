mod m6800;
mod mos6502;
mod passes;
mod side_by_side;
mod skipping;

use super::*;
use crate::prom::Offset;
use crate::time::{Clock, Time};

/// Logs every access to a device page, which acts as RAM. F000, and every port, reads 1 until
/// `busy_until`; a write there makes it busy for as many times 10 µs.
///
/// Page E0 is a programmer. A byte there reads as it was written from its ninth write on. A
/// write to E0FF pulses the last byte again.
#[derive(Default, Clone, PartialEq)]
struct Probe {
    log: Vec<(char, u16, u8)>,
    busy_until: Time,
    /// The time, the count of instructions, the PC, the address and the data of each.
    pulses: Vec<(Time, u64, u16, u16, u8)>,
    /// For each byte of the programmer, how many pulses it has had, and the data of the last.
    cells: std::collections::BTreeMap<u16, (u32, u8)>,
}

impl Devices for Probe {
    fn read(&mut self, plane: &mut Backplane, address: u16) -> u8 {
        if address == 0xF000 {
            return self.input(plane, 0);
        }
        if address >> 8 == 0xE0 {
            plane.harmless();
            return self.cells.get(&address).filter(|cell| cell.0 >= 9).map_or(0xFF, |cell| cell.1);
        }
        self.log.push(('r', address, plane.memory.peek(address)));
        plane.memory.peek(address)
    }

    fn write(&mut self, plane: &mut Backplane, address: u16, value: u8) {
        if address >> 8 == 0xE0 {
            let again = self.pulses.last().filter(|_| address == 0xE0FF);
            let address = again.map_or(address, |pulse| pulse.3);
            self.pulses.push((plane.now, plane.instructions, plane.pc, address, value));
            let cell = self.cells.entry(address).or_default();
            *cell = (cell.0 + 1, value);
            // One pulse in a hundred is slow, so that answers to writes differ too.
            plane.now += Time::us(if self.pulses.len().is_multiple_of(101) { 30 } else { 20 });
            self.busy_until = plane.now + Time::us(100);
            return plane.programming(Offset(address & 0xFF));
        }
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

    fn is_replayable(&self, access: Access) -> bool {
        !matches!(access, Access::Read(0xF001..) | Access::Write(0xF000.., _))
    }
}

/// RAM everywhere, at 1 MHz, with `code` at `origin`.
fn bus(origin: u16, code: &[u8]) -> Bus<Probe> {
    let mut memory = Memory::new(0);
    memory.map(0..=0xFFFF, Page::Ram, 0);
    memory.fit_all(origin, code);
    Bus::new(memory, Clock::khz(1000), Probe::default())
}
