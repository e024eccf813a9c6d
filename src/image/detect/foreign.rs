//! Formats that promtool does not read, and SRecord does. Each is known by its first lines, so that
//! it is neither misread nor called damaged.

use crate::error::Error;
use crate::image::checksums::sum16;
use crate::image::text::{self, hex_number, is_hex};

pub struct Foreign {
    title: &'static str,
    /// `srec_cat`'s option for it.
    option: &'static str,
    /// The option for a variant that looks the same, and when to use it.
    variant: Option<&'static str>,
    /// Judges the first lines, which are trimmed and not blank.
    fits: fn(&[&[u8]]) -> bool,
}

const fn foreign(title: &'static str, option: &'static str, fits: fn(&[&[u8]]) -> bool) -> Foreign {
    Foreign { title, option, variant: None, fits }
}

impl Foreign {
    const fn or(self, variant: &'static str) -> Self {
        Self { variant: Some(variant), ..self }
    }

    pub fn refusal(&self, name: &str) -> Error {
        let Self { title, option, variant, .. } = self;
        let (input, output) = (quoted(name), quoted(&format!("{name}.hex")));
        let variant = variant.map(|variant| format!(" (or with {variant})")).unwrap_or_default();
        Error::in_file(
            name,
            format!("it is in the {title} format, which promtool does not read"),
            format!(
                "convert it with SRecord: `srec_cat {input} {option} -o {output} -intel`{variant}"
            ),
        )
    }
}

/// As one word for a shell.
fn quoted(name: &str) -> String {
    let is_plain = name.chars().all(|c| c.is_alphanumeric() || "._-+/:".contains(c));
    if is_plain { name.into() } else { format!("'{}'", name.replace('\'', r"'\''")) }
}

const FOREIGN: &[Foreign] = &[
    foreign("Tektronix", "-tektronix", |lines| most(lines, is_tektronix)),
    foreign("Tektronix Extended", "-tektronix_extended", |lines| {
        most(lines, is_tektronix_extended)
    }),
    foreign("Signetics", "-signetics", |lines| most(lines, is_signetics)),
    foreign("16-bit Intel HEX (INHX16)", "-intel_hexadecimal_16", is_intel_16),
    foreign("Fairchild Fairbug", "-fairchild", |lines| {
        has_shape(lines[0], "Shhhh")
            && lines.get(1).is_some_and(|line| has_shape(line, "Xhhhhhhhhhhhhhhhhh"))
    }),
    foreign("TI-Tagged", "-ti_tagged", |lines| most(lines, is_ti_tagged) && lines[0] != b":")
        .or("-ti_tagged_16, if its addresses count words"),
    foreign("Motorola B-record", "-b-record", is_b_records),
    foreign("RCA Cosmac", "-cosmac", |lines| {
        lines[0].strip_prefix(b"!M").is_some_and(|rest| text::leading_hex(rest) > 0)
    }),
    foreign("Elektor EMON52", "-elektor_monitor52", |lines| {
        most(lines, |line| line.get(..11).is_some_and(|start| has_shape(start, "hh hhhh:hh ")))
    }),
    foreign("LSI Logic Fast Load", "-fastload", |lines| {
        let is_base64 = |byte: &u8| byte.is_ascii_alphanumeric() || b",./".contains(byte);
        lines[0].starts_with(b"/A") && lines.iter().all(|line| line.iter().all(is_base64))
    }),
    foreign("Four Packed Code", "-four_packed_code", |lines| {
        let is_record = |line: &[u8]| {
            line[0] == b'$'
                && line.len() % 5 == 1
                && line[1..].iter().all(|byte| (b'%'..=b'z').contains(byte))
        };
        most(lines, is_record) && lines[0].len() >= 16 && lines[0].contains(&b'%')
    }),
    foreign("Altera MIF", "-memory_initialization_file", |lines| {
        let has = |key: &[u8]| {
            lines.iter().any(|line| {
                line.get(..key.len()).is_some_and(|start| start.eq_ignore_ascii_case(key))
            })
        };
        has(b"DEPTH") && has(b"WIDTH") && has(b"CONTENT")
    }),
    foreign("MIPS flash", "-mips_flash_be", |lines| lines[0] == b"!R" && lines.len() > 2)
        .or("-mips_flash_le, for a little-endian processor"),
    foreign("Stag hex", "-stag_hexadecimal", is_stag),
    foreign("Atmel Generic", "-atmel_generic", |lines| counts_up(lines, "hhhhhh:hhhh"))
        .or("-atmel_generic_big_endian, for the other byte order"),
    foreign("SPASM", "-spasm", |lines| counts_up(lines, "hhhh hhhh"))
        .or("-spasm_le, for the other byte order"),
    foreign("Verilog VMEM", "-vmem", |lines| {
        let is_wide = |line: &[u8]| {
            let mut words = text::words(line);
            words.next().is_some_and(|word| word[0] == b'@' && is_hex(&word[1..]))
                && words.next().is_some_and(|word| word.len() > 2 && is_hex(word))
        };
        most(&lines[usize::from(lines[0].starts_with(b"/*"))..], is_wide)
    }),
    foreign("Wilson", "-wilson", |lines| {
        let is_record = |line: &&[u8]| {
            matches!(line[0], b'#' | b'\'') && line[1..].iter().all(|&byte| byte >= b'0')
        };
        lines.iter().all(is_record)
            && lines[0].len() >= 8
            && lines[0][0] == b'#'
            && lines[0][2] == b'@'
    }),
];

