//! `promtool dump`

use super::burn::check_wide;
use crate::address;
use crate::cli::machine::Machine;
use crate::cli::options::OutputOptions;
use crate::cli::options::{ChipOptions, InputOptions, MachineOptions, formats};
use crate::cli::report::Outcome;
use crate::cli::taps::Recorder;
use crate::device::Device;
use crate::error::{Error, Result};
use crate::image::{Format, Image};
use crate::job::Subject;
use crate::job::{self, Status};
use crate::prom::Chip;
use crate::store::BoardFolder;
use crate::store::FolderWriter;
use crate::store::{Output, Workspace, check_replaceable};
use crate::text::counted;
use clap::builder::TypedValueParser;
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "Examples:
  promtool dump u11.prom
  promtool dump u11.prom -f srec --origin C000
  promtool dump u11.prom -f listing
  promtool dump module/ -o firmware.hex
  promtool dump module/ --split chips";

#[derive(Clone, Copy)]
enum Form {
    Image(Format),
    Listing,
}

/// Read a chip or a board out
///
/// A chip is listed by its machine, with the programming voltage off. A board is read through its
/// own address decoding, so a wrong jumper shows as it would on the machine. With --json and no
/// -o, the bytes are in the object's "data", in hex.
#[derive(clap::Args)]
#[command(before_help = EXAMPLES)]
pub(in crate::cli) struct Args {
    /// A chip file, a board folder, or a dump that stands for a chip; - is standard input
    source: PathBuf,
    #[command(flatten)]
    output: OutputOptions,
    /// listing is the device's own read-out. Default: by the extension of -o, else hexdump to a
    /// terminal and bin to a pipe
    #[arg(short, long, ignore_case = true, value_parser = formats(true).map(|format| format.map_or(Form::Listing, Form::Image)))]
    format: Option<Form>,
    /// Write one file for each socket of a board into this folder, ready for a real programmer
    #[arg(long, value_name = "DIR", conflicts_with = "output", value_hint = clap::ValueHint::DirPath)]
    split: Option<PathBuf>,
    #[command(flatten)]
    chip: ChipOptions,
    /// Insist that the board is set for 16-bit words
    #[arg(long)]
    wide: bool,
    /// The address of the first byte written. Default: --base, else 0 for a chip and a board's own
    #[arg(long, value_name = "ADDR", value_parser = address::parse, help_heading = "Addresses")]
    origin: Option<u32>,
    /// The address that meets the chip's byte 0, in the output and in a dump that is the source
    #[arg(long, value_name = "ADDR", value_parser = address::parse, help_heading = "Addresses")]
    base: Option<u32>,
    /// Complement the data
    #[arg(long, help_heading = "Addresses")]
    invert: bool,
    /// Complement each chip's address lines
    #[arg(long, help_heading = "Addresses")]
    reverse: bool,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    machine: MachineOptions,
}

impl Args {
    fn out(&self) -> crate::job::ImageOutput {
        self.output.resolve(if let Some(Form::Image(format)) = self.format {
            Some(format)
        } else {
            None
        })
    }

    fn origin(&self) -> Option<u32> {
        self.origin.or(self.base)
    }

    fn transformed(&self, mut bytes: Vec<u8>) -> Vec<u8> {
        if self.reverse {
            bytes.reverse();
        }
        bytes.into_iter().map(|byte| if self.invert { !byte } else { byte }).collect()
    }

    /// `None` when the data goes into the JSON object.
    fn open_output(&self, work: &mut Workspace) -> Result<Option<Output>> {
        let in_json = crate::cli::ui().json && self.out().file.is_none();
        (!in_json).then(|| self.out().open(work)).transpose()
    }

    fn write(
        &self,
        work: &mut Workspace,
        output: Option<Output>,
        image: &Image,
        outcome: &mut Outcome,
    ) -> Result<()> {
        let erased = self.chip.part.map(|part| part.erased());
        outcome.fields.insert("ranges".into(), serde_json::json!(crate::cli::json::Ranges(image)));
        let Some(output) = output else {
            let bytes = self.out().to_bytes(image, Format::Bin, erased)?;
            let hex: String = bytes.iter().map(|byte| format!("{byte:02x}")).collect();
            outcome.fields.insert("data".into(), hex.into());
            return Ok(());
        };
        self.out().write(work, output, image, erased)
    }
}

