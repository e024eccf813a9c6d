//! The PROM/RAM III on the bus: socket 11's programmer, the power-on jump, and the console.
//!
//! Not emulated: MWRITE, the choice of POC or PRESET, and the decay of unrefreshed RAM.

use super::jumpers::{BLOCK, HALF, SOCKET};
use super::{Jumpers, MONITOR, PROGRAMMING_ADDRESS, PROGRAMMING_SLOT};
use crate::cpu::{Backplane, Devices, Memory, Page, Poll, Stop, Z80};
use crate::device::common::loader::{Loader, NoRam, fit};
use crate::device::common::machine::{
    Cards, Computer, Frame, Launch, Machine, Peripherals, stack_top,
};
use crate::device::common::seating::{Choices, Seating, Start};
use crate::device::common::terminal::Console;
use crate::device::common::wiring::Wiring;
use crate::driver::Driver;
use crate::error::{Error, Result};
use crate::ic::Usart;
use crate::prom::{Offset, Pins, Pulse, Rule};
use crate::time::Time;
use std::ops::RangeInclusive;

const BENCH_RAM: RangeInclusive<u16> = 0x0000..=0xBFFF;
/// The board's own RAM as shipped, and then the bench's.
const STACKS: [u16; 4] = [0xE000, 0xC000, 0xA000, 0x8000];
/// Where the built-in monitor looks for its stack's address.
const MONITORS_STACK: u16 = MONITOR + 6;
const CONSOLE_DATA: u8 = 2;
const CONSOLE_STATUS: u8 = 3;

// A write to socket 11 holds the CPU for these three.
const SET_UP: Time = Time::us(10);
const PULSE: Time = Time::us(400);
const HOLD: Time = Time::ns(500);
/// Between two such writes, for the dynamic RAM (manual, 2.19).
const REFRESH_INSTRUCTIONS: u64 = 128;

struct VectorCards {
    peripherals: Peripherals,
    console: Console<Usart>,
    jumpers: Jumpers,
    socket_11: Option<u16>,
    /// From a reset until the CPU first addresses it: the block that answers every read.
    jumping_to: Option<u16>,
    /// The count of instructions at the last write to socket 11.
    last_write: Option<u64>,
}

fn span(start: u16, size: u16) -> RangeInclusive<u16> {
    start..=start + (size - 1)
}

pub(in crate::device) fn build(
    choices: Choices,
    jumpers: &Jumpers,
    mut seating: Seating,
) -> Result<(Box<dyn Machine>, Launch)> {
    let socket_11 = jumpers.place(PROGRAMMING_SLOT).ok().map(|place| place.address as u16);
    let standard = !matches!(choices.driver, Driver::File { .. }) && seating.start == Start::Driver;
    if socket_11 != Some(PROGRAMMING_ADDRESS)
        && (standard || matches!(seating.start, Start::Job | Start::Readout))
    {
        return Err(Error::usage(
            "the driver needs socket 11 at CC00, and these settings take it away from there",
            "set block_b = \"C000\" and prom = \"bottom\"",
        ));
    }
    let mut memory = map(choices, jumpers);
    let mut rom_at_monitor = false;
    for (&slot, chip) in seating.board.into_iter().flatten() {
        let Ok(place) = jumpers.place(slot) else { continue };
        rom_at_monitor |= place.address == u32::from(MONITOR);
        if slot == PROGRAMMING_SLOT {
            seating.chip = Some(chip.clone());
        } else {
            memory.fit_all(place.address as u16, &chip.contents());
        }
    }
    if let Some(monitor) = choices.monitor {
        monitor.check_within(&[u32::from(MONITOR)..=u32::from(PROGRAMMING_ADDRESS - 1)])?;
        fit(&mut memory, &monitor.image);
    } else if !rom_at_monitor {
        memory.fit_all(MONITOR, include_bytes!("monitor.bin"));
        memory.fit_all(MONITORS_STACK, &stack_top(&memory, &STACKS).to_le_bytes());
    }
    if let Some(socket) = socket_11 {
        memory.set_kind(span(socket, SOCKET), Page::Device);
    }

    let no_ram = |address| no_ram(jumpers, address);
    let mut loader = Loader::new(&mut memory, &no_ram);
    let runs_driver = matches!(seating.start, Start::Job | Start::Driver);
    let driver = choices.program(include_bytes!("driver.bin"))?;
    seating.load(&mut loader, Some(&driver).filter(|_| runs_driver))?;
    if runs_driver && matches!(choices.driver, Driver::Original(_)) {
        loader.reserve("the original driver's stack", 0xDCE0..=0xDCFF)?;
    }

    let cards = VectorCards {
        peripherals: seating.peripherals(),
        console: Console::new(Usart::preset()),
        jumpers: jumpers.clone(),
        socket_11,
        jumping_to: None,
        last_write: None,
    };
    let launch =
        Launch { driver: Some(choices.entry()), boots_first: false, monitor: Some(MONITOR) };
    Ok((Computer::<Z80, _>::boxed(memory, choices.clock, choices.skip, cards), launch))
}

