//! Working Intel's `upm`, the Universal PROM Mapper.

use super::UppSocket;
use super::operator::{PASSES, list_chip};
use super::programs::needs_passes;
use crate::device::common::bench::{Bench, Entry, Gauge, Program, Prompt};
use crate::device::common::fault::Fault;
use crate::device::common::operator::{
    Assignment, Claim, Operator, Readout, Task, Verdict, hex, lines,
};
use crate::prom::Part;
use std::ops::Range;

const BUFFER: u16 = 0x7000;
const PROMPT: Prompt = Prompt::Driver("\n*");

pub(super) struct MapperOperator {
    pub part: Part,
    pub socket: UppSocket,
}

impl Operator for MapperOperator {
    fn buffer(&self) -> u16 {
        BUFFER
    }

    /// `COMPARE` always starts from the chip's first byte, and passes are only of whole chips.
    fn span(&self, needed: Range<usize>) -> Range<usize> {
        0..if needs_passes(self.part) { self.part.size() } else { needed.end }
    }

    /// Version 1.1 is older than the 2716. As a 1702A, any part gets one write for each byte.
    fn converse(&self, bench: &mut dyn Bench, assignment: &Assignment) -> Result<(), Fault> {
        let bytes = assignment.span.end as u64;
        let (kind, gauge) = match needs_passes(self.part) {
            true => ("2708", Gauge::Passes { total: PASSES, pulses_each: bytes }),
            false => ("1702A", Gauge::Bytes { total: bytes }),
        };
        let socket = if self.socket == UppSocket::One { 1 } else { 2 };
        bench.start(Program::Driver, Prompt::Driver("TYPE* "))?;
        for line in
            [format!("{kind}\r"), format!("OFFSET={BUFFER:X}H\r"), format!("SOCKET={socket}\r")]
        {
            bench.enter(&Entry::new(line, PROMPT))?;
        }
        let range = format!("FROM 0 TO 0{:X}H", bytes - 1);
        if assignment.task == Task::Program {
            bench
                .enter(&Entry::new(format!("PROGRAM {range} START 0\r"), PROMPT).burning(gauge))?;
        }
        bench.enter(&Entry::new(format!("COMPARE {range}\r"), PROMPT))
    }

    /// A difference is `0003 M=BB PROM=FF`. Silence is good news only if the prompt came back.
    fn judge(&self, screen: &str, _task: Task) -> Verdict {
        let Some((_, answer)) = screen.rsplit_once("*COMPARE ") else { return Verdict::default() };
        let mut lines: Vec<String> = lines(answer).skip(1).map(Into::into).collect();
        let prompted = lines.pop_if(|line| line == "*").is_some();
        let offset = |line: &String| hex(line.split_once(" M=")?.0, 4);
        let offsets: Option<Vec<_>> = lines.iter().map(offset).collect();
        let claim = offsets.filter(|_| prompted).map(|offsets| match offsets.is_empty() {
            true => Claim::Good,
            false => Claim::AllAt(offsets),
        });
        Verdict { lines, claim }
    }

    fn read_out(&self, bench: &mut dyn Bench) -> Result<Readout, Fault> {
        list_chip(bench, Program::Monitor, self.part, self.socket)
    }
}
