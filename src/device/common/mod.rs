//! What the three machines are built from. Nothing here knows which machines there are.

pub(super) mod bench;
pub(super) mod facts;
pub(super) mod fault;
pub(super) mod line_fault;
pub(super) mod loader;
pub(super) mod machine;
pub(super) mod operator;
pub(super) mod remark;
pub(super) mod seating;
pub(super) mod table;
pub(super) mod terminal;
pub(super) mod wiring;
