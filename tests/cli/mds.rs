//! The MDS's Universal PROM Programmer, its cards, and Intel's programs for it.

use crate::support::{Shell, needs, rules};
use std::fs;

const NEW_PARTS: [(&str, usize); 3] = [("2758", 1024), ("2716", 2048), ("2732", 4096)];

/// 8080. Prints A through the monitor, and then A shifted right, as the terminal drops bit 7.
const PRINT_TWICE: [u8; 10] = [
    0x4F, 0xCD, 0x09, 0xF8, // MOV C,A; CALL F809
    0x0F, 0x4F, 0xCD, 0x09, 0xF8, // RRC; MOV C,A; CALL F809
    0xC9, // RET
];

/// The UPP's status after `data` has been written to an address, whose high byte has the socket.
fn status_after(shell: &Shell, target: &str, [high, low]: [u8; 2], data: u8) -> u8 {
    let write = [0x3E, high, 0xD3, 0xF1, 0x3E, low, 0xD3, 0xF2, 0x3E, data, 0xD3, 0xF0];
    // IN F1; RRC; JC back; RLC
    let wait = [0xDB, 0xF1, 0x0F, 0xDA, 0x0C, 0x20, 0x07];
    let code = [&write[..], &wait, &PRINT_TWICE].concat();
    shell.write("status.bin", code);
    shell.ok("convert status.bin --origin 2000 -o status.hex");
    let printed = shell.feed(&format!("console {target} --driver status.hex --dry-run"), "").out;
    printed[0] | printed[1] << 1
}

#[test]
fn the_five_volt_parts_get_one_pulse_for_each_byte_that_needs_it() {
    let shell = Shell::new();
    for (part, size) in NEW_PARTS {
        let image = shell.random("in.bin", 1, size);
        let json = shell.ok(&format!("program -p {part} in.bin {part}.prom --json")).json();
        assert_eq!(json["pulses"], image.iter().filter(|&&byte| byte != 0xFF).count());
        assert_eq!((&json["weak_bits"], &json["device"]), (&0.into(), &"mds".into()));
        assert_eq!(shell.dump(&format!("{part}.prom")), image);
        shell.ok(&format!("duplicate {part}.prom copy{part}.prom"));
        shell.ok(&format!("verify in.bin copy{part}.prom"));
    }
}

#[test]
fn a_2716_that_is_not_erased_stops_at_the_first_byte_that_fails() {
    let shell = Shell::new();
    shell.write("a.bin", [0xFF, 0xFF, 0x0F, 0xFF]);
    shell.write("b.bin", [0x11, 0x22, 0x33, 0x44]);
    shell.ok("program -p 2716 a.bin c.prom");
    shell.run("program b.bin c.prom").exits(1).prints("0102#\n");
    assert_eq!(shell.dump("c.prom")[..4], [0x11, 0x22, 0x03, 0xFF]);
}

#[test]
fn the_built_in_driver_gives_a_2708_and_a_2704_a_hundred_whole_passes() {
    let shell = Shell::new();
    for (part, size) in [("2708", 1024), ("2704", 512)] {
        let image = shell.random("in.bin", 2, size);
        let json = shell.ok(&format!("program -d mds -p {part} in.bin {part}.prom --json")).json();
        assert_eq!((&json["pulses"], &json["weak_bits"]), (&(100 * size).into(), &0.into()));
        assert_eq!(json["driver"], "built-in");
        assert_eq!(shell.dump(&format!("{part}.prom -d mds")), image);
    }
    shell.write("few.bin", [0xFF, 0x3E]);
    let json = shell.ok("program -d mds -p 2708 few.bin few.prom --json").json();
    assert_eq!(json["pulses"], 102_400);
    shell.write("other.bin", [0xFF, 0x3F]);
    shell.run("verify other.bin few.prom -d mds").exits(1).prints("4001 3F 3E\n");
}

