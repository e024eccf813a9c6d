//! The operands `serial:DEVICE` and `tcp:HOST:PORT`.

use crate::error::{Error, Result};
use std::fmt;

/// Where a real programmer is.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Port {
    Serial(String),
    Tcp { host: String, port: u16 },
}

impl Port {
    /// `None` if `operand` starts with neither `serial:` nor `tcp:`.
    pub fn parse(operand: &str) -> Result<Option<Self>> {
        let wrong = |cause: &str, cure: &str| Err(Error::in_file(operand, cause, cure));
        if let Some(device) = operand.strip_prefix("serial:") {
            if device.is_empty() {
                return wrong("no port is named", "write serial:/dev/ttyUSB0 or serial:COM3");
            }
            return Ok(Some(Self::Serial(device.into())));
        }
        let Some(address) = operand.strip_prefix("tcp:") else { return Ok(None) };
        let cure = "write tcp:HOST:PORT, such as tcp:127.0.0.1:4010";
        let (host, port) = address.trim_start_matches("//").rsplit_once(':').unwrap_or_default();
        let host = host.strip_prefix('[').and_then(|host| host.strip_suffix(']')).unwrap_or(host);
        match port.parse() {
            _ if host.is_empty() => wrong("it needs both a host and a port", cure),
            Ok(0) | Err(_) => wrong("the port is not a number from 1 to 65535", cure),
            Ok(port) => Ok(Some(Self::Tcp { host: host.into(), port })),
        }
    }
}

impl fmt::Display for Port {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Serial(device) => write!(f, "serial:{device}"),
            Self::Tcp { host, port } if host.contains(':') => write!(f, "tcp:[{host}]:{port}"),
            Self::Tcp { host, port } => write!(f, "tcp:{host}:{port}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_port_is_shown_as_it_was_written() {
        for operand in ["serial:/dev/ttyUSB0", "serial:COM3", "tcp:localhost:23", "tcp:[::1]:4010"]
        {
            assert_eq!(Port::parse(operand).unwrap().unwrap().to_string(), operand);
        }
    }

    #[test]
    fn other_operands_are_not_ports() {
        for operand in ["u11.prom", "./serial:x", "C:\\chips\\u11.prom", "tcp"] {
            assert_eq!(Port::parse(operand).unwrap(), None);
        }
    }

    #[test]
    fn half_an_address_gets_an_example() {
        for operand in ["serial:", "tcp:", "tcp:4010", "tcp::4010", "tcp:a:0", "tcp:a:65536"] {
            let error = Port::parse(operand).unwrap_err().to_string();
            assert!(error.starts_with(operand) && error.contains("; write "), "{error}");
        }
    }
}
