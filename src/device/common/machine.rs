//! A CPU with its cards, behind one interface for all three devices.

use super::bench::Control;
use super::fault::Fault;
use super::remark::Remarks;
use super::terminal::{Terminal, Wires};
use crate::cpu::{Backplane, Bus, Cpu, Devices, Memory, Page, Runner, Stop};
use crate::prom::Socket;
use crate::time::{Clock, Time};

/// What every machine has for the operator.
pub(in crate::device) struct Peripherals {
    pub terminal: Terminal,
    pub socket: Socket,
    pub voltage: bool,
    /// Pulses begun, whether or not there was a voltage to reach the chip.
    pub firings: u64,
    pub remarks: Remarks,
    /// Why a card stopped the CPU, where its `Stop` cannot say.
    pub fault: Option<Fault>,
    /// Whether the program wants a key, but will give up if none comes.
    pub timing_out: bool,
}

impl Peripherals {
    pub fn wires(&mut self) -> Wires<'_> {
        Wires { terminal: &mut self.terminal, remarks: &mut self.remarks }
    }
}

/// How a machine's programs are started.
#[derive(Debug, Clone, Copy)]
pub(in crate::device) struct Launch {
    /// Where the driver is called. `None` where the monitor is the driver.
    pub driver: Option<u16>,
    /// Whether the monitor must come to its prompt before that, to set the machine up.
    pub boots_first: bool,
    /// Where the monitor starts. `None` where only a reset leads to it.
    pub monitor: Option<u16>,
}

/// Where a driver's stack starts, and where its return leads.
pub(in crate::device) struct Frame {
    pub stack: u16,
    pub exit: u16,
}

/// The first of `tops` that has RAM under it.
pub(in crate::device) fn stack_top(memory: &Memory, tops: &[u16]) -> u16 {
    let has_ram = |top: &u16| memory.kind(top - 1) == Page::Ram;
    tops.iter().copied().find(has_ram).unwrap_or(tops[0])
}

impl Frame {
    /// For the 8080 and the Z80: pushes `exit` on a stack that starts at one of `tops`.
    pub fn below(memory: &mut Memory, tops: &[u16], exit: u16) -> Self {
        let stack = stack_top(memory, tops) - 2;
        for (address, byte) in (stack..).zip(exit.to_le_bytes()) {
            memory.store(address, byte);
        }
        Self { stack, exit }
    }
}

pub(in crate::device) trait Cards: Devices {
    fn peripherals(&mut self) -> &mut Peripherals;

    fn into_peripherals(self) -> Peripherals;

    /// The reset line. An address says that the operator starts the CPU there.
    fn reset(&mut self, plane: &mut Backplane) -> Option<u16>;

    /// Puts a return address on the stack, as the monitor does when it calls a program.
    fn frame(&self, memory: &mut Memory) -> Frame;

    /// The position of a switch other than the voltage, if this machine has it.
    fn switch(&self, _control: Control) -> Option<bool> {
        None
    }

    /// Called for the voltage too, after the panel has changed.
    fn switched(&mut self, _plane: &mut Backplane, _control: Control, _on: bool) {}

    /// Lets the cards' own timers run on to `time`.
    fn advance(&mut self, _time: Time) {}

    /// When those timers will have run out, if they are running.
    fn busy_until(&self) -> Option<Time> {
        None
    }
}

