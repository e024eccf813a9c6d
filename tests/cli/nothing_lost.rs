//! Files are the old one or the new one, whatever happens.

use crate::support::{Ran, Shell, random};
use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
use std::process::Stdio;
use std::time::Instant;

#[test]
fn a_file_that_is_not_a_chip_is_never_overwritten() {
    let shell = Shell::new();
    shell.write("notes.txt", "mine");
    shell.write("empty", "");
    for command in ["program fixtures/primes.hex", "erase", "new --force", "console"] {
        for file in ["notes.txt", "empty", "/dev/null"] {
            shell.refuses(&format!("{command} {file} -p 2708"), &[file, "not a chip file"]);
        }
    }
}

#[test]
fn output_never_replaces_an_input_or_a_chip() {
    let shell = Shell::new();
    shell.write("in.hex", shell.read("fixtures/primes.hex"));
    symlink("in.hex", shell.path("link.hex")).unwrap();
    shell.ok("program -p 2708 in.hex c.prom");
    shell.ok("program -d mds in.hex b/");
    let lines = [
        "convert in.hex -o ./in.hex",
        "convert in.hex -o link.hex",
        "dump c.prom -o c.prom",
        "dump b -o b/board.toml",
        "program in.hex c.prom --trace in.hex",
    ];
    for line in lines {
        shell.refuses(line, &["both an input and an output"]);
    }
    shell.refuses("program in.hex new.prom -p 2708 --transcript new.prom", &["two outputs"]);
    shell.refuses("convert in.hex -o b/board.toml", &["a board's settings"]);
    shell.write("chips/A1.bin", format!("# {:300}\n{}", "mine", shell.text("c.prom")));
    for line in ["convert in.hex -o c.prom", "dump b --split chips"] {
        shell.refuses(line, &["it is a chip file"]);
    }
    shell.rename("b/A1.prom", "kept.prom");
    symlink("../kept.prom", shell.path("b/A1.prom")).unwrap();
    shell.refuses("erase b", &["b/A1.prom", "it is a link"]);
    shell.sh("promtool convert - -o in.hex < in.hex").exits(2);
    shell.sh("echo kept > log; promtool convert in.hex -f srec -o /dev/stdout >> log").exits(0);
    assert!(shell.text("log").starts_with("kept\nS0"));
}

#[test]
fn a_chip_file_keeps_its_permissions_and_its_links() {
    let shell = Shell::new();
    shell.ok("new -p 2708 c.prom");
    symlink("c.prom", shell.path("link.prom")).unwrap();
    fs::set_permissions(shell.path("c.prom"), fs::Permissions::from_mode(0o440)).unwrap();
    shell.refuses("program fixtures/primes.hex link.prom", &["permission"]);
    fs::set_permissions(shell.path("c.prom"), fs::Permissions::from_mode(0o640)).unwrap();
    shell.ok("program fixtures/primes.hex link.prom");
    shell.ok("verify fixtures/primes.hex c.prom");
    assert_eq!(fs::metadata(shell.path("c.prom")).unwrap().mode() & 0o777, 0o640);
}

#[test]
fn commands_on_one_chip_or_board_do_not_lose_each_others_work() {
    // In the last, half of them name the board and half its one chip.
    let cases = [
        (["c.prom -p 2708"; 2], 0x80),
        (["b/ -d mds"; 2], 0x100),
        (["b/", "b/A1.prom -p 8702a"], 0x20),
    ];
    for (targets, step) in cases {
        let shell = Shell::new();
        if targets[0] != targets[1] {
            shell.ok("new -d mds b/");
        }
        let start = |piece: usize| {
            shell.random(&format!("{piece}.bin"), piece as u64, step);
            let line =
                format!("program {piece}.bin --origin {:X} {}", piece * step, targets[piece % 2]);
            shell.command(&line).spawn().unwrap()
        };
        for child in (0..8).map(start).collect::<Vec<_>>() {
            Ran::of(targets[0], child.wait_with_output().unwrap()).exits(0);
        }
        assert_eq!(
            shell.dump(targets[0]),
            (0..8).flat_map(|piece| random(piece, step)).collect::<Vec<_>>()
        );
    }
}

