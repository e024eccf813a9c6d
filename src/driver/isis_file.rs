//! The absolute files of Intel's first ISIS, in which `prom` and `upm` come.
//!
//! A file is a row of blocks. Each has a length and an address, both low byte first, and then its
//! data. A block of length 0 ends the file, and its address is the entry.

use crate::error::{Error, Result};
use crate::image::Image;
use std::ops::Range;

/// ISIS keeps what lies below this for itself, and the monitor has what lies above.
const PROGRAM_AREA: Range<u32> = 0x3000..0xF800;
/// Where Intel's own programs begin. A damaged file is known only by this.
const USUAL_STARTS: [u32; 2] = [0x3000, 0x3200];
/// What a disk or a transfer program leaves after the end.
const PADDING: [u8; 3] = [0x00, 0x1A, 0xE5];

fn header(bytes: &[u8]) -> Option<(usize, u32, &[u8])> {
    let ([length_low, length_high, low, high], rest) = bytes.split_first_chunk()?;
    let length = u16::from_le_bytes([*length_low, *length_high]);
    Some((length.into(), u16::from_le_bytes([*low, *high]).into(), rest))
}

/// `None` if the bytes are some other kind of file.
pub(super) fn parse(name: &str, bytes: &[u8]) -> Result<Option<Image>> {
    let image = read_blocks(bytes);
    let begins_as_one = header(bytes).is_some_and(|(length, address, _)| {
        USUAL_STARTS.contains(&address) && PROGRAM_AREA.contains(&(address + length as u32))
    });
    if image.is_none() && begins_as_one {
        return Err(Error::in_file(
            name,
            "it begins as an ISIS program, but it is cut short or damaged",
            "fetch it again, as a binary file",
        ));
    }
    Ok(image)
}

fn read_blocks(mut bytes: &[u8]) -> Option<Image> {
    let mut cells = std::collections::BTreeMap::new();
    loop {
        let (length, address, rest) = header(bytes)?;
        if length == 0 {
            let whole = cells.contains_key(&address) && rest.iter().all(|b| PADDING.contains(b));
            return whole.then(|| Image::from_cells(cells).with_entry(Some(address)));
        }
        if address < PROGRAM_AREA.start || address + length as u32 > PROGRAM_AREA.end {
            return None;
        }
        let data;
        (data, bytes) = rest.split_at_checked(length)?;
        cells.extend((address..).zip(data.iter().copied()));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const FILE: &[u8] = b"\x02\x00\x00\x30AB\x01\x00\x10\x30C\x00\x00\x10\x30";

    #[test]
    fn blocks_give_the_data_and_the_entry() {
        for padding in [&b""[..], b"\x1A\x1A"] {
            let image = parse("f", &[FILE, padding].concat()).unwrap().unwrap();
            assert!(image.cells().eq([(0x3000, b'A'), (0x3001, b'B'), (0x3010, b'C')]));
            assert_eq!(image.entry(), Some(0x3010));
        }
    }

    #[test]
    fn a_file_that_is_cut_short_is_refused() {
        for length in 4..FILE.len() {
            assert!(parse("f", &FILE[..length]).is_err(), "{length}");
        }
    }

    #[test]
    fn a_monitor_rom_is_not_taken_for_one() {
        assert!(parse("f", &[0xC3, 0x30, 0xF8, 0xC3].repeat(512)).unwrap().is_none());
    }
}
