//! A board's chips: programmed one to a programmer, and read through the board's own decoding.

use super::chip::{self, Order, Taps};
use super::{Mismatch, Report, causes, parallel};
use crate::device::{Board, Placement, Setup, Slot, Task, Watcher};
use crate::error::{Error, Result};
use crate::image::Image;
use crate::prom::{Chip, Part};

/// One chip's worth of an image.
pub(crate) struct Share {
    /// None where no socket answers.
    pub slot: Option<Slot>,
    pub place: Placement,
    part: Part,
    wanted: Vec<Option<u8>>,
}

impl Share {
    /// Complements the chip's address lines.
    pub fn reverse(&mut self) {
        self.wanted.reverse();
    }
}

pub(crate) struct ShareReport {
    pub slot: Option<Slot>,
    pub place: Placement,
    pub report: Report,
    pub transcript: Vec<u8>,
}

struct Transcript(Vec<u8>);

impl Watcher for Transcript {
    fn printed(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }
}

fn share(image: &Image, slot: Option<Slot>, place: Placement, part: Part) -> Option<Share> {
    let place = Placement { size: part.size(), ..place };
    let wanted = place.share_of(image);
    wanted.iter().any(Option::is_some).then_some(Share { slot, place, part, wanted })
}

/// Shares `image` out for programming. An empty socket gets a `fresh` part. `name` is the
/// image's, and `rules` that of the file whose settings hold.
pub(crate) fn shares_to_program(
    (name, rules): (&str, &str),
    board: &Board,
    image: &Image,
    fresh: impl Fn(Slot) -> Part,
) -> Result<Vec<Share>> {
    let part = |slot| board.chips.get(&slot).map_or_else(|| fresh(slot), Chip::part);
    let shares: Vec<_> = board
        .places()
        .filter_map(|(slot, place)| share(image, Some(slot), place, part(slot)))
        .collect();
    let homeless = |&(address, _): &(u32, u8)| {
        shares.iter().all(|share| share.place.offset_of(address).is_none())
    };
    let Some((address, _)) = image.cells().find(homeless) else { return Ok(shares) };
    Err(match board.decode(address) {
        Some((slot, _)) => Error::in_file(
            name,
            format!(
                "{address:04X} falls in the upper half of socket {}, which a {} leaves empty",
                board.name(slot),
                part(slot)
            ),
            format!("use a {} there", board.device().first_part()),
        ),
        None => Error::in_file(
            name,
            format!("{rules} has no socket at {address:04X}: {}", board.describe_decoding()),
            "move the image with --origin, or change those settings",
        ),
    })
}

/// Shares `image` out by what answers at each of its addresses, which may be nothing.
pub(crate) fn shares_to_verify(name: &str, board: &Board, image: &Image) -> Result<Vec<Share>> {
    let stride = if board.settings.wiring().is_wide() { 2 } else { 1 };
    let space = 0x10000 * stride;
    if image.span().is_some_and(|span| *span.end() >= space) {
        let cause = format!(
            "it has data at {}, and the bus ends at {:04X}",
            image.describe_ranges(),
            space - 1
        );
        return Err(Error::in_file(
            name,
            cause,
            "move it with --origin, or choose a part with --base",
        ));
    }
    let full = board.device().first_part();
    let size = full.size();
    let starts = (0..space).step_by(size * stride as usize).flat_map(|start| start..start + stride);
    let shares = starts.filter_map(|address| {
        let place = Placement { address, stride, size };
        let slot = board.decode(address).map(|(slot, _)| slot);
        let whole = share(image, slot, place, full)?;
        let fits = |part: &Part| whole.wanted[part.size()..].iter().all(Option::is_none);
        match slot.and_then(|slot| board.chips.get(&slot)).map(Chip::part).filter(fits) {
            Some(part) => share(image, slot, place, part),
            None => Some(whole),
        }
    });
    Ok(shares.collect())
}

/// Programs each share's chip through the driver, seats it, and reads it back over the bus.
pub(crate) fn program(
    setup: &Setup,
    board: &mut Board,
    shares: &[Share],
    voltage: bool,
    chip_done: &(dyn Fn() + Sync),
) -> Result<Vec<ShareReport>> {
    let unprogrammed = |share: &Share| {
        let seated = share.slot.and_then(|slot| board.chips.get(&slot));
        seated.cloned().unwrap_or_else(|| Chip::erased(share.part))
    };
    let (mut reports, chips) =
        run_all(setup, shares, (Task::Program, voltage), unprogrammed, chip_done)?;
    board
        .chips
        .extend(shares.iter().zip(chips).filter_map(|(share, chip)| Some((share.slot?, chip))));
    for (share, done) in shares.iter().zip(&mut reports) {
        done.report.mismatches = Mismatch::between(&share.wanted, &board.read(share.place));
    }
    Ok(reports)
}

