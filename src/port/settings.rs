//! Baud rate and framing.

use std::fmt;
use std::num::NonZeroU32;
use std::str::FromStr;
use std::time::Duration;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Parity {
    None,
    Even,
    Odd,
}

/// The bits of one character, written as in `8N2`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Framing {
    pub(super) data_bits: u8,
    pub(super) parity: Parity,
    pub(super) stop_bits: u8,
}

impl Framing {
    pub const EIGHT_N_1: Self = Self { data_bits: 8, parity: Parity::None, stop_bits: 1 };
    pub const EIGHT_N_2: Self = Self { stop_bits: 2, ..Self::EIGHT_N_1 };

    /// Whether a character carries a whole byte.
    pub fn has_eight_bits(self) -> bool {
        self.data_bits == 8
    }
}

impl FromStr for Framing {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const CURE: &str =
            "give 7 or 8 data bits, N, E or O for the parity, and 1 or 2 stop bits, as in 8N2";
        let [data @ (b'7' | b'8'), parity, stop @ (b'1' | b'2')] = *text.as_bytes() else {
            return Err(CURE);
        };
        let parity = match parity.to_ascii_uppercase() {
            b'N' => Parity::None,
            b'E' => Parity::Even,
            b'O' => Parity::Odd,
            _ => return Err(CURE),
        };
        Ok(Self { data_bits: data - b'0', parity, stop_bits: stop - b'0' })
    }
}

impl fmt::Display for Framing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parity = match self.parity {
            Parity::None => 'N',
            Parity::Even => 'E',
            Parity::Odd => 'O',
        };
        write!(f, "{}{parity}{}", self.data_bits, self.stop_bits)
    }
}

/// How a line is set. Over TCP the far end sets the line, and these only say how long to wait.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct LineSettings {
    pub baud: NonZeroU32,
    pub framing: Framing,
}

impl LineSettings {
    /// How long one character is on the wire, with its start bit.
    pub fn character_time(self) -> Duration {
        let Framing { data_bits, parity, stop_bits } = self.framing;
        let bits = 1 + data_bits + u8::from(parity != Parity::None) + stop_bits;
        Duration::from_secs(bits.into()) / self.baud.get()
    }
}

impl fmt::Display for LineSettings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} baud {}", self.baud, self.framing)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_teletype_takes_a_tenth_of_a_second_for_each_character() {
        let baud = NonZeroU32::new(110).unwrap();
        for framing in ["8N2", "7e2"] {
            let settings = LineSettings { baud, framing: framing.parse().unwrap() };
            assert_eq!(settings.character_time(), Duration::from_millis(100));
            assert_eq!(settings.to_string(), format!("110 baud {}", framing.to_uppercase()));
        }
    }

    #[test]
    fn a_framing_that_no_monitor_could_use_is_refused() {
        for text in ["", "8N", "5N1", "8X1", "8N3", "8N11", "é1"] {
            assert!(text.parse::<Framing>().is_err(), "{text}");
        }
    }
}
