//! One file, written beside its place and then renamed into it.

use super::lock::Lock;
use super::{OnWait, check_writable, draft_of, drafts, keep_permissions, resolve};
use super::{ends_with_separator, names_stream, sync};
use crate::error::{Error, Result};
use crate::platform;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

/// Until this is committed or dropped, other writers wait.
pub(crate) struct Staged {
    name: PathBuf,
    file: File,
    /// The draft and its place. A device or a pipe has neither, and is written directly.
    rename: Option<(PathBuf, PathBuf)>,
    _lock: Option<Lock>,
}

impl Staged {
    pub fn begin(name: &Path, on_wait: OnWait) -> Result<Self> {
        Self::open(name, on_wait).map_err(|error| Error::io(name.display(), "write", error))
    }

    fn open(name: &Path, on_wait: OnWait) -> io::Result<Self> {
        if ends_with_separator(name) {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        let direct = |file| Self { name: name.into(), file, rename: None, _lock: None };
        if names_stream(name, "stderr", 2) {
            return platform::duplicate(io::stderr()).map(direct);
        }
        // A name for an open descriptor may lead to a file that the shell is adding to.
        if platform::is_stream_name(name) || fs::metadata(name).is_ok_and(|meta| !meta.is_file()) {
            return File::options().append(true).open(name).map(direct);
        }
        let place = resolve(name)?;
        let draft = draft_of(&place);
        let (lock, file) = Lock::on_draft(&draft, &|| on_wait(name))?;
        drafts::add(&draft);
        let rename = Some((draft, place.clone()));
        let staged = Self { name: name.into(), file, rename, _lock: Some(lock) };
        staged.file.set_len(0)?;
        keep_permissions(&staged.file, check_writable(&place)?)?;
        Ok(staged)
    }

    pub fn failure(&self, error: io::Error) -> Error {
        Error::io(self.name.display(), "write", error)
    }

    /// A handle that writes to the draft.
    pub fn writer(&self) -> Result<File> {
        self.file.try_clone().map_err(|error| self.failure(error))
    }

    /// Finds out now whether the disk has room, so that `commit` will not.
    pub fn sync(&self) -> Result<()> {
        match self.rename {
            Some(_) => sync(&self.file).map_err(|error| self.failure(error)),
            None => Ok(()),
        }
    }

    pub fn commit(mut self) -> Result<()> {
        if let Some((draft, place)) = &self.rename {
            drafts::consume(draft, || platform::rename(draft, place))
                .map_err(|error| self.failure(error))?;
            self.rename = None;
        }
        Ok(())
    }
}

impl Drop for Staged {
    fn drop(&mut self) {
        if let Some((draft, _)) = &self.rename {
            drafts::discard(draft);
        }
    }
}
