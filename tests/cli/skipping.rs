//! Skipping waiting loops and repeated passes changes nothing that can be seen.

use crate::programs::osi_one_byte;
use crate::support::{Shell, rules};
use fastrand::Rng;
use serde_json::Value;
use std::fs;

/// The same JSON (so time and instructions), transcript, trace and doses. Gives the JSON.
pub fn same_either_way(shell: &Shell, line: &str) -> Value {
    let [skipped, run] = ["", "--no-skip"].map(|flag| {
        let _ = fs::remove_file(shell.path("c.prom"));
        let ran = shell.run(&format!("{line} {flag} --json --transcript said --trace pins.vcd"));
        assert_ne!(ran.json()["pulses"].as_u64().unwrap_or(0), 0, "{line}: {}", ran.err);
        (ran.text(), ["said", "pins.vcd", "c.prom"].map(|file| shell.read(file)))
    });
    assert_eq!(skipped.0, run.0, "{line}");
    assert!(skipped.1 == run.1, "{line}");
    // With no trace, the socket takes short cuts of its own.
    fs::remove_file(shell.path("c.prom")).unwrap();
    assert_eq!(shell.run(&format!("{line} --json")).text(), run.0, "{line}");
    assert!(shell.read("c.prom") == run.1[2], "{line}");
    serde_json::from_str(&run.0).unwrap()
}

fn clock(rng: &mut Rng) -> String {
    format!("--clock {:.3}", 0.5 + rng.f64() * 3.5)
}

