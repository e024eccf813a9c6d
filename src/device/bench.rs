//! A machine as its operator knows it: a keyboard, a screen, some switches and a socket.

use super::machine::{Machine, Panel};
use super::{Control, Fault, Setup};
use crate::cpu::Stop;
use crate::prom::Unseated;
use crate::time::Time;
use crate::user::Progress;
use std::path::PathBuf;
use std::time::{Duration, Instant};

// The watchdog counts machine time, so that it gives the same answer on every host. The longest
// true run, a 2708 on the Vector, takes 205 s.

/// With no pulse, no output and no key.
const QUIET_LIMIT: Time = Time::secs(60);
/// Since the last key.
const BUSY_LIMIT: Time = Time::secs(900);
/// Bytes printed since the last key.
const PRINT_LIMIT: usize = 1 << 20;

/// Even with a person there: skipping gets through this in minutes, and `Time` has an end.
const LIFETIME: Time = Time::secs(100 * 24 * 3600);

const SLICE: Time = Time::ms(250);
const REALTIME_SLICE: Time = Time::ms(10);

/// Why a healthy machine has nothing to do.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pause {
    WantsKey,
    Returned,
}

/// How to tell a run's progress from its socket.
#[derive(Debug, Clone, Copy)]
pub(super) enum Gauge {
    Passes { total: u64, pulses_each: u64 },
    Bytes { total: u64 },
}

/// Someone looking over the operator's shoulder.
pub(crate) trait Watcher {
    fn printed(&mut self, _bytes: &[u8]) {}
    fn progress(&mut self, _progress: Progress) {}
}

impl Watcher for () {}

/// What is left when the power is off.
pub(crate) struct Finished {
    pub socket: Unseated,
    pub time: Time,
    pub instructions: u64,
    /// What each battery keeps, and its file.
    pub batteries: Vec<(PathBuf, Vec<u8>)>,
}

pub(crate) struct Bench<'a> {
    pub(super) machine: Box<dyn Machine>,
    pub(super) setup: &'a Setup,
    pub(super) gauge: Option<Gauge>,
    /// While off, what is printed is neither kept nor shown.
    pub(super) listening: bool,
    watcher: &'a mut dyn Watcher,
    screen: Vec<u8>,
    pause: Option<Pause>,
    /// A moment of machine time, and the same on the wall.
    epoch: (Time, Instant),
    watchdog: Option<Watchdog>,
}

#[derive(Default)]
struct Watchdog {
    last_key: Time,
    last_sign: Time,
    pulses: u64,
    printed: usize,
}

impl<'a> Bench<'a> {
    pub(super) fn new(
        machine: Box<dyn Machine>,
        setup: &'a Setup,
        watcher: &'a mut dyn Watcher,
    ) -> Self {
        Self {
            machine,
            setup,
            gauge: None,
            listening: true,
            watcher,
            screen: Vec::new(),
            pause: None,
            epoch: (Time::ZERO, Instant::now()),
            watchdog: Some(Watchdog::default()),
        }
    }

    /// A person is there to end a run that does not end by itself.
    pub fn attend(&mut self) {
        self.watchdog = None;
    }

    /// Runs for a moment. `None` means that the machine is still busy.
    pub fn slice(&mut self) -> Result<Option<Pause>, Fault> {
        if self.pause.is_some() {
            return Ok(self.pause);
        }
        let slice = if self.setup.realtime { REALTIME_SLICE } else { SLICE };
        let stop = self.machine.run(self.now() + slice);
        self.keep_pace();
        let printed = self.read_screen();
        self.show_progress();
        self.pause = match stop {
            None => None,
            Some(Stop::WantsKey) => Some(Pause::WantsKey),
            Some(Stop::Returned) => Some(Pause::Returned),
            Some(Stop::Waits { at }) => return Err(Fault::Waits { at }),
            Some(Stop::Jammed { at, opcode }) => return Err(Fault::Jammed { at, opcode }),
            Some(Stop::Lost { at, from }) => return Err(Fault::Lost { at, from }),
            Some(Stop::Contention { at }) => return Err(Fault::Contention { at }),
        };
        self.watch(printed)?;
        Ok(self.pause)
    }

    /// Runs until there is nothing more to do.
    pub fn wait(&mut self) -> Result<Pause, Fault> {
        loop {
            if let Some(pause) = self.slice()? {
                return Ok(pause);
            }
        }
    }

