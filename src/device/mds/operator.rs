//! Working the MDS monitor's PROM commands.

use super::ram_program;
use crate::device::bench::Gauge;
use crate::device::operator::{Operator, Readout, hex, lines, readout};
use crate::device::{Bench, Claim, Control, Fault, Task, Verdict};
use std::ops::Range;

const PROMPT: &str = ".";
const BUFFER: usize = 0x100;

pub(in crate::device) struct MdsOperator;

impl Operator for MdsOperator {
    fn buffer(&self) -> u16 {
        BUFFER as u16
    }

    /// `C` always starts from the chip's first byte.
    fn span(&self, needed: Range<usize>, _size: usize) -> Range<usize> {
        0..needed.end
    }

    fn start_driver(&self, bench: &mut Bench) -> Result<(), Fault> {
        let calls = ram_program(bench.setup).is_some();
        bench.listening = !calls;
        let woken = self.reset(bench).and_then(|()| bench.wait());
        bench.listening = true;
        woken?;
        if calls {
            bench.call(bench.setup.entry());
        }
        Ok(())
    }

    /// A boot PROM waits for a space, to learn which console is in use, and then for its switch.
    fn reset(&self, bench: &mut Bench) -> Result<(), Fault> {
        bench.press_reset();
        if bench.switch(Control::Boot) == Some(true) {
            bench.type_in(b" ")?;
            bench.set_switch(Control::Boot, false);
        }
        Ok(())
    }

    fn converse(&self, bench: &mut Bench, task: Task, span: Range<usize>) -> Result<(), Fault> {
        let range = format!("{BUFFER:X},{:X}", BUFFER + span.end - 1);
        bench.clear_screen();
        if task == Task::Program {
            bench.gauge = Some(Gauge::Bytes { total: span.end as u64 });
            bench.type_in(format!("PTX{range},0\r").as_bytes())?;
            bench.gauge = None;
            if bench.screen().contains('#') {
                return Ok(());
            }
        }
        bench.type_in(format!("CTX{range}\r").as_bytes()).map(drop)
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

    fn read_out(&self, bench: &mut Bench, size: usize) -> Result<Readout, Fault> {
        self.start_driver(bench)?;
        let range = format!("{BUFFER:X},{:X}", BUFFER + size - 1);
        bench.type_in(format!("TTX{range}\rD{range}\r").as_bytes())?;
        readout(&bench.screen(), true, size)
    }
}
