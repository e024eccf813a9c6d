//! What changes when there is a terminal, tried on a pseudo-terminal.

use crate::support::Shell;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{Mode, OFlags};
use rustix::process::{Pid, Signal, kill_process};
use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};
use rustix::termios::{LocalModes, tcgetattr};
use std::fs::File;
use std::io::{Read, Write};
use std::process::{Child, Command};

struct Terminal {
    near: File,
    far: File,
    child: Child,
    screen: String,
}

impl Terminal {
    fn run(mut command: Command) -> Self {
        let near = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
        grantpt(&near).and_then(|()| unlockpt(&near)).unwrap();
        let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
        let far = File::from(
            rustix::fs::open(ptsname(&near, Vec::new()).unwrap(), flags, Mode::empty()).unwrap(),
        );
        let end = || far.try_clone().unwrap();
        let child =
            command.env("TERM", "xterm").stdin(end()).stdout(end()).stderr(end()).spawn().unwrap();
        Self { near: near.into(), far, child, screen: String::new() }
    }

    /// Gives what came before `text`, and forgets both.
    #[track_caller]
    fn expect(&mut self, text: &str) -> String {
        while !self.screen.contains(text) {
            let ready = poll(
                &mut [PollFd::new(&self.near, PollFlags::IN)],
                Some(&Timespec { tv_sec: 60, tv_nsec: 0 }),
            );
            assert_eq!(ready, Ok(1), "no {text:?} after {:?}", self.screen);
            let mut bytes = [0; 4096];
            let count = self.near.read(&mut bytes).unwrap();
            self.screen += &String::from_utf8_lossy(&bytes[..count]);
        }
        let (before, after) = self.screen.split_once(text).unwrap();
        let before = before.to_string();
        self.screen = after.into();
        before
    }

    fn press(&mut self, keys: &str) {
        self.near.write_all(keys.as_bytes()).unwrap();
    }

    fn is_raw(&self) -> bool {
        !tcgetattr(&self.far).unwrap().local_modes.contains(LocalModes::ICANON | LocalModes::ECHO)
    }

    #[track_caller]
    fn ends_restored(mut self, code: i32) {
        assert_eq!(self.child.wait().unwrap().code(), Some(code));
        assert!(!self.is_raw());
    }
}

#[test]
fn a_person_works_the_switch_and_programs_a_chip() {
    let shell = Shell::new();
    let line = "console -p 2708 c.prom --load fixtures/primes.hex --origin 4000 --switch off";
    let mut terminal = Terminal::run(shell.command(line));
    terminal.expect("Starting from :");
    assert!(terminal.is_raw());
    terminal.press("CC00\rCC7F\r4000\r");
    terminal.expect("Hit return to continue?");
    terminal.press("\x14\r");
    terminal.expect("[switch on]");
    terminal.expect("No errors detected");
    terminal.ends_restored(0);
    shell.ok("verify fixtures/primes.hex c.prom");
}

#[test]
fn reset_leads_to_the_monitor_and_a_key_stops_its_listing() {
    let shell = Shell::new();
    let mut terminal = Terminal::run(shell.command("console -p s6834 c.prom --realtime"));
    terminal.expect("\r\n)");
    terminal.press("\x12P1000");
    terminal.expect("A2 28 9A");
    terminal.press("!");
    terminal.expect("!\r\n");
    terminal.press("\x1D");
    terminal.ends_restored(0);
}

#[test]
fn a_signal_restores_the_terminal_and_saves_the_chip() {
    for signal in [Signal::TERM, Signal::HUP, Signal::INT] {
        let shell = Shell::new();
        let mut terminal = Terminal::run(shell.command("console -p 8702a c.prom"));
        terminal.expect("\r\n.");
        terminal.press("PFX100,100,7\r");
        terminal.expect("\r\n.");
        kill_process(Pid::from_child(&terminal.child), signal).unwrap();
        terminal.ends_restored(0);
        assert_eq!(shell.dump("c.prom")[7], 0xFF);
    }
}

#[test]
fn a_crash_restores_the_terminal_and_saves_the_chip() {
    let shell = Shell::new();
    shell.write("halt.bin", [0x00, 0x76]);
    let mut terminal = Terminal::run(shell.command("console -p 2708 c.prom --driver halt.bin"));
    terminal.expect("crashed at 2B01");
    terminal.ends_restored(3);
}

#[test]
fn progress_and_colour_come_only_on_a_terminal() {
    let shell = Shell::new();
    let line = "program -p 2708 fixtures/primes.hex c.prom --dry-run";
    shell.ok(line).never_says("\x1B").never_says("/256");
    let mut command = shell.command(line);
    command.env_remove("NO_COLOR");
    let mut terminal = Terminal::run(command);
    assert!(terminal.expect("\x1B[1;32mok:").contains("pass "));
    terminal.ends_restored(0);

    let mut command = shell.command(line);
    command.env("NO_COLOR", "1");
    let mut terminal = Terminal::run(command);
    assert!(!terminal.expect("machine time").contains("\x1B[1"));
    terminal.ends_restored(0);
}

#[test]
fn a_dump_to_a_terminal_is_a_hex_dump() {
    let shell = Shell::new();
    shell.ok("program -p 8702a fixtures/primes.hex c.prom");
    let mut terminal = Terminal::run(shell.command("dump c.prom"));
    assert!(terminal.expect("machine time").to_uppercase().contains("C3 03 C0"));
    terminal.ends_restored(0);
}
