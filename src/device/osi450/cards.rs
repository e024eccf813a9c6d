//! The 450's programmer on the bus (address latch, PIA, one-shot and −50 V), and the 400's ACIA.
//!
//! | Line | Goes to |
//! | --- | --- |
//! | PA0–PA7 | the chip's data |
//! | PB0 | CS, low true |
//! | PB1 | R/W |
//! | PB2 | the one-shot, which fires as it falls |
//! | PB4 | the one-shot's inverted output |
//!
//! Not emulated: the PIA's interrupt jumper, and the harm of moving a chip with the power on.

use super::{ACIA, Jumpers, MONITOR, Processor};
use crate::cpu::{Access, Backplane, Devices, Memory, Page, Poll, Stop};
use crate::device::common::bench::Control;
use crate::device::common::machine::{Cards, Frame, Peripherals};
use crate::device::common::terminal::Console;
use crate::ic::{Acia, OneShot, Pia, Register, Side};
use crate::prom::{Moment, Offset, Pins, Pulse};
use crate::time::Time;

const CS: u8 = 0x01;
const READ: u8 = 0x02;
const FIRE: u8 = 0x04;
const PULSE_OVER: u8 = 0x10;
/// Lines that nothing drives.
const FLOATING: u8 = 0xFF;
/// A vector, so no program runs there: a driver that returns is sent to it.
const EXIT: u16 = 0xFFFA;

pub(super) struct OsiCards {
    peripherals: Peripherals,
    jumpers: Jumpers,
    processor: Processor,
    console: Console<Acia>,
    pia: Pia,
    one_shot: OneShot,
    /// The one-shot has fired since the PIA was reset.
    fired: bool,
    latch: Offset,
    program_mode: bool,
    attended: bool,
    /// The monitor's last access to the ACIA was a look at its status, which showed no key.
    monitor_looked: bool,
}

impl OsiCards {
    pub fn new(
        peripherals: Peripherals,
        jumpers: Jumpers,
        processor: Processor,
        attended: bool,
    ) -> Self {
        Self {
            peripherals,
            jumpers,
            processor,
            console: Console::default(),
            pia: Pia::default(),
            one_shot: OneShot::new(Time::ms(5)),
            fired: false,
            latch: Offset(0),
            program_mode: false,
            attended,
            monitor_looked: false,
        }
    }

    /// Normal mode disables the programmer.
    fn drive_socket(&mut self, at: Moment) {
        let control = if self.program_mode { self.pia.lines(Side::B, FLOATING) } else { FLOATING };
        let pins = Pins {
            address: self.latch,
            data: self.pia.lines(Side::A, FLOATING),
            select: control & CS == 0,
            write: control & READ == 0,
        };
        self.peripherals.socket.drive(at, pins);
    }

    fn unchanged(&self, plane: &mut Backplane) {
        plane.polled(Poll::until(self.one_shot.falls().unwrap_or(Time::NEVER)));
    }

    /// In program mode any access to the sockets does this, though the manual says a write.
    fn latch(&mut self, plane: &mut Backplane, address: u16) {
        let offset = Offset(address & 0x1FF);
        if offset == self.latch {
            self.unchanged(plane);
        } else {
            self.latch = offset;
            self.drive_socket(plane.moment());
        }
    }

    fn read_pia(&mut self, plane: &mut Backplane, address: u16) -> u8 {
        let register = self.pia.register(address);
        let outside = match register {
            Register::Port(Side::A) => self.peripherals.socket.output().unwrap_or(FLOATING),
            _ if self.jumpers.pb4 && self.one_shot.falls().is_some() => !PULSE_OVER,
            _ => FLOATING,
        };
        let before = self.pia;
        let value = self.pia.read(register, outside);
        if self.pia == before {
            self.unchanged(plane);
        }
        value
    }

