//! Serial ports and TCP connections.
