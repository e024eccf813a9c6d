//! `promtool info --known`.

use crate::support::{Ran, Shell, needs};
use serde_json::json;

/// Writes `list.xml`, in which each file is a ROM of the set `kit`.
pub fn write_list(shell: &Shell, files: &[&str]) {
    let rom = |file: &&str| {
        let json = shell.ok(&format!("info --json {file}")).json();
        let [size, crc, sha1] = ["size", "crc32", "sha1"].map(|key| &json[key]);
        format!("<rom name=\"{file}\" size=\"{size}\" crc={crc} sha1={sha1}/>\n")
    };
    let roms: String = files.iter().map(rom).collect();
    shell.write("list.xml", format!("<datafile><game name=\"kit\">\n{roms}</game></datafile>\n"));
}

pub fn with_usual_list(shell: &Shell, list: &str, line: &str) -> Ran {
    Ran::of(line, shell.command(line).env("PROMTOOL_KNOWN", list).output().unwrap())
}

#[test]
fn a_dump_is_named_with_how_it_differs_and_undo_gives_the_rom() {
    let shell = Shell::new();
    let (rom, other) = (shell.random("u1", 1, 1024), shell.random("other.bin", 2, 1024));
    write_list(&shell, &["u1"]);
    let inverted: Vec<u8> = rom.iter().map(|byte| !byte).collect();
    let flipped = |mask: usize| Vec::from_iter((0..1024).map(|offset| rom[offset ^ mask]));
    let cases = [
        (rom.clone(), "exact"),
        (inverted.clone(), "inverted"),
        (flipped(1023), "reversed"),
        (flipped(1), "byte-swapped"),
        (rom.repeat(4), "repeated 4 times"),
        ([&other[..], &flipped(1023)].concat(), "second half, reversed"),
        ([&other[..], &other, &inverted, &other].concat(), "third quarter, inverted"),
    ];
    for (dump, how) in cases {
        shell.write("dump.bin", dump);
        shell.ok("info dump.bin --known list.xml").shows(&format!("u1 in kit: {how}"));
        let found = shell.ok("info dump.bin --known list.xml --json").json()["matches"][0].take();
        assert_eq!([&found["set"], &found["name"], &found["how"]], ["kit", "u1", how]);
        let undo: Vec<String> = serde_json::from_value(found["undo"].clone()).unwrap();
        assert!(shell.ok(&format!("convert dump.bin {}", undo.join(" "))).out == rom, "{how}");
    }
    assert_eq!(shell.ok("info other.bin --known list.xml --json").json()["matches"], json!([]));
}

#[test]
fn the_chips_of_a_board_and_an_image_with_gaps_are_named() {
    let shell = Shell::new();
    shell.write("u1", shell.read("fixtures/inputs/expected/15-2708.bin"));
    shell.write("u2", shell.read("fixtures/inputs/expected/02-hi.bin"));
    write_list(&shell, &["u1", "u2"]);
    shell.ok("info fixtures/inputs/15-gap.hex -p 2708 --known list.xml").shows("u1 in kit: exact");
    shell.ok("program -d vector fixtures/inputs/02-two-chips.s19 b/");
    shell.ok("info b --known list.xml").shows("socket 9: u2 in kit: exact");
}

#[test]
fn the_usual_list_is_only_tried_and_a_named_one_must_be_good() {
    let shell = Shell::new();
    shell.random("u1", 1, 256);
    write_list(&shell, &["u1"]);
    with_usual_list(&shell, "list.xml", "info u1").exits(0).shows("u1 in kit");
    with_usual_list(&shell, "gone.xml", "info u1").exits(0).says("$PROMTOOL_KNOWN is not used");
    shell.refuses("info u1 --known fixtures/primes.hex", &["primes.hex", "mame -listxml"]);
    shell.feed("info u1 u1 --known -", shell.read("list.xml")).exits(0).shows("u1 in kit");
}

#[test]
fn names_from_a_list_cannot_steer_the_terminal() {
    let shell = Shell::new();
    shell.random("u1", 1, 256);
    write_list(&shell, &["u1"]);
    shell.edit("list.xml", "kit", "k\u{1B}[2J\u{202E}t");
    shell.ok("info u1 --known list.xml").shows("u1 in k\\x1B[2J\\u{202e}t");
    shell.ok("repair u1 -o out.bin --known list.xml").says("u1 in k\\x1B[2J");
}

#[test]
#[ignore = "needs MAME and real ROMs: set PROMTOOL_MAME_LIST and PROMTOOL_REAL_ROMS"]
fn real_roms_are_named_and_mended_from_mames_list() {
    let shell = Shell::with("roms", "PROMTOOL_REAL_ROMS");
    let list = needs("PROMTOOL_MAME_LIST");
    let all = shell.sh(&format!("promtool info --json --input-format bin --known {list} roms/*"));
    let is_named = |json: &serde_json::Value| {
        let first = &json["matches"][0];
        json["size"] == 2048 && first["how"] == "exact" && first["bad_dump"] == false
    };
    let text = all.text();
    let mut files = text.lines().map(|line| serde_json::from_str(line).unwrap());
    let named = files.find(is_named).expect("no ROM of 2K is in the list");
    let rom = shell.read(named["file"].as_str().unwrap());
    let mut faded = rom.clone();
    for offset in (0..2048).filter(|&offset| rom[offset] != 0xFF).step_by(300).take(2) {
        faded[offset] |= 1 << rom[offset].trailing_ones();
    }
    shell.write("faded.bin", faded);
    let json = shell.ok(&format!("repair faded.bin -o out.bin --known {list} --json")).json();
    assert!(shell.read("out.bin") == rom && json["confirmed"] == true);
    assert_eq!(json["mended"].as_array().unwrap().len(), 2);
}
