//! One file for each behaviour, and the helpers that they share.

mod crates;
mod damage;
mod detection;
mod inputs;
mod layouts;
mod limits;
mod listings;
mod records;
mod resaved;
mod round_trips;
mod slips;
mod srecord;

use fastrand::Rng;

use super::{Format, Image, Loaded, Overlap, ReadOptions, WriteOptions, read, write};
use crate::error::Result;

const STRICT: ReadOptions =
    ReadOptions { format: None, strict: true, ignore_checksums: false, overlap: Overlap::Error };
const RECORD_FORMATS: [Format; 3] = [Format::Ihex, Format::Srec, Format::Mos];

pub(crate) fn fixture(path: &str) -> Vec<u8> {
    std::fs::read(format!("{}/fixtures/{path}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn load(content: impl AsRef<[u8]>) -> Result<Loaded> {
    read("f", content.as_ref().to_vec(), ReadOptions::default())
}

/// Reads what must give neither an error nor a warning.
#[track_caller]
fn clean(content: impl AsRef<[u8]>) -> Loaded {
    let content = content.as_ref();
    match read("f", content.to_vec(), STRICT) {
        Ok(loaded) => loaded,
        Err(error) => panic!("{error}\n{}", content[..content.len().min(600)].escape_ascii()),
    }
}

/// The message with which `content` is refused.
#[track_caller]
fn refusal(content: impl AsRef<[u8]>) -> String {
    load(content).unwrap_err().to_string()
}

/// The image and the one warning that `content` gives, which `--strict` must make an error.
#[track_caller]
fn warned(content: impl AsRef<[u8]>) -> (Image, String) {
    let Loaded { image, mut warnings, .. } = load(&content).unwrap();
    assert_eq!(warnings.len(), 1, "{warnings:?}");
    assert_has(&read("f", content.as_ref().to_vec(), STRICT).unwrap_err().to_string(), "--strict");
    (image, warnings.remove(0))
}

#[track_caller]
pub(crate) fn assert_has(message: &str, part: &str) {
    assert!(message.contains(part), "{message:?} lacks {part:?}");
}

fn written(image: &Image, format: Format, record_length: Option<usize>) -> Vec<u8> {
    let mut out = Vec::new();
    write(image, format, &WriteOptions { record_length, ..WriteOptions::default() }, &mut out)
        .unwrap();
    out
}

fn text_of(image: &Image, format: Format) -> String {
    String::from_utf8(written(image, format, None)).unwrap()
}

pub(crate) fn at(origin: u32, bytes: impl Into<Vec<u8>>) -> Image {
    Image::from_bytes(origin, bytes).unwrap()
}

pub(crate) fn noise(rng: &mut Rng, length: usize) -> Vec<u8> {
    (0..length).map(|_| rng.u8(..)).collect()
}

/// A few runs up to `highest`, which favour the ends of the space and of its 64K banks.
pub(crate) fn sparse(rng: &mut Rng, highest: u32) -> Image {
    let mut cells = Vec::new();
    for _ in 0..rng.usize(1..5) {
        let start = match rng.u8(..5) {
            0 => 0,
            1 => highest - rng.u32(..100),
            2 => (rng.u32(..=highest) | 0xFFFF).min(highest) - rng.u32(..40),
            _ => rng.u32(..=highest),
        };
        let length = if rng.bool() { rng.usize(1..8) } else { rng.usize(1..400) };
        let bytes = match rng.u8(..6) {
            0 => vec![rng.u8(..); length],
            1 => (0..length).map(|_| rng.choice(*b"0123ABCDEF :;|#*S.").unwrap()).collect(),
            _ => noise(rng, length),
        };
        cells.extend((start..=highest).zip(bytes));
    }
    Image::from_cells(cells)
}

/// Stands in for firmware: 8080 code with its favourite opcodes and nearby jumps, then a message.
pub(crate) fn firmware(rng: &mut Rng, length: usize) -> Vec<u8> {
    let mut bytes = Vec::new();
    while bytes.len() < length {
        match rng.u8(..10) {
            0..=2 => {
                let opcode = rng.choice([0xC3, 0xCD, 0xCA, 0xC2, 0x21, 0x3A, 0x32]).unwrap();
                bytes.extend([opcode, rng.u8(..), 0xC0 + rng.u8(..4)]);
            }
            3..=4 => bytes.extend([rng.choice([0x3E, 0xFE, 0xE6, 0x06]).unwrap(), rng.u8(..0x40)]),
            5..=6 => bytes.push(rng.choice([0xC9, 0x23, 0xE5, 0xE1, 0x7E, 0x05]).unwrap()),
            _ => bytes.push(rng.u8(0x40..0xC0)),
        }
    }
    bytes.truncate(length - 9);
    bytes.extend(b"\r\nREADY\r\n");
    bytes
}

fn spaced(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02X}")).collect::<Vec<_>>().join(" ")
}

fn octal(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:03o}")).collect::<Vec<_>>().join(" ")
}

fn nascom(origin: usize, bytes: &[u8]) -> String {
    let row = |(row, address): (&[u8], usize)| {
        let sum =
            row.iter().map(|&byte| usize::from(byte)).sum::<usize>() + (address >> 8) + address;
        format!("{address:04X} {} {:02X}\x08\x08\r\n", spaced(row), sum & 0xFF)
    };
    bytes.chunks(8).zip((origin..).step_by(8)).map(row).collect::<String>() + ".\r\n"
}

/// What a monitor's `D` prints.
fn listing(origin: usize, bytes: &[u8]) -> String {
    let rows = bytes.chunks(16).zip((origin..).step_by(16));
    rows.map(|(row, address)| format!("\r\n{address:04X} {}", spaced(row))).collect()
}

fn as_characters(bytes: &[u8]) -> String {
    bytes.iter().map(|&b| if matches!(b, b' '..=b'~') { char::from(b) } else { '.' }).collect()
}

fn xxd(bytes: &[u8]) -> String {
    let row = |(index, row): (usize, &[u8])| {
        let groups: Vec<_> = row.chunks(2).map(|pair| spaced(pair).replace(' ', "")).collect();
        let groups = groups.join(" ").to_lowercase();
        format!("{:08x}: {groups:39}  {}\n", index * 16, as_characters(row))
    };
    bytes.chunks(16).enumerate().map(row).collect()
}

fn hexdump_c(bytes: &[u8]) -> String {
    let (mut text, mut above) = (String::new(), None);
    for (index, row) in bytes.chunks(16).enumerate() {
        if above.replace(row) != Some(row) {
            let (left, right) = row.split_at(row.len().min(8));
            let digits = format!("{:23}  {:23}", spaced(left), spaced(right)).to_lowercase();
            text += &format!("{:08x}  {digits}  |{}|\n", index * 16, as_characters(row));
        } else if !text.ends_with("*\n") {
            text += "*\n";
        }
    }
    text + &format!("{:08x}\n", bytes.len())
}
