//! A folder whose files change together.
//!
//! The new files are written to a draft folder, which then takes effect in one step:
//!
//! - A folder that did not exist is the draft, renamed.
//! - Else the draft gets links to all the other files, in subfolders too, and changes places with
//!   the folder. The real folder is brought up to date out of sight and changed back, so that a
//!   shell in it stays there.
//! - Where that cannot be done (Windows, FAT, a network share, a mount point), the draft becomes
//!   the folder's journal, and is emptied into it.

use super::lock::{Lock, Sharing};
use super::{OnWait, check_writable, draft_of, drafts, journal, names, resolve};
use super::{keep_permissions, sync};
use crate::error::{Error, Result};
use crate::platform;
use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

const INNER_DRAFT: &str = ".promtool-new";
/// A folder with more files than this below it goes through the journal, which is quicker.
const MOST_LINKS: usize = 20_000;

/// Each file's name, and where its current contents are.
fn current_files(folder: &Path) -> io::Result<BTreeMap<String, PathBuf>> {
    let journal = journal::of(folder);
    let settled = names(folder)?.into_iter().map(|name| (folder.join(&name), name));
    let pending =
        names(&journal).unwrap_or_default().into_iter().map(|name| (journal.join(&name), name));
    Ok(settled.chain(pending).map(|(path, name)| (name.to_string_lossy().into(), path)).collect())
}

/// `None` if there is nothing at `place`.
fn lock_folder(place: &Path, access: Sharing, on_wait: &dyn Fn()) -> io::Result<Option<Lock>> {
    match fs::metadata(place) {
        Ok(meta) if meta.is_dir() => Lock::on_folder(place, access, on_wait),
        Ok(_) => Err(ErrorKind::NotADirectory.into()),
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        Err(error) => Err(error),
    }
}

/// Holds writers off for as long as it lives.
pub(crate) struct FolderReader {
    pub files: BTreeMap<String, PathBuf>,
    _lock: Option<Lock>,
}

impl FolderReader {
    pub fn open(name: &Path, on_wait: OnWait) -> Result<Self> {
        let open = || {
            let place = resolve(name)?;
            // A folder that cannot be written is read through its journal.
            let _ = journal::settle(&place, on_wait);
            let lock = lock_folder(&place, Sharing::Shared, &|| on_wait(name))?;
            Ok(Self { files: current_files(name)?, _lock: lock })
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
    folder: Option<Lock>,
    draft: PathBuf,
    _draft_lock: Lock,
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
        let folder = lock_folder(&place, Sharing::Sole, &|| on_wait(name))?;
        if folder.is_some() {
            let meta = fs::metadata(&place)?;
            if platform::is_read_only_folder(&meta) {
                return Err(ErrorKind::PermissionDenied.into());
            }
            journal::replay(&place)?;
            let parent = place.parent().and_then(|parent| fs::metadata(parent).ok());
            let has_room_beside =
                parent.is_some_and(|parent| platform::share_a_file_system(&parent, &meta));
            if !has_room_beside || make_folder(&draft).is_err() {
                draft = place.join(INNER_DRAFT);
            }
        }
        make_folder(&draft)?;
        let Some(draft_lock) = Lock::on_folder(&draft, Sharing::Sole, &|| on_wait(name))? else {
            return Ok(None);
        };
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
        writer.clear_the_draft()?;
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
            keep_permissions(&draft, permissions)?;
            sync(&draft)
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
            return platform::rename(&self.draft, &self.place);
        }
        let exchange = || platform::exchange(&self.draft, &self.place);
        let may_exchange = platform::CAN_EXCHANGE && !self.draft.starts_with(&self.place);
        if self.changed.len() <= 1 {
            for file in &self.changed {
                platform::rename(&self.draft.join(file), &self.place.join(file))?;
            }
        } else if may_exchange && self.link_the_rest().and_then(|()| exchange()).is_ok() {
            // The change has been made. If the real folder cannot follow, its stand-in stays.
            let _ = self.update_real_folder().and_then(|()| exchange());
        } else {
            self.clear_the_draft()?;
            platform::rename(&self.draft, &journal::of(&self.place))?;
            // The change has been made. What is not moved now, the next command moves.
            let _ = journal::replay(&self.place);
            return Ok(());
        }
        let _ = fs::remove_dir_all(&self.draft);
        Ok(())
    }

    fn is_changed(&self, name: &std::ffi::OsStr) -> bool {
        self.changed.iter().any(|changed| name == changed.as_str())
    }

    /// Removes all but the files that were written.
    fn clear_the_draft(&self) -> io::Result<()> {
        let others = names(&self.draft)?.into_iter().filter(|name| !self.is_changed(name));
        others.map(|name| self.draft.join(name)).try_for_each(|path| drafts::remove(&path))
    }

    fn link_the_rest(&self) -> io::Result<()> {
        let top = fs::metadata(&self.place)?;
        let others = names(&self.place)?.into_iter().filter(|name| !self.is_changed(name));
        let mut left: Vec<PathBuf> = others.map(PathBuf::from).collect();
        for _ in 0..MOST_LINKS {
            let Some(name) = left.pop() else {
                return fs::set_permissions(&self.draft, top.permissions());
            };
            let (real, copy) = (self.place.join(&name), self.draft.join(&name));
            let meta = fs::symlink_metadata(&real)?;
            if !meta.is_dir() {
                fs::hard_link(real, copy)?;
            } else if platform::share_a_file_system(&top, &meta) && !meta.permissions().readonly() {
                fs::create_dir(&copy)?;
                fs::set_permissions(copy, meta.permissions())?;
                left.extend(names(&real)?.into_iter().map(|inner| name.join(inner)));
            } else {
                break;
            }
        }
        Err(ErrorKind::Unsupported.into())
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
