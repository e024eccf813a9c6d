//! `erase`: put a chip, or every chip of a board, under the UV lamp.

use super::subject::chip_in;
use super::{Action, ChipChoice, Equipment, JobReport};
use crate::error::Result;
use crate::programmer::Report;
use crate::prom::Chip;
use crate::store::{BoardTarget, ChipTarget, Workspace, is_folder};
use crate::text::counted;
use std::path::PathBuf;

pub(crate) struct EraseRequest {
    pub target: PathBuf,
    pub chip: ChipChoice,
    pub dry_run: bool,
}

pub(crate) fn run(request: &EraseRequest, work: &mut Workspace) -> Result<JobReport> {
    let report =
        if is_folder(&request.target) { of_board(request, work) } else { of_chip(request, work) }?;
    Ok(JobReport { dry_run: request.dry_run, ..report })
}

fn of_chip(request: &EraseRequest, work: &mut Workspace) -> Result<JobReport> {
    let target = ChipTarget::open(work, &request.target, request.dry_run)?;
    let (name, mut chip) = (target.name.clone(), chip_in(&target, request.chip, None)?);
    chip.erase();
    if let stuck @ 1.. = chip.stuck_bits().count() {
        work.user.note(&format!("{name} still has {}", counted(stuck, "stuck bit")));
    }
    target.save(work, &chip)?;
    let equipment = Equipment::idle(request.chip.device_for(chip.part()));
    Ok(JobReport::of_chip(name, Action::Erase, chip.part(), equipment, Report::default()))
}

fn of_board(request: &EraseRequest, work: &mut Workspace) -> Result<JobReport> {
    let mut target = BoardTarget::open(work, &request.target, request.dry_run)?;
    let mut folder = target.existing(work.user)?;
    let device = folder.board.device();
    request.chip.check_device(&folder.name, device)?;
    folder.board.chips.values_mut().for_each(Chip::erase);
    target.save(work, &folder)?;
    Ok(JobReport::of_board(folder, Action::Erase, Equipment::idle(device), None, Vec::new()))
}
