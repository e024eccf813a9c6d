//! The table of parts.

use crate::error::Error;
use crate::time::Time;
use std::fmt;
use std::str::FromStr;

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
}

/// What the maker promises and demands. `None` is a limit that the part does not have.
#[derive(Debug)]
pub(crate) struct Ratings {
    pub name: &'static str,
    pub size: usize,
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
    name: "s6834",
    size: 512,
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
    name: "2708",
    size: 1024,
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
    name: "8702a",
    size: 256,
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

const fn grade(name: &'static str, access_ns: u64) -> Ratings {
    Ratings { name, access: Some(Time::ns(access_ns)), ..I8702A }
}

impl Part {
    pub(crate) const ALL: [Self; 7] = [
        Self::S6834,
        Self::I2708,
        Self::I2704,
        Self::I8702A,
        Self::I8702AS614,
        Self::I8702AS314,
        Self::I8702AS714,
    ];

    pub(crate) fn ratings(self) -> &'static Ratings {
        match self {
            Self::S6834 => &S6834,
            Self::I2708 => &I2708,
            Self::I2704 => const { &Ratings { name: "2704", size: 512, ..I2708 } },
            Self::I8702A => &I8702A,
            Self::I8702AS614 => const { &grade("8702a-s614", 1500) },
            Self::I8702AS314 => const { &grade("8702a-s314", 1700) },
            Self::I8702AS714 => const { &grade("8702a-s714", 2500) },
        }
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

/// Takes any letter case, `1702a` for `8702a`, and a speed grade alone (`s614`).
impl FromStr for Part {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let name = text.to_ascii_lowercase().replace("1702", "8702");
        let name = name.trim_start_matches('-');
        let spellings =
            [name.to_string(), format!("{name}a"), format!("s{name}"), format!("8702a-{name}")];
        Self::ALL.into_iter().find(|p| spellings.iter().any(|s| s == p.ratings().name)).ok_or_else(
            || {
                let names = Self::ALL.map(|p| p.ratings().name).join(", ");
                Error::usage(format!("no part is called '{text}'"), format!("use one of {names}"))
            },
        )
    }
}
