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

#[test]
fn a_part_adds_the_sum_of_the_whole_chip() {
    let shell = Shell::new();
    let info = "info fixtures/inputs/31-partial.hex";
    shell.ok(&format!("{info} -p 2708")).shows("chip sum  9001");
    let sum =
        |options: &str| shell.ok(&format!("{info} --json {options}")).json()["chip_sum16"].take();
    assert_eq!(sum("-p 2708"), 0x9001);
    assert_eq!(sum("-p 27C64"), (0x9001 + 7 * 1024 * 0xFF) & 0xFFFF);
    assert_eq!(sum(""), Value::Null);
    let too_large = shell.ok("info --json fixtures/inputs/27-read-1.bin -p 1702a").json();
    assert_eq!((kinds(&too_large), &too_large["chip_sum16"]), (vec!["too-large"], &Value::Null));
}

#[test]
fn a_file_whose_records_overlap_is_described() {
    let shell = Shell::new();
    let info = "info fixtures/inputs/22-org-back.hex";
    shell.ok(info).shows("--overlap last");
    let json = shell.ok(&format!("{info} --json")).json();
    assert_eq!(kinds(&json), ["overlap"]);
    assert_eq!(
        json["sha1"],
        shell.ok("info --json fixtures/inputs/expected/22.bin").json()["sha1"]
    );
    assert!(kinds(&shell.ok(&format!("{info} --json --overlap first")).json()).is_empty());
    for option in ["--strict", "--overlap error"] {
        shell.refuses(&format!("{info} {option}"), &["--overlap"]);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn json_for_400_000_ranges_is_streamed() {
    let shell = Shell::new();
    let record = |index: u32| {
        let sum =
            (2 * index).to_be_bytes().iter().fold(6 + 0x55, |sum: u8, &b| sum.wrapping_add(b));
        format!("S306{:08X}55{:02X}\n", 2 * index, !sum)
    };
    shell.write("sparse.s37", (0..400_000).map(record).collect::<String>());
    let ran = shell.sh("ulimit -d 60000; promtool info --json sparse.s37").exits(0);
    assert_eq!(ran.text().matches("start").count(), 400_000);
}
