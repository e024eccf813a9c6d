mod accidents;
mod far_end;
mod makers;
mod others;

use crate::device::{Device, Finished, Processor, Setup, Start};
use crate::port::{LineSettings, Port};
use crate::programmer::accident::{Accident, Person, random};
use crate::programmer::{Connection, Model, Programmer, Real, Report, Status};
use crate::prom::{Chip, Part};
use far_end::{FarEnd, FarLine};
use std::cell::RefCell;
use std::num::NonZeroU32;
use std::rc::Rc;
use std::time::Duration;

/// A machine, and the options that describe it to the host.
#[derive(Clone)]
struct Rig {
    far: Setup,
    host: Setup,
    part: Part,
    start: Start,
    settings: LineSettings,
}

/// What is known when a job is over.
struct Ended {
    report: Report,
    machine: Finished,
    took: Duration,
    characters: usize,
    keys: Vec<(usize, u8)>,
}

impl Ended {
    fn chip(&self) -> &Chip {
        self.machine.socket.chip.as_ref().unwrap()
    }
}

impl Rig {
    fn new(device: Device, part: Part) -> Self {
        let (far, settings) = (Setup::standard(device), Model::Machine(device).line(None, None));
        Self { host: far.clone(), far, part, start: Start::Driver, settings }
    }

    fn with_6800(mut self) -> Self {
        self.far.config.set_processor(Processor::M6800);
        self.host.config.set_processor(Processor::M6800);
        self
    }

    /// One for each dialogue.
    fn all() -> [Self; 5] {
        [
            Self::new(Device::Mds, Part::I8702A),
            Self::new(Device::Mds, Part::I2704),
            Self::new(Device::Vector, Part::I2704),
            Self::new(Device::Osi450, Part::S6834),
            Self::new(Device::Osi450, Part::S6834).with_6800(),
        ]
    }

    fn name(&self) -> String {
        let name = format!("{} {} {}", self.far.device(), self.part, self.host.driver);
        match self.far.device() {
            Device::Osi450 => format!("{name} {}", self.far.config.processor()),
            _ => name,
        }
    }

    fn far_end(&self, held: &[u8]) -> FarEnd {
        let chip = match held {
            [] => Chip::erased(self.part),
            _ => Chip::holding(self.part, held.iter().copied()),
        };
        FarEnd::new(&self.far, chip, self.start, self.settings)
    }

    fn run(&self, far: FarEnd, person: &Person, job: impl FnOnce(&mut Real) -> Report) -> Ended {
        let far = Rc::new(RefCell::new(far));
        let connection = Connection {
            port: Port::Serial("far end".into()),
            model: Model::Machine(self.host.device()),
            settings: self.settings,
            reads: NonZeroU32::MIN,
            force: false,
            unattended: false,
        };
        let line = Box::new(FarLine(far.clone()));
        let link = super::link(line, self.settings, &self.host, self.part, person).unwrap();
        let setup = Some(self.host.clone());
        let report = job(&mut Real::over(link, connection, self.part, setup, false, person));
        let far = Rc::into_inner(far).unwrap().into_inner();
        let (took, characters, keys) = (far.now(), far.wire.characters, far.keys.clone());
        Ended { report, machine: far.finish(), took, characters, keys }
    }

    fn wanted(&self, image: &[u8]) -> Vec<Option<u8>> {
        (0..self.part.size()).map(|at| image.get(at).copied()).collect()
    }

    fn burn(&self, image: &[u8], accident: Option<(usize, Accident)>, person: &Person) -> Ended {
        let mut far = self.far_end(&[]);
        far.wire.accident = accident;
        self.run(far, person, |real| real.burn(&self.wanted(image)).unwrap())
    }

    fn read(&self, held: &[u8], accident: Option<(usize, Accident)>) -> Ended {
        let mut far = self.far_end(held);
        far.wire.accident = accident;
        self.run(far, &Person::default(), |real| real.read().unwrap())
    }

    /// Burns, reads and verifies, from the driver's prompt and from a reset.
    fn check_every_job(&self) {
        let image = random(1, self.part.size());
        let other = [&image[..7], &[!image[7]]].concat();
        for start in [Start::Driver, Start::Reset] {
            let rig = Self { start, ..self.clone() };
            let (name, person) = (rig.name(), Person::default());
            let burnt = rig.burn(&image, None, &person);
            let said = &burnt.report.transcript;
            let last_said = said[said.len().saturating_sub(300)..].escape_ascii().to_string();
            let problems = (burnt.report.problems(), last_said);
            assert!(burnt.report.is_good() && burnt.report.burned, "{name}: {problems:?}");
            assert_eq!((burnt.chip().contents(), burnt.chip().weak_bits()), (image.clone(), 0));
            assert!(burnt.machine.socket.breaches.is_empty(), "{name}");
            assert!(!burnt.machine.remarks.iter().any(|remark| remark.is_warning()), "{name}");

            let read = rig.read(&image, None);
            let verified = rig.run(rig.far_end(&image), &person, |real| {
                real.verify(&rig.wanted(&other)).unwrap()
            });
            assert_eq!(read.report.found.as_ref(), Some(&image), "{name}");
            assert_eq!(verified.report.status(), Status::Differs, "{name}");
            assert_eq!(verified.report.verdict.is_empty(), rig.far.device() == Device::Vector);
            for ended in [read, verified] {
                let socket = ended.machine.socket;
                assert!(socket.pulses == 0 && socket.strays.is_empty(), "{name}");
            }
        }
    }
}

