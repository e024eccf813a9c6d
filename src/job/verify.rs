//! `verify`: compare a chip, a board or a dump with an image.

use super::board::{self, Share};
use super::findings::{self, Verified};
use super::machinery::{Machinery, Purpose, warn_if_wide};
use super::overlay::Overlay;
use super::subject::{NamedChip, Subject};
use super::{
    Action, Addressing, ChipChoice, Equipment, JobReport, MachineChoice, NamedImage, Operand, Run,
    Source, Window, warn_unused,
};
use crate::diagnosis::{Compared, Finding};
use crate::error::Result;
use crate::image::ReadOptions;
use crate::programmer::{Emulated, Programmer, Report, Wanted};
use crate::prom::{AnyPart, Chip, Part, SizeOnlyPart};
use crate::store::{BoardFolder, Workspace};
use crate::text::counted;
use crate::user::User;
use std::path::PathBuf;

pub(crate) struct VerifyRequest {
    pub image: PathBuf,
    pub source: Operand,
    pub chip: ChipChoice,
    /// `-p`, if it named a part that no programmer takes.
    pub size_only: Option<&'static SizeOnlyPart>,
    pub addressing: Addressing,
    /// Insist that the board is set for 16-bit words.
    pub wide: bool,
    pub input: ReadOptions,
    pub machine: MachineChoice,
}

pub(crate) fn run(request: &VerifyRequest, work: &mut Workspace) -> Result<JobReport> {
    let image =
        NamedImage::open(work, &request.image, request.input)?.placed(request.addressing)?;
    let mut machinery = Machinery::new(work, &request.machine, request.input, false)?;
    let choice = machinery.implying(request.chip);
    let source = match &request.source {
        Operand::Path(path) => Source::open_second(work, path, request.input)?,
        Operand::Port(connection) => {
            request.refuse_size_only()?;
            let chip = NamedChip::real(connection, choice, None)?;
            return of_chip(request, work, machinery, &image, chip);
        }
    };
    let Source::Image(dump) = source else {
        request.refuse_size_only()?;
        return match Subject::of(work, source, choice, None)? {
            Subject::Chip(chip) => of_chip(request, work, machinery, &image, chip),
            Subject::Board(folder) => {
                let report = of_board(request, work, &mut machinery, image, *folder)?;
                machinery.finish(work, report)
            }
        };
    };
    let report = match part_that_dump_stands_for(request, choice, &image, &dump)? {
        Some(part) => {
            let chip = NamedChip::standing_for(work, &dump, part, None)?;
            of_chip(request, work, machinery, &image, chip)?
        }
        None => of_two_images(request, work.user, choice, &image, &dump)?,
    };
    if !report.reports().all(Report::is_good) && request.addressing.base.is_none() {
        [&image, &dump].into_iter().for_each(|file| file.warn_of_load_address(work.user));
    }
    if let Action::Verify { bytes } | Action::Compare { bytes, .. } = report.action
        && bytes < dump.image.len()
        && report.reports().all(Report::is_good)
    {
        work.user.note(&format!(
            "{} covers only {} of {}, which has {}; the rest was not compared",
            image.name,
            counted(bytes, "byte"),
            dump.name,
            counted(dump.image.len(), "byte")
        ));
    }
    Ok(report)
}

impl VerifyRequest {
    fn refuse_size_only(&self) -> Result<()> {
        self.size_only.map_or(Ok(()), |part| AnyPart::SizeOnly(part).programmable().map(drop))
    }
}

/// `None` if no programmer can take the dump for a chip and compare the image with it.
fn part_that_dump_stands_for(
    request: &VerifyRequest,
    choice: ChipChoice,
    image: &NamedImage,
    dump: &NamedImage,
) -> Result<Option<Part>> {
    if request.size_only.is_some() {
        return Ok(None);
    }
    if choice.part()?.is_some() {
        return Ok(Some(dump.part(choice)?).filter(|part| dump.extent() <= part.size() as u64));
    }
    let fits =
        |&part: &Part| Window::of(&image.name, &image.image, part, request.addressing.base).is_ok();
    Ok(dump.part(choice).ok().filter(fits))
}

fn of_chip(
    request: &VerifyRequest,
    work: &mut Workspace,
    mut machinery: Machinery,
    image: &NamedImage,
    chip: NamedChip,
) -> Result<JobReport> {
    warn_if_wide(work.user, request.wide);
    let (part, compared, addressing) = (chip.part(), chip.compared(), request.addressing);
    let window = image.window(work, part, addressing)?;
    let choice = machinery.implying(request.chip);
    let mut station = machinery.station(work, chip, choice, Purpose::Verify)?;
    let verified =
        Verified { part, compared, addressing, image: Some((&image.image, window.base)) };
    let report = verify_chip(station.programmer.as_mut(), &window.wanted, verified)?;
    machinery.finish(work, station.report(Action::Verify { bytes: window.covered }, report))
}

