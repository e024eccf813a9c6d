//! A folder whose files change together.
//!
//! The new files are written to a draft folder, which then takes effect in one step:
//!
//! - A folder that did not exist is the draft, renamed.
//! - Else the draft gets links to the other files, and changes places with the folder. The real
//!   folder is brought up to date out of sight and changed back, so that a shell in it stays there.
//! - Where that cannot be done (subfolders, a mount point, an old file system), the draft is
//!   renamed to a journal inside the folder and emptied into it. Readers look there first.

use super::{Lock, OnWait, check_writable, draft_of, drafts, lock, resolve};
use crate::error::{Error, Result};
use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

const JOURNAL: &str = ".promtool-journal";
const INNER_DRAFT: &str = ".promtool-new";

fn names(folder: &Path) -> io::Result<Vec<std::ffi::OsString>> {
    fs::read_dir(folder)?.map(|entry| Ok(entry?.file_name())).collect()
}

/// Each file's name, and where its current contents are.
fn current_files(folder: &Path) -> io::Result<BTreeMap<String, PathBuf>> {
    let journal = folder.join(JOURNAL);
    let settled = names(folder)?.into_iter().map(|name| (folder.join(&name), name));
    let pending =
        names(&journal).unwrap_or_default().into_iter().map(|name| (journal.join(&name), name));
    Ok(settled.chain(pending).map(|(path, name)| (name.to_string_lossy().into(), path)).collect())
}

fn open_folder(path: &Path) -> io::Result<File> {
    if fs::metadata(path)?.is_dir() {
        File::open(path)
    } else {
        Err(ErrorKind::NotADirectory.into())
    }
}

/// Holds writers off for as long as it lives.
pub(crate) struct FolderReader {
    pub files: BTreeMap<String, PathBuf>,
    _lock: File,
}

impl FolderReader {
    pub fn open(name: &Path, on_wait: OnWait) -> Result<Self> {
        let open = || loop {
            let place = resolve(name)?;
            let folder = open_folder(&place)?;
            if lock(&folder, Lock::Shared, &place, || on_wait(name))? {
                return Ok(Self { files: current_files(name)?, _lock: folder });
            }
        };
        open().map_err(|error| Error::io(name.display(), "open", error))
    }
}

/// Holds readers and other writers off until it is committed or dropped.
pub(crate) struct FolderWriter {
    name: PathBuf,
    place: PathBuf,
    pub files: BTreeMap<String, PathBuf>,
    /// None if the folder does not exist yet.
    folder: Option<File>,
    draft: PathBuf,
    _draft_lock: File,
    changed: Vec<String>,
    committed: bool,
}

impl FolderWriter {
    pub fn begin(name: &Path, on_wait: OnWait) -> Result<Self> {
        loop {
            match Self::try_begin(name, on_wait) {
                Ok(Some(writer)) => return Ok(writer),
                Ok(None) => {}
                Err(error) => return Err(Error::io(name.display(), "write to", error)),
            }
        }
    }

