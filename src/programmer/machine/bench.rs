//! The bench at the far end of a line: it types to the monitor, and asks a person for the rest.

use super::monitor::{self, Monitor};
use super::teletype::{Outcome, Teletype};
use crate::device::{
    Bench, Control, Entry, Facts, Fault, Gauge, LineFault, Program, Prompt, RamProgram, Setup,
};
use crate::user::Progress;
use std::time::Duration;

/// RAM is loaded and read back in pieces, so that a spoilt character costs only one of them.
const BLOCK: usize = 256;
/// In one load, before the line counts as too noisy.
const MOST_ACCIDENTS: u32 = 12;
/// A real UPP may take its time over every byte, where the rehearsal's passed over most.
const BURN_MARGIN: Duration = Duration::from_secs(240);
/// For a driver that shows its passes.
const PASS_LIMIT: Duration = Duration::from_secs(15);

/// Which program is at its prompt.
#[derive(Debug, Clone, PartialEq, Eq)]
enum Running {
    Unknown,
    Monitor,
    Driver(RamProgram),
}

/// How far a burn has come.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    NotBegun,
    /// The key that starts it has been sent, and nothing on the line can stop it.
    UnderWay,
    Over,
}

/// Bytes that must be in RAM when the next program starts.
struct RamBlock {
    address: u16,
    bytes: Vec<u8>,
    stored: bool,
    /// Read back since the last accident, which may have run any command.
    checked: bool,
}

pub(super) struct LineBench<'a> {
    pub tty: Teletype<'a>,
    monitor: Box<dyn Monitor>,
    facts: &'static Facts,
    /// What `Program::Driver` starts. `None` if that is the monitor.
    pub driver: Option<RamProgram>,
    running: Running,
    blocks: Vec<RamBlock>,
    /// Where the person has been told to put the switches.
    voltage: Option<bool>,
    program_mode: bool,
    /// How long the rehearsal took.
    pub burn_time: Duration,
    pub stage: Stage,
}

impl<'a> LineBench<'a> {
    pub fn new(tty: Teletype<'a>, setup: &Setup) -> Self {
        Self {
            tty,
            monitor: monitor::of(setup),
            facts: setup.device().facts(),
            driver: None,
            running: Running::Unknown,
            blocks: Vec::new(),
            voltage: None,
            program_mode: false,
            burn_time: Duration::ZERO,
            stage: Stage::NotBegun,
        }
    }

    pub fn voltage_is_on(&self) -> bool {
        self.voltage == Some(true)
    }

    /// After a fault, nothing is known of where the machine is, or of what its RAM holds.
    pub fn start_afresh(&mut self) {
        self.running = Running::Unknown;
        self.blocks.clear();
    }

    fn find_monitor(&mut self) -> Outcome {
        if self.running != Running::Monitor {
            self.running = Running::Unknown;
            self.monitor.find(&mut self.tty)?;
            self.running = Running::Monitor;
        }
        Ok(())
    }

    fn add_blocks(&mut self, address: u16, bytes: &[u8]) {
        let blocks = (usize::from(address)..).step_by(BLOCK).zip(bytes.chunks(BLOCK));
        self.blocks.extend(blocks.map(|(address, bytes)| RamBlock {
            address: address as u16,
            bytes: bytes.into(),
            stored: false,
            checked: false,
        }));
    }

    /// Stores the block, or reads it back.
    fn advance_block(&mut self, index: usize) -> Outcome {
        self.find_monitor()?;
        let block = &mut self.blocks[index];
        self.tty.screen.clear();
        if !block.stored {
            self.monitor.store(&mut self.tty, block.address, &block.bytes)?;
            block.stored = true;
            return Ok(());
        }
        let found = self.monitor.fetch(&mut self.tty, block.address, block.bytes.len())?;
        let wrong = found.iter().zip(&block.bytes).position(|(found, byte)| found != byte);
        (block.stored, block.checked) = (wrong.is_none(), wrong.is_none());
        wrong.map_or(Ok(()), |at| Err(LineFault::BadRam { at: block.address + at as u16 }))
    }

    /// Stores every block, and then reads them all back.
    fn load_blocks(&mut self) -> Outcome {
        let (mut accidents, mut last) = (0, None);
        loop {
            let unstored = self.blocks.iter().position(|block| !block.stored);
            let Some(index) = unstored.or(self.blocks.iter().position(|block| !block.checked))
            else {
                self.blocks.clear();
                return Ok(());
            };
            let steps = |block: &RamBlock| u64::from(block.stored) + u64::from(block.checked);
            let (done, total) = (self.blocks.iter().map(steps).sum(), 2 * self.blocks.len() as u64);
            self.tty.user.progress(Some(Progress { unit: "loading", done, total }));
            let Err(fault) = self.advance_block(index) else { continue };
            accidents += 1;
            match fault {
                _ if accidents == MOST_ACCIDENTS => return Err(LineFault::Garbled),
                LineFault::BadRam { .. } if last.as_ref() != Some(&fault) => last = Some(fault),
                LineFault::Garbled | LineFault::FellSilent => {
                    self.running = Running::Unknown;
                    self.blocks.iter_mut().for_each(|block| block.checked = false);
                }
                _ => return Err(fault),
            }
        }
    }

