//! The 450's address jumpers, mode switch, wait diode and reset jumper.

use super::{ACIA, System, USUAL_PROGRAMMER, USUAL_SOCKETS};
use crate::device::common::table::Table;
use crate::device::common::wiring::{
    Placement, Setting, Slot, Wiring, address_line, blocks, within,
};
use crate::error::Result;
use crate::image::Image;
use crate::prom::Part;
use crate::time::Clock;
use std::ops::RangeInclusive;

const SOCKET: u32 = 0x200;
/// From here up the S6834 needs the stretched clock (manual, "PROM Operation").
const FASTEST_PLAIN_CLOCK: Clock = Clock::khz(750);

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Jumpers {
    address: u16,
    /// A12 is left out of BEM.
    eight_k: bool,
    pub(super) programmer: u16,
    /// Unset, the operator puts the switch where the work needs it.
    pub(super) program_mode: Option<bool>,
    /// Unset, it is fitted on a board that has chips in its sockets.
    pub(super) wait_diode: Option<bool>,
    /// The one-shot's inverted output goes to PB4.
    pub(super) pb4: bool,
    /// The system's reset reaches the PIA, which otherwise has only its own at power-on.
    pub(super) j2: bool,
}

impl Default for Jumpers {
    fn default() -> Self {
        Self {
            address: USUAL_SOCKETS,
            eight_k: false,
            programmer: USUAL_PROGRAMMER,
            program_mode: None,
            wait_diode: None,
            pb4: true,
            j2: false,
        }
    }
}

impl Jumpers {
    pub(in crate::device) fn fresh() -> Self {
        Self { program_mode: Some(false), wait_diode: Some(true), ..Self::default() }
    }

    pub(in crate::device) fn read(table: &mut Table, system: Option<&System>) -> Result<Self> {
        let jumpers = Self {
            address: table.address("address", 0x1000)?.unwrap_or(USUAL_SOCKETS),
            eight_k: table.choice("size", &[("4K", false), ("8K", true)])? == Some(true),
            programmer: table.address("programmer", 0x100)?.unwrap_or(USUAL_PROGRAMMER),
            program_mode: table.choice("mode", &[("normal", false), ("program", true)])?,
            wait_diode: table.flag("wait_diode")?,
            pb4: table.flag("pb4")?.unwrap_or(true),
            j2: table.flag("j2")?.unwrap_or(false),
        };
        table.check_all_taken()?;
        if jumpers.eight_k && !jumpers.address.is_multiple_of(0x2000) {
            let cause = format!("an 8K board cannot start at {:04X}", jumpers.address);
            return Err(table.error(&["address"], cause, "give a multiple of 2000"));
        }
        match jumpers.clash(system) {
            Some(clash) => Err(table.error(
                &["address", "programmer", "size", "ram"],
                clash,
                "move one of them",
            )),
            None => Ok(jumpers),
        }
    }

    pub(in crate::device) fn plan(image: &Image, system: Option<&System>) -> Result<Self, String> {
        within(image, 0x10000)?;
        let (address, eight_k) = match (&blocks(image, 0x1000)[..], &blocks(image, 0x2000)[..]) {
            ([], _) => (USUAL_SOCKETS, false),
            (&[address], _) => (address as u16, false),
            (_, &[address]) => (address as u16, true),
            _ => return Err("the board fills one aligned 4K or one aligned 8K".into()),
        };
        let jumpers = Self { address, eight_k, ..Self::fresh() };
        jumpers.clash(system).map_or(Ok(jumpers), Err)
    }

    pub(super) fn sockets(&self) -> RangeInclusive<u16> {
        self.address..=self.address + if self.eight_k { 0x1FFF } else { 0x0FFF }
    }

