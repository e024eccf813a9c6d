//! Fitting an image to a board: the board's settings, and the part for each socket.

use super::shares::{Share, shares_to_program};
use crate::device::{Board, Config, Device, Settings, Slot};
use crate::error::{Error, Result};
use crate::image::Image;
use crate::job::machinery::Machinery;
use crate::job::program::BurnRequest;
use crate::job::{ChipChoice, NamedImage};
use crate::prom::{Chip, Part};
use crate::store::{BoardFolder, BoardTarget, SETTINGS, Workspace, chip_file};
use crate::text::{counted, listed};
use crate::user::User;
use std::path::Path;

/// A board that is ready to be programmed.
pub(in crate::job) struct Layout {
    pub folder: BoardFolder,
    pub shares: Vec<Share>,
    /// How many of the image's bytes go onto it.
    pub bytes: usize,
    /// From `--config`.
    pub config: Option<Config>,
}

impl Layout {
    /// `master` is the board that `image` came from, if it did.
    pub fn of(
        burn: &BurnRequest,
        work: &mut Workspace,
        machinery: &mut Machinery,
        target: &mut BoardTarget,
        path: &Path,
        mut image: NamedImage,
        master: Option<&BoardFolder>,
    ) -> Result<Self> {
        let name = path.display().to_string();
        let device = match target.config.as_ref().map(|config| config.settings.device()) {
            Some(device) => burn.chip.check_device(&name, device).map(|()| device)?,
            None => new_device(&name, machinery.implying(burn.chip), master)?,
        };
        burn.chip.part.map_or(Ok(()), |part| check_has_socket_for(device, part))?;
        let master = master.filter(|master| master.board.device() == device);
        let config = machinery.config(work, device)?;
        let given = config.as_ref().and_then(Config::board_settings);
        let rules = match (&target.config, given.and(burn.machine.config.as_ref())) {
            (Some(_), _) => path.join(SETTINGS).display().to_string(),
            (None, Some(file)) => file.display().to_string(),
            (None, None) => "the board".into(),
        };
        let folder = target
            .folder(work.user, || new_config(burn, device, &image, config.as_ref(), master))?;
        folder.warn_if_overruled(work.user, config.as_ref());

        let board = &folder.board;
        check_wide(burn.wide, &name, &board.settings)?;
        rebase(work.user, &mut image, board, burn.addressing.base)?;
        let fresh = |slot| part_for(burn.chip, slot, board, master);
        let (names, reverse) = ((image.name.as_str(), rules.as_str()), burn.addressing.reverse);
        let shares = shares_to_program(names, board, &image.image, fresh, reverse)?;
        check_seated(burn.chip, &folder, &shares)?;
        Ok(Self { folder, shares, bytes: image.image.len(), config })
    }
}

fn new_device(name: &str, choice: ChipChoice, master: Option<&BoardFolder>) -> Result<Device> {
    choice.device()?.or(master.map(|master| master.board.device())).ok_or_else(|| {
        let cure = format!("name it with -d {}", listed(Device::ALL, "or"));
        Error::in_file(name, "a new board needs a device", cure)
    })
}

/// A new folder takes the settings of `--config`, else the master's, else those that fit.
fn new_config(
    burn: &BurnRequest,
    device: Device,
    image: &NamedImage,
    config: Option<&Config>,
    master: Option<&BoardFolder>,
) -> Result<Config> {
    let system = config.and_then(|config| config.system.clone());
    let system = system.or(master.and_then(|master| master.system.clone()));
    let given = config.and_then(Config::board_settings);
    let copied = master.filter(|_| burn.addressing.origin.is_none() && burn.chip.part.is_none());
    let settings = match given.or(copied.map(|master| &master.board.settings)) {
        Some(settings) => settings.clone(),
        None if burn.addressing.base.is_some() => {
            let cure = "crop the image with `promtool convert --base`, or move it with --origin";
            return Err(Error::usage("--base needs a board that has its settings already", cure));
        }
        None => {
            let part = burn.chip.part.or(master.and_then(|master| master.board.part()));
            let part = part.unwrap_or(device.first_part());
            let wide =
                burn.wide || master.is_some_and(|master| master.board.settings.wiring().is_wide());
            Settings::plan(&image.name, &image.image, part, wide, system.as_ref())?
        }
    };
    let mut config = Config { settings, sets_board: true, system };
    if let (Some(processor), Device::Osi450) = (burn.machine.cpu, device) {
        config.set_processor(processor);
    }
    Ok(config)
}

