//! `promtool console`

mod keyboard;
mod panel;
mod serve;

use crate::address;
use crate::cli::options::{ChipOptions, InputOptions, MachineOptions, RateOptions, file_only};
use crate::cli::report::{Shown, conclude_with};
use crate::cli::signals;
use crate::cli::tty::RawTerminal;
use crate::cli::ui::{Ui, write_stderr};
use crate::device::{EmulatedBench, Fault, Lights, Start, Watcher};
use crate::error::Result;
use crate::job::console::{self, ConsoleRequest, Keyboard, Seat, Visitor};
use crate::job::{Status, warn_unused};
use crate::port::Endpoint;
use crate::store::Workspace;
use crate::user::User;
use std::fs::File;
use std::io::IsTerminal;
use std::path::PathBuf;

const EXAMPLES: &str = "Examples:
  promtool console -p 2708 u11.prom --load monitor.hex --origin 4000 --realtime
  printf 'RA000' | promtool console s6834.prom
  promtool console -p 2708 scratch.prom --driver mine.hex --trace pins.vcd
  promtool console u11.prom --pty ./vector-tty";

/// Work an emulated machine yourself, at its terminal or its front panel
///
/// With a chip, the driver starts with the chip in the programming socket and the voltage on. With
/// a board folder, the machine starts from reset with the voltage off. When you leave, the chip is
/// saved, and any limit that was broken is reported.
///
/// On a terminal, Ctrl-] or Ctrl-C leaves, Ctrl-T works the programming switch, Ctrl-R resets, and
/// Ctrl-N works the OSI's mode switch. With piped input, promtool types each byte when the machine
/// asks for one (LF as CR), and ends when the driver returns or wants a key after the last. With
/// --json, all that was printed is in the object's "terminal" field.
///
/// --pty and --listen put the machine on a line instead, for a terminal program or another tool.
/// The line keeps its rate, and a key that comes too soon is lost, as on the real machine. promtool
/// prints the line's name, and runs until it is interrupted.
#[derive(clap::Args)]
#[command(before_help = EXAMPLES)]
pub(in crate::cli) struct Args {
    /// A chip file, which is made if need be; a board folder; or - for standard output
    target: PathBuf,
    #[command(flatten)]
    chip: ChipOptions,
    /// Put this image in RAM first. The driver is loaded afterwards, and may overwrite it
    #[arg(long, value_name = "IMAGE", help_heading = "Starting")]
    load: Option<PathBuf>,
    /// Put the first byte of that image at this address. Raw input is at 0 without it
    #[arg(long, value_name = "ADDR", value_parser = address::parse, requires = "load", help_heading = "Starting")]
    origin: Option<u32>,
    /// Start from reset, in the monitor, and not in the driver
    #[arg(long, help_heading = "Starting")]
    reset: bool,
    /// Work the OSI's front panel, with commands such as: halt enable address 0 data 4C load
    #[arg(long, help_heading = "Starting", conflicts_with_all = ["pty", "listen"])]
    panel: bool,
    /// Put the machine on a pseudo-terminal, and make this link to it
    #[arg(long, value_name = "LINK", help_heading = "Line", conflicts_with = "listen")]
    pty: Option<PathBuf>,
    /// Put the machine on this TCP port of 127.0.0.1. Port 0 is any free one
    #[arg(long, value_name = "PORT", help_heading = "Line")]
    listen: Option<u16>,
    #[command(flatten, next_help_heading = "Line")]
    rate: RateOptions,
    /// Erase the chip, or every chip of the board, first
    #[arg(long, help_heading = "Target")]
    erase: bool,
    /// Leave the target as it is
    #[arg(long, help_heading = "Target")]
    dry_run: bool,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    machine: MachineOptions,
}

/// Shows what the machine prints.
struct Screen<'a> {
    ui: &'a Ui,
    attended: bool,
    for_json: Vec<u8>,
    outcome: Result<()>,
}

impl Watcher for Screen<'_> {
    fn printed(&mut self, bytes: &[u8]) {
        if !self.ui.json {
            self.outcome =
                std::mem::replace(&mut self.outcome, Ok(())).and_then(|()| self.ui.result(bytes));
        } else if self.attended {
            write_stderr(bytes);
        } else {
            self.for_json.extend_from_slice(bytes);
        }
    }
}

