//! The user's terminal in raw mode, until this is dropped.

use crate::error::{Error, Result};
use crossterm::terminal::{disable_raw_mode, enable_raw_mode};
use std::fs::File;
use std::io::{BufReader, Read};
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::time::Duration;

pub(super) struct RawTerminal {
    typed: Receiver<u8>,
}

impl RawTerminal {
    /// The machine wants the very bytes that the terminal sends, so they are not parsed as events.
    pub fn enter(keyboard: File) -> Result<Self> {
        let failure = |error| Error::io("the terminal", "set up", error);
        let (sender, typed) = sync_channel(1 << 12);
        enable_raw_mode().map_err(failure)?;
        let terminal = Self { typed };
        let keys = BufReader::new(keyboard).bytes();
        let forward = move || keys.map_while(Result::ok).try_for_each(|key| sender.send(key));
        std::thread::Builder::new().spawn(forward).map_err(failure)?;
        Ok(terminal)
    }

    /// The keys that come within `patience`, or `None` if the terminal has gone.
    pub fn keys(&mut self, patience: Duration) -> Option<Vec<u8>> {
        match self.typed.recv_timeout(patience) {
            Ok(key) => Some([key].into_iter().chain(self.typed.try_iter().take(255)).collect()),
            Err(RecvTimeoutError::Timeout) => Some(Vec::new()),
            Err(RecvTimeoutError::Disconnected) => None,
        }
    }
}

impl Drop for RawTerminal {
    fn drop(&mut self) {
        // A terminal that refuses has gone, and needs no restoring.
        let _ = disable_raw_mode();
    }
}
