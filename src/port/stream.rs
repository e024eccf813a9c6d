//! A line over anything that reads and writes with a timeout.

use super::Line;
use std::collections::VecDeque;
use std::io::{self, ErrorKind, Read, Write};
use std::time::{Duration, Instant};

/// No line has flow control, so a write that blocks for this long will never finish.
pub(super) const WRITE_TIMEOUT: Duration = Duration::from_secs(5);

/// The systems take a timeout of zero to mean none at all.
const SHORTEST_TIMEOUT: Duration = Duration::from_millis(1);

pub(super) trait Stream: Read + Write {
    /// For the reads and writes that follow.
    fn set_timeout(&mut self, timeout: Duration) -> io::Result<()>;

    fn set_dtr(&mut self, on: bool) -> io::Result<()>;
}

pub(super) struct StreamLine<S> {
    stream: S,
    received: VecDeque<u8>,
    opened: Instant,
}

impl<S: Stream + 'static> StreamLine<S> {
    pub fn boxed(stream: S) -> Box<dyn Line> {
        Box::new(Self { stream, received: VecDeque::new(), opened: Instant::now() })
    }
}

impl<S: Stream> Line for StreamLine<S> {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.stream.set_timeout(WRITE_TIMEOUT)?;
        self.stream.write_all(bytes)
    }

    fn receive(&mut self, timeout: Duration) -> io::Result<Option<u8>> {
        let start = Instant::now();
        while self.received.is_empty() {
            self.stream
                .set_timeout(timeout.saturating_sub(start.elapsed()).max(SHORTEST_TIMEOUT))?;
            let mut buffer = [0; 256];
            match self.stream.read(&mut buffer) {
                Ok(0) => {
                    return Err(io::Error::new(ErrorKind::UnexpectedEof, "the other end closed"));
                }
                Ok(count) => self.received.extend(&buffer[..count]),
                Err(error) => match error.kind() {
                    ErrorKind::TimedOut | ErrorKind::WouldBlock => break,
                    ErrorKind::Interrupted => {}
                    _ => return Err(error),
                },
            }
        }
        Ok(self.received.pop_front())
    }

    fn set_dtr(&mut self, on: bool) -> io::Result<()> {
        self.stream.set_dtr(on)
    }

    fn now(&self) -> Duration {
        self.opened.elapsed()
    }
}
