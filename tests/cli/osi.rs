//! The OSI 400's options: the 6800, the front panel, 12-bit memory and J2.

use crate::support::{Ran, Shell, rules};
use serde_json::json;

const IMAGE: &str = "fixtures/runs/ram-512.bin";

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
    check_all_four_verbs(&Shell::new(), "--cpu 6800");
}

#[test]
#[ignore = "needs OSI-C368.ROM, OSI's 6800 monitor: set PROMTOOL_OSI_6800_ROM"]
fn our_6800_driver_runs_under_osis_monitor() {
    let shell = Shell::with("rom", "PROMTOOL_OSI_6800_ROM");
    shell.write("monitor.bin", &shell.read("rom")[..256]);
    check_all_four_verbs(&shell, "--cpu 6800 --monitor monitor.bin");
}

#[test]
fn the_6800_driver_prints_what_osis_printed() {
    for run in ["program", "verify", "read", "move", "mistakes"] {
        let shell = Shell::new();
        if !matches!(run, "program" | "mistakes") {
            shell.ok("program -p s6834 fixtures/runs/flawed-s6834.bin c.prom");
        }
        let line = format!("console -p s6834 c.prom --cpu 6800 --load {IMAGE} --origin 200");
        let keys = shell.read(&format!("fixtures/runs/osi450-{run}.keys"));
        let printed = shell.text(&format!("fixtures/runs/osi450-{run}.out"));
        shell.feed(&line, keys).exits(0).prints(&printed);
    }
}