    /// The manual forbids either half of the board an address that is in use.
    pub(super) fn clash(&self, system: Option<&System>) -> Option<String> {
        let sockets = self.sockets();
        let range = format!("the sockets at {:04X}-{:04X}", sockets.start(), sockets.end());
        let programmer = format!("the programmer at {:04X}", self.programmer);
        if sockets.contains(&self.programmer) {
            return Some(format!("{range} overlap {programmer}"));
        }
        let standard = System::default();
        let system = system.unwrap_or(&standard);
        [(sockets, range), (self.programmer..=self.programmer + 0xFF, programmer)]
            .into_iter()
            .find_map(|(range, name)| {
                let cpu = (*range.end() >= ACIA).then(|| "the 400's ACIA and monitor".to_string());
                Some(format!("{name} would overlap {}", cpu.or(system.occupant(&range))?))
            })
    }
}

impl Wiring for Jumpers {
    /// A9–A12 choose the socket, so a 4K board uses the half that its own A12 selects.
    fn place(&self, slot: Slot) -> Result<Placement, String> {
        if self.program_mode == Some(true) {
            return Err("the mode switch is at P, which takes the sockets off the bus".into());
        }
        let address = u32::from(self.address & 0xE000) + slot.0 as u32 * SOCKET;
        if !self.sockets().contains(&(address as u16)) {
            let used = if slot.0 < 8 { "8-15" } else { "0-7" };
            return Err(format!("a 4K board at {:04X} uses sockets {used}", self.address));
        }
        Ok(Placement { address, stride: 1, size: SOCKET as usize })
    }

    fn settings(&self) -> Vec<Setting> {
        let mode = if self.program_mode == Some(true) { "program" } else { "normal" };
        let mut settings = vec![
            Setting::new(
                "address",
                format!("{:04X}", self.address),
                "of the sockets: a multiple of the size",
            ),
            Setting::new("size", if self.eight_k { "8K" } else { "4K" }, "\"4K\" or \"8K\""),
            Setting::new("programmer", format!("{:04X}", self.programmer), "the PIA's page"),
            Setting::new("mode", mode, "\"normal\" or \"program\""),
            Setting::new(
                "wait_diode",
                self.wait_diode != Some(false),
                "D4, which stretches the clock",
            ),
            Setting::new("pb4", self.pb4, "true: PB4 is low during a pulse"),
        ];
        // Left out where it is not needed, so that 0.1.0 can still read the file.
        if self.j2 {
            settings.push(Setting::new("j2", true, "true: the system's reset reaches the PIA"));
        }
        settings
    }

    fn bench_notes(&self) -> Vec<(&'static str, String)> {
        let lines = |address, bits: RangeInclusive<u32>| {
            bits.map(|bit| address_line(address, bit)).collect::<Vec<_>>().join(", ")
        };
        let bem = match self.eight_k {
            true => format!(
                "8K at {:04X}: {}; A12 left to R11",
                self.address,
                lines(self.address, 13..=15)
            ),
            false => format!("4K at {:04X}: {}", self.address, lines(self.address, 12..=15)),
        };
        let mode = if self.program_mode == Some(true) { "P (program)" } else { "N (normal)" };
        let diode = match self.wait_diode {
            Some(false) => "left out",
            _ => "fitted; the 400 needs its two-speed clock",
        };
        let mut notes = vec![
            ("BEM", bem),
            (
                "BEP",
                format!(
                    "programmer at {:02X}XX: {}",
                    self.programmer >> 8,
                    lines(self.programmer, 8..=15)
                ),
            ),
            ("Mode switch", mode.into()),
            ("Wait diode D4", diode.into()),
            ("PB4", if self.pb4 { "jumpered to the one-shot" } else { "open" }.into()),
        ];
        notes.extend(self.j2.then(|| ("J2", "fitted; leave out R9 and C2".into())));
        notes
    }

    fn too_fast_for(&self, _part: Part, clock: Clock) -> Option<String> {
        (self.wait_diode == Some(false) && clock.period <= FASTEST_PLAIN_CLOCK.period).then(|| {
            format!(
                "a clock of {} MHz with no wait diode, against less than {} MHz",
                clock.mhz(),
                FASTEST_PLAIN_CLOCK.mhz()
            )
        })
    }
}
