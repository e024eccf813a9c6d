//! The nine reference runs of the makers' drivers, byte for byte.

use crate::support::{Shell, rules};

/// The run, the chip at the start, more options, and the originals' pulses and seconds.
type Run = (&'static str, &'static str, &'static str, u64, Option<f64>);

const RUNS: [Run; 9] = [
    ("vector-program", "", "", 262_144, Some(204.6)),
    ("vector-switch-off", "", "--switch off", 0, None),
    ("vector-not-erased", "used-2708.bin", "", 262_144, Some(204.6)),
    ("vector-mistakes", "", "", 4_096, Some(3.3)),
    ("osi450-program", "", "", 10_260, Some(113.0)),
    ("osi450-verify", "flawed-s6834.bin", "", 0, None),
    ("osi450-read", "flawed-s6834.bin", "", 0, None),
    ("osi450-move", "flawed-s6834.bin", "", 0, None),
    ("osi450-mistakes", "", "", 0, None),
];

/// `options` gives the driver's and monitor's options for a device.
pub fn check_all(shell: &Shell, options: impl Fn(&str) -> String, strays: u64) {
    for (name, chip, more, pulses, seconds) in RUNS {
        let device = name.split('-').next().unwrap();
        let load = if device == "vector" {
            "ram-1k.bin --origin 4000"
        } else {
            "ram-512.bin --origin 200"
        };
        if !chip.is_empty() {
            shell.ok(&format!("program -d {device} --erase fixtures/runs/{chip} {name}.prom"));
        }
        let line = format!(
            "console -d {device} {name}.prom --load fixtures/runs/{load} {more} {}",
            options(device)
        );
        let keys = shell.read(&format!("fixtures/runs/{name}.keys"));
        let expected = shell.text(&format!("fixtures/runs/{name}.out"));
        shell.feed(&format!("{line} --dry-run"), &keys).exits(0).prints(&expected);

        let json =
            shell.feed(&format!("{line} --json --transcript transcript"), &keys).exits(0).json();
        assert_eq!(shell.text("transcript"), expected, "{name}");
        assert_eq!(json["pulses"], pulses, "{name}");
        assert_eq!(
            json["stray_pulses"],
            if device == "osi450" && !name.ends_with("mistakes") { strays } else { 0 }
        );
        assert_eq!(rules(&json), [""; 0], "{name}");
        let measured = json["machine_seconds"].as_f64().unwrap();
        assert!(
            seconds.is_none_or(|seconds| (measured - seconds).abs() <= seconds * 0.02),
            "{name}: {measured}"
        );
    }
}

#[test]
fn the_built_in_drivers_give_all_nine() {
    check_all(&Shell::new(), |_| String::new(), 0);
}

#[test]
#[ignore = "needs the makers' drivers: set PROMTOOL_SHARED"]
fn the_originals_give_all_nine() {
    let shell = Shell::with("shared", "PROMTOOL_SHARED");
    check_all(&shell, |device| format!("--driver shared/originals/{device}.hex"), 1);
}
