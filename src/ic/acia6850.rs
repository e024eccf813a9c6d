//! Motorola 6850 ACIA.
//!
//! Pins: RS, R/W, D0–D7, RxD, TxD. Not emulated: baud rate, word format, errors, the modem lines
//! and IRQ.

use super::Terminal;

const RECEIVED: u8 = 0x01;
const READY_TO_SEND: u8 = 0x02;
const MASTER_RESET: u8 = 0x03;

#[derive(Debug, Default)]
pub(crate) struct Acia {
    in_reset: bool,
    received: u8,
}

impl Acia {
    pub fn status(&self, terminal: &Terminal) -> u8 {
        match terminal.key {
            _ if self.in_reset => 0,
            Some(_) => READY_TO_SEND | RECEIVED,
            None => READY_TO_SEND,
        }
    }

    /// A master reset loses a key that has come and was not read.
    pub fn control(&mut self, terminal: &mut Terminal, value: u8) {
        self.in_reset = value & MASTER_RESET == MASTER_RESET;
        if self.in_reset {
            terminal.key = None;
        }
    }

    pub fn receive(&mut self, terminal: &mut Terminal) -> u8 {
        self.received = terminal.key.take().unwrap_or(self.received);
        self.received
    }

    pub fn send(&self, terminal: &mut Terminal, value: u8) {
        if !self.in_reset {
            terminal.print(value);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_master_reset_holds_the_chip_until_it_is_set_up() {
        let (mut acia, mut terminal) = (Acia::default(), Terminal::default());
        terminal.key = Some(b'K');
        assert_eq!(acia.status(&terminal), 0x03);
        acia.control(&mut terminal, 0x03);
        acia.send(&mut terminal, b'x');
        assert_eq!(acia.status(&terminal), 0x00);
        acia.control(&mut terminal, 0x11);
        acia.send(&mut terminal, b'y');
        assert_eq!((acia.status(&terminal), &terminal.screen[..]), (0x02, &b"y"[..]));
    }
}
