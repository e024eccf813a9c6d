//! The 6800's arithmetic, and what it does to the flags.

use super::{CARRY, HALF_CARRY, M6800, NEGATIVE, OVERFLOW, ZERO};

impl M6800 {
    #[inline(always)]
    pub(super) fn flag(&mut self, flag: u8, on: bool) {
        self.flags = if on { self.flags | flag } else { self.flags & !flag };
    }

    #[inline(always)]
    pub(super) fn has(&self, flag: u8) -> bool {
        self.flags & flag != 0
    }

    #[inline(always)]
    fn result(&mut self, value: u8, overflow: bool) -> u8 {
        self.flag(NEGATIVE, value & 0x80 != 0);
        self.flag(ZERO, value == 0);
        self.flag(OVERFLOW, overflow);
        value
    }

    /// The flags of a load, a store or a logical operation.
    #[inline(always)]
    pub(super) fn moved(&mut self, value: u8) -> u8 {
        self.result(value, false)
    }

    #[inline(always)]
    pub(super) fn moved_word(&mut self, value: u16) -> u16 {
        self.moved((value >> 8) as u8);
        self.flag(ZERO, value == 0);
        value
    }

    #[inline(always)]
    pub(super) fn add(&mut self, left: u8, right: u8, carry: bool) -> u8 {
        let wide = u16::from(left) + u16::from(right) + u16::from(carry);
        let sum = wide as u8;
        self.flag(CARRY, wide > 0xFF);
        self.flag(HALF_CARRY, (left ^ right ^ sum) & 0x10 != 0);
        self.result(sum, (left ^ sum) & (right ^ sum) & 0x80 != 0)
    }

    #[inline(always)]
    pub(super) fn subtract(&mut self, left: u8, right: u8, borrow: bool) -> u8 {
        let difference = left.wrapping_sub(right).wrapping_sub(borrow.into());
        self.flag(CARRY, u16::from(right) + u16::from(borrow) > left.into());
        self.result(difference, (left ^ right) & (left ^ difference) & 0x80 != 0)
    }

    /// CPX compares the two bytes apart: N and V come from the high ones alone, and C is kept.
    #[inline(always)]
    pub(super) fn compare_x(&mut self, value: u16) {
        let carry = self.has(CARRY);
        self.subtract((self.x >> 8) as u8, (value >> 8) as u8, false);
        self.flag(CARRY, carry);
        self.flag(ZERO, self.x == value);
    }

    /// DAA keeps H, and never clears C. Motorola leaves V undefined: here it is that of adding the
    /// correction.
    pub(super) fn decimal_adjust(&mut self) {
        let (half, carry) = (self.has(HALF_CARRY), self.has(CARRY) || self.a > 0x99);
        let low = if half || self.a & 0x0F > 9 { 0x06 } else { 0 };
        self.a = self.add(self.a, low | if carry { 0x60 } else { 0 }, false);
        self.flag(HALF_CARRY, half);
        self.flag(CARRY, carry);
    }

    /// The operation that the low digit of an opcode from 40 to 7F names.
    #[inline(always)]
    pub(super) fn unary(&mut self, op: u8, value: u8) -> u8 {
        let (carry, low, high) = (u8::from(self.has(CARRY)), value & 1 != 0, value & 0x80 != 0);
        match op & 0x0F {
            0x0 => self.subtract(0, value, false),
            0x3 => {
                self.flag(CARRY, true);
                self.moved(!value)
            }
            0x4 => self.shifted(value >> 1, low),
            0x6 => self.shifted(value >> 1 | carry << 7, low),
            0x7 => self.shifted(value >> 1 | value & 0x80, low),
            0x8 => self.shifted(value << 1, high),
            0x9 => self.shifted(value << 1 | carry, high),
            0xA => self.result(value.wrapping_sub(1), value == 0x80),
            0xC => self.result(value.wrapping_add(1), value == 0x7F),
            0xD => self.subtract(value, 0, false),
            _ => self.subtract(0, 0, false),
        }
    }

    #[inline(always)]
    fn shifted(&mut self, value: u8, carry: bool) -> u8 {
        self.flag(CARRY, carry);
        self.result(value, (value & 0x80 != 0) != carry)
    }

    /// The operation that the low digit of an opcode from 80 up names. It gives the accumulator's
    /// new value.
    #[inline(always)]
    pub(super) fn binary(&mut self, op: u8, accumulator: u8, value: u8) -> u8 {
        let carry = self.has(CARRY);
        match op & 0x0F {
            0x0 => self.subtract(accumulator, value, false),
            0x1 => {
                self.subtract(accumulator, value, false);
                accumulator
            }
            0x2 => self.subtract(accumulator, value, carry),
            0x4 => self.moved(accumulator & value),
            0x5 => {
                self.moved(accumulator & value);
                accumulator
            }
            0x6 => self.moved(value),
            0x8 => self.moved(accumulator ^ value),
            0x9 => self.add(accumulator, value, carry),
            0xA => self.moved(accumulator | value),
            _ => self.add(accumulator, value, false),
        }
    }

    /// Whether a branch from 20 to 2F is taken. Each odd opcode is the opposite of the one before.
    #[inline(always)]
    pub(super) fn takes_branch(&self, op: u8) -> bool {
        let less = self.has(NEGATIVE) != self.has(OVERFLOW);
        let odd_one_is_taken = match op >> 1 & 7 {
            0 => false,
            1 => self.has(CARRY | ZERO),
            2 => self.has(CARRY),
            3 => self.has(ZERO),
            4 => self.has(OVERFLOW),
            5 => self.has(NEGATIVE),
            6 => less,
            _ => less || self.has(ZERO),
        };
        odd_one_is_taken == (op & 1 != 0)
    }
}
