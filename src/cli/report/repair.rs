//! What `repair` did, as text and as JSON.

use crate::cli::ui::Ui;
use crate::error::Result;
use crate::job::Status;
use crate::job::repair::{Check, RepairReport};
use crate::known::{Match, MatchJson};
use crate::repair::{Bit, MergeJson, Unmet, list_bits};
use crate::store::Workspace;
use crate::text::counted;
use crate::user::User;
use serde::Serialize;
use std::path::Path;

#[derive(Serialize)]
struct RepairJson<'a> {
    ok: bool,
    size: usize,
    #[serde(flatten)]
    merge: MergeJson,
    mended: &'a [Bit],
    confirmed: bool,
    matches: Vec<MatchJson<'a>>,
    /// Why nothing was written.
    cause: Option<&'a str>,
}

/// Prints the result, and only then lets `file` change.
pub(in crate::cli) fn conclude(
    report: &RepairReport,
    file: Option<&Path>,
    ui: &Ui,
    work: Workspace,
) -> Result<Status> {
    let name = &|read: usize| report.names[read].clone();
    let (left_out, merge, cause) = match &report.merged {
        Ok(merged) => (&merged.left_out, merged.json(name), unmet(report)),
        Err(reads) => (&reads.left_out, reads.json(name), Some(reads.describe(name))),
    };
    let matches = report.check.iter().flat_map(|check| &check.matches);
    ui.answer("", || RepairJson {
        ok: report.is_written,
        size: report.size,
        merge,
        mended: report.mended().map_or(&[], |mended| &mended.bits),
        confirmed: report.mended().is_some_and(|mended| mended.is_confirmed),
        matches: matches.map(Match::json).collect(),
        cause: cause.as_deref().filter(|_| !report.is_written),
    })?;
    work.commit()?;

    left_out.iter().for_each(|read| ui.warn(&read.describe(name)));
    report.merged.iter().for_each(|merged| ui.note(&merged.describe()));
    if let Some(mended) = report.mended().filter(|mended| !mended.bits.is_empty()) {
        ui.note(&format!("mended {}", list_bits(&mended.bits)));
    }
    let file = file.map_or("standard output".into(), Path::to_string_lossy);
    match (cause, report.is_written) {
        (Some(cause), true) => ui.note(&cause),
        (Some(cause), false) => ui.problem("cause", &cause),
        (None, _) => {}
    }
    if report.is_written {
        let size = counted(report.size, "byte");
        ui.summary(true, &format!("{file}: {size}, {}", standing(report)));
    } else {
        ui.summary(false, &format!("{file}: nothing was written"));
    }
    Ok(report.status())
}

/// How far the result can be trusted.
fn standing(report: &RepairReport) -> String {
    let Some(mended) = report.mended() else { return "not confirmed by any hash".into() };
    let trust = if mended.is_confirmed {
        "confirmed by SHA-1"
    } else {
        "not confirmed: the CRC agrees, but there is no SHA-1"
    };
    match report.check.as_ref().and_then(|check| check.matches.first()) {
        Some(first) => format!("{}, {trust}", first.rom),
        None => trust.into(),
    }
}

/// Why no hash was met, and what may help.
fn unmet(report: &RepairReport) -> Option<String> {
    const READ_AGAIN: &str = "add more reads of the chip";
    let Check { list, targets, outcome, .. } = report.check.as_ref()?;
    let cure = match (list, &targets[..]) {
        (None, [given]) if given.sha1.is_none() => "add --sha1, which allows a deeper search",
        (None, [given]) if given.crc.is_none() => "add --crc, which allows a deeper search",
        (None, _) => "check the hashes",
        (Some(_), _) => "if you know which ROM it is, give its --crc and --sha1",
    };
    let reference = match list {
        Some(list) if targets.is_empty() => {
            let size = counted(report.size, "byte");
            return Some(format!("{list} has no good dump of {size}; try another list"));
        }
        Some(list) => format!("any ROM in {list}"),
        None => "the hash".into(),
    };
    let cause = match *outcome.as_ref().err()? {
        Unmet::NoAnswer { most_bits: 0 } => format!("the result does not match {reference}"),
        Unmet::NoAnswer { most_bits } => format!(
            "the result does not match {reference}, even with up to {} put back",
            counted(most_bits, "faded bit")
        ),
        Unmet::SeveralAnswers(count) => {
            format!("{count} different repairs would each match, and nothing shows which is right")
        }
    };
    Some(format!("{cause}; {cure}, or {READ_AGAIN}"))
}
