//! Writing an image in any format.

use std::io::{self, BufWriter, Write};

use super::formats::{bin, bnpf, hexdump, ihex, mos, srec};
use super::{Format, Image, LIMIT};
use crate::error::{Error, Result};

#[derive(Debug, Clone, Copy)]
pub(crate) struct WriteOptions {
    /// Stands in the gaps, in the formats that have no addresses.
    pub fill: u8,
    /// Data bytes to a line. Without it, the format's custom.
    pub record_length: Option<usize>,
}

/// Tells, before anything is written, whether `write` could do it.
pub(crate) fn check_writable(image: &Image, format: Format, options: &WriteOptions) -> Result<()> {
    let longest = if format == Format::Srec { srec::longest_record(image) } else { 255 };
    if let Some(length) = options.record_length
        && format != Format::Bin
        && !(1..=longest).contains(&length)
    {
        return Err(Error::usage(
            format!("cannot write {} with a record length of {length}", format.title()),
            format!("choose one from 1 to {longest}"),
        ));
    }
    let Some((lowest, highest)) = image.span().map(|span| span.into_inner()) else { return Ok(()) };
    match format {
        Format::Mos if highest > 0xFFFF => Err(Error::usage(
            format!("MOS tape has no addresses above FFFF, and the data reaches {highest:04X}"),
            "move it down with --origin, or write ihex or srec",
        )),
        Format::Bin | Format::Bnpf if u64::from(highest - lowest) >= LIMIT => Err(Error::usage(
            format!(
                "as {}, {lowest:04X}-{highest:04X} would pass the limit of 256 MiB",
                format.title()
            ),
            "choose a part with --base and --size, or write ihex or srec, which keep gaps",
        )),
        _ => Ok(()),
    }
}

pub(crate) fn write(
    image: &Image,
    format: Format,
    options: &WriteOptions,
    out: &mut dyn Write,
) -> io::Result<()> {
    check_writable(image, format, options)
        .map_err(|error| io::Error::new(io::ErrorKind::InvalidInput, error))?;
    let out = &mut BufWriter::with_capacity(1 << 16, out);
    let length = |custom| options.record_length.unwrap_or(custom);
    match format {
        Format::Bin => bin::write(image, options.fill, out),
        Format::Ihex => ihex::write(image, length(16), out),
        Format::Srec => srec::write(image, length(16), out),
        Format::Mos => mos::write(image, length(24), out),
        Format::Bnpf => bnpf::write(image, options.fill, length(4), out),
        Format::Hexdump => hexdump::write(image, length(16), out),
    }?;
    out.flush()
}
