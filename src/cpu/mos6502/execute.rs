//! The 6502's instructions, one bus access for each cycle.

use super::{CARRY, DECIMAL, INTERRUPT, Mos6502, NEGATIVE, OVERFLOW, PUSHED, ZERO};
use crate::cpu::{Bus, Devices, Stop};

pub(super) struct Cycles<'a, D> {
    pub cpu: &'a mut Mos6502,
    pub bus: &'a mut Bus<D>,
}

/// An indexed read takes its extra cycle only across a page; a write always does.
#[derive(Clone, Copy, PartialEq)]
enum Transfer {
    Read,
    Write,
}

impl<D: Devices> Cycles<'_, D> {
    #[inline(always)]
    pub fn instruction(&mut self) {
        use Mos6502 as M;
        let op = self.fetch();
        match op {
            0x00 => {
                self.fetch();
                self.push_pc();
                self.push(self.cpu.p | PUSHED);
                self.vector(0xFFFE);
            }
            0x20 => {
                let low = self.fetch();
                self.read_stack();
                self.push_pc();
                self.cpu.pc = u16::from_le_bytes([low, self.fetch()]);
            }
            0x40 => {
                self.cpu.p = self.first_pull() & !PUSHED;
                self.cpu.pc = u16::from_le_bytes([self.pull(), self.pull()]);
            }
            0x60 => {
                self.cpu.pc = u16::from_le_bytes([self.first_pull(), self.pull()]);
                self.fetch();
            }
            0x4C => self.cpu.pc = self.fetch_word(),
            0x6C => {
                let pointer = self.fetch_word();
                self.cpu.pc = self.word_in_page(pointer);
            }
            0x10 | 0x30 => self.branch(op, NEGATIVE),
            0x50 | 0x70 => self.branch(op, OVERFLOW),
            0x90 | 0xB0 => self.branch(op, CARRY),
            0xD0 | 0xF0 => self.branch(op, ZERO),

            0x08 | 0x48 => {
                self.implied(|_| {});
                self.push(if op == 0x08 { self.cpu.p | PUSHED } else { self.cpu.a });
            }
            0x28 => self.cpu.p = self.first_pull() & !PUSHED,
            0x68 => {
                let value = self.first_pull();
                self.cpu.lda(value);
            }
            0x18 | 0x38 => self.implied(|c| c.flag(CARRY, op == 0x38)),
            0x58 | 0x78 => self.implied(|c| c.flag(INTERRUPT, op == 0x78)),
            0xD8 | 0xF8 => self.implied(|c| c.flag(DECIMAL, op == 0xF8)),
            0xB8 => self.implied(|c| c.flag(OVERFLOW, false)),
            0x88 => self.implied(|c| c.y = c.dec(c.y)),
            0xC8 => self.implied(|c| c.y = c.inc(c.y)),
            0xCA => self.implied(|c| c.x = c.dec(c.x)),
            0xE8 => self.implied(|c| c.x = c.inc(c.x)),
            0x8A => self.implied(|c| c.a = c.nz(c.x)),
            0x98 => self.implied(|c| c.a = c.nz(c.y)),
            0xAA => self.implied(|c| c.x = c.nz(c.a)),
            0xA8 => self.implied(|c| c.y = c.nz(c.a)),
            0xBA => self.implied(|c| c.x = c.nz(c.s)),
            0x9A => self.implied(|c| c.s = c.x),
            0x0A => self.implied(|c| c.a = c.asl(c.a)),
            0x2A => self.implied(|c| c.a = c.rol(c.a)),
            0x4A => self.implied(|c| c.a = c.lsr(c.a)),
            0x6A => self.implied(|c| c.a = c.ror(c.a)),
            0xEA | 0x1A | 0x3A | 0x5A | 0x7A | 0xDA | 0xFA => self.implied(|_| {}),

            0x01 | 0x05 | 0x09 | 0x0D | 0x11 | 0x15 | 0x19 | 0x1D => self.load(op, M::ora),
            0x21 | 0x25 | 0x29 | 0x2D | 0x31 | 0x35 | 0x39 | 0x3D => self.load(op, M::and),
            0x41 | 0x45 | 0x49 | 0x4D | 0x51 | 0x55 | 0x59 | 0x5D => self.load(op, M::eor),
            0x61 | 0x65 | 0x69 | 0x6D | 0x71 | 0x75 | 0x79 | 0x7D => self.load(op, M::adc),
            0xA1 | 0xA5 | 0xA9 | 0xAD | 0xB1 | 0xB5 | 0xB9 | 0xBD => self.load(op, M::lda),
            0xC1 | 0xC5 | 0xC9 | 0xCD | 0xD1 | 0xD5 | 0xD9 | 0xDD => self.load(op, M::cmp),
            0xE1 | 0xE5 | 0xE9 | 0xED | 0xF1 | 0xF5 | 0xF9 | 0xFD | 0xEB => self.load(op, M::sbc),
            0xA2 | 0xA6 | 0xAE | 0xB6 | 0xBE => self.load(op, |c, v| c.x = c.nz(v)),
            0xA0 | 0xA4 | 0xAC | 0xB4 | 0xBC => self.load(op, |c, v| c.y = c.nz(v)),
            0xE0 | 0xE4 | 0xEC => self.load(op, |c, v| _ = c.compare(c.x, v)),
            0xC0 | 0xC4 | 0xCC => self.load(op, |c, v| _ = c.compare(c.y, v)),
            0x24 | 0x2C => self.load(op, M::bit),

            0x81 | 0x85 | 0x8D | 0x91 | 0x95 | 0x99 | 0x9D => self.store(op, self.cpu.a),
            0x86 | 0x8E | 0x96 => self.store(op, self.cpu.x),
            0x84 | 0x8C | 0x94 => self.store(op, self.cpu.y),

            0x06 | 0x0E | 0x16 | 0x1E => _ = self.modify(op, M::asl),
            0x26 | 0x2E | 0x36 | 0x3E => _ = self.modify(op, M::rol),
            0x46 | 0x4E | 0x56 | 0x5E => _ = self.modify(op, M::lsr),
            0x66 | 0x6E | 0x76 | 0x7E => _ = self.modify(op, M::ror),
            0xC6 | 0xCE | 0xD6 | 0xDE => _ = self.modify(op, M::dec),
            0xE6 | 0xEE | 0xF6 | 0xFE => _ = self.modify(op, M::inc),

            _ => self.undocumented(op),
        }
    }

    #[cold]
    fn undocumented(&mut self, op: u8) {
        use Mos6502 as M;
        match op {
            0x0B | 0x2B => self.load(op, |c, v| {
                c.and(v);
                c.flag(CARRY, c.a & 0x80 != 0);
            }),
            0x4B => self.load(op, |c, v| c.a = c.lsr(c.a & v)),
            0x6B => self.load(op, M::arr),
            0xCB => self.load(op, |c, v| c.x = c.compare(c.a & c.x, v)),
            0xBB => self.load(op, |c, v| {
                c.lda(c.s & v);
                (c.x, c.s) = (c.a, c.a);
            }),
            0x83 | 0x87 | 0x8F | 0x97 => self.store(op, self.cpu.a & self.cpu.x),
            0xA3 | 0xA7 | 0xAF | 0xB3 | 0xB7 | 0xBF => self.load(op, |c, v| {
                c.lda(v);
                c.x = v;
            }),
            0x82 | 0xC2 | 0xE2 | 0x89 => self.load(op, |_, _| {}),
            _ if op & 3 == 0 && op != 0x9C => self.load(op, |_, _| {}),
            // Both neighbours in the opcode table at once: a shift or step, then an ALU operation.
            _ if op & 3 == 3 && op >> 6 != 2 => {
                type Pair = (fn(&mut Mos6502, u8) -> u8, fn(&mut Mos6502, u8));
                let (first, then): Pair = match op >> 5 {
                    0 => (M::asl, M::ora),
                    1 => (M::rol, M::and),
                    2 => (M::lsr, M::eor),
                    3 => (M::ror, M::adc),
                    6 => (M::dec, M::cmp),
                    _ => (M::inc, M::sbc),
                };
                let value = self.modify(op, first);
                then(self.cpu, value);
            }
            _ => {
                self.cpu.pc = self.cpu.pc.wrapping_sub(1);
                self.bus.plane.halt(Stop::Jammed { at: self.cpu.pc, opcode: op });
            }
        }
    }

    /// Goes through an interrupt's cycles, with reads in place of its writes.
    pub fn reset(&mut self) {
        self.bus.plane.tick(2);
        for _ in 0..3 {
            self.read_stack();
            self.cpu.s = self.cpu.s.wrapping_sub(1);
        }
        self.vector(0xFFFC);
    }

    /// Bits 2 to 4 of an opcode give its addressing mode.
    #[inline(always)]
    fn operand(&mut self, op: u8, access: Transfer) -> u16 {
        // The instructions that load or store X are indexed by Y.
        let index = if op & 0xC2 == 0x82 { self.cpu.y } else { self.cpu.x };
        match op >> 2 & 7 {
            0 if op & 1 == 1 => {
                let pointer = self.zero_page_indexed(self.cpu.x);
                self.word_in_page(pointer)
            }
            0 | 2 => {
                let at = self.cpu.pc;
                self.cpu.pc = at.wrapping_add(1);
                at
            }
            1 => self.fetch().into(),
            3 => self.fetch_word(),
            4 => {
                let pointer = self.fetch().into();
                let base = self.word_in_page(pointer);
                self.indexed(base, self.cpu.y, access)
            }
            5 => self.zero_page_indexed(index),
            mode => {
                let base = self.fetch_word();
                self.indexed(base, if mode == 6 { self.cpu.y } else { index }, access)
            }
        }
    }

    #[inline(always)]
    fn zero_page_indexed(&mut self, index: u8) -> u16 {
        let base = self.fetch();
        self.read(base.into());
        base.wrapping_add(index).into()
    }

    /// The extra cycle reads the address as it is before the carry reaches its high byte.
    #[inline(always)]
    fn indexed(&mut self, base: u16, index: u8, access: Transfer) -> u16 {
        let address = base.wrapping_add(index.into());
        let early = base & 0xFF00 | address & 0xFF;
        if early != address || access == Transfer::Write {
            self.read(early);
        }
        address
    }

    #[inline(always)]
    fn load(&mut self, op: u8, action: impl FnOnce(&mut Mos6502, u8)) {
        let address = self.operand(op, Transfer::Read);
        let value = self.read(address);
        action(self.cpu, value);
    }

    #[inline(always)]
    fn store(&mut self, op: u8, value: u8) {
        let address = self.operand(op, Transfer::Write);
        self.write(address, value);
    }

    /// Writes the old value back before the new one.
    #[inline(always)]
    fn modify(&mut self, op: u8, action: impl FnOnce(&mut Mos6502, u8) -> u8) -> u8 {
        let address = self.operand(op, Transfer::Write);
        let old = self.read(address);
        self.write(address, old);
        let new = action(self.cpu, old);
        self.write(address, new);
        new
    }

    #[inline(always)]
    fn implied(&mut self, action: impl FnOnce(&mut Mos6502)) {
        self.read(self.cpu.pc);
        action(self.cpu);
    }

    /// Bit 5 of the opcode is the level of `flag` at which it branches.
    #[inline(always)]
    fn branch(&mut self, op: u8, flag: u8) {
        let distance = self.fetch() as i8;
        if (self.cpu.p & flag != 0) == (op & 0x20 != 0) {
            let (from, to) = (self.cpu.pc, self.cpu.pc.wrapping_add_signed(distance.into()));
            self.read(from);
            if (from ^ to) & 0xFF00 != 0 {
                self.read(from & 0xFF00 | to & 0xFF);
            }
            self.cpu.pc = to;
        }
    }

    fn vector(&mut self, address: u16) {
        self.cpu.p |= INTERRUPT;
        self.cpu.pc = self.word_in_page(address);
    }

    /// A pointer's high byte never comes from the next page.
    #[inline(always)]
    fn word_in_page(&mut self, address: u16) -> u16 {
        let next = address & 0xFF00 | address.wrapping_add(1) & 0xFF;
        u16::from_le_bytes([self.read(address), self.read(next)])
    }

    fn push_pc(&mut self) {
        for byte in self.cpu.pc.to_be_bytes() {
            self.push(byte);
        }
    }

    fn push(&mut self, value: u8) {
        self.write(0x100 | u16::from(self.cpu.s), value);
        self.cpu.s = self.cpu.s.wrapping_sub(1);
    }

    fn first_pull(&mut self) -> u8 {
        self.read(self.cpu.pc);
        self.read_stack();
        self.pull()
    }

    fn pull(&mut self) -> u8 {
        self.cpu.s = self.cpu.s.wrapping_add(1);
        self.read_stack()
    }

    fn read_stack(&mut self) -> u8 {
        self.read(0x100 | u16::from(self.cpu.s))
    }

    #[inline(always)]
    fn fetch_word(&mut self) -> u16 {
        u16::from_le_bytes([self.fetch(), self.fetch()])
    }

    #[inline(always)]
    fn fetch(&mut self) -> u8 {
        let at = self.cpu.pc;
        self.cpu.pc = at.wrapping_add(1);
        self.read(at)
    }

    #[inline(always)]
    fn read(&mut self, address: u16) -> u8 {
        self.bus.plane.tick(1);
        self.bus.read(address)
    }

    #[inline(always)]
    fn write(&mut self, address: u16, value: u8) {
        self.bus.plane.tick(1);
        self.bus.write(address, value);
    }
}
