//! The Universal PROM Programmer, which times its own pulses.
//!
//! | Port | Write | Read |
//! | --- | --- | --- |
//! | F0 | program this byte | the byte |
//! | F1 | bits 0–3 high address, 4 upper nibble, 5 the 16-pin socket | status |
//! | F2 | low address | |
//!
//! Its method is a choice, after the Intellec 8's monitor: pass over a byte that is right already;
//! else give pulses until it reads back, and then four times as many.
//!
//! Not emulated: the 16-pin socket, which is empty, and the time that a read takes.

use crate::device::common::machine::Peripherals;
use crate::prom::{Moment, Offset, Pins, Pulse};
use crate::time::Time;

const BUSY: u8 = 0x01;
const DONE: u8 = 0x02;
const FAILED: u8 = 0x04;
const SMALL_SOCKET: u8 = 0x20;

const SET_UP: Time = Time::us(100);
const PULSE: Time = Time::ms(3);
const PERIOD: Time = Time::ms(20);
const MOST_TRIES: u64 = 16;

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

/// What happens next in a period: the pulse begins, it ends, the byte is read back.
#[derive(Debug, Clone, Copy)]
enum Phase {
    Begin,
    End,
    ReadBack,
}

#[derive(Debug, Clone, Copy)]
struct Burn {
    pins: Pins,
    /// When the first period began, and which instruction asked for it.
    started: Moment,
    /// Periods finished.
    given: u64,
    /// Known once the byte has read back.
    total: Option<u64>,
    phase: Phase,
}

impl Burn {
    fn next(&self) -> Moment {
        let within = match self.phase {
            Phase::Begin => SET_UP,
            Phase::End => SET_UP + PULSE,
            Phase::ReadBack => PERIOD,
        };
        self.started.after(PERIOD * self.given + within)
    }
}

#[derive(Debug, Default)]
pub(super) struct Upp {
    pub high: u8,
    pub low: u8,
    failed: bool,
    burn: Option<Burn>,
}

impl Upp {
    /// Never 00, which would mean that no programmer is there.
    pub fn status(&self) -> u8 {
        match self.burn {
            Some(_) => BUSY,
            None if self.failed => FAILED,
            None => DONE,
        }
    }

    /// The status stays as it is until at least this time.
    pub fn busy_until(&self) -> Option<Time> {
        let burn = self.burn.as_ref()?;
        let soonest = burn.total.unwrap_or(((burn.given + 1) * 5).min(MOST_TRIES));
        Some(burn.started.time + PERIOD * soonest)
    }

    /// A command cuts short the one before it.
    pub fn read(&mut self, peripherals: &mut Peripherals, at: Moment) -> u8 {
        peripherals.socket.pulse_off(at.time);
        (self.burn, self.failed) = (None, false);
        let address = Offset(u16::from_be_bytes([self.high & 0x0F, self.low]));
        let select = self.high & SMALL_SOCKET == 0;
        peripherals
            .socket
            .drive(at, Pins { address, select, write: false, ..peripherals.socket.pins() });
        peripherals.socket.output().unwrap_or(0x00)
    }

    pub fn program(&mut self, peripherals: &mut Peripherals, at: Moment, data: u8) {
        if self.read(peripherals, at) != data {
            let pins = Pins { data, write: true, ..peripherals.socket.pins() };
            peripherals.socket.drive(at, pins);
            self.burn =
                Some(Burn { pins, started: at, given: 0, total: None, phase: Phase::Begin });
        }
    }

    pub fn advance(&mut self, peripherals: &mut Peripherals, now: Time) {
        while let Some(burn) = self.burn.as_mut().filter(|burn| burn.next().time <= now) {
            let (socket, at) = (&mut peripherals.socket, burn.next());
            match burn.phase {
                Phase::Begin => {
                    if peripherals.voltage && burn.pins.select {
                        socket.pulse_on(at, Pulse::Meant);
                    }
                    peripherals.firings += 1;
                    burn.phase = Phase::End;
                }
                Phase::End => {
                    socket.pulse_off(at.time);
                    burn.phase = Phase::ReadBack;
                }
                Phase::ReadBack => {
                    (burn.given, burn.phase) = (burn.given + 1, Phase::Begin);
                    socket.drive(at, Pins { write: false, ..burn.pins });
                    let ends = burn.given == burn.total.unwrap_or(MOST_TRIES);
                    let good =
                        (ends || burn.total.is_none()) && socket.output() == Some(burn.pins.data);
                    if burn.total.is_none() && good {
                        burn.total = Some(burn.given * 5);
                    } else if ends {
                        if !good {
                            socket.give_up(burn.pins.address);
                        }
                        (self.burn, self.failed) = (None, !good);
                        break;
                    }
                    socket.drive(at, burn.pins);
                }
            }
        }
    }
}
