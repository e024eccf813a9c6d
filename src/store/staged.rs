//! One file, written beside its place and then renamed into it.

use super::{Lock, OnWait, check_writable, draft_of, drafts, lock, resolve};
use crate::error::{Error, Result};
use rustix::fs::OFlags;
use std::fs::{self, File};
use std::io;
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

/// The draft is also the lock: until this is committed or dropped, other writers wait.
pub(crate) struct Staged {
    name: PathBuf,
    file: File,
    /// The draft and its place. A device or a pipe has neither, and is written directly.
    rename: Option<(PathBuf, PathBuf)>,
}

impl Staged {
    pub fn begin(name: &Path, on_wait: OnWait) -> Result<Self> {
        Self::open(name, on_wait).map_err(|error| Error::io(name.display(), "write", error))
    }

    fn open(name: &Path, on_wait: OnWait) -> io::Result<Self> {
        if name.as_os_str().as_encoded_bytes().ends_with(b"/") {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        // A name for an open descriptor may lead to a file that the shell is adding to.
        let descriptors = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"];
        if descriptors.iter().any(|descriptor| name.starts_with(descriptor))
            || fs::metadata(name).is_ok_and(|meta| !meta.is_file())
        {
            let file = File::options().append(true).open(name)?;
            return Ok(Self { name: name.into(), file, rename: None });
        }
        let place = resolve(name)?;
        let draft = draft_of(&place);
        let mut options = File::options();
        options.write(true).create(true).custom_flags(OFlags::NOFOLLOW.bits() as i32);
        let mut told = false;
        let file = loop {
            let file = options.open(&draft)?;
            let tell = || {
                if !std::mem::replace(&mut told, true) {
                    on_wait(name);
                }
            };
            if lock(&file, Lock::Sole, &draft, tell)? {
                break file;
            }
        };
        drafts::add(&draft);
        let staged = Self { name: name.into(), file, rename: Some((draft, place.clone())) };
        staged.file.set_len(0)?;
        if let Some(permissions) = check_writable(&place)? {
            staged.file.set_permissions(permissions)?;
        }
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
            Some(_) => self.file.sync_data().map_err(|error| self.failure(error)),
            None => Ok(()),
        }
    }

    pub fn commit(mut self) -> Result<()> {
        if let Some((draft, place)) = &self.rename {
            drafts::consume(draft, || fs::rename(draft, place))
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
