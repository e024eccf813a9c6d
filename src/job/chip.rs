//! One chip in the programming socket.

use super::{Mismatch, Report, causes};
use crate::device::{Claim, Fault, Readout, Seating, Setup, Task, Watcher};
use crate::error::Result;
use crate::prom::{Chip, Offset, Vcd};

#[derive(Clone, Copy)]
pub(crate) struct Order<'a> {
    pub task: Task,
    /// One for each byte of the chip, and not all `None`.
    pub wanted: &'a [Option<u8>],
    pub voltage: bool,
}

/// Ways to watch a run.
pub(crate) struct Taps<'a> {
    pub watcher: &'a mut dyn Watcher,
    pub trace: Option<Vcd>,
}

/// Programs or verifies. The chip keeps whatever dose it had, even from a run that went wrong.
pub(crate) fn work(setup: &Setup, order: Order, chip: &mut Chip, taps: Taps) -> Result<Report> {
    let operator = setup.operator(chip.part());
    let before = chip.clone();
    let assignment = operator.assign(order.task, order.wanted, &chip.contents(), order.voltage);
    let given = &assignment.bytes;
    let seating = Seating { trace: taps.trace, ..Seating::for_work(chip, &assignment) };
    let mut bench = setup.bench(seating, taps.watcher)?;
    let (verdict, fault) = operator.work(&mut bench, &assignment);
    let (mut report, after) = Report::of(chip.part(), bench.finish(), fault);
    *chip = after.unwrap_or_else(|| before.clone());

    let found = chip.contents();
    report.verdict = verdict.lines;
    report.mismatches = Mismatch::between(order.wanted, &found);
    if report.fault.is_none() {
        let wrong: Vec<usize> = (0..found.len()).filter(|&at| found[at] != given[at]).collect();
        report.fault =
            trespass(order.wanted, &wrong).or_else(|| check(verdict.claim, &wrong).err());
    }
    if matches!(report.fault, None | Some(Fault::Contradicted { .. })) {
        report.causes = causes::of(order, &before, chip, &report);
    }
    Ok(report)
}

/// Has the machine list the chip, with the programming voltage off.
pub(crate) fn read(setup: &Setup, chip: &Chip, taps: Taps) -> Result<(Report, Option<Readout>)> {
    let mut bench =
        setup.bench(Seating { trace: taps.trace, ..Seating::for_reading(chip) }, taps.watcher)?;
    let held = chip.contents();
    let readout =
        setup.operator(chip.part()).read_out(&mut bench).and_then(|readout| {
            match readout.bytes.iter().zip(&held).position(|(listed, held)| listed != held) {
                None => Ok(readout),
                Some(at) => Err(Fault::Contradicted {
                    claimed: format!("listed {:02X} at offset {at:04X}", readout.bytes[at]),
                    truth: format!("the chip holds {:02X} there", held[at]),
                }),
            }
        });
    let (report, _) = Report::of(chip.part(), bench.finish(), readout.as_ref().err().cloned());
    Ok((report, readout.ok()))
}

fn trespass(wanted: &[Option<u8>], wrong: &[usize]) -> Option<Fault> {
    let mut unasked = wrong.iter().filter(|&&at| wanted[at].is_none());
    let first = Offset(*unasked.next()? as u16);
    Some(Fault::ChangedOtherBytes { count: 1 + unasked.count(), first })
}

/// Holds the driver's words against the offsets that really differ.
fn check(claim: Option<Claim>, wrong: &[usize]) -> Result<(), Fault> {
    let claimed = match claim.ok_or(Fault::NoVerdict)? {
        Claim::Good if !wrong.is_empty() => "found no error".into(),
        Claim::FirstAt(at) if !wrong.contains(&at) => {
            format!("found an error at offset {:04X}", at as u16)
        }
        Claim::Count(count) if count != wrong.len() => format!("counted {count} wrong"),
        Claim::AllAt(listed) if listed != wrong => format!("listed {} as wrong", listed.len()),
        _ => return Ok(()),
    };
    let truth = match wrong {
        [] => "no byte differs".into(),
        [at] => format!("the byte at offset {at:04X} differs"),
        [at, ..] => format!("{} bytes differ, the first at offset {at:04X}", wrong.len()),
    };
    Err(Fault::Contradicted { claimed, truth })
}