pub(in crate::cli) fn run(
    args: &Args,
    _ui: &crate::cli::ui::Ui,
    mut work: Workspace,
) -> Result<Status> {
    let mut machine = Machine::without_voltage(&mut work, &args.machine, args.input.resolve())?;
    let options = machine.implying(args.chip.resolve())?;
    let listing = matches!(args.format, Some(Form::Listing));
    if listing && (args.invert || args.reverse || args.origin.is_some()) {
        let cause = "a listing is the machine's own, so it cannot be moved, inverted or reversed";
        return Err(Error::usage(cause, "use -f hexdump"));
    }
    let (name, chip) = match {
        let source = crate::job::Source::open(&mut work, &args.source, args.input.resolve())?;
        Subject::of(&mut work, source, options, args.base)?
    } {
        Subject::Board(_) if listing => {
            return Err(Error::usage(
                "a listing is of one chip",
                "name a chip of the board, or use -f hexdump",
            ));
        }
        Subject::Board(folder) => return dump_board(args, work, machine, &folder),
        Subject::Chip { name, .. } if args.split.is_some() => {
            return Err(Error::in_file(
                &name,
                "--split takes a board, and this is one chip",
                "use -o",
            ));
        }
        Subject::Chip { name, chip } => (name, chip),
    };
    let setup = machine.reader(&mut work, Device::of(chip.part()))?;
    let output = args.open_output(&mut work)?;
    let mut recorder = Recorder::open(&mut work, &args.machine)?;
    let (mut report, readout) = job::chip::read(&setup, &chip, recorder.taps(chip.part())?)?;
    recorder.finish(&mut work, Some(&mut report))?;
    machine.finish(&mut work, Some(&report))?;
    let action = format!("reading {}", counted(chip.part().size(), "byte"));
    let mut outcome = Outcome::of_chip(&setup, &name, action, report);
    match (readout, output) {
        (None, _) => {}
        (Some(readout), Some(output)) if listing => {
            work.fill(output, |out| out.write_all(readout.listing.as_bytes()))?
        }
        (Some(readout), output) => {
            let image =
                Image::from_bytes(args.origin().unwrap_or(0), args.transformed(readout.bytes))?;
            args.write(&mut work, output, &image, &mut outcome)?;
        }
    }
    outcome.conclude(work)
}

fn dump_board(
    args: &Args,
    mut work: Workspace,
    mut machine: Machine,
    folder: &BoardFolder,
) -> Result<Status> {
    let board = &folder.board;
    check_wide(args.wide, &folder.name, &board.settings)?;
    if args.input.resolve().strict {
        folder.check_all_answer("leave out --strict")?;
    }
    let setup = machine.programmer(&mut work, board.device(), None)?;
    let size = match &args.split {
        Some(_) => board.chips.values().map(|chip| chip.part().size()).sum(),
        None => folder.image(work.user)?.len(),
    };
    let action = format!("reading {}", counted(size, "byte"));
    let mut outcome = Outcome::of_board(&setup, &folder.name, action, board, Vec::new());
    if let Some(path) = &args.split {
        let files = split(args, &mut work, folder, path)?;
        outcome.fields.insert("files".into(), files.into());
    } else {
        let chips = board
            .seated()
            .flat_map(|(_, place, _)| place.addresses().zip(args.transformed(board.read(place))));
        let mut image = Image::from_cells(chips);
        if let Some(origin) = args.origin() {
            image = image.moved_to(origin)?;
        }
        let output = args.open_output(&mut work)?;
        args.write(&mut work, output, &image, &mut outcome)?;
    }
    outcome.conclude(work)
}

/// A chip is taken out of its socket for this, so the jumpers do not matter.
fn split(
    args: &Args,
    work: &mut Workspace,
    folder: &BoardFolder,
    path: &Path,
) -> Result<Vec<String>> {
    folder.check_has_chips()?;
    folder.warn_of_silent_chips(work.user);
    let (format, extension) = args.out().split_format();
    work.writes(path)?;
    let mut writer = FolderWriter::begin(path, &work.on_wait())?;
    let mut write = |(&slot, chip): (_, &Chip)| {
        let file = format!("{}.{extension}", folder.board.name(slot));
        let image =
            Image::from_bytes(args.origin().unwrap_or(0), args.transformed(chip.contents()))?;
        work.writes(&path.join(&file))?;
        check_replaceable(&path.join(&file))?;
        writer.write(&file, &args.out().to_bytes(&image, format, None)?)?;
        Ok(path.join(file).display().to_string())
    };
    let files = folder.board.chips.iter().map(&mut write).collect::<Result<_>>()?;
    let empty = folder.board.device().slots().filter(|slot| !folder.board.chips.contains_key(slot));
    for file in empty.map(|slot| format!("{}.{extension}", folder.board.name(slot))) {
        if writer.files.contains_key(&file) {
            let stale = path.join(file);
            work.user.warn(&format!(
                "{} is from before, and its socket is empty now; remove it",
                stale.display()
            ));
        }
    }
    work.keep_folder(writer);
    Ok(files)
}
