//! The words for each `Finding`.

use crate::address::typed;
use crate::diagnosis::{Cropping, Erasure, Finding, Misplacement, Occupied};
use crate::text::counted;
use std::fmt::{self, Display, Formatter};

impl Display for Finding {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Pattern(pattern) => pattern.fmt(f),
            Self::Misplaced(cause) => cause.fmt(f),
            Self::StuckBit(stuck) => write!(
                f,
                "bit {} at offset {} is stuck at {}; erasing will not cure it, so use another chip",
                stuck.bit,
                stuck.offset,
                u8::from(stuck.level)
            ),
            Self::NotErased { factory, cure } => {
                match factory.map(|part| part.to_string().to_uppercase()) {
                    Some(part) => write!(
                        f,
                        "the chip was not erased: an {part} comes from the factory with every bit programmed"
                    ),
                    None => f.write_str(
                        "the chip was not erased, and programming cannot take a bit back",
                    ),
                }?;
                // The burn has spoilt the bytes that the image covers, so they need no saving.
                match cure {
                    Erasure::Whole => f.write_str("; use --erase"),
                    Erasure::Patch => {
                        f.write_str("; use --patch, which keeps all that the image does not cover")
                    }
                    Erasure::Lamp { .. } => write!(f, "; {cure}"),
                }
            }
            Self::VoltageOff(voltage) => {
                write!(f, "the programming voltage ({voltage}) was off; use --switch on")
            }
            Self::NoPulse => {
                f.write_str("no pulse reached the chip; look at the driver with --trace")
            }
            Self::SmallDose => f.write_str(
                "some bits had too small a dose; program again, which needs no erasing, or check \
                 the driver and --clock",
            ),
            Self::Unchanged => f.write_str(
                "no bit of the chip changed; check that the programming voltage was on and that \
                 the chip is in the programming socket, and program again",
            ),
            Self::StoppedEarly => f.write_str(
                "the driver stops at the first byte that fails, so the rest were not programmed",
            ),
            Self::NotBlank { bytes, erased, offset, found, why } => {
                let bytes = counted(*bytes, "byte");
                write!(
                    f,
                    "{bytes} other than {erased:02X}, the first at offset {offset:04X} ({found:02X})"
                )?;
                f.write_str(match why {
                    Occupied::StuckBit => "; it has a stuck bit, which erasing will not cure",
                    Occupied::Factory => "; that is how it comes from the factory, so erase it",
                    Occupied::Data => {
                        "; to use it again, save what it holds with `promtool dump`, and then erase it"
                    }
                    Occupied::Dump => "",
                })
            }
            Self::Lacking { bytes, addresses, base } => {
                let (bytes, first, last) =
                    (counted(*bytes, "byte"), addresses.start(), addresses.end());
                write!(
                    f,
                    "the dump lacks {bytes} that the image has, from {first:04X} to {last:04X}"
                )?;
                base.iter().try_for_each(|base| {
                    write!(f, "; to compare only what the dump holds, use --base {}", typed(*base))
                })
            }
        }
    }
}

impl Display for Misplacement {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoSocket { decoding } => {
                write!(f, "no socket answers there: {decoding}; check board.toml and --origin")
            }
            Self::EmptySocket => f.write_str("the socket is empty; program a chip for it"),
            Self::BeyondTheChips { addresses, chips, decoding, cure } => {
                write!(f, "the image has data at {addresses}, where the board has no chip")?;
                chips.iter().try_for_each(|chips| write!(f, " (its chips are at {chips})"))?;
                match cure {
                    Some(cure) => write!(f, "; {cure}"),
                    None => write!(f, ": {decoding}; check board.toml and --origin"),
                }
            }
            Self::HalfSocket { seated, needed } => {
                write!(f, "a {seated} fills only the lower half of its socket; use a {needed}")
            }
            Self::Silent { socket, why } => {
                write!(
                    f,
                    "the chip in socket {socket} holds this data, but {why}; correct board.toml"
                )
            }
            Self::Elsewhere { socket, addresses } => write!(
                f,
                "the chip in socket {socket} holds this data, but the jumpers and switches put it at \
                 {addresses}; correct board.toml, or place the image with --origin"
            ),
            Self::ChangedOver { sockets: [low, high] } => {
                write!(f, "the chips in sockets {low} and {high} are changed over; swap them back")
            }
            Self::WrongSocket { socket, addresses, home } => write!(
                f,
                "the chip in socket {socket}, at {addresses}, holds this data; move it to socket \
                 {home}, or correct board.toml"
            ),
        }
    }
}

impl Display for Cropping {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("to compare only what the chips hold, ")?;
        match self {
            Self::Base(base) => write!(f, "use --base {}", typed(*base)),
            Self::Exclude { origin, ranges } => {
                f.write_str("verify the output of `promtool convert IMAGE -f ihex")?;
                origin.iter().try_for_each(|origin| write!(f, " --origin {}", typed(*origin)))?;
                for range in ranges {
                    write!(f, " --exclude {}-{}", typed(*range.start()), typed(*range.end()))?;
                }
                f.write_str("`")
            }
        }
    }
}
