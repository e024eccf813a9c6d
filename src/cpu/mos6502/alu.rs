//! What the 6502 computes, apart from when it touches the bus.

use super::{CARRY, DECIMAL, Mos6502, NEGATIVE, OVERFLOW, ZERO};

impl Mos6502 {
    #[inline(always)]
    pub(super) fn flag(&mut self, flag: u8, on: bool) {
        self.p = self.p & !flag | if on { flag } else { 0 };
    }

    /// Sets N and Z from `value`, and passes it on.
    #[inline(always)]
    pub(super) fn nz(&mut self, value: u8) -> u8 {
        self.p = self.p & !(NEGATIVE | ZERO) | value & NEGATIVE | if value == 0 { ZERO } else { 0 };
        value
    }

    pub(super) fn ora(&mut self, value: u8) {
        self.a = self.nz(self.a | value);
    }

    pub(super) fn and(&mut self, value: u8) {
        self.a = self.nz(self.a & value);
    }

    pub(super) fn eor(&mut self, value: u8) {
        self.a = self.nz(self.a ^ value);
    }

    pub(super) fn lda(&mut self, value: u8) {
        self.a = self.nz(value);
    }

    pub(super) fn cmp(&mut self, value: u8) {
        self.compare(self.a, value);
    }

    pub(super) fn compare(&mut self, register: u8, value: u8) -> u8 {
        self.flag(CARRY, register >= value);
        self.nz(register.wrapping_sub(value))
    }

    pub(super) fn bit(&mut self, value: u8) {
        self.p = self.p & !(NEGATIVE | OVERFLOW) | value & (NEGATIVE | OVERFLOW);
        self.flag(ZERO, self.a & value == 0);
    }

    fn add_binary(&mut self, value: u8) {
        let sum = u16::from(self.a) + u16::from(value) + u16::from(self.p & CARRY);
        self.flag(CARRY, sum > 0xFF);
        self.flag(OVERFLOW, (self.a ^ sum as u8) & (value ^ sum as u8) & 0x80 != 0);
        self.a = self.nz(sum as u8);
    }

    /// In decimal mode Z comes from the binary sum, and N and V from the sum before its high
    /// digit is adjusted.
    pub(super) fn adc(&mut self, value: u8) {
        let (a, carry) = (self.a, self.p & CARRY);
        self.add_binary(value);
        if self.p & DECIMAL != 0 {
            let low = (a & 0x0F) + (value & 0x0F) + carry;
            let low = if low > 9 { (low + 6) & 0x0F | 0x10 } else { low };
            let sum = u16::from(a & 0xF0) + u16::from(value & 0xF0) + u16::from(low);
            self.flag(NEGATIVE, sum & 0x80 != 0);
            self.flag(OVERFLOW, (a ^ sum as u8) & (value ^ sum as u8) & 0x80 != 0);
            self.flag(CARRY, sum >= 0xA0);
            self.a = if sum >= 0xA0 { sum + 0x60 } else { sum } as u8;
        }
    }

    /// In decimal mode every flag comes from the binary difference.
    pub(super) fn sbc(&mut self, value: u8) {
        let (a, borrow) = (i16::from(self.a), i16::from(!self.p & CARRY));
        self.add_binary(!value);
        if self.p & DECIMAL != 0 {
            let value = i16::from(value);
            let low = (a & 0x0F) - (value & 0x0F) - borrow;
            let low = if low < 0 { ((low - 6) & 0x0F) - 0x10 } else { low };
            let difference = (a & 0xF0) - (value & 0xF0) + low;
            self.a = if difference < 0 { difference - 0x60 } else { difference } as u8;
        }
    }

    fn shifted(&mut self, result: u8, out: u8) -> u8 {
        self.flag(CARRY, out != 0);
        self.nz(result)
    }

    pub(super) fn asl(&mut self, value: u8) -> u8 {
        self.shifted(value << 1, value & 0x80)
    }

    pub(super) fn rol(&mut self, value: u8) -> u8 {
        self.shifted(value << 1 | self.p & CARRY, value & 0x80)
    }

    pub(super) fn lsr(&mut self, value: u8) -> u8 {
        self.shifted(value >> 1, value & 1)
    }

    pub(super) fn ror(&mut self, value: u8) -> u8 {
        self.shifted(value >> 1 | self.p << 7, value & 1)
    }

    pub(super) fn inc(&mut self, value: u8) -> u8 {
        self.nz(value.wrapping_add(1))
    }

    pub(super) fn dec(&mut self, value: u8) -> u8 {
        self.nz(value.wrapping_sub(1))
    }

    /// Undocumented: AND, then ROR through the adder, which sets C and V in its own way.
    pub(super) fn arr(&mut self, value: u8) {
        let and = self.a & value;
        self.a = self.ror(and);
        self.flag(OVERFLOW, (and ^ self.a) & 0x40 != 0);
        if self.p & DECIMAL == 0 {
            return self.flag(CARRY, and & 0x80 != 0);
        }
        if and & 0x0F >= 5 {
            self.a = self.a & 0xF0 | self.a.wrapping_add(6) & 0x0F;
        }
        self.flag(CARRY, and >= 0x50);
        if and >= 0x50 {
            self.a = self.a.wrapping_add(0x60);
        }
    }
}
