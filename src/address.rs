//! Addresses, sizes and bytes as people of these machines write them.

use std::fmt;
use std::ops::RangeInclusive;

/// Reads an address: `CC00`, `0xCC00`, `$CC00` or `0CC00H` in hex, `51K` or `52224.` in decimal,
/// and `146000Q` or `0o146000` in octal.
pub(crate) fn parse(text: &str) -> Result<u32, &'static str> {
    number(text).and_then(|number| number.try_into().ok()).ok_or(
        "write it in hex, up to FFFFFFFF: CC00, 0xCC00, $CC00 or 0CC00H; \
         or in decimal (51K, 52224.) or octal (146000Q)",
    )
}

/// Reads a length, from 1 to the whole address space.
pub(crate) fn size(text: &str) -> Result<u64, &'static str> {
    (decimal_power_of_two(text).or_else(|| number(text)))
        .filter(|size| (1..=1 << 32).contains(size))
        .ok_or("give a length from 1 up, in hex (400) or in decimal (1K, 1024.)")
}

/// Reads `FIRST-LAST`, which includes both.
pub(crate) fn range(text: &str) -> Result<RangeInclusive<u32>, &'static str> {
    let (first, last) =
        text.split_once('-').ok_or("give the first and the last address, as in 0100-01FF")?;
    Some(parse(first)?..=parse(last)?)
        .filter(|range| !range.is_empty())
        .ok_or("give the lower address first")
}

/// Reads one byte. No decimal multiple of 128 fits in a byte as hex, so none is in doubt.
pub(crate) fn byte(text: &str) -> Result<u8, &'static str> {
    number(text)
        .and_then(|number| number.try_into().ok())
        .ok_or("give one byte in hex, 00 to FF; or in decimal (255.) or octal (377Q)")
}

/// Bare digits that were read as hex and look like decimal. It displays as the warning.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Doubt {
    hex: u64,
    decimal: u64,
}

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { hex, decimal } = self;
        write!(
            f,
            "{decimal} was read as hex, which is {hex} in decimal; write \"{decimal}.\" for the \
             decimal number, which is {decimal:X} in hex, or 0x{hex:X} to keep this reading"
        )
    }
}

/// Whether an address that `parse` takes may have been meant as decimal.
pub(crate) fn doubt(text: &str) -> Option<Doubt> {
    let (hex, decimal) = (digits(text, 16)?, digits(text, 10)?);
    (hex != decimal && decimal % 128 == 0 && !text.ends_with("00"))
        .then_some(Doubt { hex, decimal })
}

/// An address for advice, as the user should type it: with `0x` where bare digits are in doubt.
pub(crate) fn typed(address: u32) -> String {
    let digits = format!("{address:04X}");
    if doubt(&digits).is_some() { format!("0x{digits}") } else { digits }
}

/// Whether a length that `size` takes may have been meant as decimal.
pub(crate) fn size_doubt(text: &str) -> Option<Doubt> {
    doubt(text).filter(|_| decimal_power_of_two(text).is_none())
}

/// Nobody means a length of 1024 as hex.
fn decimal_power_of_two(text: &str) -> Option<u64> {
    digits(text, 10).filter(|size| *size >= 256 && size.is_power_of_two() && !text.starts_with('0'))
}

fn number(text: &str) -> Option<u64> {
    /// What stands before and after the digits, their radix, and what they count.
    const SPELLINGS: [(&str, &str, u32, u64); 13] = [
        ("", "", 16, 1),
        ("0x", "", 16, 1),
        ("$", "", 16, 1),
        ("", "h", 16, 1),
        ("0o", "", 8, 1),
        ("", "q", 8, 1),
        ("", ".", 10, 1),
        ("", "k", 10, 1 << 10),
        ("", "kb", 10, 1 << 10),
        ("", "kib", 10, 1 << 10),
        ("", "m", 10, 1 << 20),
        ("", "mb", 10, 1 << 20),
        ("", "mib", 10, 1 << 20),
    ];
    let text = text.to_ascii_lowercase();
    SPELLINGS.into_iter().find_map(|(prefix, suffix, radix, unit)| {
        digits(text.strip_prefix(prefix)?.strip_suffix(suffix)?, radix)?.checked_mul(unit)
    })
}

/// Unlike `from_str_radix`, this takes no sign.
fn digits(text: &str, radix: u32) -> Option<u64> {
    u64::from_str_radix(text, radix).ok().filter(|_| !text.starts_with('+'))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_gives_the_same_address() {
        let hex = ["CC00", "cc00", "0xCC00", "$CC00", "0CC00H", "0cc00h"];
        let others = ["51K", "51kb", "51KiB", "52224.", "146000Q", "0o146000"];
        for text in hex.into_iter().chain(others) {
            assert_eq!((parse(text), doubt(text)), (Ok(0xCC00), None), "{text}");
        }
    }

    #[test]
    fn signs_strange_digits_and_overflow_are_refused() {
        let huge = "99999999999999999M";
        for text in ["", "$", "+10", "-1", "12G4", "100000000", "0x0x1", "8Q", "A.", "CK", huge] {
            assert!(parse(text).is_err(), "{text}");
        }
        assert!(size("0").is_err() && size("4097M").is_err() && byte("400Q").is_err());
        assert_eq!((byte("377Q"), byte("255."), byte("1b")), (Ok(0xFF), Ok(0xFF), Ok(0x1B)));
    }

    #[test]
    fn a_decimal_that_is_read_as_hex_warns_with_both_readings() {
        assert_eq!(
            size_doubt("3072").unwrap().to_string(),
            "3072 was read as hex, which is 12402 in decimal; write \"3072.\" for the decimal \
             number, which is C00 in hex, or 0x3072 to keep this reading"
        );
        let warns = |text| doubt(text).is_some();
        assert!(["1024", "49152", "128"].into_iter().all(warns));
        assert!(!["0", "400", "3200", "1000", "0x1024", "1024.", "1025"].into_iter().any(warns));
    }

    #[test]
    fn a_size_that_is_a_decimal_power_of_two_is_decimal() {
        for (text, value) in [("1024", 1024), ("256", 256), ("400", 0x400), ("4096M", 1 << 32)] {
            assert_eq!((size(text), size_doubt(text)), (Ok(value), None), "{text}");
        }
    }
}