/// Has the driver compare each share with a chip that holds what the bus gave.
pub(crate) fn verify(
    setup: &Setup,
    board: &Board,
    shares: &[Share],
    chip_done: &(dyn Fn() + Sync),
) -> Result<Vec<ShareReport>> {
    let as_read = |share: &Share| Chip::holding(share.part, board.read(share.place));
    let (mut reports, _) = run_all(setup, shares, (Task::Verify, false), as_read, chip_done)?;
    for (share, done) in shares.iter().zip(&mut reports) {
        let chip = share.slot.and_then(|slot| board.chips.get(&slot));
        done.report.weak_bits = chip.map_or(0, Chip::weak_bits);
        if !done.report.mismatches.is_empty() {
            done.report.causes = match (misplaced(board, shares, share), chip) {
                (Some(cause), _) => vec![cause],
                (None, Some(chip)) => {
                    let order = Order { task: Task::Verify, wanted: &share.wanted, voltage: false };
                    causes::of(order, chip, chip, &done.report)
                }
                (None, None) => Vec::new(),
            };
        }
    }
    Ok(reports)
}

fn run_all(
    setup: &Setup,
    shares: &[Share],
    (task, voltage): (Task, bool),
    chip_for: impl Fn(&Share) -> Chip + Sync,
    chip_done: &(dyn Fn() + Sync),
) -> Result<(Vec<ShareReport>, Vec<Chip>)> {
    let run = |share: &Share| {
        let (mut chip, mut transcript) = (chip_for(share), Transcript(Vec::new()));
        let order = Order { task, wanted: &share.wanted, voltage };
        let report =
            chip::work(setup, order, &mut chip, Taps { watcher: &mut transcript, trace: None })?;
        chip_done();
        Ok((
            ShareReport { slot: share.slot, place: share.place, report, transcript: transcript.0 },
            chip,
        ))
    };
    // At the machine's own speed there is one programmer, as there was.
    let workers = if setup.realtime { 1 } else { parallel::cores() };
    parallel::map(shares, workers, run).into_iter().collect()
}

fn holds(chip: &Chip, share: &Share) -> bool {
    let beyond = share.wanted.iter().skip(chip.part().size());
    beyond.flatten().next().is_none()
        && Mismatch::between(&share.wanted, &chip.contents()).is_empty()
}

/// A cause that lies in the seating or the jumpers, and not in the chip.
fn misplaced(board: &Board, shares: &[Share], share: &Share) -> Option<String> {
    let share_of = |slot| shares.iter().find(|other| other.slot == Some(slot));
    let at_home = |slot, chip| share_of(slot).is_some_and(|own| holds(chip, own));
    let blank = share.wanted.iter().flatten().all(|&byte| byte == share.part.erased());
    let holder = board
        .chips
        .iter()
        .find(|&(&slot, chip)| !blank && holds(chip, share) && !at_home(slot, chip));
    let seated = share.slot.and_then(|slot| board.chips.get(&slot));
    let Some((&other, _)) = holder else {
        return match (share.slot, seated) {
            (None, _) => Some(format!(
                "no socket answers there: {}; check board.toml and --origin",
                board.describe_decoding()
            )),
            (Some(_), None) => Some("the socket is empty; program a chip for it".into()),
            (Some(_), Some(chip)) if chip.part().size() < share.wanted.len() => Some(format!(
                "a {} fills only the lower half of its socket; use a {}",
                chip.part(),
                share.part
            )),
            _ => None,
        };
    };
    let name = board.name(other);
    Some(match (board.place(other), share.slot) {
        (Err(why), _) => {
            format!("the chip in socket {name} holds this data, but {why}; correct board.toml")
        }
        (Ok(place), None) => format!(
            "the chip in socket {name} holds this data, but the jumpers and switches put it at \
             {place}; correct board.toml, or place the image with --origin"
        ),
        (Ok(place), Some(slot)) => {
            let mutual = seated.zip(share_of(other)).is_some_and(|(chip, its)| holds(chip, its));
            let (low, high) = (board.name(slot.min(other)), board.name(slot.max(other)));
            if mutual {
                format!("the chips in sockets {low} and {high} are changed over; swap them back")
            } else {
                format!(
                    "the chip in socket {name}, at {place}, holds this data; move it to socket {}, \
                     or correct board.toml",
                    board.name(slot)
                )
            }
        }
    })
}
