//! Putting programs and data in a machine's RAM, and saying why when they will not go.

use crate::cpu::{Memory, Page};
use crate::error::{Error, Result};
use crate::image::Image;
use std::ops::RangeInclusive;

/// Why an address is not RAM.
pub(in crate::device) struct NoRam {
    pub why: String,
    pub cure: String,
}

impl NoRam {
    pub fn new(why: impl Into<String>, cure: impl Into<String>) -> Self {
        Self { why: why.into(), cure: cure.into() }
    }
}

pub(in crate::device) struct Loader<'a> {
    memory: &'a mut Memory,
    no_ram: &'a dyn Fn(u16) -> NoRam,
    /// For each byte of a 1K that repeats: who has it, and at which address.
    repeated: Vec<Option<(&'a str, u16)>>,
}

impl<'a> Loader<'a> {
    pub fn new(memory: &'a mut Memory, no_ram: &'a dyn Fn(u16) -> NoRam) -> Self {
        Self { memory, no_ram, repeated: vec![None; 0x400] }
    }

    /// Memory that `who` writes to as it runs.
    pub fn reserve(&mut self, who: &'a str, range: RangeInclusive<u16>) -> Result<()> {
        range.into_iter().try_for_each(|address| self.occupy(who, address))
    }

    pub fn load(&mut self, who: &'a str, image: &Image) -> Result<()> {
        self.make_room(who, image)?;
        image.cells().for_each(|(address, byte)| self.memory.store(address as u16, byte));
        Ok(())
    }

    /// Protected memory will do if it holds the right bytes already.
    pub fn make_room(&mut self, who: &'a str, image: &Image) -> Result<()> {
        for (address, byte) in image.cells() {
            let address = u16::try_from(address).map_err(|_| {
                let cause = format!("{who} has data at {address:X}, beyond the machine's 64K");
                Error::usage(cause, "move it with `promtool convert --origin`")
            })?;
            if self.memory.kind(address) != Page::Fixed || !self.memory.holds(address, byte) {
                self.occupy(who, address)?;
            }
        }
        Ok(())
    }

    fn occupy(&mut self, who: &'a str, address: u16) -> Result<()> {
        match self.memory.kind(address) {
            Page::Ram => Ok(()),
            Page::Repeated => {
                match self.repeated[usize::from(address & 0x3FF)].replace((who, address)) {
                    Some((other, there)) if there != address => Err(Error::usage(
                        format!(
                            "{who} needs {address:04X} and {other} needs {there:04X}, but the \
                             400's 1K of RAM repeats, so they are one byte"
                        ),
                        "decode the 1K fully and add a 420C, or fit 420Cs in its place",
                    )),
                    _ => Ok(()),
                }
            }
            Page::Fixed | Page::Device => {
                let NoRam { why, cure } = (self.no_ram)(address);
                Err(Error::usage(format!("{who} needs RAM at {address:04X}, but {why}"), cure))
            }
        }
    }
}

/// Puts a ROM's bytes in place, whatever kind of page they fall in.
pub(in crate::device) fn fit(memory: &mut Memory, image: &Image) {
    for (address, bytes) in image.runs() {
        memory.fit_all(address as u16, bytes);
    }
}
