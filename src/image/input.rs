//! Reading an image from a file's contents.

use std::io::{ErrorKind, Read};

use super::collector::{Collector, Gravity};
use super::detect::{Content, detect};
use super::{Clash, Format, Image, LIMIT, Overlap, out_of_memory, text};
use crate::error::{Error, Result};
use crate::text::listed;

const IF_BINARY: &str = "if it is raw data, use --input-format bin";

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct ReadOptions {
    /// Without it, the contents decide.
    pub format: Option<Format>,
    /// Warnings are errors.
    pub strict: bool,
    /// Wrong checksums are warnings.
    pub ignore_checksums: bool,
    pub overlap: Overlap,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Loaded {
    pub image: Image,
    pub format: Format,
    /// Whether the file gave addresses. If not, the image is at 0.
    pub addressed: bool,
    /// Each names the file and the line, and is safe to print.
    pub warnings: Vec<String>,
    /// What `ReadOptions::overlap` had to settle.
    pub disagreement: Option<Clash>,
}

impl Image {
    /// Reads raw binary, Intel HEX, S-records or any other format that the program reads, known by
    /// its content.
    /// `name` is only for messages.
    ///
    /// # Errors
    ///
    /// If the content is damaged, holds no data, or has an oddity such as a missing end record.
    pub fn parse(name: &str, content: &[u8]) -> Result<Image> {
        check_size(name, content.len() as u64)?;
        let options = ReadOptions { strict: true, ..ReadOptions::default() };
        Ok(read(name, content.to_vec(), options)?.image)
    }
}

/// Reads to the end, unless that is more than `LIMIT` bytes away.
pub(crate) fn read_limited(
    name: &str,
    reader: impl Read,
    size_hint: Option<u64>,
) -> Result<Vec<u8>> {
    let expected = size_hint.unwrap_or(0);
    check_size(name, expected)?;
    let mut content = Vec::new();
    content.try_reserve_exact(expected as usize).map_err(|_| out_of_memory(name))?;
    reader.take(LIMIT + 1).read_to_end(&mut content).map_err(|error| match error.kind() {
        ErrorKind::OutOfMemory => out_of_memory(name),
        _ => Error::io(name, "read", error),
    })?;
    check_size(name, content.len() as u64)?;
    Ok(content)
}

fn check_size(name: &str, size: u64) -> Result<()> {
    if size > LIMIT {
        let cure = "check that it is the right file, or split it";
        return Err(Error::in_file(name, "it is larger than the limit of 256 MiB", cure));
    }
    Ok(())
}

pub(crate) fn read(name: &str, content: Vec<u8>, options: ReadOptions) -> Result<Loaded> {
    check_size(name, content.len() as u64)?;
    if content.is_empty() {
        return Err(Error::in_file(name, "it is empty", "check the step that made it"));
    }
    let mut collector = Collector::new(name, options);
    let format = match options.format.map_or_else(|| detect(&content), Content::Is) {
        Content::Is(format) => format,
        Content::Container(what) => {
            let cure = format!("extract the image from it, or, {IF_BINARY}");
            return Err(Error::in_file(name, format!("it is {what}"), cure));
        }
        Content::BinaryUnless { format, line } => {
            collector.line = line;
            collector.warn(
                format!("read as raw binary, though this could be {}", format.title()),
                &format!("settle it with --input-format bin or --input-format {}", format.name()),
            )?;
            Format::Bin
        }
        Content::MostlyText { is_chip_sized } => {
            collector.report(
                if is_chip_sized { Gravity::Remark } else { Gravity::Warning },
                "read as raw binary, though it is mostly text",
                "name its format with --input-format, which is bin if it is raw data",
            )?;
            Format::Bin
        }
        Content::InDoubt(format) => return Err(radix_in_doubt(name, &content, format)),
        Content::Foreign(format) => return Err(format.refusal(name)),
        Content::Prose => {
            let cure = format!("give the assembled or dumped file, or, {IF_BINARY}");
            return Err(Error::in_file(name, "it is text with no records", cure));
        }
    };

    let Some(read) = format.spec().read else {
        let image = Image::from_bytes(0, content)?;
        return Ok(Loaded { image, ..collector.finish(format, false)? });
    };
    let addressed = read(&text::clean(&content), &mut collector)?;
    // Sorting needs a second copy of the data, so the text goes first.
    drop(content);
    if collector.is_empty() {
        let cause = format!("read as {}, it holds no data", format.title());
        let cure = format!("check the step that made it, or, {IF_BINARY}");
        return Err(Error::in_file(name, cause, cure));
    }
    collector.finish(format, addressed)
}

/// Offers each way to read the digits that would work.
fn radix_in_doubt(name: &str, content: &[u8], claimant: Format) -> Error {
    let text = text::clean(content);
    let can_read = |format: &Format| {
        let mut collector = Collector::new(name, ReadOptions::default());
        format.spec().read.is_some_and(|read| read(&text, &mut collector).is_ok())
            && !collector.is_empty()
    };
    let formats = [Format::Bits, Format::Octal, Format::Hexdump].into_iter().filter(can_read);
    let choice =
        |format: Format| format!("--input-format {} for {}", format.name(), format.title());
    let suspect = if claimant == Format::Bits { "binary" } else { "octal" };
    let cure = match listed(formats.map(choice), "or") {
        choices if choices.is_empty() => {
            "list it as bytes in hex; no --input-format can read it".into()
        }
        choices => format!("if you know it, use {choices}"),
    };
    Error::in_file(name, format!("its digits may be {suspect}, but the radix is in doubt"), cure)
}
