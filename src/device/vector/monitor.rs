//! Vector's own serial monitors, and the change that a driver needs to run under one of them.

use crate::device::common::remark::Remark;
use crate::image::Image;

const CALL: u8 = 0xCD;
const JUMP: u8 = 0xC3;

/// Where both drivers expect the two routines, as they come.
const EXPECTED: Routines = Routines { key: 0xC003, print: 0xC008 };
/// The original driver's calls to those two.
const ORIGINAL_CALLS: [u32; 6] = [0x2C22, 0x2C8B, 0x2D45, 0x2D52, 0x2D58, 0x2DFD];

/// The two routines of a monitor that a driver calls.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Routines {
    /// Returns Z if there is no key, and else the key in A.
    pub key: u16,
    /// Prints A.
    pub print: u16,
}

/// One of Vector's monitors.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct VectorMonitor {
    pub name: &'static str,
    /// Where its ROM begins, which is where it starts from cold.
    pub origin: u16,
    pub routines: Routines,
    /// The `LD SP,nnnn` at which it comes back to its prompt.
    pub restart: u16,
    /// Offsets and opcodes by which its ROM is known. Users changed ports and addresses in these
    /// ROMs, so a hash would know too few of them.
    marks: &'static [(u16, u8)],
}

impl VectorMonitor {
    pub const V2_0C: Self = Self {
        name: "2.0C",
        origin: 0xC000,
        routines: Routines { key: 0xC0DC, print: 0xC098 },
        restart: 0xC00B,
        marks: &[(0x00, JUMP), (0x03, 0x3E), (0x0B, 0x31), (0x98, 0xF5), (0xDC, 0xDB)],
    };

    pub const V4_0C: Self = Self {
        name: "4.0C",
        origin: 0xE000,
        routines: Routines { key: 0xE00C, print: 0xE009 },
        restart: 0xE052,
        marks: &[(0x00, JUMP), (0x02, 0xE0), (0x09, JUMP), (0x0C, JUMP), (0x52, 0x31)],
    };

    pub(super) const ALL: [&'static Self; 2] = [&Self::V2_0C, &Self::V4_0C];

    /// Whether this is the ROM whose bytes `at_offset` gives.
    pub fn is(&self, at_offset: impl Fn(u16) -> Option<u8>) -> bool {
        self.marks.iter().all(|&(offset, byte)| at_offset(offset) == Some(byte))
    }

    /// The address of the word, low byte first, that the monitor loads its stack pointer from.
    pub fn stack_word(&self) -> u16 {
        self.restart + 1
    }

    /// The driver with its two monitor addresses changed to this monitor's, as Vector's listing
    /// tells the user to do. Only the original and the built-in driver are changed: in any other
    /// program, what looks like a call could be data.
    pub fn adapt(&self, driver: Image) -> (Image, Option<Remark>) {
        let (monitor, Routines { key, print }) = (self.name, self.routines);
        let calls = calls_to_monitor(&driver);
        let is_original = calls.iter().map(|&(at, _)| at).eq(ORIGINAL_CALLS);
        if !is_original && !driver.runs().map(|(_, bytes)| bytes).eq([super::DRIVER]) {
            let remark = Remark::DriverNotAdapted { monitor, key, print };
            return (driver, (!calls.is_empty()).then_some(remark));
        }
        let mut cells: std::collections::BTreeMap<_, _> = driver.cells().collect();
        for (at, routine) in calls {
            let ours = if routine == EXPECTED.key { key } else { print };
            cells.extend((at + 1..).zip(ours.to_le_bytes()));
        }
        let adapted = Image::from_cells(cells).with_entry(driver.entry());
        (adapted, Some(Remark::DriverAdapted { monitor, key, print }))
    }
}

/// What look like calls and jumps to the two expected routines, and where each leads.
fn calls_to_monitor(driver: &Image) -> Vec<(u32, u16)> {
    let call = |(at, code): (u32, &[u8])| {
        let routine = u16::from_le_bytes([code[1], code[2]]);
        let calls =
            matches!(code[0], CALL | JUMP) && [EXPECTED.key, EXPECTED.print].contains(&routine);
        calls.then_some((at, routine))
    };
    driver
        .runs()
        .flat_map(|(start, bytes)| (start..).zip(bytes.windows(3)))
        .filter_map(call)
        .collect()
}
