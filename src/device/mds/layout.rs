//! Putting an MDS together: its memory map, its monitor and its driver.

use super::cards::MdsCards;
use super::jumpers::BLOCK;
use super::programs::{Dialogue, in_ram, jump, ram_program};
use super::upp::{Card, Upp, UppSocket};
use super::{Jumpers, MONITOR};
use crate::cpu::{I8080, Memory, Page};
use crate::device::common::loader::{Loader, NoRam};
use crate::device::common::machine::{Computer, Launch, Machine};
use crate::device::common::remark::Remark;
use crate::device::common::seating::{Choices, Rom, Seating, Start, entry_of};
use crate::device::common::wiring::{Wiring, bus_image};
use crate::error::{Error, Result};
use crate::image::Image;

pub(in crate::device) fn build(
    choices: Choices,
    jumpers: &Jumpers,
    socket: UppSocket,
    mut seating: Seating,
) -> Result<(Box<dyn Machine>, Launch)> {
    let part = seating.part;
    let card = Card::for_part(part).ok_or_else(|| {
        Error::usage(format!("the UPP has no card for the {part}"), "leave out -d")
    })?;
    let mut memory = Memory::new(0x00);
    memory.map(0x0000..=MONITOR - 1, Page::Ram, 0x00);
    for block in jumpers.answering_blocks() {
        memory.map(block..=block + (BLOCK - 1), Page::Fixed, 0xFF);
    }
    // The 8080 sees only the low byte of a 16-bit word.
    let stride = jumpers.stride();
    for (address, byte) in
        seating.board.map(|chips| bus_image(jumpers, chips)).unwrap_or_default().cells()
    {
        if address % stride == 0 {
            memory.fit((address / stride) as u16, byte);
        }
    }

    let as_driver = choices.driver.image().filter(|_| in_ram(choices.driver).is_none());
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
    // The monitor can read any chip, so a driver with another dialogue is not needed for that.
    let dialogue = Dialogue::of(choices.driver, part);
    let needed = seating.start != Start::Readout || dialogue == Dialogue::Monitor;
    let program = ram_program(choices.driver, part)?.filter(|_| needed);
    let page_zero = memory.kind(0);
    if dialogue == Dialogue::Prom && boot_prom.is_none() {
        // Intel's `prom` ends with RST 0. A boot PROM would have put the monitor's address there.
        jump(0, MONITOR).for_each(|(address, byte)| memory.store(address as u16, byte));
    }
    let mut loader = Loader::new(&mut memory, &no_ram);
    seating.load(&mut loader, program.as_ref())?;
    if seating.start == Start::Readout {
        loader.reserve("the chip's data", 0x0100..=0x00FF + part.size() as u16)?;
    }
    if boot_prom.is_some() {
        loader.reserve("a monitor with a boot PROM", 0x0000..=0x003F)?;
    }

    let mut peripherals = seating.peripherals();
    if program.is_some() && as_driver.is_some() && seating.start != Start::Reset {
        peripherals.remarks.raise(Remark::BuiltInMakesPasses);
    }
    let upp = Upp::new(part, card, socket);
    let cards = MdsCards::new(peripherals, upp, boot_prom, page_zero, seating.attended);
    let driver = program.map(|program| entry_of(&program, MONITOR));
    let launch = Launch { driver, boots_first: true, monitor: Some(MONITOR) };
    Ok((Computer::<I8080, _>::boxed(memory, choices.clock, choices.skip, cards), launch))
}
