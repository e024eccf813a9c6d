//! `program`: put an image into a chip or a board, and verify it.

use super::board::{self, Layout, Share};
use super::findings::{self, Burned, erasure_for, uncovered};
use super::machinery::{Machinery, Purpose, Station};
use super::subject::{NamedChip, Target};
use super::{
    Action, Addressing, ChipChoice, Equipment, JobReport, MachineChoice, NamedImage, Operand, Wiped,
};
use crate::device::fill_gaps;
use crate::diagnosis::Erasure;
use crate::error::{Error, Result};
use crate::image::ReadOptions;
use crate::programmer::{Emulated, Mismatch, Programmer, Report, Wanted};
use crate::prom::Chip;
use crate::store::{BoardFolder, BoardTarget, Workspace};
use crate::user::User;
use std::path::{Path, PathBuf};

pub(crate) struct ProgramRequest {
    pub image: PathBuf,
    pub burn: BurnRequest,
}

/// Where an image is to go, and how. `duplicate` has the same.
pub(crate) struct BurnRequest {
    pub target: Operand,
    pub chip: ChipChoice,
    pub addressing: Addressing,
    pub input: ReadOptions,
    pub machine: MachineChoice,
    pub preparation: Preparation,
    pub dry_run: bool,
    /// Lay a new board out for 16-bit words.
    pub wide: bool,
}

/// What is done about a chip that has been programmed before.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Preparation {
    None,
    /// Erase the chip, or every chip of the board.
    Erase,
    /// Erase only a chip that needs it, and put back all that the image does not cover.
    Patch,
}

pub(crate) fn run(request: &ProgramRequest, work: &mut Workspace) -> Result<JobReport> {
    let burn = &request.burn;
    let image = NamedImage::open(work, &request.image, burn.input)?.placed(burn.addressing)?;
    let mut machinery = Machinery::new(work, &burn.machine, burn.input, burn.dry_run)?;
    if let Some(path) = burn.target.folder() {
        return onto_board(burn, work, machinery, path, image, None);
    }
    let target = Target::open(work, &burn.target, burn.dry_run)?;
    let chip = target.chip(burn.chip, machinery.implying(burn.chip).part()?)?;
    let window = image.window(work, chip.part(), burn.addressing)?;
    let station = station_for(burn, work, &mut machinery, chip)?;
    onto_chip(burn, work, machinery, target, station, &window.wanted)
}

pub(super) fn station_for<'u>(
    burn: &BurnRequest,
    work: &mut Workspace<'u>,
    machinery: &mut Machinery,
    chip: NamedChip,
) -> Result<Station<'u>> {
    if burn.wide {
        return Err(Error::usage(
            "--wide lays out a board, and this is one chip",
            "name a folder, ending in /, or split the lanes with `promtool convert --lane`",
        ));
    }
    if burn.preparation == Preparation::Erase && matches!(burn.target, Operand::Port(_)) {
        let cure = Erasure::Lamp { merge: false }.to_string();
        return Err(Error::in_file(&chip.name, "software cannot erase a real chip", cure));
    }
    machinery.station(work, chip, burn.chip, Purpose::Burn)
}

pub(super) fn onto_chip(
    burn: &BurnRequest,
    work: &mut Workspace,
    machinery: Machinery,
    target: Target,
    mut station: Station,
    wanted: Wanted,
) -> Result<JobReport> {
    let (part, programmer) = (station.programmer.part(), station.programmer.as_mut());
    let held = programmer.chip().map(|chip| chip.contents());
    let burned = Burned {
        part,
        device: station.equipment.model.device(),
        voltage: machinery.voltage(),
        erasure: held.as_ref().map(|held| erasure_for(part, wanted, held)),
    };
    let report = burn_chip(programmer, wanted, burn.preparation, burned, work.user)?;
    if let (Target::File(file), Some(chip)) = (target, programmer.chip()) {
        file.save(work, chip)?;
    }
    let erased = held.filter(|_| burn.preparation == Preparation::Erase);
    let wiped = erased.and_then(|held| uncovered(part, wanted, &held)).into_iter().collect();
    let action = Action::Program { bytes: wanted.iter().flatten().count() };
    machinery.finish(work, JobReport { wiped, ..station.report(action, report) })
}

