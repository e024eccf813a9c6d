//! The machine that does the work, and the records of its run.

use crate::device::{Processor, UppSocket};
use crate::job::{DriverChoice, MachineChoice, warn_unused};
use crate::time::Clock;
use crate::user::User;
use clap::{ValueEnum, ValueHint};
use std::path::PathBuf;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Switch {
    On,
    Off,
}

#[derive(clap::Args, Clone, Default)]
#[command(next_help_heading = "Machine")]
pub(in crate::cli) struct MachineOptions {
    /// The program that works the programmer: original, built-in, or a file
    ///
    /// Default: the maker's original if you have imported it, and otherwise the built-in one.
    #[arg(long, value_name = "DRIVER", value_hint = ValueHint::FilePath)]
    driver: Option<PathBuf>,

    /// Use this monitor ROM in place of the built-in one
    #[arg(long, value_name = "FILE")]
    monitor: Option<PathBuf>,

    /// Set the programming voltage's switch. It is always off for verify, dump and blank
    #[arg(long, value_name = "POSITION", ignore_case = true)]
    switch: Option<Switch>,

    /// The CPU's clock, from 0.1 to 20 MHz
    #[arg(long, value_name = "MHZ")]
    clock: Option<Clock>,

    /// The osi450's processor: 6502 or 6800. Default: 6502
    #[arg(long, value_name = "TYPE")]
    cpu: Option<Processor>,

    /// The socket of the mds programmer that has the chip: 1 or 2. Default: 2
    #[arg(long, value_name = "SOCKET")]
    socket: Option<UppSocket>,

    /// Read the machine's cards, jumpers and switches from a file in the form of board.toml
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,

    /// Run no faster than the real machine did
    #[arg(long)]
    realtime: bool,

    /// Execute every instruction. It is slower, and the result is the same
    #[arg(long)]
    no_skip: bool,

    /// Write all that the driver printed to this file
    #[arg(long, value_name = "FILE")]
    transcript: Option<PathBuf>,

    /// Write the programming socket's pins to this file as VCD, for a waveform viewer
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,

    /// Give each address and data line its own wire in the trace, as sigrok needs
    #[arg(long)]
    trace_wires: bool,
}

impl MachineOptions {
    pub fn resolve(self, user: &dyn User) -> MachineChoice {
        let wires = ("--trace-wires", self.trace_wires && self.trace.is_none());
        warn_unused(user, [wires], "there is no --trace");
        let driver = self.driver.map(|path| match path.to_str() {
            Some("built-in") => DriverChoice::BuiltIn,
            Some("original") => DriverChoice::Original,
            _ => DriverChoice::File(path),
        });
        let Self { monitor, clock, cpu, socket, config, realtime, no_skip, .. } = self;
        let Self { transcript, trace, trace_wires, .. } = self;
        let switch = self.switch.map(|switch| switch == Switch::On);
        MachineChoice {
            driver,
            monitor,
            switch,
            clock,
            cpu,
            socket,
            config,
            realtime,
            no_skip,
            transcript,
            trace,
            trace_wires,
        }
    }
}
