//! Boards in their machines, and the OSI's other cards.

use crate::support::Shell;

const PRIMES: &str = "Primes: 2 3 5 7 11 13 ";

#[test]
fn a_program_in_socket_8_runs_from_reset() {
    let shell = Shell::new();
    shell.ok("program -d vector fixtures/primes.hex b/");
    let ran = shell.feed("console b", " ").exits(0).shows("241 251\r\n");
    assert_eq!(ran.text().matches(PRIMES).count(), 2);
    shell.edit("b/board.toml", "phantom = true", "phantom = false");
    shell.run("console b").exits(3).says("set phantom = true");
}

#[test]
fn the_swap_sends_the_jump_to_block_a() {
    let shell = Shell::new();
    // JP 2003; LD A,'A'; OUT (2),A; JP C000
    shell.write("in.txt", "2000: C3 03 20 3E 41 D3 02 C3 00 C0\n3FFF: 00\n");
    assert_eq!(shell.ok("program -d vector in.txt b/ --json").json()["settings"]["swap"], true);
    shell.ok("console b").prints("A\r\n*");
    shell.edit("b/board.toml", "jump = true", "jump = false");
    shell.ok("console b").prints("\r\n*");
}

#[test]
fn the_3k_is_given_back_or_kept() {
    let shell = Shell::new();
    shell.write(
        "b/board.toml",
        "device = \"vector\"\nblock_b = \"2000\"\njump = false\ngive_back = true\n",
    );
    let line = "console b --load fixtures/primes.hex --origin 3400";
    shell.feed(line, "D34003401").exits(0).shows("3400 C3 03");
    shell.edit("b/board.toml", "give_back = true", "give_back = false");
    shell.refuses(line, &["needs RAM at 3400", "block B"]);
}

#[test]
fn the_wait_state_and_the_stretched_clock_cost_time() {
    let shell = Shell::new();
    shell.ok("program -d vector fixtures/primes.hex v/");
    shell.ok("program -d osi450 fixtures/primes.hex o/ --origin A000");
    for (board, keys, key) in [("v", "", "wait_state"), ("o", "PA000", "wait_diode")] {
        let settings = shell.text(&format!("{board}/board.toml")).replace(key, "#");
        let [without, with] = [false, true].map(|on| {
            shell.write(&format!("{board}/board.toml"), format!("{settings}{key} = {on}\n"));
            let json =
                shell.feed(&format!("console {board} --clock 0.5 --json"), keys).exits(0).json();
            json["machine_seconds"].as_f64().unwrap()
        });
        assert!(with > without, "{key}");
    }
}

#[test]
fn socket_11_can_be_programmed_in_its_board() {
    let shell = Shell::new();
    shell.ok("new -d vector b/");
    shell.ok("new -p 2708 b/11.prom");
    let line = "console b --driver built-in --switch on --load fixtures/primes.hex --origin 4000";
    shell.feed(line, "CC00\nCC7F\n4000\n\n").exits(0).shows("No errors detected");
    shell.ok("verify fixtures/primes.hex b --origin CC00");
}

#[test]
fn a_program_in_the_osi_sockets_runs_from_g() {
    let shell = Shell::new();
    // LDA #'K'; JSR FE0B; JMP (FFFC)
    shell.write("in.txt", "7200: A9 4B 20 0B FE 6C FC FF\n");
    shell.ok("program -d osi450 in.txt b/");
    shell.feed("console b", "L012900000000287200RG").exits(0).shows("\r\nGK\r\n");
    shell.edit("b/board.toml", "mode = \"normal\"", "mode = \"program\"");
    shell.feed("console b", "P7200").shows("FF FF FF");
}

#[test]
fn the_module_inhibits_ram_only_where_s1_says() {
    let shell = Shell::new();
    // MVI C,'K'; JMP F809
    shell.write("in.txt", "3000: 0E 4B C3 09 F8\n");
    shell.ok("program -d mds in.txt b/");
    shell
        .feed("console b", "G3000\nD3100,3100\nD3800,3800\n")
        .exits(0)
        .shows("\r\nK")
        .shows("3100 FF")
        .shows("3800 00");
    shell.refuses("console b --load in.txt --origin 3001", &["the PROM Module inhibits it"]);
    shell.edit("b/board.toml", "s1 = [\"A1-A8\"]", "s1 = []");
    shell.feed("console b --load in.txt", "G3000\n").exits(0).shows("\r\nK");
}

