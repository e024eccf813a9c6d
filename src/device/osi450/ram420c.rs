//! The OSI 420C: 4K of static RAM, 8 or 12 bits wide, with write protect and battery backup.

use crate::cpu::{Memory, Page};
use crate::device::common::table::{Table, path_line, toml_line};
use crate::device::common::wiring::address_line;
use crate::error::Result;
use std::ops::RangeInclusive;
use std::path::PathBuf;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct RamCard {
    pub address: u16,
    /// The card answers for 4K however much of it is fitted.
    pub fitted: u16,
    /// It has D8–D11 too, which only the front panel reaches.
    twelve_bits: bool,
    pub write_protect: bool,
    /// The levels of A16 and A17 for which it is strapped, if any.
    banks: [Option<bool>; 2],
    pub battery: Option<PathBuf>,
    /// What the battery kept: the bytes, and after them the upper four bits of each, if it has any.
    pub contents: Vec<u8>,
}

impl RamCard {
    /// All 4K, with nothing special.
    pub fn full(address: u16) -> Self {
        Self {
            address,
            fitted: 0x1000,
            twelve_bits: false,
            write_protect: false,
            banks: [None; 2],
            battery: None,
            contents: Vec::new(),
        }
    }

    pub fn read(table: &mut Table) -> Result<Self> {
        let sizes = [("1K", 0x400), ("2K", 0x800), ("3K", 0xC00), ("4K", 0x1000)];
        let strap = [("ignored", None), ("0", Some(false)), ("1", Some(true))];
        let address = table.address("address", 0x1000)?;
        let fitted = table.choice("size", &sizes)?.unwrap_or(0x1000);
        let twelve_bits = table.choice("width", &[("8", false), ("12", true)])? == Some(true);
        let write_protect = table.flag("write_protect")?.unwrap_or(false);
        let banks =
            [table.choice("a16", &strap)?.flatten(), table.choice("a17", &strap)?.flatten()];
        let battery = table.path("battery")?;
        table.check_all_taken()?;
        let address = address.ok_or_else(|| {
            table.error(&[], "this 420C has no address", "add address = \"0000\", or another")
        })?;
        Ok(Self {
            address,
            fitted,
            twelve_bits,
            write_protect,
            banks,
            battery,
            contents: Vec::new(),
        })
    }

    /// Nothing on this bench drives A16 or A17, so a card strapped for a 1 there never answers.
    pub fn is_hidden(&self) -> bool {
        self.banks.contains(&Some(true))
    }

    pub fn decoded(&self) -> RangeInclusive<u16> {
        self.address..=self.address + 0xFFF
    }

    fn addresses(&self) -> RangeInclusive<u16> {
        self.address..=self.address + (self.fitted - 1)
    }

    pub fn battery_size(&self) -> usize {
        usize::from(self.fitted) * if self.twelve_bits { 2 } else { 1 }
    }

    pub fn map(&self, memory: &mut Memory) {
        memory.map(self.addresses(), if self.write_protect { Page::Fixed } else { Page::Ram }, 0);
        let (bytes, upper) = self.contents.split_at(self.contents.len().min(self.fitted.into()));
        memory.fit_all(self.address, bytes);
        if self.twelve_bits {
            for (address, &bits) in self.addresses().zip(upper.iter().chain(std::iter::repeat(&0)))
            {
                memory.fit_upper_bits(address, bits);
            }
        }
    }

    /// What a battery keeps when the power goes off.
    pub fn kept(&self, memory: &Memory) -> Vec<u8> {
        let upper = self.addresses().filter_map(|address| memory.upper_bits(address));
        self.addresses().map(|address| memory.peek(address)).chain(upper).collect()
    }

    pub fn name(&self) -> String {
        format!("the 420C at {:X}XXX", self.address >> 12)
    }

    /// The straps are the manual's Table 1.
    pub fn bench_note(&self) -> String {
        let straps =
            [1, 2, 3, 4].map(|pad| format!("{pad} to {}", address_line(self.address, 11 + pad)));
        let protect = if self.write_protect { "; write protect on" } else { "" };
        let width = if self.twelve_bits { "; 12 bits wide, with the third 8T26" } else { "" };
        format!(
            "{}K at {:X}XXX: {}{width}{protect}",
            self.fitted / 0x400,
            self.address >> 12,
            straps.join(", ")
        )
    }

    pub fn to_toml(&self) -> String {
        let mut text = String::from("\n[[ram]]\n");
        text += &toml_line("address", format!("{:04X}", self.address));
        text += &toml_line("size", format!("{}K", self.fitted / 0x400));
        if self.twelve_bits {
            text += &toml_line("width", 12);
        }
        text += &toml_line("write_protect", self.write_protect);
        let strap = |(key, level): (&str, Option<bool>)| Some(toml_line(key, u8::from(level?)));
        text.extend(["a16", "a17"].into_iter().zip(self.banks).filter_map(strap));
        text + &path_line("battery", &self.battery)
    }
}
