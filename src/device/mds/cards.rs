//! The MDS on the bus: the boot PROM, the two consoles, the 1 ms clock and the UPP.
//!
//! Not emulated: interrupts, disks, paper tape, and the wait for the module's acknowledge.

use super::MONITOR;
use super::upp::Upp;
use crate::cpu::{Access, Backplane, Devices, Memory, Page, Poll, Stop};
use crate::device::common::bench::Control;
use crate::device::common::fault::Fault;
use crate::device::common::machine::{Cards, Frame, Peripherals};
use crate::device::common::terminal::{Console, Terminal, Wires};
use crate::ic::Usart;
use crate::time::Time;

/// No card has this port. Our ISIS writes the number of a call that it refuses to it.
const ISIS_REFUSED: u8 = 0xEF;
const UPP_DATA: u8 = 0xF0;
const UPP_HIGH: u8 = 0xF1;
const UPP_LOW: u8 = 0xF2;
const TELETYPE_DATA: u8 = 0xF4;
const CRT_STATUS: u8 = 0xF7;
const FRONT_PANEL: u8 = 0xFF;

const CLOCK_TICK: u8 = 0x01;
const BOOT_SWITCH: u8 = 0x02;
const TICK: Time = Time::ms(1);

/// A line this slow is a teletype's.
const TELETYPE_CHARACTER: Time = Time::ms(80);

pub(super) struct MdsCards {
    peripherals: Peripherals,
    upp: Upp,
    /// The teletype's and the CRT's.
    consoles: [Console<Usart>; 2],
    /// The one that is not wired, if the terminal is not on both; and the nothing at its far end.
    unwired: Option<(usize, Terminal)>,
    boot_prom: Option<[u8; 256]>,
    booting: bool,
    /// What lies under the boot PROM.
    page_zero: Page,
    next_tick: Time,
    /// Whether keys come only when the program asks for them.
    on_demand: bool,
    /// Whether the last access to a port looked for a key, and found none.
    looked: bool,
}

impl MdsCards {
    pub fn new(
        peripherals: Peripherals,
        upp: Upp,
        boot_prom: Option<[u8; 256]>,
        page_zero: Page,
        attended: bool,
    ) -> Self {
        // A boot PROM finds out which console is in use, so then a line can go to just one.
        let character = peripherals.terminal.character_time();
        let unwired = character.filter(|_| boot_prom.is_some()).map(|character| {
            (usize::from(character >= TELETYPE_CHARACTER), Terminal::new(Some(character)))
        });
        Self {
            peripherals,
            upp,
            consoles: Default::default(),
            unwired,
            boot_prom,
            booting: false,
            page_zero,
            next_tick: TICK,
            on_demand: !attended && character.is_none(),
            looked: false,
        }
    }

    fn console(&mut self, number: usize) -> (&mut Console<Usart>, Wires<'_>) {
        let mut wires = self.peripherals.wires();
        if let Some((_, nothing)) = self.unwired.as_mut().filter(|(which, _)| *which == number) {
            wires.terminal = nothing;
        }
        (&mut self.consoles[number], wires)
    }

    fn read_console(&mut self, plane: &mut Backplane, port: u8) -> u8 {
        let (console, wires) = self.console(usize::from(port >> 1 & 1));
        if port & 1 == 0 {
            let key = console.read_data(plane, wires);
            self.peripherals.timing_out = false;
            return key;
        }
        let status = console.read_status(plane, wires);
        self.looked = !self.peripherals.terminal.key_is_down();
        status
    }

    fn write_console(&mut self, plane: &mut Backplane, port: u8, value: u8) {
        self.peripherals.timing_out = false;
        let (console, wires) = self.console(usize::from(port >> 1 & 1));
        if port & 1 == 0 {
            console.write_data(plane, wires, value);
        } else {
            console.write_control(plane, wires, value);
        }
    }

