use super::*;

/// Runs `code` from 0200, and gives the accesses of its last instruction.
fn last_accesses(code: &[u8], instructions: usize) -> String {
    let mut bus = bus(0x200, code);
    bus.plane.memory.fit_all(0x10, &[0xF8, 0x30]);
    bus.plane.memory.intercept(true);
    let mut cpu = Mos6502::default();
    cpu.go(0x200, 0xFF);
    for _ in 0..instructions {
        bus.devices.log.clear();
        cpu.step(&mut bus);
    }
    let words = bus.devices.log.iter().map(|&(kind, address, value)| match kind {
        'r' => format!("{address:04X}"),
        _ => format!("{address:04X}={value:02X}"),
    });
    words.collect::<Vec<_>>().join(" ")
}

#[test]
fn dummy_reads_and_double_writes_are_on_the_bus() {
    for (code, instructions, expected) in [
        // LDY #$10; LDA ($10),Y across a page
        (&[0xA0, 0x10, 0xB1, 0x10][..], 2, "0202 0203 0010 0011 3008 3108"),
        // STA $3000,X reads first even within the page
        (&[0xA2, 0x01, 0x9D, 0x00, 0x30], 2, "0202 0203 0204 3001 3001=00"),
        // INC $10
        (&[0xE6, 0x10], 1, "0200 0201 0010 0010=F8 0010=F9"),
        // LDX #$11; LDA ($FF,X) wraps in zero page
        (&[0xA2, 0x11, 0xA1, 0xFF], 2, "0202 0203 00FF 0010 0011 30F8"),
        // JMP ($02FF)
        (&[0x6C, 0xFF, 0x02], 1, "0200 0201 0202 02FF 0200"),
        // JSR $0203, then its RTS
        (&[0x20, 0x03, 0x02, 0x60], 1, "0200 0201 01FF 01FF=02 01FE=02 0202"),
        (&[0x20, 0x03, 0x02, 0x60], 2, "0203 0204 01FD 01FE 01FF 0202"),
        // BNE back across a page
        (&[0xD0, 0xF0], 1, "0200 0201 0202 02F2"),
        // BRK
        (&[0x00], 1, "0200 0201 01FF=02 01FE=02 01FD=30 FFFE FFFF"),
    ] {
        assert_eq!(last_accesses(code, instructions), expected, "{code:02X?}");
    }
}

#[test]
fn every_opcode_takes_its_cycles() {
    // With no page crossed and all flags clear; 0 stops the run.
    let table = [
        "7608335532224466",
        "3508446624274477",
        "6608335542224466",
        "2508446624274477",
        "6608335532223466",
        "3508446624274477",
        "6608335542225466",
        "2508446624274477",
        "2626333322204444",
        "3600444425200500",
        "2626333322204444",
        "2505444424244444",
        "2628335522224466",
        "3508446624274477",
        "2628335522224466",
        "2508446624274477",
    ];
    for (opcode, digit) in (0..=255).zip(table.concat().bytes()) {
        let mut bus = bus(0x200, &[opcode, 0x10, 0x30]);
        let mut cpu = Mos6502::default();
        cpu.go(0x200, 0xFF);
        cpu.step(&mut bus);
        let cycles = if bus.plane.signals.stop.is_some() { 0 } else { bus.plane.now.as_us() };
        assert_eq!(cycles, u64::from(digit - b'0'), "{opcode:02X}");
    }
}

/// A and the status after SED, the carry, LDA #a and `opcode` #b.
fn decimal(opcode: u8, a: u8, b: u8, carry: bool) -> (u8, u8) {
    let mut bus = bus(0x200, &[0xF8, if carry { 0x38 } else { 0x18 }, 0xA9, a, opcode, b]);
    let mut cpu = Mos6502::default();
    cpu.go(0x200, 0xFF);
    (0..4).for_each(|_| cpu.step(&mut bus));
    let registers = cpu.registers();
    (registers[0] as u8, registers[4] as u8 & 0xC3)
}

#[test]
fn decimal_mode_adds_and_subtracts_every_pair() {
    let bcd = |n: i32| (n / 10 * 16 + n % 10) as u8;
    for (a, b, carry) in (0..20_000).step_by(7).map(|n| (n / 200, n / 2 % 100, n % 2)) {
        let (sum, flags) = decimal(0x69, bcd(a), bcd(b), carry == 1);
        assert_eq!((sum, flags & 1 == 1), (bcd((a + b + carry) % 100), a + b + carry > 99));
        let (difference, flags) = decimal(0xE9, bcd(a), bcd(b), carry == 1);
        let exact = a - b - 1 + carry;
        assert_eq!((difference, flags & 1 == 1), (bcd(exact.rem_euclid(100)), exact >= 0));
    }
}

#[test]
fn decimal_flags_are_those_of_the_nmos_chip() {
    assert_eq!(
        decimal(0x69, 0x99, 0x01, false),
        (0x00, 0x81),
        "N set and Z clear on a zero result"
    );
    assert_eq!(decimal(0x69, 0x79, 0x00, true), (0x80, 0xC0));
    assert_eq!(decimal(0x69, 0x0F, 0x0F, false), (0x14, 0x00), "digits above 9");
}

#[test]
#[ignore = "needs Klaus Dormann's 6502_functional_test.bin: set PROMTOOL_6502_TEST"]
fn passes_the_functional_test() {
    let image = std::fs::read(std::env::var("PROMTOOL_6502_TEST").unwrap()).unwrap();
    for skip in [false, true] {
        let mut bus = bus(0, &image);
        let mut runner = Runner::<Mos6502>::new(skip);
        // Success is the `JMP *` at 3469; a failure loops anywhere else.
        runner.go(0x400, 0xFF, Some(0x3469));
        assert_eq!(
            runner.run(&mut bus, Time::secs(100)),
            Some(Stop::Returned),
            "{:04X}",
            runner.pc()
        );
        assert_eq!(bus.plane.now.as_us(), 96_241_364);
    }
}
