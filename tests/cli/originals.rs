//! The makers' drivers beside ours.

use crate::support::{PARTS, Shell, needs, rules};

fn with_originals() -> Shell {
    let shell = Shell::with("shared", "PROMTOOL_SHARED");
    shell.ok("driver import shared/originals/osi450.hex shared/originals/vector.hex");
    shell
}

#[test]
#[ignore = "needs the makers' drivers and SRecord: set PROMTOOL_SHARED and SREC_CMP"]
fn both_drivers_leave_what_srec_cmp_finds_equal_to_the_input() {
    let shell = with_originals();
    for (seed, (part, size, _)) in (0..9).zip(PARTS[..3].iter().cycle()) {
        shell.random("in.bin", seed, *size);
        for driver in ["original", "built-in"] {
            let json = shell
                .ok(&format!(
                    "program -p {part} in.bin {driver}{seed}.prom --driver {driver} --json"
                ))
                .json();
            assert_eq!((&json["driver"], &json["weak_bits"]), (&driver.into(), &0.into()));
            for (format, flag) in [("ihex", "-intel"), ("srec", "-motorola"), ("bin", "-binary")] {
                shell.ok(&format!("dump {driver}{seed}.prom --driver {driver} -f {format} -o out"));
                shell.sh(&format!("{} in.bin -binary out {flag}", needs("SREC_CMP"))).exits(0);
            }
        }
    }
}

#[test]
#[ignore = "needs the makers' drivers: set PROMTOOL_SHARED"]
fn both_drivers_fail_in_the_same_words() {
    let shell = with_originals();
    for (part, size, _) in &PARTS[..3] {
        shell.random("old.bin", 1, *size);
        shell.random("new.bin", 2, 100);
        shell.ok(&format!("program -p {part} old.bin {part}.prom"));
        for command in ["program --dry-run", "verify"] {
            let [original, ours] = ["original", "built-in"].map(|driver| {
                let line = format!(
                    "{command} new.bin --origin 23 {part}.prom --driver {driver} --transcript said"
                );
                (shell.run(&line).exits(1).text(), shell.text("said"))
            });
            assert_eq!(original, ours, "{command} {part}");
        }
    }
}

#[test]
#[ignore = "needs the makers' drivers: set PROMTOOL_SHARED"]
fn the_osi_original_is_clean_to_2_mhz_and_runs_its_pulses_together_at_3() {
    let shell = with_originals();
    let line = "program -p s6834 fixtures/runs/ram-512.bin c.prom --dry-run";
    shell.ok(&format!("{line} --clock 2")).says("note: 1 stray pulse").says("original driver");
    let json = shell.run(&format!("{line} --clock 3 --json")).exits(3).json();
    let width = rules(&json).iter().position(|&rule| rule == "pulse-width").unwrap();
    let breach = &json["breaches"][width];
    assert!(
        breach["offset"] == 0 && breach["message"].as_str().unwrap().contains("a pulse of 37.6"),
        "{breach}"
    );
}

#[test]
#[ignore = "needs the makers' drivers: set PROMTOOL_SHARED"]
fn the_osi_original_lists_one_byte_unless_it_is_given_the_sockets_address() {
    let shell = with_originals();
    shell.ok("program -p s6834 fixtures/runs/ram-512.bin c.prom");
    for driver in ["original", "built-in"] {
        let listing =
            shell.feed(&format!("console c.prom --switch off --driver {driver}"), "R1234").exits(0);
        assert_eq!(listing.text().matches("A9 ").count(), 512, "{driver}");
    }
}

#[test]
#[ignore = "needs the makers' drivers: set PROMTOOL_SHARED"]
fn skipping_changes_nothing_for_the_originals() {
    let shell = with_originals();
    shell.random("in.bin", 5, 32);
    for options in ["-p 2708", "-p 2704 --clock 3.1", "-p s6834 --clock 1.7"] {
        crate::skipping::same_either_way(&shell, &format!("program in.bin c.prom {options}"));
    }
}

#[test]
#[ignore = "needs the makers' drivers: set PROMTOOL_SHARED"]
fn the_vector_original_needs_its_stack() {
    let shell = with_originals();
    shell.write("moved.toml", "ram = \"0000\"\n");
    let line = "program -p 2708 fixtures/primes.hex c.prom --config moved.toml";
    shell.refuses(line, &["the original driver's stack needs RAM at DCE0"]);
    shell.ok(&format!("{line} --driver built-in"));
}
