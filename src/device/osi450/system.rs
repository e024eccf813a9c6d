//! The rest of an OSI bench: the 400 CPU board's processor, RAM and PROMs, and the 420C memory cards.

use super::Processor;
use super::ram420c::RamCard;
use crate::cpu::{Memory, Page};
use crate::device::common::loader::NoRam;
use crate::device::common::seating::Rom;
use crate::device::common::table::{Table, path_line, toml_line};
use crate::error::Result;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

/// The 400's own 1K.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum CpuRam {
    None,
    /// Seen again in every 1K up to EFFF.
    Repeating,
    Decoded,
}

const CPU_RAMS: [(&str, CpuRam); 3] =
    [("none", CpuRam::None), ("repeating", CpuRam::Repeating), ("decoded", CpuRam::Decoded)];

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct System {
    pub(in crate::device) processor: Processor,
    cpu_ram: CpuRam,
    /// The files for the 1702A sockets at FE00 and FF00.
    prom_files: [Option<PathBuf>; 2],
    pub(super) proms: [Option<Rom>; 2],
    cards: Vec<RamCard>,
}

/// 420Cs at 0XXX and 1XXX.
impl Default for System {
    fn default() -> Self {
        let cards = [0x0000, 0x1000].map(RamCard::full);
        Self {
            processor: Processor::default(),
            cpu_ram: CpuRam::None,
            prom_files: [None, None],
            proms: [None, None],
            cards: cards.into(),
        }
    }
}

impl System {
    /// `None` if the file has neither `[cpu]` nor `[[ram]]`.
    pub(in crate::device) fn read(table: &mut Table) -> Result<Option<Self>> {
        let (cpu, cards) = (table.table("cpu")?, table.tables("ram")?);
        if cpu.is_none() && cards.is_none() {
            return Ok(None);
        }
        let mut system = Self::default();
        if let Some(mut cpu) = cpu {
            let processors = Processor::ALL.map(|processor| (processor.name(), processor));
            system.processor = cpu.choice("type", &processors)?.unwrap_or_default();
            system.cpu_ram = cpu.choice("ram", &CPU_RAMS)?.unwrap_or(CpuRam::None);
            system.prom_files = [cpu.path("prom_fe00")?, cpu.path("prom_ff00")?];
            cpu.check_all_taken()?;
        }
        if system.cpu_ram != CpuRam::None || cards.is_some() {
            system.cards.clear();
        }
        for mut table in cards.into_iter().flatten() {
            let card = RamCard::read(&mut table)?;
            if let Some((cause, cure)) = system.refusal(&card) {
                return Err(table.error(&["address"], cause, cure));
            }
            system.cards.push(card);
        }
        Ok(Some(system))
    }

    /// The cause and the cure, if the card cannot join the others.
    fn refusal(&self, card: &RamCard) -> Option<(String, String)> {
        let name = card.name();
        if card.battery.is_some() && self.cards.iter().any(|other| other.battery == card.battery) {
            Some((
                format!("{name} shares its battery's file with another"),
                "give each its own".into(),
            ))
        } else if card.is_hidden() {
            None
        } else if card.address == 0xF000 {
            Some((format!("{name} would hide the 400's ACIA and monitor"), "strap it lower".into()))
        } else if self.cpu_ram == CpuRam::Repeating {
            let cause =
                format!("{name} and the 400's 1K, which repeats up to EFFF, would both answer");
            Some((cause, "set the 400's ram to \"decoded\" or \"none\"".into()))
        } else if self.answering().any(|other| other.address == card.address) {
            Some((format!("{name} is there twice"), "strap one for another address".into()))
        } else {
            None
        }
    }

    fn answering(&self) -> impl Iterator<Item = &RamCard> {
        self.cards.iter().filter(|card| !card.is_hidden())
    }

