//! Programs a 2708 in memory, then shows what a second image does to it.

use promtool::{Chip, Image, Part};

fn main() -> Result<(), promtool::Error> {
    let mut chip = Chip::erased(Part::I2708);
    for text in ["HELLO, WORLD", "GOODBYE"] {
        let report = promtool::program(&Image::from_bytes(0xC000, text)?, &mut chip)?;
        println!("{text}: {} pulses in {:.1?}", report.pulses(), report.machine_time());
        for line in report.verdict().iter().chain(&report.problems()) {
            println!("  {line}");
        }
    }
    Ok(())
}
