//! The folder of imported originals: one Intel HEX file for each.

use crate::driver::{Original, Recovered, from_image};
use crate::error::{Error, Result};
use crate::image::{self, Format, Image, WriteOptions};
use crate::store::{self, OnWait, Staged};
use etcetera::BaseStrategy;
use std::path::PathBuf;

pub(crate) struct DriverStore {
    /// None for a user with no home.
    pub folder: Option<PathBuf>,
}

impl DriverStore {
    pub fn locate() -> Self {
        let named = std::env::var_os("PROMTOOL_DRIVERS").filter(|folder| !folder.is_empty());
        // `~/.local/share` on macOS too, where 0.1.0 put them.
        let in_data_folder = || {
            Some(etcetera::choose_base_strategy().ok()?.data_dir().join("promtool").join("drivers"))
        };
        Self { folder: named.map(PathBuf::from).or_else(in_data_folder) }
    }

    pub fn path(&self, original: Original) -> Option<PathBuf> {
        let name = match original {
            Original::Osi450 => "osi450.hex",
            Original::Vector => "vector.hex",
        };
        Some(self.folder.as_ref()?.join(name))
    }

    /// `None` if it has not been imported. It is checked against its hash at every use.
    pub fn load(&self, original: Original) -> Result<Option<Image>> {
        let Some(path) = self.path(original).filter(|path| path.exists()) else { return Ok(None) };
        let name = path.display().to_string();
        let stored = Image::parse(&name, &store::read(&path)?).unwrap_or_default();
        match from_image(&stored, true).into_iter().find(|found| found.original == original) {
            Some(found) => Image::from_bytes(original.start().into(), found.bytes).map(Some),
            None => Err(Error::in_file(
                &name,
                "this imported driver has been damaged or changed",
                "run `promtool driver import` again, or use --driver built-in",
            )),
        }
    }

    pub fn stage(&self, found: &Recovered, on_wait: OnWait) -> Result<Staged> {
        let (Some(folder), Some(path)) = (&self.folder, self.path(found.original)) else {
            return Err(Error::usage("there is no data folder", "set PROMTOOL_DRIVERS or HOME"));
        };
        std::fs::create_dir_all(folder)
            .map_err(|error| Error::io(folder.display(), "make", error))?;
        let image = Image::from_bytes(found.original.start().into(), found.bytes.clone())?;
        let staged = Staged::begin(&path, on_wait)?;
        let options = WriteOptions::default();
        image::write(&image, Format::Ihex, &options, &mut staged.writer()?)
            .map_err(|error| staged.failure(error))?;
        staged.sync()?;
        Ok(staged)
    }
}
