//! `promtool console`

mod keyboard;
mod panel;
mod serve;

use crate::address;
use crate::cli::options::{ChipOptions, InputOptions, MachineOptions, file_only};
use crate::cli::report::conclude_console;
use crate::cli::signals;
use crate::cli::tty::RawTerminal;
use crate::cli::ui::{Ui, write_stderr};
use crate::device::{EmulatedBench, Fault, Start, Watcher};
use crate::error::Result;
use crate::job::Status;
use crate::job::console::{self, ConsoleRequest, Keyboard, Visitor};
use crate::store::Workspace;
use crate::user::User;
use std::fs::File;
use std::io::IsTerminal;
use std::path::PathBuf;

const EXAMPLES: &str = "Examples:
  promtool console -p 2708 u11.prom --load monitor.hex --origin 4000 --realtime
  printf 'RA000' | promtool console s6834.prom
  promtool console -p 2708 scratch.prom --driver mine.hex --trace pins.vcd
  promtool console board/";

/// Sit at the machine's terminal
///
/// With a chip, the driver starts with the chip in the programming socket and the voltage on. With
/// a board folder, the machine starts from reset with the voltage off.
///
/// On a terminal, Ctrl-] or Ctrl-C leaves, Ctrl-T works the programming switch, Ctrl-R resets, and
/// Ctrl-N works the OSI's mode switch. With piped input it types each byte when the driver asks
/// for one (LF as CR), and ends when the driver returns or wants a key after the last. Either way
/// the chip is saved, and the limits are checked. With --json, what was printed is the object's
/// "terminal".
#[derive(clap::Args)]
#[command(before_help = EXAMPLES)]
pub(in crate::cli) struct Args {
    /// A chip file, made if need be; a board folder; or - for standard output
    target: PathBuf,
    #[command(flatten)]
    chip: ChipOptions,
    /// Put this image in RAM first. The driver goes in after it, and over it
    #[arg(long, value_name = "IMAGE", help_heading = "Starting")]
    load: Option<PathBuf>,
    /// Put the first byte of that image at this address. Raw input is at 0 without it
    #[arg(long, value_name = "ADDR", value_parser = address::parse, requires = "load", help_heading = "Starting")]
    origin: Option<u32>,
    /// Start from reset, in the monitor, and not in the driver
    #[arg(long, help_heading = "Starting")]
    reset: bool,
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

pub(in crate::cli) fn run(args: Args, ui: &Ui, mut work: Workspace) -> Result<Status> {
    let file = work.take_stdin()?;
    let attended = file.is_terminal();
    let request = ConsoleRequest {
        target: file_only(args.target, "emulate a machine around")?,
        chip: args.chip.resolve()?,
        load: args.load.map(|path| (path, args.origin)),
        reset: args.reset,
        erase: args.erase,
        dry_run: args.dry_run,
        input: args.input.resolve(),
        machine: args.machine.resolve(ui),
        attended,
        line: None,
    };
    let mut screen = Screen { ui, attended, for_json: Vec::new(), outcome: Ok(()) };
    let visitor = Visitor { screen: &mut screen, keyboard: Box::new(Stdin { ui, file }) };
    let report = console::run(&request, &mut work, visitor)?;
    // A terminal that has been closed is no reason to lose the chip.
    if !attended {
        screen.outcome?;
    }
    conclude_console(&report, &String::from_utf8_lossy(&screen.for_json), ui, work)
}
