//! Serial ports and TCP connections, at the host's end and at an emulated machine's.

mod address;
#[cfg(feature = "serial")]
mod serial;
mod server;
mod settings;
mod stream;
mod tcp;
mod telnet;

pub(crate) use address::Port;
pub(crate) use server::{Endpoint, Server};
pub(crate) use settings::{Framing, LineSettings};

use crate::error::Result;
use std::io;
use std::time::Duration;

/// The host's end of a line to a programmer.
///
/// An error from any method means that the line is gone: the cable is out, or the other end has
/// closed. Code above a line takes its time from [`Line::now`] and waits only in
/// [`Line::receive`], so that a test can give it a line whose time is not the wall's.
pub(crate) trait Line {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()>;

    /// The next byte, with all eight bits; or `None` if none comes within `timeout`.
    fn receive(&mut self, timeout: Duration) -> io::Result<Option<u8>>;

    /// Fails on a line that has no such wire, as TCP and pseudo-terminals have not. That failure
    /// alone does not mean that the line is gone.
    fn set_dtr(&mut self, _on: bool) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }

    /// How long the line has been open.
    fn now(&self) -> Duration;
}

impl Port {
    /// An error names the port, the cause and the cure, and lists the serial ports that exist.
    pub fn open(&self, settings: LineSettings) -> Result<Box<dyn Line>> {
        match self {
            Self::Tcp { host, port } => tcp::connect(&self.to_string(), host, *port),
            #[cfg(feature = "serial")]
            Self::Serial(device) => serial::open(&self.to_string(), device, settings),
            #[cfg(not(feature = "serial"))]
            Self::Serial(_) => Err(crate::error::Error::in_file(
                &self.to_string(),
                format!("this promtool was built without serial ports, so it cannot do {settings}"),
                "build it with the `serial` feature, or use tcp:HOST:PORT",
            )),
        }
    }

    /// The same, for a machine's console, which a server may offer through telnet.
    pub fn open_for_text(&self, settings: LineSettings) -> Result<Box<dyn Line>> {
        let line = self.open(settings)?;
        Ok(if matches!(self, Self::Serial(_)) { line } else { telnet::MaybeTelnet::boxed(line) })
    }
}
