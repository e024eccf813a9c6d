//! Board folders.

use crate::support::{GOOD, Shell, rules};
use serde_json::{Value, json};

fn sockets(json: &Value) -> Vec<(&str, u64)> {
    let sockets = json["sockets"].as_array().unwrap().iter();
    sockets
        .map(|socket| (socket["socket"].as_str().unwrap(), socket["address"].as_u64().unwrap()))
        .collect()
}

/// A board that holds `size` random bytes, which are also in `in.hex`.
fn board(options: &str, origin: &str, size: usize) -> (Shell, Vec<u8>) {
    let shell = Shell::new();
    let image = shell.random("in.bin", size as u64, size);
    shell.ok(&format!("convert in.bin --origin {origin} -o in.hex"));
    shell.ok(&format!("program {options} in.hex b/"));
    (shell, image)
}

#[test]
fn full_boards_go_in_and_come_back() {
    let boards = [
        ("-d mds", "2800", 0x1800, 24),
        ("-d mds --wide", "6000", 0x1000, 16),
        ("-d vector", "8000", 0x3000, 12),
        ("-d osi450", "A000", 0x2000, 16),
    ];
    for (options, origin, size, chips) in boards {
        let (shell, image) = board(options, origin, size);
        assert_eq!(shell.files("b").len(), chips + 1);
        assert_eq!(shell.dump("b"), image);
        shell.ok("dump b/ -f ihex").prints(&shell.text("in.hex"));
        assert_eq!(sockets(&shell.ok("verify in.hex b --json").json()).len(), chips);
    }
}

#[test]
fn the_module_holds_both_ends_of_memory() {
    let shell = Shell::new();
    shell.random("boot.bin", 1, 0x100);
    shell.random("monitor.bin", 2, 0x800);
    shell.ok("convert boot.bin@0 monitor.bin@F800 -o in.hex");
    let json = shell.ok("program -d mds in.hex b/ --json").json();
    assert_eq!(sockets(&json)[..2], [("A1", 0), ("A23", 0xF800)]);
    assert_eq!(json["settings"]["s1"], json!(["A1-A8", "A23-A30"]));
    shell.ok("dump b -f ihex").prints(&shell.text("in.hex"));
}

#[test]
fn the_map_gives_each_sockets_crc_and_sum() {
    let shell = Shell::new();
    let image = shell.random("in.bin", 1, 0x800);
    let sum = image[0x400..].iter().fold(0u8, |sum, &byte| sum.wrapping_add(byte));
    let row = format!(
        "  9       2708        C400-C7FF    {:08x}  {sum:02X}\n",
        crc32fast::hash(&image[0x400..])
    );
    let ran = shell.ok("program -d vector in.bin --origin C000 b/").shows(&row);
    assert!(ran.text().starts_with(&GOOD.repeat(2)));
    shell.ok("info b").shows(&row);
}

#[test]
fn wide_words_have_their_high_bytes_in_the_2k_bank() {
    let (shell, image) = board("-d mds --wide", "0", 0x200);
    shell.ok("dump b --split chips");
    assert_eq!(shell.read("chips/A1.bin"), image.iter().copied().step_by(2).collect::<Vec<_>>());
    assert_eq!(
        shell.read("chips/A23.bin"),
        image[1..].iter().copied().step_by(2).collect::<Vec<_>>()
    );
    assert_eq!(shell.files("chips").len(), 2);
}

#[test]
fn an_image_that_no_setting_holds_is_refused() {
    let shell = Shell::new();
    shell.write("three.txt", "2000: 01\n4000: 02\n6000: 03\n");
    shell.refuses("program -d mds three.txt b/", &["one aligned 4K bank and one aligned 2K bank"]);
    shell.refuses("program -d vector three.txt b/", &["one aligned 8K (block A)"]);
    shell.refuses("program -d osi450 three.txt b/", &["one aligned 4K or one aligned 8K"]);
    let primes = "program fixtures/primes.hex b/";
    shell.refuses(&format!("{primes} -d mds --origin FFF0"), &["the bus ends at FFFF"]);
    shell
        .refuses(&format!("{primes} -d osi450 --origin F400"), &["overlap the programmer at F000"]);
    shell.refuses(&format!("{primes} -d osi450 --origin 1000"), &["overlap the 420C at 1XXX"]);
    shell.refuses(&format!("{primes} -p 2704 --origin C200"), &["upper half of socket 8"]);
    shell.refuses(&format!("{primes} -d vector --wide"), &["no 16-bit words"]);
    shell.refuses(primes, &["needs a device"]);
}

