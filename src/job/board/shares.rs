//! An image, shared out among a board's sockets.

use crate::device::{Board, Placement, Slot};
use crate::error::{Error, Result};
use crate::image::Image;
use crate::job::{Run, parallel};
use crate::programmer::Report;
use crate::prom::{Chip, Part};
use crate::user::{Progress, User};
use std::sync::atomic::{AtomicU64, Ordering};

/// One chip's worth of an image.
pub(in crate::job) struct Share {
    /// None where no socket answers.
    pub slot: Option<Slot>,
    pub place: Placement,
    pub part: Part,
    pub wanted: Vec<Option<u8>>,
}

impl Share {
    pub fn seated<'a>(&self, board: &'a Board) -> Option<&'a Chip> {
        board.chips.get(&self.slot?)
    }

    pub fn run(&self, board: &Board, report: Report) -> Run {
        let socket = self.slot.map(|slot| board.name(slot));
        Run { socket, place: Some(self.place), chipless: false, report }
    }

    /// Complements the chip's address lines, if `reverse`.
    fn reversed(mut self, reverse: bool) -> Self {
        if reverse {
            self.wanted.reverse();
        }
        self
    }
}

fn share(image: &Image, slot: Option<Slot>, place: Placement, part: Part) -> Option<Share> {
    let place = Placement { size: part.size(), ..place };
    let wanted = place.share_of(image);
    wanted.iter().any(Option::is_some).then_some(Share { slot, place, part, wanted })
}

/// Shares `image` out for programming. An empty socket gets a `fresh` part. `name` is the
/// image's, and `rules` that of the file whose settings hold.
pub(super) fn shares_to_program(
    (name, rules): (&str, &str),
    board: &Board,
    image: &Image,
    fresh: impl Fn(Slot) -> Part,
    reverse: bool,
) -> Result<Vec<Share>> {
    let part = |slot| board.chips.get(&slot).map_or_else(|| fresh(slot), Chip::part);
    let shares: Vec<_> = board
        .places()
        .filter_map(|(slot, place)| share(image, Some(slot), place, part(slot)))
        .map(|share| share.reversed(reverse))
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
pub(in crate::job) fn shares_to_verify(
    name: &str,
    board: &Board,
    image: &Image,
    reverse: bool,
) -> Result<Vec<Share>> {
    let stride = board.settings.wiring().stride();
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
    Ok(shares.map(|share| share.reversed(reverse)).collect())
}

/// The user as one chip's programmer knows them.
struct ShareUser<'a> {
    user: &'a dyn User,
    /// Which chip of how many, if its progress is to be shown as part of the whole board's.
    turn: Option<(u64, u64)>,
}

impl User for ShareUser<'_> {
    fn warn(&self, text: &str) {
        self.user.warn(text);
    }

    fn progress(&self, progress: Option<Progress>) {
        if let (Some(Progress { done, total, .. }), Some((index, chips))) = (progress, self.turn) {
            let done = (index * 100 + done * 100 / total.max(1)) / chips;
            self.user.progress(Some(Progress { unit: "percent", done, total: 100 }));
        }
    }
}

/// Does `work` for each share, and shows the progress. In `realtime` there is one programmer, as
/// there was, so the chips take turns.
pub(in crate::job) fn each_share<R: Send>(
    shares: &[Share],
    realtime: bool,
    user: &dyn User,
    work: impl Fn(&Share, &dyn User) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    let (finished, total) = (AtomicU64::new(0), shares.len() as u64);
    let show = |done| {
        if !realtime {
            user.progress(Some(Progress { unit: "chip", done, total }));
        }
    };
    show(0);
    let results = parallel::map(shares, realtime, |index, share| {
        let result =
            work(share, &ShareUser { user, turn: realtime.then_some((index as u64, total)) });
        show(finished.fetch_add(1, Ordering::Relaxed) + 1);
        result
    });
    user.progress(None);
    results.into_iter().collect()
}
