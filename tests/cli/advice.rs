//! Each cure that a burn or a board's failure prints is followed. It must work, and lose nothing.

use crate::programs::vector_passes;
use crate::support::{GOOD, PARTS, Ran, Shell};

fn kinds(ran: &Ran) -> Vec<String> {
    let findings = ran.json()["findings"].as_array().unwrap().clone();
    findings.iter().map(|finding| finding["kind"].as_str().unwrap().into()).collect()
}

/// Sixteen bytes for `address`, each the complement of what `old` has at `offset`.
fn change(shell: &Shell, old: &[u8], offset: usize) -> Vec<u8> {
    let mut new = old.to_vec();
    new[offset..offset + 16].iter_mut().for_each(|byte| *byte = !*byte);
    shell.write("fix.bin", &new[offset..offset + 16]);
    new
}

#[test]
fn a_change_to_part_of_a_chip_is_told_to_patch_which_keeps_the_rest() {
    for (part, size, _) in PARTS {
        let shell = Shell::new();
        let old = shell.random("old.bin", 1, size);
        shell.ok(&format!("program old.bin c.prom -p {part}"));
        let new = change(&shell, &old, 0x20);
        let failed = shell.run("program fix.bin@20 c.prom --json").exits(1);
        assert_eq!(kinds(&failed.says("use --patch").never_says("--erase"))[0], "not-erased");
        shell.ok("program fix.bin@20 c.prom --patch");
        assert_eq!(shell.dump("c.prom"), new, "{part}");
    }
}

#[test]
fn a_whole_new_image_is_told_to_erase_which_then_has_nothing_to_warn_of() {
    let shell = Shell::new();
    shell.random("old.bin", 1, 1024);
    let new = shell.random("new.bin", 2, 1024);
    shell.ok("program old.bin c.prom -p 2708");
    shell.run("program new.bin c.prom").exits(1).says("use --erase");
    shell.ok("program new.bin c.prom --erase").prints(GOOD).never_says("warning");
    assert_eq!(shell.dump("c.prom"), new);
}

#[test]
fn a_change_to_one_chip_of_a_board_is_told_to_patch_which_keeps_the_other_seven() {
    for verb in ["program", "duplicate"] {
        let shell = Shell::new();
        let old = shell.random("old.bin", 1, 2048);
        shell.ok("program old.bin@3000 b/ -d mds");
        let mut new = old.clone();
        new[0x100..0x200].copy_from_slice(&shell.random("fix.bin", 2, 256));
        let others = |shell: &Shell| {
            shell.files("b").into_iter().filter(|(name, _)| name != "A2.prom").collect::<Vec<_>>()
        };
        let before = others(&shell);
        shell
            .run(&format!("{verb} fix.bin@3100 b/"))
            .exits(1)
            .says("--patch")
            .never_says("--erase");
        shell.ok(&format!("{verb} fix.bin@3100 b/ --patch"));
        assert_eq!(shell.dump("b/"), new);
        assert!(others(&shell) == before);
    }
}

#[test]
fn erasing_names_what_the_image_does_not_put_back() {
    let shell = Shell::new();
    shell.write("old.bin", [0x05; 768]);
    shell.write("fix.bin", [0xAA; 16]);
    shell.ok("program old.bin@3000 b/ -d mds");
    shell
        .ok("program fix.bin@3100 b/ --erase --dry-run -q")
        .says("would wipe 752 programmed bytes");
    let ran = shell.ok("program fix.bin@3100 b/ --erase --json").says(
        "socket A1 at offsets 0000-00FF, socket A2 at offsets 0010-00FF and socket A3 at offsets 0000-00FF",
    );
    assert_eq!(ran.json()["wiped"][1]["bytes"], 240);
    shell.ok("program old.bin c.prom -p 2708");
    shell.ok("program fix.bin c.prom --erase").says("wiped 752 programmed bytes").says("0010-02FF");
}

#[test]
fn a_patch_that_needs_no_erasing_touches_only_its_own_bytes() {
    let shell = Shell::new();
    shell.write("old.bin", [0x0F; 1024]);
    shell.write("fix.bin", [0x03; 16]);
    shell.ok("program old.bin c.prom -p 2708");
    assert_eq!(shell.ok("program fix.bin c.prom --patch --json").json()["pulses"], 16 * 256);
}

#[test]
fn a_patch_that_fails_after_erasing_leaves_the_chip_as_it_was() {
    let shell = Shell::new();
    let old = shell.random("old.bin", 1, 1024);
    change(&shell, &old, 0);
    for target in ["c.prom", "b/"] {
        shell.ok(&format!("program old.bin@C000 {target} -p 2708"));
        let before = shell.files(".");
        let ran = shell.run(&format!("program fix.bin@C000 {target} --patch --switch off"));
        ran.exits(1).says("left as it was").says("use --switch on");
        assert!(shell.files(".") == before);
        shell.ok(&format!("program fix.bin@C000 {target} --patch --switch on"));
    }
}

