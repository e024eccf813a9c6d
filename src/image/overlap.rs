//! What happens where two records, or two inputs, give different bytes for one address.

use std::fmt;

/// Which byte is kept where records or inputs disagree.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Overlap {
    /// Neither: the input is refused.
    #[default]
    Error,
    Last,
    First,
}

impl Overlap {
    pub(crate) const ALL: [Self; 3] = [Self::Error, Self::Last, Self::First];

    /// Its name on the command line.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Last => "last",
            Self::First => "first",
        }
    }
}

/// How the lines of one file disagree.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Clash {
    /// How many addresses were given more than one value.
    pub count: usize,
    /// The lowest of them.
    pub address: u32,
    pub earlier: StatedByte,
    pub later: StatedByte,
}

/// The byte that one line gives for an address.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct StatedByte {
    pub line: u32,
    pub byte: u8,
}

impl fmt::Display for Clash {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { count, address, earlier, later } = self;
        write!(f, "address {address:04X} is {:02X} on line {}", earlier.byte, earlier.line)?;
        write!(f, " and {:02X} on line {}", later.byte, later.line)?;
        match count - 1 {
            0 => Ok(()),
            1 => f.write_str(", and 1 more address has two values"),
            more => write!(f, ", and {more} more addresses have two values"),
        }
    }
}
