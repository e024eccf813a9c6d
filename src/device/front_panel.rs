//! The OSI 400's front panel (its manual, "A Simple Front Panel" and "Front Panel Operation").
//!
//! It has address and data switches and lights, and run/halt, enable, load and reset. It can
//! neither step nor resume: only a reset starts the CPU.

use super::{EmulatedBench, Fault};
use crate::cpu::{Page, Stop};
use crate::time::Time;

/// The machine time that a hand takes over one switch. Any pulse is over before the next.
const MOVEMENT: Time = Time::ms(250);
/// For how long the eye adds up the address lights.
const GLANCE: Time = Time::ms(1);
/// The data lines are pulled up, and a running CPU leaves them so for half of every cycle.
const PULLED_UP: u16 = 0xFFF;

/// Something that a person does at the panel.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum PanelAction {
    Address(u16),
    Data(u16),
    /// True is run, and false is halt.
    Run(bool),
    Enable(bool),
    Load,
    /// True holds the reset line low, and false lets it go.
    Reset(bool),
    /// Types at the terminal, each key when the program asks for one.
    Type(Vec<u8>),
    Wait(Time),
}

/// Why an action did not do what the person will have meant.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum NoEffect {
    SwitchesDisabled,
    NoRam { address: u16 },
    CannotResume,
    NotRunning,
}

/// What drives the bus.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum PanelState {
    Running,
    /// The CPU is held in reset.
    Reset,
    Halted,
    /// The CPU is halted, and the switches have the bus.
    Enabled,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
pub(crate) struct Lights {
    pub address: u16,
    pub data: u16,
    pub state: PanelState,
}

/// It begins at halt, and not enabled.
pub(crate) struct FrontPanel<'a, 'b> {
    bench: &'a mut EmulatedBench<'b>,
    address: u16,
    data: u16,
    run: bool,
    enable: bool,
    reset: bool,
    /// The CPU has been reset, and has not run since.
    ready: bool,
    running: bool,
    /// What the switches last found on the bus. Reading again could disturb a card.
    examined: u16,
    /// What stopped the CPU, until the next reset.
    fault: Option<Fault>,
    /// The machine has printed part of a line.
    in_mid_line: bool,
}

impl<'a, 'b> FrontPanel<'a, 'b> {
    pub fn new(bench: &'a mut EmulatedBench<'b>) -> Self {
        Self {
            bench,
            address: 0,
            data: 0,
            run: false,
            enable: false,
            reset: false,
            ready: false,
            running: false,
            examined: PULLED_UP,
            fault: None,
            in_mid_line: false,
        }
    }

    /// How many data switches and lights there are: 12 if any 420C is that wide, else 8.
    pub fn data_bits(&mut self) -> u32 {
        if self.bench.machine().memory().has_upper_bits() { 12 } else { 8 }
    }

    pub fn fault(&self) -> Option<&Fault> {
        self.fault.as_ref()
    }

    /// Whether the machine has left a line unfinished since this was last asked.
    pub fn take_unfinished_line(&mut self) -> bool {
        std::mem::take(&mut self.in_mid_line)
    }

    pub fn act(&mut self, action: &PanelAction) -> Result<(), NoEffect> {
        let mut outcome = Ok(());
        match *action {
            PanelAction::Address(address) => self.address = address,
            PanelAction::Data(data) => self.data = data,
            PanelAction::Run(run) => {
                self.run = run;
                self.running &= run;
                if run && !self.running && !self.ready {
                    outcome = Err(NoEffect::CannotResume);
                }
            }
            PanelAction::Enable(enable) => self.enable = enable,
            PanelAction::Load => outcome = self.load(),
            PanelAction::Reset(low) => {
                self.reset = low;
                if low {
                    (self.ready, self.running, self.fault) = (true, false, None);
                }
            }
            PanelAction::Type(ref keys) => return self.type_in(keys),
            PanelAction::Wait(span) => self.let_pass(span),
        }
        if self.ready && self.run && !self.reset {
            (self.ready, self.running) = (false, true);
            self.bench.machine().reset();
        }
        if self.state() == PanelState::Enabled {
            self.examined = self.examine();
        }
        self.let_pass(MOVEMENT);
        outcome
    }

    /// While the CPU runs, each address light shows whether its line is ever high.
    pub fn lights(&mut self) -> Lights {
        let seen = self.glance();
        let (address, data) = match self.state() {
            PanelState::Running => (seen, PULLED_UP),
            PanelState::Reset => (self.bench.config().processor().reset_vector(), PULLED_UP),
            PanelState::Halted => (self.bench.machine().pc(), PULLED_UP),
            PanelState::Enabled => (self.address, self.examined),
        };
        Lights { address, data: data & ((1 << self.data_bits()) - 1), state: self.state() }
    }

    /// At run, the other switches are all cut off.
    fn state(&self) -> PanelState {
        match self {
            Self { running: true, .. } => PanelState::Running,
            Self { run: false, enable: true, .. } => PanelState::Enabled,
            Self { ready: true, .. } => PanelState::Reset,
            _ => PanelState::Halted,
        }
    }

    fn examine(&mut self) -> u16 {
        let machine = self.bench.machine();
        let upper = machine.memory().upper_bits(self.address).unwrap_or(0x0F);
        u16::from_be_bytes([upper, machine.read_as_panel(self.address)])
    }

    fn load(&mut self) -> Result<(), NoEffect> {
        if self.state() != PanelState::Enabled {
            return Err(NoEffect::SwitchesDisabled);
        }
        let (machine, address) = (self.bench.machine(), self.address);
        let [upper, low] = self.data.to_be_bytes();
        machine.write_as_panel(address, low);
        let memory = machine.memory();
        if memory.kind(address) == Page::Fixed {
            return Err(NoEffect::NoRam { address });
        }
        if memory.upper_bits(address).is_some() {
            memory.fit_upper_bits(address, upper);
        }
        Ok(())
    }

    fn type_in(&mut self, keys: &[u8]) -> Result<(), NoEffect> {
        if !self.running {
            return Err(NoEffect::NotRunning);
        }
        self.bench.wake();
        if let Err(fault) = self.bench.type_in(keys) {
            (self.running, self.fault) = (false, Some(fault));
        }
        self.stopped(None);
        Ok(())
    }

    /// Time stands still once a running CPU does nothing but wait.
    fn let_pass(&mut self, span: Time) {
        let until = self.bench.now() + span;
        while self.running && self.bench.now() < until {
            let slice = until.min(self.bench.now() + MOVEMENT);
            let stop = self.bench.machine().run(slice);
            if self.stopped(stop) {
                return;
            }
        }
        self.bench.machine().stand_still(until);
        self.stopped(None);
    }

    fn glance(&mut self) -> u16 {
        let (until, mut seen) = (self.bench.now() + GLANCE, 0);
        while self.running && self.bench.now() < until {
            let (stop, lines) = self.bench.machine().run_and_watch_addresses(until);
            seen |= lines;
            self.stopped(stop);
        }
        seen
    }

    /// Shows what was printed, and notes a crash. A program that waits for ever is still running.
    fn stopped(&mut self, stop: Option<Stop>) -> bool {
        self.bench.read_screen();
        if let Some(&last) = self.bench.take_screen().last() {
            self.in_mid_line = last != b'\n';
        }
        match stop.map(|stop| self.bench.pause_for(stop)) {
            None | Some(Ok(_) | Err(Fault::Waits { .. })) => {}
            Some(Err(fault)) => (self.running, self.fault) = (false, Some(fault)),
        }
        stop.is_some()
    }
}
