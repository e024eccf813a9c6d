//! A chip in a real programmer. A burn cannot be undone, so each is first tried on a copy.

use super::crosscheck::{check_claim, check_gaps};
use super::link::Link;
use super::{
    Connection, Emulated, Failure, Mismatch, Programmer, Report, Wanted, hveprom, machine,
};
use crate::device::{Setup, Verdict, fill_gaps};
use crate::error::{Error, Result};
use crate::prom::{Chip, Part};
use crate::repair::{self, Bit};
use crate::text::{counted, roughly};
use crate::user::User;

pub(crate) struct Real<'a> {
    connection: Connection,
    part: Part,
    /// The machine at the far end, as far as the options describe it. `None` for `hveprom`.
    setup: Option<Setup>,
    /// Rehearse a burn, and do no more.
    dry_run: bool,
    link: Box<dyn Link + 'a>,
    /// The last read, if no burn has followed it. A read can take minutes.
    known: Option<MergedReads>,
    user: &'a dyn User,
}

#[derive(Clone)]
struct MergedReads {
    bytes: Vec<u8>,
    /// Only of a single read.
    listing: Option<String>,
    unstable: Vec<Bit>,
}

impl<'a> Real<'a> {
    /// Opens the port. Nothing is sent yet.
    pub fn open(
        connection: Connection,
        part: Part,
        setup: Option<Setup>,
        dry_run: bool,
        user: &'a dyn User,
    ) -> Result<Self> {
        let (port, settings) = (&connection.port, connection.settings);
        let link = match &setup {
            Some(setup) => {
                machine::link(port.open_for_text(settings)?, settings, setup, part, user)?
            }
            None => hveprom::link(port.open(settings)?, settings, part, user)?,
        };
        // From here on, only the link knows how to stop safely.
        user.defer_interrupts();
        Ok(Self::over(link, connection, part, setup, dry_run, user))
    }

    pub(super) fn over(
        link: Box<dyn Link + 'a>,
        connection: Connection,
        part: Part,
        setup: Option<Setup>,
        dry_run: bool,
        user: &'a dyn User,
    ) -> Self {
        Self { connection, part, setup, dry_run, link, known: None, user }
    }

    fn reading(&mut self) -> Result<MergedReads, Failure> {
        let reading = match self.known.take() {
            Some(known) => known,
            None => self.read_and_merge()?,
        };
        Ok(self.known.insert(reading).clone())
    }

    fn read_and_merge(&mut self) -> Result<MergedReads, Failure> {
        if self.connection.reads.get() == 1 {
            let readout = self.link.read()?;
            let listing = Some(readout.listing).filter(|listing| !listing.is_empty());
            return Ok(MergedReads { bytes: readout.bytes, listing, unstable: Vec::new() });
        }
        let reads = (0..self.connection.reads.get()).map(|_| Ok(self.link.read()?.bytes));
        let reads: Vec<_> = reads.collect::<Result<_, Failure>>()?;
        let merged = repair::merge(&reads, self.part.size(), self.part.erased())
            .map_err(Failure::ReadsDisagree)?;
        for left_out in &merged.left_out {
            self.user.warn(&left_out.describe(&super::link::name_of_read));
        }
        Ok(MergedReads { bytes: merged.bytes, listing: None, unstable: merged.unstable })
    }

    fn rehearse(&self, held: &[u8], wanted: Wanted) -> Result<Report> {
        let copy = Chip::holding(self.part, held.iter().copied());
        let report = match &self.setup {
            Some(setup) => Emulated::new(setup.clone(), copy, &()).burn(wanted)?,
            None => hveprom::rehearse(copy, wanted),
        };
        Ok(Report { only_rehearsed: true, transcript: Vec::new(), ..report })
    }

