//! The files that a run leaves: `--transcript`, `--trace`, and what the batteries keep.

use super::MachineChoice;
use crate::error::Result;
use crate::programmer::Report;
use crate::prom::{Part, Vcd};
use crate::store::{Output, Workspace};
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

#[derive(Default)]
pub(in crate::job) struct RunLogs {
    transcript: Option<(Output, BufWriter<File>)>,
    /// Kept for `finish`, because the machine cannot stop for it.
    transcript_error: Option<io::Error>,
    trace: Option<Output>,
    trace_error: Option<io::Error>,
    /// Each battery's file, and what it kept at the end of the last run.
    batteries: Vec<(PathBuf, Output, Option<Vec<u8>>)>,
}

impl RunLogs {
    /// Does nothing the second time.
    pub fn open_transcript(&mut self, work: &mut Workspace, choice: &MachineChoice) -> Result<()> {
        if let (Some(path), None) = (&choice.transcript, &self.transcript) {
            let output = work.output(path)?;
            let writer = BufWriter::new(output.writer()?);
            self.transcript = Some((output, writer));
        }
        Ok(())
    }

    pub fn open_trace(
        &mut self,
        work: &mut Workspace,
        choice: &MachineChoice,
        part: Part,
    ) -> Result<Option<Vcd>> {
        let Some(path) = &choice.trace else { return Ok(None) };
        let output = self.trace.insert(work.output(path)?);
        let vcd = if choice.trace_wires { Vcd::with_wires } else { Vcd::new };
        Ok(Some(vcd(Box::new(output.writer()?), part)))
    }

    pub fn open_battery(&mut self, work: &mut Workspace, path: &Path) -> Result<()> {
        self.batteries.push((path.into(), work.output(path)?, None));
        Ok(())
    }

    pub fn printed(&mut self, bytes: &[u8]) {
        if let (Some((_, writer)), None) = (&mut self.transcript, &self.transcript_error) {
            self.transcript_error = writer.write_all(bytes).err();
        }
    }

    /// Takes from a run all that belongs in the files.
    pub fn take(&mut self, report: &mut Report) {
        self.printed(&std::mem::take(&mut report.transcript));
        self.trace_error = self.trace_error.take().or(report.trace_error.take());
        for (path, contents) in std::mem::take(&mut report.batteries) {
            if let Some((.., kept)) = self.batteries.iter_mut().find(|(file, ..)| *file == path) {
                *kept = Some(contents);
            }
        }
    }

    pub fn finish(self, work: &mut Workspace) -> Result<()> {
        if let Some((output, mut writer)) = self.transcript {
            output.outcome(self.transcript_error.map_or_else(|| writer.flush(), Err))?;
            work.keep(output)?;
        }
        if let Some(output) = self.trace {
            output.outcome(self.trace_error.map_or(Ok(()), Err))?;
            work.keep(output)?;
        }
        for (_, output, kept) in self.batteries {
            if let Some(contents) = kept {
                work.fill(output, |out| out.write_all(&contents))?;
            }
        }
        Ok(())
    }
}
