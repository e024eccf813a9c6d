//! The PROM/RAM III on the bus: socket 11's programmer, the power-on jump, and the console.
//!
//! Not emulated: MWRITE, the choice of POC or PRESET, and the decay of unrefreshed RAM.

use super::jumpers::{BLOCK, SOCKET};
use super::{Jumpers, PROGRAMMING_SLOT};
use crate::cpu::{Access, Backplane, Devices, Memory, Poll, Stop, TimedWrite, WriteRun};
use crate::device::common::machine::{Cards, Frame, Peripherals};
use crate::device::common::terminal::Console;
use crate::device::common::wiring::Wiring;
use crate::ic::Usart;
use crate::prom::{ByteWrite, Offset, Pins, Rule, WriteCycle};
use crate::time::Time;
use std::ops::RangeInclusive;

pub(super) const BENCH_RAM: RangeInclusive<u16> = 0x0000..=0xBFFF;
/// The board's own RAM as shipped, and then the bench's.
pub(super) const STACKS: [u16; 4] = [0xE000, 0xC000, 0xA000, 0x8000];
const CONSOLE_DATA: u8 = 2;
const CONSOLE_STATUS: u8 = 3;

/// A write to socket 11 holds the CPU for all of this.
const WRITE: WriteCycle =
    WriteCycle { set_up: Time::us(10), pulse: Time::us(400), hold: Time::ns(500) };
/// Between two such writes, for the dynamic RAM (manual, 2.19).
const REFRESH_INSTRUCTIONS: u64 = 128;

/// The ways into the monitor.
#[derive(Debug, Clone, Copy)]
pub(super) struct Entrances {
    /// Where it starts from cold.
    pub origin: u16,
    /// Where a program's return leads.
    pub restart: u16,
    /// Whether it is on another board, which makes the power-on jump in this one's place.
    pub elsewhere: bool,
}

pub(super) struct VectorCards {
    monitor: Entrances,
    peripherals: Peripherals,
    console: Console<Usart>,
    jumpers: Jumpers,
    socket_11: Option<u16>,
    /// From a reset until the CPU first addresses it: the block that answers every read.
    jumping_to: Option<u16>,
    /// The count of instructions at the last write to socket 11.
    last_write: Option<u64>,
}

impl VectorCards {
    pub fn new(peripherals: Peripherals, jumpers: &Jumpers, monitor: Entrances) -> Self {
        Self {
            monitor,
            peripherals,
            console: Console::new(Usart::preset()),
            jumpers: jumpers.clone(),
            socket_11: jumpers.place(PROGRAMMING_SLOT).ok().map(|place| place.address as u16),
            jumping_to: None,
            last_write: None,
        }
    }

    fn offset(&self, address: u16) -> Option<Offset> {
        (Some(address & !(SOCKET - 1)) == self.socket_11).then_some(Offset(address % SOCKET))
    }

    fn read_socket(&mut self, plane: &mut Backplane, offset: Offset) -> u8 {
        let socket = &mut self.peripherals.socket;
        let idle = Pins { address: offset, data: socket.pins().data, select: false, write: false };
        socket.drive(plane.moment(), Pins { select: true, ..idle });
        let byte = socket.output().unwrap_or(0xFF);
        socket.drive(plane.moment().after(plane.clock.period), idle);
        // A trace shows every read, so then none may be skipped.
        if !socket.is_traced() {
            plane.harmless();
        }
        byte
    }

    fn write_socket(&mut self, plane: &mut Backplane, address: Offset, data: u8) {
        let (socket, at) = (&mut self.peripherals.socket, plane.moment());
        let distance = self.last_write.map(|last| plane.instructions - last);
        if let Some(distance) = distance.filter(|&distance| starves_ram(distance)) {
            let between = distance.saturating_sub(1);
            socket.breach(Rule::Refresh, at, address, move || {
                format!(
                    "{between} instructions between two writes to socket 11, against at least \
                     {REFRESH_INSTRUCTIONS}"
                )
            });
        }
        socket.write([ByteWrite { at, address, data }], address, WRITE, self.peripherals.voltage);
        self.last_write = Some(plane.instructions);
        self.peripherals.firings += 1;
        plane.programming(address);
        plane.now += WRITE.length();
    }

