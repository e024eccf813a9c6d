//! A board's socket map and settings, fit to take to the bench.

use crate::device::{Board, Placement, SettingValue, Slot, System};
use crate::prom::Chip;
use serde::{Serialize, Serializer};
use std::fmt::Write;

/// A filled socket, as read over the bus if it answers.
struct SocketRow<'a> {
    socket: &'static str,
    chip: &'a Chip,
    place: Result<Placement, String>,
    crc32: String,
    sum8: u8,
}

fn row<'a>(board: &Board, slot: Slot, chip: &'a Chip) -> SocketRow<'a> {
    let (place, bytes) = board.read_chip(slot, chip);
    let sum8 = bytes.iter().fold(0, |sum: u8, &byte| sum.wrapping_add(byte));
    let crc32 = format!("{:08x}", crc32fast::hash(&bytes));
    SocketRow { socket: board.name(slot), chip, place, crc32, sum8 }
}

fn rows(board: &Board) -> Vec<SocketRow<'_>> {
    board.chips.iter().map(|(&slot, chip)| row(board, slot, chip)).collect()
}

/// Label and text in two columns.
pub(in crate::cli) fn columns(notes: &[(&str, String)]) -> String {
    let width = notes.iter().map(|(label, _)| label.len()).max().unwrap_or(0);
    notes.iter().map(|(label, text)| format!("  {label:width$}  {text}\n")).collect()
}

pub(in crate::cli) fn map(board: &Board, system: Option<&System>) -> String {
    let mut text = format!("{}\n", board.device().facts().title);
    let rows = rows(board);
    if !rows.is_empty() {
        text += "  Socket  Part        Addresses    CRC-32    Sum\n";
    }
    for SocketRow { socket, chip, place, crc32, sum8 } in rows {
        let (addresses, remark) = match place {
            Ok(place) if place.stride == 1 => (place.to_string(), String::new()),
            Ok(place) => {
                let byte = if place.address % 2 == 0 { "low" } else { "high" };
                let words = Placement { address: place.address / 2, stride: 1, ..place };
                (place.to_string(), format!("   {byte} byte of words {words}"))
            }
            Err(why) => ("none".into(), format!("   {why}")),
        };
        let _ = writeln!(
            text,
            "  {socket:<6}  {:<10}  {addresses:<11}  {crc32}  {sum8:02X}{remark}",
            chip.part()
        );
    }
    let mut notes = board.settings.wiring().bench_notes();
    notes.extend(system.map(System::bench_notes).unwrap_or_default());
    text + "Settings\n" + &columns(&notes)
}

/// An object whose keys keep their order.
struct Object<V>(Vec<(&'static str, V)>);

impl<V: Serialize> Serialize for Object<V> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, value)| (key, value)))
    }
}

#[derive(Serialize)]
pub(in crate::cli) struct BoardJson {
    settings: Object<SettingValue>,
    jumpers: Object<String>,
    sockets: Vec<SocketJson>,
}

#[derive(Serialize)]
struct SocketJson {
    socket: &'static str,
    address: Option<u32>,
    crc32: String,
    sum8: u8,
    part: String,
    weak_bits: u32,
}

pub(in crate::cli) fn fields(board: &Board) -> BoardJson {
    let wiring = board.settings.wiring();
    let settings = wiring.settings().into_iter().map(|setting| (setting.key, setting.value));
    let socket = |row: SocketRow| SocketJson {
        socket: row.socket,
        address: row.place.ok().map(|place| place.address),
        crc32: row.crc32,
        sum8: row.sum8,
        part: row.chip.part().to_string(),
        weak_bits: row.chip.weak_bits(),
    };
    BoardJson {
        settings: Object(settings.collect()),
        jumpers: Object(wiring.bench_notes()),
        sockets: rows(board).into_iter().map(socket).collect(),
    }
}
