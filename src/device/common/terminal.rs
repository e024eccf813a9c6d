//! The terminal, and the wires between it and a UART.
//!
//! In an ordinary run the wires take no time, and a key waits until the UART has room for it. On a
//! timed line each character takes its time, and arrives whether or not there is room.

use super::remark::{Remark, Remarks};
use crate::cpu::{Backplane, Poll};
use crate::ic::{Mishap, Uart};
use crate::time::Time;
use std::collections::VecDeque;

/// One character of 8N2 at 9600 baud, the fastest that any of these consoles ran.
const SHORTEST_CHARACTER: Time = Time::us(1146);

#[derive(Debug, Default)]
pub(in crate::device) struct Terminal {
    /// How long a character takes, on a timed line.
    character: Option<Time>,
    /// Typed, each with the time at which it has arrived.
    keys: VecDeque<(Time, u8)>,
    /// Whether the UART that was last looked at holds a key.
    unread: bool,
    /// Sent, each with the time at which it has arrived.
    printed: VecDeque<(Time, u8)>,
}

impl Terminal {
    pub fn new(character: Option<Time>) -> Self {
        Self { character, ..Self::default() }
    }

    pub fn is_timed(&self) -> bool {
        self.character.is_some()
    }

    pub fn character_time(&self) -> Option<Time> {
        self.character
    }

    /// Whether a key has been typed and not yet read.
    pub fn key_is_down(&self) -> bool {
        self.unread || !self.keys.is_empty()
    }

    /// How many keys have not yet reached a UART by `now`.
    pub fn keys_under_way(&self, now: Time) -> usize {
        self.keys.len() - self.keys.partition_point(|&(arrives, _)| arrives <= now)
    }

    pub fn press(&mut self, now: Time, key: u8) {
        let Some(character) = self.character else {
            self.keys = [(now, key)].into();
            return;
        };
        // A UART keeps the oldest or the newest, so a program that reads nothing needs no more.
        if self.keys.get(2).is_some_and(|&(arrives, _)| arrives <= now) {
            self.keys.remove(1);
        }
        let begins = self.keys.back().map_or(now, |&(last, _)| last.max(now));
        self.keys.push_back((begins + character, key));
    }

    /// What has been printed by `now`. A terminal drops bit 7, and a line does not.
    pub fn take_printed(&mut self, now: Time) -> Vec<u8> {
        let mask = if self.is_timed() { 0xFF } else { 0x7F };
        let arrived = self.printed.partition_point(|&(arrives, _)| arrives <= now);
        self.printed.drain(..arrived).map(|(_, byte)| byte & mask).collect()
    }
}

/// A UART, wired to the terminal.
#[derive(Debug, Default)]
pub(in crate::device) struct Console<U> {
    uart: U,
    /// When the character that is on TxD will have gone.
    sending_until: Option<Time>,
    /// When a character was written, if the program has not looked at the status since.
    blind_write: Option<Time>,
}

/// What a console is wired to.
pub(in crate::device) struct Wires<'a> {
    pub terminal: &'a mut Terminal,
    pub remarks: &'a mut Remarks,
}

impl<U: Uart> Console<U> {
    pub fn new(uart: U) -> Self {
        Self { uart, sending_until: None, blind_write: None }
    }

    pub fn read_status(&mut self, plane: &mut Backplane, mut wires: Wires) -> u8 {
        self.catch_up(plane, &mut wires);
        self.blind_write = None;
        let terminal = wires.terminal;
        plane.polled(if terminal.is_timed() {
            // A key may come at any time, so the machine neither pauses nor counts as hung.
            let next_key = terminal.keys.front().map(|&(arrives, _)| arrives);
            let next = next_key.into_iter().chain(self.sending_until).min();
            Poll::until(next.unwrap_or(plane.now + Time::secs(3600)))
        } else {
            Poll::key(terminal.key_is_down())
        });
        self.uart.status()
    }

    pub fn write_control(&mut self, plane: &mut Backplane, mut wires: Wires, value: u8) {
        self.catch_up(plane, &mut wires);
        self.uart.write_control(value);
        wires.terminal.unread = self.uart.is_full();
    }

    pub fn read_data(&mut self, plane: &mut Backplane, mut wires: Wires) -> u8 {
        self.catch_up(plane, &mut wires);
        let byte = self.uart.read_data();
        wires.terminal.unread = self.uart.is_full();
        byte
    }

    pub fn write_data(&mut self, plane: &mut Backplane, wires: Wires, value: u8) {
        let now = plane.now;
        self.advance(wires.terminal, now);
        let mut outcome = self.uart.write_data(value);
        // Wires that take no time are always ready, and real ones would not have been.
        let hasty = self.blind_write.replace(now).is_some_and(|at| now - at < SHORTEST_CHARACTER);
        if hasty && !wires.terminal.is_timed() {
            outcome = outcome.and(Err(Mishap::NotReady));
        }
        if let Err(mishap) = outcome {
            wires.remarks.raise(Remark::Console { chip: U::NAME, mishap, at: plane.pc });
        }
        self.sending_until.get_or_insert(now);
        self.advance(wires.terminal, now);
    }

    /// Lets TxD run on to `now`.
    #[inline]
    pub fn advance(&mut self, terminal: &mut Terminal, now: Time) {
        while let Some(free) = self.sending_until.take_if(|free| *free <= now) {
            if let Some(byte) = self.uart.txd() {
                let arrives = free + terminal.character.unwrap_or_default();
                terminal.printed.push_back((arrives, byte));
                self.sending_until = Some(arrives);
            }
        }
    }

    /// Keys are handed over only when the program looks, which it cannot tell from their arriving
    /// earlier. So one terminal can serve whichever of two UARTs is in use.
    fn catch_up(&mut self, plane: &Backplane, wires: &mut Wires) {
        let terminal = &mut *wires.terminal;
        self.advance(terminal, plane.now);
        while let Some(&(arrives, key)) = terminal.keys.front() {
            let has_room = self.uart.is_listening() && !self.uart.is_full();
            if arrives > plane.now || !(has_room || terminal.is_timed()) {
                break;
            }
            terminal.keys.pop_front();
            if let Err(mishap) = self.uart.rxd(key) {
                wires.remarks.raise(Remark::Console { chip: U::NAME, mishap, at: plane.pc });
            }
        }
        terminal.unread = self.uart.is_full();
    }
}
