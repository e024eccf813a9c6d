//! One image laid over another, for a comparison in which no programmer takes part.

use super::{Addressing, NamedImage};
use crate::address::typed;
use crate::diagnosis::{Compared, Comparison, Finding, explain};
use crate::error::{Error, Result};
use crate::image::Image;
use crate::programmer::{Mismatch, Report};
use crate::text::counted;
use crate::user::User;

/// A dump whose addresses spread wider than this is compared, but no pattern is looked for.
const WIDEST_EXPLAINED: u64 = 32 << 20;

pub(super) struct Overlay<'a> {
    image: &'a Image,
    dump: &'a Image,
    addressing: Addressing,
    /// The image's address that meets the dump's first byte.
    pub base: u32,
    /// The dump's first address.
    start: u32,
    /// From the dump's first byte to its last.
    extent: u64,
}

/// Where the two have addresses in common, those meet. Otherwise the dump is taken for a chip:
/// its first byte meets the start of the aligned window in which the image lies, if there is one,
/// and else the image's first byte.
fn natural_base(image: &NamedImage, dump: &NamedImage, addressing: Addressing) -> Option<u32> {
    let (first, last) = image.image.span()?.into_inner();
    let (start, end) = dump.image.span()?.into_inner();
    let has_addresses = image.addressed || addressing.origin.is_some();
    if dump.addressed && has_addresses && first <= end && start <= last {
        return Some(start);
    }
    let aligned = u64::from(first) & !(dump.extent().next_power_of_two() - 1);
    Some(if u64::from(last) - aligned < dump.extent() { aligned as u32 } else { first })
}

impl<'a> Overlay<'a> {
    pub fn of(
        user: &dyn User,
        image: &'a NamedImage,
        dump: &'a NamedImage,
        addressing: Addressing,
    ) -> Result<Self> {
        let no_data = |name| Error::in_file(name, "it holds no data", "give an image with some");
        let start = *dump.image.span().ok_or_else(|| no_data(&dump.name))?.start();
        let natural = natural_base(image, dump, addressing).ok_or_else(|| no_data(&image.name))?;
        let (base, extent) = (addressing.base.unwrap_or(natural), dump.extent());
        if addressing.reverse && !extent.is_power_of_two() {
            let cause =
                format!("--reverse needs a whole chip, and it has {}", counted(extent, "byte"));
            return Err(Error::in_file(
                &dump.name,
                cause,
                "pad it with `promtool convert -p PART`",
            ));
        }
        let overlay =
            Self { image: &image.image, dump: &dump.image, addressing, base, start, extent };
        let window = format!("{base:04X}-{:04X}", u64::from(base) + extent - 1);
        match overlay.covered() {
            0 => {
                let cause = format!(
                    "it has no data in {window}, only at {}",
                    image.image.describe_ranges()
                );
                return Err(Error::in_file(
                    &image.name,
                    cause,
                    format!("try --base {}", typed(natural)),
                ));
            }
            covered if covered < image.image.len() => {
                let left_out = counted(image.image.len() - covered, "byte");
                user.note(&format!("{}: left out {left_out} outside {window}", image.name));
            }
            _ if addressing.base.is_none() && base != 0 => user.note(&format!(
                "{}: address {base:04X} meets the first byte of {}, which is offset 0",
                image.name, dump.name
            )),
            _ => {}
        }
        Ok(overlay)
    }

    /// The offset in the dump that an address of the image meets, if it is within the dump.
    fn offset_of(&self, address: u32) -> Option<u32> {
        let offset = address.checked_sub(self.base).filter(|&at| u64::from(at) < self.extent)?;
        Some(if self.addressing.reverse { (self.extent - 1) as u32 - offset } else { offset })
    }

    /// The image's bytes that count. `--base` leaves out those beyond the dump.
    fn cells(&self) -> impl Iterator<Item = (u32, u8)> {
        let counts = |&(address, _): &(u32, u8)| {
            self.addressing.base.is_none() || self.offset_of(address).is_some()
        };
        self.image.cells().filter(counts)
    }

    pub fn covered(&self) -> usize {
        self.cells().count()
    }

    fn in_dump(&self, address: u32) -> Option<(usize, u8)> {
        let offset = self.offset_of(address)?;
        Some((offset as usize, self.dump.get(self.start + offset)?))
    }

    /// `erased` is None where nothing gives the erased value.
    pub fn compare(&self, erased: Option<u8>) -> Report {
        let differs = |(address, expected)| {
            let (offset, found) = self.in_dump(address)?;
            (found != expected).then_some(Mismatch { offset, expected, found })
        };
        let mut mismatches: Vec<_> = self.cells().filter_map(differs).collect();
        if self.addressing.reverse {
            mismatches.reverse();
        }
        let lacking = Image::from_cells(self.cells().filter(|&(at, _)| self.in_dump(at).is_none()));
        let mut findings = if mismatches.is_empty() { Vec::new() } else { self.patterns(erased) };
        findings.extend(lacking.span().map(|addresses| Finding::Lacking {
            bytes: lacking.len(),
            addresses,
            // A base leaves out what lies beyond the dump, but not what falls in its gaps.
            base:
                (findings.is_empty() && self.dump.len() as u64 == self.extent).then_some(self.base),
        }));
        Report { mismatches, lacking, findings, ..Report::default() }
    }

    fn patterns(&self, erased: Option<u8>) -> Vec<Finding> {
        if self.extent > WIDEST_EXPLAINED {
            return Vec::new();
        }
        let found = self.dump.window(self.start, self.extent as usize);
        let found: Vec<_> = found.into_iter().map(|byte| byte.or(erased).unwrap_or(0xFF)).collect();
        let mut wanted = vec![None; found.len()];
        for (address, byte) in self.cells() {
            if let Some((offset, _)) = self.in_dump(address) {
                wanted[offset] = Some(byte);
            }
        }
        let comparison = Comparison {
            wanted: &wanted,
            found: &found,
            erased,
            compared: Compared::Dump,
            given: self.addressing.into(),
            image: Some((self.image, self.base)),
        };
        explain(&comparison).into_iter().map(Finding::Pattern).collect()
    }
}
