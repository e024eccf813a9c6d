//! What a CPU is plugged into: memory, devices and the clock.

use super::access::{Relay, Request, Signals};
use super::{Access, Memory, Page, WriteRun};
use crate::prom::{Moment, Offset};
use crate::time::{Clock, Time};

/// Why a CPU stopped running.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stop {
    /// It does nothing but wait for the operator.
    WantsKey,
    /// The driver went back to its caller.
    Returned,
    /// It polls a device that will never change.
    Waits { at: u16 },
    /// A halt, a jam, or an opcode with no dependable effect.
    Jammed { at: u16, opcode: u8 },
    /// It came to an address where nothing was ever put.
    Lost { at: u16, from: u16 },
    /// Two cards drove the data bus at once.
    Contention { at: u16 },
}

/// A device's word that a read changed nothing, and would give the same again for a while.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Poll {
    /// When the answer changes by itself.
    pub until: Time,
    /// Whether the operator can change it.
    pub operator: bool,
}

impl Poll {
    pub const OPERATOR: Self = Self { until: Time::NEVER, operator: true };

    /// For a serial port's status, which only the operator can change, and only by typing.
    pub fn key(is_down: bool) -> Self {
        Self { until: Time::NEVER, operator: !is_down }
    }

    pub fn until(until: Time) -> Self {
        Self { until, operator: false }
    }
}

/// One cycle of the memory bus, with its address and its data.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Cycle {
    Read(u16, u8),
    Write(u16, u8),
    /// The 6800 drives the address lines, but with VMA low.
    Idle(u16),
}

impl Cycle {
    pub fn address(self) -> u16 {
        let (Self::Read(address, _) | Self::Write(address, _) | Self::Idle(address)) = self;
        address
    }
}

/// Everything on a bus that is not plain memory. An access is taken to change something unless
/// the device calls `Backplane::polled` or `Backplane::harmless`.
pub(crate) trait Devices {
    fn read(&mut self, plane: &mut Backplane, address: u16) -> u8;
    fn write(&mut self, plane: &mut Backplane, address: u16, value: u8);

    fn input(&mut self, _plane: &mut Backplane, _port: u8) -> u8 {
        0xFF
    }

    fn output(&mut self, _plane: &mut Backplane, _port: u8, _value: u8) {}

    /// Whether this access leaves the backplane's memory alone, neither reading nor changing it.
    /// Only such accesses can be replayed, as memory is not kept up to date during a replay.
    fn is_replayable(&self, _access: Access) -> bool {
        false
    }

    /// For a replay: takes all the writes, if they are ones that always get the same answer, which
    /// then needs no checking. Otherwise it takes none, and gives false.
    fn take_unchanging(&mut self, _run: WriteRun) -> bool {
        false
    }
}

pub(crate) struct Backplane {
    pub memory: Memory,
    pub now: Time,
    pub clock: Clock,
    /// Those finished; the one under way is not counted.
    pub instructions: u64,
    /// The address of the instruction under way, or of the last one.
    pub pc: u16,
    /// When the runner next looks up from running instructions.
    pub(super) alarm: Time,
    pub(super) signals: Signals,
    pub(super) last_programmed: Option<Offset>,
    pub(super) relay: Relay,
    pub(super) accesses: u64,
    pub(super) polls: u64,
    /// While a polling loop is watched: the addresses written, with what they held before.
    pub(super) journal: Option<Vec<(u16, u8)>>,
    /// The memory cycles that have run, while somebody wants them.
    pub(super) cycles: Option<Vec<Cycle>>,
}

/// A loop that writes to more addresses than this is doing work, not waiting.
const JOURNAL_LIMIT: usize = 32;

impl Backplane {
    pub fn moment(&self) -> Moment {
        Moment { time: self.now, pc: self.pc }
    }

    /// The access changed nothing, and its answer never will: it is as good as ROM.
    pub fn harmless(&mut self) {
        self.polls += 1;
    }

    pub fn polled(&mut self, poll: Poll) {
        self.harmless();
        self.signals.poll = Some(self.signals.poll.map_or(poll, |other| Poll {
            until: other.until.min(poll.until),
            operator: other.operator || poll.operator,
        }));
        self.alarm = Time::ZERO;
    }

    /// The access asks for this byte of the chip to be programmed, with or without the voltage.
    /// The runner finds a driver's passes by it.
    #[inline(always)]
    pub fn programming(&mut self, offset: Offset) {
        let is_again = self.last_programmed.replace(offset) == Some(offset);
        self.signal_request(if is_again { Request::Again } else { Request::Byte(offset) });
    }

