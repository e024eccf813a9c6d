//! Generated drivers that make passes, run side by side with and without skipping.

use super::side_by_side::{EXIT, Pieces, add_pieces, compare_slices, pieces};
use super::*;
use fastrand::Rng;

/// The makings of such drivers on one CPU. The data are at 4000, the programmer is at E000, and
/// the count of passes is at 0010 or in a register that the plain pieces leave alone.
struct Dialect {
    /// Points at the first byte.
    begin_pass: &'static [u8],
    pulse: &'static [u8],
    /// Moves on, and then compares with the number of bytes, which follows it.
    next_byte: &'static [u8],
    /// Each steps a count of passes, and compares it with the number that follows.
    next_pass: &'static [&'static [u8]],
    /// Sets the count of a burst's pulses, at 0016, to the number between the two.
    begin_burst: [&'static [u8]; 2],
    /// Pulses the same byte again, and steps that count down.
    next_pulse: &'static [u8],
    /// Pieces that are the same in every pass, until a bit begins to read as programmed.
    plain: Pieces,
    /// Pieces that depend on the pass, or change what a later one reads.
    awkward: Pieces,
    jump_if_not_equal: fn(u16) -> Vec<u8>,
    jump: fn(u16) -> Vec<u8>,
}

fn low_first(opcodes: &[u8], address: u16) -> Vec<u8> {
    [opcodes, &address.to_le_bytes()].concat()
}

fn high_first(opcodes: &[u8], address: u16) -> Vec<u8> {
    [opcodes, &address.to_be_bytes()].concat()
}

/// Y is the byte, and X may count passes.
const MOS: Dialect = Dialect {
    begin_pass: &[0xA0, 0x00],
    pulse: &[0xB9, 0x00, 0x40, 0x99, 0x00, 0xE0],
    next_byte: &[0xC8, 0xC0],
    next_pass: &[&[0xE6, 0x10, 0xA5, 0x10, 0xC9], &[0xE8, 0xE0]],
    begin_burst: [&[0xA9], &[0x85, 0x16]],
    next_pulse: &[0xA9, 0x55, 0x8D, 0xFF, 0xE0, 0xC6, 0x16],
    plain: pieces!([0xEA] [0xA9 _ 0x48 0x68] [0x84 0x11] [0xA9 _ 0x85 0x12 0xC6 0x12 0xD0 0xFC]
        [0xAD 0x00 0xF0 0xD0 0xFB] [0xB9 0x00 0xE0 0x99 0x00 0x41] [0xB9 0x00 0xE0 0x30 0x01 0xEA]
        [0x99 0x00 0xE0] [0x98 0x69 _ 0x99 0x00 0x42]),
    awkward: pieces!([0xA5 0x10 0xC9 0x0F 0xD0 0x03 0xEE 0x03 0x40] [0xE0 0x0C 0xD0 0x01 0xEA]
        [0xC0 0x05 0xD0 0x02 0xE6 0x13] [0xC0 0x03 0xD0 0x03 0x8E 0x07 0x40] [0xF8] [0xD8] [0x08]
        [0xC0 0x04 0xD0 0x04 0xC6 0x14 0xD0 0xFC] [0x86 0x14] [0xEE 0x09 0x02] [0x8D 0x01 0xF0] [_] [_ _]),
    jump_if_not_equal: |to| low_first(&[0xF0, 0x03, 0x4C], to),
    jump: |to| low_first(&[0x4C], to),
};

/// X points into the programmer, and B may count passes. Each byte's datum is the same.
const MOTOROLA: Dialect = Dialect {
    begin_pass: &[0xCE, 0xE0, 0x00],
    pulse: &[0xB6, 0x40, 0x03, 0xA7, 0x00],
    next_byte: &[0x08, 0x8C, 0xE0],
    next_pass: &[&[0x7C, 0x00, 0x10, 0x96, 0x10, 0x81], &[0x5C, 0xC1]],
    begin_burst: [&[0x86], &[0x97, 0x16]],
    next_pulse: &[0x86, 0x55, 0xB7, 0xE0, 0xFF, 0x7A, 0x00, 0x16],
    plain: pieces!([0x01] [0x86 _ 0x36 0x32] [0xDF 0x11] [0x86 _ 0x4A 0x26 0xFD]
        [0xB6 0xF0 0x00 0x26 0xFB] [0xA6 0x00 0x97 0x15] [0xA6 0x00 0x2B 0x01 0x01] [0xEF 0x00] [0x6C 0x00]),
    awkward: pieces!([0x96 0x10 0x81 0x0F 0x26 0x03 0x7C 0x40 0x03] [0xC1 0x0C 0x26 0x01 0x01]
        [0x8C 0xE0 0x05 0x26 0x03 0x7C 0x00 0x13] [0x8C 0xE0 0x03 0x26 0x03 0xF7 0x40 0x03] [0x37]
        [0x8C 0xE0 0x04 0x26 0x05 0x7A 0x00 0x14 0x26 0xFB] [0xD7 0x14] [0x7C 0x02 0x09] [0x19]
        [0xB7 0xF0 0x01] [_] [_ _]),
    jump_if_not_equal: |to| high_first(&[0x27, 0x03, 0x7E], to),
    jump: |to| high_first(&[0x7E], to),
};

