//! What the verbs share for a board: its settings, each chip's share of an image, and the reasons
//! why a chip may not be where the image wants it.

mod layout;
mod misplaced;
mod shares;

pub(super) use layout::{Layout, check_has_socket_for, check_seated, check_wide, rebase};
pub(super) use misplaced::{beyond_the_chips, is_chipless, misplaced};
pub(super) use shares::{Share, each_share, shares_to_verify};