/// `content` is as it is in the file, since one of these formats uses bit 7.
pub fn find(content: &[u8]) -> Option<&'static Foreign> {
    const SAMPLE: usize = 200;
    let lines = text::lines(content).map(|(_, line)| text::trim(line));
    let lines: Vec<_> = lines.filter(|line| !line.is_empty()).take(SAMPLE).collect();
    FOREIGN.iter().find(|format| !lines.is_empty() && (format.fits)(&lines))
}

fn most(lines: &[&[u8]], fits: impl Fn(&[u8]) -> bool) -> bool {
    lines.iter().filter(|line| fits(line)).count() * 3 >= (lines.len() * 2).max(1)
}

/// In `shape`, `h` stands for any hex digit.
fn has_shape(line: &[u8], shape: &str) -> bool {
    let fits = |(&byte, wanted): (&u8, u8)| {
        if wanted == b'h' { byte.is_ascii_hexdigit() } else { byte == wanted }
    };
    line.len() == shape.len() && line.iter().zip(shape.bytes()).all(fits)
}

/// The bytes that follow `mark`, if nothing else does.
fn record(line: &[u8], mark: &[u8]) -> Option<Vec<u8>> {
    line.strip_prefix(mark)?.chunks(2).map(text::hex_byte).collect()
}

fn is_tektronix(line: &[u8]) -> bool {
    record(line, b"/").is_some_and(|bytes| match bytes[..] {
        [_, _, 0, _] => true,
        [_, _, count, ..] => bytes.len() == usize::from(count) + 5,
        _ => false,
    })
}

fn is_tektronix_extended(line: &[u8]) -> bool {
    let length = line.get(1..3).and_then(hex_number);
    line[0] == b'%'
        && matches!(line.get(3), Some(b'3' | b'6' | b'8'))
        && length == Some(line.len() as u64 - 1)
}

fn is_signetics(line: &[u8]) -> bool {
    let check = |bytes: &[u8]| bytes.iter().fold(0_u8, |sum, byte| (sum ^ byte).rotate_left(1));
    record(line, b":").is_some_and(|bytes| match bytes[..] {
        [_, _, 0] => true,
        [_, _, count, stated, ..] => {
            bytes.len() == usize::from(count) + 5 && check(&bytes[..3]) == stated
        }
        _ => false,
    })
}

/// Its counts are of words. The end record is the usual one.
fn is_intel_16(lines: &[&[u8]]) -> bool {
    let counts_words = |line: &[u8]| {
        record(line, b":").is_some_and(|bytes| {
            bytes.first().is_some_and(|&count| bytes.len() == 2 * usize::from(count) + 5)
                && sum16(&bytes) as u8 == 0
        })
    };
    most(lines, counts_words)
        && lines.iter().any(|line| counts_words(line) && !line.starts_with(b":00"))
}

/// Each line ends with tag 7, a checksum and tag F. The checksum is the negated sum of the text.
fn is_ti_tagged(line: &[u8]) -> bool {
    let [summed @ .., a, b, c, d, b'F'] = line else { return line == b":" };
    summed.ends_with(b"7")
        && hex_number(&[*a, *b, *c, *d]) == Some(sum16(summed).wrapping_neg().into())
}

/// Four bytes of address, a count and the data, with no mark and no checksum.
fn is_b_records(lines: &[&[u8]]) -> bool {
    let is_record = |line: &[u8]| {
        record(line, b"").is_some_and(|bytes| {
            bytes.get(4).is_some_and(|&count| count < 32 && bytes.len() == usize::from(count) + 5)
        })
    };
    let address = |line: &[u8]| hex_number(line.get(..8)?);
    let follows = |pair: &[&[u8]]| {
        let end =
            address(pair[0]).map(|address| address + (pair[0].len() as u64 / 2).saturating_sub(5));
        end.is_some() && end == address(pair[1]) && pair[0].len() > 10
    };
    let is_low = lines.iter().all(|line| line.starts_with(b"0000")) && lines[0].len() > 10;
    most(lines, is_record) && (is_low || lines.windows(2).any(follows))
}

/// A `*`, rows of 25 bytes, and a sum after the last.
fn is_stag(lines: &[&[u8]]) -> bool {
    let has_sum =
        |line: &&[u8]| text::words(line).next_back().is_some_and(|word| has_shape(word, "$Shhhh"));
    let is_full = |line: &&[u8]| text::words(line).count() == 26;
    lines[0] == b"*"
        && (lines.last().is_some_and(has_sum)
            || lines.len() > 99 && lines[1..].iter().filter(|line| is_full(line)).count() > 90)
}

/// One word to a line, after an address that counts words.
fn counts_up(lines: &[&[u8]], shape: &str) -> bool {
    let address = |line: &[u8]| hex_number(&line[..text::leading_hex(line)]);
    let steps = lines
        .windows(2)
        .filter(|pair| address(pair[0]).and_then(|a| a.checked_add(1)) == address(pair[1]));
    most(lines, |line| has_shape(line, shape)) && steps.count() * 2 >= lines.len() - 1
}
