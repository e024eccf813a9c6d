//! What standard error says after a job: all that the original could not.

use super::{breaches, label};
use crate::cli::ui::Ui;
use crate::device::Remark;
use crate::job::{Action, Equipment, JobReport, Ran, Run, Status, Wiped};
use crate::programmer::{Mismatch, Report};
use crate::prom::{AnyPart, Rule};
use crate::repair::list_bits;
use crate::text::{counted, listed};
use crate::user::User;

const MOST_MISMATCHES: usize = 20;
/// A board that is wholly wrong need not say so for every socket.
const MOST_RUNS: usize = 24;

pub(super) fn explain(report: &JobReport, ui: &Ui) {
    tell_remarks(report, ui);
    tell_failures(report, ui);
    let breaches = breaches(report);
    for breach in &breaches {
        ui.problem("breach", &breach.to_string());
    }
    if report.weak_bits() != 0 && breaches.iter().all(|breach| breach.rule != Rule::WeakBits) {
        ui.warn(&format!(
            "{} has {}, readable today but short of the rated dose; make a sound copy with \
             `promtool duplicate`",
            report.name,
            counted(report.weak_bits(), "weak bit")
        ));
    }
    if !report.wiped.is_empty() {
        ui.warn(&describe_wiped(report));
    }
    report
        .reports()
        .filter(|_| report.port().is_some())
        .for_each(|run| tell_real_state(report, run, ui));
    ui.summary(report.status() == Status::Good, &summary(report));
}

fn tell_remarks(report: &JobReport, ui: &Ui) {
    let mut strays = report.reports().flat_map(|run| &run.figures.strays);
    if let Some(first) = strays.next() {
        ui.note(&format!(
            "{} from setting up the PIA (PC {:04X}); it doses like any other, and is exempt from \
             the limits",
            counted(1 + strays.count(), "stray pulse"),
            first.pc
        ));
    }
    let mut told: Vec<&Remark> = Vec::new();
    for remark in report.reports().flat_map(|run| &run.remarks) {
        if !told.contains(&remark) {
            if remark.is_warning() {
                ui.warn(&remark.to_string())
            } else {
                ui.note(&remark.to_string())
            }
            told.push(remark);
        }
    }
}

fn tell_failures(report: &JobReport, ui: &Ui) {
    let mut room = MOST_MISMATCHES;
    let mut troubled = report.runs.iter().filter(|run| !run.chipless && !run.report.is_good());
    for run in troubled.by_ref().take(MOST_RUNS) {
        // A blank check's finding says all that there is to say.
        if run.report.differs() && !matches!(report.action, Action::BlankCheck) {
            list_mismatches(run, report.part, &mut room, ui);
        }
        tell_causes(run, ui);
    }
    if let more @ 1.. = troubled.count() {
        ui.aside(&format!("  and {} of the image besides", counted(more, "more part")));
    }
    let chipless = || report.runs.iter().filter(|run| run.chipless);
    if let bytes @ 1.. = chipless().map(|run| run.report.mismatches.len()).sum::<usize>() {
        ui.problem("mismatch", &format!("{} for which there is no chip", counted(bytes, "byte")));
        chipless().for_each(|run| tell_causes(run, ui));
    }
}

fn tell_causes(run: &Run, ui: &Ui) {
    for finding in &run.report.findings {
        ui.problem("cause", &format!("{}{finding}", label(run)));
    }
    if let Some(failure) = &run.report.failure {
        ui.problem("fault", &format!("{}{failure}", label(run)));
    }
}

fn list_mismatches(run: &Run, part: Option<AnyPart>, room: &mut usize, ui: &Ui) {
    let mismatches = &run.report.mismatches;
    let bits = |mask: &dyn Fn(Mismatch) -> u8| {
        counted(
            mismatches.iter().map(|&wrong| u64::from(mask(wrong).count_ones())).sum::<u64>(),
            "bit",
        )
    };
    let detail = match part.map(AnyPart::erased) {
        _ if mismatches.is_empty() => String::new(),
        Some(erased) => format!(
            ", with {} still erased and {} wrongly programmed",
            bits(&|wrong| wrong.still_erased(erased)),
            bits(&|wrong| wrong.wrongly_programmed(erased))
        ),
        None => format!(
            ", with {} read as 1 for 0 and {} read as 0 for 1",
            bits(&|wrong| wrong.found & !wrong.expected),
            bits(&|wrong| wrong.expected & !wrong.found)
        ),
    };
    let bytes = counted(mismatches.len() + run.report.lacking.len(), "byte");
    ui.problem("mismatch", &format!("{}{bytes}{detail}", label(run)));
    let shown = mismatches.len().min(*room);
    *room -= shown;
    for Mismatch { offset, expected, found } in &mismatches[..shown] {
        ui.aside(&format!("  offset {offset:04X}: expected {expected:02X}, found {found:02X}"));
    }
    if shown != 0 && shown < mismatches.len() {
        ui.aside(&format!("  and {} more; --json lists them all", mismatches.len() - shown));
    }
}

