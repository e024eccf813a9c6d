//! Which hex digits a scanned character may stand for, and how likely each is.

/// Unlikelihood in bits: one more is half as likely. The best reading of a character costs 0.
pub(super) type Cost = u8;

/// Evidence for a way of reading the text, on the scale of [`Cost`].
pub(super) type Score = i32;

/// The cost of each of the sixteen digits at one place.
pub(super) type Odds = [Cost; 16];

/// The cost of a digit that looks nothing like what was scanned.
pub(super) const WILD: Cost = 10;

/// A place of which nothing is known.
pub(super) const UNKNOWN: Odds = [0; 16];

/// What was scanned, and what may have been printed.
type Confusion = (&'static [u8], &'static [(u8, Cost)]);

/// A scanner leans towards figures, so a `0` is often a `D` but a `D` is seldom a `0`.
const CONFUSIONS: &[Confusion] = &[
    (b"0", &[(0xD, 1), (8, 7), (0xC, 7), (6, 8), (9, 8)]),
    (b"1", &[(7, 6), (4, 8)]),
    (b"2", &[(7, 7)]),
    (b"3", &[(8, 6), (0xB, 7), (5, 7), (9, 8)]),
    (b"4", &[(0xA, 6), (1, 8), (9, 8)]),
    (b"5", &[(8, 4), (0xB, 4), (6, 5), (3, 7)]),
    (b"6", &[(0xB, 4), (8, 4), (5, 5), (0, 7)]),
    (b"7", &[(1, 6), (2, 7)]),
    (b"8", &[(0xB, 1), (6, 3), (5, 4), (3, 6), (0, 6), (9, 7)]),
    (b"9", &[(8, 7), (0, 7), (4, 8)]),
    (b"A", &[(4, 6)]),
    (b"B", &[(8, 3), (6, 3), (5, 5), (3, 7), (0xD, 7), (0xE, 7)]),
    (b"C", &[(0, 6), (6, 7), (0xD, 7), (0xE, 7)]),
    (b"D", &[(0, 3), (0xB, 7)]),
    (b"E", &[(0xB, 5), (0xF, 5), (8, 6), (0xC, 7), (6, 8)]),
    (b"F", &[(0xE, 5)]),
    (b"a", &[(0, 3), (0xB, 3), (8, 3), (0xD, 4), (6, 6), (4, 6)]),
    (b"b", &[(6, 3), (8, 4), (5, 6)]),
    (b"c", &[(0, 5), (0xE, 5), (0xD, 6)]),
    (b"d", &[(0, 3)]),
    (b"e", &[(0xB, 3), (0xC, 3), (8, 4), (6, 6), (0, 6), (0xF, 6)]),
    (b"f", &[(0xE, 5)]),
    (b"Oo", &[(0, 0), (0xD, 1), (0xC, 6), (8, 7)]),
    (b"QUu", &[(0, 0), (0xD, 1)]),
    (b"Ss", &[(5, 0), (8, 0), (0xB, 2), (6, 3), (3, 5), (9, 6)]),
    (b"IlijJL", &[(1, 0), (7, 6)]),
    (b"Tt", &[(7, 0), (1, 1)]),
    (b"Zz", &[(2, 0), (7, 4)]),
    (b"G", &[(6, 0), (0, 1), (0xC, 1), (0xD, 4), (8, 5), (0xB, 5)]),
    (b"gq", &[(9, 0), (8, 2), (6, 4)]),
    (b"P", &[(0xF, 0), (0xD, 3), (0xB, 4)]),
    (b"R", &[(0xB, 0), (8, 1), (0xA, 1)]),
];

static ODDS: [Odds; 256] = {
    let mut table = [UNKNOWN; 256];
    let mut row = 0;
    while row < CONFUSIONS.len() {
        let (scanned, printed) = CONFUSIONS[row];
        let mut odds = [WILD; 16];
        if let Some(digit) = plain(scanned[0]) {
            odds[digit as usize] = 0;
        }
        let mut i = 0;
        while i < printed.len() {
            odds[printed[i].0 as usize] = printed[i].1;
            i += 1;
        }
        i = 0;
        while i < scanned.len() {
            table[scanned[i] as usize] = odds;
            i += 1;
        }
        row += 1;
    }
    table
};

/// The digit that a character is at face value.
pub(super) const fn plain(ascii: u8) -> Option<u8> {
    match (ascii as char).to_digit(16) {
        Some(digit) => Some(digit as u8),
        None => None,
    }
}

/// What a character stands for, given that it stands for a digit.
pub(super) fn odds(ascii: u8) -> &'static Odds {
    &ODDS[usize::from(ascii)]
}

/// The cost of taking a character for a digit at all.
pub(super) fn doubt(ascii: u8) -> Cost {
    match ascii {
        _ if ascii.is_ascii_hexdigit() => 0,
        // Whoever puts in a blank pays for it.
        b'?' => 0,
        b'O' | b'S' | b'I' | b'l' => 1,
        _ if *odds(ascii) != UNKNOWN => 3,
        _ => WILD,
    }
}
