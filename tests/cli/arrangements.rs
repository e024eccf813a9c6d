//! What a failed `verify` finds, and that its one cure works and loses nothing.

use crate::support::{Shell, random};
use serde_json::Value;

/// The last finding of a command that fails, which has the cure.
fn finding(shell: &Shell, line: &str) -> Value {
    let mut json = shell.run(&format!("{line} --json")).exits(1).json();
    json["findings"].as_array_mut().unwrap().pop().unwrap()
}

fn message(shell: &Shell, line: &str) -> String {
    finding(shell, line)["message"].as_str().unwrap().into()
}

/// Converts `dump` as the finding's `undo` says.
fn undone(shell: &Shell, finding: &Value, dump: &str) -> Vec<u8> {
    let undo: Vec<String> = serde_json::from_value(finding["undo"].clone()).unwrap();
    shell.ok(&format!("convert {dump} {}", undo.join(" "))).out
}

#[test]
fn data_lines_in_reverse_order_are_named_with_the_options_that_undo_it() {
    let shell = Shell::new();
    let (image, dump) = ("fixtures/inputs/expected/25.bin", "fixtures/inputs/25-data-lines.bin");
    let line = format!("verify {image} {dump}");
    let ran = shell.run(&line).exits(1).says("D0-D7 are in reverse order");
    ran.says("--data-lines 0,1,2,3,4,5,6,7").never_says("erase it").never_says("--erase");
    assert!(undone(&shell, &finding(&shell, &line), dump) == shell.read(image));
}

#[test]
fn undo_restores_a_dump_of_any_size_whatever_convert_did_to_it() {
    let shell = Shell::new();
    let cases = [
        (256, "--invert", "inverted"),
        (512, "--reverse", "reversed"),
        (3000, "--swap-bytes", "swapped-bytes"),
        (2048, "--data-lines 3,7,0,2,6,1,5,4 --invert", "swapped-data-lines"),
        (1024, "--address-lines 0,9,3,5,1,2,8,7,4,6 --reverse", "swapped-address-lines"),
        (3072, "--address-lines 0,2,1", "swapped-address-lines"),
        (
            65536,
            "--data-lines 0,2,1 --address-lines 3,9,15,0,14,1,13,2,12,4,11,5,10,6,8,7",
            "swapped-lines",
        ),
    ];
    for (size, scramble, kind) in cases {
        let image = shell.random("image.bin", size as u64, size);
        shell.ok(&format!("convert image.bin {scramble} -o dump.bin"));
        // The options of `verify` change nothing in what the dump needs.
        for options in ["", "--invert"].into_iter().filter(|&options| options != scramble) {
            let found = finding(&shell, &format!("verify image.bin dump.bin {options}"));
            assert_eq!(found["kind"], kind, "{scramble}");
            assert!(undone(&shell, &found, "dump.bin") == image, "{scramble}");
        }
    }
}

#[test]
fn the_cure_for_wrong_options_takes_account_of_those_given() {
    let shell = Shell::new();
    shell.random("a.bin", 1, 1024);
    let cases = [
        ("--reverse", "--invert", "use --reverse in place of --invert"),
        ("--invert", "--invert --reverse", "leave out --reverse"),
        ("--invert --reverse", "--invert", "use --reverse"),
        ("--invert --reverse", "", "use --invert with --reverse"),
        ("", "--reverse", "leave that out"),
    ];
    for (right, given, cure) in cases {
        shell.ok(&format!("convert a.bin {right} -o b.bin"));
        let ran = shell.run(&format!("verify a.bin b.bin {given}")).exits(1).says(cure);
        assert_eq!(ran.err.matches("cause:").count(), 1, "{}", ran.err);
        shell.ok(&format!("verify a.bin b.bin {right}"));
    }
}

#[test]
fn the_addresses_that_are_advised_make_the_two_match() {
    let shell = Shell::new();
    for size in [1024, 2048] {
        let ram = shell.random("ram.bin", 1, 0x8000);
        shell.write("rom.bin", &ram[..size]);
        let cases = [
            ("ram.bin", "--base 4000", ram[0x4480..][..size].to_vec()),
            ("rom.bin", "", [&[0x00, 0xC0], &ram[..size - 2]].concat()),
            ("rom.bin", "", [&ram[3..size], &[0xFF; 3]].concat()),
        ];
        for ((image, given, mut dump), flag) in
            cases.into_iter().flat_map(|case| ["", "--reverse"].map(|flag| (case.clone(), flag)))
        {
            if !flag.is_empty() {
                dump.reverse();
            }
            shell.write("dump.bin", dump);
            let message = message(&shell, &format!("verify {image} dump.bin {given} {flag}"));
            let (_, options) = message.rsplit_once("; use ").expect(&message);
            shell.ok(&format!("verify {image} dump.bin {options} {flag}"));
        }
    }
}

#[test]
fn two_dumps_are_never_to_be_erased_or_programmed() {
    let shell = Shell::new();
    let reads = "fixtures/inputs/27-read-1.bin fixtures/inputs/27-read-2.bin";
    shell.random("a.bin", 1, 1024);
    shell.random("b.bin", 2, 1024);
    shell.write("blank.bin", [0xFF; 1024]);
    shell.write("zeros.bin", [0; 1024]);
    for files in [reads, "a.bin b.bin", "a.bin blank.bin", "a.bin zeros.bin", "blank.bin a.bin"] {
        let message = message(&shell, &format!("verify {files}"));
        assert!(!message.contains("eras") && !message.contains("program"), "{message}");
    }
    assert!(message(&shell, &format!("verify {reads}")).contains("`promtool repair`"));
    shell.ok(&format!("repair {reads} -o merged.bin"));
}

#[test]
fn a_line_that_is_stuck_at_the_erased_level_is_only_called_stuck() {
    let shell = Shell::new();
    shell.ok("program -p 2708 fixtures/inputs/28-d4-high.bin --base 0 c.prom");
    for source in ["c.prom --base 0", "fixtures/inputs/28-d4-high.bin"] {
        let ran = shell.run(&format!("verify fixtures/inputs/expected/28.bin {source}")).exits(1);
        assert_eq!(ran.says("D4 is always 1").err.matches("cause:").count(), 1);
    }
}

#[test]
fn the_cure_for_a_chip_or_a_board_works_and_keeps_what_the_image_does_not_cover() {
    let old = random(1, 0x800);
    let faded: Vec<u8> =
        (0..0x400).map(|at| old[at] & if at % 99 == 0 { 0x0F } else { 0xFF }).collect();
    let cases = [
        ("c.prom", random(2, 0x400), "--erase"),
        ("c.prom", random(2, 0x40), "--patch"),
        ("c.prom", faded, "no erasing"),
        ("b/", random(2, 0x400), "--patch"),
    ];
    for (target, new, cure) in cases {
        let shell = Shell::new();
        let old = if target == "b/" { &old[..] } else { &old[..0x400] };
        shell.write("old.bin", old);
        shell.write("new.bin", &new);
        shell.ok(&format!("program -d vector old.bin@C000 {target}"));
        let message = message(&shell, &format!("verify new.bin@C000 {target}"));
        assert!(message.contains(cure), "{message}");
        let option = if cure.starts_with("--") { cure } else { "" };
        shell.ok(&format!("program new.bin@C000 {target} {option}"));
        assert!(shell.dump(target) == [&new, &old[new.len()..]].concat(), "{message}");
    }
}
