//! A CPU's registers as plain data, for comparing one moment of a run with another.

use std::ops::{BitAnd, BitOr, Not};

/// Every register that a program can tell apart, but for the Z80's R. Each CPU has its own order.
pub(crate) type Registers = [u16; 15];

/// Some of the bytes of `Registers`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct RegisterBytes(u32);

impl RegisterBytes {
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self(u32::MAX);

    pub const fn low(index: usize) -> Self {
        Self(1 << (2 * index))
    }

    pub const fn high(index: usize) -> Self {
        Self(2 << (2 * index))
    }

    /// Both bytes of each register from `first` to `last`.
    pub const fn words(first: usize, last: usize) -> Self {
        Self((4 << (2 * last)) - (1 << (2 * first)))
    }

    pub fn when(self, condition: bool) -> Self {
        if condition { self } else { Self::NONE }
    }

    /// The bytes in which `these` and `those` differ.
    pub(super) fn differing(these: &Registers, those: &Registers) -> Self {
        these.iter().zip(those).enumerate().fold(Self::NONE, |set, (index, (this, that))| {
            let [high, low] = (this ^ that).to_be_bytes();
            set | Self::high(index).when(high != 0) | Self::low(index).when(low != 0)
        })
    }

    /// These bytes of `chosen`, and the other bytes of `rest`.
    pub(super) fn select(self, chosen: &Registers, rest: &Registers) -> Registers {
        std::array::from_fn(|index| {
            let mask = [0x0000, 0x00FF, 0xFF00, 0xFFFF][(self.0 >> (2 * index) & 3) as usize];
            chosen[index] & mask | rest[index] & !mask
        })
    }
}

impl BitOr for RegisterBytes {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitAnd for RegisterBytes {
    type Output = Self;
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl Not for RegisterBytes {
    type Output = Self;
    fn not(self) -> Self {
        Self(!self.0)
    }
}
