//! The kinds of file that people bring, each taken all the way to a chip.

use crate::support::{Ran, Shell};

fn gives(arguments: &str, expected: &str) -> Ran {
    let shell = Shell::new();
    let part = if arguments.contains("-p ") { "" } else { "-p 2708" };
    let ran = shell.ok(&format!("program fixtures/inputs/{arguments} {part} c.prom"));
    assert_eq!(shell.dump("c.prom"), shell.read(&format!("fixtures/inputs/expected/{expected}")));
    ran
}

fn refused(arguments: &str, words: &[&str]) {
    Shell::new().refuses(&format!("program -p 2708 fixtures/inputs/{arguments} c.prom"), words);
}

#[test]
fn a_high_origin_chooses_and_names_its_window() {
    gives("01-high-origin.s19", "01.bin").says("FC00-FFFF");
}

#[test]
fn two_chips_worth_needs_a_base_or_a_board() {
    refused("02-two-chips.s19", &["--base C000", "board folder"]);
    gives("02-two-chips.s19 --base C000", "02-lo.bin");
    gives("02-two-chips.s19 --base C400", "02-hi.bin");
}

#[test]
fn old_endings_and_padding_pass_without_a_warning() {
    gives("03-empty-record-end.hex --strict", "03.bin").never_says("warning");
    gives("06-ctrl-z.hex --strict", "06.bin").never_says("warning");
}

#[test]
fn no_end_record_warns() {
    gives("05-no-eof.hex", "05.bin").says("cut short");
    refused("05-no-eof.hex --strict", &["05-no-eof.hex", "cut short"]);
}

#[test]
fn a_record_count_is_checked() {
    gives("09-count-good.s28", "09.bin");
    refused("09-count-bad.s28", &["line 3", "3", "2"]);
}

#[test]
fn a_bad_checksum_is_refused_unless_it_is_to_be_ignored() {
    refused("11-bad-checksum.s19", &["line 2", "B3", "A0"]);
    gives("11-bad-checksum.s19 --ignore-checksums", "11.bin").says("warning");
}

#[test]
fn source_text_is_never_taken_for_binary() {
    refused("12-source-text.hex", &["text with no records"]);
}

#[test]
fn gaps_keep_the_parts_erased_value() {
    gives("15-gap.hex", "15-2708.bin");
    gives("15-gap.hex -p 1702a", "15-1702a.bin");
}

#[test]
fn a_stuck_data_line_is_seen_alone_and_against_the_good_image() {
    let shell = Shell::new();
    shell.ok("info fixtures/inputs/17-d7-low.bin").shows("D7 is always 0");
    let ran =
        shell.run("verify fixtures/inputs/expected/17-good.bin fixtures/inputs/17-d7-low.bin");
    ran.exits(1).says("503 bytes").says("D7");
}

#[test]
fn a_load_address_is_named_with_a_cure_that_drops_it() {
    let (shell, file) = (Shell::new(), "fixtures/inputs/32-load-address.bin");
    let said = shell.ok(&format!("info {file}")).shows("may be a load address").text();
    let cure = said.split('`').nth(1).unwrap().replace("FILE", file);
    shell.sh(&format!("{cure} && cmp NEW.bin fixtures/inputs/expected/32.bin")).exits(0);

    refused("32-load-address.bin", &["may be a load address", "use --base 0002"]);
    gives("32-load-address.bin --base 0002", "32.bin");
    shell.refuses(&format!("convert {file} -p 2708"), &["use --base 0002"]);
    shell.ok(&format!("convert {file} -p 2708 --split chips")).says("may be a load address");
    shell.ok(&format!("program {file}@C000 -d vector placed/")).never_says("load address");
    shell.ok(&format!("program {file} -d vector board/")).says("may be a load address");
    shell.run(&format!("verify NEW.bin {file}")).exits(1).says("may be a load address");
}

#[test]
fn a_program_that_is_just_short_of_a_chip_has_no_finding_unless_its_file_was_cut() {
    let shell = Shell::new();
    let findings = |file: &str| shell.ok(&format!("info --json {file}")).json()["findings"].take();
    assert_eq!(findings("fixtures/inputs/46-assembled.hex"), serde_json::json!([]));
    shell.sh("head -n 63 fixtures/inputs/46-assembled.hex > cut.hex").exits(0);
    assert_eq!(findings("cut.hex")[0]["kind"], "short-size");
}
