//! Writing an image in any format.

use std::io::{self, BufWriter, Write};

use super::format::{Style, Writer};
use super::{Format, Image, LIMIT};
use crate::error::{Error, Result};
use crate::text::listed;

#[derive(Debug, Clone, Copy)]
pub(crate) struct WriteOptions {
    /// Stands in the gaps, in the formats that have no addresses.
    pub fill: u8,
    /// Data bytes to a line. Without it, the format's custom.
    pub record_length: Option<usize>,
    /// S-records have at least this many bytes of address.
    pub least_address_bytes: usize,
}

impl Default for WriteOptions {
    fn default() -> Self {
        Self { fill: 0xFF, record_length: None, least_address_bytes: 2 }
    }
}

/// Tells, before anything is written, whether `write` could do it.
pub(crate) fn check_writable(image: &Image, format: Format, options: &WriteOptions) -> Result<()> {
    prepare(image, format, options).map(|_| ())
}

fn prepare(
    image: &Image,
    format: Format,
    options: &WriteOptions,
) -> Result<(&'static Writer, Style)> {
    let title = format.title();
    let Some(writer) = &format.spec().writer else {
        let cure = format!("choose {}", listed(Format::writable().map(Format::name), "or"));
        return Err(Error::usage(format!("promtool reads {title} but does not write it"), cure));
    };
    let WriteOptions { fill, record_length, least_address_bytes } = *options;
    let mut style = Style { fill, line: 1, least_address_bytes };
    if let Some((custom, longest)) = writer.line {
        let (length, longest) = (record_length.unwrap_or(custom), longest(image, &style));
        if !(1..=longest).contains(&length) {
            return Err(Error::usage(
                format!("cannot write {title} with a record length of {length}"),
                format!("choose one from 1 to {longest}"),
            ));
        }
        style.line = length;
    }
    let (first, last) = image.span().map_or((0, 0), |span| span.into_inner());
    match writer.highest {
        Some(highest) if last > highest => Err(Error::usage(
            format!(
                "{title} has no addresses above {highest:04X}, and the data reaches {last:04X}"
            ),
            "move it down with --origin, or write ihex or srec",
        )),
        None if u64::from(last - first) >= LIMIT => Err(Error::usage(
            format!("as {title}, {first:04X}-{last:04X} would pass the limit of 256 MiB"),
            "choose a part with --base and --size, or write ihex or srec, which keep gaps",
        )),
        _ => Ok((writer, style)),
    }
}

pub(crate) fn write(
    image: &Image,
    format: Format,
    options: &WriteOptions,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (writer, style) = prepare(image, format, options)
        .map_err(|error| io::Error::new(io::ErrorKind::InvalidInput, error))?;
    let out = &mut BufWriter::with_capacity(1 << 16, out);
    (writer.write)(image, &style, out)?;
    out.flush()
}
