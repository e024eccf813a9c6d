//! Ending tidily when interrupted.

use crate::store::drafts;
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};
use signal_hook::iterator::{Handle, Signals};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

static HANDLE: OnceLock<Option<Handle>> = OnceLock::new();
static DEFERRED: AtomicBool = AtomicBool::new(false);
static ASKED_TO_LEAVE: AtomicBool = AtomicBool::new(false);

/// From now on an interruption removes the drafts, and a file-size limit is an error like a full
/// disk. If that cannot be arranged, the next command takes the drafts over.
pub(super) fn watch() -> Option<&'static Handle> {
    let start = || {
        let mut signals = Signals::new([SIGINT, SIGTERM, SIGXFSZ]).ok()?;
        let handle = signals.handle();
        let listen = move || {
            for signal in signals.forever().filter(|&signal| signal != SIGXFSZ) {
                if DEFERRED.load(SeqCst) {
                    ASKED_TO_LEAVE.store(true, SeqCst);
                } else {
                    drafts::sweep(|| drop(signal_hook::low_level::emulate_default_handler(signal)));
                }
            }
        };
        std::thread::Builder::new().stack_size(1 << 16).spawn(listen).ok()?;
        Some(handle)
    };
    HANDLE.get_or_init(start).as_ref()
}

/// For the console, which has a terminal to restore and a chip to save: a signal only asks.
pub(super) fn defer() {
    DEFERRED.store(true, SeqCst);
    for signal in [SIGHUP, SIGQUIT] {
        let _ = watch().map(|handle| handle.add_signal(signal));
    }
}

pub(super) fn asked_to_leave() -> bool {
    ASKED_TO_LEAVE.load(SeqCst)
}
