//! The OSI 400's options: the 6800, the front panel, 12-bit memory and J2.

use crate::support::{Shell, rules};

const IMAGE: &str = "fixtures/runs/ram-512.bin";

fn with_6800(shell: Shell) -> Shell {
    shell.write("6800.toml", "[cpu]\ntype = \"6800\"\n");
    shell
}

fn check_all_four_verbs(shell: &Shell, options: &str) {
    let json = shell.ok(&format!("program -p s6834 {IMAGE} c.prom --json {options}")).json();
    assert_eq!([&json["pulses"], &json["weak_bits"], &json["stray_pulses"]], [10_260, 0, 0]);
    assert!(rules(&json).is_empty());
    shell.ok(&format!("verify {IMAGE} c.prom {options}")).prints("");
    shell.ok(&format!("duplicate c.prom copy.prom {options}"));
    assert_eq!(shell.dump(&format!("copy.prom {options}")), shell.read(IMAGE));
    shell
        .run(&format!("verify fixtures/runs/flawed-s6834.bin c.prom {options}"))
        .exits(1)
        .prints("@@@\n");
}

#[test]
fn a_6800_programs_verifies_dumps_and_duplicates() {
    check_all_four_verbs(&with_6800(Shell::new()), "--config 6800.toml");
}

#[test]
#[ignore = "needs OSI-C368.ROM, OSI's 6800 monitor: set PROMTOOL_OSI_6800_ROM"]
fn our_6800_driver_runs_under_osis_monitor() {
    let shell = with_6800(Shell::with("rom", "PROMTOOL_OSI_6800_ROM"));
    shell.write("monitor.bin", &shell.read("rom")[..256]);
    check_all_four_verbs(&shell, "--config 6800.toml --monitor monitor.bin");
}

#[test]
fn the_6800_driver_prints_what_osis_printed() {
    for run in ["program", "verify", "read", "move", "mistakes"] {
        let shell = with_6800(Shell::new());
        if !matches!(run, "program" | "mistakes") {
            shell.ok("program -p s6834 fixtures/runs/flawed-s6834.bin c.prom");
        }
        let line =
            format!("console -p s6834 c.prom --config 6800.toml --load {IMAGE} --origin 200");
        let keys = shell.read(&format!("fixtures/runs/osi450-{run}.keys"));
        let printed = shell.text(&format!("fixtures/runs/osi450-{run}.out"));
        shell.feed(&line, keys).exits(0).prints(&printed);
    }
}

#[test]
fn a_6800_driver_can_return_to_its_caller() {
    let shell = with_6800(Shell::new());
    // LDAA #'K'; JSR $FF88; RTS
    shell.write("driver.bin", [0x86, 0x4B, 0xBD, 0xFF, 0x88, 0x39]);
    shell.ok("console -p s6834 c.prom --config 6800.toml --driver driver.bin").prints("K");
}

#[test]
fn a_config_refuses_another_cpu_or_width() {
    let shell = Shell::new();
    let line = "console -p s6834 c.prom --config bad.toml";
    shell.write("bad.toml", "[cpu]\ntype = 6809\n");
    shell.refuses(line, &["bad.toml", "6809", "\"6502\" or \"6800\""]);
    shell.write("bad.toml", "[[ram]]\naddress = \"0000\"\nwidth = 16\n");
    shell.refuses(line, &["bad.toml", "width", "\"8\" or \"12\""]);
}
