//! The words for each `Pattern`: what was seen, then its cure.

use super::arrangement;
use crate::address::typed;
use crate::diagnosis::explain::{Erasure, Given, Pattern, Realignment, StuckLine};
use crate::text::{counted, listed};
use std::fmt::{self, Display, Formatter};

const CHECK_THE_PIN: &str = "check its pin and the socket";

impl Display for Pattern {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&self.cause())?;
        self.cure().map_or(Ok(()), |cure| write!(f, "; {cure}"))
    }
}

impl Pattern {
    fn cause(&self) -> String {
        match self {
            Self::Uniform { byte, is_erased: true } => {
                format!("the chip is blank (every byte is {byte:02X})")
            }
            Self::Uniform { byte, is_erased: false } => {
                format!("every byte of the chip is {byte:02X}, so it holds no data")
            }
            Self::BlankUnderImage => "the chip is blank wherever the image has data".into(),
            Self::BlankDump { byte } => format!("the dump is blank (every byte is {byte:02X})"),
            Self::WrongBase { base } => {
                format!("the base is wrong: the chip holds what the image has from {base:04X}")
            }
            Self::Shifted { distance, .. } => format!(
                "the chip holds the image shifted {} by {}, as when one of the two has a header \
                 or has lost bytes",
                if *distance > 0 { "up" } else { "down" },
                counted(distance.unsigned_abs(), "byte")
            ),
            Self::NeedlessOptions { given, bad_bytes } => format!(
                "the chip holds the image as it is{}, and not as {} makes it",
                apart_from(*bad_bytes),
                options(given.invert, given.reverse).join(" with ")
            ),
            Self::Rearranged { undo, bad_bytes, .. } => format!(
                "the chip holds the image in another arrangement{}: {}",
                apart_from(*bad_bytes),
                arrangement::describe(undo)
            ),
            Self::StuckDataLines { lines, wrong_bytes } => {
                let states = lines.iter().map(|stuck| stuck.state('D'));
                format!(
                    "{}, which makes {} wrong: {} stuck",
                    listed(states, "and"),
                    counted(*wrong_bytes, "byte"),
                    if lines.len() == 1 { "that data line is" } else { "those data lines are" }
                )
            }
            Self::StuckAddressLine { stuck, while_programming } => {
                let seen = if *while_programming {
                    "the bytes for two addresses were programmed into one".into()
                } else {
                    format!("each block of {} comes twice", counted(1_u64 << stuck.line, "byte"))
                };
                format!("{}: {seen}, so that address line is stuck", stuck.state('A'))
            }
            Self::Blocks(blocks) => {
                let ranges = blocks.iter().map(|block| match (block.start(), block.end()) {
                    (first, last) if first == last => format!("{first:04X}"),
                    (first, last) => format!("{first:04X}-{last:04X}"),
                });
                format!("all the errors lie at offsets {}", listed(ranges, "and"))
            }
            Self::Fading { in_whole_bytes: true } => "every wrong byte is still erased, as when \
                 programming stops early or a chip is partly exposed to light"
                .into(),
            Self::Fading { in_whole_bytes: false } => "no wrong bit holds a charge, so the chip \
                 may be fading, or had too little programming"
                .into(),
            Self::Curable { .. } => "every wrong bit is still erased".into(),
            Self::NotErased { bits, .. } => format!(
                "the chip is not erased in {} that the image leaves erased, which programming \
                 cannot undo",
                counted(*bits, "bit")
            ),
            Self::Unstable { bits, .. } => format!(
                "the two differ in {}, as two reads of a fading chip do",
                counted(*bits, "bit")
            ),
            Self::Different => "the two hold different data".into(),
        }
    }

    pub(in crate::diagnosis) fn cure(&self) -> Option<String> {
        Some(match self {
            Self::Uniform { .. }
            | Self::BlankUnderImage
            | Self::Blocks(_)
            | Self::Fading { .. } => {
                return None;
            }
            Self::BlankDump { .. } => {
                "check that the chip is the right one, seated and powered, and read it again".into()
            }
            Self::WrongBase { base } => realign(Realignment { origin: None, base: *base }),
            Self::Shifted { realignment: Some(realignment), .. } => realign(*realignment),
            Self::Shifted { realignment: None, .. } => {
                "check the address at which each of the two begins".into()
            }
            Self::NeedlessOptions { .. } => "leave that out".into(),
            Self::Rearranged { undo, in_place_of: Some(given), .. } => {
                change_options(*given, undo.invert, undo.reverse)
            }
            Self::Rearranged { undo, in_place_of: None, .. } => format!(
                "to put a dump of the chip in the image's order, convert it with {}",
                undo.arguments().join(" ")
            ),
            Self::StuckDataLines { lines, .. } if lines.len() > 1 => {
                "check their pins and the socket".into()
            }
            Self::StuckDataLines { .. } | Self::StuckAddressLine { .. } => CHECK_THE_PIN.into(),
            Self::Curable { is_real: false } => "program the chip, which needs no erasing".into(),
            Self::Curable { is_real: true } => {
                "save the chip with `promtool dump`, then program it, which needs no erasing".into()
            }
            Self::NotErased { erasure, .. } => erasure.to_string(),
            Self::Unstable { needs_part, .. } => format!(
                "keep both, and if they are reads of one chip, merge them with `promtool repair`{}",
                if *needs_part { " and the part's -p" } else { "" }
            ),
            Self::Different => {
                "keep both, check that they are the right files, and read the chip again to see \
                 whether the dump repeats"
                    .into()
            }
        })
    }
}

impl Display for Erasure {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Whole => {
                "to replace what it holds, save that with `promtool dump`, then program with --erase"
            }
            Self::Patch => {
                "to change those bytes, save them with `promtool dump`, then program with --patch, \
                 which keeps all that the image does not cover"
            }
            Self::Lamp { merge: false } => {
                "to replace what it holds, save that with `promtool dump`, erase the chip under \
                 the lamp, and program it"
            }
            Self::Lamp { merge: true } => {
                "to change those bytes, save the chip with `promtool dump`, lay the image over the \
                 dump with `promtool convert --overlap last`, erase the chip under the lamp, and \
                 program the result"
            }
        })
    }
}

impl StuckLine {
    fn state(self, bus: char) -> String {
        format!("{bus}{} is always {}", self.line, u8::from(self.level))
    }
}

fn apart_from(bad_bytes: usize) -> String {
    match bad_bytes {
        0 => String::new(),
        count => format!(", apart from {}", counted(count, "wrong byte")),
    }
}

fn realign(Realignment { origin, base }: Realignment) -> String {
    let origin = origin.map(|origin| format!("--origin {} ", typed(origin)));
    format!("use {}--base {}", origin.unwrap_or_default(), typed(base))
}

fn options(invert: bool, reverse: bool) -> Vec<&'static str> {
    let flags = [("--invert", invert), ("--reverse", reverse)];
    flags.into_iter().filter(|&(_, is_set)| is_set).map(|(flag, _)| flag).collect()
}

fn change_options(given: Given, invert: bool, reverse: bool) -> String {
    let more = options(invert && !given.invert, reverse && !given.reverse).join(" with ");
    let fewer = options(given.invert && !invert, given.reverse && !reverse).join(" and ");
    match (more.is_empty(), fewer.is_empty()) {
        (true, _) => format!("leave out {fewer}"),
        (false, true) => format!("if its board is wired that way, use {more}"),
        (false, false) => format!("use {more} in place of {fewer}"),
    }
}
