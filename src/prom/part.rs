//! The tables of parts: those that a programmer takes, and those that are only a size.

use crate::error::{Error, Result};
use crate::time::Time;
use std::fmt;

/// A type of EPROM.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Part {
    /// AMI S6834, 512 bytes.
    S6834,
    /// Intel 2708, 1,024 bytes.
    I2708,
    /// Intel 2704, 512 bytes.
    I2704,
    /// Intel 8702A or 1702A, 256 bytes, 1.0 µs.
    I8702A,
    /// The 1.5 µs grade of the 8702A.
    I8702AS614,
    /// The 1.7 µs grade of the 8702A.
    I8702AS314,
    /// The 2.5 µs grade of the 8702A.
    I8702AS714,
    /// Intel 2758, 1,024 bytes.
    I2758,
    /// Intel 2716 or TI TMS2516, 2,048 bytes. TI's TMS2716 is a different part.
    I2716,
    /// Intel 2732, 4,096 bytes. The 2732A is a different part.
    I2732,
}

/// What the maker promises and demands. `None` is a limit that the part does not have.
#[derive(Debug)]
pub(crate) struct Ratings {
    pub part: Part,
    pub name: &'static str,
    /// Other numbers under which the same part was sold.
    pub aliases: &'static [&'static str],
    pub size: usize,
    /// Whether a dump of this size is taken for this part when nothing names one.
    pub implied_by_size: bool,
    pub erased: u8,
    /// What a chip holds as it comes out of the tube.
    pub factory: u8,
    pub dose: Time,
    pub shortest_pulse: Option<Time>,
    pub longest_pulse: Time,
    /// From R/W low to address, data and select.
    pub write_lead: Option<Time>,
    /// From address, data and select to the pulse.
    pub set_up: Option<Time>,
    /// From the end of the pulse to any change.
    pub hold: Option<Time>,
    pub duty_percent: Option<u64>,
    /// The fewest addresses that must have their turn before one gets its next pulse.
    pub addresses_in_pass: Option<u64>,
    pub access: Option<Time>,
}

const S6834: Ratings = Ratings {
    part: Part::S6834,
    name: "s6834",
    aliases: &["6834"],
    size: 512,
    implied_by_size: true,
    erased: 0x00,
    factory: 0xFF,
    dose: Time::ms(60),
    shortest_pulse: None,
    longest_pulse: Time::ms(5),
    write_lead: Some(Time::us(10)),
    set_up: Some(Time::us(10)),
    hold: Some(Time::us(10)),
    duty_percent: None,
    addresses_in_pass: None,
    access: None,
};

const I2708: Ratings = Ratings {
    part: Part::I2708,
    name: "2708",
    aliases: &[],
    size: 1024,
    implied_by_size: true,
    erased: 0xFF,
    factory: 0xFF,
    dose: Time::ms(100),
    shortest_pulse: Some(Time::us(100)),
    longest_pulse: Time::ms(1),
    write_lead: None,
    set_up: Some(Time::us(10)),
    hold: None,
    duty_percent: None,
    addresses_in_pass: Some(16),
    access: None,
};

const I8702A: Ratings = Ratings {
    part: Part::I8702A,
    name: "8702a",
    aliases: &["8702"],
    size: 256,
    implied_by_size: true,
    erased: 0x00,
    factory: 0x00,
    dose: Time::ms(96),
    shortest_pulse: None,
    longest_pulse: Time::ms(3),
    write_lead: None,
    set_up: None,
    hold: None,
    duty_percent: Some(20),
    addresses_in_pass: None,
    access: Some(Time::ns(1000)),
};

/// A speed grade of the 8702A.
const fn grade(part: Part, name: &'static str, access_ns: u64) -> Ratings {
    let access = Some(Time::ns(access_ns));
    Ratings { part, name, aliases: &[], implied_by_size: false, access, ..I8702A }
}

/// A part that runs from 5 V alone, and takes one pulse of a nominal 50 ms for each byte.
const fn five_volt(part: Part, name: &'static str, size: usize) -> Ratings {
    Ratings {
        part,
        name,
        aliases: &[],
        size,
        implied_by_size: false,
        erased: 0xFF,
        factory: 0xFF,
        dose: Time::ms(45),
        shortest_pulse: Some(Time::ms(45)),
        longest_pulse: Time::ms(55),
        write_lead: None,
        set_up: Some(Time::us(2)),
        hold: Some(Time::us(2)),
        duty_percent: None,
        addresses_in_pass: None,
        access: None,
    }
}

/// One row for each variant of `Part`, in the same order.
const RATINGS: &[Ratings] = &[
    S6834,
    I2708,
    Ratings { part: Part::I2704, name: "2704", size: 512, ..I2708 },
    I8702A,
    grade(Part::I8702AS614, "8702a-s614", 1500),
    grade(Part::I8702AS314, "8702a-s314", 1700),
    grade(Part::I8702AS714, "8702a-s714", 2500),
    five_volt(Part::I2758, "2758", 1024),
    Ratings { aliases: &["2516"], ..five_volt(Part::I2716, "2716", 2048) },
    five_volt(Part::I2732, "2732", 4096),
];

