//! `verify` on two files that no programmer takes for a chip.

use crate::support::{GOOD, Shell};
use serde_json::json;

#[test]
fn two_images_of_any_size_are_compared_with_no_device_and_no_verdict() {
    let shell = Shell::new();
    for size in [1, 512, 2048, 3000, 100_000] {
        let mut bytes = shell.random("a.bin", 1, size);
        let same = shell.ok("verify a.bin a.bin --json").json();
        assert!(same["device"].is_null() && same["verdict"] == json!([]), "{same}");
        bytes[size / 2] ^= 0x10;
        shell.write("b.bin", &bytes);
        let differs = shell.run("verify a.bin b.bin --json").exits(1).json();
        let (offset, found) = (size / 2, bytes[size / 2]);
        assert_eq!(
            differs["mismatches"],
            json!([{"offset": offset, "expected": found ^ 0x10, "found": found}])
        );
    }
}

#[test]
fn a_part_that_a_programmer_takes_still_gives_its_verdict() {
    let shell = Shell::new();
    shell.random("1k.bin", 1, 1024);
    shell.random("2k.bin", 1, 2048);
    shell.ok("verify 1k.bin 1k.bin").prints(GOOD);
    assert_eq!(shell.ok("verify 2k.bin 2k.bin -p 2716 --json").json()["device"], "mds");
    assert!(shell.ok("verify 2k.bin 2k.bin -p 2708 --json").json()["device"].is_null());
    let json = shell.ok("verify 2k.bin 2k.bin -p TMS2716 --json").json();
    assert!(json["device"].is_null() && json["part"] == "tms2716");
}

#[test]
fn a_shorter_image_is_good_with_a_note_and_a_longer_one_is_a_mismatch() {
    let shell = Shell::new();
    for (short, long) in [(1000, 1024), (1024, 2048), (2000, 4096)] {
        let bytes = shell.random("long.bin", 1, long);
        shell.write("short.bin", &bytes[..short]);
        shell.ok("verify short.bin long.bin").says("the rest was not compared");
        let ran = shell.run("verify long.bin short.bin --json").exits(1).says("use --base 0000");
        let json = ran.json();
        assert_eq!(json["findings"][0]["kind"], "missing-bytes");
        assert_eq!(json["mismatches"].as_array().unwrap().len(), long - short);
        assert_eq!(
            json["mismatches"][0],
            json!({"offset": short, "expected": bytes[short], "found": null})
        );
        shell.ok("verify long.bin short.bin --base 0000");
    }
}

#[test]
fn addresses_meet_where_both_have_them_and_otherwise_the_dump_is_a_chip() {
    let shell = Shell::new();
    let bytes = shell.random("rom.bin", 1, 2048);
    shell.write("middle.bin", &bytes[0x123..0x234]);
    shell.ok("convert rom.bin@E000 -o rom.hex");
    for operands in [
        "rom.hex rom.bin",
        "rom.bin rom.hex",
        "rom.bin@100 rom.bin",
        "middle.bin@E123 rom.hex",
        "middle.bin@E123 rom.bin",
        "middle.bin@123 rom.bin@8000",
    ] {
        shell.ok(&format!("verify {operands}"));
    }
    shell.run("verify middle.bin@E124 rom.hex").exits(1);
    let json = shell.run("verify rom.hex middle.bin@E123 --json").exits(1).json();
    assert_eq!(json["mismatches"][0]["offset"], -0x123);
}

#[test]
fn a_gap_in_the_dump_is_a_mismatch_even_where_the_image_is_erased() {
    let shell = Shell::new();
    shell.write("ff.bin", [0xFF; 3000]);
    shell.ok("convert ff.bin --exclude 100-10F -o gap.hex");
    shell.run("verify ff.bin gap.hex").exits(1).says("lacks 16 bytes").never_says("--base");
}

#[test]
fn images_that_span_the_whole_address_space_are_compared() {
    let shell = Shell::new();
    shell.write("a.bin", [1, 2, 3]);
    shell.write("b.bin", [1, 2, 4]);
    shell.ok("convert a.bin@0 a.bin@FFFFFFFD -o a.hex");
    shell.ok("convert a.bin@0 b.bin@FFFFFFFD -o b.hex");
    shell.ok("verify a.hex a.hex");
    shell.run("verify a.hex b.hex").exits(1).says("offset FFFFFFFF: expected 03, found 04");
}

#[test]
fn invert_and_reverse_apply_to_the_image() {
    let shell = Shell::new();
    let bytes = shell.random("a.bin", 1, 2048);
    shell.write("b.bin", bytes.iter().rev().map(|byte| !byte).collect::<Vec<_>>());
    shell.ok("verify a.bin b.bin --invert --reverse");
    shell.write("odd.bin", &bytes[..2000]);
    shell.refuses("verify odd.bin odd.bin --reverse", &["odd.bin", "a whole chip"]);
}
