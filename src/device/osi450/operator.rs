//! Working OSI's programmer driver (manual, "Programming Procedure").

use super::USUAL_SOCKETS;
use crate::device::common::bench::{Bench, Control, Entry, Gauge, Program, Prompt};
use crate::device::common::fault::Fault;
use crate::device::common::operator::{
    Assignment, Claim, Operator, Readout, Task, Verdict, lines, readout,
};
use crate::prom::Part;
use std::ops::Range;

const PROMPT: &str = ")";
const READY: Prompt = Prompt::Driver("\r\n)");

pub(in crate::device) struct Osi450Operator;

impl Operator for Osi450Operator {
    fn buffer(&self) -> u16 {
        0x0200
    }

    /// The driver knows only whole chips.
    fn span(&self, _needed: Range<usize>) -> Range<usize> {
        0..Part::S6834.size()
    }

    fn converse(&self, bench: &mut dyn Bench, assignment: &Assignment) -> Result<(), Fault> {
        start_driver(bench)?;
        bench.set_switch(Control::Voltage, assignment.voltage)?;
        if assignment.task == Task::Program {
            let gauge = Gauge::Bytes { total: assignment.span.len() as u64 };
            bench.enter(&Entry::new(format!("P{:04X}", self.buffer()), READY).burning(gauge))?;
        }
        bench.enter(&Entry::new(format!("V{:04X}", self.buffer()), READY))
    }

    /// Silence is good news only if the command was taken and the prompt came back.
    fn judge(&self, screen: &str, _task: Task) -> Verdict {
        let Some((_, answer)) = screen.rsplit_once(&format!("V{:04X}", self.buffer())) else {
            return Verdict::default();
        };
        let mut lines: Vec<String> = lines(answer).map(Into::into).collect();
        let prompted = lines.pop_if(|line| line == PROMPT).is_some();
        let marks = lines.concat();
        let claim = match marks.len() {
            _ if !prompted || marks.bytes().any(|mark| mark != b'@') => None,
            0 => Some(Claim::Good),
            count => Some(Claim::Count(count)),
        };
        lines.retain(|line| line.starts_with(['@', '?']));
        Verdict { lines, claim }
    }

    /// The manual says that `R` takes any address, but only the sockets' own works the latch.
    fn read_out(&self, bench: &mut dyn Bench) -> Result<Readout, Fault> {
        bench.set_switch(Control::Voltage, false)?;
        start_driver(bench)?;
        bench.enter(&Entry::new(format!("R{USUAL_SOCKETS:04X}"), READY))?;
        readout(&bench.screen(), None, Part::S6834.size())
    }
}

fn start_driver(bench: &mut dyn Bench) -> Result<(), Fault> {
    bench.set_switch(Control::ProgramMode, true)?;
    bench.start(Program::Driver, READY)
}
