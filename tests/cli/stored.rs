//! Files that released versions wrote must open, whole, for ever.

use crate::support::Shell;
use serde_json::json;

#[test]
fn a_format_1_chip_keeps_its_doses_and_faults() {
    let shell = Shell::new();
    let json = shell.ok("info --json fixtures/stored/1/chip.prom").json();
    let programmed = &shell.ok("convert fixtures/primes.hex").out[..16];
    assert_eq!(shell.dump("fixtures/stored/1/chip.prom")[..16], *programmed);
    assert_eq!(json["weak_bits"], programmed.iter().map(|byte| byte.count_zeros()).sum::<u32>());
    assert_eq!(json["stuck_bits"], json!([{"offset": 0x123, "bit": 4, "level": 0}]));
}

#[test]
fn format_1_boards_keep_their_chips_and_settings() {
    let shell = Shell::new();
    let boards = [
        ("vector", "D400", "PROM at the top: 6 to 8"),
        ("mds", "3000", "high byte of words 1800-18FF"),
        ("osi450", "7200", "2K at 1XXX"),
    ];
    for (device, origin, setting) in boards {
        shell.write("in.txt", format!("{origin}: C3 03 C0\n"));
        shell.ok(&format!("verify in.txt fixtures/stored/1/{device}"));
        shell.ok(&format!("info fixtures/stored/1/{device}")).shows(setting);
    }
}
