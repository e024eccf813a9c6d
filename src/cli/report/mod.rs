//! Telling what came of a job on a chip or a board.

pub(super) mod board;
mod json;
mod text;

use crate::device::{Board, Placement, Setup};
use crate::error::Result;
use crate::job::board::ShareReport;
use crate::job::{Report, Status};
use crate::prom::{Breach, Part};
use crate::store::Workspace;
use serde_json::{Map, Value};

/// One chip's part in a job.
pub(super) struct Run {
    /// On a board, unless no socket answers at the place.
    pub socket: Option<&'static str>,
    /// On a board, unless the socket does not answer.
    pub place: Option<Placement>,
    pub report: Report,
}

pub(super) struct Outcome<'a> {
    pub setup: &'a Setup,
    /// The chip or folder.
    pub name: String,
    /// Such as "programmed 1,024 bytes".
    pub action: String,
    pub part: Part,
    pub runs: Vec<Run>,
    pub board: Option<&'a Board>,
    /// Whether the board's access time mattered.
    read_over_bus: bool,
    /// For standard output, after the verdict.
    pub text: String,
    /// The command's own fields for JSON.
    pub fields: Map<String, Value>,
    /// Whether each mismatch is told, or the command speaks for itself.
    pub lists_mismatches: bool,
}

impl<'a> Outcome<'a> {
    pub fn of_chip(setup: &'a Setup, name: &str, action: String, report: Report) -> Self {
        Self {
            setup,
            name: name.into(),
            action,
            part: report.part,
            runs: vec![Run { socket: None, place: None, report }],
            board: None,
            read_over_bus: true,
            text: String::new(),
            fields: Map::new(),
            lists_mismatches: true,
        }
    }

    pub fn of_board(
        setup: &'a Setup,
        name: &str,
        action: String,
        board: &'a Board,
        shares: Vec<ShareReport>,
    ) -> Self {
        let part = board.part().unwrap_or(board.device().first_part());
        let run = |share: ShareReport| Run {
            socket: share.slot.map(|slot| board.name(slot)),
            place: Some(share.place),
            report: share.report,
        };
        let runs = shares.into_iter().map(run).collect();
        Self { runs, board: Some(board), ..Self::of_chip(setup, name, action, Report::idle(part)) }
    }

    /// For work that does not go through the board's bus.
    pub fn unread_board(setup: &'a Setup, name: &str, action: String, board: &'a Board) -> Self {
        Self { read_over_bus: false, ..Self::of_board(setup, name, action, board, Vec::new()) }
    }

    pub fn last_report(&self) -> Option<&Report> {
        self.reports().last()
    }

    fn reports(&self) -> impl Iterator<Item = &Report> {
        self.runs.iter().map(|run| &run.report)
    }

    /// One for each rule: the first place, and the count over all chips.
    fn breaches(&self) -> Vec<Breach> {
        let mut merged: Vec<Breach> = Vec::new();
        for run in &self.runs {
            for breach in &run.report.breaches {
                match merged.iter_mut().find(|known| known.rule == breach.rule) {
                    Some(known) => known.count += breach.count,
                    None => {
                        let measured = format!("{}{}", run.label(), breach.measured);
                        merged.push(Breach { measured, ..breach.clone() });
                    }
                }
            }
        }
        merged.extend(
            self.board
                .filter(|_| self.read_over_bus)
                .and_then(|board| board.access_breach(self.setup.clock)),
        );
        merged
    }

    fn weak_bits(&self) -> u32 {
        match self.board {
            Some(board) => board.chips.values().map(|chip| chip.weak_bits()).sum(),
            None => self.last_report().map_or(0, |report| report.weak_bits),
        }
    }

    fn pulses(&self) -> u64 {
        self.reports().map(|report| report.pulses).sum()
    }

    fn seconds(&self) -> f64 {
        self.reports().fold(0.0, |sum, report| sum + report.time.as_secs())
    }

    fn status(&self) -> Status {
        let worst = self.reports().map(Report::status).max().unwrap_or(Status::Good);
        if self.breaches().is_empty() { worst } else { Status::WentWrong }
    }

    /// Prints the result, and only then lets the files change.
    pub fn conclude(self, work: Workspace) -> Result<Status> {
        let ui = crate::cli::ui();
        let verdict: String = self
            .reports()
            .flat_map(|report| &report.verdict)
            .map(|line| format!("{line}\n"))
            .collect();
        let verdict = verdict.replace(|c: char| c.is_control() && c != '\n', "?");
        ui.answer(&(verdict + &self.text), || json::object(&self))?;
        work.commit()?;
        text::explain(&self, ui);
        Ok(self.status())
    }
}

impl Run {
    /// What goes before anything that is said of this run.
    fn label(&self) -> String {
        match (self.socket, self.place) {
            (None, None) => String::new(),
            (Some(socket), Some(place)) => format!("socket {socket} ({place}): "),
            (Some(socket), None) => format!("socket {socket}: "),
            (None, Some(place)) => format!("{place}: "),
        }
    }
}
