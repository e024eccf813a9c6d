//! A change to several files of a folder that has been made, but not yet moved into place.
//!
//! The journal is a subfolder with the new files. Whichever command next touches the folder, or any
//! file in it, empties the journal first. If it cannot, it reads the files from there.

use super::lock::{Lock, Sharing};
use super::{OnWait, names, resolve};
use crate::platform;
use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

pub(super) fn of(folder: &Path) -> PathBuf {
    folder.join(".promtool-journal")
}

fn is_pending(folder: &Path) -> bool {
    fs::symlink_metadata(of(folder)).is_ok_and(|meta| meta.is_dir())
}

/// The caller has the folder's lock. All the old files go before the first new one comes, so that
/// even another program never finds the two mixed.
pub(super) fn replay(folder: &Path) -> io::Result<()> {
    if !is_pending(folder) {
        return Ok(());
    }
    let journal = of(folder);
    let names = names(&journal)?;
    for name in &names {
        match fs::remove_file(folder.join(name)) {
            Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
            _ => {}
        }
    }
    for name in &names {
        platform::rename(&journal.join(name), &folder.join(name))?;
    }
    fs::remove_dir(journal)
}

/// Finishes what a killed command left in `folder`, which has been resolved.
pub(super) fn settle(folder: &Path, on_wait: OnWait) -> io::Result<()> {
    if !is_pending(folder) {
        return Ok(());
    }
    let _lock = Lock::on_folder(folder, Sharing::Sole, &|| on_wait(folder))?;
    replay(folder)
}

/// The same, for the folder that `file` is in.
pub(super) fn settle_around(file: &Path, on_wait: OnWait) -> io::Result<()> {
    let place = resolve(file).unwrap_or_default();
    place.parent().map_or(Ok(()), |folder| settle(folder, on_wait))
}

/// Where the current contents of `file` are.
pub(super) fn current(file: &Path) -> PathBuf {
    let place = resolve(file).unwrap_or_default();
    let pending = place.parent().zip(place.file_name()).map(|(folder, name)| of(folder).join(name));
    pending.filter(|pending| pending.is_file()).unwrap_or_else(|| file.into())
}
