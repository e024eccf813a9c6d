//! The emulated bench: a machine with a keyboard, a screen, some switches and a socket.

use super::common::machine::{Launch, Machine, Peripherals};
use super::{Bench, Config, Control, Device, Entry, Fault, Gauge, Program, Prompt, Remark, Start};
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

/// Long enough for any monitor to print its greeting on a teletype.
const BOOT: Duration = Duration::from_secs(30);

const LONGEST_TIME_OUT: Time = Time::secs(5);

const SLICE: Time = Time::ms(250);
/// While pulses are fired. The end of a slice cuts a pass short, and a cut pass must be run.
const BURNING_SLICE: Time = Time::secs(4);
const REALTIME_SLICE: Time = Time::ms(10);

/// Why a healthy machine has nothing to do.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pause {
    WantsKey,
    Returned,
}

/// What a machine on a timed line did in a stretch of time.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Activity {
    /// It fired programming pulses, or is in the middle of one.
    Pulsing,
    Other,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Pace {
    pub realtime: bool,
    /// How many times longer than at its rated clock the machine may take.
    pub patience: u64,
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
    pub remarks: Vec<Remark>,
}

pub(crate) struct EmulatedBench<'a> {
    machine: Box<dyn Machine>,
    launch: Launch,
    pace: Pace,
    config: &'a Config,
    gauge: Option<Gauge>,
    /// While off, what is printed is neither kept nor shown.
    listening: bool,
    watcher: &'a mut dyn Watcher,
    screen: Vec<u8>,
    pause: Option<Pause>,
    /// Whether the last slice fired any pulse.
    is_burning: bool,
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

impl<'a> EmulatedBench<'a> {
    pub(super) fn new(
        machine: Box<dyn Machine>,
        launch: Launch,
        pace: Pace,
        config: &'a Config,
        watcher: &'a mut dyn Watcher,
    ) -> Self {
        Self {
            machine,
            launch,
            pace,
            config,
            gauge: None,
            listening: true,
            watcher,
            screen: Vec::new(),
            pause: None,
            is_burning: false,
            epoch: (Time::ZERO, Instant::now()),
            watchdog: Some(Watchdog::default()),
        }
    }

    /// Starts what the machine was seated for.
    pub fn begin(&mut self, start: Start) -> Result<(), Fault> {
        match start {
            Start::Reset => self.reset(),
            _ => self.launch_driver(),
        }
    }

    /// Presses reset. A boot PROM then waits for a space, to learn which console is in use, and
    /// after that for its switch. On a timed line, that space is for the far end to send.
    pub fn reset(&mut self) -> Result<(), Fault> {
        self.machine.reset();
        self.pause = None;
        self.wake();
        if self.switch(Control::Boot) == Some(true) && !self.is_on_line() {
            self.type_in(b" ")?;
            self.move_switch(Control::Boot, false);
        }
        Ok(())
    }

    fn launch_driver(&mut self) -> Result<(), Fault> {
        let Launch { driver, boots_first, .. } = self.launch;
        if boots_first {
            // What the monitor prints is no part of a driver's dialogue.
            self.listening = driver.is_none();
            let booted = self.reset().and_then(|()| self.boot(driver.is_some()));
            self.listening = true;
            booted?;
        }
        driver.into_iter().for_each(|entry| self.call(entry));
        Ok(())
    }

    /// Lets the monitor come to its prompt.
    fn boot(&mut self, for_driver: bool) -> Result<(), Fault> {
        if !self.is_on_line() {
            return self.wait().map(drop);
        }
        if for_driver {
            if self.switch(Control::Boot) == Some(true) {
                self.run_for(BOOT / 10)?;
                self.press(b' ');
            }
            self.run_for(BOOT)?;
        }
        Ok(())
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
        let slice = match (self.pace.realtime, self.is_burning) {
            (true, _) => REALTIME_SLICE,
            (_, true) => BURNING_SLICE,
            _ => SLICE,
        };
        let firings = self.machine.peripherals().firings;
        let stop = self.machine.run(self.now() + slice);
        self.is_burning = self.machine.peripherals().firings != firings;
        self.keep_pace();
        let printed = self.read_screen();
        self.show_progress();
        self.pause = stop.map(|stop| self.pause_for(stop)).transpose()?;
        self.watch(printed)?;
        Ok(self.pause)
    }

    /// On a timed line: runs for `span` of machine time, however long that takes on the wall, and
    /// never pauses. A driver that returns goes back to the monitor, and the boot switch is
    /// turned off when the monitor waits for that.
    pub fn run_for(&mut self, span: Duration) -> Result<Activity, Fault> {
        let until = self.now() + Time::ns(span.as_nanos() as u64);
        if until > LIFETIME {
            return Err(Fault::Endless { at: self.machine.pc(), busy: LIFETIME });
        }
        let firings = self.machine.peripherals().firings;
        while let Some(stop) = self.machine.run(until) {
            match self.pause_for(stop)? {
                Pause::Returned if self.launch.monitor.is_none() => self.reset()?,
                Pause::Returned => self.machine.carry_on(),
                Pause::WantsKey if self.switch(Control::Boot) == Some(true) => {
                    self.move_switch(Control::Boot, false);
                }
                Pause::WantsKey => {}
            }
        }
        self.read_screen();
        let pulsing = self.machine.peripherals().firings != firings || self.machine.is_busy();
        Ok(if pulsing { Activity::Pulsing } else { Activity::Other })
    }

    /// Runs until there is nothing more to do.
    pub fn wait(&mut self) -> Result<Pause, Fault> {
        loop {
            if let Some(pause) = self.slice()? {
                return Ok(pause);
            }
        }
    }

