//! The options that describe the machine, and the warnings for those that cannot apply.

use crate::device::{Processor, UppSocket};
use crate::image::{Overlap, ReadOptions};
use crate::text::listed;
use crate::time::Clock;
use crate::user::User;
use std::path::PathBuf;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum DriverChoice {
    BuiltIn,
    Original,
    File(PathBuf),
}

#[derive(Debug, Clone, Default)]
pub(crate) struct MachineChoice {
    pub driver: Option<DriverChoice>,
    pub monitor: Option<PathBuf>,
    /// The programming voltage.
    pub switch: Option<bool>,
    pub clock: Option<Clock>,
    pub config: Option<PathBuf>,
    /// The OSI's.
    pub cpu: Option<Processor>,
    /// The socket of the MDS's programmer.
    pub socket: Option<UppSocket>,
    pub realtime: bool,
    pub no_skip: bool,
    pub transcript: Option<PathBuf>,
    pub trace: Option<PathBuf>,
    /// One wire in the trace for each line, and not one for each bus.
    pub trace_wires: bool,
}

/// An option's name, and whether it was given.
pub(crate) type Flag = (&'static str, bool);

/// Warns of those of `options` that were given. `why` says what makes them pointless.
pub(crate) fn warn_unused(user: &dyn User, options: impl IntoIterator<Item = Flag>, why: &str) {
    let given: Vec<_> =
        options.into_iter().filter(|(_, given)| *given).map(|(name, _)| name).collect();
    if !given.is_empty() {
        let verb = if given.len() == 1 { "does" } else { "do" };
        user.warn(&format!("{} {verb} not apply here, because {why}", listed(given, "and")));
    }
}

/// For a job on one chip.
pub(in crate::job) fn warn_if_wide(user: &dyn User, wide: bool) {
    warn_unused(user, [("--wide", wide)], "this is one chip, not a board");
}

impl MachineChoice {
    /// For a job that fires no pulse.
    pub(in crate::job) fn warn_if_switched_on(&self, user: &dyn User) {
        let switch = ("--switch on", self.switch == Some(true));
        warn_unused(user, [switch], "the programming voltage stays off for this command");
    }

    /// All but `--clock`, which also sets how fast a board's bus reads.
    pub(in crate::job) fn flags_of_a_run(&self) -> [Flag; 10] {
        [
            ("--driver", self.driver.is_some()),
            ("--monitor", self.monitor.is_some()),
            ("--switch", self.switch == Some(true)),
            ("--config", self.config.is_some()),
            ("--cpu", self.cpu.is_some()),
            ("--socket", self.socket.is_some()),
            ("--realtime", self.realtime),
            ("--no-skip", self.no_skip),
            ("--transcript", self.transcript.is_some()),
            ("--trace", self.trace.is_some()),
        ]
    }

    /// Warns of the input options, for a job whose operands are not images.
    pub(in crate::job) fn warn_if_no_image(&self, user: &dyn User, input: ReadOptions) {
        let reads_programs = matches!(self.driver, Some(DriverChoice::File(_)))
            || self.monitor.is_some()
            || self.config.is_some();
        let flags = [
            ("--input-format", input.format.is_some()),
            ("--ignore-checksums", input.ignore_checksums && !reads_programs),
            ("--overlap", input.overlap != Overlap::default() && !reads_programs),
        ];
        warn_unused(user, flags, "no image is read");
    }
}
