//! The Universal PROM Programmer, which times its own pulses.
//!
//! | Port | Write | Read |
//! | --- | --- | --- |
//! | F0 | program this byte | the byte |
//! | F1 | bits 0–3 high address, 4 upper nibble, 5 socket 1 | status |
//! | F2 | low address | |
//!
//! The chip's socket has the personality card for its part, and the other socket has no card.
//!
//! Not emulated: the cards for 4-bit PROMs, so the nibble bit does nothing; and the time for which
//! a read holds the CPU.

use crate::device::common::machine::Peripherals;
use crate::prom::{Moment, Offset, Part, Pins, Pulse};
use crate::time::Time;

const BUSY: u8 = 0x01;
const DONE: u8 = 0x02;
const FAILED_TO_PROGRAM: u8 = 0x04;
const PROGRAMMING_ERROR: u8 = 0x08;
const ADDRESS_ERROR: u8 = 0x10;
const HARDWARE_ERROR: u8 = 0x20;
const BOARD_SENSE_ERROR: u8 = 0x40;
const ORIENTATION_ERROR: u8 = 0x80;

const SOCKET_1: u8 = 0x20;

/// One of the two sockets, each of which has its own personality card.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum UppSocket {
    One,
    /// The monitor's `X`.
    #[default]
    Two,
}

impl std::str::FromStr for UppSocket {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text {
            "1" => Ok(Self::One),
            "2" => Ok(Self::Two),
            _ => Err("the UPP has sockets 1 and 2"),
        }
    }
}

/// What a card does with a byte that is written to it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Method {
    /// Unless it is right already: pulses until it reads back, and then four times as many.
    UntilItReads { most_tries: u64 },
    /// Unless it is right already: one pulse.
    Once,
    /// One pulse, whatever it reads. The host makes the passes.
    OnePass,
}

/// A personality card. Each pulse has a period, which begins with the set-up time and ends with
/// the byte being read back.
#[derive(Debug)]
pub(super) struct Card {
    parts: &'static [Part],
    pub method: Method,
    set_up: Time,
    pulse: Time,
    period: Time,
}

const CARDS: [Card; 3] = [
    // The 872. Its method is a choice, after the Intellec 8's monitor.
    Card {
        parts: &[Part::I8702A, Part::I8702AS614, Part::I8702AS314, Part::I8702AS714],
        method: Method::UntilItReads { most_tries: 16 },
        set_up: Time::us(100),
        pulse: Time::ms(3),
        period: Time::ms(20),
    },
    // The 878.
    Card {
        parts: &[Part::I2708, Part::I2704],
        method: Method::OnePass,
        set_up: Time::us(20),
        pulse: Time::ms(1),
        period: Time::us(1040),
    },
    // The 816 and the 832.
    Card {
        parts: &[Part::I2758, Part::I2716, Part::I2732],
        method: Method::Once,
        set_up: Time::us(20),
        pulse: Time::ms(50),
        period: Time::us(50_040),
    },
];

impl Card {
    pub fn for_part(part: Part) -> Option<&'static Self> {
        CARDS.iter().find(|card| card.parts.contains(&part))
    }
}

/// What happens next in a period.
#[derive(Debug, Clone, Copy)]
enum Phase {
    Drive,
    PulseOn,
    PulseOff,
    ReadBack,
    Judge,
}

/// A byte that is being programmed.
#[derive(Debug, Clone, Copy)]
struct Write {
    pins: Pins,
    /// When the first period began, and which instruction asked for it.
    started: Moment,
    /// Periods finished.
    given: u64,
    /// How many there will be, once that is known.
    total: Option<u64>,
    phase: Phase,
    /// When that phase comes.
    due: Time,
}

#[derive(Debug)]
pub(super) struct Upp {
    pub high: u8,
    pub low: u8,
    part: Part,
    socket: UppSocket,
    card: &'static Card,
    /// Never 00, which would mean that no programmer is there.
    status: u8,
    write: Option<Write>,
}

impl Upp {
    pub fn new(part: Part, card: &'static Card, socket: UppSocket) -> Self {
        Self { high: 0, low: 0, part, socket, card, status: DONE, write: None }
    }

    pub fn status(&self) -> u8 {
        self.status
    }