/// The bench has no RAM where the board answers.
fn map(choices: Choices, jumpers: &Jumpers) -> Memory {
    let mut memory = Memory::new(0xFF);
    memory.map(BENCH_RAM, Page::Ram, 0);
    for block in [jumpers.block_a, jumpers.block_b].into_iter().flatten() {
        memory.map(span(block, BLOCK), Page::Fixed, 0xFF);
        if jumpers.wait_state {
            memory.set_wait(span(block, BLOCK), choices.clock.period);
        }
    }
    if let Some(spare) =
        jumpers.scratchpad().filter(|at| jumpers.give_back && BENCH_RAM.contains(at))
    {
        memory.map(span(spare, HALF), Page::Ram, 0);
    }
    if let Some(ram) = jumpers.ram_address() {
        memory.map(span(ram, SOCKET), Page::Ram, 0);
    }
    memory
}

fn no_ram(jumpers: &Jumpers, address: u16) -> NoRam {
    let block = Some(address & !(BLOCK - 1));
    let rams = jumpers
        .ram_address()
        .map_or(String::new(), |at| format!(" and {at:04X}-{:04X}", at + 0x3FF));
    let name = if block == jumpers.block_a { "A" } else { "B" };
    let why = if block == jumpers.block_a || block == jumpers.block_b {
        format!("the board's block {name} is there")
    } else {
        "there is none".into()
    };
    NoRam::new(
        why,
        format!("change the settings, or use other addresses (RAM is at 0000-BFFF{rams})"),
    )
}

impl VectorCards {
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

    #[inline]
    fn write_socket(&mut self, plane: &mut Backplane, address: Offset, data: u8) {
        let (socket, at) = (&mut self.peripherals.socket, plane.moment());
        if let Some(last) = self.last_write.replace(plane.instructions) {
            let between = (plane.instructions - last).saturating_sub(1);
            if between < REFRESH_INSTRUCTIONS {
                socket.breach(Rule::Refresh, at, address, || {
                    format!(
                        "{between} instructions between two writes to socket 11, against at \
                         least {REFRESH_INSTRUCTIONS}"
                    )
                });
            }
        }
        socket.drive(at, Pins { address, data, select: true, write: true });
        self.peripherals.firings += 1;
        if self.peripherals.voltage {
            socket.pulse_on(at.after(SET_UP), Pulse::Meant);
            socket.pulse_off(at.time + SET_UP + PULSE);
        }
        plane.now += SET_UP + PULSE + HOLD;
        socket.drive(plane.moment(), Pins { address, data, select: false, write: false });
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

    #[inline]
    fn write(&mut self, plane: &mut Backplane, address: u16, value: u8) {
        match self.offset(address) {
            Some(offset) => self.write_socket(plane, offset, value),
            None => plane.memory.store(address, value),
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
        self.jumping_to = self.jumpers.jump_block().filter(|_| self.jumpers.jump);
        let nothing_to_run = self.jumping_to.is_none() && plane.memory.is_empty(0);
        plane.memory.intercept(self.jumping_to.is_some());
        nothing_to_run.then_some(MONITOR)
    }

    fn advance(&mut self, time: Time) {
        self.console.advance(&mut self.peripherals.terminal, time);
    }

    fn frame(&self, memory: &mut Memory) -> Frame {
        Frame::below(memory, &STACKS, MONITOR)
    }
}