pub(in crate::device) trait Machine {
    fn run(&mut self, until: Time) -> Option<Stop>;
    /// Also gives every address line that was high in any cycle.
    fn run_and_watch_addresses(&mut self, until: Time) -> (Option<Stop>, u16);
    /// Lets time run on to `until` with the CPU halted.
    fn stand_still(&mut self, until: Time);
    /// A bus cycle that a front panel makes while the CPU is halted.
    fn read_as_panel(&mut self, address: u16) -> u8;
    fn write_as_panel(&mut self, address: u16, value: u8);
    fn reset(&mut self);
    /// Starts a program, which is over when it returns.
    fn call(&mut self, entry: u16);
    /// Starts a program that has nothing to return to.
    fn jump(&mut self, entry: u16);
    /// After a program has returned, lets the monitor run on with the registers as they are.
    fn carry_on(&mut self);
    fn pc(&self) -> u16;
    fn plane(&self) -> &Backplane;
    fn memory(&mut self) -> &mut Memory;
    fn peripherals(&mut self) -> &mut Peripherals;
    fn switch(&mut self, control: Control) -> Option<bool>;
    fn set_switch(&mut self, control: Control, on: bool);
    /// Whether a card's own timer is running.
    fn is_busy(&self) -> bool;
    /// Lets a pulse that is under way finish, and turns the power off.
    fn power_off(self: Box<Self>) -> (Peripherals, Time);
}

pub(in crate::device) struct Computer<C, D> {
    runner: Runner<C>,
    bus: Bus<D>,
}

impl<C: Cpu + 'static, D: Cards + 'static> Computer<C, D> {
    pub fn boxed(memory: Memory, clock: Clock, skip: bool, cards: D) -> Box<dyn Machine> {
        Box::new(Self { runner: Runner::new(skip), bus: Bus::new(memory, clock, cards) })
    }
}

impl<C: Cpu, D: Cards> Machine for Computer<C, D> {
    fn run(&mut self, until: Time) -> Option<Stop> {
        let stop = self.runner.run(&mut self.bus, until);
        self.bus.devices.advance(self.bus.plane.now);
        stop
    }

    fn run_and_watch_addresses(&mut self, until: Time) -> (Option<Stop>, u16) {
        let seen = self.runner.run_and_watch_addresses(&mut self.bus, until);
        self.bus.devices.advance(self.bus.plane.now);
        seen
    }

    fn stand_still(&mut self, until: Time) {
        self.bus.plane.now = self.bus.plane.now.max(until);
        self.bus.devices.advance(self.bus.plane.now);
    }

    fn read_as_panel(&mut self, address: u16) -> u8 {
        self.bus.read_without_cpu(address)
    }

    fn write_as_panel(&mut self, address: u16, value: u8) {
        self.bus.write_without_cpu(address, value);
    }

    fn reset(&mut self) {
        let start = self.bus.devices.reset(&mut self.bus.plane);
        self.runner.reset(&mut self.bus);
        if let Some(start) = start {
            self.jump(start);
        }
    }

    fn call(&mut self, entry: u16) {
        let Frame { stack, exit } = self.bus.devices.frame(&mut self.bus.plane.memory);
        self.runner.go(entry, stack, Some(exit).filter(|&exit| exit != entry));
    }

    fn jump(&mut self, entry: u16) {
        self.runner.go(entry, 0, None);
    }

    fn carry_on(&mut self) {
        self.runner.forget_exit();
    }

    fn pc(&self) -> u16 {
        self.runner.pc()
    }

    fn plane(&self) -> &Backplane {
        &self.bus.plane
    }

    fn memory(&mut self) -> &mut Memory {
        &mut self.bus.plane.memory
    }

    fn peripherals(&mut self) -> &mut Peripherals {
        self.bus.devices.peripherals()
    }

    fn switch(&mut self, control: Control) -> Option<bool> {
        match control {
            Control::Voltage => Some(self.peripherals().voltage),
            _ => self.bus.devices.switch(control),
        }
    }

    fn set_switch(&mut self, control: Control, on: bool) {
        if control == Control::Voltage {
            self.peripherals().voltage = on;
        }
        self.bus.devices.switched(&mut self.bus.plane, control, on);
    }

    fn is_busy(&self) -> bool {
        self.bus.devices.busy_until().is_some()
    }

    fn power_off(mut self: Box<Self>) -> (Peripherals, Time) {
        let mut end = self.bus.plane.now;
        while let Some(time) = self.bus.devices.busy_until() {
            self.bus.devices.advance(time);
            end = end.max(time);
        }
        (self.bus.devices.into_peripherals(), end)
    }
}
