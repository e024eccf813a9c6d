//! Countdown loops: time one turn, then pass over all but the last.
//!
//! The last turn always runs on the core, and leaves every flag and scratch register as it should be.

use super::plan::{Inputs, Plan};
use super::{Place, Reg, Tally};
use crate::cpu::{Backplane, Cpu, Cycle, Memory};
use std::cmp::Reverse;
use std::ops::Range;

#[derive(Default)]
pub(crate) struct Countdowns {
    /// By head; where loops share one, the outer comes first.
    loops: Vec<Loop>,
    /// The first of the loops at the head last met.
    recent: usize,
}

struct Loop {
    plan: Plan,
    /// The cost of a turn that begins, and ends, with these inputs.
    known: Option<(Inputs, Tally)>,
    timing: Option<Timing>,
    /// The code has changed since the plan was made.
    stale: bool,
}

/// How things stood as the turn being timed began.
struct Timing {
    counter: u32,
    inputs: Inputs,
    tally: Tally,
    accesses: u64,
}

impl Countdowns {
    /// If the instruction at `branch` closes a countdown loop, keeps it and gives its head.
    pub fn discover<C: Cpu>(&mut self, memory: &Memory, branch: u16) -> Option<u16> {
        let plan = Plan::of::<C>(memory, branch)?;
        let head = plan.head;
        self.loops.retain(|other| other.plan.branch != branch);
        self.loops.push(Loop { plan, known: None, timing: None, stale: false });
        self.loops.sort_by_key(|l| (l.plan.head, Reverse(l.plan.branch)));
        self.recent = 0;
        Some(head)
    }

    /// Skips what it can of the loops that begin at `head`. False if one of them began to be
    /// timed or went stale.
    #[inline(always)]
    pub fn skip<C: Cpu>(&mut self, cpu: &mut C, plane: &mut Backplane, head: u16) -> bool {
        if self.loops.get(self.recent).is_none_or(|l| l.plan.head != head) {
            self.recent = self.loops.partition_point(|l| l.plan.head < head);
        }
        let mut settled = true;
        for each in self.loops[self.recent..].iter_mut().take_while(|l| l.plan.head == head) {
            settled &= each.skip(cpu, plane);
        }
        settled
    }

    pub fn timed_ends(&self, head: u16) -> impl Iterator<Item = u16> {
        self.loops
            .iter()
            .filter(move |l| l.plan.head == head && l.timing.is_some())
            .map(|l| l.plan.end())
    }

    /// The CPU has come out at `end`, so a turn being timed there was the last.
    pub fn left_at(&mut self, end: u16) {
        self.loops.iter_mut().filter(|l| l.plan.end() == end).for_each(|l| l.timing = None);
    }

    /// Forgets the loops whose code has changed, and gives their addresses.
    pub fn drop_stale(&mut self) -> Vec<Range<u16>> {
        self.recent = 0;
        self.loops.extract_if(.., |l| l.stale).map(|l| l.plan.head..l.plan.end()).collect()
    }
}

impl Loop {
    #[inline(always)]
    fn skip<C: Cpu>(&mut self, cpu: &mut C, plane: &mut Backplane) -> bool {
        if self.timing.is_some() {
            if plane.pc != self.plan.branch {
                return true;
            }
            self.finish_timing(cpu, plane);
        }
        let plan = &self.plan;
        // Not `!=` on the slices: for a few bytes, the call costs more than the comparison.
        let mut code = plan.code.iter().zip(plane.memory.slice(plan.head, plan.code.len()));
        if code.any(|(then, now)| then != now) {
            self.stale = true;
            return false;
        }
        let counter = self.counter(cpu, plane);
        let turns = u64::from(plan.count.turns(plan.test, counter));
        let turn = match &self.known {
            _ if turns == 0 => return true,
            Some((inputs, turn)) if *inputs == self.inputs(cpu, plane) => *turn,
            _ => {
                self.begin_timing(cpu, plane);
                return false;
            }
        };
        // One real turn must follow before the alarm, so that nobody sees a half-way state.
        let room = plane.alarm - plane.now;
        let turns = match turn.time.as_ps().checked_mul(turns + 1) {
            Some(needed) if needed <= room.as_ps() => turns,
            _ => room.count(turn.time).saturating_sub(1),
        };
        if turns > 0 {
            let counter = counter.wrapping_add_signed(plan.count.delta * turns as i32);
            set(cpu, plane, plan.count.low, counter as u8);
            if let Some(high) = plan.count.high {
                set(cpu, plane, high, (counter >> 8) as u8);
            }
            turn.charge(turns, cpu, plane);
            cpu.branched();
        }
        true
    }

    #[inline(always)]
    fn counter(&self, cpu: &impl Cpu, plane: &Backplane) -> u32 {
        let count = &self.plan.count;
        let high = count.high.map_or(0, |high| get(cpu, plane, high));
        u16::from_be_bytes([high, get(cpu, plane, count.low)]).into()
    }

    #[inline(always)]
    fn inputs(&self, cpu: &impl Cpu, plane: &Backplane) -> Inputs {
        let values = self.plan.inputs.iter().map(|&place| get(cpu, plane, place));
        values.fold(0, |inputs, value| inputs << 8 | Inputs::from(value))
    }

    #[cold]
    fn begin_timing(&mut self, cpu: &impl Cpu, plane: &Backplane) {
        self.timing = Some(Timing {
            counter: self.counter(cpu, plane),
            inputs: self.inputs(cpu, plane),
            tally: Tally::of(cpu, plane),
            accesses: plane.accesses,
        });
    }

    #[cold]
    fn finish_timing(&mut self, cpu: &impl Cpu, plane: &Backplane) {
        let Some(began) = self.timing.take() else { return };
        let count = &self.plan.count;
        let decimal =
            self.plan.inputs.contains(&Place::Reg(Reg::DECIMAL)) && cpu.get(Reg::DECIMAL) != 0;
        if self.counter(cpu, plane) == began.counter.wrapping_add_signed(count.delta) & count.mask()
            && self.inputs(cpu, plane) == began.inputs
            && plane.accesses == began.accesses
            && !decimal
        {
            self.known = Some((began.inputs, Tally::of(cpu, plane).since(began.tally)));
        }
    }
}

#[inline(always)]
fn get(cpu: &impl Cpu, plane: &Backplane, place: Place) -> u8 {
    match place {
        Place::Reg(reg) => cpu.get(reg),
        Place::Cell(address) => plane.memory.peek(address),
        // A plan never has the flags as its counter or among its inputs.
        Place::Flags => 0,
    }
}

#[inline(always)]
fn set(cpu: &mut impl Cpu, plane: &mut Backplane, place: Place, value: u8) {
    match place {
        Place::Reg(reg) => cpu.set(reg, value),
        Place::Cell(address) => {
            // The turns that are skipped read the counter before they write it.
            plane.note_cycle(Cycle::Read(address, plane.memory.peek(address)));
            plane.note_cycle(Cycle::Write(address, value));
            plane.note_write(address);
            plane.memory.fit(address, value);
        }
        Place::Flags => {}
    }
}