    /// Says what the burn will do, and asks.
    fn ask(&self, held: &[u8], wanted: Wanted, rehearsal: &Report) -> Result<()> {
        let changes = Mismatch::between(wanted, held);
        let bits: u32 = changes.iter().map(|byte| (byte.expected ^ byte.found).count_ones()).sum();
        let change = match (changes.first(), changes.last()) {
            (Some(first), Some(last)) => format!(
                "will change {} in {}, from offset {:04X} to {:04X}",
                counted(bits, "bit"),
                counted(changes.len(), "byte"),
                first.offset,
                last.offset
            ),
            _ => "will change no byte, because the chip holds the image already".into(),
        };
        let time = rehearsal.machine_time() + self.link.line_time(wanted.iter().flatten().count());
        let outcome = if rehearsal.is_good() { "passed" } else { "FAILED, and --force was given" };
        let (part, port) = (self.part, &self.connection.port);
        self.user.announce(&format!(
            "the rehearsal {outcome}. Burning the {part} at {port} {change}. It will take {}, and \
             only a UV lamp can undo it",
            roughly(time)
        ));
        if self.connection.unattended || self.user.confirm("Burn the chip?") {
            return Ok(());
        }
        let cause = "the burn was called off, and the chip has had no pulse";
        Err(Error::in_file(&port.to_string(), cause, "run the command again when you are ready"))
    }

    /// Reads the chip, and holds that against the image and against the driver's words.
    fn judge(
        &mut self,
        wanted: Wanted,
        given: &[u8],
        verdict: Option<Verdict>,
        report: &mut Report,
    ) -> Result<(), Failure> {
        let claim = verdict.map(|verdict| {
            report.verdict = verdict.lines;
            verdict.claim
        });
        let MergedReads { bytes, unstable, .. } = self.reading()?;
        report.unstable = unstable;
        report.compare(wanted, bytes.clone());
        check_gaps(wanted, given, &bytes)?;
        Ok(claim.map_or(Ok(()), |claim| check_claim(claim, given, &bytes))?)
    }

    /// Completes the report of some work on the line, which ended as `ended`.
    fn conclude(&mut self, report: Report, ended: Result<(), Failure>) -> Report {
        self.user.progress(None);
        Report {
            failure: ended.err(),
            burned: self.link.may_have_pulsed(),
            transcript: self.link.take_transcript(),
            ..report
        }
    }
}

impl Programmer for Real<'_> {
    fn part(&self) -> Part {
        self.part
    }

    fn read(&mut self) -> Result<Report> {
        Ok(match self.reading() {
            Ok(MergedReads { bytes, listing, unstable }) => {
                let report = Report { found: Some(bytes), listing, unstable, ..Report::default() };
                self.conclude(report, Ok(()))
            }
            Err(failure) => self.conclude(Report::default(), Err(failure)),
        })
    }

    fn verify(&mut self, wanted: Wanted) -> Result<Report> {
        let mut report = Report::default();
        let ended = self.reading().and_then(|reading| {
            let given = fill_gaps(wanted, &reading.bytes);
            let verdict = self.link.verify(wanted, &reading.bytes)?;
            self.judge(wanted, &given, verdict, &mut report)
        });
        Ok(self.conclude(report, ended))
    }

    fn burn(&mut self, wanted: Wanted) -> Result<Report> {
        let held = match self.reading() {
            Ok(reading) => reading.bytes,
            Err(failure) => return Ok(self.conclude(Report::default(), Err(failure))),
        };
        self.user.progress(None);
        let given = fill_gaps(wanted, &held);
        // Motorola's sheet wants every pass of a 2708 to cover every address.
        let whole: Vec<_> = given.iter().copied().map(Some).collect();
        let sent = if self.part.ratings().addresses_in_pass.is_some() { &whole } else { wanted };

        let rehearsal = self.rehearse(&held, sent)?;
        if self.dry_run || !(rehearsal.is_good() || self.connection.force) {
            return Ok(rehearsal);
        }
        self.ask(&held, sent, &rehearsal)?;

        self.known = None;
        let burnt = self.link.burn(sent, &held, rehearsal.machine_time());
        let mut report = Report { held, ..Report::default() };
        let ended = burnt.and_then(|verdict| self.judge(wanted, &given, verdict, &mut report));
        Ok(self.conclude(report, ended))
    }
}
