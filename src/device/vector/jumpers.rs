//! The PROM/RAM III's jumper areas (manual, chapter 2).
//!
//! Block A is 8K of PROM, sockets 0–7. Block B is 4K of PROM, sockets 8–11, and a 4K scratchpad
//! that holds the board's 1K of RAM.

use crate::device::common::table::{Table, aligned};
use crate::device::common::wiring::{
    Placement, Setting, Slot, Wiring, address_line, blocks, either, within,
};
use crate::error::Result;
use crate::image::Image;

pub(super) const BLOCK: u16 = 0x2000;
pub(super) const HALF: u16 = 0x1000;
pub(super) const SOCKET: u16 = 0x400;

/// Table 3: the RAM's place in the scratchpad, the pad that 18 goes to in area I, and the
/// jumpers in area H that give the other 3K back.
const RAM_PLACES: [(u16, &str, &str); 4] = [
    (0x0000, "RA0", "15 to 16, 13 to 14, 11 to 12"),
    (0x0400, "RA4", "15 to 17, 13 to 14, 11 to 12"),
    (0x0800, "RA8", "15 to 17, 13 to 16, 11 to 12"),
    (0x0C00, "RAC", "15 to 17, 13 to 16, 11 to 14"),
];

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Jumpers {
    pub(super) block_a: Option<u16>,
    pub(super) block_b: Option<u16>,
    /// Area G: the power-on jump goes to block A, and areas E and F change roles.
    swap: bool,
    prom_on_top: bool,
    /// Within the scratchpad.
    ram: u16,
    pub(super) give_back: bool,
    pub(super) wait_state: bool,
    pub(super) jump: bool,
    pub(super) phantom: bool,
}

/// As shipped.
impl Default for Jumpers {
    fn default() -> Self {
        Self {
            block_a: None,
            block_b: Some(0xC000),
            swap: false,
            prom_on_top: false,
            ram: 0x0C00,
            give_back: true,
            wait_state: false,
            jump: true,
            phantom: true,
        }
    }
}

impl Jumpers {
    pub(in crate::device) fn read(table: &mut Table) -> Result<Self> {
        let shipped = Self::default();
        let mut block = |key| {
            table.value(key, "\"off\" or a hex address that is a multiple of 2000", |text| {
                if text.eq_ignore_ascii_case("off") {
                    Some(None)
                } else {
                    aligned(text, BLOCK).map(Some)
                }
            })
        };
        let (block_a, block_b) = (block("block_a")?, block("block_b")?);
        let in_scratchpad = |text: &str| aligned(text, SOCKET).filter(|&ram| ram < HALF);
        let jumpers = Self {
            block_a: block_a.unwrap_or(shipped.block_a),
            block_b: block_b.unwrap_or(shipped.block_b),
            swap: table.flag("swap")?.unwrap_or(shipped.swap),
            prom_on_top: table.choice("prom", &[("bottom", false), ("top", true)])? == Some(true),
            ram: table
                .value("ram", "\"0000\", \"0400\", \"0800\" or \"0C00\"", in_scratchpad)?
                .unwrap_or(shipped.ram),
            give_back: table.flag("give_back")?.unwrap_or(shipped.give_back),
            wait_state: table.flag("wait_state")?.unwrap_or(shipped.wait_state),
            jump: table.flag("jump")?.unwrap_or(shipped.jump),
            phantom: table.flag("phantom")?.unwrap_or(shipped.phantom),
        };
        table.check_all_taken()?;
        match jumpers.block_a {
            Some(block) if jumpers.block_b == Some(block) => Err(table.error(
                &["block_a"],
                format!("blocks A and B would both answer at {block:04X}"),
                "move one of them, or set it to \"off\"",
            )),
            _ => Ok(jumpers),
        }
    }

    /// Block B is preferred, as it is the one that the board is shipped with.
    pub(in crate::device) fn plan(image: &Image) -> Result<Self, String> {
        within(image, 0x10000)?;
        let halves = blocks(image, HALF.into());
        let blocks = blocks(image, BLOCK.into());
        let halves_of = |block: u32| halves.iter().filter(move |&&half| half & !0x1FFF == block);
        let mut small = blocks.iter().copied().filter(|&block| halves_of(block).count() == 1);
        let block_b = small.clone().find(|&block| block == 0xC000).or_else(|| small.next());
        let others: Vec<_> = blocks.iter().filter(|&&block| Some(block) != block_b).collect();
        if others.len() > 1 {
            return Err("the board has one aligned 8K (block A), and one aligned 4K in another \
                        8K (block B)"
                .into());
        }
        let block_a = others.first().map(|&&block| block as u16);
        let prom_on_top = block_b.is_some_and(|block| !halves.contains(&block));
        let block_b = block_b.map(|block| block as u16);

        // The jump is of use only if the program starts where a block does.
        let entry = image.entry().filter(|&entry| image.get(entry).is_some());
        let start = entry.or(image.span().map(|span| *span.start())).map(|start| start as u16);
        let jump = start != Some(0) && start.is_some() && (start == block_a || start == block_b);
        let swap = jump && start == block_a;
        Ok(Self { block_a, block_b, swap, prom_on_top, jump, phantom: jump, ..Self::default() })
    }

