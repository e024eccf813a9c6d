//! `promtool info`.

use crate::support::Shell;
use serde_json::{Value, json};

fn kinds(json: &Value) -> Vec<&str> {
    json["findings"]
        .as_array()
        .unwrap()
        .iter()
        .map(|finding| finding["kind"].as_str().unwrap())
        .collect()
}

#[test]
fn the_checksums_are_the_standard_ones() {
    let shell = Shell::new();
    shell.write("in.s19", "S10CC00031323334353637383956\nS903C0003C\n");
    let json = shell.ok("info --json in.s19").json();
    let expected = json!({
        "format": "srec", "ranges": [{"start": 0xC000, "end": 0xC008}], "entry": 0xC000,
        "sum8": 0xDD, "sum16": 0x01DD, "crc32": "cbf43926",
        "sha1": "f7c3bc1d808e04732adf679965ccc34ca7ae3441", "findings": [],
    });
    expected
        .as_object()
        .unwrap()
        .iter()
        .for_each(|(key, value)| assert_eq!(&json[key], value, "{key}"));
    shell.ok("info in.s19").shows("CRC(cbf43926) SHA1(f7c3bc1d");
}

#[test]
fn doubtful_dumps_get_findings_and_good_ones_none() {
    let shell = Shell::new();
    let good = shell.random("good.bin", 1, 1024);
    shell.write("blank.bin", [0xFF; 1024]);
    shell.write("halves.bin", good[..512].repeat(2));
    shell.write("short.bin", &good[..1023]);
    let ran = shell.ok("info --json good.bin blank.bin halves.bin short.bin fixtures/inputs/17-d7-low.bin fixtures/primes.hex");
    let objects: Vec<Value> =
        ran.text().lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let found: Vec<_> = objects.iter().map(|object| kinds(object).join(" ")).collect();
    assert_eq!(found, ["", "blank", "stuck-address-line", "short-size", "stuck-data-line", ""]);
}

#[test]
fn chips_and_boards_show_their_cells() {
    let shell = Shell::new();
    shell.ok("new -d mds b/");
    shell.ok("new -p 8702a-s714 --stuck 1F:3=1 b/A2.prom");
    shell.ok("info b/A2.prom").shows("stuck bits  001F:3=1");
    let json = shell.ok("info --json b").json();
    assert_eq!(json["stuck_bits"], json!([{"offset": 31, "bit": 3, "level": 1, "socket": "A2"}]));
    assert!(kinds(&json).contains(&"access-time"));
}

#[test]
fn one_bad_file_does_not_hide_the_others() {
    Shell::new()
        .run("info missing.bin fixtures/primes.hex")
        .exits(2)
        .says("missing.bin")
        .shows("ihex");
}
