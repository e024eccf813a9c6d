//! The MDS on the bus: RAM, the monitor and its boot PROM, the consoles, the UPP and the module.
//!
//! Not emulated: interrupts, the real-time clock, disks, paper tape, and the wait for the module's
//! acknowledge.

use super::jumpers::BLOCK;
use super::upp::Upp;
use super::{Jumpers, MONITOR, ram_program};
use crate::cpu::{Backplane, Devices, I8080, Memory, Page, Poll};
use crate::device::common::bench::Control;
use crate::device::common::loader::{Loader, NoRam};
use crate::device::common::machine::{Cards, Computer, Frame, Launch, Machine, Peripherals};
use crate::device::common::seating::{Choices, Rom, Seating, Start};
use crate::device::common::terminal::Console;
use crate::device::common::wiring::{Wiring, bus_image};
use crate::error::Result;
use crate::ic::Usart;
use crate::image::Image;
use crate::time::Time;

const UPP_DATA: u8 = 0xF0;
const UPP_HIGH: u8 = 0xF1;
const UPP_LOW: u8 = 0xF2;
const TELETYPE_DATA: u8 = 0xF4;
const CRT_STATUS: u8 = 0xF7;
const FRONT_PANEL: u8 = 0xFF;
const BOOT_SWITCH: u8 = 0x02;

struct MdsCards {
    peripherals: Peripherals,
    upp: Upp,
    /// The teletype's and the CRT's. The one terminal is on both.
    consoles: [Console<Usart>; 2],
    boot_prom: Option<[u8; 256]>,
    booting: bool,
    /// What lies under the boot PROM.
    page_zero: Page,
}

pub(in crate::device) fn build(
    choices: Choices,
    jumpers: &Jumpers,
    mut seating: Seating,
) -> Result<(Box<dyn Machine>, Launch)> {
    let mut memory = Memory::new(0x00);
    memory.map(0x0000..=MONITOR - 1, Page::Ram, 0x00);
    for block in jumpers.answering_blocks() {
        memory.map(block..=block + (BLOCK - 1), Page::Fixed, 0xFF);
    }
    // The 8080 sees only the low byte of a 16-bit word.
    let stride = if jumpers.is_wide() { 2 } else { 1 };
    for (address, byte) in
        seating.board.map(|chips| bus_image(jumpers, chips)).unwrap_or_default().cells()
    {
        if address % stride == 0 {
            memory.fit((address / stride) as u16, byte);
        }
    }

    let program = ram_program(choices);
    let as_driver = choices.driver.image().filter(|_| program.is_none());
    let as_driver =
        as_driver.map(|image| Rom { name: choices.driver.to_string(), image: image.clone() });
    let monitor = match as_driver.as_ref().or(choices.monitor) {
        Some(rom) => {
            rom.check_within(&[0x0000..=0x00FF, u32::from(MONITOR)..=0xFFFF])?;
            rom.image.clone()
        }
        None => Image::from_bytes(MONITOR.into(), include_bytes!("monitor.bin"))?,
    };
    // The monitor's ROM inhibits the module, as the module does RAM.
    memory.map(MONITOR..=0xFFFF, Page::Fixed, 0xFF);
    let mut boot_prom = None;
    for (address, byte) in monitor.cells() {
        match u8::try_from(address) {
            Ok(low) => boot_prom.get_or_insert([0xFF; 256])[usize::from(low)] = byte,
            Err(_) => memory.fit(address as u16, byte),
        }
    }

    let no_ram = |address| match address {
        MONITOR.. => NoRam::new("the monitor's ROM is there", "use a lower address"),
        _ => NoRam::new(
            "the PROM Module inhibits it",
            "move the module, or take that block out of s1",
        ),
    };
    let page_zero = memory.kind(0);
    let mut loader = Loader::new(&mut memory, &no_ram);
    seating.load(&mut loader, program)?;
    if seating.start == Start::Readout {
        loader.reserve("the chip's data", 0x0100..=0x01FF)?;
    }
    if boot_prom.is_some() {
        loader.reserve("a monitor with a boot PROM", 0x0000..=0x003F)?;
    }

    let cards = MdsCards {
        peripherals: seating.peripherals(),
        upp: Upp::default(),
        consoles: Default::default(),
        boot_prom,
        booting: false,
        page_zero,
    };
    let launch = Launch {
        driver: program.map(|_| choices.entry()),
        boots_first: true,
        monitor: Some(MONITOR),
    };
    Ok((Computer::<I8080, _>::boxed(memory, choices.clock, choices.skip, cards), launch))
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

    fn input(&mut self, plane: &mut Backplane, port: u8) -> u8 {
        self.advance(plane.now);
        let console = &mut self.consoles[usize::from(port >> 1 & 1)];
        let unchanging = Poll::until(Time::NEVER);
        let (poll, value) = match port {
            UPP_DATA => return self.upp.read(&mut self.peripherals, plane.moment()),
            UPP_HIGH => (self.upp.busy_until().map_or(unchanging, Poll::until), self.upp.status()),
            TELETYPE_DATA..=CRT_STATUS if port & 1 == 0 => {
                return console.read_data(plane, self.peripherals.wires());
            }
            TELETYPE_DATA..=CRT_STATUS => {
                return console.read_status(plane, self.peripherals.wires());
            }
            FRONT_PANEL if self.booting => (Poll::OPERATOR, BOOT_SWITCH),
            _ => (unchanging, 0x00),
        };
        plane.polled(poll);
        value
    }

    fn output(&mut self, plane: &mut Backplane, port: u8, value: u8) {
        self.advance(plane.now);
        let console = &mut self.consoles[usize::from(port >> 1 & 1)];
        match port {
            UPP_DATA => self.upp.program(&mut self.peripherals, plane.moment(), value),
            UPP_HIGH => self.upp.high = value,
            UPP_LOW => self.upp.low = value,
            TELETYPE_DATA..=CRT_STATUS if port & 1 == 0 => {
                console.write_data(plane, self.peripherals.wires(), value)
            }
            TELETYPE_DATA..=CRT_STATUS => {
                console.write_control(plane, self.peripherals.wires(), value)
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
        self.consoles
            .iter_mut()
            .for_each(|console| console.advance(&mut self.peripherals.terminal, time));
        self.upp.advance(&mut self.peripherals, time);
    }

    fn busy_until(&self) -> Option<Time> {
        self.upp.busy_until()
    }
}
