//! Intel 8251 USART.
//!
//! Pins: C/D, RD, WR, D0–D7, RxD, TxD. Not emulated: synchronous mode, baud rate, word format,
//! errors and the modem lines.

use super::Terminal;

const TX_READY: u8 = 0x01;
const RX_READY: u8 = 0x02;
const TX_EMPTY: u8 = 0x04;

const TX_ENABLE: u8 = 0x01;
const RX_ENABLE: u8 = 0x04;
const INTERNAL_RESET: u8 = 0x40;

#[derive(Debug, Default)]
pub(crate) struct Usart {
    /// None from a reset until the mode has been written.
    command: Option<u8>,
    received: u8,
}

impl Usart {
    /// One that a monitor has set up already.
    pub fn running() -> Self {
        Self { command: Some(TX_ENABLE | RX_ENABLE), received: 0 }
    }

    fn enabled(&self, bit: u8) -> bool {
        self.command.is_some_and(|command| command & bit != 0)
    }

    pub fn status(&self, terminal: &Terminal) -> u8 {
        let received = self.enabled(RX_ENABLE) && terminal.key.is_some();
        TX_READY | TX_EMPTY | if received { RX_READY } else { 0 }
    }

    /// The first write after a reset is the mode; the rest are commands.
    pub fn control(&mut self, value: u8) {
        self.command = match self.command {
            None => Some(0),
            Some(_) if value & INTERNAL_RESET != 0 => None,
            Some(_) => Some(value),
        };
    }

    pub fn receive(&mut self, terminal: &mut Terminal) -> u8 {
        if self.enabled(RX_ENABLE) {
            self.received = terminal.key.take().unwrap_or(self.received);
        }
        self.received
    }

    pub fn send(&self, terminal: &mut Terminal, value: u8) {
        if self.enabled(TX_ENABLE) {
            terminal.print(value);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_silent_until_it_has_a_mode_and_a_command() {
        let (mut usart, mut terminal) = (Usart::default(), Terminal::default());
        terminal.key = Some(b'K');
        usart.control(0xCF);
        usart.send(&mut terminal, b'x');
        assert_eq!(usart.status(&terminal) & RX_READY, 0);
        usart.control(0x25);
        usart.send(&mut terminal, b'y');
        assert_eq!(usart.status(&terminal) & RX_READY, RX_READY);
        assert_eq!((usart.receive(&mut terminal), &terminal.screen[..]), (b'K', &b"y"[..]));
        usart.control(0x40);
        usart.control(0x25);
        usart.send(&mut terminal, b'z');
        assert_eq!(terminal.screen, b"y");
    }
}
