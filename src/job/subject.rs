//! SOURCE and TARGET: the chip or the board that a verb works on.

use super::choice::{check_takes, which_part};
use super::{ChipChoice, NamedImage, Source};
use crate::diagnosis::Compared;
use crate::error::{Error, Result};
use crate::image::ReadOptions;
use crate::programmer::{Connection, Model};
use crate::prom::{Chip, Part};
use crate::store::{BoardFolder, ChipTarget, Workspace, is_folder};
use std::path::{Path, PathBuf};

/// A SOURCE or a TARGET, as it was named.
#[derive(Debug, Clone)]
pub(crate) enum Operand {
    Path(PathBuf),
    /// The chip in a real programmer.
    Port(Connection),
}

impl Operand {
    pub(super) fn folder(&self) -> Option<&Path> {
        match self {
            Self::Path(path) if is_folder(path) => Some(path),
            _ => None,
        }
    }
}

pub(super) struct NamedChip {
    pub name: String,
    pub whereabouts: Whereabouts,
}

pub(super) enum Whereabouts {
    File(Chip),
    /// A chip that holds what a dump does.
    Dump(Chip),
    Real(Connection, Part),
}

impl NamedChip {
    /// `implied` serves if `-p` names no part, and the programmer takes it.
    pub fn real(
        connection: &Connection,
        choice: ChipChoice,
        implied: Option<Part>,
    ) -> Result<Self> {
        let (name, model) = (connection.port.to_string(), connection.model);
        let implied = implied.filter(|part| model.parts().contains(part));
        let part = match (choice.part.or(implied), model) {
            (Some(part), _) => part,
            (None, Model::Machine(device)) => device.first_part(),
            (None, Model::Hveprom) => {
                let cause = format!("the {model} cannot tell which part it holds");
                return Err(Error::in_file(&name, cause, which_part(model.parts())));
            }
        };
        check_takes(model, part)?;
        Ok(Self { name, whereabouts: Whereabouts::Real(connection.clone(), part) })
    }

    pub fn file(name: String, chip: Chip) -> Self {
        Self { name, whereabouts: Whereabouts::File(chip) }
    }

    /// The chip that a dump stands for.
    pub fn standing_for(
        work: &Workspace,
        dump: &NamedImage,
        part: Part,
        base: Option<u32>,
    ) -> Result<Self> {
        let whereabouts = Whereabouts::Dump(dump.stand_in(work, part, base)?);
        Ok(Self { name: dump.name.clone(), whereabouts })
    }

    pub fn part(&self) -> Part {
        match &self.whereabouts {
            Whereabouts::File(chip) | Whereabouts::Dump(chip) => chip.part(),
            Whereabouts::Real(_, part) => *part,
        }
    }

    /// It decides which cures are safe.
    pub fn compared(&self) -> Compared {
        match self.whereabouts {
            Whereabouts::File(_) => Compared::ChipFile,
            Whereabouts::Dump(_) => Compared::Dump,
            Whereabouts::Real(..) => Compared::RealChip,
        }
    }
}

/// A SOURCE, once a dump has been taken for a chip.
pub(super) enum Subject {
    Chip(NamedChip),
    Board(Box<BoardFolder>),
}

impl Subject {
    /// `base` is the address in a dump that meets the chip's byte 0.
    pub fn open(
        work: &mut Workspace,
        operand: &Operand,
        input: ReadOptions,
        choice: ChipChoice,
        base: Option<u32>,
    ) -> Result<Self> {
        match operand {
            Operand::Port(connection) => NamedChip::real(connection, choice, None).map(Self::Chip),
            Operand::Path(path) => {
                let source = Source::open(work, path, input)?;
                Self::of(work, source, choice, base)
            }
        }
    }

    pub fn of(
        work: &Workspace,
        source: Source,
        choice: ChipChoice,
        base: Option<u32>,
    ) -> Result<Self> {
        match source {
            Source::Chip { name, chip } => {
                choice.check(&name, chip.part())?;
                Ok(Self::Chip(NamedChip::file(name, chip)))
            }
            Source::Board(folder) => {
                choice.check_device(&folder.name, folder.board.device())?;
                Ok(Self::Board(folder))
            }
            Source::Image(dump) => {
                NamedChip::standing_for(work, &dump, dump.part(choice)?, base).map(Self::Chip)
            }
        }
    }

    pub fn is_dump(&self) -> bool {
        matches!(self, Self::Chip(chip) if chip.compared() == Compared::Dump)
    }
}

/// A TARGET that is one chip.
pub(super) enum Target<'a> {
    /// Locked against other commands.
    File(ChipTarget),
    Real(&'a Connection),
}

impl<'a> Target<'a> {
    pub fn open(work: &mut Workspace, operand: &'a Operand, dry_run: bool) -> Result<Self> {
        match operand {
            Operand::Path(path) => ChipTarget::open(work, path, dry_run).map(Self::File),
            Operand::Port(connection) => Ok(Self::Real(connection)),
        }
    }

    /// The part of a chip file that is there already.
    pub fn existing_part(&self) -> Option<Part> {
        match self {
            Self::File(file) => file.existing.as_ref().map(Chip::part),
            Self::Real(_) => None,
        }
    }

    /// `implied` is its part if nothing else gives one.
    pub fn chip(&self, choice: ChipChoice, implied: Option<Part>) -> Result<NamedChip> {
        match self {
            Self::File(file) => {
                Ok(NamedChip::file(file.name.clone(), chip_in(file, choice, implied)?))
            }
            Self::Real(connection) => NamedChip::real(connection, choice, implied),
        }
    }
}

/// The chip that is there, else an erased one. `implied` is its part if no option gives one.
pub(super) fn chip_in(
    file: &ChipTarget,
    choice: ChipChoice,
    implied: Option<Part>,
) -> Result<Chip> {
    match &file.existing {
        Some(chip) => choice.check(&file.name, chip.part()).map(|()| chip.clone()),
        None => choice.part_of_new(&file.name, implied).map(Chip::erased),
    }
}
