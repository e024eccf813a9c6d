//! The 6800's instructions, cycle by cycle.

use super::{ABSENT, CARRY, INTERRUPT, M6800, OVERFLOW, ZERO};
use crate::cpu::{Bus, Cycle, Devices, Stop};

const SWI_VECTOR: u16 = 0xFFFA;
const RESET_VECTOR: u16 = 0xFFFE;

/// For each row of the opcode map, the columns that Motorola documents; bit 0 is column 0.
const DOCUMENTED: [u16; 16] = [
    0xFFC2, 0x0AC3, 0xFFFD, 0xCAFF, 0xB7D9, 0xB7D9, 0xF7D9, 0xF7D9, //
    0x7F77, 0xDFF7, 0xFFF7, 0xFFF7, 0x4F77, 0xCFF7, 0xCFF7, 0xCFF7,
];

pub(super) struct Cycles<'a, D> {
    pub cpu: &'a mut M6800,
    pub bus: &'a mut Bus<D>,
}

impl<D: Devices> Cycles<'_, D> {
    #[inline(always)]
    pub fn instruction(&mut self) {
        let op = self.fetch();
        match op {
            _ if DOCUMENTED[usize::from(op >> 4)] >> (op & 0x0F) & 1 == 0 => self.stop(op),
            0x20..=0x2F => self.branch(op),
            0x00..=0x5F => {
                self.read(self.cpu.pc);
                self.inherent(op);
            }
            0x6E | 0x7E => self.cpu.pc = self.operand(op, 0),
            0x60..=0x7F => self.modify(op),
            0x8D => self.branch_to_subroutine(),
            0xAD => self.call_indexed(),
            0xBD => self.call_extended(),
            _ if op & 0x0F >= 0x0C => self.word_operation(op),
            _ => self.byte_operation(op),
        }
    }

    pub fn reset(&mut self) {
        self.idle(RESET_VECTOR);
        self.vector(RESET_VECTOR);
    }

    /// The opcodes of one byte. Each has already read the byte after it, and ignored it.
    #[inline(always)]
    fn inherent(&mut self, op: u8) {
        let cpu = &mut *self.cpu;
        let (a, b, x, sp) = (cpu.a, cpu.b, cpu.x, cpu.sp);
        match op {
            0x01 => {}
            0x06 => cpu.flags = a & !ABSENT,
            0x07 => cpu.a = cpu.flags | ABSENT,
            0x08 | 0x09 => {
                self.cpu.x = self.transfer(x, x.wrapping_add_signed(if op == 8 { 1 } else { -1 }));
                self.cpu.flag(ZERO, self.cpu.x == 0);
            }
            0x0A | 0x0B => cpu.flag(OVERFLOW, op == 0x0B),
            0x0C | 0x0D => cpu.flag(CARRY, op == 0x0D),
            0x0E | 0x0F => cpu.flag(INTERRUPT, op == 0x0F),
            0x10 => cpu.a = cpu.subtract(a, b, false),
            0x11 => _ = cpu.subtract(a, b, false),
            0x16 => cpu.b = cpu.moved(a),
            0x17 => cpu.a = cpu.moved(b),
            0x19 => cpu.decimal_adjust(),
            0x1B => cpu.a = cpu.add(a, b, false),
            0x30 => self.cpu.x = self.transfer(sp, sp.wrapping_add(1)),
            0x31 => self.cpu.sp = self.transfer(sp, sp.wrapping_add(1)),
            0x32 => self.cpu.a = self.first_pull(),
            0x33 => self.cpu.b = self.first_pull(),
            0x34 => self.cpu.sp = self.transfer(sp, sp.wrapping_sub(1)),
            0x35 => self.cpu.sp = self.transfer(x, x.wrapping_sub(1)),
            0x36 | 0x37 => {
                self.push(if op == 0x36 { a } else { b });
                self.idle(self.cpu.sp);
            }
            0x39 => self.cpu.pc = u16::from_be_bytes([self.first_pull(), self.pull()]),
            0x3B => {
                self.cpu.flags = self.first_pull() & !ABSENT;
                (self.cpu.b, self.cpu.a) = (self.pull(), self.pull());
                self.cpu.x = u16::from_be_bytes([self.pull(), self.pull()]);
                self.cpu.pc = u16::from_be_bytes([self.pull(), self.pull()]);
            }
            0x3E => {
                self.push_registers();
                self.stop(op);
            }
            0x3F => {
                self.push_registers();
                self.idle(self.cpu.sp);
                self.vector(SWI_VECTOR);
            }
            0x40..=0x4F => cpu.a = cpu.unary(op, a),
            _ => cpu.b = cpu.unary(op, b),
        }
    }

    /// Sixteen-bit registers are stepped and copied over the address bus.
    #[inline(always)]
    fn transfer(&mut self, old: u16, new: u16) -> u16 {
        self.idle(old);
        self.idle(new);
        new
    }

    /// Even CLR reads first. TST takes its last cycle with VMA low, so it writes nothing.
    #[inline(always)]
    fn modify(&mut self, op: u8) {
        let address = self.operand(op, 0);
        let old = self.read(address);
        let new = self.cpu.unary(op, old);
        self.idle(address);
        if op & 0x0F == 0x0D { self.idle(address) } else { self.write(address, new) }
    }

    /// Bit 6 of the opcode chooses A or B.
    #[inline(always)]
    fn byte_operation(&mut self, op: u8) {
        let address = self.operand(op, 1);
        let accumulator = if op & 0x40 == 0 { self.cpu.a } else { self.cpu.b };
        if op & 0x0F == 0x07 {
            self.cpu.moved(accumulator);
            self.idle(address);
            return self.write(address, accumulator);
        }
        let value = self.read(address);
        let result = self.cpu.binary(op, accumulator, value);
        *if op & 0x40 == 0 { &mut self.cpu.a } else { &mut self.cpu.b } = result;
    }

    /// CPX, and the loads and stores of SP and, with bit 6 of the opcode, X.
    #[inline(always)]
    fn word_operation(&mut self, op: u8) {
        let address = self.operand(op, 2);
        if op & 0x0F == 0x0F {
            let value = if op & 0x40 == 0 { self.cpu.sp } else { self.cpu.x };
            let [high, low] = self.cpu.moved_word(value).to_be_bytes();
            self.idle(address);
            self.write(address, high);
            return self.write(address.wrapping_add(1), low);
        }
        let value = self.read_word(address);
        match op & 0x4F {
            0x0C => self.cpu.compare_x(value),
            0x0E => self.cpu.sp = self.cpu.moved_word(value),
            _ => self.cpu.x = self.cpu.moved_word(value),
        }
    }

    /// Bits 4 and 5 of an opcode give its addressing mode. An immediate operand has `len` bytes.
    #[inline(always)]
    fn operand(&mut self, op: u8, len: u16) -> u16 {
        match op >> 4 & 3 {
            0 => {
                let at = self.cpu.pc;
                self.cpu.pc = at.wrapping_add(len);
                at
            }
            1 => self.fetch().into(),
            2 => {
                let offset = self.fetch();
                self.add_index(offset)
            }
            _ => u16::from_be_bytes([self.fetch(), self.fetch()]),
        }
    }

    #[inline(always)]
    fn add_index(&mut self, offset: u8) -> u16 {
        let (x, address) = (self.cpu.x, self.cpu.x.wrapping_add(offset.into()));
        self.idle(x);
        self.idle(before_carry(x, address));
        address
    }

    /// It takes four cycles whether it branches or not.
    #[inline(always)]
    fn branch(&mut self, op: u8) {
        let target = self.relative();
        self.idle(self.cpu.pc);
        self.idle(target);
        if self.cpu.takes_branch(op) {
            self.cpu.pc = target;
        }
    }

    #[inline(always)]
    fn relative(&mut self) -> u16 {
        let distance = self.fetch() as i8;
        self.cpu.pc.wrapping_add_signed(distance.into())
    }

    fn branch_to_subroutine(&mut self) {
        let target = self.relative();
        self.idle(self.cpu.pc);
        self.push_return();
        self.idle(self.cpu.pc);
        self.idle(before_carry(self.cpu.pc, target));
        self.cpu.pc = target;
    }

    fn call_indexed(&mut self) {
        let offset = self.fetch();
        self.idle(self.cpu.x);
        self.push_return();
        self.cpu.pc = self.add_index(offset);
    }

    /// It reads the subroutine's first byte early, and its own last byte again.
    fn call_extended(&mut self) {
        let target = u16::from_be_bytes([self.fetch(), self.fetch()]);
        let last = self.cpu.pc.wrapping_sub(1);
        self.read(target);
        self.push_return();
        self.idle(last);
        self.read(last);
        self.cpu.pc = target;
    }

    fn vector(&mut self, address: u16) {
        self.cpu.flags |= INTERRUPT;
        self.cpu.pc = self.read_word(address);
    }

    #[cold]
    fn stop(&mut self, opcode: u8) {
        self.cpu.pc = self.cpu.pc.wrapping_sub(1);
        self.bus.plane.halt(Stop::Jammed { at: self.cpu.pc, opcode });
    }

    fn push_return(&mut self) {
        self.push_word(self.cpu.pc);
        self.idle(self.cpu.sp);
    }

    fn push_registers(&mut self) {
        self.push_word(self.cpu.pc);
        self.push_word(self.cpu.x);
        for byte in [self.cpu.a, self.cpu.b, self.cpu.flags | ABSENT] {
            self.push(byte);
        }
    }

    fn push_word(&mut self, word: u16) {
        for byte in word.to_le_bytes() {
            self.push(byte);
        }
    }

    fn push(&mut self, value: u8) {
        self.write(self.cpu.sp, value);
        self.cpu.sp = self.cpu.sp.wrapping_sub(1);
    }

    fn first_pull(&mut self) -> u8 {
        self.idle(self.cpu.sp);
        self.pull()
    }

    fn pull(&mut self) -> u8 {
        self.cpu.sp = self.cpu.sp.wrapping_add(1);
        self.read(self.cpu.sp)
    }

    #[inline(always)]
    fn read_word(&mut self, address: u16) -> u16 {
        u16::from_be_bytes([self.read(address), self.read(address.wrapping_add(1))])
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

    /// VMA is low, so no card answers or stretches the clock. Only a front panel's lights see it.
    #[inline(always)]
    fn idle(&mut self, address: u16) {
        self.bus.plane.tick(1);
        self.bus.plane.note_cycle(Cycle::Idle(address));
    }
}

/// A sum, as it is before the carry reaches its high byte.
fn before_carry(base: u16, sum: u16) -> u16 {
    base & 0xFF00 | sum & 0x00FF
}