/// Kills `line` at moments spread over the time that it takes. `state` must be old or new.
fn kill_at_many_points<T: PartialEq>(
    shell: &Shell,
    restore: &str,
    line: &str,
    state: impl Fn() -> T,
) {
    const POINTS: u32 = 60;
    shell.ok(restore);
    let (old, start) = (state(), Instant::now());
    shell.ok(line);
    let (whole, new) = (start.elapsed(), state());
    assert!(old != new);
    for point in 0..POINTS {
        shell.ok(restore);
        let mut child = shell.command(line).spawn().unwrap();
        std::thread::sleep(whole * point / (POINTS - 10));
        child.kill().and_then(|()| child.wait()).unwrap();
        let left = state();
        assert!(left == old || left == new, "{line}: damaged at point {point}");
    }
    shell.ok(restore);
    shell.ok(line);
    assert!(shell.files(".").keys().all(|name| !name.contains(".promtool")));
}

#[test]
fn a_killed_command_leaves_the_old_or_the_new() {
    let shell = Shell::new();
    shell.random("old.bin", 1, 0x400);
    shell.random("new.bin", 2, 0x400);
    let [old, new] = ["old", "new"].map(|image| format!("program {image}.bin --erase -p 8702a"));
    let chip = "c.prom --base 0";
    kill_at_many_points(&shell, &format!("{old} {chip}"), &format!("{new} {chip}"), || {
        shell.read("c.prom")
    });
    kill_at_many_points(&shell, &format!("{old} b/"), &format!("{new} b/"), || shell.dump("b"));
    // A subfolder makes the update go through the journal.
    shell.write("b/notes/mine.txt", "keep");
    kill_at_many_points(&shell, &format!("{old} b/"), &format!("{new} b/"), || shell.dump("b"));
    assert_eq!(shell.text("b/notes/mine.txt"), "keep");
    kill_at_many_points(&shell, "convert old.bin -o out.hex", "convert new.bin -o out.hex", || {
        shell.read("out.hex")
    });
}

#[test]
fn a_journal_that_was_left_is_read_and_then_finished() {
    let shell = Shell::new();
    let image = shell.random("in.bin", 1, 0x200);
    shell.ok("program -d mds in.bin b/");
    shell.write("b/.promtool-journal/A2.prom", shell.read("b/A2.prom"));
    shell.ok("erase b/A2.prom");
    assert_eq!(shell.dump("b"), image);
    shell.ok("program fixtures/primes.hex b --origin 200");
    assert_eq!(shell.dump("b/A2.prom"), image[0x100..]);
    assert!(!shell.path("b/.promtool-journal").exists());
}

#[test]
fn a_shell_that_is_in_a_board_folder_stays_in_it() {
    let shell = Shell::new();
    shell.random("in.bin", 1, 0x200);
    shell.ok("new -d mds b/");
    shell
        .sh("cd b && promtool program ../in.bin . >/dev/null && ls -A")
        .exits(0)
        .prints("A1.prom\nA2.prom\nboard.toml\n");
}

#[test]
fn a_full_disk_changes_nothing() {
    let shell = Shell::new();
    shell.random("in.bin", 1, 0x400);
    shell.ok("program -p 2708 fixtures/primes.hex c.prom");
    shell.ok("program -d mds fixtures/primes.hex b/ --origin 0");
    shell.write("out.hex", "old");
    let before = shell.files(".");
    for line in [
        "program in.bin c.prom --erase",
        "program in.bin b --erase",
        "program -d mds in.bin new/",
        "convert in.bin -o out.hex",
    ] {
        shell.sh(&format!("ulimit -f 2; promtool {line}")).exits(2).says("make room");
        assert!(shell.files(".") == before, "{line}");
    }
    if std::path::Path::new("/dev/full").exists() {
        shell
            .sh("promtool program in.bin c.prom --erase > /dev/full")
            .exits(2)
            .says("standard output");
        assert!(shell.files(".") == before);
    }
}

#[test]
fn a_closed_pipe_ends_quietly_and_the_chip_is_saved() {
    let shell = Shell::new();
    for line in [
        "program -q -p 2708 fixtures/primes.hex c.prom",
        "dump -q c.prom -f ihex",
        "console -q c.prom",
        "info c.prom",
        "--help",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let ran = Ran::of(line, shell.command(line).stdout(Stdio::from(writer)).output().unwrap());
        assert_eq!(ran.exits(0).err, "");
    }
    shell.ok("verify fixtures/primes.hex c.prom");
}
