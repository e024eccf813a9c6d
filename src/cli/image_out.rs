//! Writing an image: `-o`, `-f`, and the format when neither says.

use super::options::byte;
use super::workspace::{Output, Workspace, is_dash};
use crate::error::{Error, Result};
use crate::image::{self, Format, Image, WriteOptions};
use clap::Args;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

#[derive(Args, Clone)]
#[command(next_help_heading = "Output")]
pub(super) struct OutputOptions {
    /// Write to this file, not to standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,

    /// The byte for gaps. Default: the erased value of -p, else FF
    #[arg(long, value_name = "BYTE", value_parser = byte)]
    pub fill: Option<u8>,

    /// Data bytes to a line, in decimal
    #[arg(long, value_name = "COUNT")]
    pub record_length: Option<usize>,
}

impl OutputOptions {
    pub fn file(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| !is_dash(path))
    }

    /// By the extension of `-o`; else a hex dump for a terminal, and binary for anything else.
    pub fn usual_format(&self) -> Format {
        match self.file() {
            Some(path) => path
                .extension()
                .and_then(|end| Format::from_extension(end.to_str()?))
                .unwrap_or(Format::Bin),
            None if io::stdout().is_terminal() => Format::Hexdump,
            None => Format::Bin,
        }
    }

    pub fn write_options(&self, erased: Option<u8>) -> WriteOptions {
        WriteOptions {
            fill: self.fill.or(erased).unwrap_or(0xFF),
            record_length: self.record_length,
        }
    }

    pub fn open(&self, work: &mut Workspace) -> Result<Output> {
        if self
            .file()
            .is_some_and(|path| path.extension().is_some_and(|end| end == "prom") && !path.exists())
        {
            work.ui.warn(
                "the output is an image, not a chip file; to make a chip, use `promtool program`",
            );
        }
        work.output(self.file().unwrap_or(Path::new("-")))
    }
}

pub(super) fn write(
    work: &mut Workspace,
    output: Output,
    image: &Image,
    format: Format,
    options: &WriteOptions,
) -> Result<()> {
    image::check_writable(image, format, options)?;
    work.fill(output, |out| image::write(image, format, options, out))
}

pub(super) fn to_bytes(image: &Image, format: Format, options: &WriteOptions) -> Result<Vec<u8>> {
    image::check_writable(image, format, options)?;
    let mut bytes = Vec::new();
    image::write(image, format, options, &mut bytes)
        .map_err(|error| Error::io("the image", "write", error))?;
    Ok(bytes)
}

/// Each stretch of addresses, for JSON.
pub(super) fn ranges(image: &Image) -> serde_json::Value {
    let range = |(start, bytes): (u32, &[u8])| serde_json::json!({"start": start, "end": start + (bytes.len() - 1) as u32});
    image.runs().map(range).collect()
}
