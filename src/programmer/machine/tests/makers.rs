//! The same jobs and accidents, under the makers' own monitors.

use super::*;
use crate::device::Rom;
use crate::driver::Driver;
use crate::image::Image;

fn rom(variable: &str) -> Vec<u8> {
    let path = std::env::var(variable).unwrap_or_else(|_| panic!("this test needs {variable}"));
    std::fs::read(path).unwrap()
}

fn records(variable: &str) -> Image {
    Image::parse(variable, &rom(variable)).unwrap()
}

fn under(mut rig: Rig, image: Image) -> Rig {
    rig.far.monitor = Some(Rom { name: "monitor".into(), image });
    rig
}

fn check(rig: &Rig) {
    rig.check_every_job();
    rig.check_reads_survive();
    rig.check_burns_survive();
    rig.check_last_keys();
}

#[test]
#[ignore = "needs OSI's 65A ROM: set PROMTOOL_65A_ROM"]
fn the_65a_takes_every_job_over_a_line() {
    let image = Image::from_bytes(0xFE00, rom("PROMTOOL_65A_ROM")).unwrap();
    check(&under(Rig::new(Device::Osi450, Part::S6834), image));
}

#[test]
#[ignore = "needs OSI-C368.ROM, OSI's 6800 monitor: set PROMTOOL_OSI_6800_ROM"]
fn osis_6800_monitor_takes_every_job_over_a_line() {
    let image = Image::from_bytes(0xFF00, &rom("PROMTOOL_OSI_6800_ROM")[..256]).unwrap();
    check(&under(Rig::new(Device::Osi450, Part::S6834).with_6800(), image));
}

#[test]
#[ignore = "needs Intel's MDS monitor 2.0: set PROMTOOL_MDS_ROM"]
fn intels_monitor_takes_every_job_over_a_line() {
    for part in [Part::I8702A, Part::I2704] {
        check(&under(Rig::new(Device::Mds, part), records("PROMTOOL_MDS_ROM")));
    }
}

#[test]
#[ignore = "needs Vector's monitors: set PROMTOOL_VECTOR_20C and PROMTOOL_VECTOR_40C"]
fn vectors_monitors_take_every_job_over_a_line() {
    let moved_stack = |(at, byte)| (at, if at == 0xC00D { 0xDF } else { byte });
    let old = Image::from_cells(records("PROMTOOL_VECTOR_20C").cells().map(moved_stack));
    for image in [old, records("PROMTOOL_VECTOR_40C")] {
        check(&under(Rig::new(Device::Vector, Part::I2704), image));
    }
}

#[test]
#[ignore = "needs Intel's programs: set PROMTOOL_MDS_ROM, PROMTOOL_INTEL_PROM and _UPM"]
fn intels_programs_burn_over_a_line() {
    for variable in ["PROMTOOL_INTEL_PROM", "PROMTOOL_INTEL_UPM"] {
        let mut rig = under(Rig::new(Device::Mds, Part::I2708), records("PROMTOOL_MDS_ROM"));
        let file = Image::from_bytes(0, rom(variable)).unwrap();
        rig.host.driver = Driver::from_file(variable.into(), file, false, 0).unwrap();
        rig.check_every_job();
    }
}

fn original(name: &str) -> Driver {
    let shared = std::env::var("PROMTOOL_SHARED").expect("this test needs PROMTOOL_SHARED");
    let text = std::fs::read(format!("{shared}/originals/{name}.hex")).unwrap();
    Driver::Original(Image::parse(name, &text).unwrap())
}

#[test]
#[ignore = "needs the original drivers: set PROMTOOL_SHARED"]
fn the_shared_originals_burn_over_a_line() {
    let mut vector = Rig::new(Device::Vector, Part::I2708);
    vector.host.driver = original("vector");
    vector.check_every_job();

    // Nobody is there to press reset, so the chip cannot be read back.
    let mut osi = Rig::new(Device::Osi450, Part::S6834);
    osi.host.driver = original("osi450");
    let image = random(1, 512);
    let ended = osi.burn(&image, None, &Person::default());
    assert!(ended.report.problems()[0].contains("press reset") && ended.report.burned);
    assert_eq!(ended.chip().contents(), image);
}