    /// Block B's other half.
    pub(super) fn scratchpad(&self) -> Option<u16> {
        self.block_b.map(|block| block + if self.prom_on_top { 0 } else { HALF })
    }

    pub(super) fn ram_address(&self) -> Option<u16> {
        self.scratchpad().map(|scratchpad| scratchpad + self.ram)
    }

    /// The block that area E addresses, which is the one that the power-on jump reads.
    pub(super) fn jump_block(&self) -> Option<u16> {
        if self.swap { self.block_a } else { self.block_b }
    }
}

/// Table 2.
fn pads(name: &str, block: Option<u16>, pads: &str) -> String {
    let Some(block) = block else { return format!("block {name} off: {pads}1 to disable") };
    let jumpers = [1, 2, 3].map(|pad| format!("{pads}{pad} to {}", address_line(block, 12 + pad)));
    format!("block {name} at {block:04X}: {}", jumpers.join(", "))
}

impl Wiring for Jumpers {
    fn place(&self, slot: Slot) -> Result<Placement, String> {
        let start = match slot.0 {
            0..8 => self.block_a.ok_or("block A is off")?,
            _ => self.block_b.ok_or("block B is off")? + if self.prom_on_top { HALF } else { 0 },
        };
        let address = u32::from(start) + (slot.0 % 8) as u32 * u32::from(SOCKET);
        Ok(Placement { address, stride: 1, size: SOCKET.into() })
    }

    fn settings(&self) -> Vec<Setting> {
        let block = |block: Option<u16>| block.map_or("off".into(), |at| format!("{at:04X}"));
        let prom = if self.prom_on_top { "top" } else { "bottom" };
        vec![
            Setting::new("block_a", block(self.block_a), "sockets 0-7: an 8K boundary, or \"off\""),
            Setting::new("block_b", block(self.block_b), "sockets 8-11 and the RAM: the same"),
            Setting::new("swap", self.swap, "true: the power-on jump goes to block A"),
            Setting::new("prom", prom, "block B's PROM half: \"bottom\" or \"top\""),
            Setting::new(
                "ram",
                format!("{:04X}", self.ram),
                "within the other half: \"0000\", \"0400\", \"0800\" or \"0C00\"",
            ),
            Setting::new("give_back", self.give_back, "true: other boards may use the spare 3K"),
            Setting::new("wait_state", self.wait_state, "true: one wait state for each access"),
            Setting::new("jump", self.jump, "true: the board answers the CPU after a reset"),
            Setting::new("phantom", self.phantom, "true: other memory is held off meanwhile"),
        ]
    }

    fn bench_notes(&self) -> Vec<(&'static str, String)> {
        let (a, b) = (("A", self.block_a), ("B", self.block_b));
        let (area_e, area_f) = if self.swap { (a, b) } else { (b, a) };
        let (_, ram_pad, given) = RAM_PLACES[usize::from(self.ram / SOCKET)];
        let ram = self.ram_address().map_or("RAM off".into(), |at| format!("RAM at {at:04X}"));
        vec![
            ("Area E", pads(area_e.0, area_e.1, "BA")),
            ("Area F", pads(area_f.0, area_f.1, "BB")),
            (
                "Area G",
                either(
                    self.swap,
                    "blocks swapped: 20 to 25, 21 to 26",
                    "no swap: 20 to 21, 25 to 26",
                ),
            ),
            (
                "Area J",
                either(self.prom_on_top, "PROM at the top: 6 to 8", "PROM at the bottom: 6 to 7"),
            ),
            ("Area I", format!("{ram}: 18 to {ram_pad}")),
            (
                "Area H",
                either(self.give_back, &format!("3K given back: {given}"), "3K kept: no jumpers"),
            ),
            ("Area A", either(self.jump, "power-on jump: 3 to 4", "no power-on jump: 4 to 5")),
            ("Phantom", either(self.phantom, "on: 1 to 2", "off: cut 1 to 2")),
            (
                "Area K",
                either(self.wait_state, "one wait state: PRDY to WAIT", "no wait state: open"),
            ),
        ]
    }
}
