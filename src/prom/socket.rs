//! A programming socket: the only way to a chip's cells.
//!
//! Pins: address, data, select, write (R/W low, or CS/WE at 12 V) and the programming voltage.
//! Not emulated: voltages, rise times and wear.

use super::limits::Checker;
use super::{Breach, Chip, Moment, Offset, Part, Rule, Vcd};
use crate::time::Time;
use std::collections::BTreeSet;
use std::io;

/// That of the 2708, the 2716 and the 2732, which have no speed grades in the table of parts.
const USUAL_ACCESS_TIME: Time = Time::ns(450);

/// What the programmer puts on the pins. `select` and `write` are true when asserted.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Pins {
    pub address: Offset,
    pub data: u8,
    pub select: bool,
    pub write: bool,
}

impl Pins {
    pub(super) fn writing(self) -> bool {
        self.select && self.write
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pulse {
    Meant,
    /// The first pulse after a reset, if setting up a port started it. It doses like any other,
    /// and is exempt from the limits.
    Stray,
}

/// The timing of a write for which a board does everything: it selects the chip, gives one pulse,
/// and lets the chip go.
#[derive(Debug, Clone, Copy)]
pub(crate) struct WriteCycle {
    pub set_up: Time,
    pub pulse: Time,
    pub hold: Time,
}

impl WriteCycle {
    #[inline(always)]
    pub fn length(self) -> Time {
        self.set_up + self.pulse + self.hold
    }
}

/// One such write, and when it begins.
#[derive(Debug, Clone, Copy)]
pub(crate) struct ByteWrite {
    pub at: Moment,
    pub address: Offset,
    pub data: u8,
}

pub(crate) struct Socket {
    chip: Option<Chip>,
    as_seated: Option<Chip>,
    pins: Pins,
    /// The pulse that is on, and the time up to which its dose has been given.
    pulse: Option<(Pulse, Time)>,
    checker: Checker,
    trace: Option<Vcd>,
    pulses: u64,
    strays: Vec<Moment>,
    given_up: BTreeSet<Offset>,
}

/// The chip, and what happened to it in the socket.
pub(crate) struct Unseated {
    pub chip: Option<Chip>,
    pub pulses: u64,
    pub strays: Vec<Moment>,
    pub breaches: Vec<Breach>,
    /// Bits that were given pulses, and still read as erased.
    pub faint_bits: usize,
    pub trace: io::Result<()>,
}

impl Socket {
    /// An empty socket keeps the limits of `part`.
    pub fn new(part: Part, chip: Option<Chip>, trace: Option<Vcd>) -> Self {
        Self {
            checker: Checker::new(chip.as_ref().map_or(part, Chip::part)),
            as_seated: chip.clone(),
            chip,
            pins: Pins::default(),
            pulse: None,
            trace,
            pulses: 0,
            strays: Vec::new(),
            given_up: BTreeSet::new(),
        }
    }

    pub fn pins(&self) -> Pins {
        self.pins
    }

    pub fn is_empty(&self) -> bool {
        self.chip.is_none()
    }

    pub fn is_traced(&self) -> bool {
        self.trace.is_some()
    }

    /// How long a read must hold the pins before the data are valid.
    pub fn access_time(&self) -> Time {
        self.checker.limits.access.unwrap_or(USUAL_ACCESS_TIME)
    }

    /// What the chip puts on its data pins, if it drives them.
    pub fn output(&self) -> Option<u8> {
        let reading = self.pins.select && !self.pins.write;
        self.chip.as_ref().filter(|_| reading).map(|chip| chip.read(self.pins.address))
    }

    /// An address past the chip's end does not select it.
    #[inline(always)]
    pub fn drive(&mut self, at: Moment, mut pins: Pins) {
        pins.select &= pins.address.index() < self.checker.visits.len();
        if pins == self.pins {
            return;
        }
        let live = matches!(self.pulse, Some((Pulse::Meant, _)));
        self.dose_until(at.time);
        self.checker.pins_changed(at, self.pins, pins, live);
        self.pins = pins;
        self.record(at.time);
    }

    /// Puts the programming voltage on. If it is on already, the pulses run together.
    #[inline(always)]
    pub fn pulse_on(&mut self, at: Moment, kind: Pulse) {
        if self.chip.is_none() {
            return;
        }
        self.dose_until(at.time);
        let running = matches!(self.pulse, Some((Pulse::Meant, _)));
        match kind {
            Pulse::Meant => self.pulses += 1,
            Pulse::Stray => self.strays.push(at),
        }
        if !running {
            if kind == Pulse::Meant {
                self.checker.pulse_began(at, self.pins);
            }
            self.pulse = Some((kind, at.time));
            self.record(at.time);
        }
    }

    #[inline(always)]
    pub fn pulse_off(&mut self, time: Time) {
        self.dose_until(time);
        if self.pulse.take().is_some() {
            self.checker.pulse_ended(time);
            self.record(time);
        }
    }

    /// Whole writes, one after another, with no address above `highest`. With no `voltage`, the
    /// pins move and there is no pulse.
    ///
    /// A 2708 takes a quarter of a million of these, so the usual case goes straight to the state
    /// that their edges lead to.
    #[inline(always)]
    pub fn write(
        &mut self,
        writes: impl IntoIterator<Item = ByteWrite, IntoIter: DoubleEndedIterator + Clone>,
        highest: Offset,
        cycle: WriteCycle,
        voltage: bool,
    ) {
        let (writes, micros) = (writes.into_iter(), cycle.pulse.as_us());
        let is_idle = self.pulse.is_none() && !self.pins.select && !self.pins.write;
        let is_usual = is_idle
            && self.trace.is_none()
            && Time::us(micros) == cycle.pulse
            && self.checker.passes_cycle(highest, cycle);
        let (Some(chip), Some(last)) =
            (self.chip.as_mut().filter(|_| is_usual), writes.clone().next_back())
        else {
            return writes.for_each(|write| self.write_edge_by_edge(write, cycle, voltage));
        };
        if voltage {
            let micros = micros.try_into().unwrap_or(u32::MAX);
            writes.clone().for_each(|write| chip.expose(write.address, write.data, micros));
            for ByteWrite { at, address, .. } in writes {
                self.pulses += 1;
                self.checker.check_order(at.after(cycle.set_up), address);
            }
        }
        self.checker.last_cycle(last.at, last.address, cycle, voltage);
        self.pins = Pins { address: last.address, data: last.data, select: false, write: false };
    }

    #[inline(never)]
    pub(super) fn write_edge_by_edge(
        &mut self,
        write: ByteWrite,
        cycle: WriteCycle,
        voltage: bool,
    ) {
        let ByteWrite { at, address, data } = write;
        self.drive(at, Pins { address, data, select: true, write: true });
        if voltage {
            self.pulse_on(at.after(cycle.set_up), Pulse::Meant);
            self.pulse_off(at.time + cycle.set_up + cycle.pulse);
        }
        self.drive(at.after(cycle.length()), Pins { address, data, select: false, write: false });
    }

    /// For a limit of the board's, which the pins do not show.
    pub fn breach(
        &mut self,
        rule: Rule,
        at: Moment,
        offset: Offset,
        measured: impl FnOnce() -> String,
    ) {
        self.checker.record(rule, at, offset, measured);
    }

    /// The programmer reported this byte as failed, so nobody is relying on its half-dosed bits.
    pub fn give_up(&mut self, offset: Offset) {
        self.given_up.insert(offset);
    }

    pub fn unseat(mut self, time: Time) -> Unseated {
        self.pulse_off(time);
        let (weak, faint_bits) = (self.weak_bits_left(), self.dosed_bits(Chip::faint_at).count());
        let mut breaches = self.checker.breaches;
        breaches.extend(weak);
        let trace = self.trace.map_or(Ok(()), |trace| trace.finish(time));
        Unseated {
            chip: self.chip,
            pulses: self.pulses,
            strays: self.strays,
            breaches,
            faint_bits,
            trace,
        }
    }

    /// Those of the bits in `mask` that this run dosed: an older state is not this driver's doing.
    fn dosed_bits(&self, mask: fn(&Chip, Offset) -> u8) -> impl Iterator<Item = (Offset, usize)> {
        self.chip.iter().zip(&self.as_seated).flat_map(move |(chip, before)| {
            let pulsed = |offset: &Offset| {
                !self.given_up.contains(offset) && self.checker.visits[offset.index()].0 != 0
            };
            chip.offsets().filter(pulsed).flat_map(move |offset| {
                let (mask, now, then) =
                    (mask(chip, offset), chip.doses[offset.index()], before.doses[offset.index()]);
                (0..8)
                    .filter(move |&bit| mask >> bit & 1 != 0 && now[bit] != then[bit])
                    .map(move |bit| (offset, bit))
            })
        })
    }

    fn weak_bits_left(&self) -> Option<Breach> {
        let chip = self.chip.as_ref()?;
        let mut weak = self.dosed_bits(Chip::weak_at);
        let (offset, bit) = weak.next()?;
        Some(Breach {
            rule: Rule::WeakBits,
            count: 1 + weak.count() as u64,
            first: Some((self.checker.visits[offset.index()].1, offset)),
            measured: format!(
                "a bit was left weak, with a dose of {} against the rated {}",
                Time::us(chip.doses[offset.index()][bit].into()),
                chip.part().ratings().dose
            ),
        })
    }

    #[inline(always)]
    fn dose_until(&mut self, time: Time) {
        if let (Some((_, since)), Some(chip)) = (&mut self.pulse, &mut self.chip) {
            if self.pins.writing() {
                // Rounding the ends and not the length loses nothing over a pulse's pieces.
                let micros = time.as_us().saturating_sub(since.as_us());
                chip.expose(
                    self.pins.address,
                    self.pins.data,
                    micros.try_into().unwrap_or(u32::MAX),
                );
            }
            *since = time;
        }
    }

    #[inline(always)]
    fn record(&mut self, time: Time) {
        if self.trace.is_some() {
            self.write_trace(time);
        }
    }

    #[cold]
    fn write_trace(&mut self, time: Time) {
        let pins = Pins { data: self.output().unwrap_or(self.pins.data), ..self.pins };
        if let Some(trace) = &mut self.trace {
            trace.change(time, pins, self.pulse.is_some());
        }
    }
}
