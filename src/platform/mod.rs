//! All that differs between Unix and Windows. The two files have the same functions.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod system;

pub(crate) use system::*;

/// What a signal asks of the process.
#[cfg(feature = "cli")]
pub(crate) struct Interrupt(i32);

#[cfg(feature = "cli")]
impl Interrupt {
    /// Ends the process as the signal would have done, so that the shell sees why.
    pub fn obey(self) {
        let _ = signal_hook::low_level::emulate_default_handler(self.0);
    }
}
