//! Real jobs, on emulated machines that `console` serves. The accidents are in the library's tests.

use crate::support::{GOOD, Shell};
use rustix::process::{Pid, Signal, kill_process};
use std::io::{BufRead, BufReader, Read};
use std::process::Child;

/// `console` on a line, and the operand that it printed.
pub struct Served(Child, pub String);

impl Served {
    pub fn start(shell: &Shell, arguments: &str) -> Self {
        let mut child = shell.command(&format!("console {arguments}")).spawn().unwrap();
        let mut port = String::new();
        BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut port).unwrap();
        Self(child, port.trim().into())
    }

    /// Gives what it said on standard error.
    pub fn stop(mut self) -> String {
        kill_process(Pid::from_child(&self.0), Signal::TERM).unwrap();
        let mut said = String::new();
        self.0.stderr.take().unwrap().read_to_string(&mut said).unwrap();
        assert!(self.0.wait().unwrap().success(), "{said}");
        said
    }
}

impl Drop for Served {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

/// Far above any real machine's rate, so that the tests are quick.
const FAST: &str = "--baud 230400";
const PTY: &str = "--pty tty";
const TCP: &str = "--listen 0";

/// Burns half an image, and then duplicates a master that has all of it.
fn check_all_four_verbs(machine: &str, size: usize, end: &str, verdict: &str) {
    let shell = Shell::new();
    let image = shell.random("all.bin", 1, size);
    shell.write("half.bin", &image[..size / 2]);
    let served = Served::start(&shell, &format!("c.prom {machine} {FAST} {end}"));
    let real = format!("{} {machine} {FAST}", served.1);

    let json = shell.ok(&format!("program half.bin {real} --yes --json")).json();
    assert!(json["burned"] == true && json["port"] == served.1 && json["pulses"].is_null());
    let json = shell.run(&format!("verify all.bin {real} --json")).exits(1).json();
    assert!(json["burned"] == false && json["mismatches"][0]["offset"] == size / 2);
    shell.ok(&format!("duplicate all.bin {real} --yes")).prints(verdict);
    assert_eq!(shell.dump(&real), image);

    let said = served.stop();
    assert!(!said.contains("overrun") && !said.contains("breach"), "{said}");
    assert_eq!(shell.dump("c.prom"), image);
}

#[test]
fn an_mds_takes_all_four_verbs_over_a_pseudo_terminal() {
    check_all_four_verbs("-d mds -p 8702a", 256, PTY, "");
}

#[test]
fn an_mds_takes_all_four_verbs_over_tcp() {
    check_all_four_verbs("-d mds -p 2704", 512, TCP, "");
}

#[test]
fn a_vector_takes_all_four_verbs_over_a_pseudo_terminal() {
    let verdict = format!("? specified portion of prom is not erased\n{GOOD}");
    check_all_four_verbs("-d vector -p 2704", 512, PTY, &verdict);
}

#[test]
fn a_vector_takes_all_four_verbs_over_tcp() {
    let verdict = format!("? specified portion of prom is not erased\n{GOOD}");
    check_all_four_verbs("-d vector -p 2708", 1024, TCP, &verdict);
}

#[test]
fn an_osi_takes_all_four_verbs_over_a_pseudo_terminal() {
    check_all_four_verbs("-d osi450", 512, PTY, "");
}

#[test]
fn an_osi_takes_all_four_verbs_over_tcp() {
    check_all_four_verbs("-d osi450 --cpu 6800", 512, TCP, "");
}

#[test]
fn a_burn_that_fails_its_rehearsal_or_is_only_rehearsed_leaves_the_chip_alone() {
    let shell = Shell::new();
    shell.write("old.bin", [0x0F]);
    shell.write("clash.bin", [0xF0]);
    shell.write("more.bin", [0x1F]);
    shell.ok("program -p 8702a old.bin c.prom");
    let before = shell.text("c.prom");
    let served = Served::start(&shell, &format!("c.prom {FAST} {TCP}"));
    let real = format!("{} -d mds {FAST}", served.1);

    let ran = shell.run(&format!("program clash.bin {real} --yes --json")).exits(1);
    assert_eq!(ran.says("the rehearsal failed").says("lamp").json()["burned"], false);
    shell.ok(&format!("program more.bin {real} --dry-run")).says("rehearsal of programming");
    shell.run(&format!("program clash.bin {real} --yes --patch")).exits(2).says("promtool dump");
    shell.run(&format!("blank {real}")).exits(1).says("its monitor");
    assert_eq!(shell.dump(&format!("{real} --reads 2"))[..2], [0x0F, 0x00]);
    served.stop();
    assert_eq!(shell.text("c.prom"), before);
}

#[test]
fn a_real_master_is_copied_to_a_chip_file() {
    let shell = Shell::new();
    let image = shell.random("a.bin", 2, 256);
    shell.ok("program -p 8702a a.bin master.prom");
    let served = Served::start(&shell, &format!("master.prom {FAST} {TCP}"));
    shell.ok(&format!("duplicate {} copy.prom -d mds {FAST}", served.1));
    assert_eq!(shell.dump("copy.prom"), image);
}
