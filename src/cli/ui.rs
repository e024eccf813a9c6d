//! Standard output, which carries the result, and standard error, which carries the rest.

use super::signals;
use crate::error::{Error, Result, printable};
use crate::store::stdout_outcome;
use crate::user::{Progress, User};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde::Serialize;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

const RED: &str = "\x1B[1;31m";
const YELLOW: &str = "\x1B[1;33m";
const GREEN: &str = "\x1B[1;32m";
const BOLD: &str = "\x1B[1m";

pub(super) struct Ui {
    pub json: bool,
    pub quiet: bool,
    colour: bool,
    shows_progress: bool,
    /// A file goes to standard output, so the result goes to standard error.
    stdout_taken: AtomicBool,
    /// `--yes`: nobody is asked anything.
    agreed: AtomicBool,
    /// The unit and total of the step under way, and its bar.
    bar: Mutex<Option<(&'static str, u64, ProgressBar)>>,
}

pub(super) fn write_stdout(bytes: &[u8]) -> Result<()> {
    let mut out = io::stdout().lock();
    stdout_outcome(out.write_all(bytes).and_then(|()| out.flush()))
}

pub(super) fn write_stderr(bytes: &[u8]) {
    // There is nowhere left to report a failure.
    let _ = io::stderr().write_all(bytes);
}

impl Ui {
    pub fn new(json: bool, quiet: bool) -> Self {
        let colour = io::stderr().is_terminal()
            && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
            && std::env::var_os("TERM").is_none_or(|term| term != "dumb");
        Self {
            json,
            quiet,
            colour,
            shows_progress: !quiet && io::stderr().is_terminal(),
            stdout_taken: false.into(),
            agreed: false.into(),
            bar: Mutex::default(),
        }
    }

    /// `--yes`.
    pub fn agree_to_all(&self) {
        self.agreed.store(true, Relaxed);
    }

    pub fn stdout_is_taken(&self) -> bool {
        self.stdout_taken.load(Relaxed)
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
    pub fn answer<T: Serialize>(&self, text: &str, json: impl FnOnce() -> T) -> Result<()> {
        if self.json { self.result_in_json(&json()) } else { self.result(text) }
    }

    /// One line, streamed.
    fn result_in_json(&self, object: &impl Serialize) -> Result<()> {
        let write = |out: &mut dyn Write| {
            let mut out = BufWriter::new(out);
            serde_json::to_writer(&mut out, object)?;
            out.write_all(b"\n").and_then(|()| out.flush())
        };
        if self.stdout_is_taken() {
            let _ = write(&mut io::stderr().lock());
            return Ok(());
        }
        stdout_outcome(write(&mut io::stdout().lock()))
    }

    /// Runs `step` with the progress bar out of the way.
    fn without_bar<T>(&self, step: impl FnOnce() -> T) -> T {
        match &*self.bar.lock().unwrap_or_else(PoisonError::into_inner) {
            Some((.., bar)) => bar.suspend(step),
            None => step(),
        }
    }

    /// What the person types after `prompt`, or `None` if they end the input or interrupt.
    fn read_answer(&self, prompt: &str) -> Option<String> {
        self.progress(None);
        write_stderr(format!("{} ", printable(prompt)).as_bytes());
        // A deferred signal does not end a read, so the read has a thread of its own.
        let (sender, typed) = std::sync::mpsc::channel();
        let read = move || sender.send(io::stdin().lines().next().and_then(io::Result::ok));
        std::thread::Builder::new().spawn(read).ok()?;
        while !self.interrupted() {
            if let Ok(line) = typed.recv_timeout(std::time::Duration::from_millis(50)) {
                return line;
            }
        }
        write_stderr(b"\n");
        None
    }

    fn say(&self, colour: &str, label: &str, text: &str) {
        let (on, off) = if self.colour { (colour, "\x1B[0m") } else { ("", "") };
        let line = format!("{on}{label}:{off} {}\n", printable(text));
        self.without_bar(|| write_stderr(line.as_bytes()));
    }

    /// A line with no label.
    pub fn aside(&self, text: &str) {
        write_stderr(format!("{}\n", printable(text)).as_bytes());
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
            #[derive(Serialize)]
            struct Refusal<'a> {
                ok: bool,
                error: &'a str,
            }
            let _ = self.result_in_json(&Refusal { ok: false, error: text });
        }
    }
}

impl User for Ui {
    fn note(&self, text: &str) {
        if !self.quiet {
            self.say(BOLD, "note", text);
        }
    }

    fn warn(&self, text: &str) {
        self.say(YELLOW, "warning", text);
    }

    fn progress(&self, progress: Option<Progress>) {
        if !self.shows_progress {
            return;
        }
        let mut shown = self.bar.lock().unwrap_or_else(PoisonError::into_inner);
        let step = progress.map(|progress| (progress.unit, progress.total));
        shown.take_if(|(unit, total, _)| Some((*unit, *total)) != step);
        if let Some(Progress { unit, done, total }) = progress {
            shown.get_or_insert_with(|| (unit, total, bar(unit, total))).2.set_position(done);
        }
    }

    fn announce(&self, text: &str) {
        self.say(BOLD, "attention", text);
    }

    fn is_present(&self) -> bool {
        io::stdin().is_terminal() && io::stderr().is_terminal()
    }

    fn confirm(&self, question: &str) -> bool {
        let is_yes = |answer: String| matches!(answer.trim().to_lowercase().as_str(), "y" | "yes");
        self.agreed.load(Relaxed)
            || self.is_present()
                && self.read_answer(&format!("{question} [y/N]")).is_some_and(is_yes)
    }

    fn instruct(&self, order: &str) -> bool {
        self.announce(order);
        self.agreed.load(Relaxed)
            || !self.is_present()
            || self.read_answer("Press Enter when that is done, or Ctrl-C to stop.").is_some()
    }

    fn defer_interrupts(&self) {
        signals::defer();
    }

    fn interrupted(&self) -> bool {
        signals::asked_to_leave()
    }

    fn yield_stdout(&self) -> Result<()> {
        if self.stdout_taken.swap(true, Relaxed) {
            return Err(Error::usage("two outputs are both -", "give one of them a file's name"));
        }
        Ok(())
    }
}

fn bar(unit: &'static str, total: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{msg} {pos}/{len} [{bar:40}] {elapsed}");
    let style = style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> ");
    ProgressBar::new(total)
        .with_style(style)
        .with_message(unit)
        .with_finish(ProgressFinish::AndClear)
}
