//! Linux, macOS and the BSDs.

use std::ffi::OsString;
use std::fs::{self, File, Metadata, OpenOptions};
use std::io;
use std::os::fd::AsFd;
use std::os::unix::ffi::OsStringExt;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};

/// The keys that end what is typed at a terminal.
pub(crate) const END_OF_INPUT: &str = "Ctrl-D";

/// An unbuffered handle of its own for a standard stream.
pub(crate) fn duplicate(stream: impl AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

/// A name for something that is open already, which must be added to and never replaced.
pub(crate) fn is_stream_name(path: &Path) -> bool {
    ["/dev/fd", "/proc/self/fd"].iter().any(|folder| path.starts_with(folder))
}

pub(crate) fn refuse_links(options: &mut OpenOptions) -> &mut OpenOptions {
    options.custom_flags(rustix::fs::OFlags::NOFOLLOW.bits() as i32)
}

/// The file to lock in place of `path`. Here files and folders are locked themselves.
pub(crate) fn lock_proxy(_path: &Path) -> io::Result<Option<File>> {
    Ok(None)
}

pub(crate) fn is_read_only_folder(folder: &Metadata) -> bool {
    folder.permissions().readonly()
}

/// False if one is a mount point below the other.
pub(crate) fn share_a_file_system(one: &Metadata, other: &Metadata) -> bool {
    one.dev() == other.dev()
}

pub(crate) fn rename(from: &Path, to: &Path) -> io::Result<()> {
    fs::rename(from, to)
}

pub(crate) const CAN_EXCHANGE: bool = cfg!(any(target_os = "linux", target_os = "macos"));

/// Makes two folders change places in one step.
#[cfg(any(target_os = "linux", target_os = "macos"))]
pub(crate) fn exchange(one: &Path, other: &Path) -> io::Result<()> {
    use rustix::fs::{CWD, RenameFlags, renameat_with};
    Ok(renameat_with(CWD, one, CWD, other, RenameFlags::EXCHANGE)?)
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
pub(crate) fn exchange(_one: &Path, _other: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

/// A thread that hears Ctrl-C and the like.
#[cfg(feature = "cli")]
pub(crate) struct Listener(signal_hook::iterator::Handle);

#[cfg(feature = "cli")]
impl Listener {
    /// From now on, passing the file-size limit is also an error like a full disk.
    pub fn start(on_interrupt: fn(super::Interrupt)) -> io::Result<Self> {
        use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};
        let mut signals = signal_hook::iterator::Signals::new([SIGINT, SIGTERM, SIGXFSZ])?;
        let handle = signals.handle();
        let listen = move || {
            let interrupts = signals.forever().filter(|&signal| signal != SIGXFSZ);
            interrupts.map(super::Interrupt).for_each(on_interrupt);
        };
        std::thread::Builder::new().stack_size(1 << 16).spawn(listen)?;
        Ok(Self(handle))
    }

    /// Also hears the terminal hang up, and the quit key.
    pub fn hear_the_terminal(&self) {
        for signal in [signal_hook::consts::SIGHUP, signal_hook::consts::SIGQUIT] {
            let _ = self.0.add_signal(signal);
        }
    }
}

/// The far end of a pseudo-terminal, and a link to the near end that lasts as long as this does.
pub(crate) struct PseudoTerminal {
    far_end: File,
    /// Held open, so that the far end does not hang up between one client and the next.
    _near_end: File,
    link: PathBuf,
    device: PathBuf,
}

impl PseudoTerminal {
    /// Only a link that an earlier run may have left is replaced: one to another pseudo-terminal.
    pub fn open(link: &Path) -> io::Result<Self> {
        use rustix::fs::{Mode, OFlags};
        use rustix::{pty, termios};
        let far_end = pty::openpt(pty::OpenptFlags::RDWR | pty::OpenptFlags::NOCTTY)?;
        pty::grantpt(&far_end).and_then(|()| pty::unlockpt(&far_end))?;
        rustix::fs::fcntl_setfl(&far_end, OFlags::NONBLOCK)?;
        let device = PathBuf::from(OsString::from_vec(pty::ptsname(&far_end, [])?.into_bytes()));
        let near_end = rustix::fs::open(&device, OFlags::RDWR | OFlags::NOCTTY, Mode::empty())?;
        let mut raw = termios::tcgetattr(&near_end)?;
        raw.make_raw();
        termios::tcsetattr(&near_end, termios::OptionalActions::Now, &raw)?;
        if fs::read_link(link).is_ok_and(|old| old.parent() == device.parent()) {
            fs::remove_file(link)?;
        }
        std::os::unix::fs::symlink(&device, link)?;
        Ok(Self { far_end: far_end.into(), _near_end: near_end.into(), link: link.into(), device })
    }

    /// Reads and writes never block.
    pub fn file(&self) -> &File {
        &self.far_end
    }
}

impl Drop for PseudoTerminal {
    fn drop(&mut self) {
        if fs::read_link(&self.link).is_ok_and(|device| device == self.device) {
            // A link that stays is replaced by the next run.
            let _ = fs::remove_file(&self.link);
        }
    }
}
