//! Skipping waiting loops and repeated passes, by what their code does, with the same outcome as
//! running them.
//!
//! The cost of a turn is always measured on the real core, so wait states are included and no
//! table of cycles is repeated here.

mod countdown;
mod op;
mod passes;
mod plan;
mod polling;

pub(super) use countdown::Countdowns;
pub(crate) use op::{Count, Op, Place, Reg, Test};
pub(super) use passes::Passes;
pub(super) use polling::Polling;

use super::{Backplane, Cpu};
use crate::time::Time;

/// How far a machine has got, or what one turn of a loop adds to that.
#[derive(Debug, Clone, Copy)]
struct Tally {
    time: Time,
    instructions: u64,
    fetches: u8,
}

impl Tally {
    fn of(cpu: &impl Cpu, plane: &Backplane) -> Self {
        Self { time: plane.now, instructions: plane.instructions, fetches: cpu.fetches() }
    }

    fn since(self, earlier: Self) -> Self {
        Self {
            time: self.time - earlier.time,
            instructions: self.instructions - earlier.instructions,
            fetches: self.fetches.wrapping_sub(earlier.fetches),
        }
    }

    #[inline(always)]
    fn charge(self, turns: u64, cpu: &mut impl Cpu, plane: &mut Backplane) {
        plane.now += self.time * turns;
        plane.instructions += self.instructions * turns;
        cpu.add_fetches(self.fetches.wrapping_mul(turns as u8));
    }
}
