//! `dump`: read a chip or a board out.

use super::machinery::{Machinery, Purpose, warn_if_wide};
use super::subject::{NamedChip, Subject};
use super::{
    Action, Addressing, ChipChoice, Dumped, Equipment, ImageOutput, JobReport, MachineChoice,
    Operand, board, warn_unused,
};
use crate::error::{Error, Result};
use crate::image::{Format, Image, ReadOptions};
use crate::programmer::Model;
use crate::prom::{Chip, Part};
use crate::store::{BoardFolder, FolderWriter, Output, Workspace, check_replaceable};
use std::path::{Path, PathBuf};

pub(crate) struct DumpRequest {
    pub source: Operand,
    pub chip: ChipChoice,
    /// `origin` and `base` are addresses of the output. `base` also places a dump that is the source.
    pub addressing: Addressing,
    /// Insist that the board is set for 16-bit words.
    pub wide: bool,
    pub input: ReadOptions,
    pub machine: MachineChoice,
    pub output: ImageOutput,
    pub form: Form,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Form {
    /// An image, in the output.
    Image,
    /// An image, in the report.
    Returned,
    /// The machine's own read-out, in the output.
    Listing,
    /// An image of each chip of a board, in this folder.
    Split(PathBuf),
}

pub(crate) fn run(request: &DumpRequest, work: &mut Workspace) -> Result<JobReport> {
    let Addressing { origin, base, invert, reverse } = request.addressing;
    if request.form == Form::Listing && (invert || reverse || origin.is_some()) {
        let cause = "a listing is the machine's own, so it cannot be moved, inverted or reversed";
        return Err(Error::usage(cause, "use -f hexdump"));
    }
    let machinery = Machinery::new(work, &request.machine, request.input, false)?;
    let choice = machinery.implying(request.chip);
    let subject = Subject::open(work, &request.source, request.input, choice, base)?;
    if !subject.is_dump() {
        request.machine.warn_if_no_image(work.user, request.input);
        let listed_base = ("--base", base.is_some() && request.form == Form::Listing);
        warn_unused(work.user, [listed_base], "a listing has the machine's own addresses");
    }
    match subject {
        Subject::Chip(chip) => of_chip(request, work, machinery, chip, choice),
        Subject::Board(folder) => of_board(request, work, &machinery, *folder),
    }
}

fn of_chip(
    request: &DumpRequest,
    work: &mut Workspace,
    mut machinery: Machinery,
    chip: NamedChip,
    choice: ChipChoice,
) -> Result<JobReport> {
    warn_if_wide(work.user, request.wide);
    match (&request.form, &request.source) {
        (Form::Split(_), _) => {
            return Err(Error::in_file(
                &chip.name,
                "--split takes a board, and this is one chip",
                "use -o",
            ));
        }
        (Form::Listing, Operand::Port(real))
            if real.model == Model::Hveprom || real.reads.get() > 1 =>
        {
            let cause = "a listing is one read as a machine printed it, and there is none here";
            return Err(Error::usage(cause, "use -f hexdump"));
        }
        _ => {}
    }
    // A bad name for the output is found out before a read that may take minutes.
    let output = request.open_output(work)?;
    let bytes = chip.part().size();
    let mut station = machinery.station(work, chip, choice, Purpose::Read)?;
    let mut report = station.programmer.read()?;
    let output = match (report.found.take(), report.listing.take(), output) {
        (None, ..) => Dumped::NoImage,
        (_, Some(listing), Some(output)) if request.form == Form::Listing => {
            work.fill(output, |out| out.write_all(listing.as_bytes()))?;
            Dumped::NoImage
        }
        (Some(found), _, output) => request.deliver(work, output, request.image_of(found)?)?,
    };
    machinery.finish(work, station.report(Action::Dump { bytes, output }, report))
}

fn of_board(
    request: &DumpRequest,
    work: &mut Workspace,
    machinery: &Machinery,
    folder: BoardFolder,
) -> Result<JobReport> {
    if request.form == Form::Listing {
        let cure = "name a chip of the board, or use -f hexdump";
        return Err(Error::usage("a listing is of one chip", cure));
    }
    let board = &folder.board;
    board::check_wide(request.wide, &folder.name, &board.settings)?;
    if request.input.strict {
        folder.check_all_answer("leave out --strict")?;
    }
    let setup = machinery.board_reader(work, board.device())?;
    let action = if let Form::Split(path) = &request.form {
        let bytes = board.chips.values().map(|chip| chip.part().size()).sum();
        Action::Dump { bytes, output: Dumped::Split(split(request, work, &folder, path)?) }
    } else {
        let on_bus = folder.image(work.user)?;
        let chips = board.seated().flat_map(|(_, place, _)| {
            let bytes = place.share_of(&on_bus).into_iter().flatten().collect();
            place.addresses().zip(request.transformed(bytes))
        });
        let mut image = Image::from_cells(chips);
        if let Some(origin) = request.origin() {
            image = image.moved_to(origin)?;
        }
        let output = request.open_output(work)?;
        Action::Dump { bytes: image.len(), output: request.deliver(work, output, image)? }
    };
    Ok(JobReport::of_board(
        folder,
        action,
        Equipment::emulated(&setup),
        Some(setup.clock),
        Vec::new(),
    ))
}

/// A chip is taken out of its socket for this, so the jumpers do not matter.
fn split(
    request: &DumpRequest,
    work: &mut Workspace,
    folder: &BoardFolder,
    path: &Path,
) -> Result<Vec<String>> {
    folder.check_has_chips()?;
    folder.warn_of_silent_chips(work.user);
    let board = &folder.board;
    let (format, extension) = request.output.split_format();
    let file_of = |slot| format!("{}.{extension}", board.name(slot));
    work.writes(path)?;
    let mut writer = FolderWriter::begin(path, &work.on_wait())?;
    let mut write = |(&slot, chip): (_, &Chip)| {
        let (file, image) = (file_of(slot), request.image_of(chip.contents())?);
        work.writes(&path.join(&file))?;
        check_replaceable(&path.join(&file))?;
        writer.write(&file, &request.output.to_bytes(&image, format, None)?)?;
        Ok(path.join(file).display().to_string())
    };
    let files = board.chips.iter().map(&mut write).collect::<Result<_>>()?;
    let empty = board.device().slots().filter(|slot| !board.chips.contains_key(slot));
    for stale in empty.map(file_of).filter(|file| writer.files.contains_key(file)) {
        work.user.warn(&format!(
            "{} is from before, and its socket is empty now; move it away before you burn the set",
            path.join(stale).display()
        ));
    }
    work.keep_folder(writer);
    Ok(files)
}

impl DumpRequest {
    fn origin(&self) -> Option<u32> {
        self.addressing.origin.or(self.addressing.base)
    }

    fn transformed(&self, mut bytes: Vec<u8>) -> Vec<u8> {
        if self.addressing.reverse {
            bytes.reverse();
        }
        bytes.into_iter().map(|byte| if self.addressing.invert { !byte } else { byte }).collect()
    }

    fn image_of(&self, chip: Vec<u8>) -> Result<Image> {
        Image::from_bytes(self.origin().unwrap_or(0), self.transformed(chip))
    }

    fn open_output(&self, work: &mut Workspace) -> Result<Option<Output>> {
        (self.form != Form::Returned).then(|| self.output.open(work)).transpose()
    }

    fn deliver(
        &self,
        work: &mut Workspace,
        output: Option<Output>,
        image: Image,
    ) -> Result<Dumped> {
        let erased = self.chip.part.map(Part::erased);
        match output {
            Some(output) => {
                self.output.write(work, output, &image, erased)?;
                Ok(Dumped::Written(image))
            }
            None => {
                let bytes = self.output.to_bytes(&image, Format::Bin, erased)?;
                Ok(Dumped::Returned(image, bytes))
            }
        }
    }
}