    /// During the power-on jump: the address that a read really goes to.
    #[cold]
    fn divert(&mut self, plane: &mut Backplane, block: u16, address: u16) -> u16 {
        if address & !(BLOCK - 1) == block {
            self.jumping_to = None;
            plane.memory.intercept(false);
        } else if !self.jumpers.phantom && BENCH_RAM.contains(&address) {
            plane.halt(Stop::Contention { at: address });
        }
        block | (address % BLOCK)
    }
}

/// Whether two writes come too close, when their counts of instructions differ by `distance`.
fn starves_ram(distance: u64) -> bool {
    distance <= REFRESH_INSTRUCTIONS
}

impl Devices for VectorCards {
    fn read(&mut self, plane: &mut Backplane, mut address: u16) -> u8 {
        if let Some(block) = self.jumping_to {
            address = self.divert(plane, block, address);
        }
        match self.offset(address) {
            Some(offset) => self.read_socket(plane, offset),
            None => {
                plane.harmless();
                plane.memory.peek(address)
            }
        }
    }

    fn write(&mut self, plane: &mut Backplane, address: u16, value: u8) {
        match self.offset(address) {
            Some(offset) => self.write_socket(plane, offset, value),
            None => plane.memory.store(address, value),
        }
    }

    /// Takes writes to socket 11, if none comes too soon. Each holds the CPU for the same time,
    /// whatever the chip and the switch.
    #[inline(never)]
    fn take_unchanging(&mut self, run: WriteRun) -> bool {
        let (writes, bounds) = (run.writes(), run.bounds);
        let ends = writes.clone().next().zip(writes.clone().next_back());
        let (Some((first, last)), Some(highest)) =
            (ends, self.offset(bounds.lowest).and(self.offset(bounds.highest)))
        else {
            return false;
        };
        if self.last_write.is_some_and(|last| starves_ram(first.instructions - last))
            || starves_ram(bounds.closest)
        {
            return false;
        }
        self.last_write = Some(last.instructions);
        self.peripherals.firings += writes.len() as u64;
        let in_socket = |TimedWrite { at, address, value, .. }| ByteWrite {
            at,
            address: Offset(address % SOCKET),
            data: value,
        };
        let voltage = self.peripherals.voltage;
        self.peripherals.socket.write(writes.map(in_socket), highest, WRITE, voltage);
        true
    }

    fn is_replayable(&self, access: Access) -> bool {
        match access {
            Access::Read(address) | Access::Write(address, _) => {
                self.jumping_to.is_none() && self.offset(address).is_some()
            }
            Access::Input(_) | Access::Output(..) => true,
        }
    }

    fn input(&mut self, plane: &mut Backplane, port: u8) -> u8 {
        match port {
            CONSOLE_STATUS => self.console.read_status(plane, self.peripherals.wires()),
            CONSOLE_DATA => self.console.read_data(plane, self.peripherals.wires()),
            _ => {
                plane.polled(Poll::until(Time::NEVER));
                0xFF
            }
        }
    }

    fn output(&mut self, plane: &mut Backplane, port: u8, value: u8) {
        match port {
            CONSOLE_STATUS => self.console.write_control(plane, self.peripherals.wires(), value),
            CONSOLE_DATA => self.console.write_data(plane, self.peripherals.wires(), value),
            _ => {}
        }
    }
}

impl Cards for VectorCards {
    fn peripherals(&mut self) -> &mut Peripherals {
        &mut self.peripherals
    }

    fn into_peripherals(self) -> Peripherals {
        self.peripherals
    }

    fn reset(&mut self, plane: &mut Backplane) -> Option<u16> {
        self.console = Console::new(Usart::preset());
        plane.memory.intercept(false);
        self.jumping_to =
            self.jumpers.jump_block().filter(|_| self.jumpers.jump && !self.monitor.elsewhere);
        let nothing_to_run =
            self.monitor.elsewhere || (self.jumping_to.is_none() && plane.memory.is_empty(0));
        plane.memory.intercept(self.jumping_to.is_some());
        nothing_to_run.then_some(self.monitor.origin)
    }

    fn advance(&mut self, time: Time) {
        self.console.advance(&mut self.peripherals.terminal, time);
    }

    fn frame(&self, memory: &mut Memory) -> Frame {
        Frame::below(memory, &STACKS, self.monitor.restart)
    }
}