/// Standard input: a person's terminal, or a pipe.
struct Stdin<'a> {
    ui: &'a Ui,
    file: File,
}

impl Keyboard for Stdin<'_> {
    fn work(self: Box<Self>, bench: &mut EmulatedBench, start: Start) -> Result<Result<(), Fault>> {
        let attended = self.file.is_terminal();
        let ended = if attended {
            self.ui.note(&keyboard::key_help(bench));
            signals::defer();
            let terminal = RawTerminal::enter(self.file)?;
            bench.begin(start).and_then(|()| keyboard::from_person(bench, terminal))
        } else if let Err(fault) = bench.begin(start) {
            Err(fault)
        } else {
            keyboard::from_pipe(bench, self.file)?
        };
        if attended || (!self.ui.json && std::io::stdout().is_terminal()) {
            write_stderr(b"\n");
        }
        Ok(ended)
    }
}

/// The same, at the front panel.
struct AtPanel<'a> {
    ui: &'a Ui,
    file: File,
    for_json: &'a mut Vec<Lights>,
}

impl Keyboard for AtPanel<'_> {
    fn work(self: Box<Self>, bench: &mut EmulatedBench, _: Start) -> Result<Result<(), Fault>> {
        let Self { ui, file, for_json } = *self;
        let attended = file.is_terminal();
        let mut display = |lights, text: &str| {
            if !ui.json {
                return ui.result(text);
            } else if attended {
                write_stderr(text.as_bytes());
            }
            for_json.push(lights);
            Ok(())
        };
        if !attended {
            return panel::from_pipe(bench, file, ui, &mut display);
        }
        signals::defer();
        Ok(panel::from_person(bench, RawTerminal::enter(file)?, &mut display))
    }
}

pub(in crate::cli) fn run(args: Args, ui: &Ui, mut work: Workspace) -> Result<Status> {
    let RateOptions { baud, framing } = args.rate;
    let endpoint = args.pty.map(Endpoint::Pty).or(args.listen.map(Endpoint::Tcp));
    let (mut machine, mut lights) = (args.machine.resolve(ui), Vec::new());
    let (seat, attended, keyboard): (_, _, Box<dyn Keyboard>) = if let Some(endpoint) = endpoint {
        // The line sets the pace, so the machine must not wait as well.
        let realtime = std::mem::take(&mut machine.realtime);
        (Seat::Line { baud, framing }, true, Box::new(serve::Served { endpoint, realtime, ui }))
    } else {
        let rate = [("--baud", baud.is_some()), ("--framing", framing.is_some())];
        warn_unused(ui, rate, "there is no --pty or --listen");
        let file = work.take_stdin()?;
        match args.panel {
            true => (
                Seat::Panel,
                file.is_terminal(),
                Box::new(AtPanel { ui, file, for_json: &mut lights }),
            ),
            false => (Seat::Terminal, file.is_terminal(), Box::new(Stdin { ui, file })),
        }
    };
    let request = ConsoleRequest {
        target: file_only(args.target, "put an emulated machine around")?,
        chip: args.chip.resolve()?,
        load: args.load.map(|path| (path, args.origin)),
        reset: args.reset,
        erase: args.erase,
        dry_run: args.dry_run,
        input: args.input.resolve(),
        machine,
        attended,
        seat,
    };
    let mut own = Screen { ui, attended, for_json: Vec::new(), outcome: Ok(()) };
    // A machine on a line prints to the far end alone.
    let screen: &mut dyn Watcher =
        if matches!(seat, Seat::Line { .. }) { &mut () } else { &mut own };
    let report = console::run(&request, &mut work, Visitor { screen, keyboard })?;
    // A terminal that has been closed is no reason to lose the chip.
    if !attended {
        own.outcome?;
    }
    let terminal = String::from_utf8_lossy(&own.for_json).into();
    conclude_with(&report, Some(Shown { terminal, lights: args.panel.then_some(lights) }), ui, work)
}
