//! Why a chip differs from its image, where the original driver could not say.

use super::{Addressing, Wiped};
use crate::device::{Device, Fault};
use crate::diagnosis::{Compared, Comparison, Erasure, Finding, Given, explain};
use crate::image::Image;
use crate::programmer::{Failure, Mismatch, Report, Wanted};
use crate::prom::{Part, StuckBit};

const MOST_STUCK_BITS: usize = 4;

/// The stuck bits that spoil the image, and the chip as it would read with those cells sound.
/// `None` if there is nothing to explain, or the run went too wrong for that.
fn stuck_bits(wanted: Wanted, report: &Report) -> Option<(Vec<Finding>, Vec<u8>)> {
    let finished =
        matches!(report.failure, None | Some(Failure::Machine(Fault::Contradicted { .. })));
    let mut found = report.found.clone().filter(|_| finished && report.differs())?;
    let spoils = |stuck: &&StuckBit| {
        let byte = wanted.get(stuck.offset.index()).copied().flatten();
        byte.is_some_and(|byte| (byte >> stuck.bit & 1 != 0) != stuck.level)
    };
    let stuck: Vec<_> = report.figures.stuck_bits.iter().filter(spoils).copied().collect();
    for stuck in &stuck {
        found[stuck.offset.index()] ^= 1 << stuck.bit;
    }
    Some((stuck.into_iter().take(MOST_STUCK_BITS).map(Finding::StuckBit).collect(), found))
}

impl From<Addressing> for Given {
    fn from(Addressing { origin, base, invert, reverse }: Addressing) -> Self {
        Self { invert, reverse, base: base.is_some(), origin: origin.is_some() }
    }
}

/// What a verify was of.
#[derive(Clone, Copy)]
pub(super) struct Verified<'a> {
    pub part: Part,
    pub compared: Compared,
    pub addressing: Addressing,
    /// The whole image, and its address that meets the chip's byte 0. None on a board.
    pub image: Option<(&'a Image, u32)>,
}

pub(super) fn of_verify(wanted: Wanted, report: &Report, verified: Verified) -> Vec<Finding> {
    let Some((mut findings, found)) = stuck_bits(wanted, report) else { return Vec::new() };
    let Verified { part, compared, addressing, image } = verified;
    let (erased, given) = (Some(part.erased()), addressing.into());
    let patterns = explain(&Comparison { wanted, found: &found, erased, compared, given, image });
    findings.extend(patterns.into_iter().map(Finding::Pattern));
    findings
}

/// How a burn was done.
#[derive(Clone, Copy)]
pub(super) struct Burned {
    pub part: Part,
    /// None for the HV programmer.
    pub device: Option<Device>,
    /// Whether the programming switch was on.
    pub voltage: bool,
    /// The cure, should the chip turn out not to have been erased. None for a real chip.
    pub erasure: Option<Erasure>,
}

pub(super) fn of_burn(wanted: Wanted, report: &Report, burned: Burned) -> Vec<Finding> {
    let Some((mut findings, found)) = stuck_bits(wanted, report) else { return Vec::new() };
    let Burned { part, device, voltage, erasure } = burned;
    let (erased, held) = (part.erased(), &report.held);
    let rest = Mismatch::between(wanted, &found);
    let was_programmed =
        |wrong: &Mismatch| wrong.wrongly_programmed(erased) & (held[wrong.offset] ^ erased) != 0;
    if rest.iter().any(was_programmed) {
        let factory = is_from_the_factory(part, held).then_some(part);
        let merge = uncovered(part, wanted, held).is_some();
        findings
            .push(Finding::NotErased { factory, cure: erasure.unwrap_or(Erasure::Lamp { merge }) });
    }
    if rest.iter().any(|wrong| wrong.still_erased(erased) != 0) {
        findings.push(match device {
            Some(device) if !voltage => Finding::VoltageOff(device.facts().voltage),
            Some(Device::Mds) if !findings.is_empty() => Finding::StoppedEarly,
            _ if report.burned && *held == found => Finding::Unchanged,
            _ if !report.burned && report.figures.pulses == 0 => Finding::NoPulse,
            _ => Finding::SmallDose,
        });
    }
    findings
}

/// Whether a chip that reads `held` has only what its maker programmed.
pub(super) fn is_from_the_factory(part: Part, held: &[u8]) -> bool {
    let factory = part.ratings().factory;
    factory != part.erased() && held.iter().all(|&byte| byte == factory)
}

/// The programmed bytes of a chip that reads `held`, which erasing it would lose.
pub(super) fn uncovered(part: Part, wanted: Wanted, held: &[u8]) -> Option<Wiped> {
    let is_lost =
        |&at: &usize| held[at] != part.erased() && wanted.get(at).is_none_or(Option::is_none);
    let lost: Vec<_> = (0..held.len()).filter(is_lost).collect();
    let offsets = *lost.first()?..=*lost.last()?;
    (!is_from_the_factory(part, held)).then_some(Wiped { socket: None, bytes: lost.len(), offsets })
}

pub(super) fn erasure_for(part: Part, wanted: Wanted, held: &[u8]) -> Erasure {
    if uncovered(part, wanted, held).is_some() { Erasure::Patch } else { Erasure::Whole }
}
