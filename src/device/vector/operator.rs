//! Working Vector Graphic's PROM utility.

use super::{MONITOR, PROGRAMMING_ADDRESS};
use crate::device::bench::Gauge;
use crate::device::operator::{Operator, Readout, hex, lines, readout};
use crate::device::{Bench, Claim, Fault, Task, Verdict};
use std::ops::Range;

const GOOD: &str = "  No errors detected";
const BAD: &str = "? verification error at ";
const NOT_ERASED: &str = "? specified portion of prom is not erased";

pub(in crate::device) struct VectorOperator;

impl Operator for VectorOperator {
    fn buffer(&self) -> u16 {
        0x4000
    }

    /// The driver takes only ranges from xxx0 to xxxF.
    fn span(&self, needed: Range<usize>, _size: usize) -> Range<usize> {
        needed.start / 16 * 16..needed.end.next_multiple_of(16)
    }

    fn start_driver(&self, bench: &mut Bench) -> Result<(), Fault> {
        bench.call(bench.setup.entry());
        Ok(())
    }

    /// There is no verify command: with the switch off, the same run compares and no more.
    fn converse(&self, bench: &mut Bench, task: Task, span: Range<usize>) -> Result<(), Fault> {
        if task == Task::Program {
            bench.gauge = Some(Gauge::Passes { total: 256, pulses_each: span.len() as u64 });
        }
        let socket = usize::from(PROGRAMMING_ADDRESS);
        let (first, last) = (socket + span.start, socket + span.end - 1);
        let source = usize::from(self.buffer()) + span.start;
        bench.type_in(format!("{first:04X}\r{last:04X}\r{source:04X}\r\r").as_bytes()).map(drop)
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
    fn read_out(&self, bench: &mut Bench, size: usize) -> Result<Readout, Fault> {
        bench.call(MONITOR);
        let last = usize::from(PROGRAMMING_ADDRESS) + size - 1;
        bench.type_in(format!("D{PROGRAMMING_ADDRESS:04X}{last:04X}").as_bytes())?;
        readout(&bench.screen(), true, size)
    }
}
