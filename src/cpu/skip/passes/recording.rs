//! A recorded pass, and its replay.

use super::cells::Cells;
use crate::cpu::access::{Exchange, Relay, WriteBounds};
use crate::cpu::skip::Tally;
use crate::cpu::{Access, Bus, Cpu, Devices, RegisterBytes, Registers, TimedWrite, WriteRun};
use crate::prom::Moment;
use crate::time::Time;

/// What tells one stretch from the others: the offset of the byte that was asked for before it, or
/// in a burst, how many pulses that byte had had.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cue(pub u16);

impl Cue {
    pub fn index(self) -> usize {
        self.0.into()
    }
}

/// The moment between two stretches, and what is known of the one that follows.
pub(super) struct Boundary {
    pub cue: Cue,
    /// The instruction that gave it.
    pub pc: u16,
    pub registers: Registers,
    pub tally: Tally,
    pub first_exchange: usize,
    /// The registers that the stretch neither reads nor changes. `None` if it cannot be replayed.
    pub ignored: Option<RegisterBytes>,
}

pub(super) struct Recording {
    /// Stretch `n` lies between boundaries `n` and `n + 1`.
    boundaries: Vec<Boundary>,
    /// For each cue, the stretch that follows it.
    stretch_after: Vec<Option<u16>>,
    exchanges: Vec<Exchange>,
    /// The exchanges again, for as long as they are all writes.
    writes: Vec<TimedWrite>,
    bounds: WriteBounds,
    /// For each stretch: the first from there on that cannot be replayed, and the registers that
    /// all those before it ignore.
    ahead: Vec<(usize, RegisterBytes)>,
    cells: Cells,
    /// The memory map for which it holds.
    layout: u64,
}

impl Recording {
    pub fn new(
        boundaries: Vec<Boundary>,
        stretch_after: Vec<Option<u16>>,
        exchanges: Vec<Exchange>,
        cells: Cells,
        layout: u64,
    ) -> Self {
        let as_write = |&Exchange { access, time, pc, instructions, .. }: &Exchange| {
            let Access::Write(address, value) = access else { return None };
            Some(TimedWrite { address, value, at: Moment { time, pc }, instructions })
        };
        let writes: Vec<_> = exchanges.iter().map_while(as_write).collect();
        let bounds = WriteBounds::of(&writes);
        let mut ahead: Vec<_> = (0..boundaries.len()).map(|at| (at, RegisterBytes::ALL)).collect();
        for (at, boundary) in boundaries.iter().enumerate().rev() {
            if let Some(ignored) = boundary.ignored {
                ahead[at] = (ahead[at + 1].0, ahead[at + 1].1 & ignored);
            }
        }
        Self { boundaries, stretch_after, exchanges, writes, bounds, ahead, cells, layout }
    }

    /// The CPU has just given `cue`. Replays from there until a stretch must run on the core or
    /// would end after `until`. Gives how many were replayed, and the last cue.
    pub fn replay<C: Cpu, D: Devices>(
        &self,
        cpu: &mut C,
        bus: &mut Bus<D>,
        mut cue: Cue,
        until: Time,
    ) -> (usize, Cue) {
        let mut count = 0;
        while let Some(&Some(from)) = self.stretch_after.get(cue.index())
            && bus.plane.memory.layout() == self.layout
        {
            let reached = self.replay_from(cpu, bus, from.into(), until);
            count += reached - usize::from(from);
            cue = self.boundaries[reached].cue;
            if reached + 1 < self.boundaries.len() {
                break;
            }
        }
        (count, cue)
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
        let rest = &self.boundaries[from..];
        let room = until - bus.plane.now;
        let in_time = rest.partition_point(|it| it.tally.time - rest[0].tally.time <= room) - 1;
        let fits = |it: &&Boundary| it.ignored.is_some_and(|free| differing & free == differing);
        let end = match self.ahead[from] {
            (end, free) if differing & free == differing => end.min(from + in_time),
            _ => from + rest[..in_time].iter().take_while(fits).count(),
        };
        let end = Some(end).filter(|&end| end > from)?;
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
        let [mut first, last] =
            [from, end].map(|boundary| self.boundaries[boundary].first_exchange);
        let recorded = self.writes.get(first..last.min(self.writes.len())).unwrap_or_default();
        let (later, more_instructions) = (shift.time, shift.instructions);
        let run = WriteRun { recorded, later, more_instructions, bounds: self.bounds };
        if bus.devices.take_unchanging(run) {
            first += recorded.len();
            bus.plane.last_programmed = None;
        }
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