    /// No more keys will come. A program that waits for one only so long is left to give up.
    pub fn run_out(&mut self) -> Result<(), Fault> {
        if self.machine.peripherals().timing_out {
            self.wake();
            let until = self.now() + LONGEST_TIME_OUT;
            while self.now() < until && self.slice()?.is_none() {}
        }
        Ok(())
    }

    /// Whether the last key is still waiting to be read.
    pub fn key_is_down(&mut self) -> bool {
        self.machine.peripherals().terminal.key_is_down()
    }

    /// On a timed line the key sets out now, or after those that are still under way.
    pub fn press(&mut self, key: u8) {
        let now = self.now();
        self.machine.peripherals().terminal.press(now, key);
        if self.config.settings.device() == Device::Vector && matches!(key, b'a'..=b'f') {
            self.machine.peripherals().remarks.raise(Remark::LowerCase);
        }
        self.wake();
    }

    /// On a timed line: how many keys have been pressed, and have not yet arrived.
    pub fn keys_under_way(&mut self) -> usize {
        let now = self.now();
        self.machine.peripherals().terminal.keys_under_way(now)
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

    pub fn move_switch(&mut self, control: Control, on: bool) {
        self.machine.set_switch(control, on);
        self.wake();
    }

    fn call(&mut self, entry: u16) {
        self.machine.call(entry);
        self.pause = None;
        self.wake();
    }

    /// What has been printed since the screen was last taken or cleared.
    pub fn take_screen(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.screen)
    }

    pub fn finish(mut self) -> Finished {
        let batteries = self.config.batteries(self.machine.memory());
        let instructions = self.machine.plane().instructions;
        let (Peripherals { socket, remarks, .. }, time) = self.machine.power_off();
        Finished { socket: socket.unseat(time), time, instructions, batteries, remarks: remarks.0 }
    }

    /// Machine time since the power went on.
    pub fn now(&self) -> Time {
        self.machine.plane().now
    }

    /// For the front panel, which reaches the bus.
    pub(super) fn machine(&mut self) -> &mut dyn Machine {
        &mut *self.machine
    }

    pub(super) fn config(&self) -> &Config {
        self.config
    }

    fn is_on_line(&mut self) -> bool {
        self.machine.peripherals().terminal.is_timed()
    }

    /// Machine time stands still while the operator thinks.
    pub(super) fn wake(&mut self) {
        let now = self.now();
        self.pause.take_if(|pause| *pause == Pause::WantsKey);
        if self.pace.realtime {
            self.epoch = (now, Instant::now());
        }
        if let Some(dog) = &mut self.watchdog {
            *dog = Watchdog { last_key: now, last_sign: now, pulses: dog.pulses, printed: 0 };
        }
    }

    fn keep_pace(&self) {
        if self.pace.realtime {
            let due = Duration::from_nanos((self.now() - self.epoch.0).as_ns());
            std::thread::sleep(due.saturating_sub(self.epoch.1.elapsed()));
        }
    }

    pub(super) fn read_screen(&mut self) -> usize {
        let now = self.now();
        let fresh = self.machine.peripherals().terminal.take_printed(now);
        if self.listening && !fresh.is_empty() {
            self.watcher.printed(&fresh);
            self.screen.extend_from_slice(&fresh);
        }
        fresh.len()
    }

    fn show_progress(&mut self) {
        let Peripherals { socket, firings, .. } = self.machine.peripherals();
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
        let pulses = self.machine.peripherals().firings;
        let Some(dog) = self.watchdog.as_mut().filter(|_| self.pause.is_none()) else {
            return Ok(());
        };
        dog.printed += printed;
        if printed != 0 || pulses != dog.pulses {
            (dog.last_sign, dog.pulses) = (now, pulses);
        }
        let patience = self.pace.patience;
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

    pub(super) fn pause_for(&mut self, stop: Stop) -> Result<Pause, Fault> {
        let fault = match stop {
            Stop::WantsKey => return Ok(Pause::WantsKey),
            Stop::Returned => return Ok(Pause::Returned),
            Stop::Waits { at } => Fault::Waits { at },
            Stop::Jammed { at, opcode } => Fault::Jammed { at, opcode },
            Stop::Lost { at, from } => Fault::Lost { at, from },
            Stop::Contention { at } => Fault::Contention { at },
        };
        Err(self.machine.peripherals().fault.take().unwrap_or(fault))
    }
}

/// The machine shows when it wants a key, so no prompt need be looked for.
impl Bench for EmulatedBench<'_> {
    fn load(&mut self, address: u16, bytes: &[u8]) -> Result<(), Fault> {
        let memory = self.machine.memory();
        (address..=0xFFFF).zip(bytes).for_each(|(address, &byte)| memory.store(address, byte));
        Ok(())
    }

    fn start(&mut self, program: Program, _prompt: Prompt) -> Result<(), Fault> {
        match (program, self.launch.monitor) {
            (Program::Driver, _) => self.launch_driver(),
            (Program::Monitor, Some(entry)) if !self.launch.boots_first => {
                self.machine.jump(entry);
                self.pause = None;
                self.wake();
                Ok(())
            }
            (Program::Monitor, _) => self.reset(),
        }
    }

    fn enter(&mut self, entry: &Entry) -> Result<(), Fault> {
        self.gauge = entry.burn;
        let ended = self.type_in(entry.keys.as_bytes());
        self.gauge = None;
        ended.map(drop)
    }

    fn screen(&self) -> String {
        self.screen.iter().map(|&byte| char::from(byte)).collect()
    }

    fn clear_screen(&mut self) {
        self.screen.clear();
    }

    fn set_switch(&mut self, control: Control, on: bool) -> Result<(), Fault> {
        if self.switch(control) == Some(!on) {
            self.move_switch(control, on);
        }
        Ok(())
    }
}
