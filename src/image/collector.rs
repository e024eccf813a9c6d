//! Gathers what a reader finds, in any order, and remembers which line said what.

use super::checksums::sum16;
use super::overlap::StatedByte;
use super::{ADDRESS_SPACE, Clash, Format, Image, LIMIT, Loaded, Overlap, ReadOptions, text};
use crate::error::{Error, Result};

const MAX_WARNINGS: usize = 20;

/// The cure for a line that cannot be read.
pub(super) const MEND: &str =
    "mend the line or get a new copy, or, if it is raw data, use --input-format bin";

/// Whether `--strict` makes an oddity an error.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Gravity {
    Warning,
    /// Sound files have it too often for that.
    Remark,
}

pub(super) struct Collector<'a> {
    name: &'a str,
    pub options: ReadOptions,
    /// The line being read: data, warnings and errors are put down to it.
    pub line: usize,
    /// In the order of the file.
    bytes: Vec<u8>,
    pieces: Vec<Piece>,
    /// The line that may extend the last piece.
    next_line: Option<usize>,
    entry: Option<u32>,
    breaks: Vec<Break>,
    /// Where the gaps begin that the file says are meant.
    excused: Vec<u32>,
    /// How many of `bytes` have been summed, and their sum.
    summed: (usize, u16),
    warnings: Vec<String>,
    /// How many warnings were not kept, and the line of the first.
    unshown: Option<(usize, usize)>,
}

/// Successive lines with successive addresses and `per_line` bytes each. A tidy
/// file of a million records needs only a few. `LIMIT` keeps every field within 32 bits.
#[derive(Clone, Copy)]
struct Piece {
    address: u32,
    offset: u32,
    length: u32,
    first_line: u32,
    per_line: u32,
}

/// A line after which the addresses jump, though they should not. Only the whole file shows
/// whether something was lost there, or is merely out of order.
struct Break {
    line: u32,
    address: u32,
    widest: u32,
    gravity: Gravity,
}

impl Piece {
    fn end(&self) -> u64 {
        u64::from(self.address) + u64::from(self.length)
    }
}

impl<'a> Collector<'a> {
    pub fn new(name: &'a str, options: ReadOptions) -> Self {
        Self {
            name,
            options,
            line: 1,
            bytes: Vec::new(),
            pieces: Vec::new(),
            next_line: None,
            entry: None,
            breaks: Vec::new(),
            excused: Vec::new(),
            summed: (0, 0),
            warnings: Vec::new(),
            unshown: None,
        }
    }

    pub fn error(&self, cause: impl Into<String>, cure: impl Into<String>) -> Error {
        Error::at_line(self.name, self.line, cause, cure)
    }

    pub fn damaged_row(&self, from: &[u8]) -> Error {
        self.error(format!("damaged row: cannot read {}", text::quote(from)), MEND)
    }

    /// Notes an oddity, or fails on it under `--strict`.
    pub fn warn(&mut self, cause: impl Into<String>, cure: &str) -> Result<()> {
        self.report(Gravity::Warning, cause, cure)
    }

    pub fn report(&mut self, gravity: Gravity, cause: impl Into<String>, cure: &str) -> Result<()> {
        if self.options.strict && gravity == Gravity::Warning {
            return Err(self.error(cause, format!("{cure}, or leave out --strict")));
        }
        if self.warnings.len() < MAX_WARNINGS {
            self.warnings.push(self.error(cause, cure).to_string());
        } else {
            self.unshown.get_or_insert((0, self.line)).0 += 1;
        }
        Ok(())
    }

    /// Fails unless `length` more bytes can be held at `address`.
    #[inline(always)]
    fn make_room(&mut self, address: u64, length: u64) -> Result<u32> {
        if address.saturating_add(length.max(1)) > ADDRESS_SPACE {
            return Err(self.error("the data runs past address FFFFFFFF", "correct the address"));
        }
        if self.bytes.len() as u64 + length > LIMIT {
            return Err(self.error("the data passes the limit of 256 MiB", "split the file"));
        }
        if self.bytes.try_reserve(length as usize).is_err() || self.pieces.try_reserve(1).is_err() {
            return Err(super::out_of_memory(self.name));
        }
        Ok(address as u32)
    }

    #[inline(always)]
    pub fn data(&mut self, address: u64, bytes: &[u8]) -> Result<()> {
        if bytes.is_empty() {
            return Ok(());
        }
        let address = self.make_room(address, bytes.len() as u64)?;
        let length = bytes.len() as u32;
        let follows = self.next_line == Some(self.line);
        self.next_line = Some(self.line + 1);
        match self.pieces.last_mut() {
            Some(last)
                if follows && last.end() == u64::from(address) && length == last.per_line =>
            {
                last.length += length;
            }
            _ => self.pieces.push(Piece {
                address,
                offset: self.bytes.len() as u32,
                length,
                first_line: self.line as u32,
                per_line: length,
            }),
        }
        self.bytes.extend_from_slice(bytes);
        Ok(())
    }

    /// Takes `length` bytes of `pattern`, over and over.
    pub fn repeated(&mut self, address: u64, pattern: &[u8], length: u64) -> Result<()> {
        self.make_room(address, length)?;
        let block = pattern.repeat((length.min(1 << 16) as usize).div_ceil(pattern.len().max(1)));
        (0..length).step_by(block.len().max(1)).try_for_each(|done| {
            self.data(address + done, &block[..block.len().min((length - done) as usize)])
        })
    }

