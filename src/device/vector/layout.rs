//! Putting a Vector bench together: its memory map, its monitor and its driver.

use super::cards::{BENCH_RAM, Entrances, STACKS, VectorCards};
use super::jumpers::{BLOCK, HALF, SOCKET};
use super::monitor::VectorMonitor;
use super::{DRIVER, Jumpers, MONITOR, PROGRAMMING_ADDRESS, PROGRAMMING_SLOT};
use crate::cpu::{Memory, Page, Z80};
use crate::device::common::loader::{Loader, NoRam, fit};
use crate::device::common::machine::{Computer, Launch, Machine, stack_top};
use crate::device::common::remark::{Remark, Remarks};
use crate::device::common::seating::{Choices, Rom, Seating, Start};
use crate::device::common::wiring::Wiring;
use crate::driver::Driver;
use crate::error::{Error, Result};
use std::ops::RangeInclusive;

/// Where the built-in monitor looks for its stack's address.
const MONITORS_STACK: u16 = MONITOR + 6;
/// Later Vectors have the monitor on another board here, which has its 1K of RAM at FC00.
const HIGH_MONITOR: RangeInclusive<u32> = 0xE000..=0xEFFF;
const HIGH_RAM: RangeInclusive<u16> = 0xFC00..=0xFFFF;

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
    let mut remarks = Remarks::default();
    let mut origin = MONITOR;
    if let Some(rom) = choices.monitor {
        origin = fit_monitor(&mut memory, rom, &mut remarks)?;
    } else if !rom_at_monitor {
        memory.fit_all(MONITOR, include_bytes!("monitor.bin"));
        memory.fit_all(MONITORS_STACK, &stack_top(&memory, &STACKS).to_le_bytes());
    }
    let known = VectorMonitor::ALL.into_iter().find(|known| {
        known.origin == origin && known.is(|offset| Some(memory.peek(origin + offset)))
    });
    if let Some(socket) = socket_11 {
        memory.set_kind(span(socket, SOCKET), Page::Device);
    }

    let runs_driver = matches!(seating.start, Start::Job | Start::Driver);
    let mut driver = choices.program(DRIVER)?;
    if let Some(known) = known {
        let word = known.stack_word();
        let stack = u16::from_le_bytes([memory.peek(word), memory.peek(word + 1)]);
        if socket_11 == Some(stack.wrapping_sub(1) & !(SOCKET - 1)) {
            remarks.raise(Remark::StackInSocket { monitor: known.name, stack, word });
            // An operator leaves the switch off until the driver asks, which it never will.
            seating.voltage &= seating.start != Start::Job;
        }
        if runs_driver {
            let remark;
            (driver, remark) = known.adapt(driver);
            remarks.0.extend(remark);
        }
    }
    let no_ram = |address| no_ram(jumpers, address);
    let mut loader = Loader::new(&mut memory, &no_ram);
    seating.load(&mut loader, Some(&driver).filter(|_| runs_driver))?;
    if runs_driver && matches!(choices.driver, Driver::Original(_)) {
        loader.reserve("the original driver's stack", 0xDCE0..=0xDCFF)?;
    }

    let restart = known.map_or(origin, |known| known.restart);
    let entrances = Entrances { origin, restart, elsewhere: origin != MONITOR };
    let mut peripherals = seating.peripherals();
    peripherals.remarks = remarks;
    let cards = VectorCards::new(peripherals, jumpers, entrances);
    let launch = Launch {
        driver: Some(choices.entry()),
        boots_first: known.is_some(),
        monitor: Some(origin),
    };
    Ok((Computer::<Z80, _>::boxed(memory, choices.clock, choices.skip, cards), launch))
}

/// Gives the address at which the monitor starts. A dump of one of Vector's has no true addresses,
/// so it goes where its code was assembled for.
fn fit_monitor(memory: &mut Memory, rom: &Rom, remarks: &mut Remarks) -> Result<u16> {
    let from = rom.image.span().map_or(0, |span| *span.start());
    let at_offset = |offset: u16| rom.image.get(from.checked_add(offset.into())?);
    let mut rom = rom.clone();
    let known = VectorMonitor::ALL.into_iter().find(|known| known.is(at_offset));
    if let Some(known) = known.filter(|known| from != u32::from(known.origin)) {
        rom.image = rom.image.moved_to(known.origin.into())?;
        // A file with no addresses has been put at C000 already.
        if from != u32::from(MONITOR) {
            remarks.raise(Remark::MonitorMoved { monitor: known.name, from, to: known.origin });
        }
    }
    rom.check_within(&[u32::from(MONITOR)..=u32::from(PROGRAMMING_ADDRESS - 1), HIGH_MONITOR])?;
    fit(memory, &rom.image);
    if rom.image.span().is_none_or(|span| span.start() < HIGH_MONITOR.start()) {
        return Ok(MONITOR);
    }
    memory.map(HIGH_RAM, Page::Ram, 0);
    Ok(*HIGH_MONITOR.start() as u16)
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
