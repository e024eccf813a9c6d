//! The JSON object for a job. Scripts depend on these fields: add to them, but change none.

use super::{Outcome, Run, board};
use crate::job::Status;
use crate::prom::Breach;
use serde_json::{Value, json};

pub(super) fn object(outcome: &Outcome) -> Value {
    let verdict: Vec<_> = outcome.reports().flat_map(|report| &report.verdict).collect();
    let labelled = |run: &Run, text: &dyn std::fmt::Display| format!("{}{text}", run.label());
    let causes = outcome
        .runs
        .iter()
        .flat_map(|run| run.report.causes.iter().map(move |cause| labelled(run, cause)));
    let fault = outcome.runs.iter().find_map(|run| Some(labelled(run, run.report.fault.as_ref()?)));
    let mut object = json!({
        "ok": outcome.status() == Status::Good,
        "device": outcome.setup.device().to_string(),
        "part": outcome.part.to_string(),
        "driver": outcome.setup.driver_name(),
        "verdict": verdict,
        "mismatches": outcome.runs.iter().flat_map(mismatches).collect::<Value>(),
        "pulses": outcome.pulses(),
        "stray_pulses": outcome.reports().map(|report| report.strays.len()).sum::<usize>(),
        "weak_bits": outcome.weak_bits(),
        "machine_seconds": (outcome.seconds() * 1e6).round() / 1e6,
        "instructions": outcome.reports().map(|report| report.instructions).sum::<u64>(),
        "breaches": outcome.breaches().iter().map(breach).collect::<Value>(),
        "causes": causes.collect::<Value>(),
        "fault": fault,
    });
    let board = outcome.board.map(board::fields).unwrap_or_default();
    for (key, value) in board.into_iter().chain(outcome.fields.clone()) {
        object[key] = value;
    }
    object
}

fn mismatches(run: &Run) -> impl Iterator<Item = Value> {
    run.report.mismatches.iter().map(|wrong| {
        let mut object =
            json!({"offset": wrong.offset, "expected": wrong.expected, "found": wrong.found});
        if run.socket.is_some() || run.place.is_some() {
            object["socket"] = run.socket.into();
            object["address"] =
                run.place.map(|place| place.address + wrong.offset as u32 * place.stride).into();
        }
        object
    })
}

fn breach(breach: &Breach) -> Value {
    let mut object =
        json!({"rule": breach.rule.name(), "count": breach.count, "message": breach.to_string()});
    if let Some((at, offset)) = breach.first {
        object["machine_seconds"] = at.time.as_secs().into();
        object["pc"] = at.pc.into();
        object["offset"] = offset.0.into();
    }
    object
}
