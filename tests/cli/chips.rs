//! The commands on one chip, when all goes well.

use crate::support::{GOOD, PARTS, Shell};
use serde_json::json;

#[test]
fn every_part_takes_a_random_image_and_gives_it_back() {
    let shell = Shell::new();
    let grades = ["1702A", "8702a-S614", "s314", "1702a-s714"].map(|grade| (grade, 256, 0));
    for (seed, (part, size, _)) in (0..).zip(PARTS.into_iter().chain(grades)) {
        let image = shell.random("in.bin", seed, size);
        let verdict = if part.starts_with("270") { GOOD } else { "" };
        shell.ok(&format!("program -p {part} in.bin {seed}.prom")).prints(verdict);
        shell.ok(&format!("verify in.bin {seed}.prom")).prints(verdict);
        assert_eq!(shell.dump(&format!("{seed}.prom")), image, "{part}");
        assert_eq!(shell.ok(&format!("info --json {seed}.prom")).json()["weak_bits"], 0);
    }
}

#[test]
fn json_has_the_promised_fields() {
    let shell = Shell::new();
    shell.ok("new -p 2708 --stuck 123:1=0 c.prom");
    shell.write("in.bin", [0x3E; 1024]);
    let json = shell.run("program --input-format bin in.bin c.prom --json").exits(1).json();
    let expected = json!({
        "ok": false, "device": "vector", "part": "2708", "driver": "built-in",
        "verdict": ["? specified portion of prom is not erased", "? verification error at CD23"],
        "mismatches": [{"offset": 291, "expected": 62, "found": 60}],
        "pulses": 262_144, "weak_bits": 0, "breaches": [],
    });
    expected
        .as_object()
        .unwrap()
        .iter()
        .for_each(|(key, value)| assert_eq!(&json[key], value, "{key}"));
    assert!((200.0..209.0).contains(&json["machine_seconds"].as_f64().unwrap()));
}

#[test]
fn chips_go_through_pipes() {
    let shell = Shell::new();
    let image = shell.random("in.bin", 1, 256);
    let ran = shell.sh("cat in.bin | promtool program -p 8702a - - | promtool duplicate - - -p 2704 | promtool dump -");
    assert_eq!(ran.exits(0).says(GOOD).out, [image, vec![0xFF; 256]].concat());
}

#[test]
fn sparse_images_go_beside_each_other() {
    for (part, size, erased) in PARTS {
        let shell = Shell::new();
        shell.write("one.txt", "0003: 11 22\n0028: 33\n");
        shell.write("two.txt", "0005: 44\n00FF: 55\n");
        shell.ok(&format!("program -p {part} one.txt c.prom"));
        shell.ok("program two.txt c.prom");
        shell.ok("verify one.txt c.prom");
        let mut expected = vec![erased; size];
        for (offset, byte) in [(3, 0x11), (4, 0x22), (5, 0x44), (0x28, 0x33), (0xFF, 0x55)] {
            expected[offset] = byte;
        }
        assert_eq!(shell.dump("c.prom"), expected, "{part}");
    }
}

#[test]
fn verify_takes_a_whole_ram_image_and_a_plain_dump() {
    let shell = Shell::new();
    let ram = shell.random("ram.bin", 1, 0x10000);
    shell.write("dump.bin", &ram[0x4000..0x4400]);
    for base in ["4000", "0x4000", "$4000", "04000H"] {
        shell
            .ok(&format!("verify ram.bin dump.bin --base {base}"))
            .prints(GOOD)
            .says("left out 64,512 bytes");
    }
    shell.write("half.bin", &ram[..512]);
    shell.ok("verify half.bin half.bin").prints("");
    shell.refuses("blank half.bin", &["-p s6834 or -p 2704"]);
    shell.ok("verify half.bin half.bin -d vector").prints(GOOD);
    shell.write("words.bin", "a ROM of messages only. ".repeat(10) + "Sixteen more....");
    shell.ok("verify words.bin words.bin --input-format bin");
}

#[test]
fn dump_writes_each_format_and_promtool_reads_each_back() {
    let shell = Shell::new();
    for (part, size, _) in PARTS {
        let image = shell.random("in.bin", 7, size);
        shell.ok(&format!("program -p {part} in.bin {part}.prom"));
        for format in ["bin", "ihex", "srec", "mos", "bnpf", "hexdump", "listing"] {
            shell.ok(&format!("dump {part}.prom -f {format} -o out"));
            assert_eq!(shell.ok("convert out --strict").out, image, "{part} {format}");
        }
    }
    shell.ok("dump 2708.prom --origin C000 -o out.s19");
    assert!(shell.text("out.s19").contains("S113C000"));
    shell.ok("dump 2708.prom --base C000 -f srec").prints(&shell.text("out.s19"));
    shell.ok("dump 2708.prom -f listing").shows("\nCFF0 ");
    shell.ok("dump 8702a.prom -f listing").shows("\n01F0 ");
    assert_eq!(shell.ok("dump 8702a.prom --json").json()["data"].as_str().unwrap().len(), 512);
}