/// A part that no programmer here takes. Images can still be cut, padded and compared for it.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct SizeOnlyPart {
    pub name: &'static str,
    pub aliases: &'static [&'static str],
    pub size: usize,
    pub erased: u8,
    /// Why no programmer takes it.
    pub reason: &'static str,
}

const fn size_only(name: &'static str, kib: usize, reason: &'static str) -> SizeOnlyPart {
    SizeOnlyPart { name, aliases: &[], size: kib * 1024, erased: 0xFF, reason }
}

const THREE_SUPPLIES: &str = "it needs three supplies, and a 2716's programmer can ruin it";
const OTHER_PINS: &str = "its pins are not in the order of a 2732's";
const LOWER_VOLTAGE: &str = "it is programmed at 21 V, and a 2732's 25 V can ruin it";
const TOO_LARGE: &str = "it has 28 pins, and the largest programmer reaches only 4K";
const CMOS: &str = "the CMOS part's programming voltage varies by maker, and 25 V can ruin it";

const SIZE_ONLY: &[SizeOnlyPart] = &[
    size_only("tms2716", 2, THREE_SUPPLIES),
    size_only("2532", 4, OTHER_PINS),
    size_only("2732a", 4, LOWER_VOLTAGE),
    SizeOnlyPart { aliases: &["2764a"], ..size_only("2764", 8, TOO_LARGE) },
    SizeOnlyPart { aliases: &["27128a"], ..size_only("27128", 16, TOO_LARGE) },
    size_only("27256", 32, TOO_LARGE),
    size_only("27512", 64, TOO_LARGE),
    SizeOnlyPart { aliases: &["27c16b"], ..size_only("27c16", 2, CMOS) },
    SizeOnlyPart { aliases: &["27c32b"], ..size_only("27c32", 4, CMOS) },
    SizeOnlyPart { aliases: &["27c64a"], ..size_only("27c64", 8, TOO_LARGE) },
    size_only("27c128", 16, TOO_LARGE),
    SizeOnlyPart { aliases: &["27c256b", "27c256r"], ..size_only("27c256", 32, TOO_LARGE) },
    SizeOnlyPart { aliases: &["27c512r"], ..size_only("27c512", 64, TOO_LARGE) },
];

impl Part {
    pub(crate) const ALL: [Self; RATINGS.len()] = {
        let mut all = [Self::S6834; RATINGS.len()];
        let mut row = 0;
        while row < all.len() {
            all[row] = RATINGS[row].part;
            assert!(all[row] as usize == row, "RATINGS is in the order of Part");
            row += 1;
        }
        all
    };

    pub(crate) fn ratings(self) -> &'static Ratings {
        &RATINGS[self as usize]
    }

    /// The parts that a dump of `size` bytes may be from when nothing names one.
    pub(crate) fn implied_by_size(size: u64) -> impl Iterator<Item = Self> {
        let implied = move |row: &&Ratings| row.implied_by_size && row.size as u64 == size;
        RATINGS.iter().filter(implied).map(|row| row.part)
    }

    /// How many bytes the part holds.
    pub fn size(self) -> usize {
        self.ratings().size
    }

    /// What each byte reads after erasing.
    pub fn erased(self) -> u8 {
        self.ratings().erased
    }
}

/// The name that the command line and the chip file use.
impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.ratings().name)
    }
}

/// Whatever `-p` can name.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum AnyPart {
    Programmable(Part),
    SizeOnly(&'static SizeOnlyPart),
}

impl AnyPart {
    /// Every part, the programmable ones first.
    pub fn all() -> impl Iterator<Item = Self> {
        Part::ALL.into_iter().map(Self::Programmable).chain(SIZE_ONLY.iter().map(Self::SizeOnly))
    }

    /// The erased value of the parts that hold `size` bytes, if there are any and they all agree.
    pub fn erased_for_size(size: u64) -> Option<u8> {
        let mut values = Self::all().filter(|part| part.size() as u64 == size).map(Self::erased);
        values.next().filter(|&first| values.all(|value| value == first))
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Programmable(part) => part.ratings().name,
            Self::SizeOnly(part) => part.name,
        }
    }

    pub fn aliases(self) -> &'static [&'static str] {
        match self {
            Self::Programmable(part) => part.ratings().aliases,
            Self::SizeOnly(part) => part.aliases,
        }
    }

    pub fn size(self) -> usize {
        match self {
            Self::Programmable(part) => part.size(),
            Self::SizeOnly(part) => part.size,
        }
    }

    pub fn erased(self) -> u8 {
        match self {
            Self::Programmable(part) => part.erased(),
            Self::SizeOnly(part) => part.erased,
        }
    }

    /// The part, if a programmer takes it. The cure never names a similar part, because
    /// programming one as the other is what ruins chips.
    pub fn programmable(self) -> Result<Part> {
        match self {
            Self::Programmable(part) => Ok(part),
            Self::SizeOnly(part) => Err(Error::usage(
                format!("no programmer here takes the {}: {}", part.name, part.reason),
                format!(
                    "prepare the image with `promtool convert -p {}`, and use a programmer that is made for the part",
                    part.name
                ),
            )),
        }
    }
}

impl From<Part> for AnyPart {
    fn from(part: Part) -> Self {
        Self::Programmable(part)
    }
}

impl fmt::Display for AnyPart {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