#[test]
fn every_machine_burns_reads_and_verifies_with_no_overrun() {
    Rig::all().iter().for_each(Rig::check_every_job);
    Rig::new(Device::Mds, Part::I2716).check_every_job();
}

#[test]
fn an_mds_works_at_a_teletypes_rate() {
    let mut rig = Rig::new(Device::Mds, Part::I8702A);
    rig.settings = Model::Machine(Device::Mds).line(NonZeroU32::new(110), None);
    rig.check_every_job();
}

#[test]
fn a_real_2708_gets_whole_passes_for_a_short_image() {
    let ended = Rig::new(Device::Vector, Part::I2708).burn(&[1, 2, 3], None, &Person::default());
    assert!(ended.report.is_good());
    assert_eq!(ended.report.verdict, ["  No errors detected"]);
    assert_eq!(ended.machine.socket.pulses, 256 * 1024);
}

#[test]
fn the_person_is_told_each_switch_in_order() {
    let person = Person::default();
    Rig::new(Device::Osi450, Part::S6834).burn(&[1], None, &person);
    let heard = person.heard();
    let orders = ["mode switch to P", "the rehearsal passed", "-50 V on", "-50 V off"];
    assert!(heard.lines().zip(orders).all(|(line, order)| line.contains(order)), "{heard}");
    assert_eq!(heard.lines().count(), orders.len());
}

#[test]
fn a_machine_that_is_found_with_a_burn_half_typed_fires_no_pulse() {
    let cases = [
        (Rig::new(Device::Mds, Part::I8702A), "PTX0,FF,0"),
        (Rig::new(Device::Mds, Part::I2704), "PTX4000,41FF"),
        (Rig::new(Device::Vector, Part::I2708), "CC00\rCFFF\r4000\r"),
        (Rig::new(Device::Osi450, Part::S6834), "P020"),
        (Rig::new(Device::Osi450, Part::S6834), "\x1BP0000"),
        (Rig::new(Device::Osi450, Part::S6834), "\x1BL02001"),
    ];
    for (rig, keys) in cases {
        let held = random(2, rig.part.size());
        let mut far = rig.far_end(&held);
        for key in keys.bytes() {
            far.run(Duration::from_secs(1));
            far.bench.press(key);
        }
        let ended = rig.run(far, &Person::default(), |real| real.read().unwrap());
        assert_eq!(ended.report.found, Some(held), "{keys:?}: {:?}", ended.report.problems());
        assert_eq!(ended.machine.socket.pulses, 0, "{keys:?}");
    }
}

#[test]
fn a_dead_line_is_reported_within_seconds() {
    for rig in Rig::all() {
        let ended = rig.read(&[], Some((1, Accident::Cut)));
        assert!(ended.report.problems()[0].contains("does not answer at"), "{}", rig.name());
        assert!(ended.took < Duration::from_secs(8));
    }
}

#[test]
fn another_machine_or_another_cpu_is_named_before_anything_is_loaded() {
    let osi = Rig::new(Device::Osi450, Part::S6834);
    let with_6800 = Rig { host: osi.host.clone(), ..osi.clone().with_6800() };
    assert!(with_6800.read(&[], None).report.problems()[0].contains("give --cpu 6800"));
    let vector = Rig::new(Device::Vector, Part::I2704);
    let no_mds = Rig { host: Setup::standard(Device::Mds), ..vector };
    assert!(no_mds.read(&[], None).report.problems()[0].contains("check -d"));
}

#[test]
fn a_upp_with_the_chip_in_its_other_socket_gives_no_dump() {
    let mut rig = Rig::new(Device::Mds, Part::I8702A);
    rig.host.socket = "1".parse().unwrap();
    let report = rig.read(&[], None).report;
    assert!(report.found.is_none() && report.problems()[0].contains("--socket"));
}

#[test]
fn ctrl_c_says_whether_the_chip_may_have_had_pulses() {
    let rig = Rig::new(Device::Vector, Part::I2704);
    for (quits_at, burned) in [(("loading", 1), false), (("pass", 9), true)] {
        let person = Person { quits_at: Some(quits_at), ..Person::default() };
        let ended = rig.burn(&[0], None, &person);
        assert_eq!((ended.report.status(), ended.report.burned), (Status::WentWrong, burned));
        assert_eq!(ended.machine.socket.pulses != 0, burned);
        assert_eq!(person.heard().contains("turn the 26 V off now"), burned);
        assert_eq!(person.heard().contains("may still be burning"), burned);
    }
}
