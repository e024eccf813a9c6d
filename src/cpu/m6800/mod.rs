//! Motorola 6800: its 197 documented opcodes, cycle by cycle.
//!
//! In an idle cycle the address lines are driven but VMA is low, so no card answers. WAI and the
//! undocumented opcodes stop the run. Not emulated: IRQ, NMI, HALT and TSC.

mod alu;
mod decode;
mod execute;

use super::skip::{Op, Reg};
use super::{Bus, Cpu, Devices, Memory, RegisterBytes, Registers};

const CARRY: u8 = 0x01;
const OVERFLOW: u8 = 0x02;
const ZERO: u8 = 0x04;
const NEGATIVE: u8 = 0x08;
const INTERRUPT: u8 = 0x10;
const HALF_CARRY: u8 = 0x20;
/// The register has no bits 6 and 7, and they read as 1.
const ABSENT: u8 = 0xC0;

#[derive(Debug, Default)]
pub(crate) struct M6800 {
    pc: u16,
    sp: u16,
    x: u16,
    a: u8,
    b: u8,
    flags: u8,
}

impl Cpu for M6800 {
    #[inline(always)]
    fn pc(&self) -> u16 {
        self.pc
    }

    #[inline(always)]
    fn step<D: Devices>(&mut self, bus: &mut Bus<D>) {
        execute::Cycles { cpu: self, bus }.instruction();
    }

    fn reset<D: Devices>(&mut self, bus: &mut Bus<D>) {
        execute::Cycles { cpu: self, bus }.reset();
    }

    fn go(&mut self, entry: u16, stack: u16) {
        (self.pc, self.sp) = (entry, stack);
    }

    fn registers(&mut self) -> Registers {
        let mut all = Registers::default();
        let [a, b, flags] = [self.a, self.b, self.flags].map(u16::from);
        all[..6].copy_from_slice(&[a, b, self.x, self.sp, flags, self.pc]);
        all
    }

    fn set_registers(&mut self, &[a, b, x, sp, flags, pc, ..]: &Registers) {
        *self = Self { pc, sp, x, a: a as u8, b: b as u8, flags: flags as u8 };
    }

    fn ignores(memory: &Memory, at: u16) -> RegisterBytes {
        let op = memory.peek(at);
        let (stacks_all, is_wide) = (matches!(op, 0x3B | 0x3E | 0x3F), op >= 0x80 && op & 15 >= 12);
        let uses_b =
            matches!(op, 0x10..=0x1F | 0x33 | 0x37 | 0x50..=0x5F) || op >= 0xC0 && !is_wide;
        let uses_x = matches!(op, 0x08 | 0x09 | 0x30 | 0x35)
            || matches!(op >> 4, 0x6 | 0xA | 0xE)
            || is_wide && (op >= 0xC0 || op & 15 == 12);
        (RegisterBytes::low(1).when(!uses_b) | RegisterBytes::words(2, 2).when(!uses_x))
            .when(!stacks_all)
    }

    fn decode(memory: &Memory, at: u16) -> Option<Op> {
        decode::decode(memory, at)
    }

    #[inline(always)]
    fn get(&self, reg: Reg) -> u8 {
        match reg {
            decode::A => self.a,
            decode::B => self.b,
            decode::X_HIGH => (self.x >> 8) as u8,
            decode::X_LOW => self.x as u8,
            Reg::CARRY => self.flags & CARRY,
            Reg::STACK_LOW => self.sp as u8,
            Reg::STACK_HIGH => (self.sp >> 8) as u8,
            _ => self.flags & NEGATIVE,
        }
    }

    #[inline(always)]
    fn set(&mut self, reg: Reg, value: u8) {
        match reg {
            decode::A => self.a = value,
            decode::B => self.b = value,
            decode::X_HIGH => self.x = self.x & 0x00FF | u16::from(value) << 8,
            _ => self.x = self.x & 0xFF00 | u16::from(value),
        }
    }
}
