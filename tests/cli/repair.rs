//! `promtool repair`.

use crate::known::{with_usual_list, write_list};
use crate::support::{Shell, random};
use serde_json::json;

const READS: &str =
    "fixtures/inputs/27-read-1.bin fixtures/inputs/27-read-2.bin fixtures/inputs/27-read-3.bin";

/// Writes `good.bin`, and `faded.bin`, in which bit 3 of each of `offsets` has faded to 1.
fn fade(shell: &Shell, size: usize, offsets: &[usize]) -> Vec<u8> {
    let mut good = random(7, size);
    offsets.iter().for_each(|&offset| good[offset] &= !8);
    let mut faded = good.clone();
    offsets.iter().for_each(|&offset| faded[offset] |= 8);
    shell.write("good.bin", &good);
    shell.write("faded.bin", faded);
    good
}

/// The `--crc` and the `--sha1` of `good.bin`.
fn hashes(shell: &Shell) -> [String; 2] {
    let json = shell.ok("info --json good.bin").json();
    [("--crc", "crc32"), ("--sha1", "sha1")]
        .map(|(option, key)| format!("{option} {}", json[key].as_str().unwrap()))
}

#[test]
fn three_reads_of_a_fading_chip_give_what_it_held() {
    let shell = Shell::new();
    let json = shell.ok(&format!("repair {READS} -o out.bin --json")).says("not confirmed").json();
    assert!(shell.read("out.bin") == shell.read("fixtures/inputs/expected/27.bin"));
    assert!(json["unstable"][0]["offset"].is_u64() && json["unstable"][0]["bit"].is_u64());
    assert_eq!((&json["mended"], &json["confirmed"]), (&json!([]), &json!(false)));
    assert!(shell.ok(&format!("repair {READS} -o -")).out == shell.read("out.bin"));
}

#[test]
fn bad_reads_are_left_out_and_named() {
    let shell = Shell::new();
    let good = shell.read("fixtures/inputs/expected/27.bin");
    shell.write("stuck.bin", Vec::from_iter(good.iter().map(|byte| byte & !4)));
    shell.write("short.bin", &good[..1000]);
    shell.random("other.bin", 1, 1024);
    shell
        .ok(&format!("repair stuck.bin short.bin other.bin {READS} -o out.bin"))
        .says("stuck.bin is left out: D2 is always 0")
        .says("short.bin is left out: it has 1,000 bytes")
        .says("other.bin is left out");
    assert!(shell.read("out.bin") == good);
    shell.run("repair other.bin out.bin -o new.bin").exits(1).says("no majority");
    assert!(!shell.path("new.bin").exists());
    shell.ok("repair stuck.bin stuck.bin -o new.bin").says("looks like a bad dump");
}

#[test]
fn three_faded_bits_are_mended_from_a_hash_and_confirmed() {
    let shell = Shell::new();
    let good = fade(&shell, 2048, &[5, 1000, 2047]);
    let [crc, sha1] = hashes(&shell);
    let ran = shell.ok(&format!("repair faded.bin -o out.hex {crc} {sha1} --json"));
    let json = ran.says("mended 3 bits (0005:3, 03E8:3, 07FF:3)").says("confirmed by SHA-1").json();
    assert_eq!(
        (&json["mended"][0], &json["confirmed"]),
        (&json!({"offset": 5, "bit": 3}), &json!(true))
    );
    assert!(shell.ok("convert out.hex").out == good);
    shell.run(&format!("repair faded.bin -o crc.bin {crc}")).exits(1).says("add --sha1");
    assert!(!shell.path("crc.bin").exists());
}

#[test]
fn a_crc_alone_mends_but_does_not_confirm() {
    let shell = Shell::new();
    let good = fade(&shell, 1024, &[9, 700]);
    let [crc, _] = hashes(&shell);
    let json = shell.ok(&format!("repair faded.bin -o out.bin {crc} --json")).json();
    assert!(shell.read("out.bin") == good && json["confirmed"] == false);
}

#[test]
fn a_list_that_cannot_be_met_stops_the_repair_only_if_it_was_named() {
    let shell = Shell::new();
    let good = fade(&shell, 1024, &[9, 700]);
    write_list(&shell, &["good.bin"]);
    shell.ok("repair faded.bin -o out.bin --known list.xml").says("good.bin in kit, confirmed");
    assert!(shell.read("out.bin") == good);

    let line = format!("repair {READS} -o out.bin");
    let json = shell.run(&format!("{line} --known list.xml --json")).exits(1).json();
    assert!(shell.read("out.bin") == good && json["ok"] == false);
    with_usual_list(&shell, "list.xml", &line).exits(0).says("not confirmed");
    assert!(shell.read("out.bin") == shell.read("fixtures/inputs/expected/27.bin"));
}

#[test]
fn the_part_gives_the_value_to_which_bits_fade() {
    let shell = Shell::new();
    let high = fade(&shell, 512, &[9]);
    shell.refuses("repair good.bin faded.bin -o out.bin", &["-p s6834 or -p 2704"]);
    shell.refuses("repair good.bin faded.bin -o out.bin -p 2716", &["no read has", "2,048"]);
    assert!(shell.ok("repair good.bin faded.bin -o - -p 2704").out == high);
    assert!(shell.ok("repair good.bin faded.bin -o - -p s6834").out == shell.read("faded.bin"));
}

#[test]
fn neither_a_read_nor_the_list_is_ever_overwritten() {
    let shell = Shell::new();
    fade(&shell, 1024, &[9]);
    write_list(&shell, &["good.bin"]);
    for output in ["./faded.bin", "list.xml"] {
        let line = format!("repair good.bin faded.bin --known list.xml -o {output}");
        shell.refuses(&line, &["both an input and an output"]);
    }
    let before = shell.files(".");
    with_usual_list(&shell, "list.xml", "repair faded.bin -o list.xml").exits(2);
    assert!(shell.files(".") == before);
}