fn describe_wiped(report: &JobReport) -> String {
    let place = |Wiped { socket, offsets, .. }: &Wiped| {
        let socket = socket.map(|socket| format!("socket {socket} at ")).unwrap_or_default();
        format!("{socket}offsets {:04X}-{:04X}", offsets.start(), offsets.end())
    };
    format!(
        "--erase {} {} that the image does not put back, in {}; --patch keeps such bytes",
        if report.dry_run { "would wipe" } else { "wiped" },
        counted(report.wiped.iter().map(|wiped| wiped.bytes).sum::<usize>(), "programmed byte"),
        listed(report.wiped.iter().map(place), "and")
    )
}

/// What has become of a real chip, and what to do next.
fn tell_real_state(report: &JobReport, run: &Report, ui: &Ui) {
    if !run.unstable.is_empty() {
        ui.warn(&format!(
            "{} changed between reads, and {} taken as programmed: {}",
            counted(run.unstable.len(), "bit"),
            if run.unstable.len() == 1 { "was" } else { "were" },
            list_bits(&run.unstable)
        ));
    }
    if run.only_rehearsed && !run.is_good() {
        ui.announce("the rehearsal failed, so the real chip has had no pulse");
    } else if run.failure.is_some() && run.burned {
        ui.announce(
            "the chip may have had pulses, and may be partly programmed. Make sure that the \
             programming voltage is off, mend the fault, and run the same command again: it reads \
             the chip and rehearses afresh before any pulse",
        );
    } else if run.failure.is_some() && !matches!(report.action, Action::ReadMaster) {
        ui.announce("the chip has had no pulse, so it is safe to run the command again");
    }
}

fn describe_action(report: &JobReport) -> String {
    let chips = |count: usize| counted(count, "chip");
    let board = report.board.as_ref().map(|folder| &folder.board);
    let action = match (&report.action, board) {
        (Action::Program { bytes }, None) => format!("programming {}", counted(*bytes, "byte")),
        (Action::Program { bytes }, Some(_)) => {
            format!("programming {} in {}", counted(*bytes, "byte"), chips(report.runs.len()))
        }
        (Action::Verify { bytes }, _) => format!("verifying {}", counted(*bytes, "byte")),
        (Action::Compare { bytes, .. }, _) => format!("comparing {}", counted(*bytes, "byte")),
        (Action::Dump { bytes, .. }, _) => format!("reading {}", counted(*bytes, "byte")),
        (Action::ReadMaster, _) => return "reading the master".into(),
        (Action::BlankCheck, _) => "blank check".into(),
        (Action::Erase, None) => "erasing".into(),
        (Action::Erase, Some(board)) => format!("erasing {}", chips(board.chips.len())),
        (Action::New, None) => "new chip".into(),
        (Action::New, Some(_)) => "new board".into(),
        (Action::Console, _) => "console".into(),
    };
    match report.reports().any(|run| run.only_rehearsed) {
        true => format!("rehearsal of {action}"),
        false if report.dry_run => format!("dry run of {action}"),
        false => action,
    }
}

fn describe_program(equipment: &Equipment) -> Option<String> {
    Some(match (&equipment.ran, equipment.driver.as_deref()?) {
        (Ran::Driver, name @ ("built-in" | "original")) => format!("{name} driver"),
        (Ran::Driver, name) => format!("driver {name}"),
        (Ran::Monitor(_), _) if equipment.port.is_some() => "its monitor".into(),
        (Ran::Monitor(None), _) => "built-in monitor".into(),
        (Ran::Monitor(Some(name)), _) => format!("monitor {name}"),
        (Ran::FromReset, _) => "started from reset".into(),
    })
}

fn summary(report: &JobReport) -> String {
    let equipment = report.equipment.as_ref();
    let has_run = report.instructions() != 0;
    let details = [
        report.part.map(|part| part.to_string()),
        equipment.map(|equipment| equipment.model.to_string()),
        equipment.filter(|_| has_run || report.port().is_some()).and_then(describe_program),
    ];
    let mut details = details.into_iter().flatten().collect::<Vec<_>>().join(", ");
    if has_run || report.pulses() != 0 {
        let pulses = match report.pulses() {
            0 => String::new(),
            pulses => format!("{}, ", counted(pulses, "pulse")),
        };
        details += &format!("; {pulses}{:.1} s of machine time", report.machine_seconds());
    }
    let details = if details.is_empty() { details } else { format!(" ({details})") };
    format!("{}: {}{details}", report.name, describe_action(report))
}