/// `master` is the board that `image` came from, if it did.
pub(super) fn onto_board(
    burn: &BurnRequest,
    work: &mut Workspace,
    mut machinery: Machinery,
    path: &Path,
    image: NamedImage,
    master: Option<&BoardFolder>,
) -> Result<JobReport> {
    let mut target = BoardTarget::open(work, path, burn.dry_run)?;
    let Layout { mut folder, shares, bytes, config } =
        Layout::of(burn, work, &mut machinery, &mut target, path, image, master)?;
    let board = &mut folder.board;
    let setup = machinery.board_programmer(work, board.device(), config)?;

    // `--erase` is for every chip of the board, even one that the image does not touch.
    let at_stake = board.chips.iter().filter_map(|(&slot, chip)| {
        let share = shares.iter().find(|share| share.slot == Some(slot));
        let wanted = share.map_or(&[][..], |share| &share.wanted);
        let lost = uncovered(chip.part(), wanted, &chip.contents())?;
        Some(Wiped { socket: Some(board.name(slot)), ..lost })
    });
    let mut wiped: Vec<_> = at_stake.collect();
    let erasure = Some(if wiped.is_empty() { Erasure::Whole } else { Erasure::Patch });
    match burn.preparation {
        Preparation::Erase => board.chips.values_mut().for_each(Chip::erase),
        _ => wiped.clear(),
    }

    let (device, voltage) = (Some(board.device()), machinery.voltage());
    let burn_share = |share: &Share, user: &dyn User| {
        let chip = share.seated(board).cloned().unwrap_or_else(|| Chip::erased(share.part));
        let mut programmer = Emulated { voltage, ..Emulated::new(setup.clone(), chip, user) };
        let burned = Burned { part: share.part, device, voltage, erasure };
        let report = burn_chip(&mut programmer, &share.wanted, burn.preparation, burned, user)?;
        Ok((report, programmer.chip))
    };
    let done = board::each_share(&shares, setup.realtime, work.user, burn_share)?;
    let mut runs = Vec::new();
    for (share, (mut report, chip)) in shares.iter().zip(done) {
        board.chips.extend(share.slot.map(|slot| (slot, chip)));
        if report.is_good() {
            // The last word is that of the board's own decoding.
            report.compare(&share.wanted, board.read(share.place));
        }
        runs.push(share.run(board, report));
    }
    target.save(work, &folder)?;
    folder.warn_of_silent_chips(work.user);
    let (action, equipment) = (Action::Program { bytes }, Equipment::emulated(&setup));
    let report = JobReport::of_board(folder, action, equipment, Some(setup.clock), runs);
    machinery.finish(work, JobReport { wiped, ..report })
}

/// Burns one chip, and says why it failed if it did.
pub(super) fn burn_chip(
    programmer: &mut dyn Programmer,
    wanted: Wanted,
    preparation: Preparation,
    burned: Burned,
    user: &dyn User,
) -> Result<Report> {
    match preparation {
        Preparation::None => {}
        Preparation::Erase => programmer.chip().into_iter().for_each(Chip::erase),
        Preparation::Patch => {
            let read = programmer.read()?;
            let Some(held) = &read.found else { return Ok(read) };
            let needs_erasing =
                |byte: &Mismatch| byte.wrongly_programmed(burned.part.erased()) != 0;
            if Mismatch::between(wanted, held).iter().any(needs_erasing) {
                return burn_afresh(programmer, &fill_gaps(wanted, held), burned, user);
            }
        }
    }
    let mut report = programmer.burn(wanted)?;
    report.findings = findings::of_burn(wanted, &report, burned);
    Ok(report)
}

/// Erases the chip, and programs it with `whole`. Should that fail, the bytes that were to be kept
/// would exist nowhere, so the chip is then put back as it was.
fn burn_afresh(
    programmer: &mut dyn Programmer,
    whole: &[u8],
    burned: Burned,
    user: &dyn User,
) -> Result<Report> {
    let Some(before) = programmer.chip().cloned() else {
        let cause =
            "this patch needs the chip to be erased, which software cannot do to a real one";
        return Err(Error::usage(cause, Erasure::Lamp { merge: true }.to_string()));
    };
    let whole: Vec<_> = whole.iter().copied().map(Some).collect();
    let report = burn_chip(programmer, &whole, Preparation::Erase, burned, user)?;
    if let Some(chip) = programmer.chip().filter(|_| !report.is_good()) {
        *chip = before;
        user.warn("the patch failed after erasing, so the chip is left as it was before");
    }
    Ok(report)
}
