//! Works out, from the data alone, which of the chip's lines carries each line of the image.
//!
//! Each byte is a row of bits: its data and its address. If the chip holds the image with lines
//! crossed, the two tables have the same rows with their columns in another order. The columns are
//! paired off one at a time. Rows that agree in the columns paired so far form a class, and each
//! row of the image that has no partner in its class is sure to be a wrong byte. That count only
//! grows, so a wrong pairing is given up after a step or two.

/// The chip's line that carries one line of the image.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Carrier {
    pub line: u8,
    pub inverted: bool,
}

/// One carrier for each line of the image, from line 0 up.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Crossing {
    pub data: Vec<Carrier>,
    pub address: Vec<Carrier>,
}

/// Which lines may be crossed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Crossed {
    Data,
    Address,
    Both,
}

/// Larger files take too long, and are no EPROM's.
const LARGEST: usize = 1 << 20;
/// How often each row of a 64K chip may be looked at. Tables with much symmetry use it all.
const VISITS: usize = 400;

pub(super) fn straight(lines: u32, inverted: u32) -> Vec<Carrier> {
    (0..lines as u8).map(|line| Carrier { line, inverted: inverted >> line & 1 == 1 }).collect()
}

/// How many address lines can be crossed in a chip of `size` bytes.
pub(super) fn address_lines(size: usize) -> u32 {
    size.trailing_zeros()
}

/// The wiring that leaves the fewest wrong bytes, if that is no more than `tolerance`.
pub(super) fn solve(
    image: &[Option<u8>],
    chip: &[u8],
    crossed: Crossed,
    tolerance: usize,
) -> Option<Crossing> {
    let is_whole_rows = address_lines(chip.len()) >= 4;
    if chip.len() > LARGEST || crossed != Crossed::Data && !is_whole_rows {
        return None;
    }
    // An exact answer is found much sooner if nothing else is considered.
    let tolerances = [0].into_iter().chain((tolerance > 0).then_some(tolerance));
    tolerances.into_iter().find_map(|tolerance| {
        let visits = VISITS * chip.len().max(1 << 16);
        Problem { image, chip }.solve(crossed, &mut Limits { below: tolerance + 1, visits })
    })
}

struct Problem<'a> {
    image: &'a [Option<u8>],
    chip: &'a [u8],
}

impl Problem<'_> {
    fn solve(&self, crossed: Crossed, limits: &mut Limits) -> Option<Crossing> {
        let lines = address_lines(self.chip.len());
        let mut best = None;
        let mut with_data = |data: &[Carrier], limits: &mut Limits| {
            limits.visits = limits.visits.saturating_sub(2 * self.chip.len());
            self.addresses(data).pair(lines, &mut Vec::new(), limits, &mut |address, wrong, to| {
                to.below = wrong;
                best = Some(Crossing { data: data.into(), address: address.into() });
            });
        };
        match crossed {
            Crossed::Address => with_data(&straight(8, 0), limits),
            Crossed::Both => {
                self.values()
                    .pair(8, &mut Vec::new(), limits, &mut |data, _, to| with_data(data, to));
            }
            Crossed::Data => {
                self.bytes().pair(8, &mut Vec::new(), limits, &mut |data, wrong, to| {
                    to.below = wrong;
                    best = Some(Crossing { data: data.into(), address: straight(lines, 0) });
                })
            }
        }
        best
    }

    fn image_cells(&self) -> impl Iterator<Item = (u32, u8)> {
        (0..).zip(self.image).filter_map(|(address, &byte)| Some((address, byte?)))
    }

    fn chip_cells(&self) -> impl Iterator<Item = (u32, u8)> {
        (0..).zip(self.chip.iter().copied())
    }

    /// The data lines, where each byte is known to be at its own address.
    fn bytes(&self) -> Tables {
        let row = |(class, byte): (u32, u8)| BitRow { bits: byte.into(), class, count: 1 };
        let (image, chip) = (self.image_cells().map(row), self.chip_cells().map(row));
        Tables { image: image.collect(), chip: chip.collect(), classes: self.chip.len() }
    }

    /// The data lines, where a byte may be anywhere: only how often each value comes is known.
    fn values(&self) -> Tables {
        let rows = |cells: &mut dyn Iterator<Item = (u32, u8)>| {
            let mut counts = [0; 256];
            cells.for_each(|(_, byte)| counts[usize::from(byte)] += 1);
            let rows = (0..).zip(counts).map(|(bits, count)| BitRow { bits, class: 0, count });
            rows.filter(|row| row.count > 0).collect()
        };
        Tables {
            image: rows(&mut self.image_cells()),
            chip: rows(&mut self.chip_cells()),
            classes: 1,
        }
    }

    /// The address lines, once the data lines are known. Bytes stay within their block.
    fn addresses(&self, data: &[Carrier]) -> Tables {
        let lines = address_lines(self.chip.len());
        let carried: Vec<u8> = (0..=255).map(|byte| carry(data, byte) as u8).collect();
        let row = |(bits, byte): (u32, u8)| BitRow {
            bits,
            class: (bits >> lines) << 8 | u32::from(byte),
            count: 1,
        };
        let image = self.image_cells().map(|(at, byte)| row((at, carried[usize::from(byte)])));
        let classes = (self.chip.len() >> lines) << 8;
        Tables { image: image.collect(), chip: self.chip_cells().map(row).collect(), classes }
    }
}

