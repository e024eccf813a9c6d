//! What standard error says after a job: all that the original could not.

use super::{Outcome, Run};
use crate::cli::ui::Ui;
use crate::device::Device;
use crate::job::{Mismatch, Status};
use crate::prom::Rule;
use crate::text::counted;
use crate::user::User;

const MOST_MISMATCHES: usize = 20;
/// A board that is wholly wrong need not say so for every socket.
const MOST_RUNS: usize = 24;

pub(super) fn explain(outcome: &Outcome, ui: &Ui) {
    note_strays(outcome, ui);
    let mut room = if outcome.lists_mismatches { MOST_MISMATCHES } else { 0 };
    let mut troubled = outcome.runs.iter().filter(|run| !run.report.is_good());
    for run in troubled.by_ref().take(MOST_RUNS) {
        if outcome.lists_mismatches && !run.report.mismatches.is_empty() {
            list_mismatches(run, &mut room, ui);
        }
        for cause in &run.report.causes {
            ui.problem("cause", &format!("{}{cause}", run.label()));
        }
        if let Some(fault) = &run.report.fault {
            ui.problem("fault", &format!("{}{fault}", run.label()));
        }
    }
    if let more @ 1.. = troubled.count() {
        ui.aside(&format!("  and {} of the image besides", counted(more, "more part")));
    }
    let breaches = outcome.breaches();
    for breach in &breaches {
        ui.problem("breach", &breach.to_string());
    }
    if outcome.weak_bits() != 0 && breaches.iter().all(|breach| breach.rule != Rule::WeakBits) {
        // The UPP passes over a byte that reads right, however weak it is.
        let first = if outcome.setup.device() == Device::Mds { "erase it and " } else { "" };
        ui.warn(&format!(
            "{} has {}, readable today but short of the rated dose; {first}program it again",
            outcome.name,
            counted(outcome.weak_bits(), "weak bit")
        ));
    }
    ui.summary(outcome.status() == Status::Good, &summary(outcome));
}

fn note_strays(outcome: &Outcome, ui: &Ui) {
    let mut strays = outcome.reports().flat_map(|report| &report.strays);
    if let Some(first) = strays.next() {
        ui.note(&format!(
            "{} from setting up the PIA (PC {:04X}); it doses like any other, and is exempt from \
             the limits",
            counted(1 + strays.count(), "stray pulse"),
            first.pc
        ));
    }
}

fn list_mismatches(run: &Run, room: &mut usize, ui: &Ui) {
    let (part, mismatches) = (run.report.part, &run.report.mismatches);
    let bits = |mask: fn(Mismatch, _) -> u8| {
        counted(mismatches.iter().map(|&wrong| mask(wrong, part).count_ones()).sum::<u32>(), "bit")
    };
    ui.problem(
        "mismatch",
        &format!(
            "{}{}, with {} still erased and {} wrongly programmed",
            run.label(),
            counted(mismatches.len(), "byte"),
            bits(Mismatch::still_erased),
            bits(Mismatch::wrongly_programmed)
        ),
    );
    let shown = mismatches.len().min(*room);
    *room -= shown;
    for Mismatch { offset, expected, found } in &mismatches[..shown] {
        ui.aside(&format!("  offset {offset:04X}: expected {expected:02X}, found {found:02X}"));
    }
    if shown != 0 && shown < mismatches.len() {
        ui.aside(&format!("  and {} more; --json lists them all", mismatches.len() - shown));
    }
}

fn summary(outcome: &Outcome) -> String {
    let Outcome { name, action, part, setup, .. } = outcome;
    let device = setup.device();
    if outcome.reports().all(|report| report.instructions == 0) {
        return format!("{name}: {action} ({part}, {device})");
    }
    let driver = match setup.driver_name() {
        name if matches!(name.as_str(), "built-in" | "original") => format!("{name} driver"),
        name => format!("driver {name}"),
    };
    let pulses = match outcome.pulses() {
        0 => String::new(),
        pulses => format!("{}, ", counted(pulses, "pulse")),
    };
    format!(
        "{name}: {action} ({part}, {device}, {driver}; {pulses}{:.1} s of machine time)",
        outcome.seconds()
    )
}
