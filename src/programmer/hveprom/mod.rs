//! Matt Millman's HV programmer, for the 1702A, 2704 and 2708.
//!
//! Its firmware gives one pulse to each byte that it is sent, and the host makes the passes. The
//! line has no addresses and no checksums, so all the checking is done here.

mod fault;
mod protocol;
mod rehearsal;
#[cfg(test)]
mod tests;

pub(crate) use fault::HvFault;
pub(super) use rehearsal::rehearse;

use super::agreement::{MOST_READS, read_until_agreed};
use super::link::Link;
use super::{Failure, Wanted};
use crate::device::{Readout, Verdict, fill_gaps};
use crate::error::{Error, Result};
use crate::port::{Line, LineSettings};
use crate::prom::{Offset, Part};
use crate::time::Time;
use crate::user::{Progress, User};
use protocol::{CHUNK, Firmware};
use std::ops::RangeInclusive;
use std::time::Duration;

pub(super) const PARTS: &[Part] =
    &[Part::I8702A, Part::I8702AS614, Part::I8702AS314, Part::I8702AS714, Part::I2704, Part::I2708];

/// How the firmware treats one part.
struct Recipe {
    /// Its number on the line.
    device: u8,
    pulse: Time,
    /// From the end of one pulse to the start of the next.
    rest: Time,
    /// The supply that it needs, in hundredths of a volt.
    supply: RangeInclusive<u16>,
}

impl Recipe {
    fn of(part: Part) -> Self {
        let intel_270x =
            |device| Self { device, pulse: Time::ms(1), rest: Time::us(50), supply: 1150..=1300 };
        match part {
            Part::I2704 => intel_270x(1),
            Part::I2708 => intel_270x(2),
            _ => Self { device: 0, pulse: Time::us(2700), rest: Time::ms(12), supply: 1000..=1400 },
        }
    }

    /// Enough for the rated dose. For a 1702A that is 36, where the maker's own client gives 32.
    fn passes(&self, part: Part) -> u64 {
        part.ratings().dose.as_us().div_ceil(self.pulse.as_us())
    }
}

/// How often a question that fires no pulse is put before giving up.
const TRIES: usize = 6;

struct Hveprom<'a> {
    firmware: Firmware,
    settings: LineSettings,
    part: Part,
    recipe: Recipe,
    /// Whether the firmware has answered, with the right supply.
    awake: bool,
    pulsed: bool,
    user: &'a dyn User,
}

pub(super) fn link<'a>(
    line: Box<dyn Line>,
    settings: LineSettings,
    part: Part,
    user: &'a dyn User,
) -> Result<Box<dyn Link + 'a>> {
    if !settings.framing.has_eight_bits() {
        let cause = "the hveprom is sent whole bytes, which do not fit in seven bits";
        return Err(Error::usage(cause, "leave out --framing"));
    }
    let (firmware, recipe) = (Firmware::new(line, settings), Recipe::of(part));
    Ok(Box::new(Hveprom { firmware, settings, part, recipe, awake: false, pulsed: false, user }))
}

