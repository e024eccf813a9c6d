//! Watching a run: the progress bar, `--transcript` and `--trace`.

use super::options::MachineOptions;
use crate::device::Watcher;
use crate::error::Result;
use crate::job::Report;
use crate::job::board::ShareReport;
use crate::job::chip::Taps;
use crate::prom::{Part, Vcd};
use crate::store::{Output, Workspace};
use crate::user::Progress;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Write};

pub(super) struct Recorder {
    transcript: Option<(Output, BufWriter<File>)>,
    /// The first error, kept for `finish`: the machine cannot stop for it.
    transcript_outcome: io::Result<()>,
    trace: Option<Output>,
    shows_progress: bool,
    bar: Option<ProgressBar>,
}

fn bar(unit: &'static str, total: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{msg} {pos}/{len} [{bar:40}] {elapsed}");
    let style = style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> ");
    ProgressBar::new(total)
        .with_style(style)
        .with_message(unit)
        .with_finish(ProgressFinish::AndClear)
}

impl Recorder {
    pub fn open(work: &mut Workspace, options: &MachineOptions) -> Result<Self> {
        let transcript = match &options.transcript {
            Some(path) => {
                let output = work.output(path)?;
                let writer = BufWriter::new(output.writer()?);
                Some((output, writer))
            }
            None => None,
        };
        Ok(Self {
            transcript,
            transcript_outcome: Ok(()),
            trace: options.trace.as_ref().map(|path| work.output(path)).transpose()?,
            shows_progress: !crate::cli::ui().quiet && io::stderr().is_terminal(),
            bar: None,
        })
    }

    pub fn trace(&self, part: Part) -> Result<Option<Vcd>> {
        self.trace.as_ref().map(|output| Ok(Vcd::new(Box::new(output.writer()?), part))).transpose()
    }

    pub fn taps(&mut self, part: Part) -> Result<Taps<'_>> {
        Ok(Taps { trace: self.trace(part)?, watcher: self })
    }

    /// Runs a job on a board's `chips`. The job calls what it is given as each is done.
    pub fn follow_board(
        work: &mut Workspace,
        options: &MachineOptions,
        chips: usize,
        job: impl FnOnce(&(dyn Fn() + Sync)) -> Result<Vec<ShareReport>>,
    ) -> Result<Vec<ShareReport>> {
        let mut recorder = Self::open(work, options)?;
        let bar =
            if recorder.shows_progress { bar("chip", chips as u64) } else { ProgressBar::hidden() };
        bar.tick();
        let reports = job(&|| bar.inc(1))?;
        reports.iter().for_each(|done| recorder.printed(&done.transcript));
        recorder.finish(work, None).map(|()| reports)
    }

    /// `traced` is the run that had the trace.
    pub fn finish(mut self, work: &mut Workspace, traced: Option<&mut Report>) -> Result<()> {
        self.bar = None;
        if let Some((output, mut writer)) = self.transcript {
            output.outcome(self.transcript_outcome.and_then(|()| writer.flush()))?;
            work.keep(output)?;
        }
        if let Some(output) = self.trace {
            output
                .outcome(traced.and_then(|report| report.trace_error.take()).map_or(Ok(()), Err))?;
            work.keep(output)?;
        }
        Ok(())
    }
}

impl Watcher for Recorder {
    fn printed(&mut self, bytes: &[u8]) {
        if let (Some((_, writer)), Ok(())) = (&mut self.transcript, &self.transcript_outcome) {
            self.transcript_outcome = writer.write_all(bytes);
        }
    }

    fn progress(&mut self, Progress { unit, done, total }: Progress) {
        if self.shows_progress {
            self.bar.get_or_insert_with(|| bar(unit, total)).set_position(done);
        }
    }
}