    /// Fetches the 1702As. The configuration's paths are relative to `folder`.
    pub fn load_proms(
        &mut self,
        folder: &Path,
        mut rom: impl FnMut(&Path, u16) -> Result<Rom>,
    ) -> Result<()> {
        for (socket, address) in [0xFE00, 0xFF00].into_iter().enumerate() {
            if let Some(file) = &mut self.prom_files[socket] {
                *file = folder.join(&file);
                self.proms[socket] = Some(rom(file, address)?);
            }
        }
        Ok(())
    }

    /// `battery` is told how much the card holds.
    pub fn load_batteries(
        &mut self,
        folder: &Path,
        mut battery: impl FnMut(&Path, usize) -> Result<Vec<u8>>,
    ) -> Result<()> {
        for card in &mut self.cards {
            let size = card.battery_size();
            if let Some(file) = &mut card.battery {
                *file = folder.join(&file);
                card.contents = battery(file, size)?;
            }
        }
        Ok(())
    }

    /// The end of a `board.toml`.
    pub(in crate::device) fn to_toml(&self) -> String {
        let ram =
            CPU_RAMS.iter().find(|(_, ram)| *ram == self.cpu_ram).map_or("", |(name, _)| name);
        let mut text = if self.cards.is_empty() { "ram = []\n".into() } else { String::new() };
        text += "\n[cpu]\n";
        // Left out where it is not needed, so that 0.1.0 can still read the file.
        if self.processor != Processor::default() {
            text += &toml_line("type", self.processor.name());
        }
        text += &toml_line("ram", ram);
        text += &(path_line("prom_fe00", &self.prom_files[0])
            + &path_line("prom_ff00", &self.prom_files[1]));
        text.extend(self.cards.iter().map(RamCard::to_toml));
        text
    }

    /// Whatever already answers in a range. RAM that merely repeats there gives way.
    pub(super) fn occupant(&self, range: &RangeInclusive<u16>) -> Option<String> {
        let card = self
            .answering()
            .find(|card| card.decoded().contains(range.start()) || range.contains(&card.address));
        let cpu = self.cpu_ram != CpuRam::None && *range.start() < 0x400;
        card.map(RamCard::name).or(cpu.then(|| "the 400's 1K of RAM".into()))
    }

    pub(super) fn map(&self, memory: &mut Memory) {
        if self.cpu_ram == CpuRam::Repeating {
            memory.map(0x0000..=0xEFFF, Page::Repeated, 0);
        }
        for card in self.answering() {
            card.map(memory);
        }
        if self.cpu_ram == CpuRam::Decoded {
            memory.set_kind(0x0000..=0x03FF, Page::Ram);
        }
    }

    pub(in crate::device) fn batteries(&self, memory: &Memory) -> Vec<(PathBuf, Vec<u8>)> {
        let kept = |card: &RamCard| Some((card.battery.clone()?, card.kept(memory)));
        self.answering().filter(|card| !card.write_protect).filter_map(kept).collect()
    }

    /// Why there is no RAM to write at an address.
    pub(super) fn no_ram(&self, address: u16) -> NoRam {
        let covers = |card: &&RamCard| card.decoded().contains(&address);
        match self.answering().find(covers).or(self.cards.iter().find(covers)) {
            None => {
                let cure =
                    format!("add a [[ram]] card with address = \"{:04X}\"", address & 0xF000);
                NoRam::new("no card is there", cure)
            }
            Some(card) if card.is_hidden() => NoRam::new(
                format!("{} is strapped for A16 or A17 high, so it is hidden", card.name()),
                "set its a16 and a17 to \"ignored\" or 0",
            ),
            Some(card) if address - card.address >= card.fitted => NoRam::new(
                format!("{} has only {}K fitted", card.name(), card.fitted / 0x400),
                "give it a larger size",
            ),
            Some(card) => NoRam::new(
                format!("{} is write-protected", card.name()),
                "set its write_protect to false",
            ),
        }
    }

    /// Each card and how to strap it, in the manual's terms.
    pub fn bench_notes(&self) -> Vec<(&'static str, String)> {
        self.cards.iter().map(|card| ("420C", card.bench_note())).collect()
    }
}