/// Good and bad commands for a 2708's driver, with the data at 4000.
const PROM_SESSION: &str = "CTX4000,4001\nQPTX4000,40FF\nPTX4000\nPTW\
                            PTX4000,43FF,1\nPTX4000,43FF,0\nTFX5000 5001\nCTX5000,5001\n\
                            CFX5000,5001\nCTX4001,4000\nCTZ4000,4001\nE\n";

fn prom_session(shell: &Shell, options: &str) -> String {
    shell.write("two.bin", [&[0x12, 0x34][..], &[0xFF; 1022]].concat());
    let line = "console -d mds -p 2708 c.prom --dry-run --load two.bin --origin 4000";
    shell.feed(&format!("{line} {options}"), PROM_SESSION).exits(0).text()
}

#[test]
fn the_built_in_driver_has_the_dialogue_of_intels_prom() {
    let expected = ":CTX4000,4001\n4000 12 FF\n4001 34 FF\n:Q*\n:PTX4000,40FF\n*\n:PTX4000\n*\n\
                    :PTW*\n:PTX4000,43FF,1\n*\n:PTX4000,43FF,0\n:TFX5000 5001\n\
                    :CTX5000,5001\n5000 ED 12\n5001 CB 34\n:CFX5000,5001\n\
                    :CTX4001,4000\n4001 34 12\n:CTZ4000,4001\n*\n:E\n";
    assert_eq!(prom_session(&Shell::new(), ""), expected.replace('\n', "\r\n"));
}

#[test]
fn either_socket_programs_and_compares_all_eight_bits() {
    let shell = Shell::new();
    shell.write("a.bin", [0x12, 0x34, 0x56]);
    shell.write("b.bin", [0x02, 0x35, 0x47]);
    for part in ["8702a", "2716"] {
        shell.ok(&format!("program -p {part} a.bin {part}.prom --socket 1 --transcript said"));
        assert!(shell.text("said").contains("PTZ100,102,0"));
        assert_eq!(shell.dump(&format!("{part}.prom --socket 1"))[..3], [0x12, 0x34, 0x56]);
        let ran = shell.run(&format!("verify b.bin {part}.prom --socket 1"));
        ran.exits(1).prints("0100 02 12\n0101 35 34\n0102 47 56\n");
    }
    shell.ok("program -d mds -p 2708 a.bin 2708.prom --socket 1");
    shell.feed("console 2716.prom --socket 1", "TTX100,101\n").shows("TTX100,101\r#");
}

#[test]
fn each_status_bit_has_its_cause() {
    let shell = Shell::new();
    shell.write("zero.bin", [0x00]);
    shell.ok("new -p 2716 c.prom --stuck 1:0=1");
    shell.ok("program zero.bin c.prom");
    shell.ok("new -d mds board/");
    for (target, address, status) in [
        ("c.prom", [0x00, 0x02], 0x02),
        ("c.prom", [0x00, 0x01], 0x04),
        ("c.prom", [0x00, 0x00], 0x08),
        ("c.prom", [0x08, 0x00], 0x10),
        ("c.prom --switch off", [0x00, 0x02], 0x20),
        ("c.prom", [0x20, 0x02], 0x40),
        ("board/", [0x00, 0x02], 0x80),
    ] {
        assert_eq!(status_after(&shell, target, address, 0x54), status, "{target} {address:?}");
    }
}

#[test]
fn the_clock_ticks_once_a_millisecond() {
    let shell = Shell::new();
    // LXI B,2000; tick: IN FF; RRC; JNC tick; DCX B; MOV A,B; ORA C; JNZ tick; RET
    shell.write("clock.bin", b"\x01\xD0\x07\xDB\xFF\x0F\xD2\x03\x20\x0B\x78\xB1\xC2\x03\x20\xC9");
    shell.ok("convert clock.bin --origin 2000 -o clock.hex");
    for options in ["", "--no-skip", "--clock 3"] {
        let line = format!("console -p 8702a c.prom --driver clock.hex --json {options}");
        let seconds = shell.feed(&line, "").exits(0).json()["machine_seconds"].as_f64().unwrap();
        assert!((1.999..2.002).contains(&seconds), "{options}: {seconds}");
    }
}

