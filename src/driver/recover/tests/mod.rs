//! Tests on made-up programs and on the makers' manuals, and the typist and scanner they share.

mod bad_input;
mod made_up;
mod manuals;

use std::ops::Range;

use fastrand::Rng;

use super::reference::{BLOCK, ShortHash, term};

fn short_hashes(checked: &[u8]) -> Vec<ShortHash> {
    let hash = |block: &[u8]| {
        let digits = block.iter().flat_map(|byte| [byte >> 4, byte & 0xF]);
        digits.enumerate().fold(0, |hash, (place, digit)| hash ^ term(place, digit))
    };
    checked.chunks(BLOCK).map(hash).collect()
}

fn hex(bytes: &[u8], separator: &str) -> String {
    bytes.iter().map(|byte| format!("{byte:02X}")).collect::<Vec<_>>().join(separator)
}

/// How a listing is typed.
#[derive(Debug, Clone, Copy)]
enum Style {
    /// Rows of one to four bytes and nothing else.
    Bare,
    /// The same, with line numbers, labels, and source that looks like bytes and addresses.
    Source,
    /// The same as bare, with no spaces between the bytes.
    Packed,
    /// Sixteen bytes to a row in lower case, with a colon and a column of characters.
    Dump,
    /// MOS tape.
    Records,
}

impl Style {
    const ALL: [Self; 5] = [Self::Bare, Self::Source, Self::Packed, Self::Dump, Self::Records];

    fn print(self, start: u16, program: &[u8], rng: &mut Rng) -> String {
        let mut text = String::new();
        let mut offset = 0;
        while offset < program.len() {
            let width = match self {
                Self::Dump => 16,
                Self::Records => 24,
                _ => rng.usize(1..=4),
            };
            let row = &program[offset..program.len().min(offset + width)];
            let address = start + offset as u16;
            text += &match self {
                Self::Bare => format!("{address:04X} {}\n", hex(row, " ")),
                Self::Packed => format!("{address:04X} {}\n", hex(row, "")),
                Self::Source => {
                    let label = ["", "", "", "ADD1:", "BE", "FACE"][rng.usize(..6)];
                    let target = start + rng.u16(..program.len() as u16);
                    let jump = format!("JMP {target:04X}H");
                    let source = ["DB 00", "DAD B", "CC BAD", "DEC A", &jump][rng.usize(..5)];
                    let (line, bytes) = (text.lines().count() + 1, hex(row, " "));
                    format!("{line:4} {address:04X} {bytes:12}{label}\t{source}\t; add a bit\n")
                }
                Self::Dump => {
                    let shown = |&b: &u8| if b.is_ascii_graphic() { char::from(b) } else { '.' };
                    let characters: String = row.iter().map(shown).collect();
                    format!("{address:04x}: {}  |{characters}|\n", hex(row, " ").to_lowercase())
                }
                Self::Records => {
                    let record = [&[row.len() as u8][..], &address.to_be_bytes(), row].concat();
                    let sum: u16 = record.iter().copied().map(u16::from).sum();
                    format!(";{}{sum:04X}\n", hex(&record, ""))
                }
            };
            offset += width;
        }
        text
    }
}

/// Swaps `count` characters within `spans` for others that a scanner takes them for.
fn slip(text: &mut [u8], spans: &[Range<usize>], count: usize, rng: &mut Rng) {
    const ALIKE: [&[u8]; 4] = [b"0DO", b"86B", b"58S", b"1lI"];
    let mut places: Vec<usize> = spans.iter().cloned().flatten().collect();
    places.retain(|&at| ALIKE.iter().any(|group| group.contains(&text[at])));
    rng.shuffle(&mut places);
    for &at in &places[..count] {
        let groups = ALIKE.into_iter().filter(|group| group.contains(&text[at]));
        let others: Vec<u8> = groups.flatten().copied().filter(|&c| c != text[at]).collect();
        text[at] = others[rng.usize(..others.len())];
    }
}

/// `text` as some scanner might give it: a slip in one character of fifty, specks, and gaps that
/// change their kind.
fn rescan(text: &str, rng: &mut Rng) -> Vec<u8> {
    let mut text = text.as_bytes().to_vec();
    let all = 0..text.len();
    slip(&mut text, std::slice::from_ref(&all), all.len() / 50, rng);
    let respace = |c: u8| match (c, rng.u8(..20)) {
        (b'\n', 0..4) => b" ".to_vec(),
        (b'\n', 4) => b"\n\n*\n".to_vec(),
        (b' ', 0) => b". ".to_vec(),
        (b';', 0..10) => vec![b":#$i"[rng.usize(..4)]],
        _ => vec![c],
    };
    text.into_iter().flat_map(respace).collect()
}
