//! The HV programmer's released firmware, on a simulated processor with a crude chip.

use crate::support::{Shell, needs};
use rustix::process::{Pid, Signal, kill_process};
use std::io::{BufRead, BufReader, Read};

/// Burns, verifies and dumps a random image, and gives the dose of the weakest bit in ms.
fn burn_with_the_firmware(part: &str, size: usize, erased: u8) -> f64 {
    let shell = Shell::with("firmware.hex", "PROMTOOL_HVEPROM_FIRMWARE");
    let image = shell.random("image.bin", 1, size);
    shell.write("chip.bin", vec![erased; size]);
    let mut rig = shell.program(&needs("PROMTOOL_HVEPROM_RIG"));
    let mut rig = rig.args(["firmware.hex", part, "chip.bin"]).spawn().unwrap();
    let (mut said, mut pty) = (BufReader::new(rig.stdout.take().unwrap()), String::new());
    said.read_line(&mut pty).unwrap();
    let port = format!("serial:{} -d hveprom -p {part}", pty.trim().trim_start_matches("pty "));

    let blank = shell.run(&format!("blank {port}"));
    let burnt = shell.run(&format!("program image.bin {port} --yes --json"));
    let dumped = shell.run(&format!("dump {port} --reads 2"));
    shell.random("other.bin", 2, size);
    let refused = shell.run(&format!("program other.bin {port} --yes --json"));
    kill_process(Pid::from_child(&rig), Signal::TERM).unwrap();
    let mut figures = String::new();
    said.read_to_string(&mut figures).unwrap();
    rig.wait().unwrap();

    blank.exits(0).prints("blank\n");
    let (burnt, refused) = (burnt.exits(0).json(), refused.exits(1).json());
    assert!(burnt["burned"] == true && burnt["driver"].is_null() && burnt["pulses"].is_null());
    assert!(refused["burned"] == false && refused["findings"][0]["kind"] == "not-erased");
    assert_eq!(dumped.exits(0).out, image);
    assert_eq!(shell.read("chip.bin"), image);
    figures
        .split_whitespace()
        .skip_while(|&word| word != "weakest")
        .nth(1)
        .unwrap()
        .parse()
        .unwrap()
}

#[test]
#[ignore = "needs PROMTOOL_HVEPROM_RIG and PROMTOOL_HVEPROM_FIRMWARE"]
fn the_hv_firmware_gives_a_1702a_its_rated_dose() {
    assert!(burn_with_the_firmware("1702a", 256, 0x00) >= 96.0);
}

#[test]
#[ignore = "needs PROMTOOL_HVEPROM_RIG and PROMTOOL_HVEPROM_FIRMWARE"]
fn the_hv_firmware_gives_a_2708_its_rated_dose() {
    assert!(burn_with_the_firmware("2708", 1024, 0xFF) >= 100.0);
}
