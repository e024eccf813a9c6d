//! The 6800 instructions that a countdown loop may hold.
//!
//! None of them reads V or H, so those flags need no place.

use crate::cpu::Memory;
use crate::cpu::skip::{Count, Op, Place, Reg, Test};
use Place::Flags;

pub(super) const A: Reg = Reg(0);
pub(super) const B: Reg = Reg(1);
pub(super) const X_HIGH: Reg = Reg(2);
pub(super) const X_LOW: Reg = Reg(3);
/// INX and DEX set Z and leave N alone, so N has a place of its own beside `Flags`.
pub(super) const SIGN: Reg = Reg(4);

const N: Place = Place::Reg(SIGN);
const X: [Place; 2] = [Place::Reg(X_HIGH), Place::Reg(X_LOW)];

pub(super) fn decode(memory: &Memory, at: u16) -> Option<Op> {
    let byte = |n: u16| memory.peek(at.wrapping_add(n));
    let word = |n: u16| u16::from_be_bytes([byte(n), byte(n + 1)]);
    let opcode = byte(0);
    let [a, b] = [A, B].map(Place::Reg);
    // For opcodes from 80 up: the accumulator, and the operand if it is direct or extended.
    let accumulator = if opcode & 0x40 == 0 { a } else { b };
    let (len, address) = if opcode & 0x20 == 0 { (2, byte(1).into()) } else { (3, word(1)) };
    let cells = [address, address.wrapping_add(1)].map(Place::Cell);
    let cell = cells[0];

    let step = |counter: Place, delta: i32, compare: u8| match byte(1) == compare {
        true => Op::plain(3, &[], &[Flags, N, Place::CARRY])
            .counting(Count { goal: Some(byte(2).into()), ..Count::step(counter, delta) }),
        false => Op::plain(1, &[], &[Flags, N]).counting(Count::step(counter, delta)),
    };
    let step_x = |delta: i32| {
        let count = Count { high: Some(X[0]), ..Count::step(X[1], delta) };
        match byte(1) {
            // CPX #
            0x8C => Op::plain(4, &[], &[Flags, N]).counting(Count { goal: Some(word(2)), ..count }),
            _ => Op::plain(1, &[], &[Flags]).counting(count),
        }
    };
    let add = |sign: i32| {
        let count = Count::step(accumulator, sign * i32::from(byte(1)));
        Op::plain(2, &[], &[Flags, N, Place::CARRY]).counting(Count { carry: Some(false), ..count })
    };
    let branch =
        |test| Op::branch(2, test, at.wrapping_add(2).wrapping_add_signed((byte(1) as i8).into()));
    let branch_on_sign = |test| Op { reads: vec![N], ..branch(test) };
    Some(match opcode {
        0x01 => Op::plain(1, &[], &[]),
        0x0C | 0x0D => Op::plain(1, &[], &[Place::CARRY]),
        0x16 => Op::plain(1, &[a], &[b, Flags, N]),
        0x17 => Op::plain(1, &[b], &[a, Flags, N]),
        0x4F => Op::plain(1, &[], &[a, Flags, N, Place::CARRY]),
        0x5F => Op::plain(1, &[], &[b, Flags, N, Place::CARRY]),
        0x86 | 0xC6 => Op::plain(2, &[], &[accumulator, Flags, N]),
        0x96 | 0xB6 | 0xD6 | 0xF6 => Op::plain(len, &[cell], &[accumulator, Flags, N]),
        0x97 | 0xB7 | 0xD7 | 0xF7 => Op::plain(len, &[accumulator], &[cell, Flags, N]),
        0xCE => Op::plain(3, &[], &[X[0], X[1], Flags, N]),
        0xDE | 0xFE => Op::plain(len, &cells, &[X[0], X[1], Flags, N]),
        0xDF | 0xFF => Op::plain(len, &X, &[cell, cells[1], Flags, N]),
        0x7D => Op::plain(3, &[cell], &[Flags, N, Place::CARRY]),
        // PSHA; PULA and PSHB; PULB
        0x36 if byte(1) == 0x32 => Op::through_stack(&[a]),
        0x37 if byte(1) == 0x33 => Op::through_stack(&[b]),
        0x08 => step_x(1),
        0x09 => step_x(-1),
        0x4A => step(a, -1, 0x81),
        0x4C => step(a, 1, 0x81),
        0x5A => step(b, -1, 0xC1),
        0x5C => step(b, 1, 0xC1),
        0x7A => Op::plain(3, &[], &[Flags, N]).counting(Count::step(cell, -1)),
        0x7C => Op::plain(3, &[], &[Flags, N]).counting(Count::step(cell, 1)),
        0x80 | 0xC0 => add(-1),
        0x8B | 0xCB => add(1),
        0x24 => branch(Test::Carry(false)),
        0x25 => branch(Test::Carry(true)),
        0x26 => branch(Test::NotZero),
        0x2A => branch_on_sign(Test::Plus),
        0x2B => branch_on_sign(Test::Minus),
        _ => return None,
    })
}
