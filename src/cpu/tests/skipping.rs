//! Generated loops, run side by side with and without skipping.

use super::side_by_side::{EXIT, Pieces, add_pieces, compare, pieces};
use super::*;
use fastrand::Rng;

/// The makings of loops on one CPU.
struct Dialect {
    fillers: Pieces,
    steps: Pieces,
    /// Opcodes of branches, and whether each is relative.
    branches: &'static [(u8, bool)],
    jump: u8,
    address: fn(u16) -> [u8; 2],
}

const MOS: Dialect = Dialect {
    fillers: pieces!([0xEA] [0x18] [0x38] [0x38] [0xA9 _] [0xA2 _] [0xA2 _] [0xA0 _] [0xAA] [0xA8] [0x8A]
        [0x98] [0x85 0x10] [0xA6 0x10] [0x8C 0x11 0x00] [0x24 0x11] [0xE8] [0xF8] [0xD8] [0x48 0x68]
        [0xA9 _ 0x8D 0x00 0xF0 0xAD 0x00 0xF0 0xD0 0xFB] [0xEE 0x01 0x03]),
    steps: pieces!([0xCA] [0xCA] [0x88] [0x88] [0xE8] [0xC8] [0xC6 0x10] [0xEE 0x11 0x00] [0xE9 0x01]
        [0x69 0x01] [0xE9 _] [0x69 0x03] [0xE8 0xE0 _] [0x88 0xC0 _]),
    branches: &[
        (0xD0, true),
        (0xD0, true),
        (0xD0, true),
        (0x10, true),
        (0x30, true),
        (0x90, true),
        (0xB0, true),
    ],
    jump: 0x4C,
    address: u16::to_le_bytes,
};

const MOTOROLA: Dialect = Dialect {
    fillers: pieces!([0x01] [0x0C] [0x0D] [0x86 _] [0xC6 _] [0xC6 _] [0xCE 0x00 _] [0xCE 0x00 _] [0x16]
        [0x17] [0x4F] [0x5F] [0x97 0x10] [0xD6 0x10] [0xDF 0x11] [0xDE 0x10] [0x7D 0x00 0x11] [0x08]
        [0x36 0x32] [0x37 0x33] [0x7C 0x03 0x01] [0x8E 0x00 0x11]
        [0x86 _ 0xB7 0xF0 0x00 0xB6 0xF0 0x00 0x26 0xFB]),
    steps: pieces!([0x09] [0x09] [0x08] [0x4A] [0x5A] [0x5A] [0x4C] [0x7A 0x00 0x10] [0x7C 0x00 0x11]
        [0x80 0x01] [0xC0 _] [0xCB 0x03] [0x08 0x8C 0x01 _] [0x09 0x8C 0x00 _] [0x5C 0xC1 _]),
    branches: &[
        (0x26, true),
        (0x26, true),
        (0x26, true),
        (0x2A, true),
        (0x2B, true),
        (0x24, true),
        (0x25, true),
    ],
    jump: 0x7E,
    address: u16::to_be_bytes,
};

const INTEL: Dialect = Dialect {
    fillers: pieces!([0x00] [0x3E _] [0x06 _] [0x0E _] [0x16 _] [0x01 _ 0x01] [0x11 _ 0x00] [0x47] [0x78]
        [0x4A] [0x7B] [0xAF] [0xB1] [0x23] [0x0C] [0x32 0x10 0x00] [0x3A 0x10 0x00] [0x37] [0xE3 0xE3]
        [0xC5 0xC1] [0xE5 0xE1] [0xB8] [0xFE _] [0xE6 _] [0xEE _] [0x31 0x11 0x00] [0x31 0x02 0xF0]
        [0x3E _ 0xD3 0x00] [0xDB 0x00] [0x32 0x01 0x03]),
    steps: pieces!([0x3D] [0x05] [0x0D] [0x15] [0x1C] [0x0B 0x78 0xB1] [0x1B 0x7B 0xB2] [0x23 0x7C 0xB5]
        [0xD6 0x01] [0xD6 _] [0xC6 0x01] [0xDB 0x00 0xB7] [0x3C 0xFE _] [0x3D 0xFE _]),
    branches: &[
        (0xC2, false),
        (0xC2, false),
        (0xC2, false),
        (0xF2, false),
        (0xFA, false),
        (0xD2, false),
        (0xDA, false),
    ],
    jump: 0xC3,
    address: u16::to_le_bytes,
};

const ZILOG: Dialect = Dialect {
    fillers: pieces!([0x00] [0x3E _] [0x06 _] [0x06 _] [0x0E _] [0x11 _ 0x00] [0x41] [0x79] [0xAF] [0x2B]
        [0x32 0x10 0x00] [0xCB 0x46 0xF5 0xE1] [0xED 0x5F] [0x3E _ 0xD3 0x00] [0x37] [0xDD 0xFD]
        [0xE3 0xE3] [0xD5 0xD1] [0xFE _] [0x31 _ 0x03]),
    branches: &[
        (0x10, true),
        (0x10, true),
        (0x20, true),
        (0x20, true),
        (0xC2, false),
        (0xF2, false),
        (0x30, true),
    ],
    ..INTEL
};

impl Dialect {
    fn add_loop(&self, origin: u16, depth: u8, code: &mut Vec<u8>, rng: &mut Rng) {
        let head = code.len();
        add_pieces(self.fillers, rng.usize(..3), code, rng);
        if depth > 0 && rng.bool() {
            self.add_loop(origin, depth - 1, code, rng);
        }
        add_pieces(self.steps, 1, code, rng);
        add_pieces(self.fillers, rng.usize(..5) / 4, code, rng);
        let (opcode, relative) = self.branches[rng.usize(..self.branches.len())];
        code.push(opcode);
        match relative {
            true => code.push(head.wrapping_sub(code.len() + 1) as u8),
            false => code.extend((origin + head as u16).to_le_bytes()),
        }
    }

