//! Bad usage and bad files: exit 2, a clear message, and no changed file.

use crate::support::Shell;

fn with_chip() -> Shell {
    let shell = Shell::new();
    shell.ok("program -p 2708 fixtures/primes.hex c.prom");
    shell
}

#[test]
fn options_that_cannot_be_met() {
    let shell = with_chip();
    let cases: [(&str, &[&str]); 10] = [
        ("program fixtures/primes.hex new.prom", &["new.prom", "needs a part", "-p"]),
        ("program fixtures/primes.hex c.prom -p 2704", &["c.prom", "its part is 2708, not 2704"]),
        ("program fixtures/primes.hex new.prom -p 2708 -d osi450", &["does not take the 2708"]),
        ("program fixtures/primes.hex new.prom -p 2717", &["2717", "s6834"]),
        ("program fixtures/primes.hex c.prom --base 12G4", &["hex"]),
        ("program fixtures/primes.hex c.prom --base 0", &["no data in 0000-03FF", "--base C000"]),
        ("program fixtures/primes.hex c.prom --clock 0", &["0.1 to 20"]),
        ("program missing.hex c.prom", &["missing.hex", "check the path"]),
        (
            "program fixtures/primes.hex nowhere/c.prom -p 2708",
            &["nowhere/c.prom", "check the path"],
        ),
        ("program fixtures/primes.hex b/ -d vector --trace pins.vcd", &["one socket"]),
    ];
    for (line, words) in cases {
        shell.refuses(line, words);
    }
}

#[test]
fn json_carries_the_error_too() {
    let shell = Shell::new();
    for line in ["dump missing.prom --json", "dump --json", "program --json --bogus"] {
        let json = shell.run(line).exits(2).json();
        assert!(
            json["ok"] == false && json["error"].as_str().is_some_and(|text| text.len() > 10),
            "{json}"
        );
    }
}

#[test]
fn a_cut_edited_or_later_chip_file_is_refused_by_name() {
    let shell = with_chip();
    let good = shell.text("c.prom");
    let cases = [
        (good[..good.len() / 2].to_string(), "cut"),
        (good.replacen("102400", "102401", 1), "edited"),
        (good.replacen("chip 1", "chip 2", 1), "later"),
    ];
    for (text, words) in cases {
        shell.write("bad.prom", text);
        for line in ["dump bad.prom", "program fixtures/primes.hex bad.prom", "erase bad.prom"] {
            shell.refuses(line, &["bad.prom", "line", words]);
        }
    }
}

#[test]
fn files_saved_again_by_an_editor_mean_the_same() {
    let shell = with_chip();
    shell.ok("program -d mds fixtures/primes.hex b/");
    shell.ok("convert fixtures/primes.hex -o in.s19");
    shell.ok("convert fixtures/primes.hex -o in.hex");
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| {
        format!("\u{FEFF}{text}").encode_utf16().flat_map(order).collect()
    };
    for (file, source) in
        [("c.prom", "c.prom"), ("b/board.toml", "b"), ("in.hex", "in.hex"), ("in.s19", "in.s19")]
    {
        let (text, meaning) = (shell.text(file), shell.ok(&format!("info --json {source}")).text());
        let line_ends =
            ["\r\n", "\r", "  \n", "\n\n", "\n\t"].map(|end| text.replace('\n', end).into_bytes());
        let others = [
            text.trim_end().into(),
            format!("\u{FEFF}{text}").into_bytes(),
            utf16(&text, u16::to_le_bytes),
            utf16(&text, u16::to_be_bytes),
        ];
        for form in line_ends.into_iter().chain(others) {
            shell.write(file, form);
            shell.ok(&format!("info --json {source}")).prints(&meaning);
        }
    }
}

#[test]
fn a_line_whose_zeros_were_scanned_as_letters_is_damage_and_no_comment() {
    let shell = Shell::new();
    let files = [
        ":0100000001FE\n:O1OOO1OOO2FC\n:00000001FF\n",
        "S104000001FA\nSlO4OOOlO2F8\n",
        "0100 01 02 03 04\nO1O4 3E 41 C9 OO\n",
        "0000: 01 02 03 04\nOOO4: OO OO OO OO  |....|\n",
    ];
    for text in files {
        shell.write("scan", text);
        shell.refuses("convert scan", &["scan: line 2"]);
    }
}

#[test]
fn an_endless_input_is_refused() {
    Shell::new().refuses("info /dev/zero", &["/dev/zero", "256 MiB"]);
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let shell = Shell::new();
    shell.write("bad.hex", ":0100000001FE\n:01\x1B[2J0001\x07FD\n");
    shell.write("b/board.toml", "device = \"\\u001B[2J\"\n");
    for line in ["info bad.hex", "info b", "info \x1B[2J", "new -p \x1B[2J c.prom"] {
        let ran = shell.run(line).exits(2);
        assert!(!ran.err.contains(|c: char| c.is_control() && c != '\n'), "{:?}", ran.err);
    }
}
