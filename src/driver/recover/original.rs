//! The two makers' programs: where they lie, and how to know them.

use super::reference::Reference;
use super::tables;

/// A driver that its maker printed in the board's manual.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Original {
    /// Ohio Scientific's, for the 450 board.
    Osi450,
    /// Vector Graphic's, for the PROM/RAM III.
    Vector,
}

/// Our own code for 1000-1017, which the OSI manual's records leave out.
#[rustfmt::skip]
const OSI_OPENING: [u8; 24] = [
    0xA2, 0x28,       // LDX #$28
    0x9A,             // TXS        the stack runs down from 0128
    0x20, 0x1D, 0x11, // JSR $111D  print CR LF
    0xA9, b')',       // LDA #')'
    0x20, 0x60, 0x10, // JSR $1060  print the prompt
    0xAC, 0x7F, 0x11, // LDY $117F  the rest sets up the copy that follows
    0x84, 0x02,       // STY $02
    0xA0, 0x10,       // LDY #$10
    0x84, 0x00,       // STY $00
    0xA0, 0x00,       // LDY #0     also the copy's first index
    0x84, 0x01,       // STY $01    00-01 hold 0010
];

impl Original {
    pub(crate) const ALL: [Self; 2] = [Self::Osi450, Self::Vector];

    /// The address of the first byte, which is also the entry point.
    pub(crate) fn start(self) -> u16 {
        self.reference().start
    }

    /// The length of the whole program.
    #[cfg(test)]
    pub(crate) fn len(self) -> usize {
        self.reference().len
    }

    /// Where the maker's own bytes begin. They run to the program's end.
    pub(crate) fn checked_from(self) -> u16 {
        self.reference().checked_from
    }

    /// The SHA-256 of the bytes from [`Self::checked_from`], in lower-case hex.
    pub(crate) fn sha256(self) -> &'static str {
        self.reference().sha256
    }

    /// The whole program, if `byte_at` gives the maker's bytes at their addresses.
    ///
    /// Nothing below [`Self::checked_from`] is read: no hash vouches for it, so ours stands there.
    pub(crate) fn authenticate(self, byte_at: impl Fn(u16) -> Option<u8>) -> Option<Vec<u8>> {
        let reference = self.reference();
        let checked: Vec<u8> = reference.checked().map(byte_at).collect::<Option<_>>()?;
        reference.is_genuine(&checked).then(|| self.complete(&checked))
    }

    pub(super) fn complete(self, checked: &[u8]) -> Vec<u8> {
        match self {
            Self::Osi450 => [&OSI_OPENING, checked].concat(),
            Self::Vector => checked.to_vec(),
        }
    }

    pub(super) fn reference(self) -> &'static Reference<'static> {
        match self {
            Self::Osi450 => &tables::OSI_450,
            Self::Vector => &tables::VECTOR,
        }
    }
}
