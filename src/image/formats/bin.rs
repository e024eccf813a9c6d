//! Raw binary: the bytes from the lowest address to the highest.

use std::io::{self, Read, Write};

use crate::image::Image;

pub fn write(image: &Image, fill: u8, out: &mut impl Write) -> io::Result<()> {
    let mut end = None;
    for (address, bytes) in image.runs() {
        let address = u64::from(address);
        io::copy(&mut io::repeat(fill).take(end.map_or(0, |end| address - end)), out)?;
        out.write_all(bytes)?;
        end = Some(address + bytes.len() as u64);
    }
    Ok(())
}
