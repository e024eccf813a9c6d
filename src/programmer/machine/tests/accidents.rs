//! Characters are dropped, doubled, spoilt and delayed, and the line is cut, at many points.

use super::*;

/// `PROMTOOL_ACCIDENTS` makes a longer run.
fn rounds() -> usize {
    std::env::var("PROMTOOL_ACCIDENTS").map_or(40, |count| count.parse().unwrap())
}

/// Every other accident befalls one of the few keys that give commands, and not data.
fn accidents(clean: &Ended, seed: u64) -> Vec<(usize, Accident)> {
    let mut rng = fastrand::Rng::with_seed(seed);
    let is_data = |key: u8| key.is_ascii_hexdigit() || key == b' ';
    let commands: Vec<_> = clean.keys.iter().filter(|(_, key)| !is_data(*key)).collect();
    let accident = |round: usize| {
        let at = match round % 2 {
            0 => rng.usize(1..=clean.characters),
            _ => commands[rng.usize(..commands.len())].0 + rng.usize(..16),
        };
        (at, Accident::random(&mut rng))
    };
    (0..rounds()).map(accident).collect()
}

impl Rig {
    pub(super) fn check_reads_survive(&self) {
        let held = random(3, self.part.size());
        for accident in accidents(&self.read(&held, None), 1) {
            let ended = self.read(&held, Some(accident));
            let case = format!("{}, {accident:?}: {:?}", self.name(), ended.report.problems());
            let found = ended.report.found.as_ref();
            assert!(found.map_or(accident.1.is_lasting(), |found| *found == held), "{case}");
            assert_eq!(ended.machine.socket.pulses, 0, "{case}");
            assert!(ended.took < Duration::from_secs(90), "{case}");
        }
    }

    /// Gives whether the burn was reported good.
    fn check_burn(&self, image: &[u8], accident: (usize, Accident)) -> bool {
        let person = Person::default();
        let ended = self.burn(image, Some(accident), &person);
        let case = format!("{}, {accident:?}: {:?}", self.name(), ended.report.problems());
        let (found, erased) = (ended.chip().contents(), self.part.erased());
        let is_wrong = |(found, wanted): (&u8, &u8)| (found ^ erased) & !(wanted ^ erased) != 0;
        assert!(!found.iter().zip(image).any(is_wrong), "{case}");
        assert!(ended.report.burned || ended.machine.socket.pulses == 0, "{case}");
        assert!(!ended.report.is_good() || found == image && ended.chip().weak_bits() == 0);
        let heard = person.heard();
        assert!(heard.rfind(" V on") <= heard.rfind(" V off"), "{case}: {heard}");
        ended.report.is_good()
    }

    pub(super) fn check_burns_survive(&self) {
        let image = random(4, self.part.size());
        let accidents = accidents(&self.burn(&image, None, &Person::default()), 2);
        let passing = accidents.iter().filter(|(_, what)| !what.is_lasting()).count();
        let good = accidents.into_iter().filter(|&it| self.check_burn(&image, it)).count();
        assert!(good * 10 >= passing * 8, "{}: {good} of {passing}", self.name());
    }

    /// Every kind of accident, to each of the last keys before the first pulse.
    pub(super) fn check_last_keys(&self) {
        let image = random(5, self.part.size());
        let clean = self.burn(&image, None, &Person::default());
        let typed: Vec<u8> = clean.keys.iter().map(|&(_, key)| key).collect();
        let ends: [&[u8]; 4] = [b"FF,0\r", b"PTX4000,41FF\r", b"\r4000\r\r", b"GP0200"];
        let end_of =
            |end: &&[u8]| Some(typed.windows(end.len()).position(|keys| keys == *end)? + end.len());
        let end = ends.iter().find_map(end_of).unwrap();
        for &(at, key) in &clean.keys[end - 7..end] {
            let into = |other: u8| Accident::Spoil(key ^ other);
            for what in [Accident::Drop, Accident::Double, into(b'1'), into(b'\r')] {
                self.check_burn(&image, (at, what));
            }
        }
    }
}

#[test]
fn no_accident_on_the_line_gives_a_wrong_dump_or_a_pulse() {
    Rig::all().iter().for_each(Rig::check_reads_survive);
}

#[test]
fn no_accident_on_the_line_burns_a_wrong_bit_or_passes_for_a_good_burn() {
    Rig::all().iter().for_each(Rig::check_burns_survive);
}

#[test]
fn no_accident_to_the_keys_that_start_a_burn_burns_a_wrong_bit() {
    Rig::all().iter().for_each(Rig::check_last_keys);
}
