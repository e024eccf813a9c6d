//! Each rule of the limits checker, broken by a driver that is right but for that.

use crate::programs::*;
use crate::support::{Shell, rules};
use serde_json::Value;

fn console(shell: &Shell, options: &str, driver: &[u8]) -> Value {
    shell.write("driver.bin", driver);
    shell.random("ram.bin", 1, 32);
    let ran = shell.run(&format!("console c.prom --driver driver.bin --json {options}"));
    let json = ran.json();
    ran.exits(if rules(&json).is_empty() { 0 } else { 3 });
    json
}

fn vector(shell: &Shell, driver: &[u8]) -> Value {
    console(shell, "-p 2708 --load ram.bin --origin 4000", driver)
}

#[test]
fn drivers_that_keep_the_limits_are_clean() {
    let shell = Shell::new();
    assert_eq!(vector(&shell, &vector_passes(250, 16, 63))["ok"], true);
    let shell = Shell::new();
    assert_eq!(console(&shell, "-p s6834", &osi_one_byte(2, 2, 3))["ok"], true);
    assert_eq!(shell.dump("c.prom")[..3], [0x00, 0x55, 0x00]);
    shell.ok("program fixtures/runs/ram-512.bin c.prom --erase --clock 2");
}

#[test]
fn a_hundred_passes_verify_but_leave_weak_bits() {
    let shell = Shell::new();
    let json = vector(&shell, &vector_passes(100, 32, 70));
    assert_eq!(rules(&json), ["weak-bits"]);
    let zeros: u32 = shell.read("ram.bin").iter().map(|byte| byte.count_zeros()).sum();
    assert_eq!(json["weak_bits"], zeros);
    assert!(
        json["breaches"][0]["message"].as_str().unwrap().contains("40 ms against the rated 100 ms")
    );
    shell.ok("verify ram.bin c.prom").says("weak bits");
    assert_eq!(shell.ok("program ram.bin c.prom --json").json()["weak_bits"], 0);
}

#[test]
fn ten_passes_do_not_even_show() {
    let shell = Shell::new();
    shell.write("driver.bin", vector_passes(10, 16, 70));
    shell.ok("console -p 2708 c.prom --driver driver.bin").says("128 bits had too small a dose");
    shell.ok("blank c.prom").says("small dose");
}

#[test]
fn all_of_an_addresses_pulses_in_a_row_break_the_order() {
    let json = vector(&Shell::new(), &vector_in_a_row());
    assert_eq!(rules(&json), ["pulse-order"]);
    let breach = &json["breaches"][0];
    assert_eq!([&breach["count"], &breach["pc"], &breach["offset"]], [16 * 255, 0x2B0A, 15]);
}

#[test]
fn a_pass_of_fewer_than_16_addresses_breaks_the_order() {
    assert_eq!(rules(&vector(&Shell::new(), &vector_passes(0, 15, 70))), ["pulse-order"]);
}

#[test]
fn writes_too_close_together_starve_the_refresh() {
    let json = vector(&Shell::new(), &vector_passes(250, 16, 62));
    assert_eq!(rules(&json), ["refresh"]);
    assert!(json["breaches"][0]["message"].as_str().unwrap().contains("126 instructions"));
}

#[test]
fn the_osi_driver_at_3_mhz_runs_its_pulses_together() {
    let line = "program -p s6834 fixtures/runs/ram-512.bin c.prom --clock 3";
    let ran = Shell::new()
        .run(line)
        .exits(3)
        .says("against at most 5 ms")
        .says("PC 11")
        .says("offset 0000");
    assert_eq!(ran.err.matches("breach: pulse-width").count(), 1);
}

#[test]
fn the_s6834_needs_its_lead_its_set_up_and_its_hold() {
    for ((lead, set_up, hold), rule) in
        [((1, 2, 3), "set-up"), ((2, 1, 3), "set-up"), ((2, 2, 0), "hold")]
    {
        let json = console(&Shell::new(), "-p s6834", &osi_one_byte(lead, set_up, hold));
        assert_eq!(rules(&json), [rule], "{json}");
    }
}

#[test]
fn hurrying_the_upp_breaks_the_duty() {
    let shell = Shell::new();
    shell.write("code.bin", mds_impatient(0x3000));
    shell.ok("convert code.bin --origin 3000 -o code.hex");
    let json = console(&shell, "-p 8702a", &shell.read("code.hex"));
    assert_eq!((rules(&json)[0], &json["breaches"][0]["count"]), ("duty", &4.into()));
}

/// A 6502 driver that selects the chip for writing, and then drops PB2 `times` times, 1.3 ms apart,
/// by making it an output.
fn osi_pulses_by_direction(times: u8) -> Vec<u8> {
    let store = |value: u8| [0xA9, value, 0x8D, 0x02, 0xF0];
    // LDY #times; then LDX #0; DEX; BNE between the pulses; DEY; BNE; RTS
    let pause = [0xA2, 0x00, 0xCA, 0xD0, 0xFD, 0x88, 0xD0, 0xEE, 0x60];
    [&[0xA0, times][..], &store(0x03), &store(0x07), &pause].concat()
}

#[test]
fn only_the_first_pulse_after_a_reset_can_be_stray() {
    let json = console(&Shell::new(), "-p s6834", &osi_pulses_by_direction(1));
    assert_eq!([&json["stray_pulses"], &json["pulses"]], [1, 0]);
    assert!(rules(&json).is_empty());

    let json = console(&Shell::new(), "-p s6834", &osi_pulses_by_direction(0));
    assert_eq!([&json["stray_pulses"], &json["pulses"]], [1, 255]);
    assert_eq!(rules(&json), ["set-up", "pulse-width"]);
}

#[test]
fn a_pulse_from_the_direction_register_is_not_stray_after_a_true_one() {
    let store = |value: u8, register: u8| [0xA9, value, 0x8D, register, 0xF0];
    // Port B goes high before it is an output. Then PB2 falls once by each register.
    let steps = [(4, 3), (7, 2), (0, 3), (7, 2), (4, 3), (3, 2), (0, 3), (3, 2), (7, 2)];
    let mut driver = steps.map(|(value, register)| store(value, register)).concat();
    driver.push(0x60);
    let json = console(&Shell::new(), "-p s6834", &driver);
    assert_eq!([&json["stray_pulses"], &json["pulses"]], [0, 2]);
}