#[test]
fn the_monitors_p_cannot_make_the_passes_of_a_2708() {
    let line = "console -d mds -p 2708 c.prom --reset --load fixtures/primes.hex --origin 100";
    Shell::new().feed(line, "PTX100,10F,0\n").shows("0100#");
}

#[test]
fn the_monitor_substitutes_memory_and_gives_up_on_ctrl_c() {
    let ran = Shell::new().feed("console -p 8702a c.prom", "S100 3E  41\nS100 1\x03D100,102\n");
    ran.exits(0).prints(
        "\r\n.S100 00-3E 00- 00-41\r\r\n.S100 3E-1#\r\n.D100,102\r\r\n0100 3E 00 41\r\n\0\r\n.",
    );
}

#[test]
fn no_board_has_sockets_for_the_new_parts() {
    let shell = Shell::new();
    for options in ["-p 2716", "-p 2758", "-d mds -p 2708"] {
        shell.refuses(&format!("program {options} fixtures/primes.hex board/"), &["no socket"]);
        shell.refuses(&format!("new {options} board/"), &["no socket"]);
    }
    shell.ok("new -d mds board/");
    shell.ok("new -p 2716 board/A1.prom");
    shell.refuses("dump board/", &["A1.prom", "2716"]);
}

/// An ISIS program file with one block at 3200.
fn isis_file(code: &[u8]) -> Vec<u8> {
    [&(code.len() as u16).to_le_bytes()[..], &[0x00, 0x32], code, &[0, 0, 0x00, 0x32]].concat()
}

/// MVI C,function; LXI D,32xx; CALL 0040
fn isis_call(function: u8, parameters: u8) -> [u8; 8] {
    [0x0E, function, 0x11, parameters, 0x32, 0xCD, 0x40, 0x00]
}

#[test]
fn an_isis_program_reads_rescans_and_writes_the_console() {
    let shell = Shell::new();
    let (read, write, rescan) = (0x30, 0x3A, 0x42);
    // The first READ takes the end of the line that would have named the program.
    let calls = [(3, read), (3, read), (11, rescan), (3, read), (4, write), (9, 0)];
    let mut code = calls.map(|(function, parameters)| isis_call(function, parameters)).concat();
    // READ leaves its count in WRITE's parameters.
    let words: [u16; 11] = [1, 0x4000, 80, 0x323E, 0x4100, 0, 0x4000, 0, 0x4100, 1, 0x4100];
    code.extend(words.into_iter().flat_map(u16::to_le_bytes));
    shell.write("echo", isis_file(&code));
    let ran = shell.feed("console -p 8702a c.prom --driver echo", "NO\x18HEX\x7FY\n");
    ran.exits(0).prints("NO#\r\nHEXXY\r\nHEY\r\n");
}

#[test]
fn any_other_isis_call_is_a_fault_that_names_it() {
    let shell = Shell::new();
    for (function, name) in [(0, "OPEN (0)"), (12, "ERROR (12)"), (99, "call 99")] {
        shell.write("program", isis_file(&isis_call(function, 0)));
        shell.feed("console -p 8702a c.prom --driver program", "").exits(3).says(name);
    }
    shell.write("cut", &isis_file(&isis_call(9, 0))[..10]);
    shell.refuses("console -p 8702a c.prom --driver cut", &["cut", "cut short"]);
}

#[test]
#[ignore = "needs Intel's MDS monitor 2.0: set PROMTOOL_MDS_ROM"]
fn intels_monitor_programs_the_new_parts_in_either_socket() {
    let shell = Shell::with("mds.hex", "PROMTOOL_MDS_ROM");
    for (socket, (part, size)) in
        [2, 1, 2, 1].into_iter().zip([&NEW_PARTS[..], &[("2708", 1024)]].concat())
    {
        let mut image = shell.random("in.bin", 3, size);
        let options = format!("-d mds --monitor mds.hex --socket {socket}");
        let json =
            shell.ok(&format!("program -p {part} in.bin {part}.prom {options} --json")).json();
        assert_eq!((&json["weak_bits"], rules(&json)), (&0.into(), vec![]));
        assert_eq!(shell.dump(&format!("{part}.prom {options}")), image);
        image[5] ^= 0x80;
        shell.write("in.bin", image);
        shell.run(&format!("verify in.bin {part}.prom {options}")).exits(1).shows("05 ");
    }
}

