use super::*;
use crate::time::Time;

fn at(micros: u64) -> Moment {
    Moment { time: Time::us(micros), pc: 0x1234 }
}

fn writing(address: u16, data: u8) -> Pins {
    Pins { address: Offset(address), data, select: true, write: true }
}

/// One pulse of `width` on a new chip, `set_up` after the pins.
fn pulse(part: Part, pins: Pins, set_up: u64, width: u64) -> Unseated {
    let mut socket = Socket::new(part, Some(Chip::erased(part)), None);
    socket.drive(at(100), Pins { write: pins.write, ..Pins::default() });
    socket.drive(at(200), pins);
    socket.pulse_on(at(200 + set_up), Pulse::Meant);
    socket.pulse_off(at(200 + set_up + width).time);
    socket.unseat(Time::secs(1))
}

fn rules(run: &Unseated) -> Vec<Rule> {
    run.breaches.iter().map(|breach| breach.rule).collect()
}

#[test]
fn a_bit_reads_from_a_fifth_of_the_dose_and_is_weak_until_the_whole() {
    for (width, byte, weak) in
        [(19_999, 0xFF, 0), (20_000, 0x0F, 4), (99_999, 0x0F, 4), (100_000, 0x0F, 0)]
    {
        let chip = pulse(Part::I2708, writing(5, 0x0F), 10, width).chip.unwrap();
        assert_eq!((chip.read(Offset(5)), chip.weak_bits()), (byte, weak), "{width} µs");
    }
}

#[test]
fn a_chip_that_is_not_selected_for_writing_takes_no_dose() {
    let pins = writing(5, 0xFF);
    for pins in [Pins { select: false, ..pins }, Pins { write: false, ..pins }, writing(512, 0xFF)]
    {
        assert_eq!(pulse(Part::S6834, pins, 10, 60_000).chip, Some(Chip::erased(Part::S6834)));
    }
}

#[test]
fn a_pulse_is_shared_between_the_addresses_that_it_meets() {
    let mut socket = Socket::new(Part::S6834, Some(Chip::erased(Part::S6834)), None);
    socket.drive(at(0), writing(0, 0x01));
    socket.pulse_on(at(0), Pulse::Stray);
    socket.drive(at(1500), writing(1, 0x80));
    let run = socket.unseat(Time::ms(5));
    assert_eq!((run.pulses, run.strays.len(), rules(&run)), (0, 1, vec![]));
    let doses = run.chip.unwrap().doses;
    assert_eq!((doses[0][0], doses[0][7], doses[1][7]), (1500, 0, 3500));
}

#[test]
fn widths_and_set_up_are_checked_at_their_edges() {
    use Rule::{PulseWidth, SetUp};
    for (part, set_up, width, expected) in [
        (Part::I2708, 10, 100, vec![]),
        (Part::I2708, 10, 1000, vec![]),
        (Part::I2708, 10, 99, vec![PulseWidth]),
        (Part::I2704, 10, 1001, vec![PulseWidth]),
        (Part::I2708, 9, 400, vec![SetUp]),
        (Part::S6834, 10, 5000, vec![]),
        (Part::S6834, 9, 5001, vec![SetUp, PulseWidth]),
        (Part::I8702A, 0, 3000, vec![]),
        (Part::I8702A, 0, 3001, vec![PulseWidth]),
        (Part::I2758, 2, 45_000, vec![]),
        (Part::I2716, 2, 55_000, vec![]),
        (Part::I2716, 2, 55_001, vec![PulseWidth]),
        (Part::I2732, 1, 50_000, vec![SetUp]),
        (Part::I2732, 2, 44_999, vec![PulseWidth, Rule::WeakBits]),
    ] {
        let run = pulse(part, writing(1, 0x55), set_up, width);
        assert_eq!(rules(&run), expected, "{part} {set_up} {width}");
    }
}

#[test]
fn the_five_volt_parts_need_their_data_held_for_2_us() {
    for part in [Part::I2758, Part::I2716, Part::I2732] {
        for (hold, expected) in [(1, vec![Rule::Hold]), (2, vec![])] {
            let mut socket = Socket::new(part, Some(Chip::erased(part)), None);
            socket.drive(at(0), writing(1, 0x55));
            socket.pulse_on(at(2), Pulse::Meant);
            socket.pulse_off(at(50_002).time);
            socket.drive(at(50_002 + hold), writing(1, 0xFF));
            let run = socket.unseat(Time::secs(1));
            assert_eq!(rules(&run), expected, "{part} {hold}");
            assert_eq!(run.chip.unwrap().read(Offset(1)), 0x55);
        }
    }
}

