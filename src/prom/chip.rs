//! A chip's cells: a dose for each bit.

use super::Part;
use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;

/// A byte's place in a chip, as against an address on a bus.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Offset(pub u16);

impl Offset {
    pub fn index(self) -> usize {
        usize::from(self.0)
    }
}

impl fmt::Display for Offset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:04X}", self.0)
    }
}

/// A faulty cell, which reads `level` whatever its dose.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct StuckBit {
    pub offset: Offset,
    pub bit: u8,
    pub level: bool,
}

impl fmt::Display for StuckBit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}={}", self.offset, self.bit, u8::from(self.level))
    }
}

impl FromStr for StuckBit {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parse = || {
            let (offset, rest) = text.split_once(':')?;
            let offset = Offset(crate::address::parse(offset).ok()?.try_into().ok()?);
            match *rest.as_bytes() {
                [bit @ b'0'..=b'7', b'=', level @ (b'0' | b'1')] => {
                    Some(Self { offset, bit: bit - b'0', level: level == b'1' })
                }
                _ => None,
            }
        };
        parse().ok_or(
            "write OFFSET:BIT=0 or =1, with a hex offset and a bit from 0 to 7, as in 123:4=0",
        )
    }
}

/// Microseconds of programming voltage on each bit of a byte, bit 0 first.
pub(super) type Doses = [u32; 8];

/// For each byte, all ones in the places of its set bits, so that a pulse doses all eight at once.
static BIT_MASKS: [Doses; 256] = {
    let mut masks = [[0; 8]; 256];
    let mut place = 0;
    while place < 256 * 8 {
        let (byte, bit) = (place / 8, place % 8);
        masks[byte][bit] = if byte >> bit & 1 != 0 { u32::MAX } else { 0 };
        place += 1;
    }
    masks
};

/// An EPROM. Each bit holds the dose of programming voltage that it has had since it was erased.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Chip {
    part: Part,
    /// The part's rated dose, in microseconds.
    rated: u32,
    pub(super) doses: Vec<Doses>,
    stuck: BTreeMap<(Offset, u8), bool>,
}

impl Chip {
    /// A chip fresh from the UV lamp.
    pub fn erased(part: Part) -> Self {
        let rated = part.ratings().dose.as_us() as u32;
        Self { part, rated, doses: vec![[0; 8]; part.size()], stuck: BTreeMap::new() }
    }

    /// A chip that someone else programmed, to the rated dose. Bytes past `bytes` are erased.
    pub(crate) fn holding(part: Part, bytes: impl IntoIterator<Item = u8>) -> Self {
        let mut chip = Self::erased(part);
        for (offset, byte) in chip.offsets().zip(bytes) {
            chip.expose(offset, byte, chip.rated);
        }
        chip
    }

    /// A chip as its maker shipped it.
    pub(crate) fn factory(part: Part) -> Self {
        Self::holding(part, std::iter::repeat(part.ratings().factory))
    }

    /// The chip's type.
    pub fn part(&self) -> Part {
        self.part
    }

    /// What the chip reads.
    pub fn contents(&self) -> Vec<u8> {
        self.offsets().map(|offset| self.read(offset)).collect()
    }

    /// The UV lamp: takes away every dose. Stuck bits stay stuck.
    pub fn erase(&mut self) {
        self.doses.fill([0; 8]);
    }

    pub(crate) fn offsets(&self) -> impl Iterator<Item = Offset> + use<> {
        (0..self.doses.len() as u16).map(Offset)
    }

    pub(crate) fn read(&self, offset: Offset) -> u8 {
        let threshold = self.threshold();
        let byte = self.bits(offset, |dose| dose >= threshold) ^ self.part.erased();
        let (mask, levels) = self.stuck_at(offset);
        byte & !mask | levels
    }

    /// The bits that read as programmed but are short of the rated dose.
    pub(crate) fn weak_at(&self, offset: Offset) -> u8 {
        let weak = self.threshold()..self.rated;
        self.bits(offset, |dose| weak.contains(&dose)) & !self.stuck_at(offset).0
    }

    /// The bits that have had a dose, but too small a one to read as programmed.
    pub(super) fn faint_at(&self, offset: Offset) -> u8 {
        let faint = 1..self.threshold();
        self.bits(offset, |dose| faint.contains(&dose))
    }

    /// Whether any bit has had a dose, even one too small to show.
    pub(crate) fn is_dosed(&self) -> bool {
        self.doses.iter().any(|doses| *doses != [0; 8])
    }

    pub(crate) fn weak_bits(&self) -> u32 {
        self.offsets().map(|offset| self.weak_at(offset).count_ones()).sum()
    }

    pub(crate) fn stuck_bits(&self) -> impl Iterator<Item = StuckBit> {
        self.stuck.iter().map(|(&(offset, bit), &level)| StuckBit { offset, bit, level })
    }

    /// False if the chip has no such cell.
    #[must_use]
    pub(crate) fn stick(&mut self, stuck: StuckBit) -> bool {
        let inside = stuck.offset.index() < self.doses.len();
        if inside {
            self.stuck.insert((stuck.offset, stuck.bit), stuck.level);
        }
        inside
    }

    /// Doses the bits for which `data` asks for the programmed state. Outside this module's
    /// parent, only a `Socket` can reach this.
    #[inline]
    pub(super) fn expose(&mut self, offset: Offset, data: u8, micros: u32) {
        let wanted = usize::from(data ^ self.part.erased());
        if let Some(doses) = self.doses.get_mut(offset.index()) {
            let masks = &BIT_MASKS[wanted];
            *doses = std::array::from_fn(|bit| doses[bit].saturating_add(masks[bit] & micros));
        }
    }

    /// A fifth of the rated dose: the margin that Intel's "n pulses, then 4n more" assumes.
    fn threshold(&self) -> u32 {
        self.rated / 5
    }

    fn bits(&self, offset: Offset, test: impl Fn(u32) -> bool) -> u8 {
        let met = self.doses[offset.index()].map(test);
        (0..8).fold(0, |bits, bit| bits | u8::from(met[bit]) << bit)
    }

    /// Which bits of the byte are stuck, and at what.
    #[inline]
    fn stuck_at(&self, offset: Offset) -> (u8, u8) {
        if self.stuck.is_empty() { (0, 0) } else { self.look_up_stuck(offset) }
    }

    #[cold]
    fn look_up_stuck(&self, offset: Offset) -> (u8, u8) {
        self.stuck.range((offset, 0)..=(offset, 7)).fold(
            (0, 0),
            |(mask, levels), (&(_, bit), &level)| {
                (mask | 1 << bit, levels | u8::from(level) << bit)
            },
        )
    }
}
