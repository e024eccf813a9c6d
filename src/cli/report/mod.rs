//! Telling what came of a job on a chip or a board.

pub(super) mod board;
pub(super) mod info;
mod json;
pub(super) mod repair;
mod text;

use super::ui::Ui;
use crate::device::Lights;
use crate::error::Result;
use crate::job::{Action, JobReport, Run, Status};
use crate::prom::Breach;
use crate::store::Workspace;
use serde::Serialize;

/// Prints the result, and only then lets the files change.
pub(super) fn conclude(report: &JobReport, ui: &Ui, work: Workspace) -> Result<Status> {
    conclude_with(report, None, ui, work)
}

/// What `console` showed, for JSON.
#[derive(Default, Serialize)]
pub(super) struct Shown {
    /// What the machine printed.
    pub terminal: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lights: Option<Vec<Lights>>,
}

pub(super) fn conclude_with(
    report: &JobReport,
    shown: Option<Shown>,
    ui: &Ui,
    work: Workspace,
) -> Result<Status> {
    ui.answer(&result(report), || json::JobJson::of(report, shown))?;
    work.commit()?;
    text::explain(report, ui);
    Ok(report.status())
}

/// What goes to standard output.
fn result(report: &JobReport) -> String {
    let lines = report.reports().flat_map(|run| &run.verdict);
    let verdict: String = lines.map(|line| line.replace(char::is_control, "?") + "\n").collect();
    match (&report.action, &report.board, report.is_blank()) {
        (Action::Program { .. }, Some(folder), _) => {
            verdict + &board::map(&folder.board, folder.system.as_ref())
        }
        (.., Some(true)) => "blank\n".into(),
        (.., Some(false)) => "not blank\n".into(),
        _ => verdict,
    }
}

/// What goes before anything that is said of a run.
fn label(run: &Run) -> String {
    match (run.socket, run.place) {
        _ if run.chipless => String::new(),
        (None, None) => String::new(),
        (Some(socket), Some(place)) => format!("socket {socket} ({place}): "),
        (Some(socket), None) => format!("socket {socket}: "),
        (None, Some(place)) => format!("{place}: "),
    }
}

/// Each names the socket in which its rule was first broken.
fn breaches(report: &JobReport) -> Vec<Breach> {
    let labelled = |(run, breach): (Option<&Run>, Breach)| Breach {
        measured: run.map(label).unwrap_or_default() + &breach.measured,
        ..breach
    };
    report.breaches().into_iter().map(labelled).collect()
}
