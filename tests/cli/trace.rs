//! `--trace`, read with the `vcd` crate and with sigrok.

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
    check_osi(&Shell::new(), "built-in --cpu 6800");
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

/// The levels of these pins at every moment at which one of them changes, with the first pin as
/// bit 0. A bus counts as all of its lines.
fn levels(trace: &[u8], pins: &[String]) -> Vec<(u64, u64)> {
    let mut parser = Parser::new(trace);
    let header = parser.parse_header().unwrap();
    let mut shift = 0;
    let mut place = |pin: &String| {
        let wire = header.find_var(&["socket", pin.as_str()]).unwrap();
        shift += wire.size;
        (wire.code, shift - wire.size, wire.size)
    };
    let places: Vec<_> = pins.iter().map(&mut place).collect();
    let mut moments = vec![(0, 0)];
    for command in parser {
        let (time, all) = *moments.last().unwrap();
        let (code, level) = match command.unwrap() {
            Command::Timestamp(next) if next != time => {
                moments.push((next, all));
                continue;
            }
            Command::ChangeScalar(code, value) => (code, u64::from(value == Value::V1)),
            Command::ChangeVector(code, bits) => {
                (code, bits.iter().fold(0, |sum, bit| sum * 2 + u64::from(bit == Value::V1)))
            }
            _ => continue,
        };
        if let Some(&(_, shift, size)) = places.iter().find(|place| place.0 == code) {
            moments.last_mut().unwrap().1 = all & !(((1 << size) - 1) << shift) | level << shift;
        }
    }
    moments.dedup_by_key(|moment| moment.1);
    moments
}

#[test]
fn the_wires_carry_what_the_buses_do() {
    let shell = Shell::new();
    shell.random("in.bin", 1, 16);
    for (part, address_lines) in [("8702a", 8), ("s6834", 9), ("2704", 10), ("2732", 12)] {
        let line = format!("program -p {part} in.bin --origin F0 c.prom --dry-run --trace");
        shell.ok(&format!("{line} buses.vcd"));
        shell.ok(&format!("{line} wires.vcd --trace-wires"));
        assert!(!shell.text("wires.vcd").contains("\nb"));
        let buses = ["select", "write", "program", "data", "address"].map(String::from);
        let data = (0..8).map(|line| format!("d{line}"));
        let address = (0..address_lines).map(|line| format!("a{line}"));
        let wires: Vec<_> = buses[..3].iter().cloned().chain(data).chain(address).collect();
        let expected = levels(&shell.read("buses.vcd"), &buses);
        assert!(expected.len() > 32 && levels(&shell.read("wires.vcd"), &wires) == expected);
    }
}

#[test]
fn the_default_trace_keeps_its_released_form() {
    let shell = Shell::new();
    shell.ok("program -p 2708 fixtures/primes.hex c.prom --trace pins.vcd");
    let header = "$version promtool $end\n$comment 2708; 1 is asserted $end\n$timescale 1 ns $end\n\
        $scope module socket $end\n$var wire 10 a address $end\n$var wire 8 d data $end\n\
        $var wire 1 s select $end\n$var wire 1 w write $end\n$var wire 1 p program $end\n\
        $upscope $end\n$enddefinitions $end\n#0\n$dumpvars\nb0 a\nb0 d\n0s\n0w\n0p\n$end\n#";
    assert!(shell.text("pins.vcd").starts_with(header));
}

#[test]
fn each_read_back_of_an_8702a_takes_its_access_time() {
    for (part, access_ns) in [("8702a", 1000), ("8702a-s714", 2500)] {
        let shell = Shell::new();
        shell.write("in.txt", "0000: A5\n");
        shell.ok(&format!("program -p {part} in.txt c.prom --trace pins.vcd"));
        let write = levels(&shell.read("pins.vcd"), &["write".into()]);
        let lows = write[1..].windows(2).filter(|pair| pair[0].1 == 0);
        let lengths: Vec<_> = lows.map(|pair| pair[1].0 - pair[0].0).collect();
        assert_eq!(lengths, [access_ns; 34], "{part}");
    }
}

#[test]
#[ignore = "needs sigrok-cli: set SIGROK_CLI"]
fn sigrok_measures_the_width_of_every_pulse() {
    for (command, count, width) in [
        ("program -p 2708 in.txt", 16 * 256, "400.000 μs"),
        ("program -p 8702a in.txt", 35, "3.000 ms"),
        ("program -p 2716 in.txt", 1, "50.000 ms"),
        ("console -p s6834 --driver driver.bin", 13, "5.000 ms"),
    ] {
        let shell = Shell::new();
        shell.write("in.txt", "0000: A5\n");
        shell.write("driver.bin", crate::programs::osi_one_byte(2, 2, 3));
        let json =
            shell.ok(&format!("{command} c.prom --trace pins.vcd --trace-wires --json")).json();
        assert_eq!(json["pulses"], count);
        let decode = "-I vcd:downsample=250 -i pins.vcd -P timing:data=program -A timing=time";
        let measured =
            shell.sh(&format!("{} {decode}", crate::support::needs("SIGROK_CLI"))).exits(0).text();
        // It gives the time from each edge to the next, and the first edge is a rising one.
        let widths: Vec<_> = measured.lines().step_by(2).collect();
        assert_eq!(widths.len(), count, "{command}");
        assert!(widths.iter().all(|line| line.contains(width)), "{command}: {}", widths[0]);
    }
}
