//! The drafts that exist just now, so that an interrupted command can clear them away.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

static DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn drafts() -> MutexGuard<'static, Vec<PathBuf>> {
    DRAFTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A file, a link or a whole folder.
pub(super) fn remove(path: &Path) -> std::io::Result<()> {
    fs::remove_file(path).or_else(|_| fs::remove_dir_all(path))
}

pub(super) fn add(draft: &Path) {
    drafts().push(draft.into());
}

pub(super) fn discard(draft: &Path) {
    let mut drafts = drafts();
    if let Some(index) = drafts.iter().position(|known| known == draft) {
        // A draft that stays is harmless: the next command takes it over.
        let _ = remove(&drafts.swap_remove(index));
    }
}

/// Runs the step that uses a draft up, with no interruption.
pub(super) fn consume<T>(
    draft: &Path,
    step: impl FnOnce() -> std::io::Result<T>,
) -> std::io::Result<T> {
    let mut drafts = drafts();
    let done = step()?;
    drafts.retain(|known| known != draft);
    Ok(done)
}

/// Removes every draft, and keeps any more from being used while `end` ends the process.
pub(crate) fn sweep(end: impl FnOnce()) {
    let drafts = drafts();
    drafts.iter().for_each(|draft| drop(remove(draft)));
    end();
}
