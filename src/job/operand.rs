//! IMAGE and SOURCE: opening them, and placing their bytes.

use super::choice::which_part;
use super::{ChipChoice, Window};
use crate::address;
use crate::device::Device;
use crate::diagnosis::{Ending, LoadAddress, Symptom};
use crate::error::{Error, Result};
use crate::image::{self, Format, Image, Loaded, ReadOptions};
use crate::prom::{Chip, Part};
use crate::store::{BoardFolder, Workspace, is_folder};
use crate::text::counted;
use crate::user::User;
use std::path::Path;

/// `--origin`, `--base`, `--invert` and `--reverse`.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Addressing {
    pub origin: Option<u32>,
    pub base: Option<u32>,
    pub invert: bool,
    pub reverse: bool,
}

pub(crate) struct NamedImage {
    pub name: String,
    pub image: Image,
    /// Whether it gave addresses.
    pub addressed: bool,
    pub format: Format,
    pub warnings: Vec<String>,
    /// What `ReadOptions::overlap` had to settle.
    pub disagreement: Option<image::Clash>,
}

pub(crate) enum Source {
    Chip { name: String, chip: Chip },
    Board(Box<BoardFolder>),
    Image(NamedImage),
}

/// `FILE@ADDR`. A file that really has an @ in its name is taken as it is.
fn split_address(operand: &Path) -> Option<(&Path, u32, Option<address::Doubt>)> {
    let (file, address) = operand.to_str().filter(|_| !operand.exists())?.rsplit_once('@')?;
    Some((Path::new(file), address::parse(address).ok()?, address::doubt(address)))
}

impl Source {
    pub fn open(work: &mut Workspace, path: &Path, input: ReadOptions) -> Result<Self> {
        Self::open_as(work, path, input, None)
    }

    /// For a second input, which may be a chip file, or may be of the same kind as the first:
    /// `--input-format` is tried only if the content gives no format.
    pub fn open_second(work: &mut Workspace, path: &Path, input: ReadOptions) -> Result<Self> {
        Self::open_as(work, path, ReadOptions { format: None, ..input }, input.format)
    }

    fn open_as(
        work: &mut Workspace,
        operand: &Path,
        input: ReadOptions,
        last_resort: Option<Format>,
    ) -> Result<Self> {
        if let Some((path, origin, doubt)) = split_address(operand) {
            if let Some(doubt) = doubt {
                work.user.warn(&format!("{}: {doubt}", operand.display()));
            }
            let named = Self::open_as(work, path, input, last_resort)?.into_image(work)?;
            let image = named.image.moved_to(origin)?;
            return Ok(Self::Image(NamedImage { image, addressed: true, ..named }));
        }
        if is_folder(operand) {
            return Ok(Self::Board(BoardFolder::read(work, operand)?.into()));
        }
        if operand.metadata().is_ok_and(|meta| meta.is_file() && image::is_large(meta.len()))
            && operand != Path::new("-")
            && let (name, file) = work.open(operand)?
            && let Some(loaded) = image::read_in_pieces(&name, file, input)
        {
            return Ok(Self::of_loaded(work, name, loaded));
        }
        let (name, content) = work.read(operand)?;
        if input.format.is_none() && Chip::is_file(&content) {
            return Ok(Self::Chip { chip: Chip::parse(&name, &content)?, name });
        }
        let again = last_resort.map(|format| (format, content.clone()));
        let loaded = match (image::read(&name, content, input), again) {
            (Err(_), Some((format, content))) => {
                image::read(&name, content, ReadOptions { format: Some(format), ..input })
            }
            (loaded, _) => loaded,
        }?;
        Ok(Self::of_loaded(work, name, loaded))
    }

    fn of_loaded(work: &Workspace, name: String, loaded: Loaded) -> Self {
        loaded.warnings.iter().for_each(|warning| work.user.warn(warning));
        let Loaded { image, format, addressed, warnings, disagreement } = loaded;
        Self::Image(NamedImage { name, image, addressed, format, warnings, disagreement })
    }