impl Hveprom<'_> {
    fn check_interrupt(&self) -> Result<(), HvFault> {
        if self.user.interrupted() { Err(HvFault::Interrupted) } else { Ok(()) }
    }

    /// Only for a `step` that fires no pulse. A refusal may be a spoilt character too, so it is
    /// believed when it comes twice.
    fn retrying<T>(
        &mut self,
        step: impl Fn(&mut Self) -> Result<T, HvFault>,
    ) -> Result<T, HvFault> {
        let mut faults = Vec::new();
        loop {
            self.check_interrupt()?;
            let fault = match step(self) {
                Ok(answer) => return Ok(answer),
                Err(fault) => fault,
            };
            let repeats = faults.iter().filter(|&earlier| *earlier == fault).count();
            if repeats >= fault.retries() || faults.len() + 1 == TRIES {
                return Err(fault);
            }
            faults.push(fault);
            self.firmware.settle()?;
        }
    }

    fn wake(&mut self) -> Result<(), HvFault> {
        if self.awake {
            return Ok(());
        }
        self.firmware.restart()?;
        self.retrying(|this| {
            let (first, second) = (this.firmware.supply()?, this.firmware.supply()?);
            let allowed = this.recipe.supply.clone();
            match (allowed.contains(&first), allowed.contains(&second)) {
                (true, true) => Ok(()),
                // The converter's last digit wanders, and a fault is believed only if it repeats.
                (false, false) => Err(HvFault::Supply { tenths: first / 10, allowed }),
                _ => Err(HvFault::Garbled),
            }
        })?;
        // An earlier job may have been cut off in the middle of a pass.
        self.retrying(|this| this.firmware.power_off())?;
        self.awake = true;
        Ok(())
    }

    fn read_once(&mut self) -> Result<Vec<u8>, HvFault> {
        let size = self.part.size();
        let mut bytes = Vec::with_capacity(size);
        self.firmware.start_reading(self.recipe.device, self.part)?;
        while bytes.len() < size {
            self.check_interrupt()?;
            bytes.extend(self.firmware.read(bytes.len() + CHUNK == size)?);
        }
        // A character too many in the last answer shows in this one.
        self.firmware.power_off().map(|()| bytes)
    }

    fn read_until_agreed(&mut self) -> Result<Vec<u8>, HvFault> {
        read_until_agreed(self.part.size(), self.user, || self.retrying(Self::read_once))?
            .ok_or(HvFault::Unsteady { reads: MOST_READS })
    }

    /// The first byte with a bit that is programmed now, was not before, and should not be.
    fn first_going_wrong(&self, found: &[u8], given: &[u8], held: &[u8]) -> Option<Offset> {
        let programmed = |byte: u8| byte ^ self.part.erased();
        let allowed = |at: usize| programmed(given[at]) | programmed(held[at]);
        let at = (0..found.len()).find(|&at| programmed(found[at]) & !allowed(at) != 0)?;
        Some(Offset(at as u16))
    }

    /// A bit shows long before it has its whole dose, so a wrong one can be caught while it is faint.
    fn check_direction(&mut self, given: &[u8], held: &[u8]) -> Result<(), HvFault> {
        self.retrying(|this| this.firmware.power_off())?;
        let glance = self.retrying(Self::read_once)?;
        if self.first_going_wrong(&glance, given, held).is_none() {
            return Ok(());
        }
        let found = self.read_until_agreed()?;
        self.first_going_wrong(&found, given, held)
            .map_or(Ok(()), |at| Err(HvFault::WrongWay { at }))
    }

    /// An interruption waits for the end of a pass, because a 2708 must have whole ones.
    fn make_passes(&mut self, given: &[u8], held: &[u8]) -> Result<(), HvFault> {
        let total = self.recipe.passes(self.part);
        for pass in 1..=total {
            self.check_interrupt()?;
            self.user.progress(Some(Progress { unit: "pass", done: pass - 1, total }));
            self.retrying(|this| this.firmware.start_pass(this.recipe.device, this.part))?;
            self.pulsed = true;
            let (chunks, _) = given.as_chunks();
            for (index, chunk) in chunks.iter().enumerate() {
                self.firmware.write(chunk, index + 1 == chunks.len())?;
            }
            if pass.is_power_of_two() {
                self.check_direction(given, held)?;
            }
        }
        self.retrying(|this| this.firmware.power_off())
    }

    /// Leaves the shield without power after `ended`, or tells the user to.
    fn leave_safe<T>(&mut self, ended: Result<T, HvFault>) -> Result<T, Failure> {
        if ended.is_err() && self.awake && !self.firmware.make_safe() {
            self.user.announce(
                "switch the programmer off now, before you touch the chip or run anything else: \
                 its programming supply may still be on",
            );
        }
        Ok(ended?)
    }
}

impl Link for Hveprom<'_> {
    fn read(&mut self) -> Result<Readout, Failure> {
        let ended = self.wake().and_then(|()| self.read_until_agreed());
        Ok(Readout { bytes: self.leave_safe(ended)?, listing: String::new() })
    }

    fn verify(&mut self, _: Wanted, _: &[u8]) -> Result<Option<Verdict>, Failure> {
        Ok(None)
    }

    /// The firmware has no addresses, so every pass covers the whole chip.
    fn burn(
        &mut self,
        wanted: Wanted,
        held: &[u8],
        _: Duration,
    ) -> Result<Option<Verdict>, Failure> {
        let ended = self.make_passes(&fill_gaps(wanted, held), held);
        self.leave_safe(ended).map(|()| None)
    }

    fn line_time(&self, _: usize) -> Duration {
        /// What a USB adapter adds to each question and answer.
        const TURNAROUND: Duration = Duration::from_millis(4);
        let passes = self.recipe.passes(self.part) as u32;
        let reads = passes.ilog2() + 3;
        let exchange = self.settings.character_time() * (CHUNK as u32 + 4) + TURNAROUND;
        exchange * (self.part.size() / CHUNK) as u32 * (passes + reads)
    }

    fn may_have_pulsed(&self) -> bool {
        self.pulsed
    }

    fn take_transcript(&mut self) -> Vec<u8> {
        Vec::new()
    }
}
