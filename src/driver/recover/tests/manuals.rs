//! The real manuals, from `manuals/` and `originals/` in the folder that `PROMTOOL_SHARED` names.

use std::ops::Range;
use std::path::PathBuf;

use fastrand::Rng;

use super::super::{Original, from_text};
use super::{Style, rescan, short_hashes, slip};

const OTHER_MANUALS: [&str; 3] =
    ["intel-mds-prom-module.txt", "osi-400-cpu-board.txt", "osi-420c-memory-board.txt"];

fn shared(folder: &str, file: &str) -> String {
    let root = PathBuf::from(std::env::var_os("PROMTOOL_SHARED").expect("PROMTOOL_SHARED is set"));
    std::fs::read_to_string(root.join(folder).join(file)).unwrap()
}

fn manual(original: Original) -> String {
    match original {
        Original::Osi450 => shared("manuals", "osi-450-prom-board.txt"),
        Original::Vector => shared("manuals", "vector-prom-ram-iii.txt"),
    }
}

fn program(original: Original) -> Vec<u8> {
    let file = match original {
        Original::Osi450 => "osi450.hex",
        Original::Vector => "vector.hex",
    };
    let data = |record| match record {
        Ok(ihex::Record::Data { value, .. }) => value,
        _ => Vec::new(),
    };
    let bytes: Vec<u8> = ihex::Reader::new(&shared("originals", file)).flat_map(data).collect();
    // That file has an opening of its own where the OSI's is lost.
    original.complete(&bytes[usize::from(original.checked_from() - original.start())..])
}

/// Where the driver's rows are: the words of the OSI's records, and the words of the Vector's
/// listing that are made of digits and their lookalikes.
fn row_spans(original: Original, text: &str) -> Vec<Range<usize>> {
    let (within, lengths) = match original {
        Original::Osi450 => (text.rfind("181018").unwrap() - 1..text.len(), 30..80),
        Original::Vector => (text.find("2BOO\n").unwrap()..text.rfind("2E02").unwrap(), 2..5),
    };
    let is_row = |word: &&str| {
        let digits = word.bytes().filter(|c| c.is_ascii_hexdigit() || b"OS".contains(c)).count();
        lengths.contains(&word.len()) && (digits == word.len() || digits > 30)
    };
    let span = |word: &str| {
        let at = word.as_ptr().addr() - text.as_ptr().addr();
        at..at + word.len()
    };
    text[within].split_whitespace().filter(is_row).map(span).collect()
}

fn yields(original: Original, text: &[u8]) -> bool {
    matches!(&from_text("manual", text)[..], [Ok(found)] if found.bytes == program(original))
}

/// The seeds with which `slips` more slips defeat the repair.
fn failures(original: Original, slips: usize, seeds: u64) -> Vec<u64> {
    let text = manual(original);
    let spans = row_spans(original, &text);
    let fails = |&seed: &u64| {
        let mut text = text.clone().into_bytes();
        slip(&mut text, &spans, slips, &mut Rng::with_seed(seed));
        !yields(original, &text)
    };
    (0..seeds).filter(fails).collect()
}

#[test]
#[ignore = "needs the makers' manuals: set PROMTOOL_SHARED"]
fn the_tables_match_the_originals() {
    for original in Original::ALL {
        let (reference, program) = (original.reference(), program(original));
        let byte_at = |address| program.get(usize::from(address - original.start())).copied();
        let checked = &program[usize::from(original.checked_from() - original.start())..];
        assert_eq!(program.len(), original.len());
        assert_eq!(reference.hashes, short_hashes(checked));
        assert!(reference.errata.iter().all(|&(address, byte)| byte_at(address) == Some(byte)));
    }
}

#[test]
#[ignore = "needs the makers' manuals: set PROMTOOL_SHARED"]
fn only_the_makers_bytes_authenticate() {
    for original in Original::ALL {
        let program = program(original);
        let byte_at = |address| program.get(usize::from(address - original.start())).copied();
        let checked_only = |a| byte_at(a).filter(|_| a >= original.checked_from());
        let last = original.reference().last();
        assert_eq!(original.authenticate(checked_only).as_ref(), Some(&program));
        assert_eq!(original.authenticate(|a| byte_at(a).filter(|_| a != last)), None);
        assert_eq!(original.authenticate(|a| Some(byte_at(a)? ^ u8::from(a == last))), None);
    }
}

