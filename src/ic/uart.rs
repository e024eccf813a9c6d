//! The pins that the ACIA and the USART have in common.

/// How a character was lost, or would have been on a real chip.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mishap {
    /// It was written before the chip had been set up.
    NotSetUp,
    /// It was written over one that had not yet been sent.
    NotReady,
    /// It arrived before the one before it had been read.
    Overrun,
}

/// RxD and TxD carry whole characters. Whatever is wired to them decides how long each takes.
pub(crate) trait Uart {
    const NAME: &'static str;

    // The bus's side.

    fn status(&self) -> u8;
    fn write_control(&mut self, value: u8);
    fn read_data(&mut self) -> u8;
    fn write_data(&mut self, value: u8) -> Result<(), Mishap>;

    // The line's side.

    /// Whether a character on RxD would be received.
    fn is_listening(&self) -> bool;

    /// Whether a received character is waiting to be read.
    fn is_full(&self) -> bool;

    /// A character has arrived on RxD.
    fn rxd(&mut self, byte: u8) -> Result<(), Mishap>;

    /// TxD is free: the character that starts on it now, if one is waiting.
    fn txd(&mut self) -> Option<u8>;
}
