//! `--trace`, read with the `vcd` crate.

use crate::support::Shell;
use vcd::{Command, Parser, TimescaleUnit, Value};

#[derive(Debug)]
struct Pulse {
    start_ns: u64,
    width_ns: u64,
    address: u64,
    data: u64,
}

/// The pulses that came while the chip was selected for writing.
fn pulses(trace: &[u8]) -> Vec<Pulse> {
    let mut parser = Parser::new(trace);
    let header = parser.parse_header().unwrap();
    assert_eq!(header.timescale, Some((1, TimescaleUnit::NS)));
    let pins = ["address", "data", "select", "write", "program"]
        .map(|pin| header.find_var(&["socket", pin]).unwrap().code);
    let (mut levels, mut now, mut rose, mut pulses) = ([0; 5], 0, 0, Vec::new());
    for command in parser {
        let (code, level) = match command.unwrap() {
            Command::Timestamp(time) => {
                assert!(time >= now);
                now = time;
                continue;
            }
            Command::ChangeScalar(code, value) => (code, u64::from(value == Value::V1)),
            Command::ChangeVector(code, bits) => {
                (code, bits.iter().fold(0, |sum, bit| sum * 2 + u64::from(bit == Value::V1)))
            }
            _ => continue,
        };
        let pin = pins.iter().position(|&known| known == code).unwrap();
        match (pin, level, levels) {
            (4, 1, _) => rose = now,
            (4, 0, [address, data, 1, 1, 1]) => {
                pulses.push(Pulse { start_ns: rose, width_ns: now - rose, address, data })
            }
            _ => {}
        }
        levels[pin] = level;
    }
    pulses
}

fn check_osi(shell: &Shell, driver: &str) {
    let image = shell.read("fixtures/runs/ram-512.bin");
    shell.ok(&format!(
        "program -p s6834 fixtures/runs/ram-512.bin c.prom --trace pins.vcd --driver {driver}"
    ));
    let pulses = pulses(&shell.read("pins.vcd"));
    assert_eq!(pulses.len(), 10_260);
    // The original's stray pulse runs into its first true one.
    for pair in pulses[1..].windows(2) {
        assert_eq!(
            (pair[1].width_ns, pair[1].data),
            (5_000_000, image[pair[1].address as usize].into())
        );
    }
    let in_a_burst =
        pulses.windows(2).filter(|pair| pair[1].start_ns - pair[0].start_ns == 11_005_000);
    assert!(in_a_burst.count() >= 512 * 19);
}

#[test]
fn the_built_in_osi_drivers_pulses_are_5_ms_wide_and_11005_us_apart() {
    check_osi(&Shell::new(), "built-in");
}

#[test]
fn the_6800_drivers_pulses_are_5_ms_wide_and_11005_us_apart() {
    let shell = Shell::new();
    shell.write("6800.toml", "[cpu]\ntype = 6800\n");
    check_osi(&shell, "built-in --config 6800.toml");
}

#[test]
#[ignore = "needs the makers' drivers: set PROMTOOL_SHARED"]
fn the_original_osi_drivers_pulses_are_5_ms_wide_and_11005_us_apart() {
    check_osi(&Shell::with("shared", "PROMTOOL_SHARED"), "shared/originals/osi450.hex");
}

#[test]
fn the_vector_takes_each_address_in_turn_for_400_us() {
    let shell = Shell::new();
    let image = shell.random("in.bin", 1, 16);
    shell.ok("program -p 2708 in.bin c.prom --trace pins.vcd");
    let pulses = pulses(&shell.read("pins.vcd"));
    assert_eq!(pulses.len(), 16 * 256);
    for (turn, pulse) in pulses.iter().enumerate() {
        assert_eq!(
            (pulse.width_ns, pulse.address as usize, pulse.data),
            (400_000, turn % 16, image[turn % 16].into())
        );
    }
}

#[test]
fn the_upp_gives_seven_pulses_and_then_four_times_as_many() {
    let shell = Shell::new();
    shell.write("in.txt", "0000: 00 A5\n");
    shell.ok("program -p 8702a in.txt c.prom --trace pins.vcd");
    let pulses = pulses(&shell.read("pins.vcd"));
    assert_eq!(pulses.len(), 35);
    assert!(
        pulses
            .iter()
            .all(|pulse| (pulse.width_ns, pulse.address, pulse.data) == (3_000_000, 1, 0xA5))
    );
    assert!(pulses.windows(2).all(|pair| pair[1].start_ns - pair[0].start_ns == 20_000_000));
}