#[test]
fn a_factory_chip_is_told_to_erase_and_a_used_one_to_be_saved_first() {
    let shell = Shell::new();
    shell.write("few.bin", [1, 2, 3]);
    shell.ok("new -p s6834 --factory c.prom");
    shell.run("blank c.prom").exits(1).says("from the factory, so erase it");
    shell.run("program few.bin c.prom").exits(1).says("from the factory").says("use --erase");
    shell.ok("program few.bin c.prom --erase").never_says("warning");
    shell.run("blank c.prom").exits(1).says("save what it holds with `promtool dump`");
    shell.refuses("new -p s6834 c.prom", &["save this chip with `promtool dump`"]);
}

#[test]
fn a_dump_is_never_told_to_erase() {
    let shell = Shell::new();
    for size in [256, 1000, 1024, 2048] {
        shell.random("a.bin", 1, size);
        shell.random("b.bin", 2, size);
        shell.run("verify a.bin b.bin").exits(1).never_says("erase ").never_says("--erase");
    }
    shell.run("blank -p 2716 a.bin").exits(1).never_says("erase");
}

#[test]
fn a_weak_chip_is_told_to_be_copied_which_gives_a_sound_one() {
    let shell = Shell::new();
    shell.write("driver.bin", vector_passes(100, 32, 70));
    shell.random("ram.bin", 1, 32);
    shell.run("console -p 2708 c.prom --driver driver.bin --load ram.bin@4000").exits(3);
    let held = shell.ok("dump c.prom").says("sound copy with `promtool duplicate`").out;
    shell.ok("duplicate c.prom copy.prom");
    assert_eq!(shell.ok("dump copy.prom").never_says("weak").out, held);
}

#[test]
fn a_ram_image_fails_against_a_board_in_one_message_whose_cure_works() {
    let shell = Shell::new();
    let ram = shell.random("ram.bin", 1, 0x10000);
    shell.write("full.bin", &ram[0xC000..0xD000]);
    shell.ok("program full.bin@C000 full/ -d vector");
    let ran =
        shell.run("verify ram.bin full/").exits(1).prints(&GOOD.repeat(4)).says("use --base C000");
    assert_eq!(ran.err.lines().count(), 3, "{}", ran.err);
    assert_eq!(kinds(&shell.run("verify ram.bin full/ --json")), ["beyond-the-chips"]);
    shell.ok("verify ram.bin full/ --base C000");

    shell.write("half.bin", &ram[0xC000..0xC800]);
    shell.ok("program half.bin@C000 half/ -d vector");
    let ran = shell.run("verify ram.bin half/").exits(1);
    let command = ran.err.split('`').nth(1).unwrap().replace("IMAGE", "ram.bin");
    shell.sh(&format!("{command} | promtool verify - half/")).exits(0).prints(&GOOD.repeat(2));
}

#[test]
fn an_option_that_cannot_apply_draws_a_warning_even_when_strict() {
    let shell = Shell::new();
    shell.random("a.bin", 1, 2048);
    shell.write("bad.toml", "nonsense");
    shell.ok("program a.bin@C000 b/ -d vector");
    for (command, options) in [
        ("dump b/ --config bad.toml --transcript t --strict", "--config and --transcript do not"),
        ("dump b/8.prom --driver built-in", "--driver does not"),
        ("dump b/8.prom --wide", "--wide does not"),
        ("dump b/8.prom --reads 3 --baud 300", "--baud and --reads do not"),
        ("dump b/8.prom --json -f srec", "-f does not"),
        ("dump b/8.prom --ignore-checksums", "--ignore-checksums does not"),
        ("verify b/8.prom b/8.prom --switch on", "--switch on does not"),
        ("verify b/8.prom b/8.prom --cpu 6800", "--cpu does not"),
        ("verify b/8.prom b/8.prom --socket 1", "--socket does not"),
        ("verify b/8.prom b/8.prom --trace-wires", "--trace-wires does not"),
        ("verify a.bin a.bin --clock 2 --no-skip", "--no-skip and --clock do not"),
        ("duplicate b/8.prom c.prom --force", "--force does not"),
        ("new n.prom -p 2708 --wide", "--wide does not"),
        ("console c.prom --baud 300", "--baud does not"),
    ] {
        shell.ok(&format!("{command} -q")).says(&format!("warning: {options} apply here, because"));
    }
    assert!(!shell.path("t").exists());
}
