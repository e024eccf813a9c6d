//! A seven-bit terminal on a line that takes no time.

#[derive(Debug, Default)]
pub(crate) struct Terminal {
    /// Typed, and not yet read by the CPU.
    pub key: Option<u8>,
    /// Printed, and not yet seen by the operator.
    pub screen: Vec<u8>,
}

impl Terminal {
    pub fn print(&mut self, byte: u8) {
        self.screen.push(byte & 0x7F);
    }
}
