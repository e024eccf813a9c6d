//! The firmware's commands. Each is a byte, its complement and any arguments; the answer is the
//! byte again, a status and any data.

use super::HvFault;
use crate::port::{Line, LineSettings};
use crate::prom::Part;
use std::io;
use std::time::Duration;

/// The bytes in one read or write.
pub(super) const CHUNK: usize = 8;

const START_PASS: u8 = 0x10;
const WRITE: u8 = 0x11;
const START_READING: u8 = 0x12;
const READ: u8 = 0x13;
const POWER_OFF: u8 = 0x16;
const SUPPLY: u8 = 0x17;

const GO_ON: u8 = 0x00;
const COMPLETE: u8 = 0x02;
const NOT_SUPPORTED: u8 = 0x04;
const NO_SHIELD: u8 = 0x05;
const WRONG_SHIELD: u8 = 0x06;
const WRONG_SWITCH: u8 = 0x07;

/// The slowest command waits half a second for the supplies to fall.
const PATIENCE: Duration = Duration::from_secs(2);
/// The firmware answers this at once, unless the Arduino is still starting.
const SUPPLY_PATIENCE: Duration = Duration::from_millis(800);
/// A line that has been quiet for this long has no more of an old answer to come.
const QUIET: Duration = Duration::from_millis(200);
/// An Arduino's boot loader runs for this long after a reset, and longer if it is sent anything.
const BOOT: Duration = Duration::from_secs(2);

pub(super) struct Firmware {
    line: Box<dyn Line>,
    settings: LineSettings,
    has_answered: bool,
    /// A write had no proper answer. The firmware may be waiting for the rest of its data, and
    /// would pulse the chip with whatever came next.
    must_not_send: bool,
}

fn gone(error: io::Error) -> HvFault {
    HvFault::LineGone(error.to_string())
}

impl Firmware {
    pub fn new(line: Box<dyn Line>, settings: LineSettings) -> Self {
        Self { line, settings, has_answered: false, must_not_send: false }
    }

    /// Throws away what arrives until the line has been quiet for `quiet`.
    fn drain(&mut self, quiet: Duration) -> Result<(), HvFault> {
        let deadline = self.line.now() + quiet + PATIENCE;
        while self.line.receive(quiet).map_err(gone)?.is_some() {
            if self.line.now() > deadline {
                return Err(HvFault::Garbled);
            }
        }
        Ok(())
    }

    pub fn settle(&mut self) -> Result<(), HvFault> {
        self.drain(QUIET)
    }

    /// Resets an Arduino. False on a line that has no DTR.
    fn pulse_dtr(&mut self) -> bool {
        let dropped = self.line.set_dtr(false).is_ok();
        dropped && self.settle().is_ok() & self.line.set_dtr(true).is_ok()
    }

    /// Ends whatever an earlier command left half done, where the line allows.
    pub fn restart(&mut self) -> Result<(), HvFault> {
        let wait = if self.pulse_dtr() { BOOT } else { QUIET };
        self.drain(wait)
    }

    /// After a failure. True if the firmware says that the shield's power is off.
    pub fn make_safe(&mut self) -> bool {
        let off = !self.must_not_send && self.settle().and_then(|()| self.power_off()).is_ok();
        if !off {
            self.pulse_dtr();
        }
        off
    }

    fn byte(&mut self, patience: Duration) -> Result<Option<u8>, HvFault> {
        self.line.receive(patience + self.settings.character_time() * 16).map_err(gone)
    }

    fn data<const N: usize>(&mut self) -> Result<[u8; N], HvFault> {
        let mut data = [0; N];
        for byte in &mut data {
            *byte = self.byte(PATIENCE)?.ok_or(HvFault::Garbled)?;
        }
        Ok(data)
    }

    /// Gives the status.
    fn ask(&mut self, command: u8, arguments: &[u8]) -> Result<u8, HvFault> {
        if self.must_not_send {
            return Err(HvFault::WriteUnanswered);
        }
        self.line.send(&[&[command, !command], arguments].concat()).map_err(gone)?;
        match self.byte(if command == SUPPLY { SUPPLY_PATIENCE } else { PATIENCE })? {
            Some(echo) if echo == command => self.has_answered = true,
            Some(_) => return Err(HvFault::Garbled),
            None if self.has_answered => return Err(HvFault::FellSilent),
            None => return Err(HvFault::NoAnswer(self.settings)),
        }
        self.data().map(|[status]| status)
    }

    fn expect(&mut self, command: u8, arguments: &[u8], status: u8) -> Result<(), HvFault> {
        match self.ask(command, arguments)? {
            answer if answer == status => Ok(()),
            NO_SHIELD => Err(HvFault::NoShield),
            _ => Err(HvFault::Garbled),
        }
    }

    fn start(&mut self, command: u8, arguments: &[u8], part: Part) -> Result<(), HvFault> {
        match self.ask(command, arguments)? {
            GO_ON => Ok(()),
            NO_SHIELD => Err(HvFault::NoShield),
            WRONG_SHIELD => Err(HvFault::WrongShield(part)),
            WRONG_SWITCH => Err(HvFault::WrongSwitch(part)),
            NOT_SUPPORTED => Err(HvFault::NotSupported(part)),
            _ => Err(HvFault::Garbled),
        }
    }

    /// In hundredths of a volt.
    pub fn supply(&mut self) -> Result<u16, HvFault> {
        self.expect(SUPPLY, &[], GO_ON)?;
        self.data().map(u16::from_be_bytes)
    }

    pub fn start_reading(&mut self, device: u8, part: Part) -> Result<(), HvFault> {
        self.start(START_READING, &[device], part)
    }

    pub fn read(&mut self, is_last: bool) -> Result<[u8; CHUNK], HvFault> {
        self.expect(READ, &[], if is_last { COMPLETE } else { GO_ON })?;
        self.data()
    }

    /// The two zeros ask for one plain pulse to each byte.
    pub fn start_pass(&mut self, device: u8, part: Part) -> Result<(), HvFault> {
        self.start(START_PASS, &[device, 0, 0], part)
    }

    pub fn write(&mut self, chunk: &[u8; CHUNK], is_last: bool) -> Result<(), HvFault> {
        let answered = match is_last {
            false => self.expect(WRITE, chunk, GO_ON),
            true => self.expect(WRITE, chunk, COMPLETE).and_then(|()| self.data::<5>().map(drop)),
        };
        self.must_not_send = answered.is_err();
        answered.map_err(|fault| match fault {
            HvFault::LineGone(_) => fault,
            _ => HvFault::WriteUnanswered,
        })
    }

    /// After a pass, only this lets go of the data lines, so it must come before any read.
    pub fn power_off(&mut self) -> Result<(), HvFault> {
        self.expect(POWER_OFF, &[], GO_ON)
    }
}
