//! Which programs an MDS runs: its monitor, and perhaps a driver in RAM.

use super::MONITOR;
use super::upp::{Card, Method};
use crate::driver::Driver;
use crate::error::{Error, Result};
use crate::image::Image;
use crate::prom::Part;

const BUILT_IN_DRIVER: u32 = 0x3000;
const ISIS_ENTRY: u16 = 0x0040;
const ISIS: u16 = 0x2DB0;
const JUMP: u8 = 0xC3;
const CALL: u8 = 0xCD;

/// Part of the greeting of Intel's `upm`.
const MAPPER_GREETING: &[u8] = b"PROM MAPPER";
/// Of the code of Intel's `prom`, which has no greeting.
const PROM_CODE: std::ops::Range<u32> = 0x3020..0x3389;
const PROM_CRC32: u32 = 0x3E06_0131;

/// The commands that an operator must type.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialogue {
    /// The monitor's `P`, `C`, `T` and `D`.
    Monitor,
    /// That of Intel's `prom` and of the built-in driver, which make the passes for a 2708.
    Prom,
    /// That of Intel's `upm`, the Universal PROM Mapper.
    Mapper,
}

impl Dialogue {
    pub fn of(driver: &Driver, part: Part) -> Self {
        match in_ram(driver) {
            Some(image) if contains(image, MAPPER_GREETING) => Self::Mapper,
            Some(image) if is_intels_prom(image) => Self::Prom,
            _ if needs_passes(part) => Self::Prom,
            _ => Self::Monitor,
        }
    }
}

/// Whether the part's card leaves the passes to the host.
pub(super) fn needs_passes(part: Part) -> bool {
    Card::for_part(part).is_some_and(|card| card.method == Method::OnePass)
}

pub(in crate::device) fn needs_built_in_driver(driver: &Driver, part: Part) -> bool {
    in_ram(driver).is_none() && needs_passes(part)
}

/// A driver that lies in the monitor's place is a monitor. Any other is a program for it to call.
pub(super) fn in_ram(driver: &Driver) -> Option<&Image> {
    driver.image().filter(|image| image.span().is_some_and(|span| *span.end() < MONITOR.into()))
}

fn contains(image: &Image, bytes: &[u8]) -> bool {
    image.runs().any(|(_, run)| run.windows(bytes.len()).any(|window| window == bytes))
}

fn is_intels_prom(image: &Image) -> bool {
    let code: Option<Vec<u8>> = PROM_CODE.map(|address| image.get(address)).collect();
    code.is_some_and(|code| crc32fast::hash(&code) == PROM_CRC32)
}

/// All that must be in RAM for the driver to run, with its entry. `None` where the monitor is the
/// driver.
pub(in crate::device) fn ram_program(driver: &Driver, part: Part) -> Result<Option<Image>> {
    let Some(image) = in_ram(driver) else {
        let built_in = Image::from_bytes(BUILT_IN_DRIVER, include_bytes!("driver.bin"))?;
        return Ok(Some(built_in).filter(|_| needs_built_in_driver(driver, part)));
    };
    if is_intels_prom(image) && !needs_passes(part) {
        return Err(Error::in_file(
            &driver.to_string(),
            format!("Intel's `prom` is for the 2704 and 2708, and not for the {part}"),
            "leave out --driver",
        ));
    }
    let [low, high] = ISIS_ENTRY.to_le_bytes();
    let calls_isis = [CALL, JUMP].into_iter().any(|opcode| contains(image, &[opcode, low, high]));
    let has_room = image.span().is_some_and(|span| *span.start() >= BUILT_IN_DRIVER);
    if !(calls_isis && has_room) {
        return Ok(Some(image.clone()));
    }
    let entry = image.entry().or(image.span().map(|span| *span.start()));
    let isis = (ISIS.into()..).zip(include_bytes!("isis.bin").iter().copied());
    let cells = jump(ISIS_ENTRY, ISIS).chain(isis).chain(image.cells());
    Ok(Some(Image::from_cells(cells).with_entry(entry)))
}

/// An instruction at `from` that jumps to `to`.
pub(super) fn jump(from: u16, to: u16) -> impl Iterator<Item = (u32, u8)> {
    let [low, high] = to.to_le_bytes();
    (from.into()..).zip([JUMP, low, high])
}
