//! The machine's end of a line, for `console --pty` and `console --listen`.

use super::Port;
use crate::error::{Error, Result};
use crate::platform::PseudoTerminal;
use std::io::{self, ErrorKind, Read, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::path::{Path, PathBuf};

/// Where a machine is to be found.
#[derive(Debug, Clone)]
pub(crate) enum Endpoint {
    /// The path of a link to the pseudo-terminal.
    Pty(PathBuf),
    /// A port on the loopback address. 0 is any free one.
    Tcp(u16),
}

/// It never blocks. As on a real line, what is sent while nobody listens is lost.
pub(crate) enum Server {
    Pty(PseudoTerminal, PathBuf),
    /// One client at a time, since a line has two ends.
    Tcp {
        listener: TcpListener,
        port: u16,
        client: Option<TcpStream>,
    },
}

fn open_pty(link: &Path) -> Result<PseudoTerminal> {
    PseudoTerminal::open(link).map_err(|error| {
        let name = link.display().to_string();
        match error.kind() {
            ErrorKind::AlreadyExists => Error::in_file(
                &name,
                "something else has that name, so it is left as it is",
                "give --pty a new name for its link",
            ),
            ErrorKind::Unsupported => {
                Error::usage("this system has no pseudo-terminals", "use --listen PORT")
            }
            _ => Error::io(name, "make a link to a pseudo-terminal", error),
        }
    })
}

fn listen(port: u16) -> io::Result<Server> {
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?;
    listener.set_nonblocking(true)?;
    Ok(Server::Tcp { port: listener.local_addr()?.port(), listener, client: None })
}

/// False for an error that only means "not now".
fn is_gone(error: &io::Error) -> bool {
    !matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted)
}

impl Server {
    pub fn open(endpoint: &Endpoint) -> Result<Self> {
        match *endpoint {
            Endpoint::Pty(ref link) => Ok(Self::Pty(open_pty(link)?, link.clone())),
            Endpoint::Tcp(port) => listen(port).map_err(|error| {
                let cause = format!("cannot listen on port {port}: {error}");
                Error::usage(cause, "give --listen another port, or 0 for any free one")
            }),
        }
    }

    /// The operand by which another promtool reaches this end.
    pub fn port(&self) -> Port {
        match self {
            Self::Pty(_, link) => Port::Serial(link.display().to_string()),
            Self::Tcp { port, .. } => {
                Port::Tcp { host: Ipv4Addr::LOCALHOST.to_string(), port: *port }
            }
        }
    }

    /// Fills `buffer` with what has come, and says how much that is.
    pub fn receive(&mut self, buffer: &mut [u8]) -> usize {
        let (listener, client) = match self {
            Self::Pty(terminal, _) => return terminal.file().read(buffer).unwrap_or(0),
            Self::Tcp { listener, client, .. } => (listener, client),
        };
        match client.as_mut().map(|stream| stream.read(buffer)) {
            Some(Ok(count @ 1..)) => return count,
            Some(Err(error)) if !is_gone(&error) => {}
            _ => *client = None,
        }
        // A second caller is hung up on, and so learns at once that the line is in use.
        if let (Ok((stream, _)), None) = (listener.accept(), &client) {
            let prepared = stream.set_nonblocking(true).and_then(|()| stream.set_nodelay(true));
            *client = prepared.ok().map(|()| stream);
        }
        0
    }

    pub fn send(&mut self, bytes: &[u8]) {
        // A line has no flow control, so what a slow or absent reader leaves is lost.
        let _ = match self {
            Self::Pty(terminal, _) => terminal.file().write_all(bytes),
            Self::Tcp { client: Some(stream), .. } => stream.write_all(bytes),
            Self::Tcp { client: None, .. } => Ok(()),
        };
    }
}
