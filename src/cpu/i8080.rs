//! Intel 8080, on the `iz80` core.
//!
//! Not emulated: interrupts, and when in an instruction an access happens (devices see its start).

use super::skip::{Count, Op, Place, Reg, Test};
use super::{Bus, Cpu, Devices, Memory, RegisterBytes, Registers, Stop};
use iz80::{Machine, Reg8, Reg16};

pub(crate) struct I8080(iz80::Cpu);

impl Default for I8080 {
    fn default() -> Self {
        Self(iz80::Cpu::new_8080())
    }
}

/// By their numbers in an opcode, where 6 is M.
const REGS: [Reg8; 8] = [Reg8::B, Reg8::C, Reg8::D, Reg8::E, Reg8::H, Reg8::L, Reg8::F, Reg8::A];

/// The first of `Registers`, on the Z80 too.
const PAIRS: [Reg16; 5] = [Reg16::AF, Reg16::BC, Reg16::DE, Reg16::HL, Reg16::SP];
pub(super) const BC_DE_HL: RegisterBytes = RegisterBytes::words(1, 3);

/// Which of B, C, D, E, H and L an opcode's low three bits name. M needs both H and L.
pub(super) fn named_register(bits: u8) -> RegisterBytes {
    match usize::from(bits & 7) {
        6 => RegisterBytes::words(3, 3),
        7 => RegisterBytes::NONE,
        number if number & 1 == 0 => RegisterBytes::high(1 + number / 2),
        number => RegisterBytes::low(1 + number / 2),
    }
}

impl Cpu for I8080 {
    fn pc(&self) -> u16 {
        self.0.immutable_registers().pc()
    }

    fn step<D: Devices>(&mut self, bus: &mut Bus<D>) {
        let before = self.0.cycle_count();
        self.0.execute_instruction(bus);
        bus.plane.tick(self.0.cycle_count() - before);
        if self.0.is_halted() {
            bus.plane.halt(Stop::Jammed { at: bus.plane.pc, opcode: 0x76 });
        }
    }

    fn reset<D: Devices>(&mut self, _bus: &mut Bus<D>) {
        self.go(0, 0);
    }

    fn go(&mut self, entry: u16, stack: u16) {
        self.0.registers().set_pc(entry);
        self.0.registers().set16(Reg16::SP, stack);
    }

    fn registers(&mut self) -> Registers {
        let r = self.0.immutable_registers();
        let mut all = Registers::default();
        all[..5].copy_from_slice(&PAIRS.map(|pair| r.get16(pair)));
        all[5] = r.pc();
        all
    }

    fn set_registers(&mut self, registers: &Registers) {
        let r = self.0.registers();
        PAIRS.into_iter().zip(registers).for_each(|(pair, &value)| r.set16(pair, value));
        // The core's `set16` changes the flags that do not exist.
        r.set8(Reg8::F, registers[0] as u8);
        r.set_pc(registers[5]);
    }

    fn ignores(memory: &Memory, at: u16) -> RegisterBytes {
        let op = memory.peek(at);
        let (target, source, hl) = (named_register(op >> 3), named_register(op), named_register(6));
        let number = 1 + usize::from(op >> 4 & 3);
        let pair = RegisterBytes::words(number, number);
        let used = match (op >> 6, op & 7) {
            (0, 1) => pair | hl.when(op & 8 != 0),
            (0, 2 | 3) => pair,
            (0, 4..=6) => target,
            (1, _) => target | source,
            (2, _) => source,
            // PUSH and POP; PCHL, SPHL and XTHL; XCHG
            (3, 1 | 5) if op & 8 == 0 => pair,
            _ if matches!(op, 0xE9 | 0xF9 | 0xE3) => hl,
            _ if op == 0xEB => RegisterBytes::words(2, 3),
            _ => RegisterBytes::NONE,
        };
        BC_DE_HL & !used
    }

