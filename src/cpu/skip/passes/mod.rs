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
//!
//! A driver may instead give each byte all its pulses in one *burst*. Then every pulse ends a
//! stretch, and it is one byte's burst that is recorded, and replayed for the next byte.

mod cells;
mod recorder;
mod recording;

use crate::cpu::access::Request;
use crate::cpu::{Backplane, Bus, Cpu, Devices};
use crate::time::Time;
use recorder::Recorder;
use recording::{Cue, Recording};
use std::collections::BTreeSet;

/// A recording gains one credit for each stretch replayed, up to this many, and is dropped when it
/// has none.
const MOST_CREDIT: usize = 64;
/// The credit that it loses for each stretch that has to run.
const COST_OF_A_MISS: usize = 2;
/// A driver that asks for one byte so many more times in a row is taken to work in bursts.
const SHORTEST_BURST: u16 = 7;

#[derive(Default)]
pub(crate) struct Passes {
    recorder: Option<Box<Recorder>>,
    recording: Option<Recording>,
    works_in_bursts: bool,
    /// How often the byte last asked for has been asked for again.
    repeats: u16,
    /// A second pass or burst has begun when one of these comes again.
    cues: BTreeSet<Cue>,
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

    /// Call after an instruction that asked for a byte to be programmed. It replays as many
    /// stretches as it can that end by `until`.
    pub fn programming<C: Cpu, D: Devices>(
        &mut self,
        cpu: &mut C,
        bus: &mut Bus<D>,
        request: Request,
        until: Time,
    ) {
        let Some(cue) = self.cue_of(request) else { return };
        if let Some(recorder) = &mut self.recorder {
            match recorder.end_stretch(cpu, &mut bus.plane, cue) {
                Ok(false) => return,
                Ok(true) => {
                    self.recording = self.recorder.take().map(|it| it.finish(&mut bus.plane));
                    self.credit = MOST_CREDIT;
                }
                Err(_) => return self.discard(&mut bus.plane),
            }
        }
        if let Some(recording) = &self.recording {
            let (count, latest) = recording.replay(cpu, bus, cue, until);
            self.repeats = if self.works_in_bursts { latest.0 } else { 0 };
            self.replayed += count;
            match (self.credit + count).checked_sub(COST_OF_A_MISS) {
                Some(credit) => self.credit = credit.min(MOST_CREDIT),
                None => self.discard(&mut bus.plane),
            }
        } else if self.stretches_to_wait > 0 {
            self.stretches_to_wait -= 1;
        } else if !self.cues.insert(cue) {
            self.recorder = Some(Box::new(Recorder::attach(cpu, &mut bus.plane, cue)));
        }
    }

    /// `None` if the request does not end a stretch.
    fn cue_of(&mut self, request: Request) -> Option<Cue> {
        self.repeats = if request == Request::Again { self.repeats.saturating_add(1) } else { 0 };
        let is_idle = self.recorder.is_none() && self.recording.is_none();
        if self.repeats == SHORTEST_BURST && is_idle && !self.works_in_bursts {
            (self.works_in_bursts, self.cues) = (true, (0..SHORTEST_BURST).map(Cue).collect());
        }
        match request {
            _ if self.works_in_bursts => Some(Cue(self.repeats)),
            Request::Byte(offset) => Some(Cue(offset.0)),
            Request::Again => None,
        }
    }

    /// Drops the recording, finished or not.
    #[cold]
    pub fn discard(&mut self, plane: &mut Backplane) {
        Recorder::detach(plane);
        (self.recorder, self.recording) = (None, None);
        let pass = self.cues.len();
        let was_worth_it = std::mem::take(&mut self.replayed) >= 2 * pass;
        self.patience = if was_worth_it { 0 } else { self.patience.saturating_mul(2).max(1) };
        self.stretches_to_wait = self.patience.saturating_mul(pass);
    }
}
