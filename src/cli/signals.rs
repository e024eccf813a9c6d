//! Ending tidily when interrupted.

use crate::platform::{Interrupt, Listener};
use crate::store::drafts;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

static LISTENER: OnceLock<Option<Listener>> = OnceLock::new();
static DEFERRED: AtomicBool = AtomicBool::new(false);
static ASKED_TO_LEAVE: AtomicBool = AtomicBool::new(false);

fn on_interrupt(interrupt: Interrupt) {
    if DEFERRED.load(SeqCst) {
        ASKED_TO_LEAVE.store(true, SeqCst);
    } else {
        drafts::sweep(|| interrupt.obey());
    }
}

/// From now on an interruption removes the drafts. If that cannot be arranged, the next command
/// takes the drafts over.
pub(super) fn watch() -> Option<&'static Listener> {
    LISTENER.get_or_init(|| Listener::start(on_interrupt).ok()).as_ref()
}

/// For work that has a terminal to restore, a chip to save or a voltage to turn off: from now on a
/// signal only asks.
pub(super) fn defer() {
    DEFERRED.store(true, SeqCst);
    if let Some(listener) = watch() {
        listener.hear_the_terminal();
    }
}

pub(super) fn asked_to_leave() -> bool {
    ASKED_TO_LEAVE.load(SeqCst)
}
