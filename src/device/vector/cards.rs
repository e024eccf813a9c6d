//! The PROM/RAM III on the bus: socket 11's programmer, the power-on jump, and the console.
//!
//! Not emulated: MWRITE, the choice of POC or PRESET, and the decay of unrefreshed RAM.

use super::jumpers::{BLOCK, HALF, SOCKET};
use super::{Jumpers, MONITOR, PROGRAMMING_ADDRESS, PROGRAMMING_SLOT};
use crate::cpu::{Backplane, Devices, Memory, Page, Poll, Stop, Z80};
use crate::device::claims::{Claims, Excuse};
use crate::device::machine::{Cards, Computer, Frame, Machine, Panel, stack_top};
use crate::device::setup::fit;
use crate::device::{Seating, Setup, Start, Wiring};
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
    panel: Panel,
    console: Usart,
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
    setup: &Setup,
    jumpers: &Jumpers,
    mut seating: Seating,
) -> Result<Box<dyn Machine>> {
    let socket_11 = jumpers.place(PROGRAMMING_SLOT).ok().map(|place| place.address as u16);
    let standard = !matches!(setup.driver, Driver::File { .. }) && seating.start == Start::Driver;
    if socket_11 != Some(PROGRAMMING_ADDRESS)
        && (standard || matches!(seating.start, Start::Job | Start::Readout))
    {
        return Err(Error::usage(
            "the driver needs socket 11 at CC00, and these settings take it away from there",
            "set block_b = \"C000\" and prom = \"bottom\"",
        ));
    }
    let mut memory = map(setup, jumpers);
    let mut rom_at_monitor = false;
    for (slot, place, chip) in seating.board.iter().flat_map(|board| board.seated()) {
        rom_at_monitor |= place.address == u32::from(MONITOR);
        if slot == PROGRAMMING_SLOT {
            seating.chip = Some(chip.clone());
        } else {
            memory.fit_all(place.address as u16, &chip.contents());
        }
    }
    if let Some(monitor) = &setup.monitor {
        monitor.check_within(&[u32::from(MONITOR)..=u32::from(PROGRAMMING_ADDRESS - 1)])?;
        fit(&mut memory, &monitor.image);
    } else if !rom_at_monitor {
        memory.fit_all(MONITOR, include_bytes!("monitor.bin"));
        memory.fit_all(MONITORS_STACK, &stack_top(&memory, &STACKS).to_le_bytes());
    }
    if let Some(socket) = socket_11 {
        memory.set_kind(span(socket, SOCKET), Page::Device);
    }

    let excuse = |address| excuse(jumpers, address);
    let mut claims = Claims::new(&mut memory, &excuse);
    let runs_driver = matches!(seating.start, Start::Job | Start::Driver);
    let driver = setup.program(include_bytes!("driver.bin"))?;
    seating.load(&mut claims, Some(&driver).filter(|_| runs_driver))?;
    if runs_driver && matches!(setup.driver, Driver::Original(_)) {
        claims.reserve("the original driver's stack", 0xDCE0..=0xDCFF)?;
    }

    let cards = VectorCards {
        panel: seating.panel(),
        console: Usart::running(),
        jumpers: jumpers.clone(),
        socket_11,
        jumping_to: None,
        last_write: None,
    };
    Ok(Computer::<Z80, _>::boxed(memory, setup.clock, setup.skip, cards))
}

/// The bench has no RAM where the board answers.
fn map(setup: &Setup, jumpers: &Jumpers) -> Memory {
    let mut memory = Memory::new(0xFF);
    memory.map(BENCH_RAM, Page::Ram, 0);
    for block in [jumpers.block_a, jumpers.block_b].into_iter().flatten() {
        memory.map(span(block, BLOCK), Page::Fixed, 0xFF);
        if jumpers.wait_state {
            memory.set_wait(span(block, BLOCK), setup.clock.period);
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

fn excuse(jumpers: &Jumpers, address: u16) -> Excuse {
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
    (why, format!("change the settings, or use other addresses (RAM is at 0000-BFFF{rams})"))
}

impl VectorCards {
    fn offset(&self, address: u16) -> Option<Offset> {
        (Some(address & !(SOCKET - 1)) == self.socket_11).then_some(Offset(address % SOCKET))
    }

    fn read_socket(&mut self, plane: &mut Backplane, offset: Offset) -> u8 {
        let socket = &mut self.panel.socket;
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
        let (socket, at) = (&mut self.panel.socket, plane.moment());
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
        self.panel.firings += 1;
        if self.panel.voltage {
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
        let terminal = &mut self.panel.terminal;
        match port {
            CONSOLE_STATUS => {
                plane.polled(Poll::key(terminal.key.is_some()));
                self.console.status(terminal)
            }
            CONSOLE_DATA => self.console.receive(terminal),
            _ => {
                plane.polled(Poll::until(Time::NEVER));
                0xFF
            }
        }
    }

    fn output(&mut self, _plane: &mut Backplane, port: u8, value: u8) {
        match port {
            CONSOLE_STATUS => self.console.control(value),
            CONSOLE_DATA => self.console.send(&mut self.panel.terminal, value),
            _ => {}
        }
    }
}

impl Cards for VectorCards {
    fn panel(&mut self) -> &mut Panel {
        &mut self.panel
    }

    fn into_panel(self) -> Panel {
        self.panel
    }

    fn reset(&mut self, plane: &mut Backplane) -> Option<u16> {
        self.console = Usart::running();
        plane.memory.intercept(false);
        self.jumping_to = self.jumpers.jump_block().filter(|_| self.jumpers.jump);
        let nothing_to_run = self.jumping_to.is_none() && plane.memory.is_empty(0);
        plane.memory.intercept(self.jumping_to.is_some());
        nothing_to_run.then_some(MONITOR)
    }

    fn frame(&self, memory: &mut Memory) -> Frame {
        Frame::below(memory, &STACKS, MONITOR)
    }
}
