//! A raw TCP connection to a terminal server, or to `promtool console --listen`.

use super::Line;
use super::stream::{Stream, StreamLine, WRITE_TIMEOUT};
use crate::error::{Error, Result};
use std::io::{self, ErrorKind};
use std::net::{TcpStream, ToSocketAddrs};
use std::time::Duration;

const CONNECT_TIMEOUT: Duration = Duration::from_secs(5);

pub(super) fn connect(name: &str, host: &str, port: u16) -> Result<Box<dyn Line>> {
    let addresses = (host, port).to_socket_addrs().map_err(|error| {
        Error::in_file(name, format!("cannot find the host: {error}"), "check its name")
    })?;
    let mut failure = io::Error::from(ErrorKind::AddrNotAvailable);
    for address in addresses {
        match TcpStream::connect_timeout(&address, CONNECT_TIMEOUT).and_then(prepare) {
            Ok(stream) => return Ok(StreamLine::boxed(stream)),
            Err(error) => failure = error,
        }
    }
    Err(match failure.kind() {
        ErrorKind::ConnectionRefused => Error::in_file(
            name,
            "nothing is listening on that port",
            "check the number, and start the terminal server or `promtool console --listen` first",
        ),
        _ => Error::in_file(
            name,
            format!("cannot connect: {failure}"),
            "check the host's name, and that it is on and can be reached",
        ),
    })
}

fn prepare(stream: TcpStream) -> io::Result<TcpStream> {
    // Each key must leave at once, since the next waits for its answer.
    stream.set_nodelay(true)?;
    stream.set_write_timeout(Some(WRITE_TIMEOUT))?;
    Ok(stream)
}

impl Stream for TcpStream {
    fn set_timeout(&mut self, timeout: Duration) -> io::Result<()> {
        self.set_read_timeout(Some(timeout))
    }

    fn set_dtr(&mut self, _on: bool) -> io::Result<()> {
        Err(ErrorKind::Unsupported.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::io::{Read, Write};
    use std::net::TcpListener;

    #[test]
    fn a_connection_carries_bytes_times_out_and_notices_its_end() {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let mut line =
            connect("tcp:x", "127.0.0.1", listener.local_addr().unwrap().port()).unwrap();
        let (mut far, _) = listener.accept().unwrap();
        assert_eq!(line.receive(Duration::ZERO).unwrap(), None);

        line.send(&[0xFF]).unwrap();
        let mut byte = [0];
        far.read_exact(&mut byte).unwrap();
        far.write_all(&[byte[0], 0]).unwrap();
        drop(far);
        let long = Duration::from_secs(60);
        assert_eq!(line.receive(long).unwrap(), Some(0xFF));
        assert_eq!(line.receive(long).unwrap(), Some(0));
        assert!(line.receive(long).is_err());
    }
}