    /// Reading the clock's bit clears it. A program that reads it just after looking for a key is
    /// timing that key, as the monitor's `R` does, and so is asking for one.
    fn read_front_panel(&mut self, plane: &mut Backplane, looked: bool) -> u8 {
        if looked && self.on_demand && !std::mem::replace(&mut self.peripherals.timing_out, true) {
            plane.halt(Stop::WantsKey);
        }
        let ticked = plane.now >= self.next_tick;
        if ticked {
            self.next_tick = TICK * (plane.now.count(TICK) + 1);
        }
        if self.booting {
            plane.polled(Poll::OPERATOR);
        } else if !ticked {
            plane.polled(Poll::until(self.next_tick));
        }
        (if ticked { CLOCK_TICK } else { 0 }) | (if self.booting { BOOT_SWITCH } else { 0 })
    }
}

/// Only the boot PROM's page comes here. Writes go to the RAM beneath it.
impl Devices for MdsCards {
    fn read(&mut self, plane: &mut Backplane, address: u16) -> u8 {
        plane.harmless();
        self.boot_prom.as_ref().map_or(0xFF, |prom| prom[usize::from(address & 0xFF)])
    }

    fn write(&mut self, plane: &mut Backplane, address: u16, value: u8) {
        if self.page_zero == Page::Ram {
            plane.memory.fit(address, value);
        }
    }

    fn is_replayable(&self, access: Access) -> bool {
        matches!(access, Access::Input(_) | Access::Output(..))
    }

    fn input(&mut self, plane: &mut Backplane, port: u8) -> u8 {
        self.upp.advance(&mut self.peripherals, plane.now);
        let looked = std::mem::take(&mut self.looked);
        match port {
            UPP_DATA => self.upp.read(&mut self.peripherals, plane.moment()),
            UPP_HIGH => {
                plane.polled(Poll::until(self.upp.busy_until().unwrap_or(Time::NEVER)));
                self.upp.status()
            }
            TELETYPE_DATA..=CRT_STATUS => self.read_console(plane, port),
            FRONT_PANEL => self.read_front_panel(plane, looked),
            _ => {
                plane.polled(Poll::until(Time::NEVER));
                0x00
            }
        }
    }

    fn output(&mut self, plane: &mut Backplane, port: u8, value: u8) {
        self.upp.advance(&mut self.peripherals, plane.now);
        self.looked = false;
        match port {
            UPP_DATA => {
                self.upp.program(&mut self.peripherals, plane.moment(), value);
                plane.programming(self.peripherals.socket.pins().address);
            }
            UPP_HIGH => self.upp.high = value,
            UPP_LOW => self.upp.low = value,
            TELETYPE_DATA..=CRT_STATUS => self.write_console(plane, port, value),
            ISIS_REFUSED => {
                self.peripherals.fault = Some(Fault::IsisCall { function: value });
                plane.halt(Stop::Waits { at: plane.pc });
            }
            _ => {}
        }
    }
}

impl Cards for MdsCards {
    fn peripherals(&mut self) -> &mut Peripherals {
        &mut self.peripherals
    }

    fn into_peripherals(self) -> Peripherals {
        self.peripherals
    }

    fn reset(&mut self, plane: &mut Backplane) -> Option<u16> {
        self.consoles = Default::default();
        self.switched(plane, Control::Boot, self.boot_prom.is_some());
        self.boot_prom.is_none().then_some(MONITOR)
    }

    /// Clear of the monitor's own variables, at the top of RAM.
    fn frame(&self, memory: &mut Memory) -> Frame {
        Frame::below(memory, &[0xF600, 0xE600, 0xD600, 0xC600], MONITOR)
    }

    fn switch(&self, control: Control) -> Option<bool> {
        (control == Control::Boot).then_some(self.booting)
    }

    fn switched(&mut self, plane: &mut Backplane, control: Control, on: bool) {
        match control {
            Control::Boot => {
                self.booting = on;
                plane
                    .memory
                    .set_kind(0x0000..=0x00FF, if on { Page::Device } else { self.page_zero });
            }
            Control::Voltage if !on => self.peripherals.socket.pulse_off(plane.now),
            _ => {}
        }
    }

    fn advance(&mut self, time: Time) {
        for number in 0..self.consoles.len() {
            let (console, wires) = self.console(number);
            console.advance(wires.terminal, time);
        }
        self.upp.advance(&mut self.peripherals, time);
    }

    fn busy_until(&self) -> Option<Time> {
        self.upp.busy_until()
    }
}
