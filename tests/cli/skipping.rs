//! Skipping waiting loops changes nothing that can be seen.

use crate::programs::osi_one_byte;
use crate::support::Shell;
use fastrand::Rng;
use std::fs;

/// The same JSON (so time and instructions), transcript, trace and doses.
pub fn same_either_way(shell: &Shell, line: &str) {
    let [skipped, run] = ["", "--no-skip"].map(|flag| {
        let _ = fs::remove_file(shell.path("c.prom"));
        let ran = shell.run(&format!("{line} {flag} --json --transcript said --trace pins.vcd"));
        assert_ne!(ran.json()["pulses"].as_u64().unwrap_or(0), 0, "{line}: {}", ran.err);
        (ran.text(), ["said", "pins.vcd", "c.prom"].map(|file| shell.read(file)))
    });
    assert_eq!(skipped.0, run.0, "{line}");
    assert!(skipped.1 == run.1, "{line}");
}

fn clock(rng: &mut Rng) -> String {
    format!("--clock {:.3}", 0.5 + rng.f64() * 3.5)
}

#[test]
fn for_the_built_in_drivers_at_random_clocks() {
    let (shell, mut rng) = (Shell::new(), Rng::with_seed(1));
    for part in ["2708", "2704", "2708", "8702a", "8702a", "8702a", "s6834"] {
        shell.random("in.bin", rng.u64(..), rng.usize(1..40));
        let options = format!(
            "-p {part} --input-format bin --origin {:X} {}",
            rng.u8(..0x20),
            clock(&mut rng)
        );
        same_either_way(&shell, &format!("program in.bin c.prom {options}"));
    }
}

#[test]
fn for_a_driver_that_polls_the_one_shot() {
    let (shell, mut rng) = (Shell::new(), Rng::with_seed(2));
    shell.write("stretched.toml", "wait_diode = true\n");
    for config in ["", "--config stretched.toml"].repeat(6) {
        shell.write("driver.bin", osi_one_byte(rng.usize(..9), rng.usize(..9), rng.usize(..9)));
        same_either_way(
            &shell,
            &format!("console -p s6834 c.prom --driver driver.bin {config} {}", clock(&mut rng)),
        );
    }
}

/// Z80 countdowns on C, D or B, nested up to three deep.
fn countdown(rng: &mut Rng, depth: usize) -> Vec<u8> {
    let (load, step) = [(0x0E, &[0x0D, 0x20][..]), (0x16, &[0x14, 0x20]), (0x06, &[0x10])][depth];
    let mut body = vec![[0x00, 0x2F, 0x7B, 0x37][rng.usize(..4)]; rng.usize(..3)];
    if depth < 2 && rng.bool() {
        body.extend(countdown(rng, depth + 1));
    }
    body.extend(step);
    let turns = rng.u8(1..20);
    [
        &[load, if depth == 1 { turns.wrapping_neg() } else { turns }],
        &body[..],
        &[!(body.len() as u8)],
    ]
    .concat()
}

#[test]
fn for_generated_loops_between_pulses() {
    let (shell, mut rng) = (Shell::new(), Rng::with_seed(3));
    for _ in 0..25 {
        // LD HL,CC20; then loops, LD A,R; LD (HL),A; DEC L; JP NZ,2B03; RET
        let loops: Vec<u8> = (0..3).flat_map(|_| countdown(&mut rng, 0)).collect();
        let tail = [0xED, 0x5F, 0x77, 0x2D, 0xC2, 0x03, 0x2B, 0xC9];
        shell.write("driver.bin", [&[0x21, 0x20, 0xCC], &loops[..], &tail].concat());
        same_either_way(
            &shell,
            &format!("console -p 2708 c.prom --driver driver.bin {}", clock(&mut rng)),
        );
    }
}
