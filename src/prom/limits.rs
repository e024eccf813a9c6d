//! The limits checker: watches a socket's pins, and keeps one record for each rule broken.

use super::part::Ratings;
use super::{Offset, Part, Pins, WriteCycle};
use crate::time::Time;
use std::fmt;

/// When something happened, and which instruction was running.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Moment {
    pub time: Time,
    pub pc: u16,
}

impl Moment {
    pub fn after(self, span: Time) -> Self {
        Self { time: self.time + span, ..self }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rule {
    PulseWidth,
    SetUp,
    Hold,
    Duty,
    PulseOrder,
    Refresh,
    WeakBits,
    AccessTime,
}

impl Rule {
    pub fn name(self) -> &'static str {
        match self {
            Self::PulseWidth => "pulse-width",
            Self::SetUp => "set-up",
            Self::Hold => "hold",
            Self::Duty => "duty",
            Self::PulseOrder => "pulse-order",
            Self::Refresh => "refresh",
            Self::WeakBits => "weak-bits",
            Self::AccessTime => "access-time",
        }
    }
}

/// Every breaking of one rule in a run.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Breach {
    pub rule: Rule,
    pub count: u64,
    /// The first place; none for a breach that lies in a board's settings.
    pub first: Option<(Moment, Offset)>,
    /// The value measured there, against the limit.
    pub measured: String,
}

impl fmt::Display for Breach {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.rule.name(), self.measured)?;
        match self.count {
            1 => f.write_str("; once")?,
            n => write!(f, "; {n} times")?,
        }
        match self.first {
            Some((at, offset)) => {
                write!(
                    f,
                    ", first at {:.6} s, PC {:04X}, offset {offset}",
                    at.time.as_secs(),
                    at.pc
                )
            }
            None => Ok(()),
        }
    }
}

/// A pulse that counts: on a chip selected for writing, and not stray.
#[derive(Debug, Clone, Copy)]
struct Watched {
    start: Moment,
    offset: Offset,
    end: Option<Time>,
}

#[derive(Debug)]
pub(super) struct Checker {
    pub limits: &'static Ratings,
    /// The least set-up and the range of widths that make a `WriteCycle` safe. No set-up is enough for a
    /// part with rules that tie one write to the next.
    cycle_limits: (Time, [Time; 2]),
    pub breaches: Vec<Breach>,
    write_fell: Time,
    /// When address, data and select last changed.
    changed: [Time; 3],
    latest: Option<Watched>,
    serial: u64,
    /// For each offset, the serial number and moment of its latest pulse.
    pub visits: Vec<(u64, Moment)>,
}

impl Checker {
    pub fn new(part: Part) -> Self {
        let limits = part.ratings();
        let set_up = match (limits.write_lead, limits.hold, limits.duty_percent) {
            (None, None, None) => limits.set_up.unwrap_or_default(),
            _ => Time::NEVER,
        };
        Self {
            limits,
            cycle_limits: (
                set_up,
                [limits.shortest_pulse.unwrap_or_default(), limits.longest_pulse],
            ),
            breaches: Vec::new(),
            write_fell: Time::ZERO,
            changed: [Time::ZERO; 3],
            latest: None,
            serial: 0,
            visits: vec![(0, Moment::default()); part.size()],
        }
    }

    #[cold]
    pub fn record(
        &mut self,
        rule: Rule,
        at: Moment,
        offset: Offset,
        measured: impl FnOnce() -> String,
    ) {
        match self.breaches.iter_mut().find(|breach| breach.rule == rule) {
            Some(breach) => breach.count += 1,
            None => {
                let first = Some((at, offset));
                self.breaches.push(Breach { rule, count: 1, first, measured: measured() });
            }
        }
    }

    /// `live` says that a pulse which is not stray is on.
    #[inline(always)]
    pub fn pins_changed(&mut self, at: Moment, old: Pins, new: Pins, live: bool) {
        let moved = [old.address != new.address, old.data != new.data, old.select != new.select];
        for (changed, moved) in self.changed.iter_mut().zip(moved) {
            if moved {
                *changed = at.time;
            }
        }
        if new.write && !old.write {
            self.write_fell = at.time;
        }
        if live || self.limits.hold.is_some() {
            self.check_hold(at, old, new, live);
        }
    }

