//! Our readers agree with the ihex and srec crates.

use super::*;

#[test]
fn intel_hex_reads_as_the_ihex_crate_reads_it() {
    use ihex::Record;
    let rng = &mut Rng::with_seed(10);
    for _ in 0..300 {
        let mut records = Vec::new();
        for bank in 0..rng.u16(1..5) {
            records.push(match rng.bool() {
                true => Record::ExtendedLinearAddress(0x100 * bank + rng.u16(0x10..0x100)),
                false => Record::ExtendedSegmentAddress(0x2000 * bank + rng.u16(..0x1000)),
            });
            for slot in 0..rng.u16(1..5) {
                let length = rng.usize(1..=255);
                let offset = 0x4000 * slot + rng.u16(..0x3F00);
                records.push(Record::Data { offset, value: noise(rng, length) });
            }
        }
        records.push(match rng.bool() {
            true => Record::StartLinearAddress(rng.u32(..)),
            false => Record::StartSegmentAddress { cs: rng.u16(..), ip: rng.u16(..) },
        });
        records.push(Record::EndOfFile);
        let text = ihex::create_object_file_representation(&records).unwrap();
        let image = clean(&text).image;
        assert_eq!(image, by_ihex(&text));
        // The crate knows no entry point in an end record.
        let image = image.with_entry(Some(rng.u32(0x1_0000..)));
        assert_eq!(image, by_ihex(&text_of(&image, Format::Ihex)));
    }
}

fn by_ihex(text: &str) -> Image {
    use ihex::Record;
    let (mut cells, mut base, mut entry) = (Vec::new(), 0, None);
    for record in ihex::Reader::new(text) {
        match record.unwrap() {
            Record::Data { offset, value } => cells.extend((base + u32::from(offset)..).zip(value)),
            Record::ExtendedSegmentAddress(segment) => base = u32::from(segment) << 4,
            Record::ExtendedLinearAddress(bank) => base = u32::from(bank) << 16,
            Record::StartSegmentAddress { cs, ip } => {
                entry = Some(u32::from(cs) * 16 + u32::from(ip));
            }
            Record::StartLinearAddress(address) => entry = Some(address),
            Record::EndOfFile => {}
        }
    }
    Image::from_cells(cells).with_entry(entry)
}

#[test]
fn s_records_read_as_the_srec_crate_reads_them() {
    use srec::{Address16, Address24, Address32, Count16, Data, Record};
    let rng = &mut Rng::with_seed(11);
    for _ in 0..300 {
        let mut records = vec![Record::S0("boot".into())];
        let count = rng.u16(1..12);
        for slot in 0..count {
            let (low, length) = (0x1000 * slot + rng.u16(..0xF00), rng.usize(1..=250));
            let (wide, data) = (rng.u32(..) << 16 | u32::from(low), noise(rng, length));
            records.push(match rng.u8(..3) {
                0 => Record::S1(Data { address: Address16(low), data }),
                1 => Record::S2(Data { address: Address24(wide & 0xFF_FFFF), data }),
                _ => Record::S3(Data { address: Address32(wide), data }),
            });
        }
        records.extend([Record::S5(Count16(count)), Record::S7(Address32(rng.u32(1..)))]);
        let text = srec::generate_srec_file(&records);
        let image = clean(&text).image;
        assert_eq!(image, by_srec(&text));
        assert_eq!(image, by_srec(&text_of(&image, Format::Srec)));
    }
}

fn by_srec(text: &str) -> Image {
    use srec::Record;
    let (mut cells, mut entry) = (Vec::new(), None);
    for record in srec::read_records(text) {
        match record.unwrap() {
            Record::S1(d) => cells.extend((d.address.0.into()..=u32::MAX).zip(d.data)),
            Record::S2(d) => cells.extend((d.address.0..=u32::MAX).zip(d.data)),
            Record::S3(d) => cells.extend((d.address.0..=u32::MAX).zip(d.data)),
            Record::S7(address) => entry = Some(address.0),
            Record::S8(address) => entry = Some(address.0),
            Record::S9(address) => entry = Some(address.0.into()),
            _ => {}
        }
    }
    Image::from_cells(cells).with_entry(entry)
}
