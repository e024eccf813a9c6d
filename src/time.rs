//! Machine time and clock rates.

use std::fmt;
use std::ops::{Add, AddAssign, Mul, Sub};
use std::str::FromStr;

/// A moment or a span of machine time, in picoseconds: fine enough for any clock, and 213 days long.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Time(u64);

impl Time {
    pub const ZERO: Self = Self(0);
    pub const NEVER: Self = Self(u64::MAX);

    pub const fn ps(n: u64) -> Self {
        Self(n)
    }
    pub const fn ns(n: u64) -> Self {
        Self(n * 1_000)
    }
    pub const fn us(n: u64) -> Self {
        Self::ns(n * 1_000)
    }
    pub const fn ms(n: u64) -> Self {
        Self::us(n * 1_000)
    }
    pub const fn secs(n: u64) -> Self {
        Self::ms(n * 1_000)
    }

    pub const fn as_ps(self) -> u64 {
        self.0
    }
    pub const fn as_ns(self) -> u64 {
        self.0 / 1_000
    }
    pub const fn as_us(self) -> u64 {
        self.0 / 1_000_000
    }
    pub fn as_secs(self) -> f64 {
        self.0 as f64 / 1e12
    }

    /// How many whole `span`s fit in this one.
    pub fn count(self, span: Self) -> u64 {
        self.0.checked_div(span.0).unwrap_or(0)
    }
}

impl Add for Time {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl AddAssign for Time {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        self.0 += other.0;
    }
}

/// Stops at zero: "how long since" is never negative.
impl Sub for Time {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        Self(self.0.saturating_sub(other.0))
    }
}

impl Mul<u64> for Time {
    type Output = Self;
    #[inline]
    fn mul(self, n: u64) -> Self {
        Self(self.0 * n)
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (scale, unit) = match self.0 {
            1_000_000_000_000.. => (1e12, "s"),
            1_000_000_000.. => (1e9, "ms"),
            _ => (1e6, "µs"),
        };
        let digits = format!("{:.3}", self.0 as f64 / scale);
        write!(f, "{} {unit}", digits.trim_end_matches('0').trim_end_matches('.'))
    }
}

/// A CPU's clock.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Clock {
    pub period: Time,
}

impl Clock {
    pub const fn khz(khz: u64) -> Self {
        Self { period: Time::ps(1_000_000_000 / khz) }
    }

    pub fn mhz(self) -> f64 {
        (1e9 / self.period.0 as f64).round() / 1e3
    }
}

impl FromStr for Clock {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.to_ascii_lowercase().trim_end_matches("mhz").trim().parse::<f64>() {
            Ok(mhz) if (0.1..=20.0).contains(&mhz) => {
                Ok(Self { period: Time::ps((1e6 / mhz).round() as u64) })
            }
            _ => Err("give the clock in MHz, from 0.1 to 20"),
        }
    }
}