/// Verifies one chip, and says why it failed if it did.
pub(super) fn verify_chip(
    programmer: &mut dyn Programmer,
    wanted: Wanted,
    verified: Verified,
) -> Result<Report> {
    let mut report = programmer.verify(wanted)?;
    report.findings = findings::of_verify(wanted, &report, verified);
    Ok(report)
}

/// No machine runs, so there is no verdict.
fn of_two_images(
    request: &VerifyRequest,
    user: &dyn User,
    choice: ChipChoice,
    image: &NamedImage,
    dump: &NamedImage,
) -> Result<JobReport> {
    let flags = request.machine.flags_of_a_run().into_iter();
    let flags =
        flags.chain([("--clock", request.machine.clock.is_some()), ("--wide", request.wide)]);
    warn_unused(user, flags, "two images are compared directly, and no machine runs");
    let part = request.size_only.map(AnyPart::SizeOnly).or(choice.part.map(AnyPart::from));
    let erased = part.map(AnyPart::erased).or(AnyPart::erased_for_size(dump.extent()));
    let overlay = Overlay::of(user, image, dump, request.addressing)?;
    let action = Action::Compare { bytes: overlay.covered(), base: overlay.base };
    Ok(JobReport::new(dump.name.clone(), action, part, vec![Run::alone(overlay.compare(erased))]))
}

/// The driver compares each share of the image with a chip that holds what the bus gave.
fn of_board(
    request: &VerifyRequest,
    work: &mut Workspace,
    machinery: &mut Machinery,
    mut image: NamedImage,
    folder: BoardFolder,
) -> Result<JobReport> {
    let (board, addressing) = (&folder.board, request.addressing);
    board::check_wide(request.wide, &folder.name, &board.settings)?;
    board::rebase(work.user, &mut image, board, addressing.base)?;
    let shares = board::shares_to_verify(&image.name, board, &image.image, addressing.reverse)?;
    board::check_seated(request.chip, &folder, &shares)?;
    let config = machinery.config(work, board.device())?;
    folder.warn_if_overruled(work.user, config.as_ref());
    let setup = machinery.board_programmer(work, board.device(), config)?;
    request.machine.warn_if_switched_on(work.user);

    let mut beyond = board::beyond_the_chips(board, &shares, &image.image, addressing);
    let told_as_one = |share: &Share| beyond.is_some() && board::is_chipless(board, &shares, share);
    let chipless: Vec<_> =
        shares.iter().filter(|share| told_as_one(share)).map(|share| share.place).collect();
    let verify_share = |share: &Share, user: &dyn User| {
        let (found, seated) = (board.read(share.place), share.seated(board));
        let mut report = Report::default();
        if chipless.contains(&share.place) {
            report.compare(&share.wanted, found);
            return Ok(report);
        }
        let as_read = Chip::holding(share.part, found);
        report = Emulated::new(setup.clone(), as_read, user).verify(&share.wanted)?;
        report.figures.stuck_bits = seated.into_iter().flat_map(Chip::stuck_bits).collect();
        let verified =
            Verified { part: share.part, compared: Compared::BoardChip, addressing, image: None };
        report.findings = match board::misplaced(board, &shares, share).filter(|_| report.differs())
        {
            Some(misplacement) => vec![Finding::Misplaced(misplacement)],
            None => findings::of_verify(&share.wanted, &report, verified),
        };
        Ok(report)
    };
    let reports = board::each_share(&shares, setup.realtime, work.user, verify_share)?;
    let mut runs = Vec::new();
    for (share, mut report) in shares.iter().zip(reports) {
        let chipless = chipless.contains(&share.place);
        if chipless && report.differs() {
            report.findings.extend(beyond.take().map(Finding::Misplaced));
        }
        runs.push(Run { chipless, ..share.run(board, report) });
    }

    folder.warn_of_silent_chips(work.user);
    let by_chance = |(share, run): &(&Share, &Run)| {
        run.report.is_good() && !run.chipless && share.seated(board).is_none()
    };
    if let Some((share, _)) = shares.iter().zip(&runs).find(by_chance) {
        work.user.warn(&format!(
            "no chip answers at {}, and the image matches only because the idle bus reads the same",
            share.place
        ));
    }
    let (action, equipment) =
        (Action::Verify { bytes: image.image.len() }, Equipment::emulated(&setup));
    Ok(JobReport::of_board(folder, action, equipment, Some(setup.clock), runs))
}
