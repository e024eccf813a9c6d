//! The monitors on a timed line, as a host meets them.

use super::Processor;
use crate::device::{Device, Rom, Seating, Setup, Start};
use crate::image::Image;
use crate::prom::Part;
use std::time::Duration;

/// How long a character takes, and the time from one key to the next.
type Pace = (Duration, Duration);

const AT_9600_BAUD: Pace = (Duration::from_micros(1146), Duration::from_millis(4));
/// Like the emulator on which OSI's dialogue was recorded, this line loses no character when the
/// monitor resets the 6850.
const ALMOST_INSTANT: Pace = (Duration::from_micros(5), Duration::from_micros(600));

/// Sends each line's keys, and checks all that comes back.
fn converse(
    processor: Processor,
    monitor: Option<&[u8]>,
    (character, gap): Pace,
    dialogue: &[(&str, &str)],
) {
    let mut setup = Setup::standard(Device::Osi450);
    setup.config.set_processor(processor);
    setup.monitor = monitor
        .map(|rom| Rom { name: "monitor".into(), image: Image::from_bytes(0xFE00, rom).unwrap() });
    let seating =
        Seating { start: Start::Reset, line: Some(character), ..Seating::of(Part::S6834, None) };
    let mut nobody = ();
    let mut bench = setup.bench(seating, &mut nobody).unwrap();
    bench.begin(Start::Reset).unwrap();
    for (keys, answer) in dialogue {
        for key in keys.bytes() {
            bench.press(key);
            bench.run_for(gap).unwrap();
        }
        bench.run_for(gap * 30).unwrap();
        assert_eq!(String::from_utf8_lossy(&bench.take_screen()), *answer, "{processor} {keys}");
    }
}

#[test]
fn both_built_in_monitors_load_print_and_go() {
    // Each program prints K, and goes back to its monitor.
    for (processor, program) in [
        (Processor::Mos6502, "A9 4B 20 0B FE 4C 40 FE"),
        (Processor::M6800, "86 4B BD FF 88 3F 01 02"),
    ] {
        let load = format!("L0300 {program}R");
        let registers = "L0129 00 00 00 04 28 03 00R";
        let dialogue = [
            ("", "\r\n"),
            (&load, &format!("{load}\r\n")),
            // The key that stops a listing is run as a command, and a space is none.
            ("P0300 ", &format!("P0300\r\n{program} \r\n\r\n")),
            ("P0300L", &format!("P0300\r\n{program} \r\nL")),
            ("0310 ab 12R", "0310 ab 12R\r\n"),
            ("P0310 ", "P0310\r\n12 00 00 00 00 00 00 00 \r\n\r\n"),
            (registers, &format!("{registers}\r\n")),
            ("G", "GK\r\n"),
        ];
        converse(processor, None, AT_9600_BAUD, &dialogue);
    }
}

#[test]
#[ignore = "needs OSI-C368.ROM, OSI's 6800 monitor: set PROMTOOL_OSI_6800_ROM"]
fn osis_6800_monitor_gives_its_dialogue() {
    let rom = std::fs::read(std::env::var("PROMTOOL_OSI_6800_ROM").unwrap()).unwrap();
    let dialogue = [
        ("", "\r\n"),
        ("L0300 86 4B BD FF 88 3F 01 02 03R", "L 0300 86 4B BD FF 88 3F 01 02 03R\r\n"),
        ("P0300 ", "P 0300\r\n86 4B BD FF 88 3F 01 02 \r\n  \r\n"),
        ("L1F29 10 00 00 00 00 03 00R", "L 1F29 10 00 00 00 00 03 00R\r\n"),
        ("G", "G K\r\n"),
        ("P1F29 ", "P 1F29\r\nD1 00 4B 00 00 03 06 00 \r\n  \r\n"),
    ];
    converse(Processor::M6800, Some(&rom[..256]), ALMOST_INSTANT, &dialogue);
}
