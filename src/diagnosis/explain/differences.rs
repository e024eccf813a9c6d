//! An image and a chip side by side.

/// The image's bytes beyond the end of the chip are not looked at.
pub(super) struct Differences<'a> {
    pub wanted: &'a [Option<u8>],
    pub found: &'a [u8],
    /// How many bytes are wrong.
    pub count: usize,
}

impl<'a> Differences<'a> {
    pub fn of(wanted: &'a [Option<u8>], found: &'a [u8]) -> Self {
        let uncounted = Self { wanted: &wanted[..wanted.len().min(found.len())], found, count: 0 };
        Self { count: uncounted.wrong().count(), ..uncounted }
    }

    /// The offset and the image's byte, wherever it has one.
    pub fn covered(&self) -> impl Iterator<Item = (usize, u8)> + use<'a> {
        self.wanted.iter().enumerate().filter_map(|(offset, &byte)| Some((offset, byte?)))
    }

    /// The same, where the chip differs.
    pub fn wrong(&self) -> impl Iterator<Item = (usize, u8)> + use<'a> {
        let found = self.found;
        self.covered().filter(move |&(offset, byte)| found[offset] != byte)
    }

    /// The same, where the image changes from one byte to the next. Padding fits any pattern, so
    /// only these bytes are evidence.
    pub fn edges(&self) -> impl Iterator<Item = (usize, u8)> + use<'a> {
        let wanted = self.wanted;
        self.covered()
            .filter(move |&(offset, byte)| offset == 0 || wanted[offset - 1] != Some(byte))
    }

    /// What the chip holds where the image has bytes.
    pub fn held(&self) -> impl Iterator<Item = u8> {
        self.covered().map(|(offset, _)| self.found[offset])
    }

    /// Whether `holds` is true of each of the image's bytes. A chip that has one fault may have a
    /// bad cell too, so one in 32 of the wrong bytes may go unexplained.
    pub fn fits(&self, holds: impl Fn(usize, u8) -> bool) -> bool {
        self.covered().filter(|&(offset, byte)| !holds(offset, byte)).nth(self.count / 32).is_none()
    }

    /// How many bits are wrong, of those that `select` picks from the chip's byte.
    pub fn wrong_bits(&self, select: impl Fn(u8) -> u8) -> usize {
        let bits = |(offset, byte): (usize, u8)| {
            ((self.found[offset] ^ byte) & select(self.found[offset])).count_ones() as usize
        };
        self.wrong().map(bits).sum()
    }
}