#[test]
fn invert_and_reverse_work_both_ways() {
    let shell = Shell::new();
    let image = shell.random("in.bin", 1, 256);
    shell.ok("program -p 8702a in.bin c.prom --invert --reverse");
    assert_eq!(shell.dump("c.prom"), image.iter().rev().map(|byte| !byte).collect::<Vec<_>>());
    assert_eq!(shell.dump("c.prom --invert --reverse"), image);
    shell.ok("verify in.bin c.prom --invert --reverse");
}

#[test]
fn duplicate_goes_between_parts_and_leaves_the_master_alone() {
    let shell = Shell::new();
    let image = shell.random("in.bin", 1, 512);
    shell.ok("program -p s6834 in.bin master.prom");
    let master = shell.read("master.prom");
    shell.ok("duplicate master.prom same.prom");
    shell.ok("duplicate master.prom large.prom -p 2708").prints(GOOD);
    shell.ok("duplicate large.prom back.prom -p s6834");
    shell.ok("duplicate in.bin from-dump.prom -p 2704");
    for copy in ["same.prom", "back.prom", "from-dump.prom"] {
        assert_eq!(shell.dump(copy), image, "{copy}");
    }
    shell.refuses(
        "duplicate master.prom small.prom -p 8702a",
        &["runs to offset 01FF", "--base 100"],
    );
    shell.ok("duplicate master.prom small.prom -p 8702a --base 100");
    assert_eq!(shell.dump("small.prom"), image[256..]);
    shell.write("half.bin", [&image[..256], &[0; 256]].concat());
    shell.ok("duplicate half.bin half.prom -p 8702a");
    shell.refuses("duplicate master.prom ./master.prom", &["both an input and an output"]);
    assert_eq!(shell.read("master.prom"), master);
}

#[test]
fn blank_erase_and_new() {
    let shell = Shell::new();
    shell.ok("new -p s6834 --factory c.prom");
    shell.run("blank c.prom").exits(1).prints("not blank\n").says("from the factory");
    shell.refuses("new -p 2708 c.prom", &["not new", "--force"]);
    shell.ok("erase c.prom --dry-run");
    shell.run("blank c.prom").exits(1);
    shell.ok("erase c.prom");
    shell.ok("blank c.prom").prints("blank\n");
    shell.ok("new -p 2708 --stuck 3FF:7=0 c.prom");
    shell.ok("erase c.prom").says("1 stuck bit");
    shell.run("blank c.prom").exits(1).says("offset 03FF (7F)").says("stuck bit");
    shell.refuses("new -p 2704 --stuck 200:0=1 d.prom", &["no offset 0200"]);
}

#[test]
fn erase_first_and_dry_run() {
    let shell = Shell::new();
    shell.random("a.bin", 1, 64);
    let second = shell.random("b.bin", 2, 64);
    shell.ok("program -p 2708 a.bin c.prom --dry-run");
    assert!(!shell.path("c.prom").exists());
    shell.ok("program -p 2708 a.bin c.prom");
    let before = shell.read("c.prom");
    shell.ok("program b.bin c.prom --erase --dry-run").prints(GOOD);
    assert_eq!(shell.read("c.prom"), before);
    shell.ok("program b.bin c.prom --erase");
    assert_eq!(shell.dump("c.prom")[..64], second);
}

#[test]
fn quiet_leaves_only_the_verdict() {
    let ran = Shell::new().ok("program -q -d vector fixtures/primes.hex c.prom").prints(GOOD);
    assert_eq!(ran.err, "");
}

#[test]
fn devices_and_completions() {
    let shell = Shell::new();
    shell.ok("devices").shows("2704: 512 bytes, erased FF").shows("s2 = \"01011000\"");
    assert_eq!(shell.ok("devices --json").json()["devices"][2]["parts"][3]["access_ns"], 2500);
    for name in ["bash", "zsh", "fish"] {
        shell.ok(&format!("completions {name}")).shows("no-skip").shows("8702a-s614");
    }
}
