//! `promtool convert`.

use crate::support::Shell;

fn bytes(shell: &Shell, arguments: &str) -> Vec<u8> {
    shell.ok(&format!("convert {arguments}")).out
}

#[test]
fn binary_begins_at_the_lowest_address_and_fills_the_gaps() {
    let shell = Shell::new();
    shell.write("in.txt", "C002: 01\nC004: 02\n");
    assert_eq!(bytes(&shell, "in.txt"), [1, 0xFF, 2]);
    assert_eq!(bytes(&shell, "in.txt --fill 5A"), [1, 0x5A, 2]);
    assert_eq!(bytes(&shell, "in.txt --base C001 --size 5"), [0xFF, 1, 0xFF, 2, 0xFF]);
    assert_eq!(bytes(&shell, "in.txt --base C003"), [2]);
    assert_eq!(bytes(&shell, "in.txt -p 8702a")[..6], [0, 0, 1, 0, 2, 0]);
    for size in ["400", "1K", "1024", "0x400"] {
        assert_eq!(bytes(&shell, &format!("in.txt --size {size}")).len(), 1024);
    }
}

#[test]
fn formats_with_addresses_keep_their_gaps_unless_filled() {
    let shell = Shell::new();
    shell.write("in.txt", "0002: 01\n0004: 02\n");
    shell.ok("convert in.txt -f ihex").prints(":0100020001FC\n:0100040002F9\n:00000001FF\n");
    let filled = ":021000000100ED\n:0110020002EB\n:00000001FF\n";
    shell.ok("convert in.txt -f ihex --fill 0 --origin 1000 --record-length 2").prints(filled);
}

#[test]
fn inputs_are_merged_where_they_agree() {
    let shell = Shell::new();
    shell.write("a.txt", "0000: 01 02\n");
    shell.write("b.txt", "0001: 02 03\n");
    shell.write("c.bin", [0x80, 0x81]);
    assert_eq!(bytes(&shell, "a.txt b.txt"), [1, 2, 3]);
    assert_eq!(bytes(&shell, "a.txt c.bin@3"), [1, 2, 0xFF, 0x80, 0x81]);
    assert_eq!(bytes(&shell, "a.txt c.bin --origin 2"), [1, 2, 0x80, 0x81]);
    shell.refuses("convert a.txt c.bin", &["a.txt", "c.bin", "0000"]);
}

#[test]
fn lanes_split_and_join() {
    let shell = Shell::new();
    let words = shell.random("words.bin", 1, 64);
    for lane in 0..4 {
        shell.ok(&format!("convert words.bin --lane {lane}/4 -o {lane}.bin"));
    }
    assert_eq!(shell.read("1.bin")[..2], [words[1], words[5]]);
    assert_eq!(bytes(&shell, "0.bin 1.bin 2.bin 3.bin --join"), words);
}

#[test]
fn invert_and_reverse() {
    let shell = Shell::new();
    shell.write("in.txt", "0000: 01 02\n");
    assert_eq!(bytes(&shell, "in.txt --invert"), [0xFE, 0xFD]);
    assert_eq!(bytes(&shell, "in.txt --reverse --size 4"), [0xFF, 0xFF, 2, 1]);
}

#[test]
fn two_bytes_4_gib_apart_convert_but_not_to_binary() {
    let shell = Shell::new();
    shell.write("one.bin", [0x80]);
    shell.ok("convert one.bin@0 one.bin@FFFFFFFF -o far.hex");
    shell.ok("convert far.hex -f srec").shows("S306FFFFFFFF80");
    shell.ok("info far.hex").shows("(2 bytes)");
    shell.refuses("convert far.hex -o far.bin", &["256 MiB"]);
    shell.refuses("convert one.bin --size 4096M -o far.bin", &["256 MiB"]);
}

