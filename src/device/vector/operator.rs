//! Working Vector Graphic's PROM utility.

use super::PROGRAMMING_ADDRESS;
use crate::device::common::bench::{Bench, Control, Entry, Gauge, Program, Prompt};
use crate::device::common::fault::Fault;
use crate::device::common::operator::{
    Assignment, Claim, Operator, Readout, Task, Verdict, hex, lines, readout,
};
use crate::prom::Part;
use std::ops::Range;

const GOOD: &str = "  No errors detected";
const BAD: &str = "? verification error at ";
const NOT_ERASED: &str = "? specified portion of prom is not erased";

pub(in crate::device) struct VectorOperator {
    pub part: Part,
}

impl Operator for VectorOperator {
    fn buffer(&self) -> u16 {
        0x4000
    }

    /// The driver takes only ranges from xxx0 to xxxF.
    fn span(&self, needed: Range<usize>) -> Range<usize> {
        needed.start / 16 * 16..needed.end.next_multiple_of(16)
    }

    /// There is no verify command: with the switch off, the same run compares and no more.
    fn converse(&self, bench: &mut dyn Bench, assignment: &Assignment) -> Result<(), Fault> {
        let (socket, span) = (usize::from(PROGRAMMING_ADDRESS), &assignment.span);
        let answers = [
            (socket + span.start, "Terminating at:"),
            (socket + span.end - 1, "Source address:"),
            (usize::from(self.buffer()) + span.start, "Hit return to continue?"),
        ];
        bench.start(Program::Driver, Prompt::Driver("Starting from :"))?;
        for (address, next) in answers {
            bench.enter(&Entry::new(format!("{address:04X}\r"), Prompt::Driver(next)))?;
        }
        bench.set_switch(Control::Voltage, assignment.voltage)?;
        let gauge = Gauge::Passes { total: 256, pulses_each: span.len() as u64 };
        let burn = (assignment.task == Task::Program).then_some(gauge);
        bench.enter(&Entry { burn, ..Entry::new("\r", Prompt::Monitor) })
    }

    fn judge(&self, screen: &str, task: Task) -> Verdict {
        let mut verdict = Verdict::default();
        for line in lines(screen) {
            let address = line.strip_prefix(BAD).and_then(|rest| hex(rest.trim_end(), 4));
            if line.trim() == GOOD.trim() {
                verdict.claim.get_or_insert(Claim::Good);
            } else if let Some(address) = address {
                verdict.claim =
                    Some(Claim::FirstAt(address.wrapping_sub(PROGRAMMING_ADDRESS.into())));
            } else if !line.starts_with("? ") || (line == NOT_ERASED && task == Task::Verify) {
                continue;
            }
            verdict.lines.push(line.into());
        }
        verdict
    }

    /// The driver cannot list a chip, but the monitor can.
    fn read_out(&self, bench: &mut dyn Bench) -> Result<Readout, Fault> {
        bench.set_switch(Control::Voltage, false)?;
        bench.start(Program::Monitor, Prompt::Monitor)?;
        let last = usize::from(PROGRAMMING_ADDRESS) + self.part.size() - 1;
        bench
            .enter(&Entry::new(format!("D{PROGRAMMING_ADDRESS:04X}{last:04X}"), Prompt::Monitor))?;
        readout(&bench.screen(), Some(PROGRAMMING_ADDRESS), self.part.size())
    }
}
