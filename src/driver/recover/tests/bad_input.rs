//! Files with no driver in them, the words of a refusal, and the limits on what the tables hold.

use fastrand::Rng;

use super::super::reference::BLOCK;
use super::super::repair::Damage;
use super::super::{Original, from_text, refusal};
use super::Style;

#[test]
fn files_with_no_driver_give_nothing() {
    let rng = &mut Rng::with_seed(0);
    let mut noise = vec![0; 20_000];
    rng.fill(&mut noise);
    let mut files = vec![Vec::new(), b"\xFF\xFE\x00".to_vec(), b";181018".to_vec(), noise.clone()];
    for unit in ["0", "1", "S", "\n", "2B00 ", "10 ", ";181018", "\u{412}"] {
        files.push(unit.repeat(2000).into_bytes());
    }
    for original in Original::ALL {
        let print = |style: Style| style.print(original.start(), &noise[..original.len()], rng);
        files.extend(Style::ALL.map(print).map(String::into_bytes));
    }
    for (nth, file) in files.iter().enumerate() {
        assert!(from_text("file", file).is_empty(), "file {nth}");
    }
}

#[test]
fn a_refusal_names_file_line_addresses_and_cure() {
    let damage = [
        Damage { addresses: 0x2C10..=0x2C1F, line: Some(943) },
        Damage { addresses: 0x2D00..=0x2D2F, line: Some(1200) },
    ];
    assert_eq!(
        refusal("scan.txt", Original::Vector, &damage).to_string(),
        "scan.txt: line 943: the Vector driver is here, but cannot be repaired at 2C10-2C1F, \
         2D00-2D2F (line 1200); check those addresses against the listing in the paper manual, \
         and correct the text"
    );
}

#[test]
fn other_bytes_do_not_authenticate() {
    for original in Original::ALL {
        assert_eq!(original.authenticate(|_| None), None);
        assert_eq!(original.authenticate(|_| Some(0)), None);
    }
}

#[test]
fn the_tables_hold_only_short_hashes_and_a_few_errata() {
    let references = Original::ALL.map(Original::reference);
    for reference in references {
        assert_eq!(reference.hashes.len(), reference.checked().len().div_ceil(BLOCK));
        assert!(reference.hashes.iter().all(|hash| hash >> 40 == 0));
    }
    assert!(references.iter().map(|reference| reference.errata.len()).sum::<usize>() <= 64);
}
