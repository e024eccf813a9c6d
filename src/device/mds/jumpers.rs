//! The PROM Module's switches and jumpers (manual, Tables 7-1 to 7-3).
//!
//! The module has three blocks of eight sockets. A1–A8 and A12–A19 make the 4K bank, which X1 and
//! X2 place; A23–A30 are the 2K bank, which Y1, Y2 and the 2K jumper place.

use crate::device::common::table::Table;
use crate::device::common::wiring::{
    Placement, Setting, SettingValue, Slot, Wiring, blocks, either, within,
};
use crate::error::Result;
use crate::image::Image;
use crate::prom::Part;
use crate::time::{Clock, Time};

pub(super) const BLOCK: u16 = 0x800;
const SOCKET: u32 = 0x100;
const TWO_K: usize = 2;

/// Table 7-2: each block's sockets, and its poles on S1.
const BLOCKS: [(&str, &str); 3] = [("A1-A8", "2,7"), ("A12-A19", "3,6"), ("A23-A30", "1,8")];

/// Table 7-3, with pole 1,16 as the low bit.
const TIMERS: [(Part, u8); 4] =
    [(Part::I8702A, 26), (Part::I8702AS614, 21), (Part::I8702AS314, 20), (Part::I8702AS714, 11)];

/// A rotary switch and the jumper beside it, which together give an address's top digit.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
struct Digit {
    /// As the board is marked: 0 to 7, or off.
    rotary: Option<u8>,
    plus_eight: bool,
}

impl Digit {
    fn of(address: u32) -> Self {
        Self { rotary: Some((address >> 12 & 7) as u8), plus_eight: address >= 0x8000 }
    }

    fn read(table: &mut Table, rotary: &'static str, jumper: &'static str) -> Result<Self> {
        let position = |text: &str| match text.to_ascii_lowercase().as_str() {
            "off" => Some(None),
            text => text.parse().ok().filter(|&mark| mark < 8).map(Some),
        };
        Ok(Self {
            rotary: table
                .value(rotary, "0 to 7, as the board is marked, or \"off\"", position)?
                .flatten(),
            plus_eight: table.choice(jumper, &[("0", false), ("8", true)])? == Some(true),
        })
    }

    fn address(self) -> Option<u16> {
        Some(u16::from(self.rotary? + 8 * u8::from(self.plus_eight)) << 12)
    }

    fn rotary_value(self) -> SettingValue {
        self.rotary.map_or("off".into(), Into::into)
    }