#[test]
fn a_2704_leaves_a_gap_that_reads_ff() {
    let shell = Shell::new();
    let halves = [shell.random("a.bin", 1, 512), vec![0xFF; 512], shell.random("b.bin", 2, 512)];
    shell.ok("convert a.bin@C000 b.bin@C400 -o in.hex");
    shell.ok("program -p 2704 in.hex b/");
    assert_eq!(shell.dump("b"), halves.concat());
    shell.run("verify a.bin --origin C200 b").exits(1).says("only the lower half");
}

#[test]
fn settings_that_are_there_rule_and_stay_as_written() {
    let shell = Shell::new();
    let settings = "# mine\ndevice = \"vector\"\nblock_a = \"C000\"\nblock_b = \"off\"\n";
    shell.write("b/board.toml", settings);
    shell.write("b/notes.txt", "keep");
    assert_eq!(sockets(&shell.ok("program fixtures/primes.hex b --json").json()), [("0", 0xC000)]);
    shell.ok("program fixtures/primes.hex b --origin DC00");
    shell.refuses(
        "program fixtures/primes.hex b --origin E000",
        &["b/board.toml has no socket at E000", "C000-DFFF"],
    );
    shell.refuses("program fixtures/primes.hex b -d mds", &["belongs to the vector"]);
    assert_eq!(
        shell.files("b").into_keys().collect::<Vec<_>>(),
        ["0.prom", "7.prom", "board.toml", "notes.txt"]
    );
    assert_eq!(shell.text("b/board.toml"), settings);
}

#[test]
fn two_chips_changed_over_are_named() {
    let (shell, _) = board("-d osi450", "B000", 0x600);
    shell.rename("b/8.prom", "spare");
    shell.rename("b/10.prom", "b/8.prom");
    shell.run("verify in.hex b").exits(1).says("move it to socket 10");
    shell.rename("spare", "b/10.prom");
    let json = shell
        .run("verify in.hex b --json")
        .exits(1)
        .says("sockets 8 and 10 are changed over")
        .json();
    assert_eq!(
        [&json["mismatches"][0]["socket"], &json["mismatches"][0]["address"]],
        [&json!("8"), &json!(0xB000)]
    );
}

#[test]
fn a_wrong_jumper_shows_as_it_would_on_the_machine() {
    let cases = [
        (
            "mds",
            "x1 = 3",
            "x1 = 4",
            "socket A1 holds this data, but the jumpers and switches put it at 4000-40FF",
        ),
        ("mds", "s1 = [\"A1-A8\"]", "s1 = []", "S1 marks A1-A8 absent"),
        ("vector", "prom = \"top\"", "prom = \"bottom\"", "put it at 2000-23FF"),
        (
            "osi450",
            "address = \"3000\"",
            "address = \"2000\"",
            "a 4K board at 2000 uses sockets 0-7",
        ),
        ("osi450", "mode = \"normal\"", "mode = \"program\"", "the mode switch is at P"),
    ];
    for (device, from, to, cause) in cases {
        let (shell, _) = board(&format!("-d {device}"), "3000", 0x20);
        shell.edit("b/board.toml", from, to);
        shell.run("verify in.hex b").exits(1).says(cause);
    }
}

#[test]
fn a_board_that_reads_too_fast_is_a_breach() {
    let (shell, _) = board("-p 8702a-s714", "0", 0x200);
    shell.edit("b/board.toml", "11010000", "01011000");
    for command in ["verify in.hex b", "dump b -o out.bin", "duplicate b copy/"] {
        let json =
            shell.run(&format!("{command} --json")).exits(3).says("1.119 µs").says("2.5 µs").json();
        assert_eq!((rules(&json), &json["breaches"][0]["count"]), (vec!["access-time"], &2.into()));
    }
    let (shell, _) = board("-d osi450", "A000", 0x20);
    shell.edit("b/board.toml", "wait_diode = true", "wait_diode = false");
    shell.run("verify in.hex b").exits(3).says("no wait diode");
    shell.ok("verify in.hex b --clock 0.7");
}

