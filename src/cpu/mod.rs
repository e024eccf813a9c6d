//! The four CPUs, the bus that they share, and the loop that runs them.

mod access;
mod bus;
mod i8080;
mod m6800;
mod memory;
mod mos6502;
mod registers;
mod runner;
mod skip;
mod z80;

pub(crate) use access::{Access, TimedWrite, WriteRun};
pub(crate) use bus::{Backplane, Bus, Cycle, Devices, Poll, Stop};
pub(crate) use i8080::I8080;
pub(crate) use m6800::M6800;
pub(crate) use memory::{Memory, Page};
pub(crate) use mos6502::Mos6502;
pub(crate) use runner::Runner;
pub(crate) use z80::Z80;

use registers::{RegisterBytes, Registers};
use skip::{Op, Reg};

pub(crate) trait Cpu: Default {
    fn pc(&self) -> u16;

    /// Runs one instruction, and moves the bus's clock on.
    fn step<D: Devices>(&mut self, bus: &mut Bus<D>);

    /// The reset line.
    fn reset<D: Devices>(&mut self, bus: &mut Bus<D>);

    /// Goes to `entry` with the stack pointer at `stack`, as a monitor's `G` does.
    fn go(&mut self, entry: u16, stack: u16);

    fn registers(&mut self) -> Registers;

    // The rest serves the skipping of waiting loops and of passes.

    fn set_registers(&mut self, registers: &Registers);

    /// Registers that the instruction at `at` is sure neither to read nor to change. A driver may
    /// count its passes in one of them.
    fn ignores(memory: &Memory, at: u16) -> RegisterBytes;

    /// What the instruction at `at` does, if it is one that a countdown loop may hold.
    fn decode(memory: &Memory, at: u16) -> Option<Op>;

    fn get(&self, reg: Reg) -> u8;

    /// Only for registers that `decode` names as counters.
    fn set(&mut self, reg: Reg, value: u8);

    /// A register that counts instruction fetches.
    fn fetches(&self) -> u8 {
        0
    }

    /// Whether the instruction at `at` reads or sets that register.
    fn uses_fetches(_memory: &Memory, _at: u16) -> bool {
        false
    }

    fn add_fetches(&mut self, _count: u8) {}

    /// Leaves hidden state as a taken branch to the current address would.
    fn branched(&mut self) {}
}

#[cfg(test)]
mod tests;
