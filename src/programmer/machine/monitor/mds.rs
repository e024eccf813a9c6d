//! Intel's MDS monitor 2.0, on the teletype's port or the CRT's.
//!
//! RAM is loaded with `S`, which works on either. `R` reads only the teletype's port, and after one
//! bad character it would run the rest of the file as commands.

use super::{Monitor, Outcome, Sighting, Teletype, listed, search};
use crate::device::{Fault, LineFault};
use std::time::Duration;

const CTRL_C: char = '\x03';
/// Takes back a line that is being typed to `upm`.
const CTRL_X: char = '\x18';
const PROMPT: &str = "\n.";
/// For the boot switch, when nobody has said that it is off.
const BOOT: Duration = Duration::from_secs(10);

pub(super) struct Mds;

impl Mds {
    /// After its greeting, the monitor waits until the boot switch is off.
    fn finish_boot(tty: &mut Teletype) -> Outcome {
        if tty.hear(Duration::from_secs(1))?.is_none() {
            if !tty.user.instruct("turn the MDS's boot switch off") {
                return Err(LineFault::Interrupted);
            }
            tty.hear(BOOT)?.ok_or(LineFault::BootSwitch)?;
        }
        tty.settle().map(drop)
    }

    /// `D` prints on the list device, which is the teletype even when the CRT is the console.
    fn list_on_console(&self, tty: &mut Teletype) -> Outcome {
        tty.probe('Q')?;
        match tty.screen.as_str() {
            // The built-in monitor has one device for everything.
            "Q#\r\n." => return Ok(()),
            "Q" => {}
            _ => return Err(LineFault::Garbled),
        }
        let answer = self.command(tty, "\r")?;
        let device = |role| answer.split_whitespace().find_map(|line| line.strip_prefix(role));
        match (device("C="), device("L=")) {
            (Some(console), Some(list)) if console == list => Ok(()),
            (Some(console @ ("T" | "C")), Some(_)) => {
                self.command(tty, &format!("AL={console}\r")).map(drop)
            }
            _ => Err(LineFault::Garbled),
        }
    }
}

impl Monitor for Mds {
    /// After a reset, only a space wakes the monitor.
    fn find(&mut self, tty: &mut Teletype) -> Outcome {
        search(tty, &[CTRL_C, ' ', CTRL_X], |tty| {
            if tty.screen.contains("MONITOR") && !tty.screen.ends_with(PROMPT) {
                Self::finish_boot(tty)?;
            }
            Ok(match tty.screen.as_str() {
                screen if screen.ends_with(PROMPT) => Sighting::Found,
                // A 2708's driver.
                screen if screen.ends_with("\n:") => Sighting::Reply('E'),
                "E" => Sighting::Reply('\r'),
                // `upm`, with an empty line.
                "#\r\n" => {
                    tty.type_echoed("EXIT")?;
                    Sighting::Reply('\r')
                }
                _ => Sighting::Unknown,
            })
        })?;
        // A program that jumps to the monitor leaves it on that program's stack, which the next
        // load may overwrite. An error puts it back on its own.
        if !(tty.probe(CTRL_C)? && tty.screen.ends_with(PROMPT)) {
            return Err(LineFault::Garbled);
        }
        self.list_on_console(tty)
    }

    fn prompt(&self) -> &'static str {
        PROMPT
    }

    /// `S` shows each byte, so one that is right already needs only a space.
    fn store(&self, tty: &mut Teletype, address: u16, bytes: &[u8]) -> Outcome {
        tty.type_echoed(&format!("S{address:X}"))?;
        tty.expect_quiet()?;
        for byte in bytes {
            tty.type_echoed(" ")?;
            let shown = String::from_iter([tty.next()?, tty.next()?]);
            tty.expect("-")?;
            if shown != format!("{byte:02X}") {
                tty.type_echoed(&format!("{byte:X}"))?;
            }
        }
        self.command(tty, "\r").map(drop)
    }

    fn fetch(&self, tty: &mut Teletype, address: u16, length: usize) -> Outcome<Vec<u8>> {
        let last = usize::from(address) + length - 1;
        listed(&self.command(tty, &format!("D{address:X},{last:X}\r"))?, address, length)
    }

    fn prepare_go(&self, _: &mut Teletype, entry: u16) -> Outcome<String> {
        Ok(format!("G{entry:X}\r"))
    }

    /// With no UPP, the first letter of a PROM command is refused.
    fn refusal(&self, screen: &str) -> Option<Fault> {
        (screen == "T#").then_some(Fault::NotRead)
    }
}