    /// These opcodes mean the same on a Z80.
    fn decode(memory: &Memory, at: u16) -> Option<Op> {
        const A: Place = Place::Reg(Reg(7));
        const RESULT: [Place; 3] = [A, Place::Flags, Place::CARRY];
        let byte = |n: u16| memory.peek(at.wrapping_add(n));
        let reg = |number: u8| (number & 7 != 6).then_some(Place::Reg(Reg(number & 7)));
        let (opcode, word) = (byte(0), u16::from_le_bytes([byte(1), byte(2)]));
        let (target, source) = (reg(opcode >> 3), reg(opcode));
        let high = opcode >> 3 & 6;
        Some(match opcode {
            0x00 => Op::plain(1, &[], &[]),
            // LXI
            0x01 | 0x11 | 0x21 => Op::plain(3, &[], &[reg(high)?, reg(high + 1)?]),
            // INX and DCX set no flag, so they count only as "DCX B; MOV A,B; ORA C".
            0x03 | 0x13 | 0x23 | 0x0B | 0x1B | 0x2B => {
                let pair = [reg(high)?, reg(high + 1)?];
                let tests =
                    |first: u8, second: u8| (byte(1), byte(2)) == (0x78 | first, 0xB0 | second);
                if tests(high, high + 1) || tests(high + 1, high) {
                    let delta = if opcode & 8 == 0 { 1 } else { -1 };
                    Op::plain(3, &[], &RESULT)
                        .counting(Count { high: Some(pair[0]), ..Count::step(pair[1], delta) })
                } else {
                    Op::plain(1, &pair, &pair)
                }
            }
            0x32 => Op::plain(3, &[A], &[Place::Cell(word)]),
            0x3A => Op::plain(3, &[Place::Cell(word)], &[A]),
            // STC
            0x37 => Op::plain(1, &[], &[Place::CARRY]),
            // INR A or DCR A, and then CPI
            0x3C | 0x3D if byte(1) == 0xFE => {
                let step = Count::step(A, if opcode == 0x3C { 1 } else { -1 });
                Op::plain(3, &[], &RESULT[1..])
                    .counting(Count { goal: Some(byte(2).into()), ..step })
            }
            // INR, DCR, MVI
            0x01..0x40 => match opcode & 7 {
                4 => Op::plain(1, &[], &[Place::Flags]).counting(Count::step(target?, 1)),
                5 => Op::plain(1, &[], &[Place::Flags]).counting(Count::step(target?, -1)),
                6 => Op::plain(2, &[], &[target?]),
                _ => return None,
            },
            0x40..0x80 => Op::plain(1, &[source?], &[target?]),
            0xAF => Op::plain(1, &[], &RESULT),
            // ANA, XRA, ORA
            0xA0..0xB8 => Op::plain(1, &[A, source?], &RESULT),
            // CMP, CPI; ANI, XRI, ORI
            0xB8..0xC0 => Op::plain(1, &[A, source?], &RESULT[1..]),
            0xFE => Op::plain(2, &[A], &RESULT[1..]),
            0xE6 | 0xEE | 0xF6 => Op::plain(2, &[A], &RESULT),
            // XTHL twice; PUSH and POP of one pair
            0xE3 if byte(1) == 0xE3 => Op::through_stack(&[reg(4)?, reg(5)?]),
            0xC5 | 0xD5 | 0xE5 if byte(1) == opcode - 4 => {
                Op::through_stack(&[reg(high)?, reg(high + 1)?])
            }
            // ADI, SUI
            0xC6 | 0xD6 => {
                let delta = i32::from(byte(1)) * if opcode == 0xC6 { 1 } else { -1 };
                Op::plain(2, &[], &RESULT[1..])
                    .counting(Count { carry: Some(false), ..Count::step(A, delta) })
            }
            0xC2 => Op::branch(3, Test::NotZero, word),
            0xD2 => Op::branch(3, Test::Carry(false), word),
            0xDA => Op::branch(3, Test::Carry(true), word),
            0xF2 => Op::branch(3, Test::Plus, word),
            0xFA => Op::branch(3, Test::Minus, word),
            _ => return None,
        })
    }

    fn get(&self, reg: Reg) -> u8 {
        let r = self.0.immutable_registers();
        match reg {
            Reg::CARRY => r.get8(Reg8::F) & 1,
            Reg::STACK_LOW => r.get16(Reg16::SP) as u8,
            Reg::STACK_HIGH => (r.get16(Reg16::SP) >> 8) as u8,
            Reg(number) => r.get8(REGS[usize::from(number & 7)]),
        }
    }

    fn set(&mut self, reg: Reg, value: u8) {
        self.0.registers().set8(REGS[usize::from(reg.0 & 7)], value);
    }
}

impl<D: Devices> Machine for Bus<D> {
    fn peek(&mut self, address: u16) -> u8 {
        self.read(address)
    }

    fn poke(&mut self, address: u16, value: u8) {
        self.write(address, value);
    }

    fn port_in(&mut self, port: u16) -> u8 {
        self.input(port as u8)
    }

    fn port_out(&mut self, port: u16, value: u8) {
        self.output(port as u8, value);
    }
}
