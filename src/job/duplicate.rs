//! `duplicate`: read a master, and program a copy of it.

use super::machinery::{Machinery, Station};
use super::program::{BurnRequest, onto_board, onto_chip, station_for};
use super::subject::{NamedChip, Target};
use super::{Action, ChipChoice, Equipment, JobReport, NamedImage, Operand, Source};
use crate::error::{Error, Result};
use crate::image::Image;
use crate::programmer::{Connection, Report};
use crate::prom::Part;
use crate::store::{BoardFolder, Workspace};

pub(crate) struct DuplicateRequest {
    pub source: Operand,
    pub burn: BurnRequest,
}

pub(crate) fn run(request: &DuplicateRequest, work: &mut Workspace) -> Result<JobReport> {
    let burn = &request.burn;
    let machinery = Machinery::new(work, &burn.machine, burn.input, burn.dry_run)?;
    let source = match &request.source {
        Operand::Port(connection) => return copy_real_chip(burn, work, machinery, connection),
        Operand::Path(path) => Source::open(work, path, burn.input)?,
    };
    if !matches!(source, Source::Image(_)) {
        burn.machine.warn_if_no_image(work.user, burn.input);
    }
    match (source, burn.target.folder()) {
        (Source::Board(master), _) => copy_board(burn, work, machinery, *master),
        (source, Some(path)) => {
            let image = source.into_image(work)?.placed(burn.addressing)?;
            onto_board(burn, work, machinery, path, image, None)
        }
        (Source::Chip { name, chip }, None) => {
            copy_chip(burn, work, machinery, NamedChip::file(name, chip))
        }
        (Source::Image(dump), None) => {
            let target = Target::open(work, &burn.target, burn.dry_run)?;
            let part = burn.chip.part.or(target.existing_part());
            let part = dump.part(ChipChoice { part, ..machinery.implying(burn.chip) })?;
            copy_image(burn, work, machinery, target, Some(part), dump)
        }
    }
}

fn copy_board(
    burn: &BurnRequest,
    work: &mut Workspace,
    machinery: Machinery,
    master: BoardFolder,
) -> Result<JobReport> {
    // A master that is read too fast gives data that cannot be trusted.
    let device = master.board.device();
    let clock = burn.machine.clock.unwrap_or(device.facts().clock);
    if master.board.access_breach(clock).is_some() {
        let equipment = Equipment::idle(device);
        return Ok(JobReport::of_board(
            master,
            Action::ReadMaster,
            equipment,
            Some(clock),
            Vec::new(),
        ));
    }
    master.check_all_answer("take that chip out of the folder")?;
    let image = Source::Board(master.clone().into()).into_image(work)?;
    if let Some(path) = burn.target.folder() {
        return onto_board(
            burn,
            work,
            machinery,
            path,
            image.placed(burn.addressing)?,
            Some(&master),
        );
    }
    let target = Target::open(work, &burn.target, burn.dry_run)?;
    copy_image(burn, work, machinery, target, master.board.part(), image)
}

fn copy_chip(
    burn: &BurnRequest,
    work: &mut Workspace,
    mut machinery: Machinery,
    master: NamedChip,
) -> Result<JobReport> {
    let target = Target::open(work, &burn.target, burn.dry_run)?;
    let copy = target.chip(burn.chip, Some(master.part()))?;
    let copier = station_for(burn, work, &mut machinery, copy)?;
    let mut reader = machinery.reader_of_master(work, master, copier.setup.as_ref())?;
    match read_master(work, &mut machinery, &mut reader)? {
        Ok(bytes) => {
            let wanted = wanted_of_copy(burn, work, reader, bytes, copier.programmer.part())?;
            onto_chip(burn, work, machinery, target, copier, &wanted)
        }
        Err(report) => machinery.finish(work, reader.report(Action::ReadMaster, *report)),
    }
}

