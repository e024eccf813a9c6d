//! Writing an image, for every verb that does.

use crate::error::{Error, Result};
use crate::image::{self, Format, Image, WriteOptions};
use crate::store::{Output, Workspace};
use std::path::{Path, PathBuf};

/// Where an image is to go, and in what form.
#[derive(Debug, Clone)]
pub(crate) struct ImageOutput {
    /// None for standard output.
    pub file: Option<PathBuf>,
    pub asked_format: Option<Format>,
    /// Whether standard output is a terminal.
    pub to_terminal: bool,
    pub fill: Option<u8>,
    pub record_length: Option<usize>,
}

impl ImageOutput {
    /// As asked; else by the file's extension; else a hex dump for a terminal, and binary for
    /// anything else.
    pub fn format(&self) -> Format {
        self.asked_format.unwrap_or_else(|| match &self.file {
            Some(_) => self.extension().and_then(Format::from_extension).unwrap_or(Format::Bin),
            None if self.to_terminal => Format::Hexdump,
            None => Format::Bin,
        })
    }

    fn extension(&self) -> Option<&str> {
        self.file.as_ref()?.extension()?.to_str()
    }

    fn has_extension(&self, wanted: &str) -> bool {
        self.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
    }

    /// The format and the extension for the files of a `--split` folder.
    pub fn split_format(&self) -> (Format, &'static str) {
        let format = self.asked_format.unwrap_or(Format::Bin);
        (format, format.extension())
    }

    /// `erased` is the part's erased value, if a part was named.
    pub fn write_options(&self, erased: Option<u8>) -> WriteOptions {
        WriteOptions {
            fill: self.fill.or(erased).unwrap_or(0xFF),
            record_length: self.record_length,
            least_address_bytes: [("s28", 3), ("s37", 4)]
                .into_iter()
                .find_map(|(extension, bytes)| self.has_extension(extension).then_some(bytes))
                .unwrap_or(2),
        }
    }

    /// Apart from `write`, so that a bad name is found out before a long read.
    pub fn open(&self, work: &mut Workspace) -> Result<Output> {
        let path = self.file.as_deref().unwrap_or(Path::new("-"));
        if path.extension().is_some_and(|end| end == "prom") && !path.exists() {
            work.user.warn(
                "the output is an image, not a chip file; to make a chip, use `promtool program`",
            );
        }
        if self.has_extension("mon") && self.asked_format.is_none() {
            work.user.note(
                "the output is raw binary, since .mon names no one format; for a monitor to load, \
                 choose one with -f, such as hexdump, 65a or 65v",
            );
        }
        work.output(path)
    }

    pub fn write(
        &self,
        work: &mut Workspace,
        output: Output,
        image: &Image,
        erased: Option<u8>,
    ) -> Result<()> {
        let (format, options) = (self.format(), self.write_options(erased));
        image::check_writable(image, format, &options)?;
        work.fill(output, |out| image::write(image, format, &options, out))
    }

    pub fn to_bytes(&self, image: &Image, format: Format, erased: Option<u8>) -> Result<Vec<u8>> {
        let (options, mut bytes) = (self.write_options(erased), Vec::new());
        image::check_writable(image, format, &options)?;
        image::write(image, format, &options, &mut bytes)
            .map_err(|error| Error::io("the image", "write", error))?;
        Ok(bytes)
    }
}
