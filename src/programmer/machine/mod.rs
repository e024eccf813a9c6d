//! The real MDS, Vector and OSI, worked by the same operators as the emulated ones.
//!
//! Every key's echo is checked before the next is sent, and all that is loaded is read back. So an
//! accident on the line is seen before it can reach the chip, and the work is then begun again.

mod bench;
mod monitor;
mod teletype;
#[cfg(test)]
mod tests;

use super::agreement::{MOST_READS, read_until_agreed};
use super::crosscheck::check_claim;
use super::link::Link;
use super::{Failure, Wanted};
use crate::device::{
    Bench, Control, Device, Fault, LineFault, Operator, RamProgram, Readout, Setup, Task, Verdict,
};
use crate::driver::Driver;
use crate::error::Result;
use crate::port::{Line, LineSettings};
use crate::prom::Part;
use crate::text::roughly;
use crate::user::User;
use bench::{LineBench, Stage};
use std::time::Duration;
use teletype::Teletype;

/// How often work that has fired no pulse is begun before giving up.
const TRIES: usize = 4;

/// An operator, and the program that they work.
struct Crew {
    operator: Box<dyn Operator>,
    driver: Option<RamProgram>,
}

impl Crew {
    fn of(setup: &Setup, part: Part) -> Result<Self> {
        Ok(Self { operator: setup.operator(part), driver: setup.ram_program(part)? })
    }
}

struct RealMachine<'a> {
    bench: LineBench<'a>,
    device: Device,
    part: Part,
    /// Works the built-in programs, which are known to fire no pulse unless they are told to.
    reader: Crew,
    burner: Crew,
}

pub(super) fn link<'a>(
    line: Box<dyn Line>,
    settings: LineSettings,
    setup: &Setup,
    part: Part,
    user: &'a dyn User,
) -> Result<Box<dyn Link + 'a>> {
    Ok(Box::new(RealMachine {
        bench: LineBench::new(Teletype::new(line, settings, user), setup),
        device: setup.device(),
        part,
        reader: Crew::of(&Setup { driver: Driver::BuiltIn, ..setup.clone() }, part)?,
        burner: Crew::of(setup, part)?,
    }))
}

/// Whether one spoilt character can cause it.
fn may_be_accident(fault: &Fault) -> bool {
    match fault {
        Fault::Line(fault) => {
            matches!(fault, LineFault::Garbled | LineFault::FellSilent | LineFault::BadRam { .. })
        }
        _ => true,
    }
}