    /// A chip or a board stands for what it reads.
    pub fn into_image(self, work: &Workspace) -> Result<NamedImage> {
        match self {
            Self::Image(image) => Ok(image),
            Self::Chip { name, chip } => NamedImage::raw(name, chip.contents()),
            Self::Board(folder) => {
                let image = folder.image(work.user)?;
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
    pub fn open(work: &mut Workspace, path: &Path, input: ReadOptions) -> Result<Self> {
        Source::open(work, path, input)?.into_image(work)
    }

    pub fn raw(name: String, bytes: Vec<u8>) -> Result<Self> {
        let image = Image::from_bytes(0, bytes)?;
        Ok(Self {
            name,
            image,
            addressed: false,
            format: Format::Bin,
            warnings: Vec::new(),
            disagreement: None,
        })
    }

    /// Applies `--origin` and `--invert`.
    pub fn placed(mut self, place: Addressing) -> Result<Self> {
        if let Some(origin) = place.origin {
            self.image = self.image.moved_to(origin)?;
        }
        if place.invert {
            self.image = self.image.inverted();
        }
        Ok(self)
    }

    /// Applies `--base` and `--reverse`, and says which window that makes.
    pub fn window(&self, work: &Workspace, part: Part, place: Addressing) -> Result<Window> {
        if place.base.is_none() {
            self.refuse_load_address(part.size())?;
        }
        let mut window = Window::of(&self.name, &self.image, part, place.base)?;
        let range = format!("{:04X}-{:04X}", window.base, window.last());
        if window.left_out != 0 {
            let left_out = counted(window.left_out, "byte");
            work.user.note(&format!("{}: left out {left_out} outside {range}", self.name));
        } else if place.base.is_none() && window.base != 0 {
            work.user.note(&format!("{}: the chip is the window {range}", self.name));
        }
        if place.reverse {
            window.wanted.reverse();
        }
        Ok(window)
    }

    /// A reader warns of a missing end record, but S-records need none.
    pub fn ending(&self) -> Ending {
        let is_marked = match self.format {
            Format::Ihex | Format::Mos => true,
            Format::Srec => self.image.entry().is_some() || !self.image.len().is_multiple_of(16),
            _ => false,
        };
        if is_marked && self.warnings.is_empty() { Ending::Marked } else { Ending::Unmarked }
    }

    fn load_address(&self) -> Option<LoadAddress> {
        LoadAddress::in_front_of(&self.image).filter(|_| !self.addressed)
    }

    /// The usual cure for too long an image is to keep its start, which would be wrong here.
    pub fn refuse_load_address(&self, chip_size: usize) -> Result<()> {
        let Some(load) = self.load_address().filter(|load| load.size >= chip_size) else {
            return Ok(());
        };
        let cure = format!(
            "use --base {} to drop them, or --base {} if they are data",
            address::typed(load.base),
            address::typed(load.base - 2)
        );
        Err(Error::in_file(&self.name, load.to_string(), cure))
    }

    /// For a job that takes an image of any length.
    pub fn warn_of_load_address(&self, user: &dyn User) {
        if let Some(load) = self.load_address() {
            user.warn(&format!("{}: {}", self.name, Symptom::LoadAddress(load)));
        }
    }

    /// From its first byte to its last.
    pub fn extent(&self) -> u64 {
        self.image.span().map_or(0, |span| u64::from(span.end() - span.start()) + 1)
    }

    /// The parts that an image of this size is taken for, on `device` if one is given.
    pub fn parts_of_its_size(&self, device: Option<Device>) -> Vec<Part> {
        let on_device = |&part: &Part| device.is_none_or(|device| device == Device::of(part));
        Part::implied_by_size(self.extent()).filter(on_device).collect()
    }

    /// The part that a dump stands for.
    pub fn part(&self, options: ChipChoice) -> Result<Part> {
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
                    _ => (
                        format!("a dump of {size} does not show which part it is from"),
                        which_part(&Part::ALL),
                    ),
                };
                Err(Error::in_file(&self.name, cause, cure))
            }
        }
    }

    /// A chip that holds this dump, and is erased where the dump has gaps.
    pub fn stand_in(&self, work: &Workspace, part: Part, base: Option<u32>) -> Result<Chip> {
        let span = self.image.span().filter(|_| self.extent() == part.size() as u64);
        let base = base.or(span.map(|span| *span.start()));
        let window = self.window(work, part, Addressing { base, ..Addressing::default() })?;
        if window.covered < part.size() {
            let missing = counted(part.size() - window.covered, "byte");
            work.user
                .warn(&format!("{}: it lacks {missing} of the {part}, taken as erased", self.name));
        }
        Ok(Chip::holding(part, window.wanted.iter().map(|byte| byte.unwrap_or(part.erased()))))
    }
}
