//! Tables of bytes in a program's source, as SRecord writes them but cannot read them back: `DB`
//! for an assembler, BASIC's `DATA`, Forth's `C!`, a VHDL package, a Xilinx `.coe`, and C in sections.
//!
//! A text is claimed only if every statement is known. An instruction among the bytes would need
//! an assembler.

use crate::error::{Error, Result};
use crate::image::collector::{Collector, MEND};
use crate::image::format::{Fit, Spec};
use crate::image::listing::fields;
use crate::image::text;

pub const SPEC: Spec = Spec {
    name: "source",
    aliases: &[],
    title: "a table in source code",
    claim: Some(claim),
    read: Some(read),
    writer: None,
};

/// What the numbers that follow are.
#[derive(Clone, Copy, PartialEq, Eq)]
enum TableKind {
    Bytes,
    Words,
    /// Where each section of the bytes belongs, and how long it is.
    Addresses,
    Lengths,
    Other,
}

enum Statement {
    Nothing,
    Origin(u64),
    /// The address of the first byte, given after the bytes.
    Start(u64),
    Radix(u32),
    Begin(TableKind),
    /// Numbers, after a keyword or alone. A keyword such as `DW` says that they are wide.
    Values {
        has_keyword: bool,
        are_wide: bool,
    },
    Store {
        address: u64,
    },
}

fn number(word: &[u8], radix: u32) -> Option<u64> {
    match word {
        [b'0', b'x' | b'X', digits @ ..] | [b'$', digits @ ..] | [digits @ .., b'h' | b'H'] => {
            text::hex_number(digits)
        }
        // Some assemblers take a leading zero for octal.
        [b'0', _, ..] if radix == 10 => None,
        _ => text::number(word, radix),
    }
}

/// Parses a line that is in lower case, and leaves its numbers in `values`.
fn statement(line: &[u8], radix: u32, values: &mut Vec<u64>) -> Option<Statement> {
    values.clear();
    let mut list = |words: &[&[u8]], radix| {
        let numbers = words.iter().map(|word| number(word, radix));
        numbers.map(|number| number.map(|number| values.push(number))).collect::<Option<()>>()
    };
    let code = line.split(|&byte| byte == b';').next().unwrap_or_default();
    let words: Vec<_> = code.split(|&byte| byte == b'=').flat_map(fields).collect();
    let table = |name: &[u8], first| match name.strip_suffix(b"[]").unwrap_or(name) {
        name if name.ends_with(b"_address") => TableKind::Addresses,
        name if name.ends_with(b"_length_of_sections") => TableKind::Lengths,
        name if name.ends_with(b"_sections") => TableKind::Other,
        _ => first,
    };
    Some(match words[..] {
        // Forth comes first, because its value may be DB.
        [value, address, b"c!" | b"eec!"] => {
            list(&[value], 16)?;
            Statement::Store { address: number(address, 16)? }
        }
        [b"rem", b"start", start] => Statement::Start(number(start, 10)?),
        [b"org" | b".org", origin] => Statement::Origin(number(origin, 10)?),
        [b"memory_initialization_radix", radix] => {
            Statement::Radix(number(radix, 10).filter(|radix| [2, 10, 16].contains(radix))? as u32)
        }
        [b"memory_initialization_vector", ref rest @ ..] => {
            list(rest, radix)?;
            Statement::Values { has_keyword: true, are_wide: false }
        }
        [b"public" | b".global", name] => Statement::Begin(table(name, TableKind::Bytes)),
        [b"const", b"unsigned", kind, name, ..] if name.ends_with(b"[]") => Statement::Begin(
            table(name, if kind == b"char" { TableKind::Bytes } else { TableKind::Words }),
        ),
        [
            keyword
            @ (b"db" | b".byte" | b"data" | b"dw" | b".short" | b".word" | b".long" | b"dl"),
            ref rest @ ..,
        ] => {
            list(rest, 10)?;
            Statement::Values {
                has_keyword: true,
                are_wide: !matches!(keyword, b"db" | b".byte" | b"data"),
            }
        }
        [address, b">", entry] if address != b"others" => {
            let digits = entry.strip_suffix(b")")?.rsplit(|&byte| byte == b'(').next()?;
            list(&[digits], 10)?;
            Statement::Store { address: number(address, 10)? }
        }
        [] | [b"hex" | b"end" | b".end" | b"{" | b"}" | b")"] => Statement::Nothing,
        [
            b"rem" | b"rseg" | b"(" | b"--" | b"/*" | b"#define" | b"const" | b".text"
            | b".section",
            ..,
        ]
        | [b"library" | b"use" | b"package" | b"constant" | b"others", ..]
        | [b"end", b"package", ..] => Statement::Nothing,
        _ if list(&words, radix).is_some() => {
            Statement::Values { has_keyword: false, are_wide: false }
        }
        [label]
            if label[0].is_ascii_alphabetic() && label.starts_with(b"eprom")
                || label.ends_with(b":") =>
        {
            Statement::Nothing
        }
        _ => return None,
    })
}

