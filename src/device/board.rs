//! A board full of chips, and what its bus gives.

use super::common::wiring::Chips;
use super::{Device, Placement, Settings, Slot};
use crate::image::Image;
use crate::prom::{Breach, Chip, Offset, Part};
use crate::time::Clock;
use std::collections::BTreeSet;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Board {
    pub settings: Settings,
    pub chips: Chips,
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

    pub fn place(&self, slot: Slot) -> Result<Placement, String> {
        self.settings.wiring().place(slot)
    }

    /// Every socket that answers, filled or not.
    pub fn places(&self) -> impl Iterator<Item = (Slot, Placement)> {
        self.device().slots().filter_map(|slot| Some((slot, self.place(slot).ok()?)))
    }

    /// Every chip that answers, with the addresses that it fills.
    pub fn seated(&self) -> impl Iterator<Item = (Slot, Placement, &Chip)> {
        self.chips
            .iter()
            .filter_map(|(&slot, chip)| Some((slot, self.filled_by(slot, chip).ok()?, chip)))
    }

    /// The socket of every chip that does not answer, and why.
    pub fn silent(&self) -> impl Iterator<Item = (&'static str, String)> {
        self.chips.keys().filter_map(|&slot| Some((self.name(slot), self.place(slot).err()?)))
    }

    fn filled_by(&self, slot: Slot, chip: &Chip) -> Result<Placement, String> {
        self.place(slot).map(|place| Placement { size: chip.part().size(), ..place })
    }

    /// Where a seated chip answers, and what it reads: over the bus, or taken out if it is silent.
    pub fn read_chip(&self, slot: Slot, chip: &Chip) -> (Result<Placement, String>, Vec<u8>) {
        let place = self.filled_by(slot, chip);
        let bytes = place.as_ref().map_or_else(|_| chip.contents(), |&place| self.read(place));
        (place, bytes)
    }

    /// The socket that an address selects.
    pub fn decode(&self, address: u32) -> Option<(Slot, Offset)> {
        self.places().find_map(|(slot, place)| Some((slot, place.offset_of(address)?)))
    }

    /// What the bus gives at each address of a place.
    pub fn read(&self, place: Placement) -> Vec<u8> {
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
