//! Passes over a chip: record one, and replay it in place of running the next.
//!
//! A pass is cut into *stretches*, each of which ends with the instruction that asks for another
//! byte to be programmed. A stretch is a function of the registers and memory that it reads and of
//! the answers that it gets from devices. Where the first two are as they were in the recording,
//! its accesses are made again at the same times with no CPU, and each answer is checked. So the
//! cards, the limits checker, the trace and the cells see just what they would have seen.
//!
//! A stretch that reads something else, such as the count of passes, runs on the core. So does one
//! that gets another answer, such as a bit that has begun to read as programmed.

mod cells;
mod recorder;
mod recording;

use crate::cpu::{Backplane, Bus, Cpu, Devices};
use crate::prom::Offset;
use crate::time::Time;
use recorder::Recorder;
use recording::Recording;
use std::collections::BTreeSet;

/// A recording gains one credit for each stretch replayed, up to this many, and is dropped when it
/// has none.
const MOST_CREDIT: usize = 64;
/// The credit that it loses for each stretch that has to run.
const COST_OF_A_MISS: usize = 2;

#[derive(Default)]
pub(crate) struct Passes {
    recorder: Option<Box<Recorder>>,
    recording: Option<Recording>,
    /// The byte last asked for. Asking for it again does not end a stretch.
    latest: Option<Offset>,
    /// A second pass has begun when one of these is asked for again.
    programmed: BTreeSet<Offset>,
    credit: usize,
    /// The stretches replayed from the present recording.
    replayed: usize,
    /// How many passes to let go by before recording again. It doubles while recordings are wasted.
    patience: usize,
    stretches_to_wait: usize,
}

impl Passes {
    /// Call before each instruction.
    #[inline(always)]
    pub fn note_instruction<C: Cpu>(&mut self, plane: &mut Backplane, pc: u16) {
        if let Some(recorder) = &mut self.recorder
            && recorder.note_instruction::<C>(plane, pc).is_err()
        {
            self.discard(plane);
        }
    }

    /// Call when the runner starts again after a deadline or a stop.
    pub fn resume(&mut self, plane: &mut Backplane) {
        match &mut self.recorder {
            Some(recorder) => recorder.note_deadline(),
            None => Recorder::detach(plane),
        }
    }

    /// Call when the CPU stops.
    pub fn note_stop(&mut self) {
        self.recorder.iter_mut().for_each(|recorder| recorder.never_replay());
    }

    /// Call after an instruction that asked for `offset` to be programmed. It replays as many
    /// stretches as it can that end by `until`.
    pub fn programming<C: Cpu, D: Devices>(
        &mut self,
        cpu: &mut C,
        bus: &mut Bus<D>,
        offset: Offset,
        until: Time,
    ) {
        if self.latest.replace(offset) == Some(offset) {
            return;
        }
        if let Some(recorder) = &mut self.recorder {
            match recorder.end_stretch(cpu, &mut bus.plane, offset) {
                Ok(false) => return,
                Ok(true) => {
                    self.recording = self.recorder.take().map(|it| it.finish(&mut bus.plane));
                    self.credit = MOST_CREDIT;
                }
                Err(_) => return self.discard(&mut bus.plane),
            }
        }
        if let Some(recording) = &self.recording {
            let (count, latest) = recording.replay(cpu, bus, offset, until);
            self.latest = Some(latest);
            self.replayed += count;
            match (self.credit + count).checked_sub(COST_OF_A_MISS) {
                Some(credit) => self.credit = credit.min(MOST_CREDIT),
                None => self.discard(&mut bus.plane),
            }
        } else if self.stretches_to_wait > 0 {
            self.stretches_to_wait -= 1;
        } else if !self.programmed.insert(offset) {
            self.recorder = Some(Box::new(Recorder::attach(cpu, &mut bus.plane, offset)));
        }
    }

    /// Drops the recording, finished or not.
    #[cold]
    pub fn discard(&mut self, plane: &mut Backplane) {
        Recorder::detach(plane);
        (self.recorder, self.recording) = (None, None);
        let pass = self.programmed.len();
        let was_worth_it = std::mem::take(&mut self.replayed) >= 2 * pass;
        self.patience = if was_worth_it { 0 } else { self.patience.saturating_mul(2).max(1) };
        self.stretches_to_wait = self.patience.saturating_mul(pass);
    }
}
