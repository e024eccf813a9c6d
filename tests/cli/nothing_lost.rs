//! Files are the old one or the new one, whatever happens.

use crate::support::{Ran, Shell, needs, random};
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
fn dev_stdout_is_standard_output() {
    let shell = Shell::new();
    let records = shell.ok("convert fixtures/primes.hex -f ihex").text();
    for (name, to) in [("stdout", ">"), ("fd/1", ">"), ("stderr", "2>&1 | cat >")] {
        let convert = format!("promtool convert fixtures/primes.hex -f ihex -o /dev/{name}");
        shell.sh(&format!("{{ echo a; {convert}; echo b; }} {to} f")).exits(0);
        assert_eq!(shell.text("f"), format!("a\n{records}b\n"));
    }
}

#[test]
fn a_boards_files_are_found_in_any_letter_case() {
    let shell = Shell::new();
    let image = shell.random("in.bin", 1, 0x200);
    shell.ok("program -d mds in.bin b/");
    shell.rename("b/A2.prom", "b/a2.PROM");
    shell.rename("b/board.toml", "b/BOARD.TOML");
    assert_eq!(shell.dump("b"), image);
    shell.ok("erase b");
    assert_eq!(Vec::from_iter(shell.files("b").into_keys()), ["A1.prom", "BOARD.TOML", "a2.PROM"]);
    shell.ok("blank b/a2.PROM");
    if !shell.path("b/A2.prom").exists() {
        shell.write("b/A2.prom", shell.read("b/A1.prom"));
        shell.ok("dump b").says("b/a2.PROM: A2.prom has that socket");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn input_that_does_not_fit_in_memory_is_refused() {
    let shell = Shell::new();
    fs::File::create(shell.path("big.bin")).unwrap().set_len(256 << 20).unwrap();
    for line in ["info big.bin", "convert big.bin -o out.hex", "info - < big.bin"] {
        shell.sh(&format!("ulimit -v 200000; promtool {line}")).exits(2).says("memory");
    }
    shell.sh("ulimit -v 200000; cat big.bin | promtool info -").exits(2).says("memory");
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
    shell.write("b/notes/mine.txt", "keep");
    kill_at_many_points(&shell, &format!("{old} b/"), &format!("{new} b/"), || shell.dump("b"));
    assert_eq!(shell.text("b/notes/mine.txt"), "keep");
    kill_at_many_points(&shell, "convert old.bin -o out.hex", "convert new.bin -o out.hex", || {
        shell.read("out.hex")
    });
}

#[test]
fn any_command_finishes_a_journal_that_was_left() {
    for line in ["dump b", "dump b/A2.prom", "verify in.bin b", "erase b/A1.prom"] {
        let shell = Shell::new();
        shell.random("in.bin", 1, 0x200);
        shell.ok("program -d mds in.bin b/");
        let new = shell.read("b/A2.prom");
        shell.ok("erase b/A2.prom");
        shell.write("b/.promtool-journal/A2.prom", &new);
        shell.ok(line);
        assert!(shell.read("b/A2.prom") == new, "{line}");
        assert!(!shell.path("b/.promtool-journal").exists());
    }
}

/// Runs `line` with faults injected into its system calls.
fn under_strace(shell: &Shell, faults: &[&str], line: &str) -> Ran {
    let faults: String = faults.iter().map(|fault| format!("-e inject={fault} ")).collect();
    shell.sh(&format!("{} -o /dev/null {faults}promtool {line}", needs("STRACE")))
}

/// Kills `line` before each call that changes a folder, and gives `check` what is left.
fn kill_at_each_step(shell: &Shell, lacks: &[&str], restore: &str, line: &str, check: impl Fn()) {
    let mut kills = 0;
    for call in ["rename", "renameat", "renameat2", "linkat", "unlink", "unlinkat", "mkdir"] {
        if lacks.iter().any(|lack| lack.starts_with(&format!("{call}:"))) {
            continue;
        }
        for turn in 1.. {
            shell.ok(restore);
            let kill = format!("?{call}:signal=KILL:when={turn}");
            if under_strace(shell, &[lacks, &[&kill]].concat(), line).code == Some(0) {
                break;
            }
            check();
            kills += 1;
            assert!(turn < 100, "{line} never succeeds");
        }
    }
    assert!(kills >= 5, "{line} was killed only {kills} times");
}

const NO_HARD_LINKS: &str = "linkat:error=EPERM";

#[test]
#[ignore = "needs strace: set STRACE"]
fn every_command_sees_one_state_of_a_board_after_a_kill() {
    let shell = Shell::new();
    let images = [shell.random("old.bin", 1, 0x300), shell.random("new.bin", 2, 0x300)];
    shell.ok("new -d mds b/");
    shell.write("b/notes/1976/mine.txt", "keep");
    let [restore, line] = ["old", "new"].map(|image| format!("program {image}.bin --erase b/"));
    for lacks in [&[][..], &[NO_HARD_LINKS]] {
        kill_at_each_step(&shell, lacks, &restore, &line, || {
            let chips = ["A3", "A2", "A1"].map(|socket| shell.dump(&format!("b/{socket}.prom")));
            let board = shell.dump("b");
            assert!(images.contains(&board) && board.chunks(0x100).rev().eq(&chips));
            shell.ok("erase b/A2.prom");
            assert_eq!(shell.dump("b")[0x100..0x200], [0; 0x100]);
            assert_eq!(shell.text("b/notes/1976/mine.txt"), "keep");
        });
    }
}

#[test]
#[ignore = "needs strace: set STRACE"]
fn a_split_folder_never_has_old_and_new_files_after_a_kill() {
    let shell = Shell::new();
    let images = [shell.random("old.bin", 1, 0x300), shell.random("new.bin", 2, 0x300)];
    shell.ok("program -d mds old.bin old/");
    shell.ok("program -d mds new.bin new/");
    shell.write("burn/notes/mine.txt", "keep");
    for lacks in [&[][..], &[NO_HARD_LINKS]] {
        kill_at_each_step(&shell, lacks, "dump old --split burn", "dump new --split burn", || {
            let files = shell.files("burn");
            let left = ["A1.bin", "A2.bin", "A3.bin"].map(|name| files.get(name));
            let is_from = |image: &Vec<u8>| {
                let is_right = |(file, chip): (&Option<&Vec<u8>>, &[u8])| {
                    file.map_or(!lacks.is_empty(), |file| file == chip)
                };
                left.iter().zip(image.chunks(0x100)).all(is_right)
            };
            assert!(images.iter().any(is_from) && files["notes/mine.txt"] == b"keep");
        });
    }
}

#[test]
#[ignore = "needs strace: set STRACE"]
fn writes_work_where_files_cannot_be_flushed_or_have_permissions() {
    let shell = Shell::new();
    shell.ok("new -d mds b/");
    shell.ok("new -p 2708 c.prom");
    for (seed, error) in (1..).zip(["EINVAL", "ENOSYS", "EOPNOTSUPP", "EPERM"]) {
        let image = shell.random("in.bin", seed, 0x400);
        let fault = format!("fdatasync,fsync,fchmod,?chmod,fchmodat:error={error}");
        for target in ["c.prom", "b"] {
            under_strace(&shell, &[&fault], &format!("program in.bin --erase {target}")).exits(0);
            assert_eq!(shell.dump(target), image);
        }
    }
    let before = shell.files(".");
    under_strace(&shell, &["fdatasync:error=EIO"], "erase c.prom").exits(2);
    assert!(shell.files(".") == before);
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