/// Calls `each` with every line's number, statement and values, until it gives None.
fn walk(
    text: &[u8],
    mut each: impl FnMut(usize, Option<Statement>, &[u64]) -> Option<()>,
) -> Option<()> {
    let (mut radix, mut values) = (10, Vec::new());
    text::lines(text).try_for_each(|(number, line)| {
        let statement = statement(&line.to_ascii_lowercase(), radix, &mut values);
        if let Some(Statement::Radix(new)) = statement {
            radix = new;
        }
        each(number, statement, &values)
    })
}

fn claim(text: &[u8]) -> Fit {
    // Rows of bytes with no keyword, such as a plain C array, are hex text.
    let mut has_sign = false;
    let is_known = walk(text, |_, statement, _| {
        has_sign |= matches!(
            statement?,
            Statement::Values { has_keyword: true, .. }
                | Statement::Store { .. }
                | Statement::Begin(TableKind::Words | TableKind::Lengths)
        );
        Some(())
    });
    (is_known.is_some() && has_sign).into()
}

fn read(text: &[u8], collector: &mut Collector) -> Result<bool> {
    let (mut addresses, mut lengths) = (Vec::new(), Vec::new());
    let (mut table, mut start) = (TableKind::Bytes, None);
    walk(text, |_, statement, values| {
        match (statement, table) {
            (Some(Statement::Begin(next)), _) => table = next,
            (Some(Statement::Start(address)), _) => start = Some(address),
            (Some(Statement::Values { .. }), TableKind::Addresses) => addresses.extend(values),
            (Some(Statement::Values { .. }), TableKind::Lengths) => lengths.extend(values),
            _ => {}
        }
        Some(())
    });
    let mut sections = addresses.iter().copied().zip(lengths.iter().copied());
    let mut placer = Placer { next: start.unwrap_or(0), room: addresses.first().map(|_| 0) };
    let (mut has_addresses, mut outcome) = (start.is_some() || !addresses.is_empty(), Ok(()));
    table = TableKind::Bytes;
    walk(text, |line, statement, values| {
        collector.line = line;
        outcome = match (statement, table) {
            (None, _) => {
                Err(collector.error("this is no table of bytes", "assemble or run the source"))
            }
            (Some(Statement::Begin(next)), _) => {
                table = next;
                Ok(())
            }
            (Some(Statement::Origin(address) | Statement::Store { address }), _) => {
                (placer.next, has_addresses) = (address, true);
                placer.put(values, &mut sections, collector)
            }
            (Some(Statement::Values { are_wide: true, .. }), TableKind::Bytes)
            | (Some(Statement::Values { .. }), TableKind::Words) => Err(too_wide(collector)),
            (Some(Statement::Values { .. }), TableKind::Bytes) => {
                placer.put(values, &mut sections, collector)
            }
            _ => Ok(()),
        };
        outcome.as_ref().ok().copied()
    });
    outcome.map(|()| has_addresses)
}

struct Placer {
    next: u64,
    /// How many more bytes the section takes, if there are sections.
    room: Option<u64>,
}

impl Placer {
    fn put(
        &mut self,
        values: &[u64],
        sections: &mut impl Iterator<Item = (u64, u64)>,
        collector: &mut Collector,
    ) -> Result<()> {
        let bytes: Result<Vec<_>, _> = values.iter().map(|&value| u8::try_from(value)).collect();
        let bytes = bytes.map_err(|_| too_wide(collector))?;
        let mut rest = &bytes[..];
        while !rest.is_empty() {
            if self.room == Some(0) {
                let (address, length) = sections.next().ok_or_else(|| {
                    collector.error("there are more bytes than the sections hold", MEND)
                })?;
                (self.next, self.room) = (address, Some(length));
            }
            let length = self.room.unwrap_or(u64::MAX).min(rest.len() as u64);
            let (part, after) = rest.split_at(length as usize);
            collector.data(self.next, part)?;
            (self.next, self.room, rest) =
                (self.next + length, self.room.map(|room| room - length), after);
        }
        Ok(())
    }
}

fn too_wide(collector: &Collector) -> Error {
    collector.error(
        "this table in source code has words, whose byte order cannot be told",
        "have it written as bytes, or as Intel HEX",
    )
}
