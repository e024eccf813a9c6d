//! Running one program with and without skipping, and making programs from random pieces.

use super::*;
use fastrand::Rng;

pub const EXIT: u16 = 0x8000;

/// Pieces of machine code, in which `None` is a random byte.
pub type Pieces = &'static [&'static [Option<u8>]];

macro_rules! pieces {
    (@ _) => { None };
    (@ $byte:literal) => { Some($byte) };
    ($([$($byte:tt)*])*) => { &[$(&[$(pieces!(@ $byte)),*]),*] };
}

pub(super) use pieces;

pub fn add_pieces(pieces: Pieces, count: usize, code: &mut Vec<u8>, rng: &mut Rng) {
    for _ in 0..count {
        let piece = pieces[rng.usize(..pieces.len())];
        code.extend(piece.iter().map(|byte| byte.unwrap_or_else(|| rng.u8(..) >> rng.u8(..5))));
    }
}

/// Counts the instructions that the core really runs.
#[derive(Default)]
struct Counted<C>(C, u64);

impl<C: Cpu> Cpu for Counted<C> {
    fn pc(&self) -> u16 {
        self.0.pc()
    }
    fn step<D: Devices>(&mut self, bus: &mut Bus<D>) {
        self.1 += 1;
        self.0.step(bus);
    }
    fn reset<D: Devices>(&mut self, bus: &mut Bus<D>) {
        self.0.reset(bus);
    }
    fn go(&mut self, entry: u16, stack: u16) {
        self.0.go(entry, stack);
    }
    fn registers(&mut self) -> Registers {
        self.0.registers()
    }
    fn set_registers(&mut self, registers: &Registers) {
        self.0.set_registers(registers);
    }
    fn ignores(memory: &Memory, at: u16) -> RegisterBytes {
        C::ignores(memory, at)
    }
    fn decode(memory: &Memory, at: u16) -> Option<Op> {
        C::decode(memory, at)
    }
    fn get(&self, reg: Reg) -> u8 {
        self.0.get(reg)
    }
    fn set(&mut self, reg: Reg, value: u8) {
        self.0.set(reg, value);
    }
    fn fetches(&self) -> u8 {
        self.0.fetches()
    }
    fn uses_fetches(memory: &Memory, at: u16) -> bool {
        C::uses_fetches(memory, at)
    }
    fn add_fetches(&mut self, count: u8) {
        self.0.add_fetches(count);
    }
    fn branched(&mut self) {
        self.0.branched();
    }
}

/// Compares everything at each of several random deadlines. Gives the instructions counted, and
/// those really run when skipping.
pub fn compare<C: Cpu>(origin: u16, code: &[u8], longest_slice: u64, rng: &mut Rng) -> (u64, u64) {
    compare_slices::<C>(origin, code, 6, longest_slice, rng)
}

pub fn compare_slices<C: Cpu>(
    origin: u16,
    code: &[u8],
    slices: usize,
    longest_slice: u64,
    rng: &mut Rng,
) -> (u64, u64) {
    let (clock, wait) = (Clock::khz(rng.u64(500..5000)), Time::ns(rng.u64(0..2) * 250));
    let mut sides = [false, true].map(|skip| {
        let mut bus = bus(origin, code);
        bus.plane.clock = clock;
        bus.plane.memory.set_kind(0xF000..=0xF0FF, Page::Device);
        bus.plane.memory.set_kind(0xE000..=0xE0FF, Page::Device);
        bus.plane.memory.set_wait(0x0300..=0x03FF, wait);
        let mut runner = Runner::<Counted<C>>::new(skip);
        runner.go(origin, 0x70FF, Some(EXIT));
        (runner, bus)
    });
    let mut until = Time::ZERO;
    for _ in 0..slices {
        until += Time::us(rng.u64(longest_slice / 100..longest_slice));
        let [slow, fast] = sides.each_mut().map(|(runner, bus)| {
            let stop = runner.run(bus, until);
            let plane = &bus.plane;
            let state = (
                runner.cpu.registers(),
                runner.cpu.fetches(),
                [0x0000, 0x4000, 0x7000].map(|at| plane.memory.slice(at, 0x500).to_vec()),
            );
            (stop, plane.now, plane.instructions, state, bus.devices.clone())
        });
        assert!(slow == fast, "{code:02X?} at {origin:04X}");
        if slow.0.is_some() {
            break;
        }
    }
    (sides[1].1.plane.instructions, sides[1].0.cpu.1)
}
