//! Polling loops. If the registers and memory are the same at one poll as at an earlier one, and
//! no device changed in between, the program will repeat itself until a device does.

use super::Tally;
use crate::cpu::{Backplane, Cpu, Poll, Registers, Stop};
use crate::time::Time;

/// How many polls one turn of a loop may hold.
const POLLS_IN_A_TURN: u8 = 8;

/// A program that counts while it looks for a key never repeats itself. After this long with
/// nothing else done, it too is waiting.
const PATIENCE: Time = Time::secs(5);

#[derive(Default)]
pub(crate) struct Polling {
    anchor: Option<Anchor>,
    /// Since when only the operator could have changed anything, and the count of changes then.
    idle: Option<(Time, u64)>,
}

struct Anchor {
    registers: Registers,
    tally: Tally,
    changes: u64,
    /// What the polls since have promised between them.
    promise: Poll,
    polls: u8,
    /// How many polls to wait for a repeat. It starts small, as the first turn often differs.
    wait: u8,
}

impl Polling {
    pub fn forget(&mut self, plane: &mut Backplane) {
        self.anchor = None;
        plane.journal = None;
    }

    /// Call after each instruction that polled. Turns are skipped only with `skip_until`.
    pub fn observe<C: Cpu>(
        &mut self,
        cpu: &mut C,
        plane: &mut Backplane,
        poll: Poll,
        skip_until: Option<Time>,
    ) -> Option<Stop> {
        if self.out_of_patience(plane, poll) {
            return Some(Stop::WantsKey);
        }
        let registers = cpu.registers();
        let mut wait = 1;
        if let Some(anchor) = self.anchor.as_mut().filter(|a| a.changes == plane.changes()) {
            anchor.promise.until = anchor.promise.until.min(poll.until);
            anchor.promise.operator |= poll.operator;
            anchor.polls += 1;
            let same_memory = plane.journal.as_ref().is_some_and(|journal| {
                journal.iter().all(|&(address, before)| plane.memory.peek(address) == before)
            });
            if registers == anchor.registers && same_memory {
                // From here the same poll matches in every turn, skipped or not.
                wait = anchor.wait;
                match anchor.promise {
                    Poll::OPERATOR => return Some(Stop::WantsKey),
                    Poll { until: Time::NEVER, .. } => return Some(Stop::Waits { at: plane.pc }),
                    Poll { until: change, .. } => {
                        if let Some(deadline) = skip_until {
                            let turn = Tally::of(cpu, plane).since(anchor.tally);
                            let room = change.min(deadline) - plane.now - Time::ps(1);
                            turn.charge(room.count(turn.time), cpu, plane);
                        }
                    }
                }
            } else if anchor.polls < anchor.wait {
                return None;
            } else {
                wait = POLLS_IN_A_TURN.min(anchor.wait * 2);
            }
        }
        self.anchor = Some(Anchor {
            registers,
            tally: Tally::of(cpu, plane),
            changes: plane.changes(),
            promise: Poll::until(Time::NEVER),
            polls: 0,
            wait,
        });
        plane.journal.get_or_insert_default().clear();
        None
    }

    fn out_of_patience(&mut self, plane: &Backplane, poll: Poll) -> bool {
        match self.idle {
            _ if poll.until != Time::NEVER => self.idle = None,
            _ if !poll.operator => {}
            Some((since, changes)) if changes == plane.changes() => {
                if plane.now - since > PATIENCE {
                    self.idle = None;
                    return true;
                }
            }
            _ => self.idle = Some((plane.now, plane.changes())),
        }
        false
    }
}