#[test]
#[ignore = "needs Intel's MDS monitor 2.0: set PROMTOOL_MDS_ROM"]
fn intels_monitor_reads_hex_and_gives_up_after_250_ms() {
    let shell = Shell::with("mds.hex", "PROMTOOL_MDS_ROM");
    let line = "console -p 8702a c.prom --driver mds.hex --json";
    let loaded = shell.feed(line, "R100\n:02010000DEAD72\n:000000D200,201\n").exits(0).json();
    assert!(loaded["terminal"].as_str().unwrap().contains("0200 DE AD"), "{loaded}");
    let [idle, timed_out] = ["", "R0\n"].map(|keys| shell.feed(line, keys).exits(0).json());
    assert!(timed_out["terminal"].as_str().unwrap().ends_with("R0\r\r\n#\r\n."), "{timed_out}");
    let seconds = |json: &serde_json::Value| json["machine_seconds"].as_f64().unwrap();
    assert!((0.248..0.255).contains(&(seconds(&timed_out) - seconds(&idle))));
}

fn with_intels_programs() -> Shell {
    let shell = Shell::with("mds.hex", "PROMTOOL_MDS_ROM");
    for (name, variable) in [("prom", "PROMTOOL_INTEL_PROM"), ("upm", "PROMTOOL_INTEL_UPM")] {
        shell.write(name, fs::read(needs(variable)).unwrap());
    }
    shell
}

#[test]
#[ignore = "needs Intel's programs: set PROMTOOL_INTEL_PROM, PROMTOOL_INTEL_UPM and PROMTOOL_MDS_ROM"]
fn intels_programs_each_give_a_2708_102400_pulses() {
    let shell = with_intels_programs();
    for (driver, difference) in [("prom", "4005 "), ("upm", "0005 M=")] {
        for options in ["", "--monitor mds.hex --socket 1"] {
            let mut image = shell.random("in.bin", 4, 1024);
            let options = format!("-d mds -p 2708 --driver {driver} {options}");
            let json = shell.ok(&format!("program in.bin c.prom --erase {options} --json")).json();
            assert_eq!((&json["pulses"], &json["weak_bits"]), (&102_400.into(), &0.into()));
            assert_eq!(shell.dump(&format!("c.prom {options}")), image);
            image[5] ^= 0x80;
            shell.write("in.bin", image);
            shell.run(&format!("verify in.bin c.prom {options}")).exits(1).shows(difference);
        }
    }
    shell.ok("program -p 2716 in.bin 2716.prom --driver upm");
    shell.refuses("program in.bin 2716.prom --driver prom", &["2704 and 2708"]);
}

#[test]
#[ignore = "needs Intel's programs: set PROMTOOL_INTEL_PROM, PROMTOOL_INTEL_UPM and PROMTOOL_MDS_ROM"]
fn intels_programs_work_at_the_console() {
    let shell = with_intels_programs();
    assert_eq!(prom_session(&shell, "--driver prom"), prom_session(&shell, ""));
    let image = shell.random("in.bin", 5, 1024);
    let line = "console -d mds -p 2708 c.prom --driver upm --load in.bin --origin 7000";
    let keys = "2708\nOFFSET=7000H\nSOCKET=2\nTYPO\nPROGRAM FROM 0 TO 3FFH START 0\nEXIT\n";
    shell.feed(line, keys).exits(0).shows("KEYWORD ERROR").says("102,400 pulses");
    assert_eq!(shell.dump("c.prom"), image);
    shell.feed(line, "2708\nREAD FILE X INTO 0\n").exits(3).says("OPEN (0)");
}
