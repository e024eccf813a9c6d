//! What `info` found, as text and as JSON.

use super::board::{self, BoardJson, columns};
use crate::cli::json::Ranges;
use crate::error::printable;
use crate::image::Checksums;
use crate::job::info::{CellFaults, Described, InfoReport, Socketed};
use crate::known::MatchJson;
use crate::text::counted;
use serde::Serialize;
use std::fmt::Display;

/// Of stuck bits, and of matches. JSON has them all.
const MOST_SHOWN: usize = 8;

fn format_name(described: &Described) -> &'static str {
    match described {
        Described::Image { format, .. } => format.name(),
        Described::Chip(_) => "chip",
        Described::Board(_) => "board",
    }
}

fn with_socket(Socketed { socket, item }: &Socketed<impl Display>) -> String {
    socket.map_or(item.to_string(), |socket| format!("socket {socket}: {item}"))
}

fn shortened(items: impl ExactSizeIterator<Item = String>) -> Vec<String> {
    let more = items.len().saturating_sub(MOST_SHOWN);
    items.take(MOST_SHOWN).chain((more > 0).then(|| format!("and {more} more"))).collect()
}

pub(in crate::cli) fn sheet(file: &str, report: &InfoReport) -> String {
    let InfoReport { described, image, checksums, .. } = report;
    let Checksums { sum8, sum16, crc32, sha1 } = checksums;
    let mut rows = vec![("format", format_name(described).to_string())];
    let mut map = String::new();
    match described {
        Described::Image { .. } => {}
        Described::Chip(part) => rows.push(("part", part.to_string())),
        Described::Board(folder) => {
            rows.push(("device", folder.board.device().to_string()));
            map = board::map(&folder.board, folder.system.as_ref());
        }
    }
    let ranges = if image.is_empty() { "none".into() } else { image.describe_ranges() };
    rows.push(("ranges", format!("{ranges} ({})", counted(image.len(), "byte"))));
    rows.extend(image.entry().map(|entry| ("entry", format!("{entry:04X}"))));
    rows.push(("sums", format!("{sum8:02X} (8-bit), {sum16:04X} (16-bit)")));
    rows.extend(report.chip_sum16.map(|(part, sum)| {
        ("chip sum", format!("{sum:04X} (16-bit, of the whole {part} with its gaps erased)"))
    }));
    rows.push(("hashes", format!("CRC({crc32:08x}) SHA1({sha1})")));
    if let Some(matches) = &report.matches {
        let lines = shortened(matches.iter().map(|found| printable(&with_socket(found))));
        rows.extend(lines.into_iter().map(|line| ("match", line)));
        rows.extend(matches.is_empty().then(|| ("matches", "none".into())));
    }
    if let Some(CellFaults { weak_bits, stuck_bits }) = &report.cells {
        let named = shortened(stuck_bits.iter().map(|Socketed { socket, item }| {
            socket.map_or(item.to_string(), |socket| format!("{item} in socket {socket}"))
        }));
        rows.push(("weak bits", weak_bits.to_string()));
        rows.push(("stuck bits", if named.is_empty() { "none".into() } else { named.join(", ") }));
    }
    rows.extend(
        report.observations.iter().map(|observation| ("finding", with_socket(observation))),
    );
    rows.extend(report.observations.is_empty().then(|| ("findings", "none".into())));
    format!("{}\n{}{map}", printable(file), columns(&rows))
}

#[derive(Serialize)]
pub(in crate::cli) struct InfoJson<'a> {
    ok: bool,
    file: &'a str,
    format: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    part: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    device: Option<String>,
    size: usize,
    ranges: Ranges<'a>,
    entry: Option<u32>,
    sum8: u8,
    sum16: u16,
    #[serde(skip_serializing_if = "Option::is_none")]
    chip_sum16: Option<u16>,
    crc32: String,
    sha1: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    warnings: Option<&'a [String]>,
    #[serde(flatten)]
    cells: Option<CellsJson>,
    #[serde(flatten)]
    board: Option<BoardJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    matches: Option<Vec<SocketedJson<MatchJson<'a>>>>,
    findings: Vec<SocketedJson<ObservationJson>>,
}

#[derive(Serialize)]
struct SocketedJson<T> {
    #[serde(flatten)]
    item: T,
    #[serde(skip_serializing_if = "Option::is_none")]
    socket: Option<&'static str>,
}

fn each<'a, T, J>(
    items: &'a [Socketed<T>],
    json: impl Fn(&'a Socketed<T>) -> J,
) -> Vec<SocketedJson<J>> {
    items.iter().map(|one| SocketedJson { item: json(one), socket: one.socket }).collect()
}

#[derive(Serialize)]
struct CellsJson {
    weak_bits: u32,
    stuck_bits: Vec<SocketedJson<StuckBitJson>>,
}

#[derive(Serialize)]
struct StuckBitJson {
    offset: usize,
    bit: u8,
    level: u8,
}

#[derive(Serialize)]
struct ObservationJson {
    kind: &'static str,
    message: String,
}

impl<'a> InfoJson<'a> {
    pub fn of(file: &'a str, report: &'a InfoReport) -> Self {
        let InfoReport { described, image, checksums, .. } = report;
        let (warnings, part, board) = match described {
            Described::Image { warnings, .. } => (Some(&warnings[..]), None, None),
            Described::Chip(part) => (None, Some(part.to_string()), None),
            Described::Board(folder) => (None, None, Some(&folder.board)),
        };
        let cells = report.cells.as_ref().map(|cells| CellsJson {
            weak_bits: cells.weak_bits,
            stuck_bits: each(&cells.stuck_bits, |Socketed { item, .. }| StuckBitJson {
                offset: item.offset.index(),
                bit: item.bit,
                level: item.level.into(),
            }),
        });
        Self {
            ok: true,
            file,
            format: format_name(described),
            part,
            device: board.map(|board| board.device().to_string()),
            size: image.len(),
            ranges: Ranges(image),
            entry: image.entry(),
            sum8: checksums.sum8,
            sum16: checksums.sum16,
            chip_sum16: report.chip_sum16.map(|(_, sum)| sum),
            crc32: format!("{:08x}", checksums.crc32),
            sha1: &checksums.sha1,
            warnings,
            cells,
            board: board.map(board::fields),
            matches: report.matches.as_ref().map(|matches| each(matches, |one| one.item.json())),
            findings: each(&report.observations, |observation| ObservationJson {
                kind: observation.item.kind(),
                message: with_socket(observation),
            }),
        }
    }
}
