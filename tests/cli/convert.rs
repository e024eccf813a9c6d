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
