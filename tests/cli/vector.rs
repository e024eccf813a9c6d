//! The Vector's console, and its monitors.

use crate::support::{GOOD, Shell, needs};
use std::fs;

#[test]
fn a_rom_that_sets_up_the_8251_has_a_console() {
    let shell = Shell::new();
    let rom = [
        &[0xC3, 0x03, 0xC0][..],                           // JP C003
        &[0x3E, 0xCE, 0xD3, 0x03, 0x3E, 0x27, 0xD3, 0x03], // mode CE, and command 27
        &[0xDB, 0x03, 0xE6, 0x02, 0x28, 0xFA],             // wait for a key
        &[0xDB, 0x02, 0x3C, 0xD3, 0x02, 0x18, 0xF3],       // print the next letter, and again
    ];
    shell.write("rom.bin", rom.concat());
    shell.feed("console -p 2708 c.prom --reset --monitor rom.bin", "HAL").exits(0).prints("IBM");
}

#[test]
fn writing_to_the_8251_without_waiting_draws_a_warning() {
    let shell = Shell::new();
    // LD A,'A'; OUT (2),A; OUT (2),A; RET
    shell.write("hasty.bin", [0x3E, b'A', 0xD3, 0x02, 0xD3, 0x02, 0xC9]);
    let ran = shell.feed("console -p 2708 c.prom --driver hasty.bin", "").exits(0);
    ran.prints("AA").says("warning: the instruction at 2B04 wrote to the 8251 without waiting");
}

#[test]
fn the_built_in_monitor_takes_a_program_as_the_2_0c_does() {
    let ran = Shell::new().feed("console -p 2708 c.prom --reset", "P40003E4BCD98C0C9\x03G4000");
    ran.exits(0)
        .prints("\r\n*P 4000 \r\n00-3E 00-4B 00-CD 00-98 00-C0 00-C9 00-\x03\r\n*G 4000K\r\n*");
}

#[test]
fn the_driver_counts_its_passes_in_decimal() {
    let shell = Shell::new();
    shell.ok("program -p 2708 fixtures/primes.hex c.prom --transcript said");
    let passes: String = (1..=256).map(|pass| format!("\r  Pass {}", pass % 256)).collect();
    assert!(shell.text("said").contains(&passes));
}

#[test]
fn a_monitor_with_no_rom_socket_at_its_addresses_gets_the_cure() {
    let shell = Shell::new();
    shell.ok("convert fixtures/primes.hex --origin 0 -o low.hex");
    shell.refuses("console -p 2708 c.prom --monitor low.hex", &["low.hex", "convert --origin"]);
}

/// Has Vector's two monitors, and `2.0d.hex`: the 2.0C with the stack that its source offers.
pub fn with_vectors_monitors() -> Shell {
    let shell = Shell::new();
    for (name, variable) in
        [("2.0c.hex", "PROMTOOL_VECTOR_20C"), ("4.0c.hex", "PROMTOOL_VECTOR_40C")]
    {
        shell.write(name, fs::read(needs(variable)).unwrap());
    }
    let mut rom = shell.ok("convert 2.0c.hex -f bin").out;
    rom[0x0D] = 0xDF;
    shell.write("2.0d.bin", rom);
    shell.ok("convert 2.0d.bin --origin C000 -o 2.0d.hex");
    shell
}

#[test]
#[ignore = "needs Vector's monitors: set PROMTOOL_VECTOR_20C and PROMTOOL_VECTOR_40C"]
fn vectors_monitors_give_their_recorded_dialogues() {
    let shell = with_vectors_monitors();
    let line = "console -p 2708 c.prom --reset --monitor";
    let ran =
        shell.feed(&format!("{line} 2.0d.hex"), "P40003E4BCD98C0C9\x03D4000400FQ40004005G4000");
    ran.exits(0).prints(
        "\r\n*P 4000 \r\n00-3E 00-4B 00-CD 00-98 00-C0 00-C9 00-\x03\r\n*D 4000 400F \r\n\
         4000 3E 4B CD 98 C0 C9 00 00 00 00 00 00 00 00 00 00 \r\n*Q 4000 4005 77\r\n*G 4000 K\r\n*",
    );
    let heading = "ADDR 00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F   0123456789ABCDEF";
    let ran =
        shell.feed(&format!("{line} 4.0c.hex"), "P40003E4BCD09E0C9\x1BD4000400FQ40004005G4000");
    ran.exits(0).says("put at E000").shows("MONITOR VERSION 4.0 C--").shows(&format!(
        "00-3E 00-4B 00-CD 00-09 00-E0 00-C9 00-\r\nMon> HEX DUMP 4000 400F \r\n{heading}\r\n\
         4000 3E 4B CD 09 E0 C9 00 00 00 00 00 00 00 00 00 00   >KM.`I..........\r\n\
         Mon> CHECKSUM 4000 4005 08\r\nMon> GO TO 4000 K\r\nMon> "
    ));
}

fn programs_under_both_monitors(shell: &Shell, driver: &str) {
    let image = shell.random("in.bin", 1, 1024);
    shell.ok("convert 4.0c.hex -o 4.0c.bin");
    for (monitor, key) in [("2.0d.hex", "C0DC"), ("4.0c.hex", "E00C"), ("4.0c.bin", "E00C")] {
        let options = format!("-p 2708 --monitor {monitor} --driver {driver}");
        let ran = shell.ok(&format!("program in.bin c.prom --erase {options}"));
        ran.prints(GOOD).says(&format!("C003 to {key}")).says("262,144 pulses");
        assert_eq!(shell.dump(&format!("c.prom {options}")), image);
    }
}

#[test]
#[ignore = "needs Vector's monitors: set PROMTOOL_VECTOR_20C and PROMTOOL_VECTOR_40C"]
fn vectors_monitors_run_the_built_in_driver() {
    programs_under_both_monitors(&with_vectors_monitors(), "built-in");
}

#[test]
#[ignore = "needs Vector's monitors and driver: set PROMTOOL_VECTOR_20C, _40C and PROMTOOL_SHARED"]
fn vectors_monitors_run_the_original_from_the_shared_originals() {
    let shell = with_vectors_monitors();
    shell
        .write("vector.hex", fs::read(needs("PROMTOOL_SHARED") + "/originals/vector.hex").unwrap());
    shell.ok("driver import vector.hex");
    programs_under_both_monitors(&shell, "original");
}

#[test]
#[ignore = "needs Vector's monitors: set PROMTOOL_VECTOR_20C and PROMTOOL_VECTOR_40C"]
fn vectors_monitors_with_a_stack_in_socket_11_crash_and_the_user_is_told_why() {
    let shell = with_vectors_monitors();
    let ran = shell.run("program -p 2708 fixtures/primes.hex c.prom --monitor 2.0c.hex --json");
    let json = ran.exits(3).says("stack at CFD0, inside socket 11").says("C00D to DF").json();
    assert_eq!(json["pulses"], 0);
    let ran = shell.feed("console -p 2708 c.prom --reset --monitor 2.0c.hex --json", "");
    assert_ne!(ran.exits(3).says("inside socket 11").json()["pulses"], 0);
}

#[test]
fn lower_case_at_the_drivers_prompt_gets_a_hint() {
    let (shell, line) = (Shell::new(), "console -p 2708 c.prom");
    shell.feed(line, "cc00\n").shows("? invalid response").says("upper case");
    shell.feed(line, "CC00\n").never_says("upper case");
}