/// What the chip's lines show when the image's lines show `value`.
fn carry(carriers: &[Carrier], value: u32) -> u32 {
    let bit = |(from, to): (u32, &Carrier)| (value >> from & 1 ^ u32::from(to.inverted)) << to.line;
    (0..).zip(carriers).map(bit).sum()
}

#[derive(Clone, Copy)]
struct BitRow {
    bits: u32,
    class: u32,
    /// How many bytes it stands for.
    count: u32,
}

impl BitRow {
    /// Which half of which class it is in, if `line` divides them.
    fn half(self, line: u8, inverted: bool) -> usize {
        (self.class << 1 | self.bits >> line & 1 ^ u32::from(inverted)) as usize
    }
}

struct Limits {
    /// An answer must leave fewer wrong bytes than this.
    below: usize,
    visits: usize,
}

struct Tables {
    image: Vec<BitRow>,
    chip: Vec<BitRow>,
    classes: usize,
}

type OnAnswer<'a> = &'a mut dyn FnMut(&[Carrier], usize, &mut Limits);

impl Tables {
    /// Finds a carrier for each of the lines that `paired` lacks, likeliest first.
    fn pair(&self, lines: u32, paired: &mut Vec<Carrier>, limits: &mut Limits, answer: OnAnswer) {
        let next = paired.len() as u8;
        let free: Vec<_> =
            (0..lines as u8).filter(|&line| paired.iter().all(|used| used.line != line)).collect();
        let work = (free.len() + 2) * (self.chip.len() + self.classes) / 2;
        let Some(visits) = limits.visits.checked_sub(work) else { return };
        limits.visits = visits;

        let needed = self.count(&self.image, next);
        let mut choices = Vec::new();
        for line in free {
            let held = self.count(&self.chip, line);
            for inverted in [false, true] {
                let lacking = |(half, needed): (usize, &u32)| {
                    needed.saturating_sub(held[half ^ usize::from(inverted)]) as usize
                };
                let wrong: usize = needed.iter().enumerate().map(lacking).sum();
                choices.push((wrong, Carrier { line, inverted }));
            }
        }
        // Where the data cannot tell, the plainest wiring is the likeliest.
        let usual = paired.last().is_some_and(|last| last.inverted);
        choices.sort_by_key(|&(wrong, to)| (wrong, to.inverted != usual, to.line != next));
        for (wrong, carrier) in choices {
            if wrong >= limits.below || limits.visits < work {
                break;
            }
            paired.push(carrier);
            if paired.len() == lines as usize {
                answer(paired, wrong, limits);
            } else {
                self.divided(&needed, next, carrier).pair(lines, paired, limits, answer);
            }
            paired.pop();
        }
    }

    /// How many rows there are in each half of each class.
    fn count(&self, rows: &[BitRow], line: u8) -> Vec<u32> {
        let mut halves = vec![0; 2 * self.classes];
        rows.iter().for_each(|row| halves[row.half(line, false)] += row.count);
        halves
    }

    /// Makes a class of each half in which the image has rows. The chip's other rows are dropped.
    fn divided(&self, needed: &[u32], line: u8, carrier: Carrier) -> Self {
        let mut classes = 0;
        let number = |&count: &u32| {
            classes += u32::from(count > 0);
            (count > 0).then(|| classes - 1)
        };
        let numbers: Vec<_> = needed.iter().map(number).collect();
        let renumber = |rows: &[BitRow], line, inverted| {
            let moved =
                |&row: &BitRow| Some(BitRow { class: numbers[row.half(line, inverted)]?, ..row });
            rows.iter().filter_map(moved).collect()
        };
        Self {
            image: renumber(&self.image, line, false),
            chip: renumber(&self.chip, carrier.line, carrier.inverted),
            classes: classes as usize,
        }
    }
}