#[test]
fn whole_writes_have_the_effect_of_their_edges() {
    for seed in 0..600 {
        // Single writes, many of them beyond a 2704; then runs, most of which stay inside it.
        let (count, addresses) = if seed < 300 { (1, 500..520) } else { (seed % 5, 490..514) };
        let [whole, by_edges] = [true, false].map(|at_once| {
            let mut rng = fastrand::Rng::with_seed(seed);
            let part =
                [Part::I2708, Part::I2704, Part::ALL[rng.usize(..Part::ALL.len())]][rng.usize(..3)];
            let mut socket = Socket::new(part, Some(Chip::erased(part)), None);
            let mut now = at(0);
            for _ in 0..60 {
                let mut time = |micros: [u64; 4]| Time::us(micros[rng.usize(..4)]);
                let (set_up, hold) = (time([9, 10, 10, 10]), time([0, 1, 2, 10]));
                let pulse = time([99, 400, 400, 1001]) + Time::ns(rng.u64(..4) / 3 * 700);
                let (cycle, pins) =
                    (WriteCycle { set_up, pulse, hold }, writing(rng.u16(500..520), rng.u8(..)));
                match rng.u8(..10) {
                    0 => socket.drive(now, Pins { select: rng.bool(), write: rng.bool(), ..pins }),
                    1 => socket.pulse_on(now, Pulse::Meant),
                    2 | 3 => socket.pulse_off(now.time),
                    _ => {
                        let next = |_| {
                            let (at, address) = (now, Offset(rng.u16(addresses.clone())));
                            now = now.after(cycle.length() + Time::us(rng.u64(..3)));
                            ByteWrite { at, address, data: rng.u8(..) }
                        };
                        let writes: Vec<_> = (0..count).map(next).collect();
                        let highest = writes.iter().map(|write| write.address).max();
                        let (highest, voltage) = (highest.unwrap_or_default(), rng.u8(..5) != 0);
                        match at_once {
                            true => socket.write(writes, highest, cycle, voltage),
                            false => (writes.into_iter())
                                .for_each(|write| socket.write_edge_by_edge(write, cycle, voltage)),
                        }
                    }
                }
                now = now.after(Time::ns(rng.u64(..15_000)));
            }
            let run = socket.unseat(now.time);
            (run.chip, run.pulses, run.breaches, run.faint_bits)
        });
        assert!(whole == by_edges, "seed {seed}");
    }
}

#[test]
fn stuck_bits_outlast_the_lamp() {
    let mut chip = Chip::holding(Part::I2708, [0x00]);
    assert!(chip.stick("0:1=1".parse().unwrap()) && chip.stick("1:7=0".parse().unwrap()));
    assert!(!chip.stick("400:0=0".parse().unwrap()));
    assert_eq!(chip.contents()[..2], [0x02, 0x7F]);
    chip.erase();
    assert_eq!(chip.contents()[..2], [0xFF, 0x7F]);
}

#[test]
fn chip_files_round_trip_every_dose() {
    let mut rng = fastrand::Rng::with_seed(1);
    for part in Part::ALL {
        let mut chip = Chip::erased(part);
        for _ in 0..300 {
            chip.expose(
                Offset(rng.u16(..part.size() as u16)),
                rng.u8(..),
                rng.u32(..) >> rng.u32(..32),
            );
        }
        assert!(chip.stick(StuckBit { offset: Offset(7), bit: rng.u8(..8), level: rng.bool() }));
        assert_eq!(Chip::parse("c", chip.to_text().as_bytes()).unwrap(), chip);
    }
}

#[test]
fn no_cut_or_changed_character_gives_another_chip() {
    let chip = Chip::holding(Part::I8702A, [0x12, 0x00, 0xFE]);
    let text = chip.to_text().into_bytes();
    for cut in 0..text.len() - 1 {
        assert!(Chip::parse("c", &text[..cut]).is_err(), "cut at {cut}");
        for wrong in *b"07f #\n" {
            let mut edited = text.clone();
            edited[cut] = wrong;
            assert!(Chip::parse("c", &edited).map_or(true, |read| read == chip), "edit at {cut}");
        }
    }
}

#[test]
fn parts_answer_to_their_usual_names() {
    for (name, part) in [
        ("S6834", Part::S6834),
        ("1702A", Part::I8702A),
        ("1702", Part::I8702A),
        ("8702A-S614", Part::I8702AS614),
        ("1702a-s714", Part::I8702AS714),
        ("s314", Part::I8702AS314),
    ] {
        assert_eq!(name.parse::<Part>().unwrap(), part);
    }
    assert!("2764".parse::<Part>().is_err());
}
