//! The JSON object for a job. Scripts depend on these fields: add to them, but change none.

use super::board::{self, BoardJson};
use super::{Shown, breaches, label};
use crate::cli::json::Ranges;
use crate::job::{Action, Dumped, JobReport, Run, Status, Wiped};
use crate::prom::Breach;
use crate::repair::Bit;
use crate::text::hex_digits;
use serde::{Serialize, Serializer};

#[derive(Serialize)]
pub(super) struct JobJson<'a> {
    ok: bool,
    device: Option<&'static str>,
    part: Option<&'static str>,
    driver: Option<&'a str>,
    verdict: Vec<&'a String>,
    mismatches: Mismatches<'a>,
    #[serde(flatten)]
    figures: FiguresJson,
    breaches: Vec<BreachJson>,
    causes: Vec<String>,
    findings: Vec<FindingJson>,
    fault: Option<String>,
    #[serde(flatten)]
    board: Option<BoardJson>,
    #[serde(flatten)]
    real: Option<RealJson>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    wiped: Vec<WipedJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    ranges: Option<Ranges<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    data: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    files: Option<&'a [String]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    blank: Option<bool>,
    #[serde(flatten)]
    shown: Option<Shown>,
}

/// Null where the chip is real.
#[derive(Serialize, Default)]
struct FiguresJson {
    pulses: Option<u64>,
    stray_pulses: Option<usize>,
    weak_bits: Option<u32>,
    machine_seconds: Option<f64>,
    instructions: Option<u64>,
}

#[derive(Serialize)]
struct RealJson {
    port: String,
    burned: bool,
    unstable: Vec<Bit>,
    /// The emulated copy's figures, if the job ended with the rehearsal.
    #[serde(skip_serializing_if = "Option::is_none")]
    rehearsal: Option<FiguresJson>,
}

#[derive(Serialize)]
struct FindingJson {
    kind: &'static str,
    message: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    undo: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    socket: Option<&'static str>,
}

#[derive(Serialize)]
struct WipedJson {
    socket: Option<&'static str>,
    bytes: usize,
    first: usize,
    last: usize,
}

#[derive(Serialize)]
struct BreachJson {
    rule: &'static str,
    count: u64,
    message: String,
    #[serde(flatten)]
    first: Option<FirstBreach>,
}

#[derive(Serialize)]
struct FirstBreach {
    machine_seconds: f64,
    pc: u16,
    offset: u16,
}

#[derive(Serialize)]
struct MismatchJson {
    /// Below zero for an image's byte that comes before a dump's first.
    offset: i64,
    expected: u8,
    /// Null where a dump has no such byte.
    found: Option<u8>,
    #[serde(flatten)]
    on_board: Option<OnBoard>,
}

#[derive(Serialize)]
struct OnBoard {
    socket: Option<&'static str>,
    address: Option<u32>,
}

/// There can be millions, so they are streamed.
struct Mismatches<'a>(&'a JobReport);

impl Serialize for Mismatches<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let base = if let Action::Compare { base, .. } = self.0.action { base } else { 0 };
        serializer.collect_seq(self.0.runs.iter().flat_map(|run| mismatches(run, base)))
    }
}

fn mismatches(run: &Run, base: u32) -> impl Iterator<Item = MismatchJson> {
    let differing = run.report.mismatches.iter().map(|wrong| MismatchJson {
        offset: wrong.offset as i64,
        expected: wrong.expected,
        found: Some(wrong.found),
        on_board: (run.socket.is_some() || run.place.is_some()).then(|| OnBoard {
            socket: run.socket,
            address: run.place.map(|place| place.address + wrong.offset as u32 * place.stride),
        }),
    });
    let lacking = run.report.lacking.cells().map(move |(address, expected)| MismatchJson {
        offset: i64::from(address) - i64::from(base),
        expected,
        found: None,
        on_board: None,
    });
    differing.chain(lacking)
}

impl FiguresJson {
    fn of(report: &JobReport) -> Self {
        Self {
            pulses: Some(report.pulses()),
            stray_pulses: Some(report.reports().map(|run| run.figures.strays.len()).sum()),
            weak_bits: Some(report.weak_bits()),
            machine_seconds: Some((report.machine_seconds() * 1e6).round() / 1e6),
            instructions: Some(report.instructions()),
        }
    }
}

impl From<Breach> for BreachJson {
    fn from(breach: Breach) -> Self {
        let first = breach.first.map(|(at, offset)| FirstBreach {
            machine_seconds: at.time.as_secs(),
            pc: at.pc,
            offset: offset.0,
        });
        Self { rule: breach.rule.name(), count: breach.count, message: breach.to_string(), first }
    }
}

impl From<&Wiped> for WipedJson {
    fn from(Wiped { socket, bytes, offsets }: &Wiped) -> Self {
        Self { socket: *socket, bytes: *bytes, first: *offsets.start(), last: *offsets.end() }
    }
}

fn findings(run: &Run) -> impl Iterator<Item = FindingJson> {
    run.report.findings.iter().map(|finding| FindingJson {
        kind: finding.kind(),
        message: format!("{}{finding}", label(run)),
        undo: finding.undo(),
        socket: run.socket.filter(|_| !run.chipless),
    })
}

impl<'a> JobJson<'a> {
    pub fn of(report: &'a JobReport, shown: Option<Shown>) -> Self {
        let equipment = report.equipment.as_ref();
        let findings: Vec<_> = report.runs.iter().flat_map(findings).collect();
        let fault = |run: &Run| Some(format!("{}{}", label(run), run.report.failure.as_ref()?));
        let real = report.port().or(report.master_port.as_ref()).map(|port| RealJson {
            port: port.to_string(),
            burned: report.reports().any(|run| run.burned),
            unstable: report.reports().flat_map(|run| run.unstable.clone()).collect(),
            rehearsal: report
                .reports()
                .any(|run| run.only_rehearsed)
                .then(|| FiguresJson::of(report)),
        });
        let (image, data, files) = match &report.action {
            Action::Dump { output: Dumped::Written(image), .. } => (Some(image), None, None),
            Action::Dump { output: Dumped::Returned(image, data), .. } => {
                (Some(image), Some(data), None)
            }
            Action::Dump { output: Dumped::Split(files), .. } => (None, None, Some(&files[..])),
            _ => (None, None, None),
        };
        Self {
            ok: report.status() == Status::Good,
            device: equipment.map(|equipment| equipment.model.name()),
            part: report.part.map(|part| part.name()),
            driver: equipment.and_then(|equipment| equipment.driver.as_deref()),
            verdict: report.reports().flat_map(|run| &run.verdict).collect(),
            mismatches: Mismatches(report),
            figures: if report.port().is_some() {
                FiguresJson::default()
            } else {
                FiguresJson::of(report)
            },
            breaches: breaches(report).into_iter().map(Into::into).collect(),
            causes: findings.iter().map(|finding| finding.message.clone()).collect(),
            findings,
            fault: report.runs.iter().find_map(fault),
            board: report.board.as_ref().map(|folder| board::fields(&folder.board)),
            real,
            wiped: report.wiped.iter().map(Into::into).collect(),
            ranges: image.map(Ranges),
            data: data.map(|bytes| hex_digits(bytes)),
            files,
            blank: report.is_blank(),
            shown,
        }
    }
}