#[test]
fn a_card_that_hides_or_protects_what_the_driver_needs_is_named() {
    let shell = Shell::new();
    let second =
        |keys: &str| format!("[[ram]]\naddress = \"0000\"\n[[ram]]\naddress = \"1000\"\n{keys}\n");
    let cases = [
        (
            second("write_protect = true"),
            "the driver needs RAM at 1000, but the 420C at 1XXX is write-protected",
        ),
        (second("a17 = 1"), "the 420C at 1XXX is strapped for A16 or A17 high"),
        (second("[[ram]]\naddress = \"A000\""), "would overlap the 420C at AXXX"),
        (second("[[ram]]\naddress = \"1000\""), "line 6: the 420C at 1XXX is there twice"),
        (second("size = \"5K\""), "line 5: size cannot be '5K'"),
        (
            "[[ram]]\naddress = \"1000\"\n".into(),
            "the monitor needs RAM at 00FC, but no card is there",
        ),
        ("[cpu]\nram = \"decoded\"\n".into(), "the driver needs RAM at 1000, but no card is there"),
        ("[cpu]\nram = \"repeating\"\n".into(), "the 400's 1K of RAM repeats"),
        ("address = \"6000\"\n".into(), "the driver needs the 450's sockets at AXXX"),
    ];
    for (config, words) in cases {
        shell.write("bench.toml", config);
        shell.refuses("program -p s6834 fixtures/primes.hex c.prom --config bench.toml", &[words]);
    }
    shell.write("bench.toml", second("size = \"1K\"\na16 = 0"));
    shell.ok("program -p s6834 fixtures/primes.hex c.prom --config bench.toml");
    shell.refuses(
        "console c.prom --config bench.toml --load fixtures/primes.hex --origin 1400",
        &["only 1K fitted"],
    );
}

#[test]
fn the_400s_ram_repeats_unless_it_is_decoded() {
    let shell = Shell::new();
    for (ram, seen) in [("repeating", "12 34"), ("decoded", "FF FF")] {
        shell.write("bench.toml", format!("device = \"osi450\"\n[cpu]\nram = \"{ram}\"\n"));
        shell
            .feed("console c.prom --reset --config bench.toml", "L03001234RPE700")
            .exits(0)
            .shows(&format!("PE700\r\n{seen}"));
    }
}

#[test]
fn a_battery_keeps_a_card_between_runs() {
    let shell = Shell::new();
    shell.write("osi/bench.toml", shell.read("fixtures/osi-bench.toml"));
    let line = "console c.prom --config osi/bench.toml";
    shell.feed(&format!("{line} --reset"), "L17FEABCDR").exits(0);
    assert_eq!(shell.read("osi/card-1.bin")[0x7FE..], [0xAB, 0xCD]);
    shell.ok(line);

    // With the driver in it and write protect on, the card serves as a PROM.
    shell.edit("osi/bench.toml", "size", "write_protect = true\nsize");
    shell.feed(&format!("{line} --reset"), "L17FE0000RP17FE").exits(0).shows("\r\nAB CD FF");
    shell.ok("program fixtures/primes.hex c.prom --config osi/bench.toml");
}

#[test]
fn the_400s_two_sockets_take_programmed_1702as() {
    let shell = Shell::new();
    // LDA #'K'; JSR FE0B; JSR FE00; and the reset vector.
    shell.write("second.txt", "FF00: A9 4B 20 0B FE 20 00 FE\nFFFC: 00 FF\n");
    shell.ok("program -p 1702a second.txt second.prom");
    shell.write("bench.toml", "device = \"osi450\"\n[cpu]\nprom_ff00 = \"second.prom\"\n");
    shell.ok("console c.prom --reset --config bench.toml").prints("K");
}

#[test]
fn a_new_board_remembers_the_bench_that_it_was_laid_out_for() {
    let shell = Shell::new();
    shell.write("bench.toml", "device = \"osi450\"\n[[ram]]\naddress = 0\n[[ram]]\naddress = 1000\n[[ram]]\naddress = 0xC000\n");
    shell.refuses(
        "program fixtures/primes.hex b/ --config bench.toml",
        &["overlap the 420C at CXXX"],
    );
    shell.ok("program fixtures/primes.hex b/ --config bench.toml --origin D000");
    shell.ok("info b").shows("4K at CXXX");
}
