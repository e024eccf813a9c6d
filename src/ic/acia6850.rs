//! Motorola 6850 ACIA.
//!
//! Pins: RS, R/W, D0–D7, RxD, TxD. Not emulated: parity and framing errors, the modem lines, and
//! the IRQ pin, of which only the status bit is here.
//!
//! A real one does nothing until it has been set up. This one works, and reports the mishap.

use super::{Mishap, Uart};

const RECEIVED: u8 = 0x01;
const READY_TO_SEND: u8 = 0x02;
const OVERRUN: u8 = 0x20;
const INTERRUPT: u8 = 0x80;

const MASTER_RESET: u8 = 0x03;
const EIGHT_BITS: u8 = 0x10;
const TRANSMIT_CONTROL: u8 = 0x60;
const TRANSMIT_INTERRUPT: u8 = 0x20;
const RECEIVE_INTERRUPT: u8 = 0x80;

/// An overrun shows only once the character before it has been read.
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq)]
enum Receiver {
    #[default]
    Empty,
    Full,
    OverrunHidden,
    OverrunShown,
}

#[derive(Debug, Default)]
pub(crate) struct Acia {
    /// None until the first write.
    control: Option<u8>,
    receiver: Receiver,
    received: u8,
    to_send: Option<u8>,
}

impl Acia {
    fn in_reset(&self) -> bool {
        self.control.is_some_and(|control| control & MASTER_RESET == MASTER_RESET)
    }

    fn word_mask(&self) -> u8 {
        if self.control.is_none_or(|control| control & EIGHT_BITS != 0) { 0xFF } else { 0x7F }
    }
}

impl Uart for Acia {
    const NAME: &'static str = "6850";

    fn status(&self) -> u8 {
        if self.in_reset() {
            return 0;
        }
        let (control, ready) = (self.control.unwrap_or(0), self.to_send.is_none());
        let interrupt = (self.is_full() && control & RECEIVE_INTERRUPT != 0)
            || (ready && control & TRANSMIT_CONTROL == TRANSMIT_INTERRUPT);
        let bit = |on: bool, bit: u8| if on { bit } else { 0 };
        bit(self.is_full(), RECEIVED)
            | bit(ready, READY_TO_SEND)
            | bit(self.receiver == Receiver::OverrunShown, OVERRUN)
            | bit(interrupt, INTERRUPT)
    }

    /// A master reset loses what has not been read, and what has not begun to be sent.
    fn write_control(&mut self, value: u8) {
        self.control = Some(value);
        if self.in_reset() {
            (self.receiver, self.to_send) = (Receiver::Empty, None);
        }
    }

    fn read_data(&mut self) -> u8 {
        self.receiver = match self.receiver {
            Receiver::OverrunHidden => Receiver::OverrunShown,
            _ => Receiver::Empty,
        };
        self.received & self.word_mask()
    }

    fn write_data(&mut self, value: u8) -> Result<(), Mishap> {
        if self.in_reset() {
            return Err(Mishap::NotSetUp);
        }
        match (self.to_send.replace(value & self.word_mask()), self.control) {
            (_, None) => Err(Mishap::NotSetUp),
            (Some(_), _) => Err(Mishap::NotReady),
            _ => Ok(()),
        }
    }

    fn is_listening(&self) -> bool {
        !self.in_reset()
    }

    fn is_full(&self) -> bool {
        self.receiver != Receiver::Empty
    }

    /// An overrun keeps the old character.
    fn rxd(&mut self, byte: u8) -> Result<(), Mishap> {
        match self.receiver {
            _ if self.in_reset() => return Ok(()),
            Receiver::Empty => {
                (self.receiver, self.received) = (Receiver::Full, byte);
                return Ok(());
            }
            Receiver::Full => self.receiver = Receiver::OverrunHidden,
            Receiver::OverrunHidden | Receiver::OverrunShown => {}
        }
        Err(Mishap::Overrun)
    }

    fn txd(&mut self) -> Option<u8> {
        self.to_send.take()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn set_up(control: u8) -> Acia {
        let mut acia = Acia::default();
        acia.write_control(MASTER_RESET);
        acia.write_control(control);
        acia
    }

    #[test]
    fn a_master_reset_holds_the_chip_until_it_is_set_up() {
        let mut acia = set_up(0x11);
        acia.rxd(b'K').unwrap();
        assert_eq!(acia.status(), 0x03);
        acia.write_control(0x03);
        acia.rxd(b'L').unwrap();
        assert_eq!((acia.write_data(b'x'), acia.txd()), (Err(Mishap::NotSetUp), None));
        assert_eq!(acia.status(), 0x00);
        acia.write_control(0x11);
        assert_eq!((acia.write_data(b'y'), acia.txd()), (Ok(()), Some(b'y')));
        assert_eq!(acia.status(), 0x02);
    }

    #[test]
    fn an_overrun_keeps_the_old_byte_and_shows_after_it_is_read() {
        let mut acia = set_up(0x11);
        assert_eq!((acia.rxd(b'A'), acia.rxd(b'B')), (Ok(()), Err(Mishap::Overrun)));
        assert_eq!((acia.status(), acia.read_data()), (0x03, b'A'));
        assert_eq!((acia.status(), acia.read_data()), (0x23, b'A'));
        assert_eq!(acia.status(), 0x02);
    }

    #[test]
    fn bit_7_follows_the_interrupts_that_are_enabled() {
        for (control, idle, with_key) in
            [(0x11, 0x02, 0x03), (0x91, 0x02, 0x83), (0xB1, 0x82, 0x83)]
        {
            let mut acia = set_up(control);
            assert_eq!(acia.status(), idle);
            acia.rxd(b'K').unwrap();
            assert_eq!(acia.status(), with_key);
        }
    }

    #[test]
    fn a_seven_bit_mode_drops_bit_7() {
        for (control, read) in [(0x01, 0x41), (0x11, 0xC1)] {
            let mut acia = set_up(control);
            acia.rxd(0xC1).unwrap();
            assert_eq!(acia.read_data(), read);
        }
    }

    #[test]
    fn a_second_write_replaces_a_character_that_has_not_been_sent() {
        let mut acia = set_up(0x11);
        assert_eq!((acia.write_data(b'a'), acia.status()), (Ok(()), 0x00));
        assert_eq!((acia.write_data(b'b'), acia.txd()), (Err(Mishap::NotReady), Some(b'b')));
    }
}
