//! Tells a file's format from its content.
//!
//! Neither the first bytes nor one record settle it: 8080 code often begins with `:` (LDA), and a
//! monitor ROM may hold the very end record that it punches. So each format's share of the file is
//! weighed, damaged lines included, which leaves it to the reader to say what is wrong with them.

mod foreign;
mod textual;
mod weights;

use super::Format;
use super::format::Fit;
use super::text::{self, is_filler};
use foreign::Foreign;
use textual::{has_stray_high_bits, is_mostly_text, is_text};
use weights::Weights;

pub(super) enum Content {
    Is(Format),
    /// Binary, with a doubt that the user should hear of.
    BinaryUnless {
        format: Format,
        line: usize,
    },
    /// Binary that is mostly printable. One of a chip's size is likely a ROM of messages.
    MostlyText {
        is_chip_sized: bool,
    },
    /// Digits that fit this format, and could as well be in another radix.
    InDoubt(Format),
    Foreign(&'static Foreign),
    /// Text in none of the formats.
    Prose,
    /// An archive or an object file, by name.
    Container(&'static str),
}

const BINARY: Content = Content::Is(Format::Bin);

/// The start of a large file is enough when it is plainly records or plainly noise.
pub(super) const SAMPLE: usize = 1 << 16;

/// The format of any larger file that begins with this plain ASCII, if it is one of records.
pub(super) fn records_in_sample(sample: &[u8]) -> Option<Format> {
    let weights = Weights::of(sample);
    let (format, _) = weights.data_record.filter(|_| weights.is_legible())?;
    foreign::find(sample).is_none().then_some(format)
}

pub(super) fn detect(content: &[u8]) -> Content {
    let chip_sized = content.len() >= 256 && content.len().is_power_of_two();
    if let Some(what) = container(content).filter(|_| !chip_sized) {
        return Content::Container(what);
    }
    if chip_sized && content[2..] == content[..content.len() - 2] {
        // A test pattern such as 55 55 or 55 AA, even if it can be printed.
        let doubt = Content::BinaryUnless { format: Format::Hexdump, line: 1 };
        return if text::is_hex(&content[..2]) { doubt } else { BINARY };
    }
    let leader = content.iter().take_while(|&&byte| is_filler(byte)).count();
    let head = &content[..content.len().min(leader + SAMPLE)];
    if let Some(format) = foreign::find(&text::decode_text(head)) {
        return Content::Foreign(format);
    }
    if let Some(sample) = content.get(..leader + SAMPLE) {
        let weights = Weights::of(&text::clean(sample));
        match weights.data_record {
            Some((format, _)) if weights.is_legible() => return Content::Is(format),
            None if weights.noise > SAMPLE / 32 => return BINARY,
            _ => {}
        }
    }
    judge(content, chip_sized)
}

fn judge(content: &[u8], chip_sized: bool) -> Content {
    let cleaned = text::clean(content);
    let weights = Weights::of(&cleaned);
    let is_text = is_text(content, chip_sized);
    // Tape and damage can hide that a file is text, but not what most of it consists of.
    let mostly = |ink: usize| {
        ink >= 10
            && ink * 2 >= weights.ink
            && weights.is_legible()
            && (weights.lines > 1 || !chip_sized)
            && !has_stray_high_bits(content)
    };

    if let Some((format, line)) = weights.data_record {
        let convincing = is_text
            || weights.record_ink * 4 >= weights.ink
            || weights.is_legible() && !chip_sized
            || weights.records_before_noise >= 2;
        return if convincing {
            Content::Is(format)
        } else {
            Content::BinaryUnless { format, line }
        };
    }
    let is_listing =
        is_text || weights.ink >= 32 && weights.is_legible() && !has_stray_high_bits(content);
    for format in Format::ALL.into_iter().filter(|_| is_listing) {
        match format.spec().claim.map_or(Fit::No, |claim| claim(&cleaned)) {
            Fit::Yes => return Content::Is(format),
            Fit::Perhaps => return Content::InDoubt(format),
            Fit::No => {}
        }
    }
    if let Some(format) = weights.other_record
        && (is_text || mostly(weights.record_ink))
    {
        return Content::Is(format);
    }
    if weights.word_ink > 0
        && (is_text || weights.word_ink * 2 >= weights.ink || weights.is_legible() && !chip_sized)
    {
        return Content::Is(Format::Bnpf);
    }
    // A ROM may hold nothing but a serial number, or a table of the hex digits.
    let padded_digits = chip_sized && !weights.clear_row && weights.row_ink * 2 < content.len();
    let has_rows = weights.clear_row
        || weights.row_ink * 2 >= weights.ink.max(1)
        || weights.row_ink >= 16 && weights.row_ink + weights.comment_ink == weights.ink;
    let logged_rows = weights.clear_row && weights.is_legible() && !chip_sized;
    if is_text && has_rows || logged_rows || mostly(weights.row_ink) && !padded_digits {
        return Content::Is(Format::Hexdump);
    }
    if let Some(format) = weights.damaged
        && (is_text || mostly(weights.damaged_ink))
    {
        return Content::Is(format);
    }
    if is_text {
        Content::Prose
    } else if is_mostly_text(content) {
        Content::MostlyText { is_chip_sized: chip_sized }
    } else {
        BINARY
    }
}

/// What a binary file is, if it is a wrapping for data and not the data itself.
fn container(content: &[u8]) -> Option<&'static str> {
    match content {
        [0x7F, b'E', b'L', b'F', ..] => Some("an ELF file"),
        [b'P', b'K', 3, 4, ..] => Some("a ZIP archive"),
        [b'7', b'z', 0xBC, 0xAF, ..] => Some("a 7-Zip archive"),
        [0x1F, 0x8B, 8, ..0x20, ..] => Some("a gzip file"),
        _ => None,
    }
}
