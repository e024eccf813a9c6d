//! Working OSI's programmer driver (manual, "Programming Procedure").

use super::USUAL_SOCKETS;
use crate::device::bench::Gauge;
use crate::device::operator::{Operator, Readout, lines, readout};
use crate::device::{Bench, Claim, Fault, Task, Verdict};
use std::ops::Range;

const PROMPT: &str = ")";

pub(in crate::device) struct Osi450Operator;

impl Operator for Osi450Operator {
    fn buffer(&self) -> u16 {
        0x0200
    }

    /// The driver knows only whole chips.
    fn span(&self, _needed: Range<usize>, size: usize) -> Range<usize> {
        0..size
    }

    /// The monitor sets the ACIA up. What it prints is no part of the driver's dialogue.
    fn start_driver(&self, bench: &mut Bench) -> Result<(), Fault> {
        bench.press_reset();
        bench.listening = false;
        let woken = bench.wait();
        bench.listening = true;
        woken?;
        bench.call(bench.setup.entry());
        Ok(())
    }

    fn converse(&self, bench: &mut Bench, task: Task, span: Range<usize>) -> Result<(), Fault> {
        if task == Task::Program {
            bench.gauge = Some(Gauge::Bytes { total: span.len() as u64 });
            bench.type_in(format!("P{:04X}", self.buffer()).as_bytes())?;
            bench.gauge = None;
        }
        bench.type_in(format!("V{:04X}", self.buffer()).as_bytes()).map(drop)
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
    fn read_out(&self, bench: &mut Bench, size: usize) -> Result<Readout, Fault> {
        self.start_driver(bench)?;
        bench.type_in(format!("R{USUAL_SOCKETS:04X}").as_bytes())?;
        readout(&bench.screen(), false, size)
    }
}
