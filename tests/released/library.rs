//! A program that uses each public item of 0.1.0's library.

use promtool::{Chip, Error, Image, Mismatch, Part, Report, program, verify};
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::str::FromStr;
use std::time::Duration;

/// Compiles only while each item has its released signature and traits.
const _: fn() = || {
    let _: fn(&Image, &mut Chip) -> Result<Report, Error> = program;
    let _: fn(&Image, &Chip) -> Result<Report, Error> = verify;
    let _: fn(&str, &[u8]) -> Result<Image, Error> = Image::parse;
    let _: fn(u32, Vec<u8>) -> Result<Image, Error> = Image::from_bytes;
    let _: fn(u32, &'static [u8]) -> Result<Image, Error> = Image::from_bytes;
    let _: fn(Part) -> Chip = Chip::erased;
    let _: fn(&Chip) -> Part = Chip::part;
    let _: fn(&Chip) -> Vec<u8> = Chip::contents;
    let _: fn(&mut Chip) = Chip::erase;
    let _: fn(Part) -> usize = Part::size;
    let _: fn(Part) -> u8 = Part::erased;
    let _: fn(&Report) -> bool = Report::is_good;
    let _: fn(&Report) -> &[String] = Report::verdict;
    let _: fn(&Report) -> &[Mismatch] = Report::mismatches;
    let _: fn(&Report) -> Vec<String> = Report::problems;
    let _: fn(&Report) -> u64 = Report::pulses;
    let _: fn(&Report) -> Duration = Report::machine_time;
    let _: fn(Mismatch) -> (usize, u8, u8) = |one| (one.offset, one.expected, one.found);

    fn shared<T: Debug + Send + Sync + Unpin + 'static>() {}
    fn unwinds<T: UnwindSafe + RefUnwindSafe>() {}
    fn value<T: Clone + Eq>() {}
    fn image<T: Default>() {}
    fn mismatch<T: Copy>() {}
    fn part<T: Copy + Hash + Display + FromStr<Err = Error>>() {}
    fn error<T: std::error::Error>() {}
    let _ = (shared::<Image>, unwinds::<Image>, value::<Image>, image::<Image>);
    let _ = (shared::<Chip>, unwinds::<Chip>, value::<Chip>);
    let _ = (shared::<Part>, unwinds::<Part>, value::<Part>, part::<Part>);
    let _ = (shared::<Mismatch>, unwinds::<Mismatch>, value::<Mismatch>, mismatch::<Mismatch>);
    let _ = (shared::<Report>, shared::<Error>, error::<Error>);
};

#[test]
fn each_released_part_keeps_its_name_number_size_and_erased_value() {
    let parts = [
        (Part::S6834, "s6834", 512, 0x00),
        (Part::I2708, "2708", 1024, 0xFF),
        (Part::I2704, "2704", 512, 0xFF),
        (Part::I8702A, "8702a", 256, 0x00),
        (Part::I8702AS614, "8702a-s614", 256, 0x00),
        (Part::I8702AS314, "8702a-s314", 256, 0x00),
        (Part::I8702AS714, "8702a-s714", 256, 0x00),
    ];
    for (number, (part, name, size, erased)) in parts.into_iter().enumerate() {
        assert_eq!((part.to_string().as_str(), part.size(), part.erased()), (name, size, erased));
        assert_eq!(part as usize, number, "a new part goes after the released ones");
        assert_eq!(name.to_uppercase().parse::<Part>().unwrap(), part);
        assert_eq!(Chip::erased(part).contents(), vec![erased; size]);
    }
    for (name, part) in [("1702", Part::I8702A), ("6834", Part::S6834), ("-s614", Part::I8702AS614)]
    {
        assert_eq!(name.parse::<Part>().unwrap(), part);
    }
}

#[test]
fn the_library_programs_and_verifies_as_released() {
    let image = Image::parse("boot.hex", b":03000000C300F842\n:00000001FF\n").unwrap();
    assert_eq!(image, Image::from_bytes(0, [0xC3, 0x00, 0xF8]).unwrap());
    let mut chip = Chip::erased(Part::I2708);
    let report = program(&image, &mut chip).unwrap();
    assert!(report.is_good() && report.problems().is_empty());
    assert_eq!(report.verdict(), ["  No errors detected"]);
    assert_eq!(report.pulses(), 4096);
    assert!((report.machine_time().as_secs_f64() / 3.333 - 1.0).abs() < 0.02);
    assert_eq!((chip.part(), &chip.contents()[..4]), (Part::I2708, &[0xC3, 0x00, 0xF8, 0xFF][..]));

    chip.erase();
    let report = verify(&image, &chip).unwrap();
    assert!(!report.is_good() && !report.problems().is_empty());
    let Mismatch { offset, expected, found, .. } = report.mismatches()[2];
    assert_eq!((offset, expected, found), (2, 0xF8, 0xFF));
}

#[test]
fn the_library_refuses_what_it_did_when_released() {
    let error = Image::parse("bad.hex", b":03000000C300F843\n:00000001FF\n").unwrap_err();
    assert!(error.to_string().starts_with("bad.hex: line 1: "));
    assert!(Image::from_bytes(u32::MAX, [1, 2]).is_err());
    assert!("9999".parse::<Part>().is_err());
    let too_large = Image::from_bytes(0, [1; 257]).unwrap();
    assert!(program(&too_large, &mut Chip::erased(Part::I8702A)).is_err());
}
