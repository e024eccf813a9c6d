use super::*;

/// Runs `code` from 0200 with the stack at 01FF. Gives the cycles of its last instruction, with
/// the idle ones in brackets, and then A and the flags.
fn run(code: &[u8], instructions: usize) -> (String, u8, u8) {
    let mut bus = bus(0x200, code);
    let mut cpu = M6800::default();
    cpu.go(0x200, 0x1FF);
    for _ in 0..instructions {
        bus.plane.log_cycles();
        cpu.step(&mut bus);
    }
    let words = bus.plane.take_cycles().into_iter().map(|cycle| match cycle {
        Cycle::Read(address, _) => format!("{address:04X}"),
        Cycle::Write(address, value) => format!("{address:04X}={value:02X}"),
        Cycle::Idle(address) => format!("({address:04X})"),
    });
    let registers = cpu.registers();
    (words.collect::<Vec<_>>().join(" "), registers[0] as u8, registers[4] as u8)
}

#[test]
fn each_kind_of_instruction_has_its_bus_cycles() {
    for (code, instructions, expected) in [
        // LDX #$30F8; LDAA $10,X
        (&[0xCE, 0x30, 0xF8, 0xA6, 0x10][..], 2, "0203 0204 (30F8) (3008) 3108"),
        // STAA, INC, CLR and TST $3000
        (&[0xB7, 0x30, 0x00], 1, "0200 0201 0202 (3000) 3000=00"),
        (&[0x7C, 0x30, 0x00], 1, "0200 0201 0202 3000 (3000) 3000=01"),
        (&[0x7F, 0x30, 0x00], 1, "0200 0201 0202 3000 (3000) 3000=00"),
        (&[0x7D, 0x30, 0x00], 1, "0200 0201 0202 3000 (3000) (3000)"),
        // LDX #$A001; DEX
        (&[0xCE, 0xA0, 0x01, 0x09], 2, "0203 0204 (A001) (A000)"),
        // STS $10
        (&[0x9F, 0x10], 1, "0200 0201 (0010) 0010=01 0011=FF"),
        // BEQ, not taken
        (&[0x27, 0x10], 1, "0200 0201 (0202) (0212)"),
        // PSHA; PULA
        (&[0x36, 0x32], 1, "0200 0201 01FF=00 (01FE)"),
        (&[0x36, 0x32], 2, "0201 0202 (01FE) 01FF"),
        // JSR $0204, then its RTS
        (&[0xBD, 0x02, 0x04], 1, "0200 0201 0202 0204 01FF=03 01FE=02 (01FD) (0202) 0202"),
        (&[0xBD, 0x02, 0x04, 0x01, 0x39], 2, "0204 0205 (01FD) 01FE 01FF"),
        // SWI
        (
            &[0x3F],
            1,
            "0200 0201 01FF=01 01FE=02 01FD=00 01FC=00 01FB=00 01FA=00 01F9=C0 (01F8) FFFA FFFB",
        ),
    ] {
        assert_eq!(run(code, instructions).0, expected, "{code:02X?}");
    }
}

#[test]
fn every_opcode_takes_its_cycles() {
    // In hex. 0 stops the run, as WAI (3E) does after its nine.
    let table = [
        "0200002244222222",
        "2200002202020000",
        "4044444444444444",
        "44444444050A000C",
        "2002202222202202",
        "2002202222202202",
        "7007707777707747",
        "6006606666606636",
        "2220222022223830",
        "3330333433334045",
        "5550555655556867",
        "4440444544445956",
        "2220222022220030",
        "3330333433330045",
        "5550555655550067",
        "4440444544440056",
    ];
    for (opcode, digit) in (0..=255).zip(table.concat().chars()) {
        let mut bus = bus(0x200, &[opcode, 0x10, 0x30]);
        let mut cpu = M6800::default();
        cpu.go(0x200, 0x1FF);
        cpu.step(&mut bus);
        let cycles = if bus.plane.signals.stop.is_some() { 0 } else { bus.plane.now.as_us() };
        assert_eq!(Some(cycles as u32), digit.to_digit(16), "{opcode:02X}");
    }
}

#[test]
fn idle_cycles_reach_no_card() {
    // LDX #$F001; DEX; INX; STAA 1,X
    let mut bus = bus(0x200, &[0xCE, 0xF0, 0x01, 0x09, 0x08, 0xA7, 0x01]);
    bus.plane.memory.set_kind(0xF000..=0xF0FF, Page::Device);
    let mut cpu = M6800::default();
    cpu.go(0x200, 0x1FF);
    (0..4).for_each(|_| cpu.step(&mut bus));
    assert_eq!((bus.plane.accesses, &bus.devices.log[..]), (1, &[('w', 0xF002, 0)][..]));
}

#[test]
fn the_flags_are_motorolas() {
    // The flags are H, I, N, Z, V and C, from bit 5 down.
    for (code, instructions, expected) in [
        // LDAA; ADDA
        (&[0x86, 0x7F, 0x8B, 0x01][..], 2, (0x80, 0b101010)),
        (&[0x86, 0x80, 0x8B, 0x80], 2, (0x00, 0b000111)),
        // LDAA; SUBA
        (&[0x86, 0x80, 0x80, 0x01], 2, (0x7F, 0b000010)),
        // LDAA; NEGA
        (&[0x86, 0x80, 0x40], 2, (0x80, 0b001011)),
        // LDAA; LSRA, after which V is N xor C
        (&[0x86, 0x01, 0x44], 2, (0x00, 0b000111)),
        // SEC; TSTA
        (&[0x0D, 0x4D], 2, (0x00, 0b000100)),
        // LDX #$8000; CPX #$0001, in which no borrow reaches the high byte
        (&[0xCE, 0x80, 0x00, 0x8C, 0x00, 0x01], 2, (0x00, 0b001000)),
        // TPA
        (&[0x07], 1, (0xC0, 0)),
    ] {
        let (_, a, flags) = run(code, instructions);
        assert_eq!((a, flags), expected, "{code:02X?}");
    }
}

#[test]
fn daa_adds_decimal_numbers() {
    let bcd = |n: u32| (n / 10 * 16 + n % 10) as u8;
    for (a, b) in (0..10_000).step_by(7).map(|n| (n / 100, n % 100)) {
        let (_, sum, flags) = run(&[0x86, bcd(a), 0x8B, bcd(b), 0x19], 3);
        assert_eq!((sum, flags & 1 == 1), (bcd((a + b) % 100), a + b > 99), "{a} + {b}");
    }
}
