//! A chip file as the target of a command.

use super::{Output, Workspace, is_stdout};
use crate::error::{Error, Result};
use crate::prom::Chip;
use crate::store;
use std::path::Path;

/// A chip file that is locked against other commands, or standard output.
pub(crate) struct ChipTarget {
    pub name: String,
    pub existing: Option<Chip>,
    /// None in a dry run.
    output: Option<Output>,
}

impl ChipTarget {
    pub fn open(work: &mut Workspace, path: &Path, dry_run: bool) -> Result<Self> {
        if is_stdout(path) {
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
        let existing = match path.exists().then(|| store::read(path)).transpose()? {
            Some(content) if !Chip::is_file(&content) => return Err(not_a_chip()),
            content => content.map(|content| Chip::parse(&name, &content)).transpose()?,
        };
        Ok(Self { name, existing, output })
    }

    /// A chip that has not changed keeps its file untouched.
    pub fn save(self, work: &mut Workspace, chip: &Chip) -> Result<()> {
        match self.output.filter(|_| self.existing.as_ref() != Some(chip)) {
            Some(output) => work.fill(output, |out| out.write_all(chip.to_text().as_bytes())),
            None => Ok(()),
        }
    }
}
