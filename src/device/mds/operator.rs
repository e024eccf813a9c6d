//! Working the MDS monitor's PROM commands, and the drivers for the 2708 that have the same ones.

use super::UppSocket;
use super::mapper::MapperOperator;
use super::programs::Dialogue;
use crate::device::common::bench::{Bench, Entry, Gauge, Program, Prompt};
use crate::device::common::fault::Fault;
use crate::device::common::operator::{
    Assignment, Claim, Operator, Readout, Task, Verdict, hex, lines, readout,
};
use crate::driver::Driver;
use crate::prom::Part;
use std::collections::BTreeSet;
use std::ops::Range;

const BUFFER: u16 = 0x0100;
/// Intel's `prom` moves itself to the bottom of RAM.
const PROM_BUFFER: u16 = 0x4000;
const PROM_PROMPT: Prompt = Prompt::Driver("\n:");
pub(super) const PASSES: u64 = 100;

pub(in crate::device) fn operator(
    driver: &Driver,
    part: Part,
    socket: UppSocket,
) -> Box<dyn Operator> {
    match Dialogue::of(driver, part) {
        Dialogue::Monitor => Box::new(MonitorOperator { part, socket }),
        Dialogue::Prom => Box::new(PromOperator { part, socket }),
        Dialogue::Mapper => Box::new(MapperOperator { part, socket }),
    }
}

/// The letter for a socket. For socket 1 there is also `Y`, which matters only to `C`.
fn letter(socket: UppSocket) -> char {
    match socket {
        UppSocket::One => 'Z',
        UppSocket::Two => 'X',
    }
}

/// `length` bytes of RAM, as a command names them.
fn range(buffer: u16, length: usize) -> String {
    format!("{buffer:X},{:X}", usize::from(buffer) + length - 1)
}

/// Copies the chip to RAM and lists it, with a program that has the monitor's commands.
pub(super) fn list_chip(
    bench: &mut dyn Bench,
    program: Program,
    part: Part,
    socket: UppSocket,
) -> Result<Readout, Fault> {
    bench.start(program, Prompt::Monitor)?;
    let range = range(BUFFER, part.size());
    bench.enter(&Entry::new(format!("TT{}{range}\r", letter(socket)), Prompt::Monitor))?;
    // After a failed `T`, the listing would be of whatever RAM held before.
    if bench.screen().contains('#') {
        return Err(Fault::NotRead);
    }
    bench.enter(&Entry::new(format!("D{range}\r"), Prompt::Monitor))?;
    readout(&bench.screen(), Some(BUFFER), part.size())
}

/// Reads lines of `AAAA MM PP`. Silence is good news only if the comparison was `finished`.
fn differences(screen: &str, buffer: u16, error: char, finished: bool) -> Verdict {
    let offset = |word| Some(hex(word, 4)?.wrapping_sub(buffer.into()));
    let mut differing = BTreeSet::new();
    let mut shown = Vec::new();
    for line in lines(screen) {
        let words: Vec<_> = line.split_whitespace().collect();
        if let Some(failed) = line.strip_suffix(error) {
            return Verdict {
                lines: vec![line.into()],
                claim: offset(failed.trim()).map(Claim::FirstAt),
            };
        } else if let [address, ram, prom] = words[..]
            && let (Some(offset), Some(_), Some(_)) = (offset(address), hex(ram, 2), hex(prom, 2))
            && differing.insert(offset)
        {
            shown.push(line.to_string());
        }
    }
    shown.sort();
    let claim =
        if shown.is_empty() { Claim::Good } else { Claim::AllAt(Vec::from_iter(differing)) };
    Verdict { lines: shown, claim: finished.then_some(claim) }
}

struct MonitorOperator {
    part: Part,
    socket: UppSocket,
}

impl Operator for MonitorOperator {
    fn buffer(&self) -> u16 {
        BUFFER
    }

    /// `C` always starts from the chip's first byte.
    fn span(&self, needed: Range<usize>) -> Range<usize> {
        0..needed.end
    }

    fn converse(&self, bench: &mut dyn Bench, assignment: &Assignment) -> Result<(), Fault> {
        let (letter, range) = (letter(self.socket), range(BUFFER, assignment.span.end));
        bench.start(Program::Driver, Prompt::Monitor)?;
        bench.clear_screen();
        if assignment.task == Task::Program {
            let gauge = Gauge::Bytes { total: assignment.span.end as u64 };
            let program = Entry::new(format!("PT{letter}{range},0\r"), Prompt::Monitor);
            bench.enter(&program.burning(gauge))?;
            if bench.screen().contains('#') {
                return Ok(());
            }
        }
        // In socket 1, `C` looks at four bits at a time.
        if self.socket == UppSocket::One {
            bench.enter(&Entry::new(format!("CTY{range}\r"), Prompt::Monitor))?;
        }
        bench.enter(&Entry::new(format!("CT{letter}{range}\r"), Prompt::Monitor))
    }

    fn judge(&self, screen: &str, _task: Task) -> Verdict {
        let compared = screen.contains(&format!("CT{}", letter(self.socket)));
        differences(screen, BUFFER, '#', compared && lines(screen).last() == Some("."))
    }

    fn read_out(&self, bench: &mut dyn Bench) -> Result<Readout, Fault> {
        list_chip(bench, Program::Driver, self.part, self.socket)
    }
}

struct PromOperator {
    part: Part,
    socket: UppSocket,
}

impl Operator for PromOperator {
    fn buffer(&self) -> u16 {
        PROM_BUFFER
    }

    /// `P` takes only whole chips.
    fn span(&self, _needed: Range<usize>) -> Range<usize> {
        0..self.part.size()
    }

    /// `P` ends with a comparison of its own.
    fn converse(&self, bench: &mut dyn Bench, assignment: &Assignment) -> Result<(), Fault> {
        let rest = format!("T{}{}\r", letter(self.socket), range(PROM_BUFFER, self.part.size()));
        bench.start(Program::Driver, PROM_PROMPT)?;
        let gauge = Gauge::Passes { total: PASSES, pulses_each: self.part.size() as u64 };
        bench.enter(&match assignment.task {
            Task::Program => Entry::new(format!("P{rest}"), PROM_PROMPT).burning(gauge),
            Task::Verify => Entry::new(format!("C{rest}"), PROM_PROMPT),
        })
    }

    fn judge(&self, screen: &str, _task: Task) -> Verdict {
        let taken = screen.contains(&range(PROM_BUFFER, self.part.size()));
        differences(screen, PROM_BUFFER, '*', taken && lines(screen).last() == Some(":"))
    }

    fn read_out(&self, bench: &mut dyn Bench) -> Result<Readout, Fault> {
        list_chip(bench, Program::Monitor, self.part, self.socket)
    }
}
