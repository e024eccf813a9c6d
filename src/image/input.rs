//! Reading an image from a file's contents.

use std::io::Read;

use super::collector::Collector;
use super::detect::{Verdict, detect};
use super::formats::{bnpf, hexdump, ihex, mos, scanner, srec};
use super::{Disagreement, Format, Image, LIMIT, Overlap, text};
use crate::error::{Error, Result};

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
    pub disagreement: Option<Disagreement>,
}

impl Image {
    /// Reads raw binary, Intel HEX, S-records, MOS tape, BNPF or hex text, known by its content.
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
    let mut content = Vec::with_capacity(expected as usize);
    reader.take(LIMIT + 1).read_to_end(&mut content).map_err(|e| Error::io(name, "read", e))?;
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
    let format = match options.format.map_or_else(|| detect(&content), Verdict::Is) {
        Verdict::Is(format) => format,
        Verdict::Container(what) => {
            let cure = format!("extract the image from it, or, {IF_BINARY}");
            return Err(Error::in_file(name, format!("it is {what}"), cure));
        }
        Verdict::BinaryUnless { format, line } => {
            collector.line = line;
            collector.warn(
                format!("read as raw binary, though this could be {}", format.title()),
                &format!("settle it with --input-format bin or --input-format {}", format.name()),
            )?;
            Format::Bin
        }
        Verdict::Prose => {
            let cure = format!("give the assembled or dumped file, or, {IF_BINARY}");
            return Err(Error::in_file(name, "it is text with no records", cure));
        }
    };

    let cleaned = || text::clean(&content);
    let addressed = match format {
        Format::Bin => {
            let image = Image::from_bytes(0, content)?;
            return Ok(Loaded { image, ..collector.finish(format, false)? });
        }
        Format::Ihex => scanner::scan::<ihex::Reader>(&cleaned(), &mut collector).map(|()| true),
        Format::Srec => scanner::scan::<srec::Reader>(&cleaned(), &mut collector).map(|()| true),
        Format::Mos => scanner::scan::<mos::Reader>(&cleaned(), &mut collector).map(|()| true),
        Format::Bnpf => bnpf::read(&cleaned(), &mut collector).map(|()| false),
        Format::Hexdump => hexdump::read(&cleaned(), &mut collector),
    }?;
    // Sorting needs a second copy of the data, so the text goes first.
    drop(content);
    if collector.is_empty() {
        let cause = format!("read as {}, it holds no data", format.title());
        let cure = format!("check the step that made it, or, {IF_BINARY}");
        return Err(Error::in_file(name, cause, cure));
    }
    collector.finish(format, addressed)
}
