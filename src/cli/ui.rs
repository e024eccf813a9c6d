//! Standard output, which carries the result, and standard error, which carries the rest.

use crate::error::{Error, Result, printable};
use serde_json::{Value, json};
use std::cell::Cell;
use std::io::{self, IsTerminal, Write};

const RED: &str = "\x1B[1;31m";
const YELLOW: &str = "\x1B[1;33m";
const GREEN: &str = "\x1B[1;32m";
const BOLD: &str = "\x1B[1m";

pub(super) struct Ui {
    pub json: bool,
    pub quiet: bool,
    colour: bool,
    /// A file goes to standard output, so the result goes to standard error.
    stdout_taken: Cell<bool>,
}

/// A reader that has gone away is no error.
pub(super) fn stdout_outcome(outcome: io::Result<()>) -> Result<()> {
    match outcome {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::io("standard output", "write", error))
        }
        _ => Ok(()),
    }
}

pub(super) fn write_stdout(bytes: &[u8]) -> Result<()> {
    let mut out = io::stdout().lock();
    stdout_outcome(out.write_all(bytes).and_then(|()| out.flush()))
}

pub(super) fn write_stderr(bytes: &[u8]) {
    // There is nowhere left to report a failure.
    let _ = io::stderr().write_all(bytes);
}

/// "1 byte", "1,024 bytes".
pub(super) fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    let count = count.try_into().unwrap_or(u64::MAX);
    let mut digits = count.to_string();
    for comma in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(comma, ',');
    }
    format!("{digits} {noun}{}", if count == 1 { "" } else { "s" })
}

impl Ui {
    pub fn new(json: bool, quiet: bool) -> Self {
        let colour = io::stderr().is_terminal()
            && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
            && std::env::var_os("TERM").is_none_or(|term| term != "dumb");
        Self { json, quiet, colour, stdout_taken: Cell::new(false) }
    }

    pub fn take_stdout(&self) -> Result<()> {
        if self.stdout_taken.replace(true) {
            return Err(Error::usage("two outputs are both -", "give one of them a file's name"));
        }
        Ok(())
    }

    pub fn stdout_is_taken(&self) -> bool {
        self.stdout_taken.get()
    }

    /// What the command was asked for.
    pub fn result(&self, bytes: impl AsRef<[u8]>) -> Result<()> {
        if self.stdout_is_taken() {
            write_stderr(bytes.as_ref());
            return Ok(());
        }
        write_stdout(bytes.as_ref())
    }

    /// The result in whichever form was asked for.
    pub fn answer(&self, text: &str, json: impl FnOnce() -> Value) -> Result<()> {
        if self.json { self.result(format!("{}\n", json())) } else { self.result(text) }
    }

    fn say(&self, colour: &str, label: &str, text: &str) {
        let (on, off) = if self.colour { (colour, "\x1B[0m") } else { ("", "") };
        write_stderr(format!("{on}{label}:{off} {}\n", printable(text)).as_bytes());
    }

    /// A line with no label.
    pub fn aside(&self, text: &str) {
        write_stderr(format!("{}\n", printable(text)).as_bytes());
    }

    pub fn note(&self, text: &str) {
        if !self.quiet {
            self.say(BOLD, "note", text);
        }
    }

    pub fn warn(&self, text: &str) {
        self.say(YELLOW, "warning", text);
    }

    /// Something that makes the exit code 1 or 3.
    pub fn problem(&self, label: &str, text: &str) {
        self.say(RED, label, text);
    }

    pub fn summary(&self, good: bool, text: &str) {
        if !self.quiet {
            if good { self.say(GREEN, "ok", text) } else { self.say(RED, "failed", text) }
        }
    }

    pub fn refuse(&self, text: &str) {
        self.say(RED, "error", text);
        self.refuse_in_json(text);
    }

    pub fn refuse_in_json(&self, text: &str) {
        if self.json {
            let _ = self.result(format!("{}\n", json!({"ok": false, "error": text})));
        }
    }
}
