//! Whether two reads can be of one chip.
//!
//! Cells fade one at a time, so two reads of a chip differ in scattered bits. Other data differs in
//! whole bytes, and in most of those each read has a programmed bit that the other lacks.

/// Fading can be heavier in one part of the die, so chance is reckoned over the rows that differ.
const ROW: usize = 16;

/// Both reads have the same length.
pub(crate) fn differ_only_by_fading(a: &[u8], b: &[u8], erased: u8) -> bool {
    if a == b {
        return true;
    }
    let counts = BitCounts::of(a, b, erased);
    !(counts.shares_little()
        || counts.has_rewritten_bytes()
        || has_rewritten_stretch(a, b)
        || has_dropout(a, b, erased)
        || has_opposite_line(a, b))
}

/// Two rows in which a third of the bytes differ both ways, whatever the rest of the chip is like.
fn has_rewritten_stretch(a: &[u8], b: &[u8]) -> bool {
    a.chunks(2 * ROW).zip(b.chunks(2 * ROW)).any(|(a, b)| {
        a.iter().zip(b).filter(|&(a, b)| a & !b != 0 && b & !a != 0).count() * 3 > 2 * ROW
    })
}

/// A data line that differs in every byte. No chip fades so evenly.
fn has_opposite_line(a: &[u8], b: &[u8]) -> bool {
    a.len() >= ROW && a.iter().zip(b).fold(0xFF, |lines, (a, b)| lines & (a ^ b)) != 0
}

#[derive(Default)]
struct BitCounts {
    /// Programmed bits in each read, and in both.
    programmed: [usize; 2],
    shared: usize,
    /// Bytes in which each read has a programmed bit that the other lacks.
    ahead: [usize; 2],
    /// Bytes in which both have, and the bits that differ in them.
    two_way: usize,
    two_way_bits: usize,
    /// Bytes that are erased in neither read: those that differ, and all in the rows that differ.
    differing: usize,
    nearby: usize,
}

impl BitCounts {
    fn of(a: &[u8], b: &[u8], erased: u8) -> Self {
        let mut counts = Self::default();
        for (row_a, row_b) in a.chunks(ROW).zip(b.chunks(ROW)) {
            let row_differs = row_a != row_b;
            for (a, b) in row_a.iter().zip(row_b).map(|(a, b)| (a ^ erased, b ^ erased)) {
                counts.programmed[0] += a.count_ones() as usize;
                counts.programmed[1] += b.count_ones() as usize;
                counts.shared += (a & b).count_ones() as usize;
                if row_differs && a != 0 && b != 0 {
                    counts.nearby += 1;
                    counts.differing += usize::from(a != b);
                    counts.ahead[0] += usize::from(a & !b != 0);
                    counts.ahead[1] += usize::from(b & !a != 0);
                    if a & !b != 0 && b & !a != 0 {
                        counts.two_way += 1;
                        counts.two_way_bits += (a ^ b).count_ones() as usize;
                    }
                }
            }
        }
        counts
    }

    /// Most of the data of each read lies where the other has none.
    fn shares_little(&self) -> bool {
        let fewer = self.programmed[0].min(self.programmed[1]);
        fewer >= 16 && self.shared * 2 < fewer
    }

    /// Differences go both ways within a byte, more often than scattered bits would meet.
    fn has_rewritten_bytes(&self) -> bool {
        let by_chance = self.ahead[0] as f64 * self.ahead[1] as f64 / self.nearby.max(1) as f64;
        let are_most = self.two_way_bits >= 3 && self.two_way * 2 > self.differing;
        are_most || self.two_way as f64 > 2.0 * by_chance + 3.0 * by_chance.sqrt() + 2.0
    }
}

/// A stretch in which one read has every bit programmed and the other has data, as when the chip
/// loses contact. A stretch that reads as erased needs no such test, since it spoils no merge.
fn has_dropout(a: &[u8], b: &[u8], erased: u8) -> bool {
    const STRETCH: usize = 8;
    let (mut either, mut faded) = (0, 0);
    for (a, b) in a.iter().zip(b).filter(|&(&a, &b)| a != !erased && b != !erased) {
        either += ((a ^ erased) | (b ^ erased)).count_ones() as usize;
        faded += (a ^ b).count_ones() as usize;
    }
    let by_fading = STRETCH * 8 * faded / either.max(1);
    let most_bits = (16 + 2 * by_fading).min(STRETCH * 5);
    let is_full = |stretch: &[u8]| stretch.iter().all(|&byte| byte == !erased);
    a.windows(STRETCH).zip(b.windows(STRETCH)).any(|(a, b)| {
        (is_full(a) || is_full(b))
            && a.iter().zip(b).map(|(a, b)| (a ^ b).count_ones() as usize).sum::<usize>()
                > most_bits
    })
}
