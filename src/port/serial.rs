//! A serial port of this computer.

use super::settings::Parity;
use super::stream::{Stream, StreamLine};
use super::{Line, LineSettings};
use crate::error::{Error, Result};
use crate::text::listed;
use serialport::{DataBits, ErrorKind, SerialPort, StopBits};
use std::io;
use std::time::Duration;

pub(super) fn open(name: &str, device: &str, settings: LineSettings) -> Result<Box<dyn Line>> {
    let framing = settings.framing;
    let opened = serialport::new(device, settings.baud.get())
        .data_bits(if framing.has_eight_bits() { DataBits::Eight } else { DataBits::Seven })
        .parity(match framing.parity {
            Parity::None => serialport::Parity::None,
            Parity::Even => serialport::Parity::Even,
            Parity::Odd => serialport::Parity::Odd,
        })
        .stop_bits(if framing.stop_bits == 2 { StopBits::Two } else { StopBits::One })
        // A machine whose CTS is wired to our DTR sends nothing without it.
        .dtr_on_open(true)
        .open();
    opened.map(StreamLine::boxed).map_err(|error| explain(name, device, settings, &error, &ports()))
}

fn ports() -> Vec<String> {
    let ports = serialport::available_ports().unwrap_or_default();
    let mut names: Vec<_> = ports.into_iter().map(|port| port.port_name).collect();
    names.sort();
    names
}

fn explain(
    name: &str,
    device: &str,
    settings: LineSettings,
    error: &serialport::Error,
    ports: &[String],
) -> Error {
    // Windows gives one error for a port that is missing and one that is in use.
    let exists = !cfg!(windows) || ports.iter().any(|port| port.eq_ignore_ascii_case(device));
    let (cause, cure) = match error.kind() {
        ErrorKind::NoDevice if exists => (
            "another program has the port open".into(),
            "close that program, which may be a terminal such as minicom, screen or PuTTY",
        ),
        ErrorKind::NoDevice | ErrorKind::Io(io::ErrorKind::NotFound) => {
            ("there is no such port".into(), "plug the adapter in, and check the name")
        }
        ErrorKind::Io(io::ErrorKind::PermissionDenied) => (
            "you are not allowed to open the port".into(),
            "join the group that owns it (often dialout or uucp), and log in again",
        ),
        _ => (
            format!("cannot open it as a serial port at {settings}: {error}"),
            "check that it is a serial port, and that it can run at that rate",
        ),
    };
    let ports = match ports {
        [] => "This computer lists no serial ports".into(),
        _ => format!("This computer has {}", listed(ports, "and")),
    };
    Error::in_file(name, cause, format!("{cure}. {ports}"))
}

impl Stream for Box<dyn SerialPort> {
    fn set_timeout(&mut self, timeout: Duration) -> io::Result<()> {
        Ok(SerialPort::set_timeout(self.as_mut(), timeout)?)
    }

    fn set_dtr(&mut self, on: bool) -> io::Result<()> {
        Ok(self.write_data_terminal_ready(on)?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::port::Framing;

    #[test]
    fn a_port_that_will_not_open_gets_its_cause_its_cure_and_the_ports_that_exist() {
        let settings = LineSettings { baud: 9600.try_into().unwrap(), framing: Framing::EIGHT_N_1 };
        let ports = ["COM1".into(), "COM3".into()];
        for (kind, words) in [
            (ErrorKind::NoDevice, "has the port open; close"),
            (ErrorKind::Io(io::ErrorKind::NotFound), "no such port; plug"),
            (ErrorKind::Io(io::ErrorKind::PermissionDenied), "to open the port; join"),
            (ErrorKind::Unknown, "at 9600 baud 8N1: why; check"),
        ] {
            let error = serialport::Error::new(kind, "why");
            let text = explain("serial:COM3", "COM3", settings, &error, &ports).to_string();
            assert!(text.contains(words) && text.ends_with("has COM1 and COM3"), "{text}");
        }
    }
}
