//! MOS Technology 6502, NMOS. Every cycle is a bus access, the dummy reads and double writes too.
//!
//! The undocumented opcodes that behave alike on every chip are here; the jams and the unstable
//! ones (8B, 93, 9B, 9C, 9E, 9F, AB) stop the run. Not emulated: IRQ, NMI, RDY and SO.

mod alu;
mod decode;
mod execute;

use super::skip::{Op, Reg};
use super::{Bus, Cpu, Devices, Memory, RegisterBytes, Registers};

const CARRY: u8 = 0x01;
const ZERO: u8 = 0x02;
const INTERRUPT: u8 = 0x04;
const DECIMAL: u8 = 0x08;
/// Bits 4 and 5 exist only in a copy of the status on the stack.
const PUSHED: u8 = 0x30;
const OVERFLOW: u8 = 0x40;
const NEGATIVE: u8 = 0x80;

#[derive(Debug, Default)]
pub(crate) struct Mos6502 {
    pc: u16,
    a: u8,
    x: u8,
    y: u8,
    s: u8,
    p: u8,
}

impl Cpu for Mos6502 {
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
        (self.pc, self.s) = (entry, stack as u8);
    }

    fn registers(&mut self) -> Registers {
        let mut all = Registers::default();
        all[..5].copy_from_slice(&[self.a, self.x, self.y, self.s, self.p].map(u16::from));
        all[5] = self.pc;
        all
    }

    fn set_registers(&mut self, &[a, x, y, s, p, pc, ..]: &Registers) {
        let [a, x, y, s, p] = [a, x, y, s, p].map(|register| register as u8);
        *self = Self { pc, a, x, y, s, p };
    }

    fn ignores(memory: &Memory, at: u16) -> RegisterBytes {
        let op = memory.peek(at);
        // The low five bits give the addressing mode. Those that end in 11 are undocumented.
        let uses_x = matches!(op & 0x1F, 0x01 | 0x14..=0x16 | 0x1C..=0x1E)
            || op & 0xC3 == 0x82
            || matches!(op, 0xCA | 0xE0 | 0xE4 | 0xE8 | 0xEC);
        let uses_y = matches!(op & 0x1F, 0x11 | 0x19)
            || matches!(op, 0x84 | 0x88 | 0x8C | 0x94 | 0x96 | 0x98 | 0xA0 | 0xA4 | 0xA8 | 0xAC)
            || matches!(op, 0xB4 | 0xB6 | 0xBC | 0xBE | 0xC0 | 0xC4 | 0xC8 | 0xCC);
        (RegisterBytes::low(1).when(!uses_x) | RegisterBytes::low(2).when(!uses_y))
            .when(op & 3 != 3)
    }

    fn decode(memory: &Memory, at: u16) -> Option<Op> {
        decode::decode(memory, at)
    }

    #[inline(always)]
    fn get(&self, reg: Reg) -> u8 {
        match reg {
            decode::A => self.a,
            decode::X => self.x,
            decode::Y => self.y,
            Reg::CARRY => self.p & CARRY,
            Reg::STACK_LOW => self.s,
            Reg::STACK_HIGH => 1,
            _ => self.p & DECIMAL,
        }
    }

    #[inline(always)]
    fn set(&mut self, reg: Reg, value: u8) {
        match reg {
            decode::A => self.a = value,
            decode::X => self.x = value,
            _ => self.y = value,
        }
    }
}
