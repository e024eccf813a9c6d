//! `info`: what a file is, its checksums, its name in a list, and whether it looks like a bad dump.

use super::{ListChoice, NamedImage, Source, warn_unused};
use crate::diagnosis::{Ending, Observation, examine};
use crate::error::Result;
use crate::image::{Checksums, Format, Image, Overlap, ReadOptions};
use crate::known::{List, Match, recognise};
use crate::prom::{AnyPart, Chip, Part, StuckBit};
use crate::store::{BoardFolder, Workspace};
use std::path::{Path, PathBuf};

pub(crate) struct InfoRequest {
    pub files: Vec<PathBuf>,
    pub part: Option<AnyPart>,
    pub input: ReadOptions,
    /// Whether `--overlap` was given.
    pub chose_overlap: bool,
    pub known: Option<ListChoice>,
}

pub(crate) enum Described {
    Image { format: Format, warnings: Vec<String> },
    Chip(Part),
    Board(Box<BoardFolder>),
}

/// Something about a whole file, or about the chip in one socket of a board.
pub(crate) struct Socketed<T> {
    pub socket: Option<&'static str>,
    pub item: T,
}

/// What only a chip file can tell.
#[derive(Default)]
pub(crate) struct CellFaults {
    pub weak_bits: u32,
    pub stuck_bits: Vec<Socketed<StuckBit>>,
}

pub(crate) struct InfoReport {
    pub described: Described,
    pub image: Image,
    pub checksums: Checksums,
    /// The part of `-p` and the sum of such a chip with the gaps erased, if the data fits in one.
    pub chip_sum16: Option<(AnyPart, u16)>,
    pub cells: Option<CellFaults>,
    pub observations: Vec<Socketed<Observation>>,
    /// None without a list.
    pub matches: Option<Vec<Socketed<Match>>>,
}

/// Gives `tell` each file's report as it is made. One bad file does not hide the others.
pub(crate) fn run(
    request: &InfoRequest,
    work: &mut Workspace,
    mut tell: impl FnMut(&Path, Result<InfoReport>) -> Result<()>,
) -> Result<()> {
    let known = request.known.as_ref().map(|choice| choice.read(work)).transpose()?.flatten();
    let list = known.as_ref().map(|known| &known.list);
    request.files.iter().try_for_each(|path| tell(path, describe(request, work, list, path)))
}

fn describe(
    request: &InfoRequest,
    work: &mut Workspace,
    list: Option<&List>,
    path: &Path,
) -> Result<InfoReport> {
    // Nothing is written, so a file whose records disagree is described and not refused.
    let mut input = request.input;
    if !request.chose_overlap && !input.strict {
        input.overlap = Overlap::Last;
    }
    match Source::open(work, path, input)? {
        Source::Image(file) => Ok(of_image(request, list, file)),
        Source::Chip { name, chip } => {
            let is_other = request.part.is_some_and(|part| part != chip.part().into());
            let why = format!("{name} is a chip file, and its part is the {}", chip.part());
            warn_unused(work.user, [("-p", is_other)], &why);
            let image = Image::from_bytes(0, chip.contents())?;
            let mut report = InfoReport::new(Described::Chip(chip.part()), image, list);
            report.chip_sum16 = request.part.map(|_| (chip.part().into(), report.checksums.sum16));
            report.add_chip(None, &chip, list).map(|()| report)
        }
        Source::Board(folder) => {
            let why = format!("{} is a board, whose chips know their parts", folder.name);
            warn_unused(work.user, [("-p or -d", request.part.is_some())], &why);
            of_board(list, folder)
        }
    }
}

fn of_image(request: &InfoRequest, list: Option<&List>, file: NamedImage) -> InfoReport {
    let (extent, ending) = (file.extent(), file.ending());
    let NamedImage { image, format, warnings, disagreement, .. } = file;
    let mut report = InfoReport::new(Described::Image { format, warnings }, image, list);
    let image = &report.image;
    let mut observations: Vec<_> =
        examine(image, ending).into_iter().map(Observation::Symptom).collect();
    observations.extend(disagreement.filter(|_| !request.chose_overlap).map(Observation::Overlap));
    observations
        .extend(request.part.filter(|part| part.size() < image.len()).map(Observation::TooLarge));
    let mut matches = list.map(|list| recognise(list, image.bytes()));

    if let Some(part) = request.part.filter(|part| extent <= part.size() as u64) {
        let gaps = (part.size() - image.len()) as u64 * u64::from(part.erased());
        report.chip_sum16 = Some((part, report.checksums.sum16.wrapping_add(gaps as u16)));
        // A list has whole chips, and an assembler leaves out what stays erased.
        if let Some(list) = list.filter(|_| matches.as_ref().is_some_and(Vec::is_empty)) {
            matches = Some(recognise(list, &as_chip(image, part)));
        }
    }
    report.observations = in_socket(None, observations).collect();
    report.matches = matches.map(|matches| in_socket(None, matches).collect());
    report
}

/// The image is no longer than the part.
fn as_chip(image: &Image, part: AnyPart) -> Vec<u8> {
    let size = part.size() as u32;
    let (first, last) = image.span().map_or((0, 0), |span| span.into_inner());
    let base = if first / size == last / size { first / size * size } else { first };
    image.window(base, part.size()).iter().map(|byte| byte.unwrap_or(part.erased())).collect()
}

fn of_board(list: Option<&List>, folder: Box<BoardFolder>) -> Result<InfoReport> {
    let board = folder.board.clone();
    let mut report = InfoReport::new(Described::Board(folder), board.image(), list);
    report.cells = Some(CellFaults::default());
    for (&slot, chip) in &board.chips {
        let socket = Some(board.name(slot));
        report
            .observations
            .extend(in_socket(socket, board.place(slot).err().map(Observation::NoAnswer)));
        report.add_chip(socket, chip, list)?;
    }
    let breach = board.access_breach(board.device().facts().clock);
    report.observations.extend(in_socket(None, breach.map(Observation::Breach)));
    // A list may have as one file what the board has in several chips.
    if let Some((list, matches)) = list.zip(report.matches.as_mut()).filter(|it| it.1.is_empty()) {
        matches.extend(in_socket(None, recognise(list, report.image.bytes())));
    }
    Ok(report)
}

fn in_socket<T>(
    socket: Option<&'static str>,
    items: impl IntoIterator<Item = T>,
) -> impl Iterator<Item = Socketed<T>> {
    items.into_iter().map(move |item| Socketed { socket, item })
}

impl InfoReport {
    fn new(described: Described, image: Image, list: Option<&List>) -> Self {
        let (checksums, matches) = (Checksums::of(&image), list.map(|_| Vec::new()));
        let observations = Vec::new();
        Self { described, image, checksums, chip_sum16: None, cells: None, observations, matches }
    }

    fn add_chip(
        &mut self,
        socket: Option<&'static str>,
        chip: &Chip,
        list: Option<&List>,
    ) -> Result<()> {
        let cells = self.cells.get_or_insert_default();
        cells.weak_bits += chip.weak_bits();
        cells.stuck_bits.extend(in_socket(socket, chip.stuck_bits()));
        let image = Image::from_bytes(0, chip.contents())?;
        let symptoms = examine(&image, Ending::Marked);
        self.observations.extend(in_socket(socket, symptoms.into_iter().map(Observation::Symptom)));
        if let Some((list, matches)) = list.zip(self.matches.as_mut()) {
            matches.extend(in_socket(socket, recognise(list, image.bytes())));
        }
        Ok(())
    }
}
