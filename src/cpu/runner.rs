//! The loop that runs a CPU until a deadline, or until it stops.

use super::access::Signals;
use super::memory::table;
use super::skip::{Countdowns, Passes, Polling};
use super::{Bus, Cpu, Devices, Stop};
use crate::time::Time;

// One byte of marks for each address keeps the usual instruction down to a single test.

/// An instruction here has been looked over.
const SEEN: u8 = 1;
/// A countdown loop begins here.
const HEAD: u8 = 2;
/// A countdown loop that is being timed ends here.
const END: u8 = 4;

pub(crate) struct Runner<C> {
    pub(super) cpu: C,
    marks: Box<[u8; 0x10000]>,
    countdowns: Countdowns,
    polling: Polling,
    passes: Passes,
    skip: bool,
    /// Where a driver's return leads.
    exit: Option<u16>,
}

impl<C: Cpu> Runner<C> {
    /// Without `skip`, every turn of every loop is executed.
    pub fn new(skip: bool) -> Self {
        Self {
            cpu: C::default(),
            marks: table(),
            countdowns: Countdowns::default(),
            polling: Polling::default(),
            passes: Passes::default(),
            skip,
            exit: None,
        }
    }

    pub fn reset<D: Devices>(&mut self, bus: &mut Bus<D>) {
        self.passes.discard(&mut bus.plane);
        self.start_afresh(None);
        self.cpu.reset(bus);
    }

    /// Starts a program that is over when it comes to `exit`.
    pub fn go(&mut self, entry: u16, stack: u16, exit: Option<u16>) {
        self.start_afresh(exit);
        self.cpu.go(entry, stack);
    }

    fn start_afresh(&mut self, exit: Option<u16>) {
        (self.cpu, self.countdowns, self.polling, self.passes) = Default::default();
        self.marks.fill(0);
        self.exit = exit;
    }

    pub fn forget_exit(&mut self) {
        self.exit = None;
    }

    pub fn pc(&self) -> u16 {
        self.cpu.pc()
    }

    /// Runs every instruction that begins before `until`. `None` means that the time is up.
    pub fn run<D: Devices>(&mut self, bus: &mut Bus<D>, until: Time) -> Option<Stop> {
        // The operator may have changed anything since the last call.
        self.polling.forget(&mut bus.plane);
        self.passes.resume(&mut bus.plane);
        while bus.plane.now < until {
            bus.plane.alarm = until;
            self.spin(bus);
            let Signals { stop, poll, programming } = std::mem::take(&mut bus.plane.signals);
            let stop = stop.or_else(|| {
                let skip_until = self.skip.then_some(until);
                self.polling.observe(&mut self.cpu, &mut bus.plane, poll?, skip_until)
            });
            if stop.is_some() {
                self.passes.note_stop();
                return stop;
            }
            if let Some(request) = programming {
                // So that polling loops are met in the same way after a replay as after the core.
                self.polling.forget(&mut bus.plane);
                if self.skip {
                    self.passes.programming(&mut self.cpu, bus, request, until);
                }
            }
        }
        None
    }

    /// Runs as `run` does, and also gives every address line that was high in any cycle.
    pub fn run_and_watch_addresses<D: Devices>(
        &mut self,
        bus: &mut Bus<D>,
        until: Time,
    ) -> (Option<Stop>, u16) {
        self.passes.discard(&mut bus.plane);
        let skip = std::mem::replace(&mut self.skip, false);
        bus.plane.log_cycles();
        let stop = self.run(bus, until);
        self.skip = skip;
        (stop, bus.plane.take_cycles().iter().fold(0, |lines, cycle| lines | cycle.address()))
    }

    #[inline(never)]
    fn spin<D: Devices>(&mut self, bus: &mut Bus<D>) {
        while bus.plane.now < bus.plane.alarm {
            let pc = self.cpu.pc();
            let mark = self.marks[usize::from(pc)];
            if mark != SEEN {
                if mark != SEEN | HEAD && !self.look_over(bus, pc) {
                    return;
                }
                if mark & HEAD != 0 && !self.countdowns.skip(&mut self.cpu, &mut bus.plane, pc) {
                    self.mark_loops(pc);
                }
            }
            // Not a mark, because a monitor may load new code over what has run.
            if C::uses_fetches(&bus.plane.memory, pc) {
                // No two turns of a loop that holds this are alike.
                self.polling.forget(&mut bus.plane);
            }
            self.passes.note_instruction::<C>(&mut bus.plane, pc);
            bus.plane.pc = pc;
            self.cpu.step(bus);
            bus.plane.instructions += 1;
        }
    }

    /// False if the instruction at `pc` must not run.
    #[cold]
    fn look_over<D: Devices>(&mut self, bus: &mut Bus<D>, pc: u16) -> bool {
        let plane = &mut bus.plane;
        let mark = &mut self.marks[usize::from(pc)];
        if *mark & END != 0 {
            *mark &= !END;
            self.countdowns.left_at(pc);
        }
        if *mark & SEEN != 0 {
            return true;
        }
        if self.exit == Some(pc) {
            plane.halt(Stop::Returned);
            return false;
        }
        if plane.memory.is_empty(pc) {
            plane.halt(Stop::Lost { at: pc, from: plane.pc });
            return false;
        }
        *mark |= SEEN;
        if self.skip
            && let Some(head) = self.countdowns.discover::<C>(&plane.memory, pc)
        {
            self.marks[usize::from(head)] |= HEAD;
        }
        true
    }

    /// Brings the marks up to date after a loop at `head` began to be timed, or was overwritten.
    #[cold]
    fn mark_loops(&mut self, head: u16) {
        for end in self.countdowns.timed_ends(head) {
            self.marks[usize::from(end)] |= END;
        }
        for address in self.countdowns.drop_stale().into_iter().flatten() {
            self.marks[usize::from(address)] &= !SEEN;
        }
    }
}
