//! The parsers, opened to libFuzzer. Only `tests/fuzz.sh` builds this.

use crate::device::{Config, Device, Seating, Setup};
use crate::diagnosis::{Ending, examine};
use crate::driver::{self, Driver};
use crate::image::{self, Format, Image, ReadOptions, WriteOptions};
use crate::known::List;
use crate::prom::Chip;
use std::sync::OnceLock;

type FuzzTarget = Box<dyn Fn(&[u8]) + Send + Sync>;

static CHOSEN: OnceLock<FuzzTarget> = OnceLock::new();

/// One for each format, and those below.
fn targets() -> Vec<(&'static str, FuzzTarget)> {
    let mut targets: Vec<(_, FuzzTarget)> = vec![
        ("any-image", Box::new(|content| image(None, content))),
        ("chip-file", Box::new(chip_file)),
        ("board-toml", Box::new(board_toml)),
        ("known-list", Box::new(|content| drop(List::read("fuzz", content)))),
        ("manual", Box::new(|content| drop(driver::from_text("fuzz", content)))),
        ("isis-file", Box::new(isis_file)),
        ("driver", Box::new(driver)),
    ];
    for format in Format::ALL.into_iter().filter(|&format| format != Format::Bin) {
        targets.push((format.name(), Box::new(move |content| image(Some(format), content))));
    }
    targets
}

/// Chooses the target that `$FUZZ_TARGET` names. For any other name, lists them and exits.
pub fn choose() {
    let wanted = std::env::var("FUZZ_TARGET").unwrap_or_default();
    let Some((_, target)) = targets().into_iter().find(|(name, _)| *name == wanted) else {
        targets().iter().for_each(|(name, _)| println!("{name}"));
        std::process::exit(i32::from(wanted != "list"));
    };
    CHOSEN.get_or_init(|| target);
}

/// Gives one input to the chosen target.
pub fn run(content: &[u8]) {
    CHOSEN.get().expect("a target was chosen")(content);
}

/// Whatever is read must come back the same from Intel HEX.
fn image(format: Option<Format>, content: &[u8]) {
    let options =
        ReadOptions { format, ignore_checksums: content.len() % 2 == 0, ..ReadOptions::default() };
    match image::read("fuzz", content.to_vec(), options) {
        Ok(loaded) => {
            examine(&loaded.image, Ending::Unmarked);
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
fn chip_file(content: &[u8]) {
    let content = match content.len() % 2 {
        0 => Chip::with_checksum_mended(&String::from_utf8_lossy(content)).into_bytes(),
        _ => content.to_vec(),
    };
    if let Ok(chip) = Chip::parse("fuzz", &content) {
        assert_eq!(Chip::parse("again", chip.to_text().as_bytes()).ok(), Some(chip));
    }
}

/// Settings that are taken must build a machine or be refused, and be taken again once written.
fn board_toml(content: &[u8]) {
    let Ok(config) = Config::parse("fuzz", content, None) else { return };
    let (device, wiring) = (config.settings.device(), config.settings.wiring());
    wiring.bench_notes();
    device.slots().for_each(|slot| drop(wiring.place(slot)));
    Config::parse("again", config.to_toml().as_bytes(), None).expect("our own board.toml");
    let setup = Setup { config, ..Setup::standard(device) };
    drop(setup.bench(Seating::of(device.first_part(), None), &mut ()));
}

fn isis_file(content: &[u8]) {
    let Ok(image) = Image::from_bytes(0, content) else { return };
    drop(Driver::from_file("fuzz".into(), image, false, 0));
}

/// Runs the bytes as a driver for a moment, with the voltage on.
fn driver(content: &[u8]) {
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
