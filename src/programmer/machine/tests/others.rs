//! The monitors' dialogues, on a machine or an emulator that is not ours. It needs no programmer.

use super::super::bench::LineBench;
use super::super::teletype::Teletype;
use super::*;
use crate::device::{Bench, Program, Prompt};

/// Loading reads every byte back, so it fails unless both dialogues work.
#[test]
#[ignore = "needs another emulator: set PROMTOOL_OTHER_MACHINE, as in `mds tcp:127.0.0.1:4010`"]
fn another_emulator_takes_a_load_and_starts_the_built_in_driver() {
    let named = std::env::var("PROMTOOL_OTHER_MACHINE").expect("this test needs a machine");
    let (model, port) = named.split_once(' ').expect("a device, a space and a port");
    let model: Model = model.parse().unwrap();
    let (part, buffer, prompt) = match model.device().unwrap() {
        Device::Osi450 => (Part::S6834, 0x0200, ")"),
        Device::Vector => (Part::I2708, 0x4000, "Starting from :"),
        Device::Mds => (Part::I2708, 0x4000, "\n:"),
    };
    let (setup, settings) = (Setup::standard(model.device().unwrap()), model.line(None, None));
    let (line, person) =
        (Port::parse(port).unwrap().unwrap().open_for_text(settings), Person::default());
    let mut bench = LineBench::new(Teletype::new(line.unwrap(), settings, &person), &setup);
    bench.driver = setup.ram_program(part).unwrap();
    // The second time, the machine is found in the driver.
    for seed in [1, 2] {
        bench.start_afresh();
        bench.load(buffer, &random(seed, 300)).unwrap();
        let started = bench.start(Program::Driver, Prompt::Driver(prompt));
        let said = String::from_utf8_lossy(&bench.tty.transcript);
        assert!(started.is_ok() && said.ends_with(prompt), "{started:?}\n{said}");
    }
}