#[test]
#[ignore = "needs the makers' manuals: set PROMTOOL_SHARED"]
fn each_manual_gives_its_driver_however_it_is_spaced() {
    for original in Original::ALL {
        let text = manual(original);
        let rewrap = |line: &[&str]| line.join(" ") + "\n";
        let copies = [
            text.clone(),
            text.replace('\n', "\r\n"),
            text.replace('\n', "\r"),
            text.replace('\n', "  \n").replace(' ', " \t"),
            text.split_whitespace().collect::<Vec<_>>().chunks(7).map(rewrap).collect(),
            text.replace(';', ""),
            text.replace(';', "i"),
            text.to_uppercase(),
            text.to_lowercase(),
            text.repeat(20),
        ];
        for (nth, copy) in copies.iter().enumerate() {
            assert!(yields(original, copy.as_bytes()), "{original:?}, copy {nth}");
        }
        let latin_1: Vec<u8> = text.chars().map(|c| u8::try_from(c).unwrap_or(0x95)).collect();
        assert!(yields(original, &latin_1), "{original:?}");
    }
}

#[test]
#[ignore = "needs the makers' manuals: set PROMTOOL_SHARED"]
fn the_other_manuals_give_nothing() {
    for file in OTHER_MANUALS {
        assert!(from_text(file, shared("manuals", file).as_bytes()).is_empty(), "{file}");
    }
}

#[test]
#[ignore = "needs the makers' manuals: set PROMTOOL_SHARED"]
fn one_file_gives_both_drivers() {
    let others = OTHER_MANUALS.map(|file| shared("manuals", file)).concat();
    for padding in [0, 1, 10] {
        let text =
            [Original::Vector, Original::Osi450].map(|o| manual(o) + &others.repeat(padding));
        let found = from_text("all", text.concat().as_bytes());
        let found: Vec<_> = found.into_iter().map(|item| item.unwrap().original).collect();
        assert_eq!(found, Original::ALL);
    }
}

#[test]
#[ignore = "needs the makers' manuals: set PROMTOOL_SHARED"]
fn more_slips_are_repaired() {
    for original in Original::ALL {
        for slips in [5, 30, 100] {
            assert_eq!(failures(original, slips, 30), [0; 0], "{original:?}, {slips} slips");
        }
    }
}

#[test]
#[ignore = "needs the makers' manuals: set PROMTOOL_SHARED"]
fn other_scans_are_repaired() {
    for original in Original::ALL {
        for style in Style::ALL {
            for seed in 0..10 {
                let rng = &mut Rng::with_seed(seed);
                let text = rescan(&style.print(original.start(), &program(original), rng), rng);
                assert!(yields(original, &text), "{original:?}, {style:?}, seed {seed}");
            }
        }
    }
}

#[test]
#[ignore = "needs the makers' manuals: set PROMTOOL_SHARED"]
fn each_manual_gives_its_driver_in_utf_16() {
    for original in Original::ALL {
        for mark in ["", "\u{FEFF}"] {
            let text = mark.to_owned() + &manual(original).replace('\n', "\r\n");
            for order in [u16::to_le_bytes, u16::to_be_bytes] {
                let bytes: Vec<u8> = text.encode_utf16().flat_map(order).collect();
                assert!(yields(original, &bytes), "{original:?}, mark {mark:?}");
            }
        }
    }
}

#[test]
#[ignore = "needs the makers' manuals: set PROMTOOL_SHARED"]
fn typed_listings_need_no_repair() {
    for original in Original::ALL {
        for style in Style::ALL {
            let text = style.print(original.start(), &program(original), &mut Rng::with_seed(1));
            let found = from_text("typed", text.as_bytes()).pop().unwrap().unwrap();
            assert_eq!((found.bytes, found.repaired), (program(original), 0), "{style:?}");
        }
    }
}

#[test]
#[ignore = "needs the makers' manuals: set PROMTOOL_SHARED"]
fn a_copy_with_rows_missing_is_refused_by_address() {
    let cases = [
        (Original::Vector, "2C11 ", "2C21 ", "at 2C10-2C1F;"),
        (Original::Osi450, "181108", "181120", "at 1108-1127;"),
    ];
    for (original, from, to, named) in cases {
        let mut text = manual(original);
        text.replace_range(text.find(from).unwrap()..text.find(to).unwrap(), "");
        let error = from_text("torn.txt", text.as_bytes()).pop().unwrap().unwrap_err().to_string();
        assert!(error.starts_with("torn.txt: line ") && error.contains(named), "{error}");
    }
}

#[test]
#[ignore = "needs the makers' manuals: set PROMTOOL_SHARED"]
fn missing_rows_may_be_typed_at_the_end() {
    let cases = [
        (Original::Vector, "2C11 ", "2C21 ", 0x2C10..0x2C20),
        (Original::Osi450, "181108", "181120", 0x1108..0x1128),
    ];
    for (original, from, to, named) in cases {
        let mut text = manual(original);
        text.replace_range(text.find(from).unwrap()..text.find(to).unwrap(), "");
        let rows = &program(original)[usize::from(named.start - original.start())..][..named.len()];
        for style in Style::ALL {
            let typed = style.print(named.start, rows, &mut Rng::with_seed(0));
            assert!(
                yields(original, format!("{text}\n{typed}").as_bytes()),
                "{original:?}, {style:?}"
            );
        }
    }
}
