//! The person who asked for the work, as the layers below the command line know them.

use crate::error::Result;

/// How far a long step has come.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Progress {
    /// What is counted, such as "pass" or "byte".
    pub unit: &'static str,
    pub done: u64,
    pub total: u64,
}

/// Only the command line prints, so whatever must be said during a job goes through this. The
/// library's user is `()`, who hears nothing and is never there to ask.
pub(crate) trait User: Sync {
    /// Something worth knowing, which `-q` hides.
    fn note(&self, _text: &str) {}

    fn warn(&self, _text: &str) {}

    /// `None` when the step is over.
    fn progress(&self, _progress: Option<Progress>) {}

    /// Something that must be seen even under `-q`, and needs no answer.
    fn announce(&self, _text: &str) {}

    /// Whether a person is at a terminal, to answer questions and to work switches.
    fn is_present(&self) -> bool {
        false
    }

    /// Asks a question whose answer is yes or no. With nobody present, it is no.
    fn confirm(&self, _question: &str) -> bool {
        false
    }

    /// Tells the person to do something, such as to set a switch, and waits until they have.
    /// Under `--yes`, or with nobody present, it does not wait. False if they gave up instead.
    fn instruct(&self, _order: &str) -> bool {
        true
    }

    /// From now on, Ctrl-C and other signals only set `interrupted`, and do not end the process.
    fn defer_interrupts(&self) {}

    fn interrupted(&self) -> bool {
        false
    }

    /// A file is about to go to standard output, so the result must go to standard error.
    fn yield_stdout(&self) -> Result<()> {
        Ok(())
    }
}

impl User for () {}
