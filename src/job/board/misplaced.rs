//! Causes of a mismatch that lie in a board's sockets or jumpers, and not in a chip.

use super::Share;
use super::layout::lowest_address;
use crate::device::{Board, Slot};
use crate::diagnosis::{Cropping, Misplacement};
use crate::image::Image;
use crate::job::Addressing;
use crate::programmer::Mismatch;
use crate::prom::Chip;

fn holds(chip: &Chip, share: &Share) -> bool {
    let beyond = share.wanted.iter().skip(chip.part().size());
    beyond.flatten().next().is_none()
        && Mismatch::between(&share.wanted, &chip.contents()).is_empty()
}

fn share_of(shares: &[Share], slot: Slot) -> Option<&Share> {
    shares.iter().find(|share| share.slot == Some(slot))
}

/// The socket whose chip holds this share's data, and not its own.
fn holder(board: &Board, shares: &[Share], share: &Share) -> Option<Slot> {
    let at_home = |slot, chip| share_of(shares, slot).is_some_and(|own| holds(chip, own));
    let blank = share.wanted.iter().flatten().all(|&byte| byte == share.part.erased());
    let mut chips = board.chips.iter();
    chips
        .find(|&(&slot, chip)| !blank && holds(chip, share) && !at_home(slot, chip))
        .map(|(&slot, _)| slot)
}

/// For a share that does not match.
pub(in crate::job) fn misplaced(
    board: &Board,
    shares: &[Share],
    share: &Share,
) -> Option<Misplacement> {
    let seated = share.seated(board);
    let Some(other) = holder(board, shares, share) else {
        return match (share.slot, seated) {
            (None, _) => Some(Misplacement::NoSocket { decoding: board.describe_decoding() }),
            (Some(_), None) => Some(Misplacement::EmptySocket),
            (Some(_), Some(chip)) => (chip.part().size() < share.wanted.len())
                .then_some(Misplacement::HalfSocket { seated: chip.part(), needed: share.part }),
        };
    };
    let socket = board.name(other);
    let mutual = seated.zip(share_of(shares, other)).is_some_and(|(chip, its)| holds(chip, its));
    Some(match (board.place(other).map(|place| place.to_string()), share.slot) {
        (Err(why), _) => Misplacement::Silent { socket, why },
        (Ok(addresses), None) => Misplacement::Elsewhere { socket, addresses },
        (Ok(_), Some(slot)) if mutual => Misplacement::ChangedOver {
            sockets: [slot.min(other), slot.max(other)].map(|slot| board.name(slot)),
        },
        (Ok(addresses), Some(slot)) => {
            Misplacement::WrongSocket { socket, addresses, home: board.name(slot) }
        }
    })
}

/// Whether the board has no chip for a share, either in its place or anywhere else.
pub(in crate::job) fn is_chipless(board: &Board, shares: &[Share], share: &Share) -> bool {
    share.seated(board).is_none() && holder(board, shares, share).is_none()
}

/// One cause for all the chipless shares, if more than one of them fails. `image` has been rebased.
pub(in crate::job) fn beyond_the_chips(
    board: &Board,
    shares: &[Share],
    image: &Image,
    addressing: Addressing,
) -> Option<Misplacement> {
    let chipless: Vec<_> =
        shares.iter().filter(|share| is_chipless(board, shares, share)).collect();
    let fails =
        |share: &&&Share| !Mismatch::between(&share.wanted, &board.read(share.place)).is_empty();
    chipless.iter().filter(fails).nth(1)?;
    let addresses = chipless.iter().flat_map(|share| share.place.addresses());
    let beyond = Image::from_cells(addresses.filter_map(|at| Some((at, image.get(at)?))));
    let lowest = lowest_address(board);
    let cure = if chipless.len() == shares.len() {
        None
    } else if chipless.iter().filter(fails).all(|share| share.slot.is_none()) {
        Some(Cropping::Base(lowest))
    } else {
        // `--exclude` takes the addresses that the image had before `--base` moved it.
        let unmoved =
            |address: u32| addressing.base.map_or(address, |base| base + (address - lowest));
        let range = |(start, bytes): (u32, &[u8])| {
            unmoved(start)..=unmoved(start + (bytes.len() - 1) as u32)
        };
        let ranges: Vec<_> = beyond.runs().map(range).collect();
        // A missing lane of a wide board would take one range for each word.
        const MOST_RANGES: usize = 16;
        (ranges.len() <= MOST_RANGES)
            .then_some(Cropping::Exclude { origin: addressing.origin, ranges })
    };
    let chips = Some(board.image()).filter(|chips| !chips.is_empty());
    Some(Misplacement::BeyondTheChips {
        addresses: beyond.describe_ranges(),
        chips: chips.map(|chips| chips.describe_ranges()),
        decoding: board.describe_decoding(),
        cure,
    })
}