#[test]
fn a_6800_driver_can_return_to_its_caller() {
    let shell = Shell::new();
    // LDAA #'K'; JSR $FF88; RTS
    shell.write("driver.bin", [0x86, 0x4B, 0xBD, 0xFF, 0x88, 0x39]);
    shell.ok("console -p s6834 c.prom --cpu 6800 --driver driver.bin").prints("K");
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

fn panel(shell: &Shell, options: &str, commands: &str) -> Ran {
    shell.feed(&format!("console -p s6834 c.prom --panel {options}"), commands)
}

/// The commands that load `bytes` from `address` on.
fn toggle(address: u16, bytes: &[u16]) -> String {
    let load = |(address, byte)| format!("address {address:X} data {byte:X} load ");
    (address..=0xFFFF).zip(bytes).map(load).collect()
}

#[test]
fn the_manuals_panel_test_shows_0003_on_both_cpus() {
    for (cpu, vector, jump) in [("6502", 0xFFFC, 0x4C), ("6800", 0xFFFE, 0x7E)] {
        let program = toggle(vector, &[0, 0]) + &toggle(0, &[jump, 0, 0]);
        let commands = format!("halt enable {program}\naddress 0\nreset low\nrun\nreset high\n");
        let shell = Shell::new();
        shell.write("cpu.toml", format!("[cpu]\ntype = {cpu}\n"));
        panel(&shell, "--config cpu.toml", &commands)
            .exits(0)
            .never_says("warning")
            .shows("address .... .... .... ..** 0003   data **** **** FF   running\n");
        let json = panel(&shell, &format!("--cpu {cpu} --json"), &commands).json();
        assert_eq!(json["lights"][1], json!({"address": 0, "data": jump, "state": "enabled"}));
        assert_eq!(json["lights"][3], json!({"address": vector, "data": 255, "state": "reset"}));
    }
}

#[test]
fn the_6800s_idle_cycles_show_on_the_lights() {
    // LDX #$8000; INX; BRA, which reads no address above 0005
    let program = toggle(0xFFFE, &[0, 0]) + &toggle(0, &[0xCE, 0x80, 0x00, 0x08, 0x20, 0xFA]);
    panel(&Shell::new(), "--cpu 6800", &format!("enable {program} run reset")).shows(" 8007 ");
}

#[test]
fn the_panel_cannot_resume_or_load_while_running() {
    let ran = panel(&Shell::new(), "", "run reset\nenable address 200 data 1 load\nhalt\nrun\n");
    let ran = ran.exits(0).says("line 2: load did nothing").says("line 4: the CPU has not started");
    assert!(ran.text().ends_with("halted\n"));
    ran.shows("0200   data .... .... 00   enabled");
    panel(&Shell::new(), "", "enable address FE00 load").says("no writable RAM at FE00");
}

#[test]
fn a_reset_reaches_the_monitor_which_sees_what_the_panel_loaded() {
    for cpu in ["6502", "6800"] {
        let commands = format!("enable {}\nrun reset\ntype P0300 \n", toggle(0x300, &[0xAB, 0xCD]));
        panel(&Shell::new(), &format!("--cpu {cpu}"), &commands).exits(0).shows("\r\nAB CD 00");
    }
}

#[test]
fn a_crash_stops_the_cpu_and_fails_unless_a_reset_follows() {
    let crash = format!("enable {} run reset\n", toggle(0xFFFC, &[0x00, 0x50]));
    panel(&Shell::new(), "", &crash).exits(3).says("5000").shows("halted");
    panel(&Shell::new(), "", &format!("{crash}halt reset\n")).exits(0).says("5000");
}

#[test]
fn a_mistake_in_a_panel_script_is_refused_before_anything_is_done() {
    for (commands, words) in [
        ("halt\nstep\n", "no command 'step'"),
        ("halt\ndata 100\n", "from 0 to FF"),
        ("halt\naddress\n", "from 0 to FFFF"),
        ("halt\nwait 1e9\n", "up to 900"),
        ("halt\nwait 900 wait 900 wait 900 wait 900 wait 1", "add up"),
    ] {
        let shell = Shell::new();
        panel(&shell, "", commands).exits(2).prints("").says("2").says(words);
        assert!(!shell.path("c.prom").exists());
    }
    Shell::new().refuses("console -p 2708 c.prom --panel", &["--panel"]);
}

#[test]
fn the_panel_reaches_all_12_bits_and_a_cpu_the_low_8() {
    let shell = Shell::new();
    let cards = "[[ram]]\naddress = \"0000\"\nwidth = 12\nbattery = \"kept.bin\"\n\
                 [[ram]]\naddress = \"1000\"\n";
    shell.write("wide.toml", cards);
    let data = |commands: &str| {
        let json = panel(&shell, "--config wide.toml --json", commands).exits(0).json();
        json["lights"].as_array().unwrap().last().unwrap()["data"].clone()
    };
    assert_eq!(data("enable address 300 data A5C load"), 0xA5C);
    assert_eq!(data("enable address 300"), 0xA5C, "the battery keeps all twelve");
    assert_eq!(data("run reset type L030077R\nhalt enable address 300"), 0xA77);
    assert_eq!(data("enable address 1800 data A5C load"), 0xF5C, "an 8-bit card");
    panel(&shell, "--config wide.toml", "enable address 300").shows("*.*. .*** .*** A77");
}

#[test]
fn the_systems_reset_reaches_the_pia_only_through_j2() {
    for (j2, control) in [(false, 0x04), (true, 0x00)] {
        let shell = Shell::new();
        shell.write("j2.toml", format!("j2 = {j2}\n"));
        let commands = "enable address F001 data 4 load\nrun reset\nhalt\n";
        let json = panel(&shell, "--config j2.toml --json", commands).exits(0).json();
        assert_eq!([&json["lights"][0]["data"], &json["lights"][2]["data"]], [0x04, control]);
    }
}

#[test]
fn a_byte_can_be_programmed_from_the_panel_alone() {
    let shell = Shell::new();
    let pia =
        [(3, 4), (2, 7), (3, 0), (2, 7), (3, 4), (0, 0xFF), (1, 4), (2, 5), (0, 0x5A), (2, 4)];
    let set_up: String = pia.map(|(register, value)| toggle(0xF000 + register, &[value])).concat();
    let pulses = "address F002 data 0 load data 4 load\n".repeat(12);
    let commands = format!("enable address A007 {set_up}\n{pulses}");
    let json = panel(&shell, "--json", &commands).exits(0).json();
    assert_eq!([&json["pulses"], &json["weak_bits"]], [12, 0]);
    assert_eq!(shell.dump("c.prom")[6..9], [0x00, 0x5A, 0x00]);
}
