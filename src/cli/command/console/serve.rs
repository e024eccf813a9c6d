//! An emulated machine on a pseudo-terminal or a port.
