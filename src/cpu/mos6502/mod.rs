//! MOS Technology 6502, NMOS. Every cycle is a bus access, the dummy reads and double writes too.
//!
//! The undocumented opcodes that behave alike on every chip are here; the jams and the unstable
//! ones (8B, 93, 9B, 9C, 9E, 9F, AB) stop the run. Not emulated: IRQ, NMI, RDY and SO.

mod alu;
mod decode;
mod execute;

use super::skip::{Op, Reg};
use super::{Bus, Cpu, Devices, Memory, Registers};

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