    fn check_hold(&mut self, at: Moment, old: Pins, new: Pins, live: bool) {
        let limit = self.limits.hold.unwrap_or_default();
        if live && old.writing() {
            self.record(Rule::Hold, at, old.address, move || {
                format!("the pins changed during a pulse, and must hold until {limit} after it")
            });
        } else if live && new.writing() {
            let limit = self.limits.set_up.unwrap_or_default();
            self.record(Rule::SetUp, at, new.address, move || {
                format!("the chip was selected during a pulse, and must be {limit} before it")
            });
            // A pulse that is watched already keeps its true start.
            if self.latest.is_none_or(|pulse| pulse.end.is_some()) {
                self.latest = Some(Watched { start: at, offset: new.address, end: None });
            }
        } else if let Some(Watched { end: Some(end), offset, .. }) = self.latest
            && old.writing()
            && at.time - end < limit
        {
            self.record(Rule::Hold, at, offset, move || {
                format!("the pins held {} after a pulse, against at least {limit}", at.time - end)
            });
        }
    }

    #[inline(always)]
    pub fn pulse_began(&mut self, at: Moment, pins: Pins) {
        if !pins.writing() {
            return;
        }
        let offset = pins.address;
        let settled = self.changed[0].max(self.changed[1]).max(self.changed[2]);
        let set_up = at.time - settled;
        if let Some(limit) = self.limits.set_up.filter(|&limit| set_up < limit) {
            self.record(Rule::SetUp, at, offset, move || {
                format!("address, data and select stood {set_up} before a pulse, against at least {limit}")
            });
        } else if let Some(limit) = self.limits.write_lead {
            self.check_write_lead(at, offset, limit);
        }
        if let Some(limit) = self.limits.duty_percent {
            self.check_duty(at, offset, limit);
        }
        self.check_order(at, offset);
        self.latest = Some(Watched { start: at, offset, end: None });
    }

    #[inline(always)]
    pub fn check_order(&mut self, at: Moment, offset: Offset) {
        self.serial += 1;
        let (previous, _) = std::mem::replace(&mut self.visits[offset.index()], (self.serial, at));
        let turn = self.serial - previous;
        if let Some(limit) = self.limits.addresses_in_pass.filter(|&n| turn < n && previous != 0) {
            self.record(Rule::PulseOrder, at, offset, move || match turn {
                1 => format!("one address had two pulses in a row, against a pass of at least {limit} addresses"),
                _ => format!("a pass had {turn} addresses, against at least {limit}"),
            });
        }
    }

    /// Whether such a write selects the chip, and can break no rule but the order of the pulses.
    #[inline(always)]
    pub fn passes_cycle(&self, offset: Offset, cycle: WriteCycle) -> bool {
        let (set_up, [shortest, longest]) = self.cycle_limits;
        offset.index() < self.visits.len()
            && cycle.set_up >= set_up
            && (shortest..=longest).contains(&cycle.pulse)
    }

    /// For the last of a row of writes that each `passes_cycle`, and have had their order checked.
    #[inline(always)]
    pub fn last_cycle(&mut self, at: Moment, offset: Offset, cycle: WriteCycle, pulsed: bool) {
        if pulsed {
            let start = at.after(cycle.set_up);
            self.latest = Some(Watched { start, offset, end: Some(start.time + cycle.pulse) });
        }
        // Of the three times, only the latest matters to a part with no lead for R/W.
        self.changed[2] = at.time + cycle.length();
    }

    /// A line that kept its level from before R/W fell needs no lead, but one of the three must
    /// come after it.
    fn check_write_lead(&mut self, at: Moment, offset: Offset, limit: Time) {
        let fell = self.write_fell;
        let lead = self.changed.iter().filter(|&&t| t >= fell).map(|&t| t - fell).min();
        let lead = lead.unwrap_or_default();
        if lead < limit {
            self.record(Rule::SetUp, at, offset, move || {
                format!("R/W fell {lead} before address, data and select, against at least {limit}")
            });
        }
    }

    fn check_duty(&mut self, at: Moment, offset: Offset, limit: u64) {
        if let Some(Watched { start, end: Some(end), .. }) = self.latest {
            let (on, period) = (end - start.time, at.time - start.time);
            if on.as_ns() * 100 > period.as_ns() * limit {
                self.record(Rule::Duty, at, offset, move || {
                    let percent = 100.0 * on.as_secs() / period.as_secs();
                    format!("a duty of {percent:.1}%, against at most {limit}%")
                });
            }
        }
    }

    #[inline(always)]
    pub fn pulse_ended(&mut self, time: Time) {
        let Some(Watched { start, offset, end: end @ None }) = &mut self.latest else { return };
        *end = Some(time);
        let (start, offset) = (*start, *offset);
        let width = time - start.time;
        let longest = self.limits.longest_pulse;
        if width > longest {
            self.record(Rule::PulseWidth, start, offset, move || {
                format!("a pulse of {width}, against at most {longest}")
            });
        } else if let Some(shortest) = self.limits.shortest_pulse.filter(|&t| width < t) {
            self.record(Rule::PulseWidth, start, offset, move || {
                format!("a pulse of {width}, against at least {shortest}")
            });
        }
    }
}
