//! What is kept on disk: chip files, board folders and imported drivers. Files and folders change
//! whole or not at all, and never under two writers at once.

mod board;
mod chip;
pub(crate) mod drafts;
mod drivers;
mod folder;
mod staged;
mod workspace;

pub(crate) use board::{BoardFolder, BoardTarget, SETTINGS, chip_file};
pub(crate) use chip::ChipTarget;
pub(crate) use drivers::DriverStore;
pub(crate) use folder::{FolderReader, FolderWriter};
pub(crate) use staged::Staged;
pub(crate) use workspace::{
    Output, STDIN, Workspace, check_replaceable, is_dash, is_folder, stdout_outcome,
};

use crate::error::{Error, Result};
use crate::image::read_limited;
use std::ffi::OsString;
use std::fs::{self, File, TryLockError};
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

/// Called before blocking on something that another command is changing.
pub(crate) type OnWait<'a> = &'a dyn Fn(&Path);

pub(crate) fn read(path: &Path) -> Result<Vec<u8>> {
    let file = File::open(path).map_err(|error| Error::io(path.display(), "open", error))?;
    let size = file.metadata().ok().filter(fs::Metadata::is_file).map(|meta| meta.len());
    read_limited(&path.display().to_string(), file, size)
}

/// Follows symbolic links to the path that a write would land on, which need not exist yet.
pub(crate) fn resolve(path: &Path) -> io::Result<PathBuf> {
    const MOST_LINKS: usize = 40;
    let mut path: PathBuf = path.components().collect();
    for _ in 0..MOST_LINKS {
        match fs::canonicalize(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                let parent = path.parent().filter(|parent| !parent.as_os_str().is_empty());
                let parent = fs::canonicalize(parent.unwrap_or(Path::new(".")))?;
                match fs::read_link(&path) {
                    Ok(target) => path = parent.join(target),
                    Err(_) => return Ok(parent.join(path.file_name().ok_or(error)?)),
                }
            }
            found => return found,
        }
    }
    Err(io::Error::other("too many symbolic links"))
}

/// Where the next version of `path` is built. The name is fixed, so what a killed command leaves
/// is taken over by the next.
fn draft_of(path: &Path) -> PathBuf {
    const LONGEST_NAME: usize = 200;
    let name = path.file_name().unwrap_or_default();
    let mut draft = OsString::from(".");
    if name.len() <= LONGEST_NAME {
        draft.push(name);
    } else {
        draft.push(format!("{:08x}", crc32fast::hash(name.as_encoded_bytes())));
    }
    draft.push(".promtool-new");
    path.with_file_name(draft)
}

#[derive(Clone, Copy)]
enum Lock {
    Shared,
    Sole,
}

/// False if the holder before us took the file away from `path`, so that it must be opened anew.
fn lock(file: &File, kind: Lock, path: &Path, on_wait: impl FnOnce()) -> io::Result<bool> {
    let tried = match kind {
        Lock::Shared => file.try_lock_shared(),
        Lock::Sole => file.try_lock(),
    };
    // A file system with no locks is still worth writing to.
    if matches!(tried, Err(TryLockError::WouldBlock)) {
        on_wait();
        match kind {
            Lock::Shared => file.lock_shared()?,
            Lock::Sole => file.lock()?,
        }
    }
    let held = file.metadata()?;
    Ok(fs::symlink_metadata(path)
        .is_ok_and(|now| (now.dev(), now.ino()) == (held.dev(), held.ino())))
}

/// Renaming over a file needs no right to write it, so a read-only one must be refused here.
fn check_writable(path: &Path) -> io::Result<Option<fs::Permissions>> {
    match fs::metadata(path) {
        Ok(meta) if meta.permissions().readonly() => Err(io::ErrorKind::PermissionDenied.into()),
        Ok(meta) if meta.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
        Ok(meta) => Ok(Some(meta.permissions())),
        Err(_) => Ok(None),
    }
}
