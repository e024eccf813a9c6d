//! The table of formats. Help, detection, reading and writing all take their lists from it.

use std::io::{self, Write};

use super::Image;
use super::collector::Collector;
use super::formats;
use crate::error::Result;

macro_rules! table {
    ($($format:ident => $file:ident,)*) => {
        /// A way to keep an image in a file.
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub(crate) enum Format {
            $($format,)*
        }

        impl Format {
            /// In the order in which they are asked whether a text is theirs.
            pub(crate) const ALL: [Self; [$(Self::$format),*].len()] = [$(Self::$format),*];

            pub(super) fn spec(self) -> &'static Spec {
                match self {
                    $(Self::$format => &formats::$file::SPEC,)*
                }
            }
        }
    };
}

table! {
    Bin => bin,
    Ihex => ihex,
    Srec => srec,
    Mos => mos,
    Bnpf => bnpf,
    Logisim => logisim,
    Source => source,
    Osi65a => osi65a,
    Osi65v => osi65v,
    Nascom => nascom,
    Bits => bits,
    Nibbles => nibbles,
    Octal => octal,
    Hexdump => hexdump,
}

/// All that the rest of the program knows of one format.
pub(super) struct Spec {
    /// Its name on the command line.
    pub name: &'static str,
    /// What other tools call it.
    pub aliases: &'static [&'static str],
    /// Its name in a sentence.
    pub title: &'static str,
    /// Judges cleaned text. Formats without it are found by weighing, in `detect`.
    pub claim: Option<fn(&[u8]) -> Fit>,
    /// Reads cleaned text, and tells whether it had addresses. Raw binary needs no reader.
    pub read: Option<Read>,
    pub writer: Option<Writer>,
}

type Read = fn(&[u8], &mut Collector) -> Result<bool>;
type LongestLine = fn(&Image, &Style) -> usize;

/// Whether a text is in a format.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Fit {
    No,
    Yes,
    /// It fits, but its digits could as well be in another radix.
    Perhaps,
}

impl From<bool> for Fit {
    fn from(is_sure: bool) -> Self {
        if is_sure { Self::Yes } else { Self::No }
    }
}

pub(super) struct Writer {
    /// The extensions of `-o` that ask for it. `--split` uses the first.
    pub extensions: &'static [&'static str],
    /// The highest address that it can give, or None if it gives none.
    pub highest: Option<u32>,
    /// Data bytes to a line, by custom and at most. None if that cannot be chosen.
    pub line: Option<(usize, LongestLine)>,
    pub write: fn(&Image, &Style, &mut dyn Write) -> io::Result<()>,
}

/// The options of one write, with their defaults settled.
pub(super) struct Style {
    pub fill: u8,
    pub line: usize,
    pub least_address_bytes: usize,
}

impl Format {
    /// Its name on the command line.
    pub(crate) fn name(self) -> &'static str {
        self.spec().name
    }

    pub(crate) fn aliases(self) -> &'static [&'static str] {
        self.spec().aliases
    }

    /// The format that has this name or alias, in any letter case.
    pub(crate) fn named(name: &str) -> Option<Self> {
        let is_name = |known: &&str| known.eq_ignore_ascii_case(name);
        Self::ALL
            .into_iter()
            .find(|format| format.aliases().iter().chain([&format.name()]).any(is_name))
    }

    pub(crate) fn writable() -> impl Iterator<Item = Self> {
        Self::ALL.into_iter().filter(|format| format.spec().writer.is_some())
    }

    /// Whether what it writes has addresses, and so keeps gaps.
    pub(crate) fn has_addresses(self) -> bool {
        self.spec().writer.as_ref().is_some_and(|writer| writer.highest.is_some())
    }

    pub(super) fn title(self) -> &'static str {
        self.spec().title
    }

    fn extensions(self) -> &'static [&'static str] {
        self.spec().writer.as_ref().map_or(&[], |writer| writer.extensions)
    }

    /// The usual extension, without its dot.
    pub(crate) fn extension(self) -> &'static str {
        self.extensions().first().unwrap_or(&self.name())
    }

    /// The format that an output file's extension, without its dot, asks for.
    pub(crate) fn from_extension(extension: &str) -> Option<Self> {
        let is_it = |known: &&str| known.eq_ignore_ascii_case(extension);
        Self::ALL.into_iter().find(|format| format.extensions().iter().any(is_it))
    }
}