    #[inline(always)]
    pub(super) fn signal_request(&mut self, request: Request) {
        self.signals.programming.get_or_insert(request);
        self.alarm = Time::ZERO;
    }

    /// Stops the CPU at the end of this instruction.
    pub fn halt(&mut self, stop: Stop) {
        self.signals.stop.get_or_insert(stop);
        self.alarm = Time::ZERO;
    }

    #[inline(always)]
    pub(super) fn tick(&mut self, cycles: u64) {
        self.now += self.clock.period * cycles;
    }

    /// Starts to keep every memory cycle, which makes them all slow.
    pub(super) fn log_cycles(&mut self) {
        self.memory.observe(true);
        self.cycles = Some(Vec::new());
    }

    /// Stops keeping cycles, and gives those that were kept.
    pub(super) fn take_cycles(&mut self) -> Vec<Cycle> {
        self.memory.observe(false);
        self.cycles.take().unwrap_or_default()
    }

    #[inline(always)]
    pub(super) fn note_cycle(&mut self, cycle: Cycle) {
        if let Some(cycles) = &mut self.cycles {
            cycles.push(cycle);
        }
    }

    /// How many device accesses have changed something.
    pub(super) fn changes(&self) -> u64 {
        self.accesses - self.polls
    }

    #[inline(always)]
    pub(super) fn note_write(&mut self, address: u16) {
        if self.journal.is_some() {
            self.add_to_journal(address);
        }
    }

    #[cold]
    fn add_to_journal(&mut self, address: u16) {
        let Some(journal) = &mut self.journal else { return };
        if journal.len() == JOURNAL_LIMIT {
            self.journal = None;
        } else if journal.iter().all(|&(known, _)| known != address) {
            journal.push((address, self.memory.peek(address)));
        }
    }
}

pub(crate) struct Bus<D> {
    pub plane: Backplane,
    pub devices: D,
}

impl<D: Devices> Bus<D> {
    pub fn new(memory: Memory, clock: Clock, devices: D) -> Self {
        let plane = Backplane {
            memory,
            now: Time::ZERO,
            clock,
            instructions: 0,
            pc: 0,
            alarm: Time::ZERO,
            signals: Signals::default(),
            last_programmed: None,
            relay: Relay::Off,
            accesses: 0,
            polls: 0,
            journal: None,
            cycles: None,
        };
        Self { plane, devices }
    }

    /// A read by another master of the bus. What a device says of it does not concern the runner.
    pub fn read_without_cpu(&mut self, address: u16) -> u8 {
        let value = self.read(address);
        self.plane.signals = Signals::default();
        value
    }

    pub fn write_without_cpu(&mut self, address: u16, value: u8) {
        self.write(address, value);
        self.plane.signals = Signals::default();
    }

    #[inline(always)]
    pub(super) fn read(&mut self, address: u16) -> u8 {
        if self.plane.memory.reads_directly(address) {
            self.plane.memory.peek(address)
        } else {
            self.read_slowly(address)
        }
    }

    #[inline(always)]
    pub(super) fn write(&mut self, address: u16, value: u8) {
        if self.plane.memory.writes_directly(address) {
            self.plane.note_write(address);
            self.plane.memory.fit(address, value);
        } else {
            self.write_slowly(address, value);
        }
    }

    #[cold]
    #[inline(never)]
    fn read_slowly(&mut self, address: u16) -> u8 {
        self.plane.now += self.plane.memory.wait(address);
        let value = if self.plane.memory.kind(address) == Page::Device {
            self.access(Access::Read(address))
        } else {
            self.plane.memory.peek(address)
        };
        self.plane.note_cycle(Cycle::Read(address, value));
        value
    }

    #[inline(never)]
    fn write_slowly(&mut self, address: u16, value: u8) {
        self.plane.now += self.plane.memory.wait(address);
        self.plane.note_cycle(Cycle::Write(address, value));
        if self.plane.memory.kind(address) == Page::Device {
            self.access(Access::Write(address, value));
        } else {
            self.plane.note_write(address);
            self.plane.memory.store(address, value);
        }
    }

    #[inline(never)]
    pub(super) fn input(&mut self, port: u8) -> u8 {
        self.access(Access::Input(port))
    }

    #[inline(never)]
    pub(super) fn output(&mut self, port: u8, value: u8) {
        self.access(Access::Output(port, value));
    }
}
