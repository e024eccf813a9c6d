//! A board's sockets, its settings, and how the one follows from the other.

use super::table::toml_line;
use crate::image::Image;
use crate::prom::{Chip, Offset, Part};
use crate::time::Clock;
use serde::Serialize;
use std::collections::BTreeMap;
use toml_writer::{TomlWrite, WriteTomlValue};

/// The filled sockets of a board.
pub(crate) type Chips = BTreeMap<Slot, Chip>;

/// One of a board's sockets, counted from 0 in the order of `Facts::sockets`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Slot(pub usize);

/// The image addresses at which a socket answers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Placement {
    pub address: u32,
    /// 2 where a chip holds one byte of each 16-bit word.
    pub stride: u32,
    pub size: usize,
}

impl Placement {
    pub fn addresses(self) -> impl Iterator<Item = u32> {
        (0..self.size as u32).map(move |offset| self.address + offset * self.stride)
    }

    pub fn last(self) -> u32 {
        self.address + (self.size as u32 - 1) * self.stride
    }

    pub fn offset_of(self, address: u32) -> Option<Offset> {
        let along = address.checked_sub(self.address).filter(|_| address <= self.last())?;
        (along % self.stride == 0).then_some(Offset((along / self.stride) as u16))
    }

    /// This socket's share of an image.
    pub fn share_of(self, image: &Image) -> Vec<Option<u8>> {
        self.addresses().map(|address| image.get(address)).collect()
    }
}

impl std::fmt::Display for Placement {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:04X}-{:04X}", self.address, self.last())
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[serde(untagged)]
pub(crate) enum SettingValue {
    Flag(bool),
    Number(u8),
    Text(String),
    List(Vec<&'static str>),
}

impl From<bool> for SettingValue {
    fn from(flag: bool) -> Self {
        Self::Flag(flag)
    }
}

impl From<u8> for SettingValue {
    fn from(number: u8) -> Self {
        Self::Number(number)
    }
}

impl From<String> for SettingValue {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl From<&str> for SettingValue {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl WriteTomlValue for SettingValue {
    fn write_toml_value<W: TomlWrite + ?Sized>(&self, writer: &mut W) -> std::fmt::Result {
        match self {
            Self::Flag(flag) => writer.value(flag),
            Self::Number(number) => writer.value(number),
            Self::Text(text) => writer.value(text),
            Self::List(items) => writer.value(items),
        }
    }
}

/// One line of `board.toml`.
pub(crate) struct Setting {
    pub key: &'static str,
    pub value: SettingValue,
    pub choices: &'static str,
}

impl Setting {
    pub fn new(key: &'static str, value: impl Into<SettingValue>, choices: &'static str) -> Self {
        Self { key, value: value.into(), choices }
    }
}

impl std::fmt::Display for Setting {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:<20} # {}", toml_line(self.key, &self.value).trim_end(), self.choices)
    }
}

/// A board's address decoding.
pub(crate) trait Wiring {
    /// Where a socket answers, or why it does not.
    fn place(&self, slot: Slot) -> Result<Placement, String>;

    /// What a read gives when no socket answers.
    fn unanswered(&self) -> u8 {
        0xFF
    }

    /// Whether an image is taken as 16-bit words.
    fn is_wide(&self) -> bool {
        false
    }

    /// How many of the image's addresses one address of the bus takes.
    fn stride(&self) -> u32 {
        if self.is_wide() { 2 } else { 1 }
    }

    fn settings(&self) -> Vec<Setting>;

    /// Each jumper and switch, and how to set it, in the manual's terms.
    fn bench_notes(&self) -> Vec<(&'static str, String)>;

    /// Why reading a `part` on this board is too fast for it, if it is.
    fn too_fast_for(&self, _part: Part, _clock: Clock) -> Option<String> {
        None
    }
}

/// The bytes of the chips that answer, at the addresses where they do.
pub(in crate::device) fn bus_image(wiring: &dyn Wiring, chips: &Chips) -> Image {
    let placed = chips.iter().filter_map(|(&slot, chip)| Some((wiring.place(slot).ok()?, chip)));
    Image::from_cells(placed.flat_map(|(place, chip)| place.addresses().zip(chip.contents())))
}

/// The first address of each aligned block of `size` bytes that holds any of `image`.
pub(in crate::device) fn blocks(image: &Image, size: u32) -> Vec<u32> {
    let mut blocks: Vec<u32> = image
        .runs()
        .flat_map(|(address, bytes)| address / size..=(address + (bytes.len() - 1) as u32) / size)
        .map(|block| block * size)
        .collect();
    blocks.dedup();
    blocks
}

/// Refuses an image that a bus of `space` bytes cannot address.
pub(in crate::device) fn within(image: &Image, space: u32) -> Result<(), String> {
    match image.span() {
        Some(span) if *span.end() >= space => Err(format!("the bus ends at {:04X}", space - 1)),
        _ => Ok(()),
    }
}

/// The bench note for a jumper with two positions.
pub(in crate::device) fn either(on: bool, yes: &str, no: &str) -> String {
    if on { yes } else { no }.into()
}

/// "A13" where the address has that bit set, and "/A13" for the inverted line where it has not.
pub(in crate::device) fn address_line(address: u16, bit: u32) -> String {
    format!("{}A{bit}", if address >> bit & 1 == 0 { "/" } else { "" })
}
