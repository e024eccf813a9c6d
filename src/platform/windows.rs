//! Windows.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io;
use std::os::windows::io::AsHandle;
use std::path::Path;
use std::time::Duration;

/// The keys that end what is typed at a terminal.
pub(crate) const END_OF_INPUT: &str = "Ctrl-Z and Enter";

/// An unbuffered handle of its own for a standard stream.
pub(crate) fn duplicate(stream: impl AsHandle) -> io::Result<File> {
    stream.as_handle().try_clone_to_owned().map(File::from)
}

/// A name for something that is open already, which must be added to and never replaced.
pub(crate) fn is_stream_name(path: &Path) -> bool {
    let name = path.as_os_str();
    ["NUL", "CON"].iter().any(|device| name.eq_ignore_ascii_case(device))
        || name.as_encoded_bytes().starts_with(br"\\.\")
}

/// Only an administrator can make a link here.
pub(crate) fn refuse_links(options: &mut OpenOptions) -> &mut OpenOptions {
    options
}

/// The file to lock in place of `path`. Windows cannot lock a folder, and a lock on a file keeps
/// readers out, so each path has an empty file in the user's temporary folder.
pub(crate) fn lock_proxy(path: &Path) -> io::Result<Option<File>> {
    use sha1::{Digest, Sha1};
    let folder = std::env::temp_dir().join("promtool-locks");
    fs::create_dir_all(&folder)?;
    let digest = Sha1::digest(path.to_string_lossy().to_lowercase());
    let name = crate::text::hex_digits(&digest);
    let mut options = File::options();
    options.read(true).write(true).create(true).truncate(false).open(folder.join(name)).map(Some)
}

/// On a folder, that attribute only tells Explorer to look for a custom icon.
pub(crate) fn is_read_only_folder(_folder: &Metadata) -> bool {
    false
}

/// Stable Rust cannot tell here, so drafts are made inside their folder.
pub(crate) fn share_a_file_system(_one: &Metadata, _other: &Metadata) -> bool {
    false
}

/// A file cannot be replaced while a reader or a virus scanner has it open, so this waits a little.
pub(crate) fn rename(from: &Path, to: &Path) -> io::Result<()> {
    const SHARING_VIOLATION: i32 = 32;
    let is_in_use = |error: &io::Error| {
        error.kind() == io::ErrorKind::PermissionDenied
            || error.raw_os_error() == Some(SHARING_VIOLATION)
    };
    for _ in 0..40 {
        match fs::rename(from, to) {
            Err(error) if is_in_use(&error) => std::thread::sleep(Duration::from_millis(50)),
            done => return done,
        }
    }
    fs::rename(from, to)
}

pub(crate) const CAN_EXCHANGE: bool = false;

pub(crate) fn exchange(_one: &Path, _other: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

/// A thread that hears Ctrl-C and the like.
#[cfg(feature = "cli")]
pub(crate) struct Listener;

#[cfg(feature = "cli")]
impl Listener {
    pub fn start(on_interrupt: fn(super::Interrupt)) -> io::Result<Self> {
        use signal_hook::consts::{SIGBREAK, SIGINT, SIGTERM};
        use std::sync::Arc;
        use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
        let heard = Arc::new(AtomicBool::new(false));
        let flag = Arc::clone(&heard);
        // A handler can only set a flag, since Windows has no pipe for it to write to.
        std::thread::Builder::new().spawn(move || {
            loop {
                std::thread::sleep(Duration::from_millis(20));
                if heard.swap(false, SeqCst) {
                    on_interrupt(super::Interrupt(SIGINT));
                }
            }
        })?;
        for signal in [SIGINT, SIGTERM, SIGBREAK] {
            signal_hook::flag::register(signal, Arc::clone(&flag))?;
        }
        Ok(Self)
    }

    /// Closing the console comes as SIGBREAK, which is heard already.
    pub fn hear_the_terminal(&self) {}
}

/// Windows has none that a terminal program could open as a serial port.
pub(crate) enum PseudoTerminal {}

impl PseudoTerminal {
    pub fn open(_link: &Path) -> io::Result<Self> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub fn file(&self) -> &File {
        match *self {}
    }
}
