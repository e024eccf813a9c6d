//! Knowing a part by what is printed on it, such as `D2716-1` or `TMS2532JL-45`.
//!
//! Only known prefixes and package letters are passed over. Any other letter may stand for another
//! programming voltage, as the B of AMD's 2716B does, so a marking that has one is refused.

use super::{AnyPart, Part};
use crate::error::{Error, Result};
use std::str::FromStr;

/// Makers' prefixes, and the letters for Intel's packages, which also come first.
const PREFIXES: &[&str] = &[
    "", "am", "ami", "at", "b", "c", "d", "ef", "et", "f", "hn", "hn4", "hn46", "hn48", "i",
    "intel", "m", "m5l", "m5m", "mb", "mbm", "mc", "mcm", "md", "mk", "mm", "msm", "nm", "nmc",
    "p", "tmm", "tms", "upd", "µpd",
];

/// Letters after the number that give only the package.
const PACKAGES: &[&str] = &["", "c", "d", "dc", "f1", "g", "j", "jdl", "jl", "k", "l", "q"];

/// The part that has just this number, with nothing around it.
fn numbered(number: &str) -> Option<AnyPart> {
    AnyPart::all().find(|part| {
        let grade = part.name().split_once('-').map(|(_, grade)| grade);
        part.name() == number || part.aliases().contains(&number) || grade == Some(number)
    })
}

fn without_speed(marking: &str) -> &str {
    match marking.rsplit_once('-') {
        Some((rest, speed)) if speed.starts_with(|c: char| c.is_ascii_digit()) => rest,
        _ => marking,
    }
}

/// Takes any letter case, a maker's prefix, package letters and a speed suffix.
impl FromStr for AnyPart {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let marking = text.to_ascii_lowercase().replace(' ', "").replace("1702", "8702");
        let marking = without_speed(marking.trim_start_matches('-'));
        // The empty prefix comes first, so that a TMS2716 is found before a 2716 can be.
        PREFIXES
            .iter()
            .filter_map(|prefix| marking.strip_prefix(prefix))
            .flat_map(|rest| PACKAGES.iter().filter_map(|package| rest.strip_suffix(package)))
            .find_map(numbered)
            .ok_or_else(|| {
                let names: Vec<_> = Self::all().map(Self::name).collect();
                let cure = format!("use one of {}", names.join(", "));
                Error::usage(format!("no part is called '{text}'"), cure)
            })
    }
}

/// Takes any letter case, `1702a` for `8702a`, a speed grade alone (`s614`), and a whole marking
/// (`D2716-1`). A part that no programmer takes, such as the TMS2716, is refused with the reason.
impl FromStr for Part {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        text.parse::<AnyPart>()?.programmable()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_part_is_found_by_its_name_and_its_aliases() {
        for part in AnyPart::all() {
            for name in part.aliases().iter().chain([&part.name()]) {
                assert_eq!(name.to_uppercase().parse::<AnyPart>().unwrap(), part, "{name}");
            }
        }
    }

    #[test]
    fn prefixes_packages_and_speeds_are_passed_over() {
        for (marking, name) in [
            ("6834", "s6834"),
            ("AMI S6834-1", "s6834"),
            ("1702", "8702a"),
            ("C1702A", "8702a"),
            ("MM1702AQ", "8702a"),
            ("-s614", "8702a-s614"),
            ("s314", "8702a-s314"),
            ("C1702A-S714", "8702a-s714"),
            ("TMS2708", "2708"),
            ("D2716-1", "2716"),
            ("HN462716G", "2716"),
            ("TMS2516JL-45", "2716"),
            ("M2732-2F1", "2732"),
            ("TMS2532", "2532"),
            ("NMC27C16Q-45", "27c16"),
            ("AM27C256-120DC", "27c256"),
        ] {
            assert_eq!(marking.parse::<AnyPart>().unwrap().name(), name, "{marking}");
        }
    }

    #[test]
    fn parts_that_25_volts_would_ruin_are_refused_with_the_reason() {
        for (marking, reason) in [
            ("TMS2716", "three supplies"),
            ("TMS 2716JL-45", "three supplies"),
            ("2732A", "21 V"),
            ("D2732A-2", "21 V"),
            ("TMS2732AJL", "21 V"),
            ("27C32", "CMOS"),
        ] {
            let error = marking.parse::<Part>().unwrap_err().to_string();
            assert!(error.contains(reason), "{marking}: {error}");
        }
    }

    #[test]
    fn a_marking_with_an_unknown_letter_is_not_guessed_at() {
        for marking in ["AM2716B", "2732B", "2732-A", "TI2716", "TMS-2716", "27", "-1", "c", ""] {
            assert!(marking.parse::<AnyPart>().is_err(), "{marking}");
        }
    }

    #[test]
    fn a_size_gives_an_erased_value_only_where_its_parts_agree() {
        let erased = [256, 512, 1024, 2048, 3000, 65536].map(AnyPart::erased_for_size);
        assert_eq!(erased, [Some(0x00), None, Some(0xFF), Some(0xFF), None, Some(0xFF)]);
    }

    #[test]
    fn a_size_implies_none_of_the_five_volt_parts() {
        let implied = |size| Part::implied_by_size(size).collect::<Vec<_>>();
        assert_eq!(implied(256), [Part::I8702A]);
        assert_eq!(implied(512), [Part::S6834, Part::I2704]);
        assert_eq!(implied(1024), [Part::I2708]);
        assert_eq!([implied(2048), implied(4096)], [[], []]);
    }
}
