//! Recording one pass, while it runs on the core.

use super::cells::CellLog;
use super::recording::{Boundary, Cue, Recording};
use crate::cpu::access::Relay;
use crate::cpu::skip::Tally;
use crate::cpu::{Backplane, Cpu, Cycle, Page, RegisterBytes};

/// These bound a recording to a few megabytes, and the time for which it slows the core.
const MOST_EXCHANGES: usize = 1 << 15;
const MOST_INSTRUCTIONS: usize = 1 << 21;

/// The pass is too large to record, or something other than the CPU has changed memory.
pub(super) struct Unrecordable;

pub(super) struct Recorder {
    /// The last of these begins the stretch that is running.
    boundaries: Vec<Boundary>,
    /// For each cue, the stretch that follows it.
    stretch_after: Vec<Option<u16>>,
    cells: CellLog,
    layout: u64,
    instructions: usize,
    /// The stretch that is running has met a deadline.
    interrupted: bool,
}

impl Recorder {
    /// Begins with the stretch that follows `cue`.
    pub fn attach(cpu: &mut impl Cpu, plane: &mut Backplane, cue: Cue) -> Self {
        plane.log_cycles();
        plane.relay = Relay::Recording { exchanges: Vec::new(), all_replayable: true };
        let mut recorder = Self {
            boundaries: Vec::new(),
            stretch_after: Vec::new(),
            cells: CellLog::new(),
            layout: plane.memory.layout(),
            instructions: 0,
            interrupted: false,
        };
        recorder.begin_stretch(cpu, plane, cue, 0);
        recorder
    }

    /// Takes any recorder's hooks out of the backplane.
    pub fn detach(plane: &mut Backplane) {
        if matches!(plane.relay, Relay::Recording { .. }) {
            plane.relay = Relay::Off;
            plane.take_cycles();
        }
    }

    #[inline(never)]
    pub fn note_instruction<C: Cpu>(
        &mut self,
        plane: &mut Backplane,
        pc: u16,
    ) -> Result<(), Unrecordable> {
        let memory = &plane.memory;
        // Code that a device supplies cannot be looked at without running it.
        let is_hidden = (0..3).any(|n| memory.kind(pc.wrapping_add(n)) == Page::Device);
        if is_hidden || C::uses_fetches(memory, pc) {
            self.never_replay();
        }
        let running = self.running();
        running.ignored = running.ignored.map(|ignored| ignored & C::ignores(memory, pc));
        self.instructions += 1;
        match &plane.relay {
            Relay::Recording { exchanges, .. }
                if exchanges.len() <= MOST_EXCHANGES && self.instructions <= MOST_INSTRUCTIONS =>
            {
                self.note_cycles(plane)
            }
            _ => Err(Unrecordable),
        }
    }

    pub fn note_deadline(&mut self) {
        self.interrupted = true;
    }

    /// The stretch that is running must always run on the core.
    pub fn never_replay(&mut self) {
        self.running().ignored = None;
    }

    /// The CPU has given `cue`. True if that completes the pass.
    pub fn end_stretch(
        &mut self,
        cpu: &mut impl Cpu,
        plane: &mut Backplane,
        cue: Cue,
    ) -> Result<bool, Unrecordable> {
        self.note_cycles(plane)?;
        let Relay::Recording { exchanges, all_replayable } = &mut plane.relay else {
            return Err(Unrecordable);
        };
        // A deadline changes which turns of a polling loop are skipped, and so which accesses are
        // made. The core must make the same ones if it has to take over from a replay.
        let polled = exchanges[self.running().first_exchange..].iter().any(|it| it.answer.polled());
        let interrupted = std::mem::take(&mut self.interrupted);
        if !std::mem::replace(all_replayable, true) || (interrupted && polled) {
            self.never_replay();
        }
        let next_exchange = exchanges.len();
        Ok(self.begin_stretch(cpu, plane, cue, next_exchange))
    }

    pub fn finish(mut self, plane: &mut Backplane) -> Recording {
        // No stretch follows the last boundary.
        self.never_replay();
        let exchanges = match &mut plane.relay {
            Relay::Recording { exchanges, .. } => std::mem::take(exchanges),
            _ => Vec::new(),
        };
        Self::detach(plane);
        let cells = self.cells.finish();
        Recording::new(self.boundaries, self.stretch_after, exchanges, cells, self.layout)
    }

    /// True if the recording has a stretch that follows `cue` already.
    fn begin_stretch(
        &mut self,
        cpu: &mut impl Cpu,
        plane: &Backplane,
        cue: Cue,
        first_exchange: usize,
    ) -> bool {
        let stretch = self.boundaries.len() as u16;
        self.boundaries.push(Boundary {
            cue,
            pc: plane.pc,
            registers: cpu.registers(),
            tally: Tally::of(cpu, plane),
            first_exchange,
            ignored: Some(RegisterBytes::ALL),
        });
        self.stretch_after.resize(self.stretch_after.len().max(cue.index() + 1), None);
        *self.stretch_after[cue.index()].get_or_insert(stretch) != stretch
    }

    fn running(&mut self) -> &mut Boundary {
        self.boundaries.last_mut().expect("a recorder begins with a stretch")
    }

    /// Moves the backplane's log of cycles into the cells.
    #[inline]
    fn note_cycles(&mut self, plane: &mut Backplane) -> Result<(), Unrecordable> {
        let stretch = (self.boundaries.len() - 1) as u16;
        for cycle in plane.cycles.iter_mut().flat_map(|cycles| cycles.drain(..)) {
            match (cycle, plane.memory.kind(cycle.address())) {
                (Cycle::Idle(_), _) | (_, Page::Device) | (Cycle::Write(..), Page::Fixed) => {}
                (Cycle::Read(address, value), _) => self.cells.read(stretch, address, value)?,
                (Cycle::Write(address, value), Page::Ram) => {
                    self.cells.write(stretch, address, value)?;
                }
                // It changes many addresses at once.
                (Cycle::Write(..), Page::Repeated) => return Err(Unrecordable),
            }
        }
        Ok(())
    }
}
