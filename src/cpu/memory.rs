//! 64K of address space, in pages of 256 bytes.

use crate::time::Time;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Page {
    /// Writes are lost: ROM, protected RAM, or nothing at all.
    Fixed,
    Ram,
    /// One 1K of RAM, seen again in every page of this kind.
    Repeated,
    /// Accesses go to the machine's `Devices`.
    Device,
}

const DIRECT_READ: u8 = 1;
const DIRECT_WRITE: u8 = 2;

pub(crate) struct Memory {
    bytes: Box<[u8; 0x10000]>,
    /// False where nothing was ever put.
    filled: Box<[bool; 0x10000]>,
    /// D8–D11, where memory is 12 bits wide. No CPU reaches them.
    upper_bits: BTreeMap<u16, u8>,
    pages: [Page; 256],
    waits: [Time; 256],
    /// Derived from the two above, for the common case.
    direct: [u8; 256],
    intercepted: bool,
    observed: bool,
    layout: u64,
}

pub(super) fn table<T: Clone + Default + std::fmt::Debug>() -> Box<[T; 0x10000]> {
    vec![T::default(); 0x10000].try_into().expect("the lengths are the same")
}

fn page(address: u16) -> usize {
    usize::from(address >> 8)
}

impl Memory {
    /// Nothing anywhere: every address reads `floating`.
    pub fn new(floating: u8) -> Self {
        let mut bytes = table();
        bytes.fill(floating);
        Self {
            bytes,
            filled: table(),
            upper_bits: BTreeMap::new(),
            pages: [Page::Fixed; 256],
            waits: [Time::ZERO; 256],
            direct: [DIRECT_READ; 256],
            intercepted: false,
            observed: false,
            layout: 0,
        }
    }

    /// Replaces whatever was in these whole pages with something empty that reads `value`.
    pub fn map(&mut self, range: RangeInclusive<u16>, kind: Page, value: u8) {
        let bytes = usize::from(*range.start())..=usize::from(*range.end());
        self.bytes[bytes.clone()].fill(value);
        self.filled[bytes].fill(false);
        self.set_kind(range, kind);
    }

    /// Changes how these pages answer, and keeps what is in them.
    pub fn set_kind(&mut self, range: RangeInclusive<u16>, kind: Page) {
        self.pages[page(*range.start())..=page(*range.end())].fill(kind);
        self.layout += 1;
        self.derive();
    }

    /// Makes every access to these pages longer.
    pub fn set_wait(&mut self, range: RangeInclusive<u16>, wait: Time) {
        self.waits[page(*range.start())..=page(*range.end())].fill(wait);
        self.layout += 1;
        self.derive();
    }

    /// While on, every page is a `Page::Device`.
    pub fn intercept(&mut self, on: bool) {
        self.intercepted = on;
        self.layout += 1;
        self.derive();
    }

    /// While on, no access is direct, so that the bus can log them all.
    pub(super) fn observe(&mut self, on: bool) {
        self.observed = on;
        self.derive();
    }

    /// A number that changes whenever a page's kind or its wait does.
    pub(super) fn layout(&self) -> u64 {
        self.layout
    }

    fn derive(&mut self) {
        for number in 0..256 {
            self.direct[number] = match self.pages[number] {
                _ if self.intercepted || self.observed || self.waits[number] != Time::ZERO => 0,
                Page::Ram => DIRECT_READ | DIRECT_WRITE,
                Page::Fixed | Page::Repeated => DIRECT_READ,
                Page::Device => 0,
            };
        }
    }

    #[inline]
    pub fn kind(&self, address: u16) -> Page {
        if self.intercepted { Page::Device } else { self.pages[page(address)] }
    }

    #[inline]
    pub(super) fn wait(&self, address: u16) -> Time {
        self.waits[page(address)]
    }

    #[inline(always)]
    pub(super) fn reads_directly(&self, address: u16) -> bool {
        self.direct[page(address)] & DIRECT_READ != 0
    }

    #[inline(always)]
    pub(super) fn writes_directly(&self, address: u16) -> bool {
        self.direct[page(address)] & DIRECT_WRITE != 0
    }

    /// Whether there is nothing here that could be a program.
    pub fn is_empty(&self, address: u16) -> bool {
        self.kind(address) != Page::Device && !self.filled[usize::from(address)]
    }

    /// Whether this very byte was put here.
    pub fn holds(&self, address: u16, value: u8) -> bool {
        self.filled[usize::from(address)] && self.peek(address) == value
    }

    /// The byte, with no bus cycle.
    #[inline(always)]
    pub fn peek(&self, address: u16) -> u8 {
        self.bytes[usize::from(address)]
    }

    /// Up to `len` bytes, as far as the top of memory.
    #[inline]
    pub fn slice(&self, address: u16, len: usize) -> &[u8] {
        let start = usize::from(address);
        &self.bytes[start..(start + len).min(0x10000)]
    }

    /// Puts a byte in place whatever the page is: this is how ROMs are fitted.
    #[inline(always)]
    pub fn fit(&mut self, address: u16, value: u8) {
        self.bytes[usize::from(address)] = value;
        self.filled[usize::from(address)] = true;
    }

    pub fn fit_all(&mut self, address: u16, bytes: &[u8]) {
        for (address, &byte) in (address..=0xFFFF).zip(bytes) {
            self.fit(address, byte);
        }
    }

    pub fn has_upper_bits(&self) -> bool {
        !self.upper_bits.is_empty()
    }

    /// D8–D11, if the memory at this address has them.
    pub fn upper_bits(&self, address: u16) -> Option<u8> {
        self.upper_bits.get(&address).copied()
    }

    pub fn fit_upper_bits(&mut self, address: u16, value: u8) {
        self.upper_bits.insert(address, value & 0x0F);
    }

    /// Writes as the CPU would, where there is RAM to take it.
    pub fn store(&mut self, address: u16, value: u8) {
        match self.pages[page(address)] {
            Page::Ram => self.fit(address, value),
            Page::Repeated => {
                for image in (address & 0x3FF..=0xFFFF).step_by(0x400) {
                    if self.pages[page(image)] == Page::Repeated {
                        self.fit(image, value);
                    }
                }
            }
            Page::Fixed | Page::Device => {}
        }
    }
}