/// HL points at the data and DE into the programmer. B may count passes.
const INTEL: Dialect = Dialect {
    begin_pass: &[0x21, 0x00, 0x40, 0x11, 0x00, 0xE0],
    pulse: &[0x7E, 0x12],
    next_byte: &[0x23, 0x13, 0x7B, 0xFE],
    next_pass: &[&[0x21, 0x10, 0x00, 0x34, 0x7E, 0xFE], &[0x04, 0x78, 0xFE]],
    begin_burst: [&[0x3E], &[0x32, 0x16, 0x00]],
    next_pulse: &[0xAF, 0x32, 0xFF, 0xE0, 0x3A, 0x16, 0x00, 0x3D, 0x32, 0x16, 0x00],
    plain: pieces!([0x00] [0xE5 0xE1] [0x22 0x11 0x00] [0x0E _] [0xDB 0x00] [0x1A 0x32 0x15 0x00] [0x12]
        [0x3E _ 0xD3 0x00] [0x37] [0x3F] [0x7D 0xC6 _ 0x4F]),
    awkward: pieces!([0x3A 0x10 0x00 0xFE 0x0F 0x9F 0x32 0x03 0x40] [0x78 0xE6 0x08 0x77] [0x34]
        [0x7B 0xFE 0x01 0x9F 0x81 0x4F] [0xC5 0xC1] [0xF5] [0x1A 0x77] [0x78 0x32 0x0C 0x02]
        [0x32 0x01 0xF0] [_] [_ _]),
    jump_if_not_equal: |to| low_first(&[0xC2], to),
    jump: |to| low_first(&[0xC3], to),
};

const ZILOG: Dialect = Dialect {
    next_pass: &[INTEL.next_pass[0], INTEL.next_pass[1], &[0xDD, 0x23, 0xDD, 0x7D, 0xFE]],
    plain: pieces!([0x00] [0xE5 0xE1] [0x3E _ 0x3D 0x20 0xFD] [0xDB 0x00 0xB7 0x20 0xFB] [0x12] [0x37]
        [0x3F] [0x1A 0x32 0x15 0x00] [0x1A 0xB7 0x28 0x01 0x00] [0xCB 0x46] [0xCB 0x01] [0x08]
        [0xFD 0x21 _ _]),
    awkward: pieces!([0x3A 0x10 0x00 0xFE 0x0F 0x20 0x01 0x34] [0x78 0xFE 0x0C 0x20 0x01 0x00]
        [0x7B 0xFE 0x05 0x20 0x01 0x70] [0x7B 0xFE 0x02 0x20 0x04 0xED 0x5F 0x77 0x12] [0xC5 0xC1] [0xF5]
        [0x7B 0xFE 0x04 0x20 0x04 0xD9 0x10 0xFE 0xD9] [0xD9 0x40 0x04 0xD9] [0xED 0xA0] [0x1A 0x77]
        [0x78 0x32 0x0C 0x02] [0x32 0x01 0xF0] [0xDD 0xFD] [_] [_ _]),
    ..INTEL
};

const ORIGIN: u16 = 0x200;

