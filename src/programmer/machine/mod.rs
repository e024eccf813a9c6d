//! The real MDS, Vector and OSI, worked through their monitors.

use super::Connection;
use super::link::Link;
use crate::device::Setup;
use crate::error::{Error, Result};
use crate::port::Line;
use crate::prom::Part;
use crate::user::User;

pub(super) fn link<'a>(
    _line: Box<dyn Line>,
    connection: &Connection,
    _setup: &Setup,
    _part: Part,
    _user: &'a dyn User,
) -> Result<Box<dyn Link + 'a>> {
    let cause = format!("a real {} cannot be reached yet", connection.model);
    Err(Error::usage(cause, "use -d hveprom"))
}