#[test]
fn skipping_changes_nothing_for_the_built_in_drivers_at_random_clocks() {
    let (shell, mut rng) = (Shell::new(), Rng::with_seed(1));
    for part in ["2708", "2704", "2708", "8702a", "8702a", "s6834", "2716", "2704 -d mds"] {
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
fn skipping_changes_nothing_for_a_driver_that_polls_the_one_shot() {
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
fn skipping_changes_nothing_for_generated_loops_between_pulses() {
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

/// A Z80 driver for the Vector. HL and DE point at the data and the socket, and B counts the passes
/// down.
struct Passes {
    passes: u8,
    bytes: u8,
    /// It leaves in A the number of turns to wait before a pulse.
    pace: Vec<u8>,
    after_each_pulse: Vec<u8>,
    after_each_pass: Vec<u8>,
}

/// LD HL,4000; LD DE,CC00
const POINT: [u8; 6] = [0x21, 0x00, 0x40, 0x11, 0x00, 0xCC];
/// CALL C008
const PRINT: [u8; 3] = [0xCD, 0x08, 0xC0];

impl Passes {
    fn random(rng: &mut Rng) -> Self {
        Self {
            passes: rng.u8(60..),
            bytes: rng.u8(16..48),
            pace: vec![0x3E, rng.u8(64..)],
            after_each_pulse: Vec::new(),
            after_each_pass: Vec::new(),
        }
    }

    /// INC HL; INC DE; LD A,E; CP bytes; JR NZ to the start of `body`
    fn over_the_bytes(&self, body: &[u8]) -> Vec<u8> {
        let back = !(body.len() as u8 + 6);
        [&POINT, body, &[0x23, 0x13, 0x7B, 0xFE, self.bytes, 0x20, back]].concat()
    }

    fn compare(&self, shell: &Shell, rng: &mut Rng) -> Value {
        // DEC A; JR NZ; LD A,(HL); LD (DE),A
        let pulse = [&self.pace, &[0x3D, 0x20, 0xFD, 0x7E, 0x12][..], &self.after_each_pulse];
        let pass = [self.over_the_bytes(&pulse.concat()), self.after_each_pass.clone()].concat();
        // LD B,passes; then DEC B; JP NZ,2B02; RET
        let driver = [&[0x06, self.passes], &pass[..], &[0x05, 0xC2, 0x02, 0x2B, 0xC9]].concat();
        shell.write("driver.bin", driver);
        shell.random("ram.bin", rng.u64(..), 64);
        let ram = "--load ram.bin --input-format bin --origin 4000";
        same_either_way(
            shell,
            &format!("console -p 2708 c.prom --driver driver.bin {ram} {}", clock(rng)),
        )
    }
}

#[test]
fn skipping_changes_nothing_for_drivers_that_read_the_chip_back() {
    let (shell, mut rng) = (Shell::new(), Rng::with_seed(4));
    // LD A,(DE); CP (HL); LD A,'x'; CALL NZ,C008
    let complain = vec![0x1A, 0xBE, 0x3E, b'x', 0xC4, 0x08, 0xC0];
    for round in 0..10 {
        let mut driver = Passes::random(&mut rng);
        match round % 2 {
            0 => driver.after_each_pulse = complain.clone(),
            _ => driver.after_each_pass = driver.over_the_bytes(&complain),
        }
        let json = driver.compare(&shell, &mut rng);
        // A bit begins to read as programmed with its fiftieth pulse of 400 µs.
        let unerased =
            shell.read("ram.bin")[..driver.bytes.into()].iter().filter(|&&b| b != 0xFF).count();
        assert_eq!(json["terminal"], "x".repeat(49 * unerased));
    }
}

#[test]
fn skipping_changes_nothing_for_drivers_that_break_a_limit_in_one_pass() {
    let (shell, mut rng) = (Shell::new(), Rng::with_seed(5));
    for round in 0..10 {
        let mut driver = Passes { passes: 255, ..Passes::random(&mut rng) };
        // LD A,B; CP pass
        let is_the_pass = [0x78, 0xFE, rng.u8(5..250)];
        let count = if round % 2 == 0 {
            // LD A,100; JR NZ; LD A,9; and then LD (3000),A for the next pass to wait by
            let choose = [0x3E, 100, 0x20, 0x02, 0x3E, 9, 0x32, 0x00, 0x30];
            driver.after_each_pass = [&is_the_pass[..], &choose].concat();
            driver.pace = vec![0x3A, 0x00, 0x30];
            driver.bytes
        } else {
            // JR NZ; LD (CC40),A, at once after the pass's last pulse
            driver.after_each_pass = [&is_the_pass[..], &[0x20, 0x03, 0x32, 0x40, 0xCC]].concat();
            1
        };
        let json = driver.compare(&shell, &mut rng);
        assert_eq!((rules(&json), &json["breaches"][0]["count"]), (vec!["refresh"], &count.into()));
    }
}

#[test]
fn skipping_changes_nothing_for_drivers_whose_passes_nearly_repeat() {
    let (shell, mut rng) = (Shell::new(), Rng::with_seed(6));
    for round in 0..15 {
        let mut driver = Passes::random(&mut rng);
        let (pass, byte) = (rng.u8(3..55), rng.u8(..16));
        match round % 5 {
            // In one pass, a byte of the data changes: LD A,B; CP; JR NZ; LD (40xx),A
            0 => driver.after_each_pass = vec![0x78, 0xFE, pass, 0x20, 0x03, 0x32, byte, 0x40],
            // The driver changes its own wait: LD A,B; AND C0; OR 48; LD (2B09),A
            1 => driver.after_each_pass = vec![0x78, 0xE6, 0xC0, 0xF6, 0x48, 0x32, 0x09, 0x2B],
            // One byte follows the count: LD A,E; CP; JR NZ; LD (HL),B
            2 => driver.after_each_pulse = vec![0x7B, 0xFE, byte, 0x20, 0x01, 0x70],
            // Every pass prints the refresh register: LD A,R
            3 => driver.after_each_pass = [&[0xED, 0x5F][..], &PRINT].concat(),
            // Every byte prints a sum of all before it: LD A,C; ADD A,(HL); LD C,A
            _ => driver.after_each_pulse = [&[0x79, 0x86, 0x4F][..], &PRINT].concat(),
        }
        let json = driver.compare(&shell, &mut rng);
        assert_eq!(json["pulses"], u32::from(driver.passes) * u32::from(driver.bytes));
    }
}
