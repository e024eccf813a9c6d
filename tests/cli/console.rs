//! `console` with piped input, and the built-in monitors.

use crate::support::Shell;

/// Loads a program that prints Y, X and A and then resets, lists it, and runs it.
pub const MONITOR_SESSION: &str = "L0300 48 98 20 0B FE 8A 20 0B FE 68 20 0B FE 6C FC FF R\
                                   P0300xL0129 59 58 41 00 28 03 00RG";

#[test]
fn the_osi_monitor_loads_prints_and_goes() {
    let ran = Shell::new().feed("console -p s6834 c.prom --reset", MONITOR_SESSION).exits(0);
    ran.shows("P0300\r\n48 98 20 0B FE 8A 20 0B \r\n").shows("\r\nGYXA\r\n");
}

#[test]
fn the_vector_monitor_lists_and_sums() {
    let shell = Shell::new();
    shell.ok("program -p 2708 fixtures/primes.hex c.prom");
    let sum = shell.ok("info --json c.prom").json()["sum8"].as_u64().unwrap();
    let ran = shell.feed("console c.prom --reset", "dcc00cc02QCC00CFFFZ").exits(0);
    ran.prints(&format!("\r\n*D CC00 CC02\r\nCC00 C3 03 C0\r\n*Q CC00 CFFF {sum:02X}\r\n*Z?\r\n*"));
}

#[test]
fn the_mds_monitor_transfers_lists_and_compares() {
    let shell = Shell::new();
    shell.ok("program -p 8702a fixtures/primes.hex c.prom");
    let ran = shell.feed("console c.prom", "TFX200,201\nD200 201\r\nCTX200,200\nQ").exits(0);
    ran.prints("\r\n.TFX200,201\r\r\n.D200 201\r\r\n0200 3C FC\r\n\0\r\n.CTX200,200\r\r\n0200 3C C3\r\n.Q#\r\n.");
}

#[test]
fn escape_leaves_the_vector_driver() {
    let ran = Shell::new().feed("console -p 2708 c.prom", "CC\x1BCC00\n").exits(0);
    assert!(ran.text().ends_with("Starting from :CC"));
}

#[test]
fn the_chip_keeps_what_the_console_did() {
    let shell = Shell::new();
    shell
        .feed(
            "console -p 2704 c.prom --load fixtures/primes.hex --origin 5000",
            "CC00\nCC7F\n5000\n\n",
        )
        .exits(0);
    shell.ok("verify fixtures/primes.hex c.prom");
}

#[test]
fn normal_mode_disables_the_osi_programmer() {
    let shell = Shell::new();
    shell.write("normal.toml", "mode = \"normal\"\n");
    let line =
        "console -p s6834 c.prom --load fixtures/primes.hex --origin 200 --config normal.toml";
    shell.feed(line, "P0200").exits(0);
    shell.ok("blank c.prom").never_says("dose");
}

#[test]
fn an_endless_pipe_is_not_typed_for_ever() {
    let ran = Shell::new().sh("promtool console -p 8702a c.prom < /dev/zero > /dev/null");
    ran.exits(2).says("limit of 256 KiB of keys");
}
