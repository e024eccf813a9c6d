//! Raw binary: the bytes from the lowest address to the highest.

use std::io::{self, Read, Write};

use crate::image::Image;
use crate::image::format::{Spec, Style, Writer};

pub const SPEC: Spec = Spec {
    name: "bin",
    aliases: &["binary", "raw"],
    title: "raw binary",
    claim: None,
    read: None,
    writer: Some(Writer {
        extensions: &["bin", "rom", "raw", "img"],
        highest: None,
        line: None,
        write,
    }),
};

pub fn write(image: &Image, style: &Style, out: &mut dyn Write) -> io::Result<()> {
    let mut end = None;
    for (address, bytes) in image.runs() {
        let address = u64::from(address);
        io::copy(&mut io::repeat(style.fill).take(end.map_or(0, |end| address - end)), out)?;
        out.write_all(bytes)?;
        end = Some(address + bytes.len() as u64);
    }
    Ok(())
}
