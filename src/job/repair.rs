//! `repair`: make one image from several reads of a chip, and mend it from a hash.

use super::known::NamedList;
use super::{ImageOutput, ListChoice, NamedImage, Source, Status, warn_unused};
use crate::diagnosis::{Ending, examine};
use crate::error::{Error, Result};
use crate::image::{Image, ReadOptions};
use crate::known::{Hashes, Match};
use crate::prom::AnyPart;
use crate::repair::{Bit, Disagreement, Mended, Merged, Unmet, mend, merge};
use crate::store::Workspace;
use crate::text::{counted, listed};
use std::path::PathBuf;

/// Far more than any EPROM holds.
const LARGEST_READ: u64 = 16 << 20;

pub(crate) struct RepairRequest {
    pub reads: Vec<PathBuf>,
    pub part: Option<AnyPart>,
    pub input: ReadOptions,
    pub reference: Option<KnownContent>,
    pub output: ImageOutput,
}

/// What the chip is known to have held.
pub(crate) enum KnownContent {
    Hashes(Hashes),
    List(ListChoice),
}

pub(crate) struct RepairReport {
    /// Of the reads.
    pub names: Vec<String>,
    pub size: usize,
    pub merged: Result<Merged, Disagreement>,
    /// None if there was no reference, or nothing to hold against it.
    pub check: Option<Check>,
    pub is_written: bool,
}

/// What came of holding the merged reads against the reference.
pub(crate) struct Check {
    /// The list's name, or None for hashes on the command line.
    pub list: Option<String>,
    /// The hashes that the result had to meet one of.
    pub targets: Vec<Hashes>,
    pub outcome: Result<Mended, Unmet>,
    /// The listed ROMs that the result is.
    pub matches: Vec<Match>,
}

impl RepairReport {
    pub fn status(&self) -> Status {
        if self.is_written { Status::Good } else { Status::Differs }
    }

    pub fn mended(&self) -> Option<&Mended> {
        self.check.as_ref()?.outcome.as_ref().ok()
    }
}

pub(crate) fn run(request: &RepairRequest, work: &mut Workspace) -> Result<RepairReport> {
    warn_unused(work.user, [("--fill", request.output.fill.is_some())], "the result has no gaps");
    let (reads, part) = open_reads(request, work)?;
    let (size, erased) = size_and_erased_value(&reads, part)?;
    let known = match &request.reference {
        Some(KnownContent::List(choice)) => choice.read(work)?,
        _ => None,
    };
    let output = request.output.open(work)?;
    let bytes: Vec<_> = reads.iter().map(|read| filled(read, erased)).collect();
    let mut report = RepairReport {
        names: reads.iter().map(|read| read.name.clone()).collect(),
        size,
        merged: merge(&bytes, size, erased),
        check: None,
        is_written: false,
    };
    let Ok(merged) = &report.merged else { return Ok(report) };
    let targets = match &request.reference {
        Some(KnownContent::Hashes(hashes)) => Some(vec![*hashes]),
        _ => known.as_ref().map(|known| known.list.hashes_of_size(size)),
    };
    report.check = targets.map(|targets| check(merged, erased, targets, known));
    let is_only_tried = matches!(request.reference, Some(KnownContent::List(ListChoice::Usual(_))));
    if report.check.is_some() && report.mended().is_none() && !is_only_tried {
        return Ok(report);
    }

    let bits = report.mended().map_or(&[][..], |mended| &mended.bits);
    let image =
        Image::from_bytes(start(&reads[merged.kept[0]]), Bit::flipped(&merged.bytes, bits))?;
    if report.mended().is_none() {
        // A fault that all the reads share leaves none of them out.
        for symptom in examine(&image, Ending::Unmarked) {
            work.user.warn(&format!("the result looks like a bad dump: {symptom}"));
        }
    }
    request.output.write(work, output, &image, Some(erased))?;
    Ok(RepairReport { is_written: true, ..report })
}

/// With the part of `-p`, or else of the first chip file among them.
fn open_reads(
    request: &RepairRequest,
    work: &mut Workspace,
) -> Result<(Vec<NamedImage>, Option<AnyPart>)> {
    let (mut reads, mut part) = (Vec::new(), request.part);
    for path in &request.reads {
        let source = Source::open(work, path, request.input)?;
        match &source {
            Source::Chip { chip, .. } => part = part.or(Some(chip.part().into())),
            Source::Board(folder) => {
                let cure = "name the reads of one chip";
                return Err(Error::in_file(&folder.name, "it is a whole board", cure));
            }
            Source::Image(_) => {}
        }
        let read = source.into_image(work)?;
        if read.extent() > LARGEST_READ {
            let cause = format!("it spans {}, more than a chip", counted(read.extent(), "byte"));
            return Err(Error::in_file(&read.name, cause, "check that it is the right file"));
        }
        reads.push(read);
    }
    Ok((reads, part))
}

/// Without a part, the size is the length that most reads have, among those that some part has.
fn size_and_erased_value(reads: &[NamedImage], part: Option<AnyPart>) -> Result<(usize, u8)> {
    let lengths: Vec<_> = reads.iter().map(|read| read.extent() as usize).collect();
    if let Some(part) = part {
        if !lengths.contains(&part.size()) {
            return Err(Error::usage(
                format!("no read has the {} of the {part}", counted(part.size(), "byte")),
                "check -p, or cut or pad each read to the chip with `promtool convert -p`",
            ));
        }
        return Ok((part.size(), part.erased()));
    }
    let parts_of = |size: usize| AnyPart::all().filter(move |part| part.size() == size);
    let votes = |&size: &usize| lengths.iter().filter(|&&length| length == size).count();
    let mut sizes = lengths.clone();
    sizes.retain(|&size| parts_of(size).next().is_some());
    let most = sizes.iter().map(votes).max();
    sizes.retain(|size| Some(votes(size)) == most);
    sizes.sort_unstable();
    sizes.dedup();
    let cause = match sizes[..] {
        [] => "no read has the size of a part",
        [size] => match AnyPart::erased_for_size(size as u64) {
            Some(erased) => return Ok((size, erased)),
            None => "parts of this size differ in the value to which their bits fade",
        },
        _ => "the reads have different sizes",
    };
    let choices = sizes.iter().flat_map(|&size| parts_of(size)).map(|part| format!("-p {part}"));
    let cure = match listed(choices, "or").as_str() {
        "" => "cut or pad each read to its chip with `promtool convert -p PART`".into(),
        choices => format!("name the part, with {choices}"),
    };
    Err(Error::usage(cause, cure))
}

fn start(read: &NamedImage) -> u32 {
    read.image.span().map_or(0, |span| *span.start())
}

/// Some programmers leave the rows that are erased out of a HEX file.
fn filled(read: &NamedImage, erased: u8) -> Vec<u8> {
    let window = read.image.window(start(read), read.extent() as usize);
    window.into_iter().map(|byte| byte.unwrap_or(erased)).collect()
}

fn check(merged: &Merged, erased: u8, targets: Vec<Hashes>, known: Option<NamedList>) -> Check {
    let outcome = mend(&merged.bytes, erased, &merged.unstable, &targets);
    let roms =
        known.as_ref().zip(outcome.as_ref().ok()).into_iter().flat_map(|(known, mended)| {
            known.list.find(&Bit::flipped(&merged.bytes, &mended.bits))
        });
    let matches = roms.map(|rom| Match::exact(rom, merged.bytes.len())).collect();
    Check { list: known.map(|known| known.name), targets, outcome, matches }
}