    /// The status stays as it is until at least this time.
    pub fn busy_until(&self) -> Option<Time> {
        let write = self.write.as_ref()?;
        let soonest = write.total.unwrap_or(((write.given + 1) * 5).min(self.most_tries()));
        Some(write.started.time + self.card.period * soonest)
    }

    fn most_tries(&self) -> u64 {
        match self.card.method {
            Method::UntilItReads { most_tries } => most_tries,
            Method::Once | Method::OnePass => 1,
        }
    }

    /// A command cuts short the one before it.
    pub fn read(&mut self, peripherals: &mut Peripherals, at: Moment) -> u8 {
        let socket = &mut peripherals.socket;
        socket.pulse_off(at.time);
        let address = Offset(u16::from_be_bytes([self.high & 0x0F, self.low]));
        let chosen = if self.high & SOCKET_1 != 0 { UppSocket::One } else { UppSocket::Two };
        self.write = None;
        self.status = match () {
            () if chosen != self.socket => BOARD_SENSE_ERROR,
            () if address.index() >= self.part.size() => ADDRESS_ERROR,
            () => DONE,
        };
        let select = self.status == DONE;
        socket.drive(at, Pins { address, select, write: false, ..socket.pins() });
        socket.output().unwrap_or(0x00)
    }

    pub fn program(&mut self, peripherals: &mut Peripherals, at: Moment, data: u8) {
        let held = self.read(peripherals, at);
        let socket = &peripherals.socket;
        if self.status != DONE || (held == data && self.card.method != Method::OnePass) {
            return;
        }
        if socket.is_empty() {
            // A card cannot tell an empty socket from a chip that is in backwards.
            self.status = ORIENTATION_ERROR;
            return;
        }
        self.status = BUSY;
        self.write = Some(Write {
            pins: Pins { data, write: true, ..socket.pins() },
            started: at,
            given: 0,
            total: (self.most_tries() == 1).then_some(1),
            phase: Phase::Drive,
            due: at.time + socket.access_time(),
        });
    }

    #[inline]
    pub fn advance(&mut self, peripherals: &mut Peripherals, now: Time) {
        while self.write.as_ref().is_some_and(|write| write.due <= now) {
            self.step(peripherals);
        }
    }

    /// Does what is due.
    #[inline]
    fn step(&mut self, peripherals: &mut Peripherals) {
        let (card, most_tries, socket) = (self.card, self.most_tries(), &mut peripherals.socket);
        let Some(write) = &mut self.write else { return };
        let at = Moment { time: write.due, pc: write.started.pc };
        let (phase, within) = match write.phase {
            Phase::Drive => {
                socket.drive(at, write.pins);
                (Phase::PulseOn, card.set_up)
            }
            Phase::PulseOn => {
                if peripherals.voltage {
                    socket.pulse_on(at, Pulse::Meant);
                }
                peripherals.firings += 1;
                (Phase::PulseOff, card.set_up + card.pulse)
            }
            Phase::PulseOff => {
                socket.pulse_off(at.time);
                (Phase::ReadBack, card.period - socket.access_time())
            }
            Phase::ReadBack => {
                socket.drive(at, Pins { write: false, ..write.pins });
                (Phase::Judge, card.period)
            }
            Phase::Judge => {
                write.given += 1;
                let found = socket.output();
                if write.total.is_none() && found == Some(write.pins.data) {
                    write.total = Some(write.given * 5);
                }
                if write.given == write.total.unwrap_or(most_tries) {
                    let pins = write.pins;
                    self.write = None;
                    return self.conclude(peripherals, pins, found.unwrap_or(0x00));
                }
                (Phase::Drive, Time::ZERO)
            }
        };
        (write.phase, write.due) = (phase, write.started.time + card.period * write.given + within);
    }

    fn conclude(&mut self, peripherals: &mut Peripherals, pins: Pins, found: u8) {
        if found == pins.data {
            self.status = DONE;
            return;
        }
        let needs_erasing = (found ^ pins.data) & (found ^ self.part.erased()) != 0;
        // Only one bit is ever set, because Intel's `upm` compares the whole byte.
        self.status = match () {
            () if !peripherals.voltage => HARDWARE_ERROR,
            () if needs_erasing => PROGRAMMING_ERROR,
            () => FAILED_TO_PROGRAM,
        };
        if self.card.method != Method::OnePass {
            peripherals.socket.give_up(pins.address);
        }
    }
}
