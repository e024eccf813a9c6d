//! A chip that differs: the original's words, and then the cause.

use crate::support::{Shell, random};

#[test]
fn a_used_chip_fails_in_each_makers_words() {
    let shell = Shell::new();
    shell.write("old.txt", "0000: 0F 0F 0F 0F 0F 0F 0F\n");
    shell.write("new.txt", "0000: 0F 0F 0F 0F 0F 3C 3C\n");
    let cases = [
        (
            "2708",
            "? specified portion of prom is not erased\n? verification error at CC05\n",
            "? verification error at CC05\n",
        ),
        ("s6834", "@@\n", "@@\n"),
        ("8702a", "0105#\n", "0105 3C 3F\n0106 3C 0F\n"),
    ];
    for (part, from_program, from_verify) in cases {
        shell.ok(&format!("program -p {part} old.txt {part}.prom"));
        shell
            .run(&format!("program new.txt {part}.prom"))
            .exits(1)
            .prints(from_program)
            .says("not erased")
            .says("--erase");
        shell
            .run(&format!("verify new.txt {part}.prom"))
            .exits(1)
            .prints(from_verify)
            .says("offset 0005: expected 3C");
    }
}

#[test]
fn with_the_switch_off_nothing_is_programmed() {
    let shell = Shell::new();
    for part in ["2708", "s6834", "8702a"] {
        let line = format!("program -p {part} fixtures/primes.hex {part}.prom --switch off");
        shell
            .run(&line)
            .exits(1)
            .says("voltage")
            .says("--switch on")
            .says("and 0 bits wrongly programmed");
        shell.ok(&format!("blank {part}.prom")).never_says("dose");
    }
}

#[test]
fn a_stuck_bit_is_named() {
    let shell = Shell::new();
    shell.write("in.txt", "0000: 00 FF 00\n");
    for (part, stuck) in [("2708", "2:4=1"), ("s6834", "1:4=0"), ("8702a", "1:4=0")] {
        shell.ok(&format!("new -p {part} --stuck {stuck} {part}.prom"));
        for command in ["program", "verify"] {
            shell
                .run(&format!("{command} in.txt {part}.prom"))
                .exits(1)
                .says("bit 4 at offset")
                .says("use another chip");
        }
    }
}

#[test]
fn a_factory_s6834_must_be_erased() {
    let shell = Shell::new();
    shell.ok("new -p s6834 --factory c.prom");
    shell.run("program fixtures/primes.hex c.prom").exits(1).says("comes from the factory");
}

#[test]
fn a_wrong_base_is_put_right() {
    let shell = Shell::new();
    let ram = shell.random("ram.bin", 1, 0x8000);
    shell.write("chip.bin", &ram[0x4400..0x4800]);
    shell.run("verify ram.bin chip.bin --base 4000").exits(1).says("use --base 4400");
}

#[test]
fn only_the_first_20_mismatches_are_listed_but_json_has_all() {
    let shell = Shell::new();
    shell.write("zeros.bin", [0; 1024]);
    shell.ok("new -p 2708 c.prom");
    let ran = shell
        .run("verify zeros.bin c.prom --json")
        .exits(1)
        .says("8,192 bits still erased")
        .says("and 1004 more");
    assert_eq!(ran.err.matches("  offset ").count(), 20);
    assert_eq!(ran.json()["mismatches"].as_array().unwrap().len(), 1024);
}

#[test]
fn verify_recognises_what_happened_to_a_dump() {
    let shell = Shell::new();
    let good = random(4, 1024);
    shell.write("good.bin", &good);
    let at = |place: fn(usize) -> usize| {
        (0..1024).map(|offset| good[place(offset) % 1024]).collect::<Vec<_>>()
    };
    let each = |change: fn(u8) -> u8| good.iter().copied().map(change).collect::<Vec<_>>();
    let faded = good
        .iter()
        .enumerate()
        .map(|(at, byte)| if at % 50 == 0 { byte | 1 << (at % 7) } else { *byte });
    let cases = [
        (each(|byte| !byte), "--invert"),
        (at(|offset| 1023 - offset), "--reverse"),
        (at(|offset| offset + 1), "shift"),
        (each(|byte| byte | 0x08), "D3"),
        (at(|offset| offset & !0x20), "A5"),
        (each(|byte| byte & 0xFC | (byte & 1) << 1 | (byte & 2) >> 1), "D0 and D1"),
        (faded.collect(), "fading"),
    ];
    for (dump, words) in cases {
        shell.write("dump.bin", dump);
        shell.run("verify good.bin dump.bin").exits(1).says(words).says("eras");
    }
    shell
        .run("verify good.bin good.bin --invert")
        .exits(1)
        .says("as --invert makes it; leave that out");
}
