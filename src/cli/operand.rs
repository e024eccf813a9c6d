//! IMAGE, SOURCE and a TARGET that is one chip.

use super::folder::Folder;
use super::options::{ChipOptions, InputOptions, PlaceOptions};
use super::ui::counted;
use super::workspace::{Output, Workspace, is_dash, is_folder};
use crate::device::Device;
use crate::error::{Error, Result};
use crate::files;
use crate::image::{self, Format, Image, ReadOptions};
use crate::job::Window;
use crate::prom::{Chip, Part};
use std::path::Path;

pub(super) struct NamedImage {
    pub name: String,
    pub image: Image,
    /// Whether it gave addresses.
    pub addressed: bool,
    pub format: Format,
    pub warnings: Vec<String>,
}

pub(super) enum Source {
    Chip { name: String, chip: Chip },
    Board(Box<Folder>),
    Image(NamedImage),
}

impl Source {
    pub fn open(work: &mut Workspace, path: &Path, input: InputOptions) -> Result<Self> {
        if is_folder(path) {
            return Ok(Self::Board(Folder::read(work, path)?.into()));
        }
        let (name, content) = work.read(path)?;
        if input.input_format.is_none() && Chip::is_file(&content) {
            return Ok(Self::Chip { chip: Chip::parse(&name, &content)?, name });
        }
        let again = input.last_resort.map(|format| (format, content.clone()));
        let loaded = match (image::read(&name, content, input.read_options()), again) {
            (Err(_), Some((format, content))) => image::read(
                &name,
                content,
                ReadOptions { format: Some(format), ..input.read_options() },
            ),
            (loaded, _) => loaded,
        }?;
        loaded.warnings.iter().for_each(|warning| work.ui.warn(warning));
        let image::Loaded { image, format, addressed, warnings } = loaded;
        Ok(Self::Image(NamedImage { name, image, addressed, format, warnings }))
    }

    /// A chip or a board stands for what it reads.
    pub fn into_image(self, work: &Workspace) -> Result<NamedImage> {
        match self {
            Self::Image(image) => Ok(image),
            Self::Chip { name, chip } => NamedImage::raw(name, chip.contents()),
            Self::Board(folder) => {
                let image = folder.image(work.ui)?;
                Ok(NamedImage {
                    image,
                    addressed: true,
                    ..NamedImage::raw(folder.name, Vec::new())?
                })
            }
        }
    }
}

impl NamedImage {
    pub fn open(work: &mut Workspace, path: &Path, input: InputOptions) -> Result<Self> {
        Source::open(work, path, input)?.into_image(work)
    }

    pub fn raw(name: String, bytes: Vec<u8>) -> Result<Self> {
        let image = Image::from_bytes(0, bytes)?;
        Ok(Self { name, image, addressed: false, format: Format::Bin, warnings: Vec::new() })
    }

    /// Applies `--origin` and `--invert`.
    pub fn placed(mut self, place: PlaceOptions) -> Result<Self> {
        if let Some(origin) = place.origin {
            self.image = self.image.moved_to(origin)?;
        }
        if place.invert {
            self.image = self.image.inverted();
        }
        Ok(self)
    }

    /// Applies `--base` and `--reverse`, and says which window that makes.
    pub fn window(&self, work: &Workspace, part: Part, place: PlaceOptions) -> Result<Window> {
        let mut window = Window::of(&self.name, &self.image, part, place.base)?;
        let range = format!("{:04X}-{:04X}", window.base, window.last());
        if window.left_out != 0 {
            let left_out = counted(window.left_out, "byte");
            work.ui.note(&format!("{}: left out {left_out} outside {range}", self.name));
        } else if place.base.is_none() && window.base != 0 {
            work.ui.note(&format!("{}: the chip is the window {range}", self.name));
        }
        if place.reverse {
            window.wanted.reverse();
        }
        Ok(window)
    }

    /// The parts that are just this image's size, one of each size for each device.
    pub fn parts_of_its_size(&self, device: Option<Device>) -> Vec<Part> {
        let size = self.image.span().map_or(0, |span| u64::from(span.end() - span.start()) + 1);
        let devices =
            Device::ALL.into_iter().filter(|&known| device.is_none_or(|asked| asked == known));
        let of_size = |device: Device| {
            device.facts().parts.iter().copied().find(|part| part.size() as u64 == size)
        };
        devices.filter_map(of_size).collect()
    }

