//! Every row of the manuals' tables of jumpers and switches. The expected values are the tables'.

use crate::support::Shell;
use serde_json::Value;

/// Lays out a board for one byte at each of `addresses`, and checks that they come back from it.
fn plan(shell: &Shell, options: &str, addresses: &[u64]) -> Value {
    let _ = std::fs::remove_dir_all(shell.path("b"));
    shell.write(
        "in.txt",
        addresses.iter().map(|address| format!("{address:04X}: 5A\n")).collect::<String>(),
    );
    let json = shell.ok(&format!("program {options} in.txt b/ --json")).json();
    assert_eq!(shell.ok("verify in.txt b --json").json()["sockets"], json["sockets"]);
    json
}

#[track_caller]
fn has(json: &Value, jumper: &str, text: &str) {
    let note = json["jumpers"][jumper].as_str().unwrap();
    assert!(note.contains(text), "{jumper}: no {text:?} in {note:?}");
}

fn socket_at(json: &Value, address: u64) -> &str {
    let sockets = json["sockets"].as_array().unwrap();
    sockets.iter().find(|socket| socket["address"] == address).unwrap()["socket"].as_str().unwrap()
}

/// Intel's Table 7-1, two rows to a line: the address, the rotary position, and X2 and Y2.
const TABLE_7_1: [(u64, u8, &str, &str); 16] = [
    (0x0000, 1, "8-9", "11-12"),
    (0x1000, 2, "8-9", "11-12"),
    (0x2000, 3, "8-9", "11-12"),
    (0x3000, 4, "8-9", "11-12"),
    (0x4000, 5, "8-9", "11-12"),
    (0x5000, 6, "8-9", "11-12"),
    (0x6000, 7, "8-9", "11-12"),
    (0x7000, 8, "8-9", "11-12"),
    (0x8000, 1, "8-7", "11-10"),
    (0x9000, 2, "8-7", "11-10"),
    (0xA000, 3, "8-7", "11-10"),
    (0xB000, 4, "8-7", "11-10"),
    (0xC000, 5, "8-7", "11-10"),
    (0xD000, 6, "8-7", "11-10"),
    (0xE000, 7, "8-7", "11-10"),
    (0xF000, 8, "8-7", "11-10"),
];

#[test]
fn intel_table_7_1() {
    let shell = Shell::new();
    for (start, position, x2, y2) in TABLE_7_1 {
        for (address, first_socket, select) in [(start, "A1", "2-1"), (start + 0x800, "A12", "2-3")]
        {
            let json = plan(&shell, "-d mds", &[address]);
            has(&json, "X1 (S4)", &format!("{} on the board (position {position} ", position - 1));
            has(&json, "X2", x2);
            has(&json, "Y1 (S3)", "off (position 9 ");
            assert_eq!(socket_at(&json, address), first_socket);

            // With the 4K bank full elsewhere, the address falls to the 2K bank.
            let elsewhere = start ^ 0x4000;
            let json = plan(&shell, "-d mds", &[elsewhere, elsewhere + 0x800, address]);
            has(&json, "Y1 (S3)", &format!("position {position} "));
            has(&json, "Y2", y2);
            has(&json, "2K select", select);
            assert_eq!(socket_at(&json, address), "A23");
        }
    }
}

#[test]
fn intel_table_7_2() {
    let shell = Shell::new();
    let rows: [(&[u64], &str); 4] = [
        (&[0x0000], "1,8 = 0 (A23-A30), 2,7 = 1 (A1-A8), 3,6 = 0 (A12-A19)"),
        (&[0x0800], "1,8 = 0 (A23-A30), 2,7 = 0 (A1-A8), 3,6 = 1 (A12-A19)"),
        (&[0x0800, 0x5000], "1,8 = 1 (A23-A30), 2,7 = 0 (A1-A8), 3,6 = 1 (A12-A19)"),
        (&[0x0000, 0x0800, 0x5000], "1,8 = 1 (A23-A30), 2,7 = 1 (A1-A8), 3,6 = 1 (A12-A19)"),
    ];
    for (addresses, poles) in rows {
        has(&plan(&shell, "-d mds", addresses), "S1", poles);
    }
}

