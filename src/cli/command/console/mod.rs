//! `promtool console`

mod keyboard;
mod panel;
mod serve;

use crate::address;
use crate::cli::machine::Machine;
use crate::cli::options::{ChipOptions, InputOptions, MachineOptions, Switch};
use crate::cli::report::Outcome;
use crate::cli::signals;
use crate::cli::taps::Recorder;
use crate::cli::tty::RawTerminal;
use crate::cli::ui::{Ui, write_stderr};
use crate::device::{Config, Device, Seating, Setup, Start, Watcher};
use crate::error::Result;
use crate::image::Image;
use crate::job::NamedImage;
use crate::job::{Report, Status};
use crate::prom::Chip;
use crate::store::BoardTarget;
use crate::store::ChipTarget;
use crate::store::{Workspace, is_folder};
use crate::text::counted;
use crate::user::User;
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

/// Passes what the machine prints to the user, and to the transcript.
struct Screen<'a> {
    ui: &'a Ui,
    recorder: Recorder,
    attended: bool,
    for_json: Vec<u8>,
    outcome: Result<()>,
}

impl Watcher for Screen<'_> {
    fn printed(&mut self, bytes: &[u8]) {
        self.recorder.printed(bytes);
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

pub(in crate::cli) fn run(
    args: &Args,
    _ui: &crate::cli::ui::Ui,
    mut work: Workspace,
) -> Result<Status> {
    let mut machine = Machine::new(&mut work, &args.machine, args.input.resolve(), args.dry_run)?;
    let load = |work: &mut Workspace, path| {
        let image = NamedImage::open(work, path, args.input.resolve())?.image;
        if let Some(origin) = args.origin { image.moved_to(origin) } else { Ok(image) }
    };
    let ram: Option<Image> = args.load.as_deref().map(|path| load(&mut work, path)).transpose()?;
    if is_folder(&args.target) {
        return at_board(args, work, machine, ram.as_ref());
    }
    let target = ChipTarget::open(&mut work, &args.target, args.dry_run)?;
    let mut chip =
        args.chip.resolve().chip_for(&target, machine.implying(args.chip.resolve())?.part()?)?;
    if args.erase {
        chip.erase();
    }
    let setup = machine.setup(&mut work, Device::of(chip.part()))?;
    let seating = Seating {
        start: if args.reset { Start::Reset } else { Start::Driver },
        ram: ram.as_ref(),
        voltage: machine.voltage(),
        ..Seating::of(chip.part(), Some(chip.clone()))
    };
    let (outcome, after) = sit(args, &mut work, &setup, seating, &target.name)?;
    machine.finish(&mut work, outcome.last_report())?;
    target.save(&mut work, &after.unwrap_or(chip))?;
    outcome.conclude(work)
}

fn at_board(
    args: &Args,
    mut work: Workspace,
    mut machine: Machine,
    ram: Option<&Image>,
) -> Result<Status> {
    let name = args.target.display().to_string();
    let mut target = BoardTarget::open(&mut work, &args.target, args.dry_run)?;
    let mut folder = target.existing(work.user)?;
    let device = folder.board.device();
    args.chip.resolve().check_device(&name, device)?;
    if args.erase {
        folder.board.chips.values_mut().for_each(Chip::erase);
    }
    let mut system = machine.config(&mut work, device)?.and_then(|config| config.system);
    if system.is_none() {
        system = folder.system.clone();
        machine.fetch_files(&mut work, system.as_mut(), &folder.path)?;
    }
    let config = Config { settings: folder.board.settings.clone(), sets_board: true, system };
    let setup = machine.setup_with(&mut work, config)?;
    let seating = Seating {
        start: if args.machine.driver.is_some() && !args.reset {
            Start::Driver
        } else {
            Start::Reset
        },
        board: Some(&folder.board.chips),
        ram,
        voltage: args.machine.switch == Some(Switch::On),
        ..Seating::of(device.first_part(), None)
    };
    folder.warn_of_silent_chips(work.user);
    let (mut outcome, after) = sit(args, &mut work, &setup, seating, &name)?;
    folder.board.chips.extend(device.facts().programming_slot.zip(after));
    outcome.board = Some(&folder.board);
    machine.finish(&mut work, outcome.last_report())?;
    target.save(&mut work, &folder)?;
    outcome.conclude(work)
}

/// Also gives back the chip from the programming socket.
fn sit<'a>(
    args: &Args,
    work: &mut Workspace,
    setup: &'a Setup,
    seating: Seating,
    name: &str,
) -> Result<(Outcome<'a>, Option<Chip>)> {
    let (ui, part, start) = (crate::cli::ui(), seating.part, seating.start);
    let stdin = work.take_stdin()?;
    let attended = stdin.is_terminal();
    let recorder = Recorder::open(work, &args.machine)?;
    let seating = Seating { attended, trace: recorder.trace(part)?, ..seating };
    let mut screen = Screen { ui, recorder, attended, for_json: Vec::new(), outcome: Ok(()) };
    let mut bench = setup.bench(seating, &mut screen)?;
    let ended = if attended {
        ui.note(&keyboard::key_help(&mut bench));
        signals::defer();
        let terminal = RawTerminal::enter(stdin)?;
        bench.begin(start).and_then(|()| keyboard::from_person(&mut bench, terminal))
    } else if let Err(fault) = bench.begin(start) {
        Err(fault)
    } else {
        keyboard::from_pipe(&mut bench, stdin)?
    };
    let (mut report, chip) = Report::of(part, bench.finish(), ended.err());
    // A terminal that has been closed is no reason to lose the chip.
    if !attended {
        screen.outcome?;
    }
    if attended || (!ui.json && std::io::stdout().is_terminal()) {
        write_stderr(b"\n");
    }
    if report.faint_bits != 0 {
        let faint = counted(report.faint_bits, "bit");
        ui.warn(&format!("{faint} had too small a dose to read as programmed; give more pulses"));
    }
    screen.recorder.finish(work, Some(&mut report))?;
    let mut outcome = Outcome::of_chip(setup, name, "console".into(), report);
    outcome.fields.insert("terminal".into(), String::from_utf8_lossy(&screen.for_json).into());
    Ok((outcome, chip))
}