    fn text_of(&self, prompt: Prompt) -> &'static str {
        match prompt {
            Prompt::Monitor => self.monitor.prompt(),
            Prompt::Driver(text) => text,
        }
    }

    fn start_program(&mut self, driver: Option<RamProgram>, prompt: Prompt) -> Outcome {
        let wanted = driver.clone().map_or(Running::Monitor, Running::Driver);
        if self.running != wanted || !self.blocks.is_empty() {
            self.find_monitor()?;
            let driver = driver.map(|driver| self.monitor.adapt(&self.tty, &driver));
            for (address, bytes) in driver.iter().flat_map(|driver| driver.image.runs()) {
                self.add_blocks(address as u16, bytes);
            }
            self.load_blocks()?;
            if let Some(driver) = driver {
                let keys = self.monitor.prepare_go(&mut self.tty, driver.entry)?;
                let last = self.monitor.type_all_but_last(&mut self.tty, &keys)?;
                self.running = wanted;
                self.finish_entry(last, prompt)?;
            }
        }
        self.tty.screen.clear();
        Ok(())
    }

    fn finish_entry(&mut self, last: char, prompt: Prompt) -> Outcome {
        self.tty.type_echoed(&last.to_string())?;
        self.tty.hear_until(self.text_of(prompt))?;
        self.tty.expect_quiet()
    }

    fn type_all_but_last(&mut self, keys: &str) -> Outcome<char> {
        if self.running == Running::Monitor {
            return self.monitor.type_all_but_last(&mut self.tty, keys);
        }
        // The OSI's driver acts at its fifth key, so no key may follow one that was doubled.
        let (keys, last) = monitor::split_last(keys);
        for key in keys.chars() {
            self.tty.type_echoed(&key.to_string())?;
            self.tty.expect_quiet()?;
        }
        self.tty.expect_quiet().map(|()| last)
    }

    fn start_burn(&mut self, keys: &str) -> Outcome {
        let last = self.type_all_but_last(keys);
        // A doubled key can complete the command.
        if last.is_err() && self.tty.screen.ends_with(keys) {
            self.stage = Stage::UnderWay;
            return Ok(());
        }
        let last = last?;
        self.tty.check_interrupt()?;
        self.stage = Stage::UnderWay;
        self.tty.type_echoed(&last.to_string()).map_err(|fault| match fault {
            LineFault::Garbled | LineFault::FellSilent => LineFault::StartUnconfirmed,
            fault => fault,
        })
    }

    fn type_entry(&mut self, entry: &Entry) -> Outcome {
        let Some(gauge) = entry.burn else {
            let last = self.type_all_but_last(&entry.keys)?;
            return self.finish_entry(last, entry.prompt);
        };
        self.start_burn(&entry.keys)?;
        self.wait_for_burn(gauge, self.text_of(entry.prompt))?;
        self.stage = Stage::Over;
        self.tty.expect_quiet()
    }

    /// Only the Vector's driver shows how far it is. For the others the bar follows the clock.
    fn wait_for_burn(&mut self, gauge: Gauge, prompt: &str) -> Outcome {
        let (began, from) = (self.tty.now(), self.tty.screen.len());
        let (mut last_heard, mut passes) = (began, 0);
        while !self.tty.screen[from..].ends_with(prompt) {
            if self.tty.hear(Duration::from_millis(500))?.is_some() {
                self.tty.check_length(from)?;
                last_heard = self.tty.now();
                passes += u64::from(self.tty.screen.ends_with("  Pass "));
            }
            let now = self.tty.now();
            let overdue = now - began > 2 * self.burn_time + BURN_MARGIN;
            if overdue || passes != 0 && now - last_heard > PASS_LIMIT {
                return Err(LineFault::FellSilent);
            }
            let (unit, done, total) = match gauge {
                Gauge::Passes { total, .. } if passes != 0 => ("pass", passes, total),
                _ => ("second", (now - began).as_secs(), self.burn_time.as_secs().max(1)),
            };
            self.tty.user.progress(Some(Progress { unit, done: done.min(total), total }));
        }
        Ok(())
    }

    fn instruct(&self, order: &str) -> Result<(), Fault> {
        if self.tty.user.instruct(order) { Ok(()) } else { Err(LineFault::Interrupted.into()) }
    }

    /// For a job that has gone wrong, where nothing waits for the person.
    pub fn order_voltage_off(&mut self) {
        if self.voltage_is_on() {
            self.tty.user.announce(&format!("turn the {} off now", self.facts.voltage));
            self.voltage = Some(false);
        }
    }
}

impl Bench for LineBench<'_> {
    /// The bytes go down the line with the program that needs them.
    fn load(&mut self, address: u16, bytes: &[u8]) -> Result<(), Fault> {
        self.add_blocks(address, bytes);
        Ok(())
    }

    fn start(&mut self, program: Program, prompt: Prompt) -> Result<(), Fault> {
        let driver = self.driver.clone().filter(|_| program == Program::Driver);
        Ok(self.start_program(driver, prompt)?)
    }

    fn enter(&mut self, entry: &Entry) -> Result<(), Fault> {
        let typed = self.type_entry(entry);
        typed.map_err(|fault| self.monitor.refusal(&self.tty.screen).unwrap_or(fault.into()))?;
        // A program that ends at the monitor's prompt has returned.
        if entry.prompt == Prompt::Monitor {
            self.running = Running::Monitor;
        }
        Ok(())
    }

    fn screen(&self) -> String {
        self.tty.screen.clone()
    }

    fn clear_screen(&mut self) {
        self.tty.screen.clear();
    }

    fn set_switch(&mut self, control: Control, on: bool) -> Result<(), Fault> {
        let voltage = self.facts.voltage;
        match control {
            Control::Voltage => match self.voltage.replace(on) {
                None if !on => self.tty.user.note(&format!("keep the {voltage} off for now")),
                was if was == Some(on) => {}
                _ => {
                    self.instruct(&format!("turn the {voltage} {}", if on { "on" } else { "off" }))?
                }
            },
            Control::ProgramMode if !std::mem::replace(&mut self.program_mode, true) => {
                self.instruct("set the 450's mode switch to P")?;
            }
            Control::ProgramMode | Control::Boot => {}
        }
        Ok(())
    }
}
