mod model;

use crate::port::Port;
use crate::programmer::accident::{Accident, Person, random};
use crate::programmer::{Connection, Programmer, Real, Report, Status};
use crate::prom::{Chip, Part};
use model::{Model, ModelLine};
use std::cell::RefCell;
use std::num::NonZeroU32;
use std::rc::Rc;
use std::time::Duration;

fn session<T>(
    model: Model,
    part: Part,
    person: &Person,
    job: impl FnOnce(&mut Real) -> T,
) -> (T, Model) {
    let model = Rc::new(RefCell::new(model));
    let hveprom = crate::programmer::Model::Hveprom;
    let connection = Connection {
        port: Port::Serial("model".into()),
        model: hveprom,
        settings: hveprom.line(None, None),
        reads: NonZeroU32::MIN,
        force: false,
        unattended: false,
    };
    let link = super::link(Box::new(ModelLine(model.clone())), connection.settings, part, person);
    let outcome = job(&mut Real::over(link.unwrap(), connection, part, None, false, person));
    (outcome, Rc::into_inner(model).unwrap().into_inner())
}

fn burn(model: Model, part: Part, image: &[u8], person: &Person) -> (Report, Model) {
    let mut wanted: Vec<_> = image.iter().copied().map(Some).collect();
    wanted.resize(part.size(), None);
    session(model, part, person, |real| real.burn(&wanted).unwrap())
}

#[test]
fn each_part_gets_its_rated_dose_in_whole_passes_and_is_left_without_power() {
    for (part, passes) in [(Part::I8702A, 36), (Part::I2704, 100), (Part::I2708, 100)] {
        let image = &random(1, part.size())[..100];
        let (report, model) = burn(Model::new(Chip::erased(part)), part, image, &Person::default());
        assert!(report.is_good() && report.burned && !model.powered, "{:?}", report.problems());
        let socket = model.unseat();
        assert_eq!(socket.pulses, passes * part.size() as u64);
        assert!(socket.breaches.is_empty(), "{:?}", socket.breaches);
        let chip = socket.chip.unwrap();
        assert_eq!((&chip.contents()[..100], chip.weak_bits()), (image, 0));
        assert!(chip.contents()[100..].iter().all(|&byte| byte == part.erased()));
    }
}

#[test]
fn a_failed_rehearsal_or_a_refusal_fires_no_pulse() {
    let part = Part::I2708;
    let used = Model::new(Chip::holding(part, random(1, part.size())));
    let (report, model) = burn(used, part, &random(2, part.size()), &Person::default());
    assert!(report.status() == Status::Differs && report.only_rehearsed && !report.burned);
    assert_eq!(model.unseat().pulses, 0);

    let person = Person { declines: true, ..Person::default() };
    let fresh = Model::new(Chip::erased(part));
    let (outcome, model) = session(fresh, part, &person, |real| real.burn(&[Some(0x0F); 1024]));
    assert!(outcome.unwrap_err().to_string().contains("no pulse"));
    assert!(person.heard().contains("4,096 bits in 1,024 bytes"));
    assert_eq!(model.unseat().pulses, 0);
}

#[test]
fn a_wrong_supply_or_shield_is_named_before_any_pulse() {
    type Flaw = fn(&mut Model);
    let cases: [(Part, Flaw, &str); 3] = [
        (Part::I2708, |model| model.supply = 1100, "11.0 V, and must be from 11.5 to 13.0 V"),
        (Part::I8702A, |model| model.supply = 470, "4.7 V, and must be from 10.0 to 14.0 V"),
        (Part::I2708, |model| model.shield = &[0], "does not take the 2708"),
    ];
    for (part, flaw, words) in cases {
        let mut model = Model::new(Chip::erased(part));
        flaw(&mut model);
        let (report, model) = burn(model, part, &[0x55], &Person::default());
        assert!(report.problems()[0].contains(words), "{:?}", report.problems());
        assert!(report.status() == Status::WentWrong && !report.burned);
        assert_eq!(model.unseat().pulses, 0);
    }
}

