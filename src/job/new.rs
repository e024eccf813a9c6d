//! `new`: make an erased chip, or an empty board.

use super::board::{check_has_socket_for, check_wide};
use super::choice::which_part;
use super::machinery::warn_if_wide;
use super::{Action, ChipChoice, Equipment, JobReport, warn_unused};
use crate::device::{Config, Settings};
use crate::error::{Error, Result};
use crate::programmer::Report;
use crate::prom::{Chip, Part, StuckBit};
use crate::store::{BoardTarget, ChipTarget, Workspace, is_folder};
use std::path::PathBuf;

pub(crate) struct NewRequest {
    pub target: PathBuf,
    pub chip: ChipChoice,
    /// As the maker shipped it, and not erased.
    pub factory: bool,
    pub stuck: Vec<StuckBit>,
    /// Replace a chip that is not new.
    pub force: bool,
    pub dry_run: bool,
    pub wide: bool,
}

pub(crate) fn run(request: &NewRequest, work: &mut Workspace) -> Result<JobReport> {
    let report = if is_folder(&request.target) {
        new_board(request, work)
    } else {
        new_chip(request, work)
    }?;
    Ok(JobReport { dry_run: request.dry_run, ..report })
}

fn no_part(name: &str) -> Error {
    let cure = format!("{}, or the device with -d", which_part(&Part::ALL));
    Error::in_file(name, "a new chip or board needs a part", cure)
}

fn new_chip(request: &NewRequest, work: &mut Workspace) -> Result<JobReport> {
    warn_if_wide(work.user, request.wide);
    let target = ChipTarget::open(work, &request.target, request.dry_run)?;
    let (name, existing) = (target.name.clone(), target.existing.as_ref());
    let part = request.chip.part()?.or(existing.map(Chip::part)).ok_or_else(|| no_part(&name))?;
    let mut chip = if request.factory { Chip::factory(part) } else { Chip::erased(part) };
    if let Some(stuck) = request.stuck.iter().find(|&&stuck| !chip.stick(stuck)) {
        let cure = format!("give --stuck a hex offset up to {:X}", part.size() - 1);
        return Err(Error::usage(format!("the {part} has no offset {}", stuck.offset), cure));
    }
    if existing.is_some_and(|old| *old != chip && *old != Chip::erased(old.part()))
        && !request.force
    {
        let cure = "name a new file; or save this chip with `promtool dump`, and then use --force";
        return Err(Error::in_file(&name, "there is a chip here already, and it is not new", cure));
    }
    target.save(work, &chip)?;
    let equipment = Equipment::idle(request.chip.device_for(part));
    Ok(JobReport::of_chip(name, Action::New, part, equipment, Report::default()))
}

fn new_board(request: &NewRequest, work: &mut Workspace) -> Result<JobReport> {
    let name = request.target.display().to_string();
    let part = request.chip.part()?.ok_or_else(|| no_part(&name))?;
    let device = request.chip.device_for(part);
    check_has_socket_for(device, part)?;
    if request.factory || !request.stuck.is_empty() {
        let chip = request.target.join("SOCKET.prom");
        let cure = format!("make the board first, and then the chip as {}", chip.display());
        return Err(Error::usage("--factory and --stuck are for one chip", cure));
    }
    warn_unused(work.user, [("--force", request.force)], "a board is never replaced");
    let mut target = BoardTarget::open(work, &request.target, request.dry_run)?;
    if target.config.is_some() {
        return Err(Error::in_file(&name, "there is a board here already", "name a new folder"));
    }
    let settings = Settings::fresh(part, request.wide);
    check_wide(request.wide, &name, &settings)?;
    let folder =
        target.folder(work.user, || Ok(Config { settings, sets_board: true, system: None }))?;
    target.save(work, &folder)?;
    let report =
        JobReport::of_board(folder, Action::New, Equipment::idle(device), None, Vec::new());
    Ok(JobReport { part: Some(part.into()), ..report })
}