    fn check<C: Cpu>(&self) {
        let mut shortened = 0;
        for seed in 0..1500 {
            let rng = &mut Rng::with_seed(seed);
            let (origin, mut code) = (rng.u16(0x2E0..0x304), Vec::new());
            for _ in 0..2 {
                add_pieces(self.fillers, rng.usize(..4), &mut code, rng);
                self.add_loop(origin, 2, &mut code, rng);
            }
            // Going round again meets the same loops with other values.
            code.push(self.jump);
            code.extend((self.address)(origin));
            let (counted, run) = compare::<C>(origin, &code, 20_000, rng);
            shortened += u32::from(run * 2 < counted);
        }
        assert!(shortened > 250, "only {shortened} programs had most of their turns skipped");
    }
}

#[test]
fn generated_6502_loops_come_out_the_same() {
    MOS.check::<Mos6502>();
}

#[test]
fn generated_6800_loops_come_out_the_same() {
    MOTOROLA.check::<M6800>();
}

#[test]
fn generated_8080_loops_come_out_the_same() {
    INTEL.check::<I8080>();
}

#[test]
fn generated_z80_loops_come_out_the_same() {
    ZILOG.check::<Z80>();
}

#[test]
fn random_bytes_come_out_the_same_and_never_panic() {
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let mut code = vec![0; 0x7000];
        rng.fill(&mut code);
        compare::<Mos6502>(0, &code, 2000, rng);
        compare::<M6800>(0, &code, 2000, rng);
        compare::<I8080>(0, &code, 2000, rng);
        compare::<Z80>(0, &code, 2000, rng);
    }
}

#[test]
fn the_usual_waiting_loops_are_skipped_whole() {
    let rng = &mut Rng::with_seed(0);
    let runs = [
        // DEX; BNE; DEY; BNE, with one head for both
        compare::<Mos6502>(
            0x200,
            &[0xCA, 0xD0, 0xFD, 0x88, 0xD0, 0xFA, 0x4C, 0x00, 0x80],
            10_000_000,
            rng,
        ),
        // Counters in zero page
        compare::<Mos6502>(
            0x200,
            &[0xC6, 0x10, 0xD0, 0xFC, 0xC6, 0x11, 0xD0, 0xF8, 0x4C, 0x00, 0x80],
            10_000_000,
            rng,
        ),
        // DEX; BNE
        compare::<M6800>(0x200, &[0x09, 0x26, 0xFD, 0x7E, 0x80, 0x00], 10_000_000, rng),
        // LD B,0; DJNZ; DEC C; JR NZ
        compare::<Z80>(
            0x200,
            &[0x06, 0x00, 0x10, 0xFE, 0x0D, 0x20, 0xF9, 0xC3, 0x00, 0x80],
            10_000_000,
            rng,
        ),
        // XTHL; XTHL; INR A; CPI; JNZ; DCR B; JNZ
        compare::<I8080>(
            0x200,
            &[
                0xE3, 0xE3, 0x3C, 0xFE, 0x00, 0xC2, 0x00, 0x02, 0x05, 0xC2, 0x00, 0x02, 0xC3, 0x00,
                0x80,
            ],
            100_000_000,
            rng,
        ),
        // DCX B; MOV A,B; ORA C; JNZ
        compare::<I8080>(
            0x200,
            &[0x0B, 0x78, 0xB1, 0xC2, 0x00, 0x02, 0xC3, 0x00, 0x80],
            10_000_000,
            rng,
        ),
    ];
    for (counted, run) in runs {
        assert!(counted > 65_000 && run < 80, "{run} of {counted}");
    }
    // Make the device busy, and poll it through a subroutine.
    let poll = [
        0x3E, 0xFF, 0xD3, 0x00, 0xCD, 0x0D, 0x02, 0xC2, 0x04, 0x02, 0xC3, 0x00, 0x80, 0xDB, 0x00,
        0xB7, 0xC9,
    ];
    let (counted, run) = compare::<I8080>(0x200, &poll, 10_000_000, rng);
    assert!(counted > 120 && run < 30, "{run} of {counted}");
}

#[test]
fn a_polling_loop_that_watches_the_refresh_register_is_not_hung() {
    for prefixes in [&[][..], &[0xDD], &[0xFD], &[0xDD, 0xFD], &[0xFD, 0xDD, 0xDD]] {
        // XOR A; IN A,(0); LD A,R; CP 70; JP C,0200; JP EXIT
        let tail = [0xED, 0x5F, 0xFE, 0x70, 0xDA, 0x00, 0x02, 0xC3, 0x00, 0x80];
        let mut bus = bus(0x200, &[0x00; 0x20]);
        let mut runner = Runner::<Z80>::new(true);
        // Other code runs at these addresses first.
        bus.plane.memory.fit_all(0x220, &[0xC3, 0x00, 0x02]);
        runner.go(0x200, 0x7000, Some(EXIT));
        while bus.plane.instructions < 0x21 {
            let next = bus.plane.now + Time::ps(1);
            runner.run(&mut bus, next);
        }
        bus.plane.memory.fit_all(0x200, &[&[0xAF, 0xDB, 0x00], prefixes, &tail].concat());
        assert_eq!(runner.run(&mut bus, Time::secs(1)), Some(Stop::Returned), "{prefixes:02X?}");
    }
}
