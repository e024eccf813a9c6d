//! A TCP line whose far end may turn out to speak telnet, as many terminal servers and emulators do.
//!
//! It is only for text. A server that does not undo telnet's escapes would add bytes to binary data.

use super::Line;
use std::io;
use std::time::Duration;

const IAC: u8 = 0xFF;
const WILL: u8 = 0xFB;
const DO: u8 = 0xFD;
const DONT: u8 = 0xFE;
const WONT: u8 = 0xFC;
const ECHO: u8 = 1;
const SUPPRESS_GO_AHEAD: u8 = 3;

/// Some servers take all that comes for negotiation, until the line has been quiet for a while.
const AFTER_NEGOTIATION: Duration = Duration::from_millis(1200);
const REST_OF_COMMAND: Duration = Duration::from_secs(1);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum FarEnd {
    /// Nothing has come from it yet.
    Unknown,
    Raw,
    Telnet,
}

pub(super) struct MaybeTelnet {
    line: Box<dyn Line>,
    far_end: FarEnd,
    silent_until: Duration,
}

impl MaybeTelnet {
    pub fn boxed(line: Box<dyn Line>) -> Box<dyn Line> {
        Box::new(Self { line, far_end: FarEnd::Unknown, silent_until: Duration::ZERO })
    }

    /// Takes what follows an IAC. The far end may echo, and need not wait for turns; no more.
    fn take_command(&mut self) -> io::Result<()> {
        let Some(verb @ WILL..=DONT) = self.line.receive(REST_OF_COMMAND)? else { return Ok(()) };
        let Some(option) = self.line.receive(REST_OF_COMMAND)? else { return Ok(()) };
        self.far_end = FarEnd::Telnet;
        self.silent_until = self.now() + AFTER_NEGOTIATION;
        match (verb, option) {
            (WILL, ECHO | SUPPRESS_GO_AHEAD) => self.line.send(&[IAC, DO, option]),
            (WILL, _) => self.line.send(&[IAC, DONT, option]),
            (DO, _) => self.line.send(&[IAC, WONT, option]),
            _ => Ok(()),
        }
    }
}

impl Line for MaybeTelnet {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        std::thread::sleep(self.silent_until.saturating_sub(self.now()));
        let mut escaped = Vec::new();
        for &byte in bytes {
            escaped.push(byte);
            escaped.extend((byte == b'\r' && self.far_end == FarEnd::Telnet).then_some(0));
        }
        self.line.send(&escaped)
    }

    fn receive(&mut self, timeout: Duration) -> io::Result<Option<u8>> {
        let deadline = self.now() + timeout;
        loop {
            let left = deadline.saturating_sub(self.now());
            match (self.line.receive(left)?, self.far_end) {
                (Some(IAC), FarEnd::Unknown | FarEnd::Telnet) => self.take_command()?,
                (Some(byte), FarEnd::Unknown) => {
                    self.far_end = FarEnd::Raw;
                    return Ok(Some(byte));
                }
                (byte, _) => return Ok(byte),
            }
            if left.is_zero() {
                return Ok(None);
            }
        }
    }

    fn set_dtr(&mut self, on: bool) -> io::Result<()> {
        self.line.set_dtr(on)
    }

    fn now(&self) -> Duration {
        self.line.now()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::io::{Read, Write};
    use std::net::TcpListener;

    /// What is heard of `greeting`, and what the far end gets once a CR has been sent.
    fn exchange(greeting: &[u8]) -> (Option<u8>, Vec<u8>) {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let port = listener.local_addr().unwrap().port();
        let line = crate::port::tcp::connect("tcp:x", "127.0.0.1", port).unwrap();
        let (mut line, (mut far, _)) = (MaybeTelnet::boxed(line), listener.accept().unwrap());
        far.write_all(greeting).unwrap();
        let heard = line.receive(Duration::from_secs(60)).unwrap();
        line.send(b"\r").unwrap();
        drop(line);
        let mut got = Vec::new();
        far.read_to_end(&mut got).unwrap();
        (heard, got)
    }

    #[test]
    fn only_a_far_end_that_negotiates_is_answered_and_gets_a_nul_after_cr() {
        assert_eq!(exchange(b"."), (Some(b'.'), b"\r".into()));
        let (heard, got) = exchange(&[IAC, WILL, ECHO, IAC, DO, 24, b'.']);
        assert_eq!((heard, got), (Some(b'.'), vec![IAC, DO, ECHO, IAC, WONT, 24, b'\r', 0]));
    }
}