    /// The sum of all the bytes so far.
    pub fn sum16(&mut self) -> u16 {
        let (count, sum) = self.summed;
        self.summed = (self.bytes.len(), sum.wrapping_add(sum16(&self.bytes[count..])));
        self.summed.1
    }

    pub fn entry(&mut self, address: u32) -> Result<()> {
        match *self.entry.get_or_insert(address) {
            first if first == address => Ok(()),
            first => self.warn(
                format!("a second entry point, {address:04X}, is left out for {first:04X}"),
                "delete the wrong one",
            ),
        }
    }

    /// Asks for a warning if a gap of up to `widest` bytes is left at `address`, where `line` ends.
    pub fn doubt_gap(&mut self, line: usize, address: u64, widest: usize, gravity: Gravity) {
        if let Ok(address) = u32::try_from(address) {
            let widest = widest.try_into().unwrap_or(u32::MAX);
            self.breaks.push(Break { line: line as u32, address, widest, gravity });
        }
    }

    pub fn excuse_gap(&mut self, address: u32) {
        self.excused.push(address);
    }

    pub fn is_empty(&self) -> bool {
        self.bytes.is_empty()
    }

    pub fn finish(mut self, format: Format, addressed: bool) -> Result<Loaded> {
        let (image, disagreement) = if self.pieces.is_sorted_by(|a, b| a.end() <= b.address.into())
        {
            let stretches = self.pieces.iter().map(|piece| (piece.address, piece.length as usize));
            (Image::from_stretches(stretches, std::mem::take(&mut self.bytes)), None)
        } else {
            self.lay_out()?
        };
        self.excused.sort_unstable();
        for Break { line, address, widest, gravity } in std::mem::take(&mut self.breaks) {
            let end = u64::from(address) + u64::from(widest) + 1;
            if let Some((next, _)) = image.runs_within(address, end).next()
                && next > address
                && self.excused.binary_search(&address).is_err()
            {
                self.line = line as usize;
                self.report(
                    gravity,
                    format!("{address:04X}-{:04X} is missing after this row", next - 1),
                    "check for a lost byte, a lost row or a wrong address",
                )?;
            }
        }
        if let Some((count, line)) = self.unshown {
            let cause = format!("warnings from here on are not shown ({count} more)");
            self.warnings.push(Error::at_line(self.name, line, cause, "mend these").to_string());
        }
        let image = image.with_entry(self.entry);
        Ok(Loaded { image, format, addressed, warnings: self.warnings, disagreement })
    }

    /// Puts pieces that are out of order, or lie over each other, in their places.
    fn lay_out(&mut self) -> Result<(Image, Option<Clash>)> {
        self.pieces.sort_unstable_by_key(|piece| piece.address);
        let mut image = Image::default();
        for piece in &self.pieces {
            let behind = image.end().saturating_sub(piece.address.into()) as usize;
            if let Some(new @ [_, ..]) = self.bytes_of(piece).get(behind..) {
                image.push(piece.address + behind as u32, new);
            }
        }
        self.pieces.sort_unstable_by_key(|piece| piece.offset);
        if self.options.overlap == Overlap::First {
            self.pieces.reverse();
        }
        for piece in &self.pieces {
            let start = image.offset_of(piece.address);
            image.bytes[start..][..piece.length as usize].copy_from_slice(self.bytes_of(piece));
        }
        let disagreement = self.disagreement(&image);
        match disagreement.filter(|_| self.options.overlap == Overlap::Error) {
            Some(Clash { address, earlier, later, .. }) => Err(Error::at_line(
                self.name,
                later.line as usize,
                format!(
                    "address {address:04X} is {:02X} here but {:02X} on line {}",
                    later.byte, earlier.byte, earlier.line
                ),
                "use --overlap last if the later line is a patch, or --overlap first to keep \
                 the earlier one",
            )),
            None => Ok((image, disagreement)),
        }
    }

    fn bytes_of(&self, piece: &Piece) -> &[u8] {
        &self.bytes[piece.offset as usize..][..piece.length as usize]
    }

    /// Where the pieces differ from the image that was made of them.
    fn disagreement(&self, image: &Image) -> Option<Clash> {
        let mut disputed = vec![0_u8; image.len().div_ceil(8)];
        let mut lowest = None;
        for piece in &self.pieces {
            let start = image.offset_of(piece.address);
            let pairs = self.bytes_of(piece).iter().zip(&image.bytes[start..]).enumerate();
            for (at, _) in pairs.filter(|(_, (given, kept))| given != kept) {
                disputed[(start + at) / 8] |= 1 << ((start + at) % 8);
                let address = piece.address + at as u32;
                lowest = Some(address.min(lowest.unwrap_or(address)));
            }
        }
        let address = lowest?;
        let claim = |piece: &Piece| {
            let at = address.checked_sub(piece.address).filter(|&at| at < piece.length)?;
            let byte = self.bytes_of(piece)[at as usize];
            Some((piece.offset, StatedByte { line: piece.first_line + at / piece.per_line, byte }))
        };
        let claims = || self.pieces.iter().filter_map(claim);
        let (_, earlier) = claims().min()?;
        let (_, later) = claims().filter(|(_, claim)| claim.byte != earlier.byte).min()?;
        let count = disputed.iter().map(|bits| bits.count_ones() as usize).sum();
        Some(Clash { count, address, earlier, later })
    }
}
