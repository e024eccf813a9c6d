//! An access to a device and the device's answer, as values that can be kept and compared.

use super::{Backplane, Bus, Devices, Poll, Stop};
use crate::prom::{Moment, Offset};
use crate::time::Time;
use std::collections::VecDeque;

/// What the CPU asks of a device.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Access {
    Read(u16),
    Write(u16, u8),
    Input(u8),
    Output(u8, u8),
}

/// All that the CPU and its runner can learn from an access. Times count from its start.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Answer {
    /// Zero for a write.
    value: u8,
    /// For how long the device held the CPU.
    delay: Time,
    harmless: bool,
    signals: Signals,
}

/// What devices tell the runner, which reads it when the instruction is over.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Signals {
    pub stop: Option<Stop>,
    pub poll: Option<Poll>,
    pub programming: Option<Request>,
}

/// Which byte of the chip the CPU has asked to have programmed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Request {
    Byte(Offset),
    /// The one that it asked for last time.
    Again,
}

/// An access that was made, with all that a device could see of the CPU then.
#[derive(Debug, Clone, Copy)]
pub(super) struct Exchange {
    pub access: Access,
    pub pc: u16,
    pub time: Time,
    pub instructions: u64,
    pub answer: Answer,
}

/// A write, with all that a device could see of the CPU then.
#[derive(Debug, Clone, Copy)]
pub(crate) struct TimedWrite {
    pub address: u16,
    pub value: u8,
    pub at: Moment,
    pub instructions: u64,
}

/// Writes that a recording has one after another, to be made again so much later.
#[derive(Debug, Clone, Copy)]
pub(crate) struct WriteRun<'a> {
    pub(super) recorded: &'a [TimedWrite],
    pub(super) later: Time,
    pub(super) more_instructions: u64,
    pub bounds: WriteBounds,
}

/// What no write of a run goes beyond, so that a device need not look at each.
#[derive(Debug, Clone, Copy)]
pub(crate) struct WriteBounds {
    pub lowest: u16,
    pub highest: u16,
    /// The least difference between the counts of instructions at two writes.
    pub closest: u64,
}

impl WriteBounds {
    pub(super) fn of(writes: &[TimedWrite]) -> Self {
        let addresses = writes.iter().map(|write| write.address);
        let distances = writes.windows(2).map(|pair| pair[1].instructions - pair[0].instructions);
        Self {
            lowest: addresses.clone().min().unwrap_or(0),
            highest: addresses.max().unwrap_or(0),
            closest: distances.min().unwrap_or(u64::MAX),
        }
    }
}

impl WriteRun<'_> {
    #[inline(always)]
    pub fn writes(self) -> impl DoubleEndedIterator<Item = TimedWrite> + ExactSizeIterator + Clone {
        self.recorded.iter().map(move |write| TimedWrite {
            at: write.at.after(self.later),
            instructions: write.instructions + self.more_instructions,
            ..*write
        })
    }
}

/// What stands between the CPU and the devices while passes are recorded or replayed.
#[derive(Debug, Default)]
pub(super) enum Relay {
    #[default]
    Off,
    /// Accesses go through, and are kept.
    Recording { exchanges: Vec<Exchange>, all_replayable: bool },
    /// The next accesses have been made already, by a replay, and had these answers.
    Answered(VecDeque<Answer>),
}

fn relative(poll: Poll, start: Time) -> Poll {
    if poll.until == Time::NEVER { poll } else { Poll { until: poll.until - start, ..poll } }
}

impl Answer {
    /// Takes back what an access did to the backplane, whose time and count of polls were these.
    #[cold]
    fn take(plane: &mut Backplane, value: u8, start: Time, polls: u64) -> Self {
        let signals = std::mem::take(&mut plane.signals);
        Self {
            value,
            delay: std::mem::replace(&mut plane.now, start) - start,
            harmless: std::mem::replace(&mut plane.polls, polls) != polls,
            signals: Signals { poll: signals.poll.map(|poll| relative(poll, start)), ..signals },
        }
    }

    pub fn polled(&self) -> bool {
        self.signals.poll.is_some()
    }

    fn deliver(self, plane: &mut Backplane) -> u8 {
        let Signals { stop, poll, programming } = self.signals;
        match poll {
            Some(poll @ Poll { until: Time::NEVER, .. }) => plane.polled(poll),
            Some(poll) => plane.polled(Poll { until: plane.now + poll.until, ..poll }),
            None if self.harmless => plane.harmless(),
            None => {}
        }
        stop.into_iter().for_each(|stop| plane.halt(stop));
        programming.into_iter().for_each(|request| plane.signal_request(request));
        plane.now += self.delay;
        self.value
    }
}

impl<D: Devices> Bus<D> {
    /// Makes an access for the CPU.
    #[inline(always)]
    pub(super) fn access(&mut self, access: Access) -> u8 {
        self.plane.accesses += 1;
        match self.plane.relay {
            Relay::Off => self.call_device(access),
            _ => self.relay(access),
        }
    }

    /// Makes a recorded access again, with no CPU. It fails with the answer, if that is not the
    /// recorded one. No signal may be waiting.
    #[inline(always)]
    pub(super) fn repeat(
        &mut self,
        Exchange { access, answer, .. }: &Exchange,
    ) -> Result<(), Answer> {
        let (start, polls) = (self.plane.now, self.plane.polls);
        let value = self.call_device(*access);
        let (plane, recorded) = (&mut self.plane, &answer.signals);
        let is_same = value == answer.value
            && plane.now == start + answer.delay
            && (plane.polls != polls) == answer.harmless
            && plane.signals.stop.is_none()
            && plane.signals.programming == recorded.programming
            && plane.signals.poll.map(|poll| relative(poll, start)) == recorded.poll;
        if !is_same {
            return Err(Answer::take(plane, value, start, polls));
        }
        (plane.signals.poll, plane.signals.programming, plane.polls) = (None, None, polls);
        Ok(())
    }

    #[inline(always)]
    fn call_device(&mut self, access: Access) -> u8 {
        let (devices, plane) = (&mut self.devices, &mut self.plane);
        match access {
            Access::Read(address) => return devices.read(plane, address),
            Access::Input(port) => return devices.input(plane, port),
            Access::Write(address, value) => devices.write(plane, address, value),
            Access::Output(port, value) => devices.output(plane, port, value),
        }
        0
    }

    #[cold]
    #[inline(never)]
    fn relay(&mut self, access: Access) -> u8 {
        if let Relay::Answered(answers) = &mut self.plane.relay
            && let Some(answer) = answers.pop_front()
        {
            if answers.is_empty() {
                self.plane.relay = Relay::Off;
            }
            return answer.deliver(&mut self.plane);
        }
        let replayable = self.devices.is_replayable(access);
        let waiting = std::mem::take(&mut self.plane.signals);
        let (start, polls) = (self.plane.now, self.plane.polls);
        let value = self.call_device(access);
        let plane = &mut self.plane;
        let answer = Answer::take(plane, value, start, polls);
        plane.signals = waiting;
        if let Relay::Recording { exchanges, all_replayable } = &mut plane.relay {
            let (pc, time, instructions) = (plane.pc, plane.now, plane.instructions);
            exchanges.push(Exchange { access, pc, time, instructions, answer });
            *all_replayable &= replayable;
        }
        answer.deliver(plane)
    }
}