    fn write_pia(&mut self, plane: &mut Backplane, address: u16, value: u8) {
        let register = self.pia.register(address);
        let before = self.pia.lines(Side::B, FLOATING);
        self.pia.write(register, value);
        self.drive_socket(plane.moment());
        if before & !self.pia.lines(Side::B, FLOATING) & FIRE != 0 {
            self.one_shot.trigger(plane.now);
            self.peripherals.firings += 1;
            plane.programming(self.latch);
            let is_first = !std::mem::replace(&mut self.fired, true);
            if self.peripherals.voltage && self.program_mode {
                let stray = is_first && register == Register::Direction(Side::B);
                let kind = if stray { Pulse::Stray } else { Pulse::Meant };
                self.peripherals.socket.pulse_on(plane.moment(), kind);
            }
        }
    }

    /// The monitor's `P` never waits for its key: it looks once, and prints another line. So a
    /// second look with nothing printed between counts as asking, unless a person can see it.
    fn read_status(&mut self, plane: &mut Backplane) -> u8 {
        let no_key = !self.peripherals.terminal.key_is_down();
        let looked = std::mem::replace(&mut self.monitor_looked, no_key && plane.pc >= MONITOR);
        if looked && self.monitor_looked && !self.attended {
            self.monitor_looked = false;
            plane.halt(Stop::WantsKey);
        }
        self.console.read_status(plane, self.peripherals.wires())
    }
}

impl Devices for OsiCards {
    fn read(&mut self, plane: &mut Backplane, address: u16) -> u8 {
        self.advance(plane.now);
        match address & 0xFF00 {
            ACIA if address & 1 == 0 => self.read_status(plane),
            ACIA => self.console.read_data(plane, self.peripherals.wires()),
            page if page == self.jumpers.programmer => self.read_pia(plane, address),
            _ => {
                self.latch(plane, address);
                FLOATING
            }
        }
    }

    fn write(&mut self, plane: &mut Backplane, address: u16, value: u8) {
        self.advance(plane.now);
        self.monitor_looked = false;
        match address & 0xFF00 {
            ACIA if address & 1 == 0 => {
                self.console.write_control(plane, self.peripherals.wires(), value)
            }
            ACIA => self.console.write_data(plane, self.peripherals.wires(), value),
            page if page == self.jumpers.programmer => self.write_pia(plane, address, value),
            _ => self.latch(plane, address),
        }
    }

    fn is_replayable(&self, _access: Access) -> bool {
        true
    }
}

impl Cards for OsiCards {
    fn peripherals(&mut self) -> &mut Peripherals {
        &mut self.peripherals
    }

    fn into_peripherals(self) -> Peripherals {
        self.peripherals
    }

    fn reset(&mut self, plane: &mut Backplane) -> Option<u16> {
        if self.jumpers.j2 {
            self.advance(plane.now);
            (self.pia, self.fired) = (Pia::default(), false);
            self.drive_socket(plane.moment());
        }
        None
    }

    /// The stack starts where the manual tells the operator to put it, at 0128.
    fn frame(&self, memory: &mut Memory) -> Frame {
        for (address, byte) in (0x0127..).zip(self.processor.return_address(EXIT)) {
            memory.store(address, byte);
        }
        Frame { stack: 0x0126, exit: EXIT }
    }

    fn switch(&self, control: Control) -> Option<bool> {
        (control == Control::ProgramMode).then_some(self.program_mode)
    }

    fn switched(&mut self, plane: &mut Backplane, control: Control, on: bool) {
        if !on {
            self.peripherals.socket.pulse_off(plane.now);
        }
        if control == Control::ProgramMode {
            self.program_mode = on;
            plane
                .memory
                .set_kind(self.jumpers.sockets(), if on { Page::Device } else { Page::Fixed });
            self.drive_socket(plane.moment());
        }
    }

    #[inline]
    fn advance(&mut self, time: Time) {
        self.console.advance(&mut self.peripherals.terminal, time);
        if let Some(fell) = self.one_shot.advance(time) {
            self.peripherals.socket.pulse_off(fell);
        }
    }

    fn busy_until(&self) -> Option<Time> {
        self.one_shot.falls()
    }
}
