//! `promtool duplicate`

use super::burn::{Burn, BurnOptions};
use crate::cli::machine::usual_driver;
use crate::cli::report::Outcome;
use crate::cli::taps::Recorder;
use crate::device::{Device, Setup};
use crate::error::{Error, Result};
use crate::image::Image;
use crate::job::chip::Taps;
use crate::job::{self, Status};
use crate::job::{NamedImage, Source};
use crate::prom::{Chip, Part};
use crate::store::BoardFolder;
use crate::store::ChipTarget;
use crate::store::{Workspace, is_folder};
use std::path::PathBuf;

const EXAMPLES: &str = "Examples:
  promtool duplicate master.prom copy.prom
  promtool duplicate -p 2708 s6834.prom 2708.prom
  promtool duplicate module/ spare/";

const READING: &str = "reading the master";

/// Read a master, program a copy, and verify it
///
/// The master is read with the programming voltage off, and never changes. The copy may be another
/// part, named with -p: a larger one takes the data at its start, and a smaller one takes it if
/// the rest of the master is erased, or takes the window that --base chooses. A new board folder
/// gets the master's settings.
#[derive(clap::Args)]
#[command(before_help = EXAMPLES)]
pub(in crate::cli) struct Args {
    /// The master: a chip file, a board folder or a dump; - is standard input
    source: PathBuf,
    #[command(flatten)]
    burn: BurnOptions,
}

pub(in crate::cli) fn run<'a>(
    args: &'a Args,
    _ui: &crate::cli::ui::Ui,
    mut work: Workspace<'a>,
) -> Result<Status> {
    let options = &args.burn;
    let source = Source::open(&mut work, &args.source, options.input.resolve())?;
    let mut burn = Burn::new(work, options)?;
    match source {
        Source::Board(master) => copy_board(burn, options, &master),
        source if is_folder(&options.path) => {
            let image = source.into_image(&burn.work)?.placed(options.place.resolve())?;
            burn.board(image, None)
        }
        Source::Chip { name, chip } => copy_chip(burn, options, name, &chip),
        Source::Image(dump) => {
            let target = burn.open_chip()?;
            let part = options.chip.part.or(target.existing.as_ref().map(Chip::part));
            let part = dump.part(crate::job::ChipChoice {
                part,
                ..burn.machine.implying(options.chip.resolve())?
            })?;
            copy_image(burn, options, target, Some(part), dump)
        }
    }
}

fn copy_board(mut burn: Burn, options: &BurnOptions, master: &BoardFolder) -> Result<Status> {
    // A master that is read too fast gives data that cannot be trusted.
    let mut setup = Setup::standard(master.board.device());
    setup.clock = options.machine.clock.unwrap_or(setup.clock);
    if master.board.access_breach(setup.clock).is_some() {
        return Outcome::of_board(&setup, &master.name, READING.into(), &master.board, Vec::new())
            .conclude(burn.work);
    }
    master.check_all_answer("take that chip out of the folder")?;
    let image = Source::Board(master.clone().into()).into_image(&burn.work)?;
    if is_folder(&options.path) {
        return burn.board(image.placed(options.place.resolve())?, Some(master));
    }
    let target = burn.open_chip()?;
    copy_image(burn, options, target, master.board.part(), image)
}

fn copy_chip(mut burn: Burn, options: &BurnOptions, name: String, master: &Chip) -> Result<Status> {
    let target = burn.open_chip()?;
    let copy = options.chip.resolve().chip_for(&target, Some(master.part()))?;
    let setup = burn.machine.setup(&mut burn.work, Device::of(copy.part()))?;
    let mut recorder = Recorder::open(&mut burn.work, &options.machine)?;
    // The machine options are for the copy's device.
    let reader = match Device::of(master.part()) {
        device if device == setup.device() => setup.clone(),
        device => {
            Setup { driver: usual_driver(device)?, skip: setup.skip, ..Setup::standard(device) }
        }
    };
    let (report, readout) =
        job::chip::read(&reader, master, Taps { watcher: &mut recorder, trace: None })?;
    let Some(readout) = readout else {
        recorder.finish(&mut burn.work, None)?;
        return Outcome::of_chip(&reader, &name, READING.into(), report).conclude(burn.work);
    };
    if report.weak_bits != 0 {
        burn.work.user.note(&format!("{name} has weak bits, so the copy may outlast it"));
    }
    let bytes = fitted(&name, readout.bytes, master.part(), copy.part(), options.place.resolve())?;
    let image = NamedImage::raw(name, bytes)?;
    let window = image.placed(options.place.resolve())?.window(
        &burn.work,
        copy.part(),
        options.place.resolve(),
    )?;
    burn.chip(&setup, recorder, target, copy, &window.wanted)
}

/// A dump or a board needs no machine to read it.
fn copy_image(
    burn: Burn,
    options: &BurnOptions,
    target: ChipTarget,
    implied: Option<Part>,
    mut image: NamedImage,
) -> Result<Status> {
    let copy = options.chip.resolve().chip_for(&target, implied)?;
    let part = copy.part();
    // Of two parts of the dump's size, the one whose erased value it ends in is the likelier.
    let last = image.image.span().and_then(|span| image.image.get(*span.end()));
    let master =
        image.parts_of_its_size(None).into_iter().max_by_key(|part| Some(part.erased()) == last);
    if let Some(master) = master.filter(|_| !image.addressed) {
        let bytes = image.image.cells().map(|(_, byte)| byte).collect();
        image.image = Image::from_bytes(
            0,
            fitted(&image.name, bytes, master, part, options.place.resolve())?,
        )?;
    }
    burn.image(target, copy, &image.placed(options.place.resolve())?)
}

/// Drops the erased end of a master that is larger than its copy.
fn fitted(
    name: &str,
    mut bytes: Vec<u8>,
    master: Part,
    copy: Part,
    place: crate::job::Addressing,
) -> Result<Vec<u8>> {
    if place.base.is_some() {
        return Ok(bytes);
    }
    match bytes.iter().rposition(|&byte| byte != master.erased()) {
        Some(last) if last >= copy.size() => Err(Error::in_file(
            name,
            format!(
                "its data runs to offset {last:04X}, and the {copy} holds {} bytes",
                copy.size()
            ),
            format!(
                "use a larger part, or copy one piece with --base 0 or --base {:X}",
                copy.size()
            ),
        )),
        _ => {
            bytes.truncate(copy.size());
            Ok(bytes)
        }
    }
}