#[test]
fn a_patch_is_laid_over_a_rom_only_when_asked() {
    let shell = Shell::new();
    let inputs = "fixtures/inputs/21-rom.bin fixtures/inputs/21-patch.hex";
    shell.refuses(&format!("convert {inputs}"), &["--overlap last", "--overlap first"]);
    let merged = |rule| bytes(&shell, &format!("{inputs} --overlap {rule}"));
    assert_eq!(merged("last"), shell.read("fixtures/inputs/expected/21.bin"));
    assert_eq!(merged("first"), shell.read("fixtures/inputs/21-rom.bin"));
}

#[test]
fn raw_inputs_that_lie_over_each_other_draw_a_note() {
    let shell = Shell::new();
    let rom = shell.random("a.bin", 1, 64);
    let ran =
        shell.ok("convert a.bin a.bin --strict").says("lie over each other").says("FILE@ADDR");
    assert_eq!(ran.out, rom);
    assert_eq!(shell.ok("convert a.bin@0 a.bin@40").never_says("note").out, rom.repeat(2));
}

#[test]
fn a_decimal_that_is_read_as_hex_warns_in_every_option_even_under_strict() {
    let shell = Shell::new();
    shell.random("rom.bin", 1, 0x4000);
    assert_eq!(shell.ok("convert rom.bin --size 3072 --strict").says("12402").out.len(), 12402);
    for size in ["3K", "3KB", "3KiB", "3072.", "6000Q", "0o6000", "C00"] {
        let ran = shell.ok(&format!("convert rom.bin --size {size}")).never_says("warning");
        assert_eq!(ran.out.len(), 3072);
    }
    for option in ["--base 1024", "--origin 1024", "--exclude 0-1024", "--checksum sum8@1024"] {
        shell.ok(&format!("convert rom.bin {option}")).says("1024 was read as hex");
    }
    shell.ok("convert rom.bin@1024").says("1024 was read as hex");
    shell.ok("program rom.bin -p 2708 --base 1024 c.prom").says("1024 was read as hex");
}

#[test]
fn repeat_fills_a_larger_chip_with_aligned_copies() {
    let shell = Shell::new();
    let rom = shell.random("rom.bin", 1, 2048);
    assert_eq!(bytes(&shell, "rom.bin --size 8K --repeat"), rom.repeat(4));
    assert_eq!(bytes(&shell, "rom.bin@F800 -p 2732 --repeat"), rom.repeat(2));
    shell.write("short.bin", [0x81, 0x82, 0x83]);
    assert_eq!(bytes(&shell, "short.bin --size 8 --repeat"), [0x81, 0x82, 0x83, 0xFF].repeat(2));
    assert_eq!(bytes(&shell, "short.bin --size 6 --repeat"), [0x81, 0x82, 0x83].repeat(2));
    shell.refuses("convert short.bin --size 7 --repeat", &["whole number of copies"]);
    shell.refuses("convert rom.bin --repeat", &["-p or --size"]);
}

#[test]
fn split_writes_each_chip_under_its_address() {
    let shell = Shell::new();
    let rom = shell.random("rom.bin", 1, 2500);
    shell.ok("convert rom.bin@C000 rom.bin@F000 -p 2716 --split set").shows("set/C800.bin\n");
    let files = shell.files("set");
    assert!(files.keys().eq(["C000.bin", "C800.bin", "F000.bin", "F800.bin"]));
    assert_eq!(files["C000.bin"], rom[..2048]);
    assert_eq!(files["F800.bin"], [&rom[2048..], &[0xFF; 1596]].concat());

    shell.ok("convert rom.bin@C000 -p 2716 --split set --reverse").says("F000.bin is from before");
    assert!(shell.read("set/C000.bin").iter().eq(rom[..2048].iter().rev()));
    let json = shell.ok("convert rom.bin -p 2716 --split hex -f ihex --json").json();
    assert_eq!(json["files"][1], "hex/0800.hex");
    shell.ok("info hex/0800.hex").shows("0000-01C3");
    shell.refuses("convert rom.bin --split other", &["-p"]);
}

