//! Drivers that hang, crash or lie.

use crate::programs::{vector_passes, vector_prints};
use crate::support::{GOOD, Ran, Shell};

fn program_with(part: &str, driver: &[u8]) -> Ran {
    let shell = Shell::new();
    shell.write("driver.bin", driver);
    shell.write("in.txt", "0000: 12 34\n");
    shell.run(&format!("program -p {part} in.txt c.prom --driver driver.bin"))
}

#[test]
fn one_that_never_ends_gives_its_address() {
    let cases: [(&str, &[u8], &str); 9] = [
        ("2708", &[0x00, 0x18, 0xFE], "hung at 2B01"),
        ("2708", &[0x00, 0x76], "crashed at 2B01"),
        ("2708", &[0xC3, 0x00, 0x90], "from 2B00 into empty memory at 9000"),
        ("2708", &[0x3E, b'x', 0xD3, 0x02, 0x18, 0xFA], "printed over 1 MiB"),
        ("2708", &[0x32, 0x00, 0xCC, 0x18, 0xFB], "still going after 900 s"),
        ("s6834", &[0x4C, 0x00, 0x10], "hung at 1000"),
        ("s6834", &[0xEA, 0x02], "crashed at 1001"),
        ("s6834", &[0xEA, 0xEA], "empty memory at 1002"),
        ("8702a", &[0xDB, 0xF1, 0xC3, 0x00, 0xF8], "hung at F800"),
    ];
    for (part, driver, words) in cases {
        program_with(part, driver).exits(3).says(words);
    }
}

#[test]
fn a_verdict_is_held_against_the_chip() {
    let says = |text| [vector_prints(text), vec![0xC9]].concat();
    program_with("2708", &says(GOOD)).exits(3).prints(GOOD).says("the chip contradicts the driver");
    program_with("2708", &says("? verification error at CC07\r")).exits(3).says("contradicts");
    program_with("2708", &says("? verification error at CC01\r"))
        .exits(1)
        .says("no pulse reached the chip");
    program_with("2708", &says("DONE")).exits(3).prints("").says("no verdict");
}

#[test]
fn silence_from_a_driver_that_did_nothing_is_not_good_news() {
    program_with("s6834", &[0xEA, 0x60]).exits(3).says("no verdict");
}

#[test]
fn a_driver_that_spoils_other_bytes_is_caught() {
    // It programs 32 bytes of RAM where it was asked for 16.
    program_with("2708", &vector_passes(0, 32, 70))
        .exits(3)
        .says("16 of the bytes that it was not asked to");
}

#[test]
fn a_driver_must_have_ram_of_its_own() {
    let shell = Shell::new();
    shell.write("rom.txt", "C800: C9\n");
    shell.write("buffer.txt", "4000: C9\n");
    let line = "program -p 2708 fixtures/primes.hex c.prom --driver";
    shell.refuses(&format!("{line} rom.txt"), &["the driver needs RAM at C800", "block B"]);
    shell.refuses(&format!("{line} buffer.txt"), &["code at 4000", "another address"]);
}
