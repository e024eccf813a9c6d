//! Makes commands take turns with a file or a folder.

use crate::platform;
use same_file::Handle;
use std::fs::{File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::Path;

#[derive(Clone, Copy)]
pub(super) enum Sharing {
    Shared,
    Sole,
}

/// Held until it is dropped, or the process ends.
pub(super) struct Lock {
    _file: File,
}

impl Lock {
    /// `None` if there is no folder at `path` once the holder before us has finished.
    pub fn on_folder(path: &Path, access: Sharing, on_wait: &dyn Fn()) -> io::Result<Option<Self>> {
        if let Some(proxy) = platform::lock_proxy(path)? {
            let lock = Self::wait_for(proxy, access, on_wait)?;
            return Ok(path.is_dir().then_some(lock));
        }
        match Self::on_itself(access, on_wait, || File::open(path)) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            locked => locked.map(|(lock, _)| Some(lock)),
        }
    }

    /// Opens a draft for writing, and makes it if need be.
    pub fn on_draft(path: &Path, on_wait: &dyn Fn()) -> io::Result<(Self, File)> {
        let open = || platform::refuse_links(File::options().write(true).create(true)).open(path);
        match platform::lock_proxy(path)? {
            Some(proxy) => Ok((Self::wait_for(proxy, Sharing::Sole, on_wait)?, open()?)),
            None => Self::on_itself(Sharing::Sole, on_wait, open),
        }
    }

    /// The holder before us may take the file away from its name, and then it is opened anew.
    fn on_itself(
        access: Sharing,
        on_wait: &dyn Fn(),
        open: impl Fn() -> io::Result<File>,
    ) -> io::Result<(Self, File)> {
        let told = std::cell::OnceCell::new();
        loop {
            let file = open()?;
            let lock = Self::wait_for(file.try_clone()?, access, &|| *told.get_or_init(on_wait))?;
            if Handle::from_file(open()?)? == Handle::from_file(file.try_clone()?)? {
                return Ok((lock, file));
            }
        }
    }

    fn wait_for(file: File, access: Sharing, on_wait: &dyn Fn()) -> io::Result<Self> {
        let tried = match access {
            Sharing::Shared => file.try_lock_shared(),
            Sharing::Sole => file.try_lock(),
        };
        // A file system with no locks is still worth writing to.
        if matches!(tried, Err(TryLockError::WouldBlock)) {
            on_wait();
            match access {
                Sharing::Shared => file.lock_shared()?,
                Sharing::Sole => file.lock()?,
            }
        }
        Ok(Self { _file: file })
    }
}
