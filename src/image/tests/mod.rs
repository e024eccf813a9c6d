//! One file for each behaviour, and the helpers that they share.

mod inputs;
mod round_trips;

use fastrand::Rng;

use super::{Format, Image, Loaded, ReadOptions, WriteOptions, read, write};
use crate::error::Result;

const STRICT: ReadOptions = ReadOptions { format: None, strict: true, ignore_checksums: false };
const RECORD_FORMATS: [Format; 3] = [Format::Ihex, Format::Srec, Format::Mos];

fn fixture(path: &str) -> Vec<u8> {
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
fn assert_has(message: &str, part: &str) {
    assert!(message.contains(part), "{message:?} lacks {part:?}");
}

fn written(image: &Image, format: Format, record_length: Option<usize>) -> Vec<u8> {
    let mut out = Vec::new();
    write(image, format, &WriteOptions { fill: 0xFF, record_length }, &mut out).unwrap();
    out
}

fn text_of(image: &Image, format: Format) -> String {
    String::from_utf8(written(image, format, None)).unwrap()
}

fn at(origin: u32, bytes: impl Into<Vec<u8>>) -> Image {
    Image::from_bytes(origin, bytes).unwrap()
}

fn noise(rng: &mut Rng, length: usize) -> Vec<u8> {
    (0..length).map(|_| rng.u8(..)).collect()
}

/// A few runs up to `highest`, which favour the ends of the space and of its 64K banks.
fn sparse(rng: &mut Rng, highest: u32) -> Image {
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
