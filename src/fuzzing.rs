//! The parsers, opened to the targets in `tests/fuzz`. Only `cargo fuzz` builds this.

use crate::device::{Config, Device, Seating, Setup};
use crate::driver::{self, Driver};
use crate::image::{self, Format, Image, ReadOptions, WriteOptions};
use crate::prom::Chip;

/// Reads an image as the format of that name, or by content. Whatever is read must come back
/// the same from Intel HEX.
pub fn image(format: &str, content: &[u8]) {
    let format = Format::ALL.into_iter().find(|known| known.name() == format);
    let options =
        ReadOptions { format, ignore_checksums: content.len() % 2 == 0, ..ReadOptions::default() };
    match image::read("fuzz", content.to_vec(), options) {
        Ok(loaded) => {
            crate::diagnosis::examine(&loaded.image);
            let (mut text, options) = (Vec::new(), WriteOptions::default());
            image::write(&loaded.image, Format::Ihex, &options, &mut text)
                .expect("memory has room");
            assert!(
                Image::parse("again", &text).expect("our own HEX").runs().eq(loaded.image.runs())
            );
        }
        Err(error) => assert!(!error.to_string().contains(char::is_control)),
    }
}

/// Mends the checksum of every other input, so that the fuzzer gets past it.
pub fn chip_file(content: &[u8]) {
    let mut content = content.to_vec();
    if content.len() % 2 == 0 {
        content.extend(format!("crc32 {:08x}\n", crc32fast::hash(&content)).bytes());
    }
    if let Ok(chip) = Chip::parse("fuzz", &content) {
        assert_eq!(Chip::parse("again", chip.to_text().as_bytes()).ok(), Some(chip));
    }
}

/// Settings that are taken must build a machine or be refused, and be taken again once written.
pub fn board_toml(content: &[u8]) {
    let Ok(config) = Config::parse("fuzz", content, None) else { return };
    let (device, wiring) = (config.settings.device(), config.settings.wiring());
    wiring.bench_notes();
    device.slots().for_each(|slot| drop(wiring.place(slot)));
    Config::parse("again", config.to_toml().as_bytes(), None).expect("our own board.toml");
    let setup = Setup { config, ..Setup::standard(device) };
    drop(setup.bench(Seating::of(device.first_part(), None), &mut ()));
}

/// The text of a manual.
pub fn manual(content: &[u8]) {
    drop(driver::from_text("fuzz", content));
}

/// Runs the bytes as a driver for a moment, with the voltage on.
pub fn driver(content: &[u8]) {
    let [which, code @ ..] = content else { return };
    let device = Device::ALL[usize::from(*which) % 3];
    let Ok(image) = Image::from_bytes(0x1000, code) else { return };
    let setup =
        Setup { driver: Driver::File { name: "fuzz".into(), image }, ..Setup::standard(device) };
    let part = device.first_part();
    let seating = Seating { voltage: true, ..Seating::of(part, Some(Chip::erased(part))) };
    let mut nobody = ();
    let Ok(mut bench) = setup.bench(seating, &mut nobody) else { return };
    let _ = bench.begin(crate::device::Start::Driver).and_then(|()| bench.slice());
    bench.finish();
}
