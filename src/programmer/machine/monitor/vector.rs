//! Vector's monitors 2.0C and 4.0C. They print the separators themselves, and have no loader.

use super::{Monitor, Outcome, Sighting, Teletype, listed, search};
use crate::device::{LineFault, RamProgram, Remark, VectorMonitor};

const ESC: char = '\x1B';
const CTRL_C: char = '\x03';
const PROMPT_2_0C: &str = "\n*";
const PROMPT_4_0C: &str = "\nMon> ";
const SOCKET_11: std::ops::RangeInclusive<u16> = 0xCC01..=0xD000;

#[derive(Default)]
pub(super) struct Vector {
    /// The 4.0C prints each command's name, where the 2.0C echoes its letter.
    names_commands: bool,
    /// The monitor whose routines this one has. If none, the driver's own two addresses are left.
    routines: Option<&'static VectorMonitor>,
}

impl Vector {
    /// Other monitors have the 2.0C's prompt, so its ROM is looked at.
    fn identify(&self, tty: &mut Teletype) -> Outcome<Option<&'static VectorMonitor>> {
        let known = &VectorMonitor::V2_0C;
        let rom = self.fetch(tty, known.origin, 0xE0)?;
        if rom != self.fetch(tty, known.origin, rom.len())? {
            return Err(LineFault::Garbled);
        }
        let at = |address: u16| rom[usize::from(address - known.origin)];
        let stack = u16::from_le_bytes([at(known.stack_word()), at(known.stack_word() + 1)]);
        let is_known = known.is(|offset| rom.get(usize::from(offset)).copied());
        if is_known && SOCKET_11.contains(&stack) {
            return Err(LineFault::StackInSocket { stack });
        }
        Ok(is_known.then_some(known))
    }
}

impl Monitor for Vector {
    /// ESC leaves a program under the 4.0C, and Ctrl-C under the 2.0C. CR could start a burn.
    fn find(&mut self, tty: &mut Teletype) -> Outcome {
        search(tty, &[ESC, CTRL_C], |tty| match tty.screen.as_str() {
            screen if screen.ends_with(PROMPT_2_0C) || screen.ends_with(PROMPT_4_0C) => {
                Ok(Sighting::Found)
            }
            screen if screen.contains("  Pass ") => Err(LineFault::Busy),
            _ => Ok(Sighting::Unknown),
        })?;
        self.names_commands = tty.screen.ends_with(PROMPT_4_0C);
        self.routines =
            if self.names_commands { Some(&VectorMonitor::V4_0C) } else { self.identify(tty)? };
        Ok(())
    }

    fn prompt(&self) -> &'static str {
        if self.names_commands { PROMPT_4_0C } else { PROMPT_2_0C }
    }

    fn echo(&self, index: usize, key: char) -> String {
        match (index, key) {
            (0, 'D') if self.names_commands => "HEX DUMP ".into(),
            (0, 'G') if self.names_commands => "GO TO ".into(),
            (0, 'P') if self.names_commands => "PROGRAM ".into(),
            (0 | 4, _) => format!("{key} "),
            _ => key.into(),
        }
    }

    fn store(&self, tty: &mut Teletype, address: u16, bytes: &[u8]) -> Outcome {
        let last = self.type_all_but_last(tty, &format!("P{address:04X}"))?;
        tty.type_echoed(&last.to_string())?;
        tty.hear_until("\n")?;
        if self.names_commands {
            // A heading, and a row of memory that may hold any character.
            tty.hear_until("\n")?;
            tty.hear_until("\n")?;
        }
        let shown = |tty: &mut Teletype| {
            tty.next()?;
            tty.next()?;
            tty.expect("-")
        };
        shown(tty)?;
        tty.expect_quiet()?;
        for byte in bytes {
            tty.type_echoed(&format!("{byte:02X}"))?;
            tty.expect(" ")?;
            shown(tty)?;
        }
        tty.send(if self.names_commands { ESC } else { CTRL_C })?;
        tty.hear_until(self.prompt())?;
        tty.expect_quiet()
    }

    /// The 4.0C lists only whole rows.
    fn fetch(&self, tty: &mut Teletype, address: u16, length: usize) -> Outcome<Vec<u8>> {
        let (first, skipped) = (address & !0xF, usize::from(address & 0xF));
        let rows = (skipped + length).next_multiple_of(16);
        let command = format!("D{first:04X}{:04X}", usize::from(first) + rows - 1);
        Ok(listed(&self.command(tty, &command)?, first, rows)?[skipped..][..length].to_vec())
    }

    fn prepare_go(&self, _: &mut Teletype, entry: u16) -> Outcome<String> {
        Ok(format!("G{entry:04X}"))
    }

    fn adapt(&self, tty: &Teletype, driver: &RamProgram) -> RamProgram {
        let Some(known) = self.routines else { return driver.clone() };
        let (image, remark) = known.adapt(driver.image.clone());
        match remark {
            Some(remark @ Remark::DriverAdapted { .. }) => tty.user.note(&remark.to_string()),
            Some(remark) => tty.user.warn(&remark.to_string()),
            None => {}
        }
        RamProgram { image, entry: driver.entry }
    }
}
