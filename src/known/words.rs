//! A match in words and in JSON, for `info` and `repair`.

use super::{KnownRom, Match, Portion};
use serde::Serialize;
use std::fmt;

/// "basus01.u9 in c1p (Challenger 1P)". It is not yet escaped.
impl fmt::Display for KnownRom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} in {}", self.name, self.set)?;
        if !self.description.is_empty() && self.description != self.set {
            write!(f, " ({})", self.description)?;
        }
        Ok(())
    }
}

impl Match {
    /// "exact", or such as "second half, inverted".
    fn how(&self) -> String {
        const ORDINALS: [&str; 4] = ["first", "second", "third", "fourth"];
        let portion = match self.portion {
            Portion::Whole => None,
            Portion::Repeated(copies) => Some(format!("repeated {copies} times")),
            Portion::Half(index) => Some(format!("{} half", ORDINALS[index])),
            Portion::Quarter(index) => Some(format!("{} quarter", ORDINALS[index])),
        };
        let steps = [
            (self.undo.invert, "inverted"),
            (self.undo.reverse, "reversed"),
            (self.undo.swap_bytes, "byte-swapped"),
        ];
        let steps = steps.into_iter().filter(|&(is_set, _)| is_set).map(|(_, word)| word.into());
        let words: Vec<String> = portion.into_iter().chain(steps).collect();
        if words.is_empty() { "exact".into() } else { words.join(", ") }
    }

    /// The `convert` arguments that turn the dump, as raw binary, into the ROM.
    fn arguments(&self) -> Vec<String> {
        let (offset, length) = (self.offset, self.length);
        let window = ["--base", &format!("0x{offset:X}"), "--size", &format!("0x{length:X}")];
        let window =
            window.map(String::from).into_iter().filter(|_| self.portion != Portion::Whole);
        window.chain(self.undo.arguments()).collect()
    }

    pub fn json(&self) -> MatchJson<'_> {
        let KnownRom { set, description, name, hashes, is_bad_dump } = &self.rom;
        MatchJson {
            set,
            name,
            how: self.how(),
            description,
            undo: self.arguments(),
            confirmed: hashes.sha1.is_some(),
            bad_dump: *is_bad_dump,
        }
    }
}

impl fmt::Display for Match {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.rom, self.how())?;
        if self.rom.hashes.sha1.is_none() {
            f.write_str(", by its CRC alone")?;
        }
        if self.rom.is_bad_dump {
            f.write_str(", which the list marks as a bad dump")?;
        }
        match self.arguments().join(" ").as_str() {
            "" => Ok(()),
            arguments => write!(f, "; to get the ROM, convert the raw dump with {arguments}"),
        }
    }
}

#[derive(Serialize)]
pub(crate) struct MatchJson<'a> {
    set: &'a str,
    name: &'a str,
    how: String,
    description: &'a str,
    undo: Vec<String>,
    confirmed: bool,
    bad_dump: bool,
}
