//! An emulated machine, with one chip in its programming socket.

use super::crosscheck::{check_claim, check_gaps, check_listing};
use super::{Programmer, Report, Wanted};
use crate::device::{Seating, Setup, Task, Watcher};
use crate::error::Result;
use crate::prom::{Chip, Part, Vcd};
use crate::user::{Progress, User};

pub(crate) struct Emulated<'a> {
    pub setup: Setup,
    pub chip: Chip,
    /// The programming switch during a burn. At all other times it is off.
    pub voltage: bool,
    /// For the next read.
    pub read_trace: Option<Vcd>,
    /// For the next burn or verify.
    pub trace: Option<Vcd>,
    pub user: &'a dyn User,
}

/// Keeps what the machine prints, and passes its progress on.
struct Transcriber<'a> {
    transcript: Vec<u8>,
    user: &'a dyn User,
}

impl Watcher for Transcriber<'_> {
    fn printed(&mut self, bytes: &[u8]) {
        self.transcript.extend_from_slice(bytes);
    }

    fn progress(&mut self, progress: Progress) {
        self.user.progress(Some(progress));
    }
}

impl<'a> Emulated<'a> {
    pub fn new(setup: Setup, chip: Chip, user: &'a dyn User) -> Self {
        Self { setup, chip, voltage: true, read_trace: None, trace: None, user }
    }

    /// Also gives the chip, with whatever dose it had, even from a run that went wrong.
    fn run_driver(&mut self, task: Task, wanted: Wanted) -> Result<(Report, Chip)> {
        let (operator, held) = (self.setup.operator(self.part()), self.chip.contents());
        let assignment =
            operator.assign(task, wanted, &held, self.voltage && task == Task::Program);
        let seating =
            Seating { trace: self.trace.take(), ..Seating::for_work(&self.chip, &assignment) };
        let mut listener = Transcriber { transcript: Vec::new(), user: self.user };
        let mut bench = self.setup.bench(seating, &mut listener)?;
        let (verdict, fault) = operator.work(&mut bench, &assignment);
        let (mut report, after) = Report::of_machine(bench.finish(), fault);
        self.user.progress(None);

        let after = after.unwrap_or_else(|| self.chip.clone());
        let found = after.contents();
        if report.failure.is_none() {
            let checked = check_gaps(wanted, &assignment.bytes, &found)
                .and_then(|()| check_claim(verdict.claim, &assignment.bytes, &found));
            report.failure = checked.err().map(Into::into);
        }
        report.compare(wanted, found);
        Ok((
            Report { verdict: verdict.lines, held, transcript: listener.transcript, ..report },
            after,
        ))
    }
}

impl Programmer for Emulated<'_> {
    fn part(&self) -> Part {
        self.chip.part()
    }

    fn read(&mut self) -> Result<Report> {
        let seating = Seating { trace: self.read_trace.take(), ..Seating::for_reading(&self.chip) };
        let mut listener = Transcriber { transcript: Vec::new(), user: self.user };
        let mut bench = self.setup.bench(seating, &mut listener)?;
        let held = self.chip.contents();
        let readout = self.setup.operator(self.part()).read_out(&mut bench);
        let readout =
            readout.and_then(|readout| check_listing(&readout.bytes, &held).map(|()| readout));
        let (report, _) = Report::of_machine(bench.finish(), readout.as_ref().err().cloned());
        self.user.progress(None);
        let (found, listing) = readout.ok().map(|readout| (readout.bytes, readout.listing)).unzip();
        Ok(Report { found, listing, transcript: listener.transcript, ..report })
    }

    fn verify(&mut self, wanted: Wanted) -> Result<Report> {
        Ok(self.run_driver(Task::Verify, wanted)?.0)
    }

    fn burn(&mut self, wanted: Wanted) -> Result<Report> {
        let (report, after) = self.run_driver(Task::Program, wanted)?;
        self.chip = after;
        Ok(report)
    }

    fn chip(&mut self) -> Option<&mut Chip> {
        Some(&mut self.chip)
    }
}