    /// The part that a dump stands for.
    pub fn part(&self, options: ChipOptions) -> Result<Part> {
        let device = options.device()?;
        match (options.part, &self.parts_of_its_size(device)[..], device) {
            (Some(part), ..) | (None, &[part], _) => Ok(part),
            (None, _, Some(device)) => Ok(device.first_part()),
            (None, parts, None) => {
                let size = counted(self.image.len(), "byte");
                let (cause, cure) = match parts {
                    [one, other] => (
                        format!("a dump of {size} could be from either of two parts"),
                        format!("say which, with -p {one} or -p {other}"),
                    ),
                    _ => (format!("no part has just {size}"), WHICH_PART.into()),
                };
                Err(Error::in_file(&self.name, cause, cure))
            }
        }
    }

    /// A chip that holds this dump, and is erased where the dump has gaps.
    pub fn stand_in(&self, work: &Workspace, part: Part, base: Option<u32>) -> Result<Chip> {
        let span = self
            .image
            .span()
            .filter(|span| u64::from(span.end() - span.start()) + 1 == part.size() as u64);
        let base = base.or(span.map(|span| *span.start()));
        let window = self.window(work, part, PlaceOptions { base, ..PlaceOptions::default() })?;
        if window.covered < part.size() {
            let missing = counted(part.size() - window.covered, "byte");
            work.ui
                .warn(&format!("{}: it lacks {missing} of the {part}, taken as erased", self.name));
        }
        Ok(Chip::holding(part, window.wanted.iter().map(|byte| byte.unwrap_or(part.erased()))))
    }
}

pub(super) const WHICH_PART: &str = "name the part with -p s6834, 2708, 2704 or 8702a";

/// A SOURCE once a dump has been taken for a chip.
pub(super) enum Subject {
    Chip { name: String, chip: Chip },
    Board(Box<Folder>),
}

impl Subject {
    pub fn open(
        work: &mut Workspace,
        path: &Path,
        input: InputOptions,
        options: ChipOptions,
        base: Option<u32>,
    ) -> Result<Self> {
        match Source::open(work, path, input)? {
            Source::Chip { name, chip } => {
                options.check(&name, chip.part()).map(|()| Self::Chip { name, chip })
            }
            Source::Board(folder) => options
                .check_device(&folder.name, folder.board.device())
                .map(|()| Self::Board(folder)),
            Source::Image(dump) => {
                let chip = dump.stand_in(work, dump.part(options)?, base)?;
                Ok(Self::Chip { name: dump.name, chip })
            }
        }
    }
}

/// A chip file that is locked against other commands, or standard output.
pub(super) struct ChipTarget {
    pub name: String,
    pub existing: Option<Chip>,
    /// None in a dry run.
    output: Option<Output>,
}

impl ChipTarget {
    pub fn open(work: &mut Workspace, path: &Path, dry_run: bool) -> Result<Self> {
        if is_dash(path) {
            let output = Some(work.lock(path)?);
            return Ok(Self { name: "standard output".into(), existing: None, output });
        }
        let name = path.display().to_string();
        let not_a_chip = || {
            Error::in_file(
                &name,
                "it is not a chip file, so it is left as it is",
                "name a chip file, or a new file",
            )
        };
        if path.exists() && !path.is_file() {
            return Err(not_a_chip());
        }
        let output = if dry_run {
            work.writes(path).map(|()| None)
        } else {
            work.lock_chip(path).map(Some)
        }?;
        let existing = match path.exists().then(|| files::read(path)).transpose()? {
            Some(content) if !Chip::is_file(&content) => return Err(not_a_chip()),
            content => content.map(|content| Chip::parse(&name, &content)).transpose()?,
        };
        Ok(Self { name, existing, output })
    }

    /// The chip that is there, else an erased one. `implied` is its part if no option gives one.
    pub fn chip(&self, options: ChipOptions, implied: Option<Part>) -> Result<Chip> {
        if let Some(chip) = &self.existing {
            return options.check(&self.name, chip.part()).map(|()| chip.clone());
        }
        let device = options.device()?;
        let implied =
            implied.filter(|&part| device.is_none_or(|device| device == Device::of(part)));
        let part = options.part.or(implied).or(options.part()?);
        part.map(Chip::erased)
            .ok_or_else(|| Error::in_file(&self.name, "a new chip needs a part", WHICH_PART))
    }

    /// A chip that has not changed keeps its file untouched.
    pub fn save(self, work: &mut Workspace, chip: &Chip) -> Result<()> {
        match self.output.filter(|_| self.existing.as_ref() != Some(chip)) {
            Some(output) => work.fill(output, |out| out.write_all(chip.to_text().as_bytes())),
            None => Ok(()),
        }
    }
}
