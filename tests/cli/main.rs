//! Tests that run the real `promtool`, grouped by behaviour.

mod bad_input;
mod benches;
mod boards;
mod chips;
mod console;
mod convert;
mod docs;
mod drivers;
mod failures;
mod import;
mod info;
mod limits;
mod nothing_lost;
mod originals;
mod programs;
mod roms;
mod runs;
mod samples;
mod skipping;
mod stored;
mod support;
mod tables;
mod terminal;
mod trace;
