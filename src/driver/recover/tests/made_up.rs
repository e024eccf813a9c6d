//! A program of random bytes with hashes of its own, so that no outside file is needed.

use std::ops::RangeInclusive;

use fastrand::Rng;

use super::super::reference::{Reference, ShortHash, sha256};
use super::super::repair::{Damage, Repair, repair};
use super::{Style, rescan, short_hashes};

const START: u16 = 0x5B80;

struct Program {
    bytes: Vec<u8>,
    hashes: Vec<ShortHash>,
    sha256: String,
    errata: Vec<(u16, u8)>,
}

impl Program {
    /// Twelve blocks and a half.
    fn new(seed: u64) -> Self {
        let mut bytes = vec![0; 200];
        Rng::with_seed(seed).fill(&mut bytes);
        Self { hashes: short_hashes(&bytes), sha256: sha256(&bytes), errata: Vec::new(), bytes }
    }

    fn print(&self, style: Style) -> String {
        style.print(START, &self.bytes, &mut Rng::with_seed(0))
    }

    fn repair(&self, text: impl AsRef<[u8]>) -> Repair {
        let reference = Reference {
            start: START,
            len: self.bytes.len(),
            checked_from: START,
            sha256: &self.sha256,
            hashes: &self.hashes,
            errata: &self.errata,
        };
        repair(&reference, text.as_ref())
    }

    fn comes_from(&self, text: impl AsRef<[u8]>) -> bool {
        matches!(self.repair(text), Repair::Whole { bytes, .. } if bytes == self.bytes)
    }

    fn whole(&self, repaired: usize) -> Repair {
        Repair::Whole { bytes: self.bytes.clone(), repaired }
    }
}

/// `text` with each of its lines, counted from 1, passed through `edit`.
fn edited(text: &str, edit: impl Fn(usize, &mut String)) -> String {
    let edit = |(number, line): (usize, &str)| {
        let mut line = line.to_owned();
        edit(number, &mut line);
        line + "\n"
    };
    (1..).zip(text.lines()).map(edit).collect()
}

fn without(text: &str, lines: &[usize]) -> String {
    edited(text, |number, line| line.retain(|_| !lines.contains(&number)))
}

fn damage(addresses: RangeInclusive<u16>, line: u32) -> Damage {
    Damage { addresses, line: Some(line) }
}

#[test]
fn a_typed_listing_needs_no_repair() {
    for program in (0..5).map(Program::new) {
        for style in Style::ALL {
            assert_eq!(program.repair(program.print(style)), program.whole(0), "{style:?}");
        }
    }
}

#[test]
fn scans_are_repaired() {
    for seed in 0..20 {
        let program = Program::new(seed);
        for style in Style::ALL {
            let text = rescan(&program.print(style), &mut Rng::with_seed(seed));
            assert!(program.comes_from(text), "{style:?}, seed {seed}");
        }
    }
}

#[test]
fn a_scanner_that_never_sees_d_or_b_is_understood() {
    let program = Program::new(1);
    for style in [Style::Bare, Style::Packed, Style::Records] {
        let text = program.print(style).replace('0', "O").replace('D', "0").replace('B', "8");
        assert!(program.comes_from(text), "{style:?}");
    }
}

#[test]
fn bytes_that_were_not_plain_are_counted() {
    let program = Program::new(1);
    let text = edited(&program.print(Style::Dump), |number, line| {
        if number % 4 == 0 {
            line.replace_range(9..10, "x");
        }
    });
    assert_eq!(program.repair(text), program.whole(3));
}

#[test]
fn a_record_may_lose_or_gain_two_characters() {
    let program = Program::new(2);
    let slip = |line: &mut String, at: usize, lose: bool| {
        line.replace_range(at..at + usize::from(lose), if lose { "" } else { "1" });
    };
    for (first, second) in [(true, true), (true, false), (false, true), (false, false)] {
        for (early, late) in [(9, 20), (12, 45), (41, 50)] {
            let text = edited(&program.print(Style::Records), |number, line| {
                if number == 3 {
                    slip(line, late, second);
                    slip(line, early, first);
                }
            });
            assert!(program.comes_from(text), "{first:?} at {early}, {second:?} at {late}");
        }
    }
}

#[test]
fn pages_may_be_out_of_order() {
    let program = Program::new(3);
    for style in Style::ALL {
        let text = program.print(style);
        let mut lines: Vec<&str> = text.lines().collect();
        let half = lines.len() / 2;
        lines.rotate_left(half);
        assert!(program.comes_from(lines.join("\n")), "{style:?}");
    }
}

#[test]
fn two_torn_copies_make_a_whole() {
    let program = Program::new(4);
    let text = without(&program.print(Style::Dump), &[2, 3])
        + &without(&program.print(Style::Records), &[6]);
    assert_eq!(program.repair(text), program.whole(0));
}

#[test]
fn errata_supply_what_is_lost() {
    let mut program = Program::new(5);
    let text = edited(&program.print(Style::Dump), |number, line| {
        if number == 2 {
            line.truncate("5b90:".len() + 3 * 8);
        }
    });
    assert_eq!(program.repair(&text), Repair::Damaged(vec![damage(0x5B90..=0x5B9F, 2)]));
    program.errata = (24..32).map(|at| (START + at, program.bytes[usize::from(at)])).collect();
    assert_eq!(program.repair(&text), program.whole(8));
}

#[test]
fn missing_rows_are_named_with_the_line_before_them() {
    let program = Program::new(6);
    let text = without(&program.print(Style::Dump), &[3, 4, 9]);
    let expected = Repair::Damaged(vec![damage(0x5BA0..=0x5BBF, 2), damage(0x5C00..=0x5C0F, 8)]);
    for line_end in ["\n", "\r\n", "\r"] {
        assert_eq!(program.repair(text.replace('\n', line_end)), expected, "{line_end:?}");
    }
}

#[test]
fn a_listing_is_found_deep_in_a_large_file() {
    let program = Program::new(7);
    let prose = "Seat the chip in socket 5, notch uppermost.\n".repeat(50_000);
    let within = |listing: &str| [&prose, listing, &prose].concat();
    let listing = program.print(Style::Dump);
    assert_eq!(program.repair(within(&listing)), program.whole(0));
    assert_eq!(
        program.repair(within(&without(&listing, &[3]))),
        Repair::Damaged(vec![damage(0x5BA0..=0x5BAF, 50_002)])
    );
}

#[test]
fn another_program_at_the_same_addresses_is_passed_over() {
    for style in Style::ALL {
        assert_eq!(Program::new(8).repair(Program::new(9).print(style)), Repair::Absent);
    }
}

#[test]
fn the_sha_256_has_the_last_word() {
    let program = Program { sha256: sha256(b"something else"), ..Program::new(10) };
    assert!(matches!(program.repair(program.print(Style::Bare)), Repair::Damaged(_)));
}

#[test]
fn a_listing_cut_anywhere_gives_no_wrong_program() {
    let program = Program::new(11);
    for style in Style::ALL {
        let text = program.print(style);
        for cut in (0..text.len()).step_by(text.len() / 12) {
            for part in [&text[..cut], &text[cut..]] {
                if let Repair::Whole { bytes, .. } = program.repair(part) {
                    assert_eq!(bytes, program.bytes, "{style:?}, cut at {cut}");
                }
            }
        }
    }
}