/// For an empty socket: the part asked for, else the master's, else the grade of the rest.
fn part_for(choice: ChipChoice, slot: Slot, board: &Board, master: Option<&BoardFolder>) -> Part {
    let usual = board.device().first_part();
    let copied = master.and_then(|master| master.board.chips.get(&slot)).map(Chip::part);
    let like_the_rest = board.part().filter(|part| part.size() == usual.size());
    choice.part.or(copied).or(like_the_rest).unwrap_or(usual)
}

/// The MDS programs parts that its PROM Module has no sockets for.
pub(in crate::job) fn check_has_socket_for(device: Device, part: Part) -> Result<()> {
    if device.board_takes(part) {
        return Ok(());
    }
    Err(Error::usage(
        format!("the {device}'s board has no socket for a {part}"),
        format!(
            "cut the image into chips with `promtool convert -p {part} --split DIR`, and program each"
        ),
    ))
}

/// Only a PROM Module can be wide, and a `board.toml` has the last word.
pub(in crate::job) fn check_wide(wide: bool, name: &str, settings: &Settings) -> Result<()> {
    match settings.device() {
        _ if !wide || settings.wiring().is_wide() => Ok(()),
        Device::Mds => Err(Error::in_file(
            name,
            "its settings are for 8-bit words",
            "set wide = true in them, or leave out --wide",
        )),
        device => Err(Error::usage(
            format!("the {device} has no 16-bit words"),
            "use -d mds, or leave out --wide",
        )),
    }
}

/// Puts `--base` at the board's lowest address, and leaves out what then lies off the board.
pub(in crate::job) fn rebase(
    user: &dyn User,
    image: &mut NamedImage,
    board: &Board,
    base: Option<u32>,
) -> Result<()> {
    let Some(base) = base else {
        image.warn_of_load_address(user);
        return Ok(());
    };
    let lowest = lowest_address(board);
    let addresses = board.places().flat_map(|(_, place)| place.addresses());
    let cells = addresses.filter_map(|address| {
        Some((address, image.image.get(base.checked_add(address - lowest)?)?))
    });
    let kept = Image::from_cells(cells);
    if kept.is_empty() {
        let ranges = image.image.describe_ranges();
        let cause = format!("with --base {base:04X}, none of its data ({ranges}) meets a socket");
        let cure = "give the image address of the board's lowest socket";
        return Err(Error::in_file(&image.name, cause, cure));
    }
    if let left_out @ 1.. = image.image.len() - kept.len() {
        let left_out = counted(left_out, "byte");
        user.note(&format!("{}: left out {left_out} outside the board", image.name));
    }
    image.image = kept;
    Ok(())
}

pub(super) fn lowest_address(board: &Board) -> u32 {
    board.places().map(|(_, place)| place.address).min().unwrap_or(0)
}

/// A chip that is seated already must be the part that was asked for.
pub(in crate::job) fn check_seated(
    choice: ChipChoice,
    folder: &BoardFolder,
    shares: &[Share],
) -> Result<()> {
    let board = &folder.board;
    let mut seated = shares.iter().filter_map(|share| board.chips.get_key_value(&share.slot?));
    seated.try_for_each(|(&slot, chip)| {
        let file = folder.path.join(chip_file(board, slot));
        choice.check(&file.display().to_string(), chip.part())
    })
}
