//! One file for each format. Each has a `SPEC`, which a row of the table in `format.rs` names.

pub(super) mod bin;
pub(super) mod bits;
pub(super) mod bnpf;
pub(super) mod hexdump;
pub(super) mod ihex;
pub(super) mod logisim;
pub(super) mod mos;
pub(super) mod nascom;
pub(super) mod nibbles;
pub(super) mod octal;
pub(super) mod osi65a;
pub(super) mod osi65v;
pub(super) mod source;
pub(super) mod srec;