    /// Whether the last key is still waiting to be read.
    pub fn key_is_down(&mut self) -> bool {
        self.machine.panel().terminal.key.is_some()
    }

    pub fn press(&mut self, key: u8) {
        self.machine.panel().terminal.key = Some(key);
        self.wake();
    }

    /// Types each key when the machine asks for one, until the driver returns.
    pub fn type_in(&mut self, keys: &[u8]) -> Result<Pause, Fault> {
        for &key in keys {
            if self.wait()? == Pause::Returned {
                break;
            }
            self.press(key);
        }
        self.wait()
    }

    /// `None` if this machine has no such switch.
    pub fn switch(&mut self, control: Control) -> Option<bool> {
        self.machine.switch(control)
    }

    pub fn set_switch(&mut self, control: Control, on: bool) {
        self.machine.set_switch(control, on);
        self.wake();
    }

    pub(super) fn press_reset(&mut self) {
        self.machine.reset();
        self.pause = None;
        self.wake();
    }

    pub(super) fn call(&mut self, entry: u16) {
        self.machine.call(entry);
        self.pause = None;
        self.wake();
    }

    /// What has been printed since `clear_screen`.
    pub fn screen(&self) -> String {
        self.screen.iter().map(|&byte| char::from(byte)).collect()
    }

    pub fn clear_screen(&mut self) {
        self.screen.clear();
    }

    pub fn finish(mut self) -> Finished {
        let batteries = self.setup.config.batteries(self.machine.memory());
        let instructions = self.machine.plane().instructions;
        let (panel, time) = self.machine.power_off();
        Finished { socket: panel.socket.unseat(time), time, instructions, batteries }
    }

    fn now(&self) -> Time {
        self.machine.plane().now
    }

    /// Machine time stands still while the operator thinks.
    fn wake(&mut self) {
        let now = self.now();
        self.pause.take_if(|pause| *pause == Pause::WantsKey);
        if self.setup.realtime {
            self.epoch = (now, Instant::now());
        }
        if let Some(dog) = &mut self.watchdog {
            *dog = Watchdog { last_key: now, last_sign: now, pulses: dog.pulses, printed: 0 };
        }
    }

    fn keep_pace(&self) {
        if self.setup.realtime {
            let due = Duration::from_nanos((self.now() - self.epoch.0).as_ns());
            std::thread::sleep(due.saturating_sub(self.epoch.1.elapsed()));
        }
    }

    fn read_screen(&mut self) -> usize {
        let fresh = &mut self.machine.panel().terminal.screen;
        if self.listening && !fresh.is_empty() {
            self.watcher.printed(fresh);
            self.screen.extend_from_slice(fresh);
        }
        fresh.drain(..).count()
    }

    fn show_progress(&mut self) {
        let Panel { socket, firings, .. } = self.machine.panel();
        let (unit, done, total) = match self.gauge {
            None => return,
            Some(Gauge::Passes { total, pulses_each }) => ("pass", *firings / pulses_each, total),
            Some(Gauge::Bytes { total }) => ("byte", u64::from(socket.pins().address.0), total),
        };
        self.watcher.progress(Progress { unit, done: done.min(total), total });
    }

    fn watch(&mut self, printed: usize) -> Result<(), Fault> {
        let (now, at) = (self.now(), self.machine.pc());
        if now > LIFETIME {
            return Err(Fault::Endless { at, busy: LIFETIME });
        }
        let pulses = self.machine.panel().firings;
        let Some(dog) = self.watchdog.as_mut().filter(|_| self.pause.is_none()) else {
            return Ok(());
        };
        dog.printed += printed;
        if printed != 0 || pulses != dog.pulses {
            (dog.last_sign, dog.pulses) = (now, pulses);
        }
        // A slow clock makes every honest run longer.
        let rated = self.setup.device().facts().clock.period;
        let patience = self.setup.clock.period.as_ps().div_ceil(rated.as_ps());
        if dog.printed > PRINT_LIMIT {
            Err(Fault::Floods { at })
        } else if now - dog.last_sign > QUIET_LIMIT * patience {
            Err(Fault::Silent { at, quiet: QUIET_LIMIT * patience })
        } else if now - dog.last_key > BUSY_LIMIT * patience {
            Err(Fault::Endless { at, busy: BUSY_LIMIT * patience })
        } else {
            Ok(())
        }
    }
}
