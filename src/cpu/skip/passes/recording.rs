//! A recorded pass, and its replay.

use super::cells::Cells;
use crate::cpu::access::{Exchange, Relay};
use crate::cpu::skip::Tally;
use crate::cpu::{Access, Bus, Cpu, Devices, RegisterBytes, Registers, TimedWrite};
use crate::prom::{Moment, Offset};
use crate::time::Time;

/// The moment between two stretches, and what is known of the one that follows.
pub(super) struct Boundary {
    /// The byte that has just been asked for, and the instruction that asked.
    pub offset: Offset,
    pub pc: u16,
    pub registers: Registers,
    pub tally: Tally,
    pub first_exchange: usize,
    /// The registers that the stretch neither reads nor changes. `None` if it cannot be replayed.
    pub ignored: Option<RegisterBytes>,
}

pub(super) struct Recording {
    /// Stretch `n` lies between boundaries `n` and `n + 1`.
    pub boundaries: Vec<Boundary>,
    /// For each byte of the chip, the stretch that follows the asking for it.
    pub stretch_after: Vec<Option<u16>>,
    pub exchanges: Vec<Exchange>,
    pub cells: Cells,
    /// The memory map for which it holds.
    pub layout: u64,
}

impl Recording {
    /// The CPU has just asked for `offset`. Replays from there until a stretch must run on the core
    /// or would end after `until`. Gives how many were replayed, and the byte last asked for.
    pub fn replay<C: Cpu, D: Devices>(
        &self,
        cpu: &mut C,
        bus: &mut Bus<D>,
        mut offset: Offset,
        until: Time,
    ) -> (usize, Offset) {
        let mut count = 0;
        while let Some(&Some(from)) = self.stretch_after.get(offset.index())
            && bus.plane.memory.layout() == self.layout
        {
            let reached = self.replay_from(cpu, bus, from.into(), until);
            count += reached - usize::from(from);
            offset = self.boundaries[reached].offset;
            if reached + 1 < self.boundaries.len() {
                break;
            }
        }
        (count, offset)
    }

    /// Gives the boundary at which it leaves the machine.
    fn replay_from<C: Cpu, D: Devices>(
        &self,
        cpu: &mut C,
        bus: &mut Bus<D>,
        from: usize,
        until: Time,
    ) -> usize {
        let (start, registers) = (&self.boundaries[from], cpu.registers());
        let differing = RegisterBytes::differing(&registers, &start.registers);
        let Some(end) = self.reach(bus, from, differing, until) else { return from };

        let began = Tally::of(cpu, &bus.plane);
        let reached = self.exchange(bus, from, end, began.since(start.tally));
        let last = &self.boundaries[reached];
        let plane = &mut bus.plane;
        (plane.now, plane.instructions, plane.pc) = (began.time, began.instructions, last.pc);
        last.tally.since(start.tally).charge(1, cpu, plane);
        cpu.set_registers(&differing.select(&registers, &last.registers));
        self.cells.apply(&mut plane.memory, from..reached);
        reached
    }

    /// The furthest boundary after `from` that the registers, the deadline and the memory allow.
    fn reach<D>(
        &self,
        bus: &Bus<D>,
        from: usize,
        differing: RegisterBytes,
        until: Time,
    ) -> Option<usize> {
        let ahead = &self.boundaries[from..];
        let room = until - bus.plane.now;
        let in_time = ahead.partition_point(|it| it.tally.time - ahead[0].tally.time <= room) - 1;
        let fits = |it: &&Boundary| it.ignored.is_some_and(|free| differing & free == differing);
        let end = Some(from + ahead[..in_time].iter().take_while(fits).count());
        let end = end.filter(|&end| end > from)?;
        let conflict = self.cells.first_conflict(&bus.plane.memory, from);
        Some(conflict.map_or(end, |conflict| conflict.min(end))).filter(|&end| end > from)
    }

    /// Makes the accesses between two boundaries, each `shift` later than in the recording, and
    /// gives the last boundary passed. At an answer that differs it stops, and leaves that
    /// stretch's answers so far for the core, which must run it.
    #[inline(never)]
    fn exchange<D: Devices>(
        &self,
        bus: &mut Bus<D>,
        from: usize,
        end: usize,
        shift: Tally,
    ) -> usize {
        let [first, last] = [from, end].map(|boundary| self.boundaries[boundary].first_exchange);
        let as_write = |recorded: &Exchange| {
            let Access::Write(address, value) = recorded.access else { return None };
            let at = Moment { time: recorded.time + shift.time, pc: recorded.pc };
            let instructions = recorded.instructions + shift.instructions;
            Some(TimedWrite { address, value, at, instructions })
        };
        let writes = self.exchanges[first..last].iter().map_while(as_write);
        let first = first + bus.devices.take_unchanging(writes);
        for (index, recorded) in (first..).zip(&self.exchanges[first..last]) {
            let plane = &mut bus.plane;
            plane.now = recorded.time + shift.time;
            plane.instructions = recorded.instructions + shift.instructions;
            plane.pc = recorded.pc;
            if let Err(answer) = bus.repeat(recorded) {
                let stretch = self.boundaries.partition_point(|it| it.first_exchange <= index) - 1;
                let made = &self.exchanges[self.boundaries[stretch].first_exchange..index];
                let answers = made.iter().map(|exchange| exchange.answer).chain([answer]);
                bus.plane.relay = Relay::Answered(answers.collect());
                return stretch;
            }
        }
        end
    }
}