#[test]
fn a_board_is_duplicated_checked_and_erased() {
    let (shell, _) = board("-p 8702a-s314", "F700", 0x300);
    let master = shell.files("b");
    shell.ok("duplicate b copy/");
    assert!(shell.files("copy") == master && shell.files("b") == master);
    shell.run("blank copy").exits(1).prints("not blank\n").says("socket A8");
    shell.ok("erase copy");
    shell.ok("blank copy").prints("blank\n");
    shell.ok("duplicate b -d vector other/");
    shell.ok("verify in.hex other");
    shell.ok("duplicate b one.prom --base F800");
    assert_eq!(shell.read("one.prom"), shell.read("b/A12.prom"));
}

#[test]
fn nothing_about_a_board_is_passed_over_in_silence() {
    let (shell, _) = board("-d vector", "C000", 0x800);
    shell.refuses("program -p 2704 fixtures/primes.hex b", &["b/8.prom", "its part is 2708"]);
    shell.run("verify in.bin b").exits(1).says("--origin");
    shell.feed("verify - b", "5000: FF FF\n").exits(0).says("no chip answers at 5000-53FF");
    shell.write("other.toml", "block_b = \"E000\"\n");
    shell.ok("verify in.hex b --config other.toml").says("its board.toml rules");
    shell.refuses(
        "program -d vector in.hex new/ --config other.toml",
        &["other.toml has no socket at C000"],
    );

    shell.ok("dump b --split chips");
    shell.rename("b/9.prom", "b/0.prom");
    shell.ok("dump b --split chips").says("chips/9.bin is from before");
    shell.ok("dump b").says("no answer from socket 0");
    shell.run("blank b").exits(1).says("socket 0: ");
    for line in ["dump b --strict", "duplicate b copy/"] {
        shell.refuses(line, &["socket 0 does not answer", "block A is off"]);
    }
}

#[test]
fn a_whole_ram_image_meets_a_board_at_its_base() {
    let shell = Shell::new();
    let ram = shell.random("ram.bin", 1, 0x10000);
    shell.ok("new -d osi450 b/");
    shell.ok("program ram.bin b --base 4000").says("left out 61,440 bytes");
    assert_eq!(shell.dump("b"), ram[0x4000..0x5000]);
    shell.ok("verify ram.bin b --base 4000");
}

#[test]
fn a_bad_board_toml_gets_its_line() {
    let shell = Shell::new();
    let cases = [
        ("device = \"mds\"\n\nx1 = 8\n", "line 3: x1 cannot be '8'"),
        (
            "device = \"mds\"\nx1 = 0\ny1 = 0\n",
            "line 3: A23-A30 and A1-A8 would both answer at 0000",
        ),
        ("device = \"mds\"\ns1 = [\"A1-A9\"]\n", "line 2: s1 cannot be 'A1-A9'"),
        ("device = \"vector\"\nblock_a = \"C400\"\n", "line 2: block_a cannot be 'C400'"),
        ("device = \"vector\"\nblock_a = \"C000\"\n", "line 2: blocks A and B would both answer"),
        ("device = \"vector\"\nblock_b = C000\n", "line 2: this is not TOML"),
        (
            "device = \"vector\"\njump = true\nphantum = true\n",
            "line 3: no setting here is called 'phantum'",
        ),
        (
            "device = \"osi450\"\nsize = \"8K\"\naddress = \"B000\"\n",
            "line 3: an 8K board cannot start at B000",
        ),
        ("format = 2\ndevice = \"later\"\n", "line 1: this is format 2"),
        ("x1 = 0\n", "line 1: no device is named"),
    ];
    for (text, words) in cases {
        shell.write("b/board.toml", text);
        shell.refuses("program fixtures/primes.hex b", &["b/board.toml", words]);
    }
}