#[test]
fn intel_table_7_3() {
    let rows = [
        ("8702a", "0 1 0 1 1 0 0 0"),
        ("8702a-s614", "1 0 1 0 1 0 0 0"),
        ("8702a-s314", "0 0 1 0 1 0 0 0"),
        ("8702a-s714", "1 1 0 1 0 0 0 0"),
    ];
    let shell = Shell::new();
    for (slowness, (part, poles)) in rows.into_iter().enumerate() {
        has(&plan(&shell, &format!("-p {part}"), &[0]), "S2", poles);
        for (setting, (_, poles)) in rows.into_iter().enumerate() {
            shell.write("b/board.toml", format!("device = \"mds\"\nx1 = 0\ns2 = \"{poles}\"\n"));
            shell.run("verify in.txt b").exits(if setting < slowness { 3 } else { 0 });
        }
    }
}

#[test]
fn vector_tables_1_and_2() {
    let rows = [
        (0x0000, ["/A13", "/A14", "/A15"]),
        (0x2000, ["A13", "/A14", "/A15"]),
        (0x4000, ["/A13", "A14", "/A15"]),
        (0x6000, ["A13", "A14", "/A15"]),
        (0x8000, ["/A13", "/A14", "A15"]),
        (0xA000, ["A13", "/A14", "A15"]),
        (0xC000, ["/A13", "A14", "A15"]),
        (0xE000, ["A13", "A14", "A15"]),
    ];
    let shell = Shell::new();
    for (start, [one, two, three]) in rows {
        let json = plan(&shell, "-d vector", &[start]);
        has(
            &json,
            "Area E",
            &format!("block B at {start:04X}: BA1 to {one}, BA2 to {two}, BA3 to {three}"),
        );
        has(&json, "Area F", "disable");
        assert_eq!(socket_at(&json, start), "8");
        let json = plan(&shell, "-d vector", &[start + 0x400, start + 0x1C00]);
        has(
            &json,
            "Area F",
            &format!("block A at {start:04X}: BB1 to {one}, BB2 to {two}, BB3 to {three}"),
        );
        assert_eq!(socket_at(&json, start + 0x1C00), "7");
    }
}

#[test]
fn vector_table_3() {
    let rows = [
        (0x0000, "18 to RA0", "15 to 16, 13 to 14, 11 to 12"),
        (0x0400, "18 to RA4", "15 to 17, 13 to 14, 11 to 12"),
        (0x0800, "18 to RA8", "15 to 17, 13 to 16, 11 to 12"),
        (0x0C00, "18 to RAC", "15 to 17, 13 to 16, 11 to 14"),
    ];
    let shell = Shell::new();
    for (ram, area_i, area_h) in rows {
        shell.write("b/board.toml", format!("device = \"vector\"\nram = \"{ram:04X}\"\n"));
        let json = shell.ok("info b --json").json();
        has(&json, "Area I", area_i);
        has(&json, "Area H", area_h);
        for place in [0x0000, 0x0400, 0x0800, 0x0C00] {
            let line =
                format!("console b --load fixtures/primes.hex --origin {:X}", 0xD000 + place);
            shell.run(&line).exits(if place == ram { 0 } else { 2 });
        }
    }
}

#[test]
fn osi_420c_table_1() {
    let rows = [
        "/A12 /A13 /A14 /A15",
        "A12 /A13 /A14 /A15",
        "/A12 A13 /A14 /A15",
        "A12 A13 /A14 /A15",
        "/A12 /A13 A14 /A15",
        "A12 /A13 A14 /A15",
        "/A12 A13 A14 /A15",
        "A12 A13 A14 /A15",
        "/A12 /A13 /A14 A15",
        "A12 /A13 /A14 A15",
        "/A12 A13 /A14 A15",
        "A12 A13 /A14 A15",
        "/A12 /A13 A14 A15",
        "A12 /A13 A14 A15",
        "/A12 A13 A14 A15",
        "A12 A13 A14 A15",
    ];
    let shell = Shell::new();
    for (digit, lines) in rows.into_iter().enumerate() {
        // FXXX is the monitor's, so a card can be there only in another bank.
        let (sockets, bank) = (if digit == 10 { 'B' } else { 'A' }, u8::from(digit == 15));
        let cards = format!(
            "[cpu]\nram = \"decoded\"\n[[ram]]\naddress = \"{digit:X}000\"\na16 = {bank}\n"
        );
        shell.write(
            "b/board.toml",
            format!("device = \"osi450\"\naddress = \"{sockets}000\"\n{cards}"),
        );
        let pads: Vec<_> =
            lines.split(' ').zip(1..).map(|(line, pad)| format!("{pad} to {line}")).collect();
        shell.ok("info b").shows(&format!("4K at {digit:X}XXX: {}", pads.join(", ")));
        if digit != 15 {
            shell
                .feed("console b", format!("L{digit:X}FFE1234RP{digit:X}FFE"))
                .exits(0)
                .shows("\r\n12 34 ");
        }
    }
}
