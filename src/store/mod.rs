//! What is kept on disk: chip files, board folders and imported drivers. Files and folders change
//! whole or not at all, and never under two writers at once.

mod board;
mod chip;
pub(crate) mod drafts;
mod drivers;
mod folder;
mod journal;
mod lock;
mod staged;
mod workspace;

pub(crate) use board::{BoardFolder, BoardTarget, SETTINGS, chip_file};
pub(crate) use chip::ChipTarget;
pub(crate) use drivers::DriverStore;
pub(crate) use folder::{FolderReader, FolderWriter};
pub(crate) use staged::Staged;
pub(crate) use workspace::{
    Output, STDIN, Workspace, check_replaceable, is_folder, is_stdout, stdout_outcome,
};

use crate::error::{Error, Result};
use crate::image::{LIMIT, read_limited};
use std::ffi::OsString;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

/// Called before blocking on something that another command is changing.
pub(crate) type OnWait<'a> = &'a dyn Fn(&Path);

pub(crate) fn open(path: &Path) -> Result<File> {
    File::open(journal::current(path)).map_err(|error| Error::io(path.display(), "open", error))
}

pub(crate) fn read(path: &Path) -> Result<Vec<u8>> {
    read_all(&path.display().to_string(), open(path)?)
}

/// Working on a file takes about as much memory again, so that must be there too.
fn read_all(name: &str, file: File) -> Result<Vec<u8>> {
    let size = file.metadata().ok().filter(fs::Metadata::is_file).map(|meta| meta.len());
    check_room(name, size.filter(|&size| size <= LIMIT).unwrap_or(0) as usize)?;
    let mut content = read_limited(name, file, size)?;
    content.shrink_to_fit();
    check_room(name, content.len()).map(|()| content)
}

/// Refuses work on `name` that needs more memory than there is, where running out would abort.
pub(crate) fn check_room(name: &str, bytes: usize) -> Result<()> {
    const SMALL: usize = 1 << 20;
    let mut room = Vec::<u8>::new();
    if bytes > SMALL && room.try_reserve_exact(bytes + 8 * SMALL).is_err() {
        let cure = "check that it is the right file, or split it, or allow the command more memory";
        return Err(Error::in_file(name, "there is not enough memory to work on it", cure));
    }
    // The compiler would remove an allocation that is never used.
    std::hint::black_box(room);
    Ok(())
}

fn names(folder: &Path) -> io::Result<Vec<OsString>> {
    fs::read_dir(folder)?.map(|entry| Ok(entry?.file_name())).collect()
}

fn ends_with_separator(path: &Path) -> bool {
    path.to_string_lossy().ends_with(std::path::is_separator)
}

/// Whether `path` is one of the names that Unix has for a standard stream.
fn names_stream(path: &Path, stream: &str, descriptor: u8) -> bool {
    let numbered = |folder| format!("{folder}/{descriptor}");
    let names = [format!("/dev/{stream}"), numbered("/dev/fd"), numbered("/proc/self/fd")];
    names.iter().any(|name| path == Path::new(name))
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

/// FAT and some network shares can neither flush one file nor set its permissions.
fn unless_unsupported(outcome: io::Result<()>) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    outcome.or_else(|error| match error.kind() {
        Unsupported | InvalidInput | PermissionDenied => Ok(()),
        _ => Err(error),
    })
}

fn sync(draft: &File) -> io::Result<()> {
    unless_unsupported(draft.sync_data())
}

/// `permissions` are those of the file that the draft will replace, if there is one.
fn keep_permissions(draft: &File, permissions: Option<fs::Permissions>) -> io::Result<()> {
    permissions.map_or(Ok(()), |old| unless_unsupported(draft.set_permissions(old)))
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
