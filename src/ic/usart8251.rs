//! Intel 8251 USART.
//!
//! Pins: C/D, RD, WR, D0–D7, RxD, TxD. Not emulated: synchronous traffic, parity and framing
//! errors, and the modem lines.
//!
//! A real one does nothing between a reset and its mode. This one works until its first control
//! write, and reports the mishap.

use super::{Mishap, Uart};

const TX_READY: u8 = 0x01;
const RX_READY: u8 = 0x02;
const TX_EMPTY: u8 = 0x04;
const OVERRUN: u8 = 0x10;

const CLOCK_FACTOR: u8 = 0x03;
const SINGLE_SYNC: u8 = 0x80;

const TX_ENABLE: u8 = 0x01;
const RX_ENABLE: u8 = 0x04;
const ERROR_RESET: u8 = 0x10;
const INTERNAL_RESET: u8 = 0x40;

/// What the next control write is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Expecting {
    Mode,
    SyncCharacters(u8),
    Command,
}

#[derive(Debug)]
pub(crate) struct Usart {
    expecting: Expecting,
    /// Whether to report a character that is written before the first control write.
    untouched: bool,
    word_mask: u8,
    command: u8,
    received: u8,
    full: bool,
    overrun: bool,
    to_send: Option<u8>,
    sending: bool,
}

/// As the reset pin leaves it.
impl Default for Usart {
    fn default() -> Self {
        Self { untouched: true, ..Self::preset() }
    }
}

impl Usart {
    /// For a program that is started without the monitor that would have set the chip up.
    pub fn preset() -> Self {
        Self {
            expecting: Expecting::Mode,
            untouched: false,
            word_mask: 0xFF,
            command: TX_ENABLE | RX_ENABLE,
            received: 0,
            full: false,
            overrun: false,
            to_send: None,
            sending: false,
        }
    }

    fn take_mode(&mut self, mode: u8) {
        (self.untouched, self.command) = (false, 0);
        self.word_mask = 0xFF >> (3 - (mode >> 2 & 3));
        self.expecting = match mode & CLOCK_FACTOR {
            0 if mode & SINGLE_SYNC != 0 => Expecting::SyncCharacters(1),
            0 => Expecting::SyncCharacters(2),
            _ => Expecting::Command,
        };
    }
}

impl Uart for Usart {
    const NAME: &'static str = "8251";

    fn status(&self) -> u8 {
        let bit = |on: bool, bit: u8| if on { bit } else { 0 };
        bit(self.to_send.is_none(), TX_READY)
            | bit(self.full, RX_READY)
            | bit(self.to_send.is_none() && !self.sending, TX_EMPTY)
            | bit(self.overrun, OVERRUN)
    }

    /// The first write after a reset is the mode.
    fn write_control(&mut self, value: u8) {
        match self.expecting {
            Expecting::Mode => self.take_mode(value),
            Expecting::SyncCharacters(1) => self.expecting = Expecting::Command,
            Expecting::SyncCharacters(n) => self.expecting = Expecting::SyncCharacters(n - 1),
            Expecting::Command if value & INTERNAL_RESET != 0 => {
                *self = Self { command: 0, sending: self.sending, ..Self::preset() };
            }
            Expecting::Command => {
                self.command = value;
                self.overrun &= value & ERROR_RESET == 0;
            }
        }
    }

    fn read_data(&mut self) -> u8 {
        self.full = false;
        self.received & self.word_mask
    }

    fn write_data(&mut self, value: u8) -> Result<(), Mishap> {
        if self.command & TX_ENABLE == 0 {
            return Err(Mishap::NotSetUp);
        }
        match self.to_send.replace(value & self.word_mask) {
            _ if self.untouched => Err(Mishap::NotSetUp),
            Some(_) => Err(Mishap::NotReady),
            None => Ok(()),
        }
    }

    fn is_listening(&self) -> bool {
        self.command & RX_ENABLE != 0
    }

    fn is_full(&self) -> bool {
        self.full
    }

    /// An overrun keeps the new character.
    fn rxd(&mut self, byte: u8) -> Result<(), Mishap> {
        if !self.is_listening() {
            return Ok(());
        }
        self.received = byte;
        let overrun = std::mem::replace(&mut self.full, true);
        self.overrun |= overrun;
        if overrun { Err(Mishap::Overrun) } else { Ok(()) }
    }

    fn txd(&mut self) -> Option<u8> {
        self.sending = self.to_send.is_some();
        self.to_send.take()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after(mut usart: Usart, writes: &[u8]) -> Usart {
        writes.iter().for_each(|&value| usart.write_control(value));
        usart
    }

    fn works(mut usart: Usart) -> bool {
        usart.rxd(b'K').unwrap();
        let sent = usart.write_data(b'y').is_ok() && usart.txd() == Some(b'y');
        sent && usart.status() & RX_READY != 0 && usart.read_data() == b'K'
    }

    #[test]
    fn the_first_control_write_is_the_mode() {
        for fresh in [Usart::default, Usart::preset] {
            assert!(!works(after(fresh(), &[0xCE])));
            assert!(works(after(fresh(), &[0xCE, 0x27])));
            assert!(!works(after(fresh(), &[0xCE, 0x27, 0x40, 0x27])));
        }
    }

    #[test]
    fn three_zeros_and_a_reset_lead_to_the_mode_from_any_state() {
        for before in [&[][..], &[0x00], &[0x00, 0x16], &[0x80], &[0xCE], &[0xCE, 0x27]] {
            let usart = after(Usart::default(), before);
            assert!(works(after(usart, &[0, 0, 0, 0x40, 0xCE, 0x27])), "{before:?}");
        }
    }

    #[test]
    fn a_character_before_any_set_up_is_sent_and_reported() {
        let mut usart = Usart::default();
        assert_eq!((usart.write_data(b'x'), usart.txd()), (Err(Mishap::NotSetUp), Some(b'x')));
        assert!(works(Usart::preset()));
    }

    #[test]
    fn an_overrun_keeps_the_new_byte_and_shows_until_it_is_reset() {
        let mut usart = after(Usart::default(), &[0xCE, 0x27]);
        assert_eq!((usart.rxd(b'A'), usart.rxd(b'B')), (Ok(()), Err(Mishap::Overrun)));
        assert_eq!((usart.read_data(), usart.status()), (b'B', 0x15));
        assert_eq!(after(usart, &[0x37]).status(), 0x05);
    }

    #[test]
    fn a_seven_bit_mode_drops_bit_7() {
        let mut usart = after(Usart::default(), &[0xCA, 0x27]);
        usart.rxd(0xC1).unwrap();
        assert_eq!(usart.read_data(), 0x41);
    }
}
