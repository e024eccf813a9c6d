//! For tests: a line on which one character meets an accident, and a person at its near end.

use crate::user::{Progress, User};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Accident {
    Drop,
    Double,
    Spoil(u8),
    Delay(Duration),
    /// Nothing passes from then on, and nobody is told.
    Cut,
    /// The same, with an error.
    Unplug,
}

impl Accident {
    pub fn random(rng: &mut fastrand::Rng) -> Self {
        let kinds = [
            Self::Drop,
            Self::Double,
            Self::Spoil(1 << rng.u8(..8)),
            Self::Spoil(rng.u8(1..)),
            Self::Delay(Duration::from_millis(rng.u64(1..6000))),
            Self::Cut,
            Self::Unplug,
        ];
        kinds[rng.usize(..kinds.len())]
    }

    /// Whether the job may rightly give up over it.
    pub fn is_lasting(self) -> bool {
        match self {
            Self::Delay(delay) => delay > Duration::from_secs(4),
            other => matches!(other, Self::Cut | Self::Unplug),
        }
    }
}

#[derive(Default)]
pub(super) struct Wire {
    /// Which character, counting both ways from 1, meets what.
    pub accident: Option<(usize, Accident)>,
    pub characters: usize,
    pub dead: Option<Accident>,
}

impl Wire {
    /// What comes out of the line, and how late, when `byte` goes in.
    pub fn carry(&mut self, byte: u8) -> (Vec<u8>, Duration) {
        self.characters += 1;
        let accident = self.accident.filter(|&(at, _)| at == self.characters).map(|(_, what)| what);
        self.dead =
            self.dead.or(accident.filter(|what| matches!(what, Accident::Cut | Accident::Unplug)));
        match self.dead.or(accident) {
            None => (vec![byte], Duration::ZERO),
            Some(Accident::Double) => (vec![byte; 2], Duration::ZERO),
            Some(Accident::Spoil(bits)) => (vec![byte ^ bits], Duration::ZERO),
            Some(Accident::Delay(delay)) => (vec![byte], delay),
            Some(_) => (Vec::new(), Duration::ZERO),
        }
    }

    pub fn is_unplugged(&self) -> bool {
        self.dead == Some(Accident::Unplug)
    }
}

/// Agrees to the burn, and presses Ctrl-C when the progress bar has come to `quits_at`.
#[derive(Default)]
pub(super) struct Person {
    pub declines: bool,
    pub quits_at: Option<(&'static str, u64)>,
    pub has_quit: AtomicBool,
    pub heard: Mutex<String>,
}

impl Person {
    pub fn heard(&self) -> String {
        self.heard.lock().unwrap().clone()
    }
}

impl User for Person {
    fn announce(&self, text: &str) {
        *self.heard.lock().unwrap() += &format!("{text}\n");
    }

    fn instruct(&self, order: &str) -> bool {
        self.announce(order);
        true
    }

    fn confirm(&self, _: &str) -> bool {
        !self.declines
    }

    fn progress(&self, progress: Option<Progress>) {
        if progress.is_some_and(|now| Some((now.unit, now.done)) == self.quits_at) {
            self.has_quit.store(true, Relaxed);
        }
    }

    fn interrupted(&self) -> bool {
        self.has_quit.load(Relaxed)
    }
}

pub(super) fn random(seed: u64, size: usize) -> Vec<u8> {
    let mut bytes = vec![0; size];
    fastrand::Rng::with_seed(seed).fill(&mut bytes);
    bytes
}
