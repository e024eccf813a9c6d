//! A board full of chips, and what its bus gives.

use super::{Device, Settings};
use crate::image::Image;
use crate::prom::{Breach, Chip, Offset, Part};
use crate::time::Clock;
use serde_json::Value;
use std::collections::{BTreeMap, BTreeSet};

/// One of a board's sockets, counted from 0 in the order of `Facts::sockets`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Slot(pub usize);

/// The image addresses at which a socket answers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Place {
    pub address: u32,
    /// 2 where a chip holds one byte of each 16-bit word.
    pub stride: u32,
    pub size: usize,
}

impl Place {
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

impl std::fmt::Display for Place {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:04X}-{:04X}", self.address, self.last())
    }
}

/// One line of `board.toml`.
pub(crate) struct Setting {
    pub key: &'static str,
    pub value: Value,
    pub choices: &'static str,
}

impl Setting {
    pub(super) fn new(key: &'static str, value: impl Into<Value>, choices: &'static str) -> Self {
        Self { key, value: value.into(), choices }
    }
}

impl std::fmt::Display for Setting {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let line = format!("{} = {}", self.key, self.value.to_string().replace(',', ", "));
        write!(f, "{line:<20} # {}", self.choices)
    }
}

/// A board's address decoding.
pub(crate) trait Wiring {
    /// Where a socket answers, or why it does not.
    fn place(&self, slot: Slot) -> Result<Place, String>;

    /// What a read gives when no socket answers.
    fn unanswered(&self) -> u8 {
        0xFF
    }

    /// Whether an image is taken as 16-bit words.
    fn is_wide(&self) -> bool {
        false
    }

    fn settings(&self) -> Vec<Setting>;

    /// Each jumper and switch, and how to set it, in the manual's terms.
    fn bench_notes(&self) -> Vec<(&'static str, String)>;

    /// Why reading a `part` on this board is too fast for it, if it is.
    fn too_fast_for(&self, _part: Part, _clock: Clock) -> Option<String> {
        None
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Board {
    pub settings: Settings,
    pub chips: BTreeMap<Slot, Chip>,
}

/// A socket with no chip, or the part of one that a small chip leaves bare.
const BARE: u8 = 0xFF;

impl Board {
    pub fn device(&self) -> Device {
        self.settings.device()
    }

    /// The first chip's, if there is one.
    pub fn part(&self) -> Option<Part> {
        self.chips.values().next().map(Chip::part)
    }

    pub fn name(&self, slot: Slot) -> &'static str {
        self.device().socket_name(slot)
    }

    pub fn place(&self, slot: Slot) -> Result<Place, String> {
        self.settings.wiring().place(slot)
    }

    /// Every socket that answers, filled or not.
    pub fn places(&self) -> impl Iterator<Item = (Slot, Place)> {
        self.device().slots().filter_map(|slot| Some((slot, self.place(slot).ok()?)))
    }

    /// Every chip that answers, with the addresses that it fills.
    pub fn seated(&self) -> impl Iterator<Item = (Slot, Place, &Chip)> {
        self.chips
            .iter()
            .filter_map(|(&slot, chip)| Some((slot, self.filled_by(slot, chip).ok()?, chip)))
    }

    /// The socket of every chip that does not answer, and why.
    pub fn silent(&self) -> impl Iterator<Item = (&'static str, String)> {
        self.chips.keys().filter_map(|&slot| Some((self.name(slot), self.place(slot).err()?)))
    }

    fn filled_by(&self, slot: Slot, chip: &Chip) -> Result<Place, String> {
        self.place(slot).map(|place| Place { size: chip.part().size(), ..place })
    }

    /// Where a seated chip answers, and what it reads: over the bus, or taken out if it is silent.
    pub fn read_chip(&self, slot: Slot, chip: &Chip) -> (Result<Place, String>, Vec<u8>) {
        let place = self.filled_by(slot, chip);
        let bytes = place.as_ref().map_or_else(|_| chip.contents(), |&place| self.read(place));
        (place, bytes)
    }

    /// The socket that an address selects.
    pub fn decode(&self, address: u32) -> Option<(Slot, Offset)> {
        self.places().find_map(|(slot, place)| Some((slot, place.offset_of(address)?)))
    }

    /// What the bus gives at each address of a place.
    pub fn read(&self, place: Place) -> Vec<u8> {
        let places: Vec<_> = self.places().collect();
        let read = |address| {
            let selected =
                places.iter().find_map(|(slot, at)| Some((slot, at.offset_of(address)?)));
            let Some((slot, offset)) = selected else { return self.settings.wiring().unanswered() };
            let chip = self.chips.get(slot).filter(|chip| offset.index() < chip.part().size());
            chip.map_or(BARE, |chip| chip.read(offset))
        };
        place.addresses().map(read).collect()
    }

    /// Everything that the chips give over the bus.
    pub fn image(&self) -> Image {
        let cells = self.seated().flat_map(|(_, place, _)| place.addresses().zip(self.read(place)));
        Image::from_cells(cells)
    }

    /// Where the sockets answer, and why any do not.
    pub fn describe_decoding(&self) -> String {
        // The bytes of the other lane are counted in, or each address would be a range of its own.
        let addresses = self.places().flat_map(|(_, place)| place.address..=place.last());
        let answered = Image::from_cells(addresses.map(|address| (address, 0)));
        let mut reasons: BTreeSet<_> =
            self.device().slots().filter_map(|slot| self.place(slot).err()).collect();
        if self.settings.wiring().is_wide() {
            reasons.insert("wide is true, so each word has two addresses".into());
        }
        let reasons = reasons.into_iter().collect::<Vec<_>>().join(", and ");
        match (answered.is_empty(), reasons.is_empty()) {
            (true, _) => reasons,
            (false, true) => format!("the sockets are at {}", answered.describe_ranges()),
            (false, false) => {
                format!("the sockets are at {}, and {reasons}", answered.describe_ranges())
            }
        }
    }

    /// Counts each chip that the board reads too fast.
    pub fn access_breach(&self, clock: Clock) -> Option<Breach> {
        let mut hurried = self.seated().filter_map(|(slot, _, chip)| {
            let why = self.settings.wiring().too_fast_for(chip.part(), clock)?;
            Some(format!("socket {}: {why}", self.name(slot)))
        });
        let measured = hurried.next()?;
        let count = 1 + hurried.count() as u64;
        Some(Breach { rule: crate::prom::Rule::AccessTime, count, first: None, measured })
    }
}

/// The first address of each aligned block of `size` bytes that holds any of `image`.
pub(super) fn blocks(image: &Image, size: u32) -> Vec<u32> {
    let mut blocks: Vec<u32> = image
        .runs()
        .flat_map(|(address, bytes)| address / size..=(address + (bytes.len() - 1) as u32) / size)
        .map(|block| block * size)
        .collect();
    blocks.dedup();
    blocks
}

/// Refuses an image that a bus of `space` bytes cannot address.
pub(super) fn within(image: &Image, space: u32) -> Result<(), String> {
    match image.span() {
        Some(span) if *span.end() >= space => Err(format!("the bus ends at {:04X}", space - 1)),
        _ => Ok(()),
    }
}

/// The bench note for a jumper with two positions.
pub(super) fn either(on: bool, yes: &str, no: &str) -> String {
    if on { yes } else { no }.into()
}

/// "A13" where the address has that bit set, and "/A13" for the inverted line where it has not.
pub(super) fn address_line(address: u16, bit: u32) -> String {
    format!("{}A{bit}", if address >> bit & 1 == 0 { "/" } else { "" })
}