    /// `None` if another command moved things meanwhile.
    fn try_begin(name: &Path, on_wait: OnWait) -> io::Result<Option<Self>> {
        let place = resolve(name)?;
        let mut draft = draft_of(&place);
        let folder = match open_folder(&place) {
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            folder => Some(folder?),
        };
        if let Some(folder) = &folder {
            if !lock(folder, Lock::Sole, &place, || on_wait(name))? {
                return Ok(None);
            }
            let meta = folder.metadata()?;
            if meta.permissions().readonly() {
                return Err(ErrorKind::PermissionDenied.into());
            }
            replay_journal(&place)?;
            let beside = place.parent().and_then(|parent| fs::metadata(parent).ok());
            if beside.is_none_or(|parent| parent.dev() != meta.dev())
                || make_folder(&draft).is_err()
            {
                draft = place.join(INNER_DRAFT);
            }
        }
        make_folder(&draft)?;
        let draft_lock = match File::open(&draft) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            opened => opened?,
        };
        if !lock(&draft_lock, Lock::Sole, &draft, || on_wait(name))? {
            return Ok(None);
        }
        drafts::add(&draft);
        let mut writer = Self {
            name: name.into(),
            place,
            files: BTreeMap::new(),
            folder,
            draft,
            _draft_lock: draft_lock,
            changed: Vec::new(),
            committed: false,
        };
        if writer.folder.is_some() {
            writer.files = current_files(name)?;
        } else if writer.place.exists() {
            return Ok(None);
        }
        for left in names(&writer.draft)? {
            fs::remove_file(writer.draft.join(left))?;
        }
        Ok(Some(writer))
    }

    pub fn write(&mut self, file: &str, bytes: &[u8]) -> Result<()> {
        if self.place.join(file).is_symlink() {
            return Err(Error::in_file(
                &self.name.join(file).display().to_string(),
                "it is a link, so it cannot change together with its folder",
                "put a copy in its place, or name that file alone",
            ));
        }
        let write = || {
            let permissions = check_writable(&self.place.join(file))?;
            let mut draft = File::create(self.draft.join(file))?;
            draft.write_all(bytes)?;
            permissions.map_or(Ok(()), |permissions| draft.set_permissions(permissions))?;
            draft.sync_data()
        };
        write().map_err(|error| Error::io(self.name.join(file).display(), "write", error))?;
        self.changed.push(file.into());
        Ok(())
    }

    pub fn commit(mut self) -> Result<()> {
        let done = drafts::consume(&self.draft, || self.take_effect());
        self.committed = done.is_ok();
        done.map_err(|error| Error::io(self.name.display(), "write to", error))
    }

    fn take_effect(&self) -> io::Result<()> {
        if self.folder.is_none() {
            return fs::rename(&self.draft, &self.place);
        }
        if self.changed.len() <= 1 {
            for file in &self.changed {
                fs::rename(self.draft.join(file), self.place.join(file))?;
            }
        } else if self.link_the_rest().and_then(|()| exchange(&self.draft, &self.place)).is_ok() {
            // The change has been made. If the real folder cannot follow, its stand-in stays.
            let _ = self.update_real_folder().and_then(|()| exchange(&self.draft, &self.place));
        } else {
            for name in names(&self.draft)?.into_iter().filter(|name| !self.is_changed(name)) {
                fs::remove_file(self.draft.join(name))?;
            }
            fs::rename(&self.draft, self.place.join(JOURNAL))?;
            // The change has been made. What is not moved now, the next writer moves.
            let _ = replay_journal(&self.place);
            return Ok(());
        }
        let _ = fs::remove_dir_all(&self.draft);
        Ok(())
    }

    fn is_changed(&self, name: &std::ffi::OsStr) -> bool {
        self.changed.iter().any(|changed| name == changed.as_str())
    }

    /// Fails on a subfolder, which cannot be linked.
    fn link_the_rest(&self) -> io::Result<()> {
        for name in names(&self.place)?.into_iter().filter(|name| !self.is_changed(name)) {
            fs::hard_link(self.place.join(&name), self.draft.join(&name))?;
        }
        fs::set_permissions(&self.draft, fs::metadata(&self.place)?.permissions())
    }

    /// The real folder is at the draft's path just now.
    fn update_real_folder(&self) -> io::Result<()> {
        self.changed.iter().try_for_each(|file| {
            let _ = fs::remove_file(self.draft.join(file));
            fs::hard_link(self.place.join(file), self.draft.join(file))
        })
    }
}

impl Drop for FolderWriter {
    fn drop(&mut self) {
        if !self.committed {
            drafts::discard(&self.draft);
        }
    }
}

/// One that is there already will do, but not a link to one.
fn make_folder(path: &Path) -> io::Result<()> {
    match fs::create_dir(path) {
        Err(error) if error.kind() == ErrorKind::AlreadyExists => {
            match fs::symlink_metadata(path) {
                Ok(meta) if !meta.is_dir() => {
                    fs::remove_file(path).and_then(|()| fs::create_dir(path))
                }
                _ => Ok(()),
            }
        }
        made => made,
    }
}

fn replay_journal(folder: &Path) -> io::Result<()> {
    let journal = folder.join(JOURNAL);
    if !fs::symlink_metadata(&journal).is_ok_and(|meta| meta.is_dir()) {
        return Ok(());
    }
    for name in names(&journal)? {
        fs::rename(journal.join(&name), folder.join(&name))?;
    }
    fs::remove_dir(journal)
}

#[cfg(any(target_os = "linux", target_os = "macos"))]
fn exchange(one: &Path, other: &Path) -> io::Result<()> {
    use rustix::fs::{CWD, RenameFlags, renameat_with};
    Ok(renameat_with(CWD, one, CWD, other, RenameFlags::EXCHANGE)?)
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
fn exchange(_one: &Path, _other: &Path) -> io::Result<()> {
    Err(ErrorKind::Unsupported.into())
}