#[test]
fn an_arduino_that_is_slow_to_start_is_waited_for_and_a_dead_one_is_not() {
    let part = Part::I8702A;
    for (deaf_for, answers) in [(4, true), (1000, false)] {
        let mut model = Model::new(Chip::erased(part));
        model.deaf_until = Duration::from_secs(deaf_for);
        let (report, model) = session(model, part, &Person::default(), |real| real.read().unwrap());
        assert_eq!(report.found.is_some(), answers, "{:?}", report.problems());
        assert!(model.now() < Duration::from_secs(8));
    }
}

#[test]
fn a_shorted_data_line_stops_the_burn_early() {
    let part = Part::I8702A;
    let mut model = Model::new(Chip::erased(part));
    model.shorted = 0x10;
    let (report, model) = burn(model, part, &[0x01; 256], &Person::default());
    assert!(report.problems()[0].contains("should stay erased") && report.burned && !model.powered);
    assert_eq!(model.unseat().pulses, 8 * 256);
}

#[test]
fn an_interruption_leaves_whole_passes_and_turns_the_power_off() {
    let (part, person) = (Part::I2708, Person { quits_at: Some(("pass", 2)), ..Person::default() });
    let (report, model) =
        burn(Model::new(Chip::erased(part)), part, &random(1, part.size()), &person);
    assert!(report.status() == Status::WentWrong && report.burned && !model.powered);
    assert_eq!(model.unseat().pulses, 2 * 1024);
}

#[test]
fn after_an_unanswered_write_nothing_is_sent_and_the_board_is_reset() {
    let part = Part::I8702A;
    let (_, idle) =
        session(Model::new(Chip::erased(part)), part, &Person::default(), |real| real.read());
    let mut model = Model::new(Chip::erased(part));
    // After the read come the start of a pass, its answer, and all but the last byte of a write.
    let last_of_first_write = idle.wire.characters + 5 + 2 + 10;
    model.wire.accident = Some((last_of_first_write, Accident::Drop));
    let person = Person::default();
    let (report, model) = burn(model, part, &[0; 256], &person);
    assert!(report.status() == Status::WentWrong && report.burned);
    assert!(person.heard().contains("switch the programmer off"));
    assert_eq!((model.wire.characters, model.resets), (last_of_first_write, 2));
    assert_eq!(model.unseat().pulses, 0);
}

#[test]
fn no_accident_on_the_line_gives_a_wrong_dump_or_a_pulse() {
    let (part, mut rng) = (Part::I8702A, fastrand::Rng::with_seed(12));
    let held = random(3, part.size());
    let mut recovered = 0;
    for _ in 0..1500 {
        let mut model = Model::new(Chip::holding(part, held.clone()));
        let accident = (rng.usize(1..=800), Accident::random(&mut rng));
        model.wire.accident = Some(accident);
        let (report, model) = session(model, part, &Person::default(), |real| real.read().unwrap());
        assert!(
            report.found.as_ref().map_or(accident.1.is_lasting(), |found| *found == held),
            "{accident:?}: {:?}",
            report.problems()
        );
        assert!(model.now() < Duration::from_secs(30), "{accident:?}");
        assert_eq!(model.unseat().pulses, 0, "{accident:?}");
        recovered += usize::from(report.is_good());
    }
    assert!(recovered > 1000);
}

#[test]
fn no_accident_on_the_line_burns_a_wrong_bit_or_passes_for_a_good_burn() {
    let (part, mut rng) = (Part::I8702A, fastrand::Rng::with_seed(13));
    let image = random(4, part.size());
    let characters =
        burn(Model::new(Chip::erased(part)), part, &image, &Person::default()).1.wire.characters;
    let mut stopped = 0;
    for _ in 0..400 {
        let mut model = Model::new(Chip::erased(part));
        let accident = (rng.usize(1..=characters), Accident::random(&mut rng));
        model.wire.accident = Some(accident);
        let (report, model) = burn(model, part, &image, &Person::default());
        let socket = model.unseat();
        let found = socket.chip.unwrap().contents();
        assert!(
            found.iter().zip(&image).all(|(found, wanted)| found & !wanted == 0),
            "{accident:?}"
        );
        assert!(!report.is_good() || found == image, "{accident:?}");
        assert!(report.burned || socket.pulses == 0, "{accident:?}");
        stopped += usize::from(report.status() == Status::WentWrong);
    }
    assert!((100..350).contains(&stopped), "{stopped}");
}
