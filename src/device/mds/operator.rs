//! Working the MDS monitor's PROM commands.

use crate::device::common::bench::{Bench, Entry, Gauge, Program, Prompt};
use crate::device::common::fault::Fault;
use crate::device::common::operator::{
    Assignment, Claim, Operator, Readout, Task, Verdict, hex, lines, readout,
};
use crate::prom::Part;
use std::ops::Range;

const PROMPT: &str = ".";
const BUFFER: usize = 0x100;

pub(in crate::device) struct MdsOperator {
    pub part: Part,
}

impl Operator for MdsOperator {
    fn buffer(&self) -> u16 {
        BUFFER as u16
    }

    /// `C` always starts from the chip's first byte.
    fn span(&self, needed: Range<usize>) -> Range<usize> {
        0..needed.end
    }

    fn converse(&self, bench: &mut dyn Bench, assignment: &Assignment) -> Result<(), Fault> {
        let range = format!("{BUFFER:X},{:X}", BUFFER + assignment.span.end - 1);
        bench.start(Program::Driver, Prompt::Monitor)?;
        bench.clear_screen();
        if assignment.task == Task::Program {
            let gauge = Gauge::Bytes { total: assignment.span.end as u64 };
            bench.enter(&Entry::new(format!("PTX{range},0\r"), Prompt::Monitor).burning(gauge))?;
            if bench.screen().contains('#') {
                return Ok(());
            }
        }
        bench.enter(&Entry::new(format!("CTX{range}\r"), Prompt::Monitor))
    }

    /// Silence is good news only if `C` was taken and the prompt came back.
    fn judge(&self, screen: &str, _task: Task) -> Verdict {
        let offset = |word| Some(hex(word, 4)?.wrapping_sub(BUFFER));
        let mut verdict = Verdict::default();
        let mut differing = Vec::new();
        for line in lines(screen) {
            let words: Vec<_> = line.split_whitespace().collect();
            if let Some(failed) = line.strip_suffix('#') {
                let claim = offset(failed.trim()).map(Claim::FirstAt);
                return Verdict { lines: vec![line.into()], claim };
            } else if let [address, ram, prom] = words[..]
                && let (Some(offset), Some(_), Some(_)) =
                    (offset(address), hex(ram, 2), hex(prom, 2))
            {
                differing.push(offset);
                verdict.lines.push(line.into());
            }
        }
        if screen.contains("CTX") && lines(screen).last() == Some(PROMPT) {
            verdict.claim =
                Some(if differing.is_empty() { Claim::Good } else { Claim::AllAt(differing) });
        }
        verdict
    }

    fn read_out(&self, bench: &mut dyn Bench) -> Result<Readout, Fault> {
        bench.start(Program::Driver, Prompt::Monitor)?;
        let range = format!("{BUFFER:X},{:X}", BUFFER + self.part.size() - 1);
        bench.enter(&Entry::new(format!("TTX{range}\r"), Prompt::Monitor))?;
        bench.enter(&Entry::new(format!("D{range}\r"), Prompt::Monitor))?;
        readout(&bench.screen(), true, self.part.size())
    }
}