    /// The table counts from 1 what the board marks from 0.
    fn rotary_note(self) -> String {
        match self.rotary {
            Some(mark) => format!("{mark} on the board (position {} in Table 7-1)", mark + 1),
            None => "off (position 9 in Table 7-1)".into(),
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Jumpers {
    x: Digit,
    y: Digit,
    /// The 2K bank is at Y800.
    upper_2k: bool,
    /// S1, in the order of `BLOCKS`.
    present: [bool; 3],
    /// S2, with pole 1,16 as the low bit.
    timer: u8,
    wide: bool,
}

/// Both banks off.
impl Default for Jumpers {
    fn default() -> Self {
        let (x, y) = Default::default();
        Self { x, y, upper_2k: false, present: [true; 3], timer: TIMERS[0].1, wide: false }
    }
}

fn timer_for(part: Part) -> u8 {
    TIMERS.iter().find(|(grade, _)| *grade == part).unwrap_or(&TIMERS[0]).1
}

impl Jumpers {
    /// All 6K from 0000 up, or 2K words there.
    pub(in crate::device) fn fresh(part: Part, wide: bool) -> Self {
        let (x, y) = (Digit::of(0), Digit::of(if wide { 0 } else { 0x1000 }));
        Self { x, y, upper_2k: false, present: [true, !wide, true], timer: timer_for(part), wide }
    }

    pub(in crate::device) fn read(table: &mut Table) -> Result<Self> {
        let (x, y) = (Digit::read(table, "x1", "x2")?, Digit::read(table, "y1", "y2")?);
        let halves = [("Y000", false), ("Y800", true), ("2-1", false), ("2-3", true)];
        let upper_2k = table.choice("jumper_2k", &halves)? == Some(true);
        let present = table.choices("s1", &[0, 1, 2].map(|block| (BLOCKS[block].0, block)))?;
        let present =
            [0, 1, 2].map(|block| present.as_ref().is_none_or(|list| list.contains(&block)));
        let poles = |text: &str| {
            let low_bit_last: String = text.chars().filter(|&c| c != ' ').rev().collect();
            let fits = low_bit_last.len() == 8 && !low_bit_last.starts_with('+');
            u8::from_str_radix(&low_bit_last, 2).ok().filter(|_| fits)
        };
        let allowed = "eight 0s and 1s in quotes, from pole 1,16 to pole 8,9";
        let timer = table.value("s2", allowed, poles)?.unwrap_or(TIMERS[0].1);
        let wide = table.flag("wide")?.unwrap_or(false);
        table.check_all_taken()?;
        let jumpers = Self { x, y, upper_2k, present, timer, wide };
        let shared =
            (0..TWO_K).find(|&block| jumpers.block(block).ok() == jumpers.block(TWO_K).ok());
        match (shared, jumpers.block(TWO_K)) {
            (Some(block), Ok(address)) if !wide => Err(table.error(
                &["y1"],
                format!("A23-A30 and {} would both answer at {address:04X}", BLOCKS[block].0),
                "move a bank, take a block out of s1, or set wide = true",
            )),
            _ => Ok(jumpers),
        }
    }

    pub(in crate::device) fn plan(image: &Image, part: Part, wide: bool) -> Result<Self, String> {
        let mut jumpers =
            Self { present: [false; 3], timer: timer_for(part), wide, ..Self::default() };
        let (bank, two_k) = if wide {
            within(image, 0x20000)?;
            match blocks(image, 0x1000)[..] {
                [bytes] => (vec![bytes / 2], Some(bytes / 2)),
                _ => return Err("2K of 16-bit words fill one aligned 4K of the image".into()),
            }
        } else {
            within(image, 0x10000)?;
            let blocks = blocks(image, BLOCK.into());
            let split = |home: &u32| {
                blocks.iter().partition::<Vec<u32>, _>(|&&block| block >> 12 == home >> 12)
            };
            match blocks.iter().map(split).min_by_key(|(_, rest)| rest.len()) {
                Some((bank, rest)) if rest.len() <= 1 => (bank, rest.first().copied()),
                _ => {
                    return Err("the module has one aligned 4K bank and one aligned 2K bank".into());
                }
            }
        };
        for block in bank {
            jumpers.x = Digit::of(block);
            jumpers.present[usize::from(block & 0x800 != 0)] = true;
        }
        if let Some(block) = two_k {
            (jumpers.y, jumpers.upper_2k) = (Digit::of(block), block & 0x800 != 0);
            jumpers.present[TWO_K] = true;
        }
        Ok(jumpers)
    }

    /// The bus address at which a block acknowledges and inhibits RAM, or why it does not.
    fn block(&self, block: usize) -> Result<u16, String> {
        let address = match block {
            TWO_K => self.y.address().ok_or("switch Y1 is off")? + BLOCK * u16::from(self.upper_2k),
            _ => self.x.address().ok_or("switch X1 is off")? + BLOCK * block as u16,
        };
        if self.present[block] {
            Ok(address)
        } else {
            Err(format!("S1 marks {} absent", BLOCKS[block].0))
        }
    }

    /// Where RAM is inhibited.
    pub(super) fn answering_blocks(&self) -> impl Iterator<Item = u16> {
        (0..BLOCKS.len()).filter_map(|block| self.block(block).ok())
    }

    /// The counter starts from S2's five low poles, and acknowledges at 37 (from 7.2.3).
    fn acknowledge(&self) -> Time {
        const TICKS_A_SECOND: u64 = 9_830_400;
        Time::ps(u64::from(37 - (self.timer & 0x1F)) * 1_000_000_000_000 / TICKS_A_SECOND)
    }

    fn poles(&self) -> String {
        format!("{:08b}", self.timer.reverse_bits())
    }
}

impl Wiring for Jumpers {
    /// In 16-bit use the 2K bank is the high byte, as 7.1 and 7.3.1 say; 7.2.2 has it backwards.
    fn place(&self, slot: Slot) -> Result<Placement, String> {
        let block = slot.0 / 8;
        let address = u32::from(self.block(block)?) + (slot.0 % 8) as u32 * SOCKET;
        let (stride, lane) = if self.wide { (2, u32::from(block == TWO_K)) } else { (1, 0) };
        Ok(Placement { address: address * stride + lane, stride, size: SOCKET as usize })
    }

    /// The bus is low true, so lines that nothing drives read 0.
    fn unanswered(&self) -> u8 {
        0x00
    }

    fn is_wide(&self) -> bool {
        self.wide
    }

    fn settings(&self) -> Vec<Setting> {
        let eight = |digit: Digit| 8 * u8::from(digit.plus_eight);
        let present: Vec<_> = BLOCKS
            .iter()
            .zip(self.present)
            .filter(|(_, on)| *on)
            .map(|(block, _)| block.0)
            .collect();
        vec![
            Setting::new(
                "x1",
                self.x.rotary_value(),
                "0 to 7, or \"off\"; the 4K bank is at (x1 + x2)000",
            ),
            Setting::new("x2", eight(self.x), "0 or 8"),
            Setting::new("y1", self.y.rotary_value(), "0 to 7, or \"off\"; Y is y1 + y2"),
            Setting::new("y2", eight(self.y), "0 or 8"),
            Setting::new(
                "jumper_2k",
                if self.upper_2k { "Y800" } else { "Y000" },
                "the 2K bank: \"Y000\" or \"Y800\"",
            ),
            Setting::new(
                "s1",
                SettingValue::List(present),
                "those present of \"A1-A8\", \"A12-A19\", \"A23-A30\"",
            ),
            Setting::new("s2", self.poles(), "the access timer, from pole 1,16 to pole 8,9"),
            Setting::new(
                "wide",
                self.wide,
                "true: 16-bit words, with the 2K bank as the high byte",
            ),
        ]
    }

    fn bench_notes(&self) -> Vec<(&'static str, String)> {
        let s1 = [TWO_K, 0, 1].map(|block| {
            let (sockets, poles) = BLOCKS[block];
            format!("{poles} = {} ({sockets})", u8::from(self.present[block]))
        });
        let poles: Vec<_> = self.poles().chars().map(String::from).collect();
        vec![
            ("X1 (S4)", self.x.rotary_note()),
            ("X2", either(self.x.plus_eight, "8: jumper 8-7", "0: jumper 8-9")),
            ("Y1 (S3)", self.y.rotary_note()),
            ("Y2", either(self.y.plus_eight, "8: jumper 11-10", "0: jumper 11-12")),
            ("2K select", either(self.upper_2k, "Y800: jumper 2-3", "Y000: jumper 2-1")),
            ("S1", format!("poles {}; 1 is open, and means present", s1.join(", "))),
            (
                "S2",
                format!(
                    "poles 1,16 to 8,9 = {}; 1 is open; acknowledge after {}",
                    poles.join(" "),
                    self.acknowledge()
                ),
            ),
            ("J4", either(self.wide, "out, and jumper 4-6 in: 16-bit words", "in: 8-bit words")),
        ]
    }

    fn too_fast_for(&self, part: Part, _clock: Clock) -> Option<String> {
        let access = part.ratings().access.filter(|&access| self.acknowledge() < access)?;
        Some(format!(
            "S2 acknowledges after {}, against the {part}'s access time of {access} (set s2 = \"{}\")",
            self.acknowledge(),
            Self::fresh(part, false).poles()
        ))
    }
}
