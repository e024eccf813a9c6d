//! Tells a damaged record from a title, a comment or a line of a terminal log.

use super::{SYNTAXES, Syntax};
use crate::image::Format;
use crate::image::formats::bnpf;
use crate::image::text::{self, count_hex, leading_hex};

/// What is wrong with a trimmed line that holds no record, if it was meant to be one. `amid` says
/// that records came before and the end has not, where a scrap is no title.
pub fn diagnose(syntax: &Syntax, line: &[u8], amid: bool) -> Option<String> {
    if begins_as_record(syntax, line) || amid && line.len() == 1 && syntax.is_marked(line) {
        return Some(fault(syntax, line));
    }
    let is_misread = |mended: Vec<u8>| {
        syntax.is_marked(&mended) && mended.len() >= 9 && text::is_hex(&mended[1..])
    };
    if text::with_lookalikes_mended(line).is_some_and(is_misread) {
        return Some(fault(syntax, line));
    }
    // After a prompt or a time stamp.
    for word in text::words(line).filter(|_| !text::is_comment(line)) {
        let starts = |&at: &usize| {
            syntax.is_marked(&word[at..])
                && (at == 0 || !word[at - 1].is_ascii_alphanumeric())
                && !begins_with_name(&word[at..])
        };
        if let Some(at) = (0..word.len()).find(starts).filter(|&at| is_long_hex(&word[at..])) {
            return Some(fault(syntax, &word[at..]));
        }
    }
    let mostly_hex = |word: &[u8]| count_hex(word) * 5 >= word.len() * 4;
    let is_scrap = text::words(line).all(mostly_hex)
        && (amid || !begins_with_name(line))
        && (amid && !line.is_empty() && !text::is_comment(line)
            || text::words(line).any(is_long_hex));
    let mut numbers = line.split(|byte| !byte.is_ascii_hexdigit());
    (is_scrap || numbers.any(|digits| syntax.lacks_only_mark(digits)))
        .then(|| format!("{} does not begin with '{}'", text::quote(line), char::from(syntax.mark)))
}

/// The format that a trimmed line was meant to have, in a file that offers nothing better.
pub fn guess_format(line: &[u8]) -> Option<Format> {
    // An assembler's comments begin with ';' too, and some of them with a number.
    let marked = |syntax: &Syntax| begins_as_record(syntax, line) && count_hex(line) >= 6;
    let unmarked = |syntax: &Syntax| {
        // One line of `xxd -p` in 65,536 is a sound S-record but for the S and the type digit.
        let typed = line.len() % 2 == syntax.lead - 1;
        typed && syntax.lacks_only_mark(line) && (syntax.format != Format::Ihex || line[6] == b'0')
    };
    let syntax = SYNTAXES.into_iter().find(|syntax| marked(syntax) || unmarked(syntax));
    syntax
        .map(|syntax| syntax.format)
        .or_else(|| bnpf::resembles_words(line).then_some(Format::Bnpf))
}

/// "S100 bus monitor", ":F1:BOOT.HEX" and "; add 1" have the mark, and little else of a record.
fn begins_as_record(syntax: &Syntax, line: &[u8]) -> bool {
    if !syntax.is_marked(line) || begins_with_name(line) {
        return false;
    }
    let rest = &line[1..];
    let mostly_hex = count_hex(rest) * 3 >= text::ink(rest) * 2;
    let follows = match syntax.format {
        Format::Ihex => true,
        Format::Srec => rest.first().is_some_and(u8::is_ascii_digit),
        _ => leading_hex(rest) > 0,
    };
    leading_hex(rest) >= 6 || mostly_hex && (follows || count_hex(rest) >= 8 && rest[0] != b' ')
}

/// Names that head a title or a note, and pass for the start of an S-record.
fn begins_with_name(line: &[u8]) -> bool {
    let word = line.split(|byte| !byte.is_ascii_alphanumeric()).next().unwrap_or_default();
    ["S100", "S6834", "SHA", "SHA1", "SHA256"]
        .iter()
        .any(|name| word.eq_ignore_ascii_case(name.as_bytes()))
}

fn is_long_hex(word: &[u8]) -> bool {
    let digits = count_hex(word);
    digits >= 9 && digits * 5 >= word.len() * 4
}

/// Why `record`, which begins with the mark, is not one.
fn fault(syntax: &Syntax, record: &[u8]) -> String {
    if syntax.lead == 2 && record.get(1).is_some_and(|tag| !tag.is_ascii_digit()) {
        return format!("{} is not a record type", text::quote(&record[..2]));
    }
    let body = record.get(syntax.lead..).unwrap_or_default();
    let digits = leading_hex(body);
    let due = syntax.length(body).map(|length| 2 * length);
    match (body.get(digits), due) {
        (Some(_), _) if due.is_none_or(|due| digits <= due) && due != Some(digits) => {
            let place = syntax.lead + digits + 1;
            format!(
                "character {place}, {}, is not a hex digit",
                text::quote(&body[digits..=digits])
            )
        }
        (_, Some(due)) if digits < due => {
            format!("it is cut short, with {digits} digits where its count calls for {due}")
        }
        (_, Some(due)) if digits > due => {
            format!("it has {digits} digits where its count calls for {due}")
        }
        (Some(_), Some(_)) => format!("{} follows its checksum", text::quote(&body[digits..])),
        _ => "it is cut short".into(),
    }
}
