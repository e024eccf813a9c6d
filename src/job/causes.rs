//! Why a chip differs from its image, where the original driver could not say.

use super::Report;
use super::chip::Order;
use crate::device::{Device, Task};
use crate::diagnosis::{Compared, Comparison, Given, explain};
use crate::prom::{Chip, StuckBit};

const MOST_STUCK_BITS: usize = 4;

pub(super) fn of(order: Order, before: &Chip, after: &Chip, report: &Report) -> Vec<String> {
    if report.mismatches.is_empty() {
        return Vec::new();
    }
    let part = after.part();
    let mut found = after.contents();
    let spoils = |stuck: &StuckBit| {
        order.wanted[stuck.offset.index()]
            .is_some_and(|byte| (byte >> stuck.bit & 1 != 0) != stuck.level)
    };
    let stuck: Vec<_> = after.stuck_bits().filter(spoils).collect();
    let mut causes: Vec<String> = stuck.iter().take(MOST_STUCK_BITS).map(describe).collect();
    // What is left to explain is the chip as it would be with those cells sound.
    for stuck in &stuck {
        found[stuck.offset.index()] ^= 1 << stuck.bit;
    }
    let rest = super::Mismatch::between(order.wanted, &found);
    if order.task == Task::Verify {
        let findings = explain(&Comparison {
            wanted: order.wanted,
            found: &found,
            erased: Some(part.erased()),
            compared: Compared::ChipFile,
            given: Given::default(),
            image: None,
        });
        causes.extend(findings.into_iter().map(|finding| finding.to_string()));
        return causes;
    }

    let held = before.contents();
    let used = |at: usize| held[at] ^ part.erased();
    let spoilt = rest.iter().any(|wrong| wrong.wrongly_programmed(part) & used(wrong.offset) != 0);
    if spoilt && held.iter().all(|&byte| byte == part.ratings().factory) {
        causes.push(format!(
            "the chip was not erased: an {} comes from the factory with every bit programmed; use --erase",
            part.to_string().to_uppercase()
        ));
    } else if spoilt {
        causes.push(
            "the chip was not erased, and programming cannot take a bit back; use --erase".into(),
        );
    }
    let unfinished = rest.iter().any(|wrong| wrong.still_erased(part) != 0);
    if unfinished && !order.voltage {
        let voltage = Device::of(part).facts().voltage;
        causes.push(format!("the programming voltage ({voltage}) was off; use --switch on"));
    } else if unfinished && (causes.is_empty() || Device::of(part) != Device::Mds) {
        causes.push(if report.pulses == 0 {
            "no pulse reached the chip; look at the driver with --trace".into()
        } else {
            "some bits had too small a dose; program again, which needs no erasing, or check the \
             driver and --clock"
                .into()
        });
    } else if unfinished {
        causes.push(
            "the monitor stops at the first byte that fails, so the rest were not programmed"
                .into(),
        );
    }
    causes
}

fn describe(stuck: &StuckBit) -> String {
    format!(
        "bit {} at offset {} is stuck at {}; erasing will not cure it, so use another chip",
        stuck.bit,
        stuck.offset,
        u8::from(stuck.level)
    )
}
