//! OSI's 65A monitor, and its like for the 6800.

use super::{Monitor, Outcome, Sighting, Teletype, search};
use crate::device::{LineFault, Processor, listed_bytes};

const ESC: char = '\x1B';
const PROMPT: &str = "\r\n";
const DRIVERS_PROMPT: &str = "\r\n)";
const ROW: usize = 8;

pub(super) struct Osi {
    processor: Processor,
    /// OSI's 6800 monitor prints a space after a command's letter, and has its registers at 1F29.
    is_osis_6800: bool,
}

impl Osi {
    pub fn new(processor: Processor) -> Self {
        Self { processor, is_osis_6800: false }
    }

    /// The monitor resets the 6850 on its way to the prompt, which may lose or spoil an echo.
    fn end_command(tty: &mut Teletype, key: char) -> Outcome {
        tty.send(key)?;
        tty.hear_until(PROMPT)?;
        let at_prompt = tty.settle()? && tty.screen.ends_with(PROMPT);
        if at_prompt { Ok(()) } else { Err(LineFault::Garbled) }
    }

    /// Code for the wrong CPU could do anything. The reset vector shows which one is there: it
    /// points into the ROM, and the two CPUs keep it in different places.
    fn check_processor(&self, tty: &mut Teletype) -> Outcome {
        let vectors = self.fetch(tty, 0xFFF8, ROW)?;
        if vectors != self.fetch(tty, 0xFFF8, ROW)? {
            return Err(LineFault::Garbled);
        }
        let found = match (vectors[5] >= 0xFE, vectors[6] >= 0xFE) {
            (true, false) => Processor::Mos6502,
            (false, true) => Processor::M6800,
            _ => self.processor,
        };
        if found == self.processor { Ok(()) } else { Err(LineFault::OtherCpu(found.name())) }
    }
}

impl Monitor for Osi {
    /// `R` ends any command of the monitor, and is no digit of a driver's command. ESC leaves the
    /// built-in driver, and only a reset leaves OSI's.
    fn find(&mut self, tty: &mut Teletype) -> Outcome {
        let mut escapes = 0;
        search(tty, &['R'], |tty| {
            if !tty.screen.ends_with(DRIVERS_PROMPT) {
                let found = tty.screen.ends_with(PROMPT);
                return Ok(if found { Sighting::Found } else { Sighting::Unknown });
            }
            escapes += 1;
            if escapes <= 2 {
                return Ok(Sighting::Reply(ESC));
            }
            let order = "make sure that the -50 V is off, and press the machine's reset";
            if escapes > 3 || !tty.user.is_present() || !tty.user.instruct(order) {
                return Err(LineFault::NeedsReset);
            }
            Ok(Sighting::Reply('R'))
        })?;
        tty.probe('L')?;
        self.is_osis_6800 = match tty.screen.as_str() {
            "L" => false,
            "L " => true,
            _ => return Err(LineFault::Garbled),
        };
        Self::end_command(tty, 'R')?;
        self.check_processor(tty)
    }

    fn prompt(&self) -> &'static str {
        PROMPT
    }

    fn echo(&self, index: usize, key: char) -> String {
        if index == 0 && self.is_osis_6800 { format!("{key} ") } else { key.into() }
    }

    fn store(&self, tty: &mut Teletype, address: u16, bytes: &[u8]) -> Outcome {
        let last = self.type_all_but_last(tty, &format!("L{address:04X}"))?;
        tty.type_echoed(&last.to_string())?;
        tty.expect_quiet()?;
        for byte in bytes {
            tty.type_echoed(&format!("{byte:02X}"))?;
        }
        Self::end_command(tty, 'R')
    }

    /// `P` never ends, and runs the key that stops it as a command. A space is none.
    fn fetch(&self, tty: &mut Teletype, address: u16, length: usize) -> Outcome<Vec<u8>> {
        let last = self.type_all_but_last(tty, &format!("P{address:04X}"))?;
        tty.type_echoed(&last.to_string())?;
        tty.expect(PROMPT)?;
        let mut bytes = Vec::new();
        while bytes.len() < length {
            let row: Outcome<String> = (0..3 * ROW + PROMPT.len()).map(|_| tty.next()).collect();
            let row = row?.strip_suffix(" \r\n").map(|row| listed_bytes(row, None).bytes);
            bytes.extend(row.filter(|row| row.len() == ROW).ok_or(LineFault::Garbled)?);
        }
        Self::end_command(tty, ' ')?;
        bytes.truncate(length);
        Ok(bytes)
    }

    /// The same bytes suit both CPUs: they mask interrupts, and end with the program counter.
    fn prepare_go(&self, tty: &mut Teletype, entry: u16) -> Outcome<String> {
        let address = if self.is_osis_6800 { 0x1F29 } else { 0x0129 };
        let [high, low] = entry.to_be_bytes();
        let registers = [0x10, 0x00, 0x00, 0x04, 0x28, high, low];
        self.store(tty, address, &registers)?;
        if self.fetch(tty, address, registers.len())? != registers {
            return Err(LineFault::BadRam { at: address });
        }
        Ok("G".into())
    }
}
