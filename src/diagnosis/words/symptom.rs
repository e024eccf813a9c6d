//! The words for each `Symptom`.

use crate::address::typed;
use crate::diagnosis::{LoadAddress, Symptom};
use crate::text::counted;
use std::fmt::{self, Display, Formatter};

const CHECK_PIN: &str = "check its pin and the socket, and read the chip again";

impl Display for Symptom {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Blank(byte @ (0x00 | 0xFF)) => write!(
                f,
                "blank: every byte is {byte:02X}; if the chip should hold data, check that it is \
                 seated and powered, and read it again"
            ),
            Self::Blank(byte) => write!(
                f,
                "blank: every byte is {byte:02X}, as from a bus that nothing drives; check that \
                 the chip is seated and selected, and read it again"
            ),
            Self::StuckDataLine { line, level } => {
                write!(f, "D{line} is always {level}: that data line may be stuck; {CHECK_PIN}")
            }
            Self::StuckAddressLine { line, is_top } => write!(
                f,
                "A{line} makes no difference, so each block of {} comes twice: that address line \
                 may be stuck{}; {CHECK_PIN}",
                counted(1_usize << line, "byte"),
                if is_top { ", or the part is smaller than the dump" } else { "" }
            ),
            Self::ShortSize(length) => {
                let size = length.next_power_of_two();
                write!(
                    f,
                    "{length} bytes is {} short of {size}: if this is a whole chip, bytes were \
                     lost on the way; read it again, and copy it as binary",
                    size - length
                )
            }
            Self::LoadAddress(load) => write!(
                f,
                "{load}; if so, `promtool convert FILE --base {} -o NEW.bin` drops them",
                typed(load.base)
            ),
        }
    }
}

impl Display for LoadAddress {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "it is 2 bytes longer than a chip of {}, and its first two may be a load address \
             ({:04X})",
            counted(self.size, "byte"),
            self.address
        )
    }
}