impl Dialect {
    /// Thirty passes over `bytes`, with pieces wherever `fill` puts them. With a `burst`, each byte
    /// gets so many more pulses at once.
    fn driver(
        &self,
        bytes: u8,
        counter: usize,
        burst: Option<u8>,
        mut fill: impl FnMut(&mut Vec<u8>),
    ) -> Vec<u8> {
        let mut code = self.begin_pass.to_vec();
        let byte_loop = ORIGIN + code.len() as u16;
        fill(&mut code);
        code.extend(self.pulse);
        fill(&mut code);
        if let Some(count) = burst {
            code.extend(self.begin_burst.join(&count));
            let pulse_loop = ORIGIN + code.len() as u16;
            fill(&mut code);
            code.extend([self.next_pulse, &(self.jump_if_not_equal)(pulse_loop)].concat());
        }
        code.extend([self.next_byte, &[bytes], &(self.jump_if_not_equal)(byte_loop)].concat());
        fill(&mut code);
        let next_pass = self.next_pass[counter % self.next_pass.len()];
        code.extend([next_pass, &[30], &(self.jump_if_not_equal)(ORIGIN)].concat());
        [code, (self.jump)(EXIT)].concat()
    }

    fn check<C: Cpu>(&self) {
        let rng = &mut Rng::with_seed(0);
        for counter in 0..self.next_pass.len() {
            let code = self.driver(250, counter, None, |_| {});
            let (counted, run) = compare_slices::<C>(ORIGIN, &code, 6, 100_000_000, rng);
            assert!(counted > 30_000 && run * 5 < counted, "{run} of {counted}, counter {counter}");
        }
        let code = self.driver(20, 0, Some(60), |_| {});
        let (counted, run) = compare_slices::<C>(ORIGIN, &code, 6, 100_000_000, rng);
        assert!(counted > 30_000 && run * 4 < counted, "{run} of {counted}, in bursts");
        for seed in 0..700 {
            let rng = &mut Rng::with_seed(seed);
            let burst = (seed >= 400).then(|| rng.u8(2..24));
            let code = self.driver(rng.u8(2..40), rng.usize(..6), burst, |code| {
                for _ in 0..rng.usize(..4) {
                    let pieces = if rng.u8(..4) == 0 { self.awkward } else { self.plain };
                    add_pieces(pieces, 1, code, rng);
                }
            });
            compare_slices::<C>(ORIGIN, &code, 25, 20_000, rng);
        }
    }
}

#[test]
fn generated_6502_passes_come_out_the_same() {
    MOS.check::<Mos6502>();
}

#[test]
fn generated_6800_passes_come_out_the_same() {
    MOTOROLA.check::<M6800>();
}

#[test]
fn generated_8080_passes_come_out_the_same() {
    INTEL.check::<I8080>();
}

#[test]
fn generated_z80_passes_come_out_the_same() {
    ZILOG.check::<Z80>();
}

/// Runs every opcode twice, with other values in the registers that it is said to ignore.
fn check_ignored_registers<C: Cpu>() {
    let mut rng = Rng::with_seed(0);
    let mut memory = vec![0; 0x10000];
    rng.fill(&mut memory);
    let mut bus = bus(0, &memory);
    for opcode in (0..=255).flat_map(|opcode| [opcode; 40]) {
        let mut random = || {
            let mut cpu = C::default();
            // The Z80's interrupt mode is at most 2.
            cpu.set_registers(&std::array::from_fn(|n| if n == 13 { 1 } else { rng.u16(..) }));
            cpu.go(ORIGIN, 0x7000);
            cpu.registers()
        };
        let (first, other, code) = (random(), random(), [opcode, rng.u8(..), rng.u8(..)]);
        bus.plane.memory.fit_all(ORIGIN, &code);
        let ignored = C::ignores(&bus.plane.memory, ORIGIN);
        let [one, two] = [first, ignored.select(&other, &first)].map(|before| {
            let mut cpu = C::default();
            cpu.set_registers(&before);
            assert_eq!(cpu.registers(), before);
            bus.plane.log_cycles();
            bus.plane.journal = Some(Vec::new());
            (bus.plane.now, bus.devices) = (Time::ZERO, Probe::default());
            cpu.step(&mut bus);
            for (address, value) in bus.plane.journal.take().into_iter().flatten() {
                bus.plane.memory.fit(address, value);
            }
            let after = cpu.registers();
            assert_eq!(ignored.select(&before, &after), after, "{code:02X?} changes one");
            let seen = (bus.plane.take_cycles(), bus.plane.now, bus.devices.busy_until);
            (ignored.select(&first, &after), seen)
        });
        assert_eq!(one, two, "{code:02X?} reads one");
    }
}

#[test]
fn no_instruction_reads_or_changes_a_register_that_it_is_said_to_ignore() {
    check_ignored_registers::<Mos6502>();
    check_ignored_registers::<M6800>();
    check_ignored_registers::<I8080>();
    check_ignored_registers::<Z80>();
}