#[test]
fn a_split_that_fails_changes_no_file() {
    let shell = Shell::new();
    shell.random("rom.bin", 1, 2048);
    shell.write("set/0000.bin", "old");
    shell.ok("new -p 2708 set/0400.bin");
    shell.refuses("convert rom.bin -p 2708 --split set", &["0400.bin", "chip file"]);
    shell.refuses("convert set/0000.bin --input-format bin -p 2708 --split set", &["input"]);
}

#[test]
fn exclude_leaves_ranges_out() {
    let shell = Shell::new();
    shell.write("in.txt", "0000: 01 02 03 04 05\n");
    assert_eq!(bytes(&shell, "in.txt --exclude 1-2 --exclude 4-4"), [1, 0xFF, 0xFF, 4]);
    shell.ok("convert in.txt --exclude 10-20").says("leaves nothing out");
    shell.refuses("convert in.txt --exclude 0-4", &["leaves no data"]);
    shell.refuses("convert in.txt --exclude 4-0", &["lower address first"]);
}

#[test]
fn lines_are_reordered_as_mames_bitswap_has_it() {
    let shell = Shell::new();
    shell.write("in.txt", "0000: 01 02 03 80\n");
    assert_eq!(bytes(&shell, "in.txt --data-lines 0,1,2,3,4,5,6,7"), [0x80, 0x40, 0xC0, 1]);
    assert_eq!(bytes(&shell, "in.txt --data-lines 0,1"), [2, 1, 3, 0x80]);
    assert_eq!(bytes(&shell, "in.txt --swap-bytes"), [2, 1, 0x80, 3]);
    shell.write("eight.txt", "0000: 00 01 02 03 04 05 06 07\n");
    assert_eq!(bytes(&shell, "eight.txt --address-lines 0,2,1"), [0, 4, 1, 5, 2, 6, 3, 7]);
    shell.refuses("convert in.txt --data-lines 0,0", &["named twice"]);
    shell.refuses("convert in.txt --size 4 --address-lines 0,1,2", &["blocks of 8"]);
    let odd = shell.ok("convert in.txt --base 0 --exclude 0-0 --swap-bytes").says("with gaps");
    assert_eq!(odd.out, [2, 0xFF, 0x80, 3]);
}

#[test]
fn nibbles_split_and_join() {
    let shell = Shell::new();
    let rom = shell.random("rom.bin", 1, 256);
    shell.ok("convert rom.bin --nibble low -o low.bin");
    shell.ok("convert rom.bin --nibble high -o high.bin");
    assert_eq!(shell.read("high.bin")[7], rom[7] >> 4);
    assert_eq!(bytes(&shell, "low.bin high.bin --join-nibbles"), rom);
    assert!(bytes(&shell, "rom.bin --nibble low --invert --size 512").iter().all(|&b| b < 16));
    shell.ok("convert low.bin rom.bin --join-nibbles").says("--nibble high");
    shell.refuses("convert low.bin --join-nibbles", &["two inputs"]);
    shell.refuses("convert low.bin high.bin@1 --join-nibbles", &["0001-0100"]);
}

#[test]
fn a_checksum_covers_the_output_as_it_is_written() {
    let shell = Shell::new();
    shell.write("in.txt", "C000: 01\nC002: 02\n");
    assert_eq!(bytes(&shell, "in.txt --checksum sum8@C002"), [1, 0xFF, 0]);
    assert_eq!(bytes(&shell, "in.txt --size 5 --checksum sum16be@C003"), [1, 0xFF, 2, 1, 2]);
    let chip = bytes(&shell, "in.txt -p 2708 --invert --checksum neg8@C3FF");
    assert_eq!(chip.iter().fold(0_u8, |sum, &byte| sum.wrapping_add(byte)), 0);
    shell.ok("convert in.txt -f ihex --checksum xor8@C002").says("leaves out the gaps");
    shell.refuses("convert in.txt --checksum sum16le@C002", &["outside the output", "C000-C002"]);
    shell.refuses("convert in.txt --checksum md5@0", &["crc32be"]);
}
