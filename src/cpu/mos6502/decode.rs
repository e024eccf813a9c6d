//! The 6502 instructions that a countdown loop may hold.

use crate::cpu::Memory;
use crate::cpu::skip::{Count, Op, Place, Reg, Test};
use Place::Flags;

pub(super) const A: Reg = Reg(0);
pub(super) const X: Reg = Reg(1);
pub(super) const Y: Reg = Reg(2);

pub(super) fn decode(memory: &Memory, at: u16) -> Option<Op> {
    let byte = |n: u16| memory.peek(at.wrapping_add(n));
    let opcode = byte(0);
    let [a, x, y] = [A, X, Y].map(Place::Reg);
    // For loads and stores: the register, and the operand in zero page or absolute.
    let register = [y, a, x, x][usize::from(opcode & 3)];
    let (len, cell) = match opcode & 8 {
        0 => (2, Place::Cell(byte(1).into())),
        _ => (3, Place::Cell(u16::from_le_bytes([byte(1), byte(2)]))),
    };
    let step = |index: Place, delta: i32, compare: u8| match byte(1) == compare {
        true => Op::plain(3, &[], &[Flags, Place::CARRY])
            .counting(Count { goal: Some(byte(2).into()), ..Count::step(index, delta) }),
        false => Op::plain(1, &[], &[Flags]).counting(Count::step(index, delta)),
    };
    let add = |sign: i32, carry: bool| {
        Op::plain(2, &[Place::CARRY, Place::Reg(Reg::DECIMAL)], &[Flags, Place::CARRY])
            .counting(Count { carry: Some(carry), ..Count::step(a, sign * i32::from(byte(1))) })
    };
    let branch =
        |test| Op::branch(2, test, at.wrapping_add(2).wrapping_add_signed((byte(1) as i8).into()));
    Some(match opcode {
        0xEA => Op::plain(1, &[], &[]),
        0x18 | 0x38 => Op::plain(1, &[], &[Place::CARRY]),
        0xA0 | 0xA9 | 0xA2 => Op::plain(2, &[], &[register, Flags]),
        0xA4..=0xA6 | 0xAC..=0xAE => Op::plain(len, &[cell], &[register, Flags]),
        0x84..=0x86 | 0x8C..=0x8E => Op::plain(len, &[register], &[cell]),
        0x24 | 0x2C => Op::plain(len, &[a, cell], &[Flags]),
        // PHA; PLA
        0x48 if byte(1) == 0x68 => Op { writes: vec![a, Flags], ..Op::through_stack(&[a]) },
        0xAA => Op::plain(1, &[a], &[x, Flags]),
        0xA8 => Op::plain(1, &[a], &[y, Flags]),
        0x8A => Op::plain(1, &[x], &[a, Flags]),
        0x98 => Op::plain(1, &[y], &[a, Flags]),
        0xCA => step(x, -1, 0xE0),
        0xE8 => step(x, 1, 0xE0),
        0x88 => step(y, -1, 0xC0),
        0xC8 => step(y, 1, 0xC0),
        0xC6 | 0xCE => Op::plain(len, &[], &[Flags]).counting(Count::step(cell, -1)),
        0xE6 | 0xEE => Op::plain(len, &[], &[Flags]).counting(Count::step(cell, 1)),
        0x69 => add(1, false),
        0xE9 => add(-1, true),
        0x10 => branch(Test::Plus),
        0x30 => branch(Test::Minus),
        0x90 => branch(Test::Carry(false)),
        0xB0 => branch(Test::Carry(true)),
        0xD0 => branch(Test::NotZero),
        _ => return None,
    })
}
