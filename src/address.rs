//! Addresses as people of these machines write them.

/// Reads `CC00`, `0xCC00`, `$CC00` or `0CC00H`, in either case.
pub(crate) fn parse(text: &str) -> Result<u32, &'static str> {
    let digits = text
        .strip_prefix("0x")
        .or_else(|| text.strip_prefix("0X"))
        .or_else(|| text.strip_prefix('$'))
        .or_else(|| text.strip_suffix(['h', 'H']))
        .unwrap_or(text);
    let cure = "write it in hex, up to FFFFFFFF: CC00, 0xCC00, $CC00 or 0CC00H";
    if !digits.bytes().all(|b| b.is_ascii_hexdigit()) {
        return Err(cure);
    }
    u32::from_str_radix(digits, 16).map_err(|_| cure)
}

#[cfg(test)]
mod tests {
    use super::parse;

    #[test]
    fn every_spelling_is_hex() {
        for text in ["CC00", "cc00", "0xCC00", "$CC00", "0CC00H", "0cc00h"] {
            assert_eq!(parse(text), Ok(0xCC00), "{text}");
        }
        for text in ["", "$", "+10", "-1", "12G4", "100000000", "0x0x1"] {
            assert!(parse(text).is_err(), "{text}");
        }
    }
}