impl RealMachine<'_> {
    /// Only for work that is safe to do twice.
    fn retrying<T>(
        &mut self,
        mut work: impl FnMut(&mut Self) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let mut tries = 0;
        loop {
            let fault = match work(self) {
                Ok(done) => return Ok(done),
                Err(fault) => fault,
            };
            self.bench.start_afresh();
            tries += 1;
            if tries == TRIES || !may_be_accident(&fault) {
                return Err(fault);
            }
        }
    }

    fn read_once(&mut self) -> Result<Readout, Fault> {
        self.bench.driver = self.reader.driver.clone();
        self.retrying(|this| this.reader.operator.read_out(&mut this.bench))
    }

    /// Has the driver compare. With what the chip `held`, a verdict that was spoilt can be told.
    fn compare(&mut self, wanted: Wanted, held: &[u8], known: bool) -> Result<Verdict, Fault> {
        let assignment = self.reader.operator.assign(Task::Verify, wanted, held, false);
        self.bench.driver = self.reader.driver.clone();
        self.retrying(|this| match this.reader.operator.work(&mut this.bench, &assignment) {
            (_, Some(fault)) => Err(fault),
            (Verdict { claim: None, .. }, _) => Err(Fault::NoVerdict),
            (verdict, _) if !known => Ok(verdict),
            (verdict, _) => {
                check_claim(verdict.claim.clone(), &assignment.bytes, held).map(|()| verdict)
            }
        })
    }

    fn voltage_off(&mut self) -> Result<(), Fault> {
        if self.bench.voltage_is_on() {
            self.bench.set_switch(Control::Voltage, false)?;
        }
        Ok(())
    }

    /// Begins again after any accident before the key that starts the burn, and after none later.
    fn burn_once(&mut self, wanted: Wanted, held: &[u8]) -> Result<Verdict, Fault> {
        let assignment = self.burner.operator.assign(Task::Program, wanted, held, true);
        self.bench.driver = self.burner.driver.clone();
        let (verdict, fault) = self.retrying(|this| {
            this.voltage_off()?;
            match this.burner.operator.work(&mut this.bench, &assignment) {
                (_, Some(fault)) if this.bench.stage == Stage::NotBegun => Err(fault),
                ended => Ok(ended),
            }
        })?;
        if let Some(fault) = fault {
            if !may_be_accident(&fault) {
                return Err(fault);
            }
            self.bench.start_afresh();
            // If the machine answers, it was only the end of its verdict that was lost.
            if self.bench.stage == Stage::UnderWay {
                self.bench.order_voltage_off();
                self.read_once().map_err(|_| fault)?;
                self.bench.stage = Stage::Over;
            }
        }
        self.voltage_off()?;
        match verdict.claim {
            Some(_) => Ok(verdict),
            None if self.device == Device::Vector => Err(LineFault::VerdictLost.into()),
            None => self.compare(wanted, held, false),
        }
    }

    /// Says what to do about a burn that has gone wrong.
    fn leave_safe(&mut self, fault: &Fault) {
        // On the Vector, one doubled CR is enough to start the burn before its time.
        if *fault == LineFault::Busy.into() && self.bench.stage == Stage::NotBegun {
            self.bench.stage = Stage::UnderWay;
        }
        self.bench.order_voltage_off();
        if self.bench.stage == Stage::UnderWay {
            self.bench.tty.user.announce(&format!(
                "the machine may still be burning, and nothing on the line can stop it. Leave the \
                 chip in its socket until the machine has finished; a whole burn takes {}",
                roughly(self.bench.burn_time)
            ));
        }
    }
}

impl Link for RealMachine<'_> {
    fn read(&mut self) -> Result<Readout, Failure> {
        let mut readouts = Vec::new();
        let agreed = read_until_agreed(self.part.size(), self.bench.tty.user, || {
            let readout = self.read_once()?;
            readouts.push((readout.bytes.clone(), readout.listing));
            Ok::<_, Fault>(readout.bytes)
        })?;
        let bytes = agreed.ok_or(Fault::from(LineFault::Unsteady { reads: MOST_READS }))?;
        let listing = readouts.into_iter().rfind(|(listed, _)| *listed == bytes);
        Ok(Readout { listing: listing.map(|(_, listing)| listing).unwrap_or_default(), bytes })
    }

    /// The Vector's driver verifies by writing.
    fn verify(&mut self, wanted: Wanted, held: &[u8]) -> Result<Option<Verdict>, Failure> {
        Ok((self.device != Device::Vector).then(|| self.compare(wanted, held, true)).transpose()?)
    }

    fn burn(
        &mut self,
        wanted: Wanted,
        held: &[u8],
        time: Duration,
    ) -> Result<Option<Verdict>, Failure> {
        self.bench.burn_time = time;
        Ok(Some(self.burn_once(wanted, held).inspect_err(|fault| self.leave_safe(fault))?))
    }

    fn line_time(&self, bytes: usize) -> Duration {
        /// What a USB adapter adds to each key and its answer.
        const TURNAROUND: Duration = Duration::from_millis(4);
        // Characters for each byte that is stored, and for each that is listed.
        let (stored, listed) = if self.device == Device::Osi450 { (4, 3) } else { (9, 4) };
        let loaded = (bytes + self.burner.driver.as_ref().map_or(0, |it| it.image.len())) as u32;
        let characters = loaded * (stored + listed) + 2 * listed * self.part.size() as u32;
        self.bench.tty.settings.character_time() * characters + TURNAROUND * 2 * loaded
    }

    fn may_have_pulsed(&self) -> bool {
        self.bench.stage != Stage::NotBegun
    }

    fn take_transcript(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.bench.tty.transcript)
    }
}
