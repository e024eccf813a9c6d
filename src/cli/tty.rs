//! The user's terminal in raw mode, until this is dropped.

use crate::error::{Error, Result};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::termios::{OptionalActions, Termios, tcgetattr, tcsetattr};
use std::fs::File;
use std::io::{self, Read};
use std::time::Duration;

pub(super) struct RawTerminal {
    keyboard: File,
    saved: Termios,
}

impl RawTerminal {
    pub fn enter(keyboard: File) -> Result<Self> {
        let failure = |error| Error::io("the terminal", "set up", io::Error::from(error));
        let saved = tcgetattr(&keyboard).map_err(failure)?;
        let mut raw = saved.clone();
        raw.make_raw();
        tcsetattr(&keyboard, OptionalActions::Now, &raw).map_err(failure)?;
        Ok(Self { keyboard, saved })
    }

    /// The keys that come within `patience`, or `None` if the terminal has gone.
    pub fn keys(&mut self, patience: Duration) -> Option<Vec<u8>> {
        let timeout = Timespec::try_from(patience).ok()?;
        if !matches!(
            poll(&mut [PollFd::new(&self.keyboard, PollFlags::IN)], Some(&timeout)),
            Ok(1..)
        ) {
            return Some(Vec::new());
        }
        let mut keys = [0; 256];
        match self.keyboard.read(&mut keys) {
            Ok(count @ 1..) => Some(keys[..count].to_vec()),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => Some(Vec::new()),
            _ => None,
        }
    }
}

impl Drop for RawTerminal {
    fn drop(&mut self) {
        // A terminal that refuses has gone, and needs no restoring.
        let _ = tcsetattr(&self.keyboard, OptionalActions::Now, &self.saved);
    }
}
