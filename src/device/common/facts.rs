//! What is fixed about a device.

use super::wiring::Slot;
use crate::driver::Original;
use crate::prom::Part;
use crate::time::Clock;

pub(crate) struct Facts {
    pub name: &'static str,
    pub title: &'static str,
    pub cpu: &'static str,
    pub clock: Clock,
    /// The first is the default, and fills a socket.
    pub parts: &'static [Part],
    /// Those of them for which the board has sockets.
    pub board_parts: &'static [Part],
    pub sockets: &'static [&'static str],
    /// The one of them that can also program.
    pub programming_slot: Option<Slot>,
    /// What the manual calls the programming voltage.
    pub voltage: &'static str,
    /// The maker's driver, where a manual holds it.
    pub original: Option<Original>,
    /// Where a driver with no addresses of its own is put.
    pub driver_start: u16,
    /// The same for a monitor.
    pub monitor_start: u16,
}
