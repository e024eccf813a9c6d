//! Which program runs, and recovering the makers' programs from their manuals.

mod recover;
