//! Putting an OSI bench together: its memory map, its monitor and its driver.

use super::cards::OsiCards;
use super::{ACIA, Jumpers, MONITOR, Processor, System, USUAL_PROGRAMMER, USUAL_SOCKETS};
use crate::cpu::{M6800, Memory, Mos6502, Page};
use crate::device::common::bench::Control;
use crate::device::common::loader::{Loader, NoRam, fit};
use crate::device::common::machine::{Computer, Launch, Machine};
use crate::device::common::seating::{Choices, Seating, Start};
use crate::device::common::wiring::{Chips, bus_image};
use crate::driver::Driver;
use crate::error::{Error, Result};
use crate::time::Time;

pub(in crate::device) fn build(
    choices: Choices,
    jumpers: &Jumpers,
    system: Option<&System>,
    mut seating: Seating,
) -> Result<(Box<dyn Machine>, Launch)> {
    let standard = System::default();
    let system = system.unwrap_or(&standard);
    if let Some(clash) = jumpers.clash(Some(system)) {
        return Err(Error::usage(clash, "move one of them"));
    }
    let for_operator = matches!(seating.start, Start::Job | Start::Readout);
    let runs_driver = seating.start != Start::Reset;
    let usual =
        jumpers.programmer == USUAL_PROGRAMMER && jumpers.sockets().contains(&USUAL_SOCKETS);
    if runs_driver && !usual && !matches!(choices.driver, Driver::File { .. }) {
        return Err(Error::usage(
            "the driver needs the 450's sockets at AXXX and its programmer at F0XX",
            "set address = \"A000\" and programmer = \"F000\", or give a --driver made for these",
        ));
    }
    let processor = system.processor;
    if processor == Processor::M6800 && matches!(choices.driver, Driver::Original(_)) {
        return Err(Error::usage(
            "OSI's driver is for the 6502, and this machine has a 6800",
            "use --driver built-in, or a 6800 driver of your own",
        ));
    }

    // The 400's two-speed clock doubles the high half of a cycle.
    let stretch = Time::ps(choices.clock.period.as_ps() / 2);
    let mut memory = Memory::new(0xFF);
    system.map(&mut memory);
    memory.map(ACIA..=ACIA + 0xFF, Page::Device, 0xFF);
    fit_monitor(&mut memory, choices, system)?;
    if processor == Processor::M6800 {
        memory.set_wait(MONITOR..=0xFFFF, stretch);
    }
    // A panel is of little use unless it can load the reset vector (manual, Diagram 1B).
    if seating.panel && choices.monitor.is_none() && system.proms == [None, None] {
        memory.set_kind(0xFF00..=0xFFFF, Page::Ram);
    }
    let programmer = jumpers.programmer..=jumpers.programmer + 0xFF;
    memory.map(programmer.clone(), Page::Device, 0xFF);
    memory.map(jumpers.sockets(), Page::Fixed, 0xFF);
    if let Some(board) = seating.board {
        fit_chips(&mut memory, board, jumpers);
    }
    if jumpers.wait_diode.unwrap_or(seating.board.is_some()) {
        memory.set_wait(jumpers.sockets(), stretch);
        memory.set_wait(programmer, stretch);
    }

    let no_ram = |address| no_ram(jumpers, system, address);
    let mut loader = Loader::new(&mut memory, &no_ram);
    loader.reserve("the monitor", processor.monitor_ram())?;
    if runs_driver && !matches!(choices.driver, Driver::File { .. }) {
        loader.reserve("the driver's zero page", 0x0000..=0x0063)?;
    }
    let driver = choices.program(processor.driver())?;
    seating.load(&mut loader, Some(&driver).filter(|_| runs_driver))?;

    let program_mode = for_operator || jumpers.program_mode.unwrap_or(seating.board.is_none());
    let attended = (seating.attended && !seating.panel) || seating.line.is_some();
    let cards = OsiCards::new(seating.peripherals(), jumpers.clone(), processor, attended);
    let mut machine = match processor {
        Processor::Mos6502 => {
            Computer::<Mos6502, _>::boxed(memory, choices.clock, choices.skip, cards)
        }
        Processor::M6800 => Computer::<M6800, _>::boxed(memory, choices.clock, choices.skip, cards),
    };
    machine.set_switch(Control::ProgramMode, program_mode);
    Ok((machine, Launch { driver: Some(choices.entry()), boots_first: true, monitor: None }))
}

/// The mode switch may be moved later, so the chips go where normal mode would find them.
fn fit_chips(memory: &mut Memory, chips: &Chips, jumpers: &Jumpers) {
    let mut normal = jumpers.clone();
    normal.program_mode = Some(false);
    fit(memory, &bus_image(&normal, chips));
}

/// With nothing in the second 1702A socket, the first is seen there too, for the vectors.
fn fit_monitor(memory: &mut Memory, choices: Choices, system: &System) -> Result<()> {
    let first = choices.monitor.or(system.proms[0].as_ref());
    match first {
        Some(rom) => {
            rom.check_within(&[0xFE00..=0xFFFF])?;
            fit(memory, &rom.image);
        }
        None => memory.fit_all(MONITOR, system.processor.monitor()),
    }
    let halves = [MONITOR, 0xFF00].map(|page| !(page..=page + 0xFF).all(|at| memory.is_empty(at)));
    let (from, to) = if halves[0] { (MONITOR, 0xFF00) } else { (0xFF00, MONITOR) };
    if halves != [true, true] {
        let page = memory.slice(from, 0x100).to_vec();
        memory.fit_all(to, &page);
    }
    if let Some(rom) = &system.proms[1] {
        rom.check_within(&[0xFF00..=0xFFFF])?;
        memory.map(0xFF00..=0xFFFF, Page::Fixed, 0xFF);
        fit(memory, &rom.image);
    }
    Ok(())
}

fn no_ram(jumpers: &Jumpers, system: &System, address: u16) -> NoRam {
    if jumpers.sockets().contains(&address) || address & 0xFF00 == jumpers.programmer {
        NoRam::new("the 450 board hides it", "jumper the 450 for another address")
    } else if address >= 0xF000 {
        NoRam::new("FXXX belongs to the 400 board", "use a lower address")
    } else {
        system.no_ram(address)
    }
}
