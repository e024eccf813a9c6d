//! The host's end of a line to a monitor, which has no buffer and no flow control. So one key is
//! sent at a time, and its whole answer is waited for.

use crate::device::LineFault;
use crate::port::{Line, LineSettings};
use crate::user::User;
use std::time::Duration;

pub(super) type Outcome<T = ()> = Result<T, LineFault>;

/// For the answer to a key. It is long, for the sake of USB adapters and networks.
const ANSWER: Duration = Duration::from_millis(1500);
/// For a command that works before it prints, such as copying a 2732.
const WORK: Duration = Duration::from_secs(10);
/// After this long with nothing, a machine has said all that it will.
const QUIET: Duration = Duration::from_millis(60);
/// How often a long wait looks for Ctrl-C.
const GLANCE: Duration = Duration::from_millis(200);
/// More than any true answer has: the longest lists 4,096 differences.
const LONGEST_ANSWER: usize = 1 << 17;
/// How much of a machine's talk is heard before another key is tried.
const LONGEST_REMARK: usize = 256;

pub(super) struct Teletype<'a> {
    line: Box<dyn Line>,
    pub settings: LineSettings,
    pub user: &'a dyn User,
    /// What has been printed since it was last cleared, without bit 7 and without NULs.
    pub screen: String,
    pub transcript: Vec<u8>,
}

impl<'a> Teletype<'a> {
    pub fn new(line: Box<dyn Line>, settings: LineSettings, user: &'a dyn User) -> Self {
        Self { line, settings, user, screen: String::new(), transcript: Vec::new() }
    }

    pub fn now(&self) -> Duration {
        self.line.now()
    }

    /// `time`, and what a few characters take besides, which counts on a teletype.
    fn allow(&self, time: Duration) -> Duration {
        time + self.settings.character_time() * 4
    }

    pub fn check_interrupt(&self) -> Outcome {
        if self.user.interrupted() { Err(LineFault::Interrupted) } else { Ok(()) }
    }

    pub fn send(&mut self, key: char) -> Outcome {
        self.check_interrupt()?;
        self.line.send(&[key as u8]).map_err(|error| LineFault::Gone(error.to_string()))
    }

    /// The next character, unless none comes within `timeout`.
    pub fn hear(&mut self, timeout: Duration) -> Outcome<Option<char>> {
        let deadline = self.now() + self.allow(timeout);
        while let Some(left) = deadline.checked_sub(self.now()).filter(|left| !left.is_zero()) {
            self.check_interrupt()?;
            let byte = self.line.receive(left.min(GLANCE));
            let byte = byte.map_err(|error| LineFault::Gone(error.to_string()))?;
            self.transcript.extend(byte.map(|byte| byte & 0x7F));
            if let Some(heard @ '\x01'..) = byte.map(|byte| char::from(byte & 0x7F)) {
                self.screen.push(heard);
                return Ok(Some(heard));
            }
        }
        Ok(None)
    }

    pub fn next(&mut self) -> Outcome<char> {
        self.hear(ANSWER)?.ok_or(LineFault::FellSilent)
    }

    /// Hears just `text`.
    pub fn expect(&mut self, text: &str) -> Outcome {
        for wanted in text.chars() {
            if self.next()? != wanted {
                return Err(LineFault::Garbled);
            }
        }
        Ok(())
    }

    /// Types keys that are each answered by their echo alone.
    pub fn type_echoed(&mut self, keys: &str) -> Outcome {
        for key in keys.chars() {
            self.send(key)?;
            self.expect(key.encode_utf8(&mut [0; 4]))?;
        }
        Ok(())
    }

    /// A key that was doubled shows only as one echo too many.
    pub fn expect_quiet(&mut self) -> Outcome {
        self.hear(QUIET)?.map_or(Ok(()), |_| Err(LineFault::Garbled))
    }

    /// Hears on until the screen ends with `end`, and gives what came.
    pub fn hear_until(&mut self, end: &str) -> Outcome<&str> {
        let from = self.screen.len();
        while self.screen.len() == from || !self.screen.ends_with(end) {
            self.hear(WORK)?.ok_or(LineFault::FellSilent)?;
            self.check_length(from)?;
        }
        Ok(&self.screen[from..])
    }

    /// Fails if the answer that began at `from` on the screen has no end.
    pub fn check_length(&self, from: usize) -> Outcome {
        if self.screen.len() - from > LONGEST_ANSWER { Err(LineFault::Garbled) } else { Ok(()) }
    }

    /// Hears whatever is being said. False if the machine is still talking.
    pub fn settle(&mut self) -> Outcome<bool> {
        for _ in 0..LONGEST_REMARK {
            if self.hear(QUIET)?.is_none() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Sends `key` on a clear screen, and hears whatever comes. False if that has no end.
    pub fn probe(&mut self, key: char) -> Outcome<bool> {
        self.screen.clear();
        self.send(key)?;
        Ok(self.hear(ANSWER)?.is_none() || self.settle()?)
    }
}