/// The master's port is closed before the copy's is opened, since they may be one.
fn copy_real_chip(
    burn: &BurnRequest,
    work: &mut Workspace,
    mut machinery: Machinery,
    connection: &Connection,
) -> Result<JobReport> {
    if burn.target.folder().is_some() {
        let cure = "save the chip with `promtool dump`, and program the board from that file";
        return Err(Error::usage("a real chip is copied to one chip, and not to a board", cure));
    }
    let same_socket = matches!(&burn.target, Operand::Port(copy) if copy.port == connection.port);
    if same_socket && (connection.unattended || !work.user.is_present()) {
        return Err(Error::usage(
            "the master and the copy are in one socket, and nobody is there to change them over",
            "save the master with `promtool dump`, change the chips, and use `promtool program`",
        ));
    }
    let target = Target::open(work, &burn.target, burn.dry_run)?;
    let master = NamedChip::real(connection, burn.chip, target.existing_part())?;
    let copy = target.chip(burn.chip, Some(master.part()))?;
    let mut reader = machinery.reader_of_master(work, master, None)?;
    let bytes = match read_master(work, &mut machinery, &mut reader)? {
        Ok(bytes) => bytes,
        Err(report) => return machinery.finish(work, reader.report(Action::ReadMaster, *report)),
    };
    let master_port = reader.equipment.port.clone();
    let wanted = wanted_of_copy(burn, work, reader, bytes, copy.part())?;
    if same_socket && !work.user.instruct("take the master out, and put the chip for the copy in") {
        return Err(Error::usage(
            "the copy was called off",
            "run the command again when you are ready",
        ));
    }
    let copier = station_for(burn, work, &mut machinery, copy)?;
    let report = onto_chip(burn, work, machinery, target, copier, &wanted)?;
    Ok(JobReport { master_port, ..report })
}

/// The master's bytes, or the report of a read that went wrong.
fn read_master(
    work: &Workspace,
    machinery: &mut Machinery,
    reader: &mut Station,
) -> Result<Result<Vec<u8>, Box<Report>>> {
    let mut report = reader.programmer.read()?;
    machinery.logs.printed(&std::mem::take(&mut report.transcript));
    if report.figures.weak_bits != 0 || !report.unstable.is_empty() {
        work.user.note(&format!("{} has weak bits, so the copy may outlast it", reader.name));
    }
    Ok(report.found.take().ok_or(report.into()))
}

fn wanted_of_copy(
    burn: &BurnRequest,
    work: &Workspace,
    reader: Station,
    bytes: Vec<u8>,
    copy: Part,
) -> Result<Vec<Option<u8>>> {
    let bytes = fitted(burn, &reader.name, bytes, reader.programmer.part(), copy)?;
    let image = NamedImage::raw(reader.name, bytes)?.placed(burn.addressing)?;
    Ok(image.window(work, copy, burn.addressing)?.wanted)
}

/// A dump or a board needs no machine to read it.
fn copy_image(
    burn: &BurnRequest,
    work: &mut Workspace,
    mut machinery: Machinery,
    target: Target,
    implied: Option<Part>,
    mut image: NamedImage,
) -> Result<JobReport> {
    let copy = target.chip(burn.chip, implied)?;
    // Of two parts of the dump's size, the one whose erased value it ends in is the likelier.
    let last = image.image.bytes().last().copied();
    let master =
        image.parts_of_its_size(None).into_iter().max_by_key(|part| Some(part.erased()) == last);
    if let Some(master) = master.filter(|_| !image.addressed) {
        let bytes = fitted(burn, &image.name, image.image.bytes().into(), master, copy.part())?;
        image.image = Image::from_bytes(0, bytes)?;
    }
    let window = image.placed(burn.addressing)?.window(work, copy.part(), burn.addressing)?;
    let copier = station_for(burn, work, &mut machinery, copy)?;
    onto_chip(burn, work, machinery, target, copier, &window.wanted)
}

/// Drops the erased end of a master that is larger than its copy.
fn fitted(
    burn: &BurnRequest,
    name: &str,
    mut bytes: Vec<u8>,
    master: Part,
    copy: Part,
) -> Result<Vec<u8>> {
    if burn.addressing.base.is_some() {
        return Ok(bytes);
    }
    let size = copy.size();
    match bytes.iter().rposition(|&byte| byte != master.erased()) {
        Some(last) if last >= size => Err(Error::in_file(
            name,
            format!("its data runs to offset {last:04X}, and the {copy} holds {size} bytes"),
            format!("use a larger part, or copy one piece with --base 0 or --base {size:X}"),
        )),
        _ => {
            bytes.truncate(size);
            Ok(bytes)
        }
    }
}
