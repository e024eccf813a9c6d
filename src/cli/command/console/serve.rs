//! An emulated machine at the end of a line, running in step with the wall's clock.

use crate::cli::ui::Ui;
use crate::device::{Activity, EmulatedBench, Fault, Start};
use crate::error::Result;
use crate::job::console::Keyboard;
use crate::port::{Endpoint, Server};
use crate::user::User;
use std::time::{Duration, Instant};

/// How often the line is looked at while characters are passing, and after it has gone quiet.
const BUSY_TICK: Duration = Duration::from_micros(200);
const IDLE_TICK: Duration = Duration::from_millis(5);
const QUIET: Duration = Duration::from_millis(250);
/// The machine time in one step of a burn that need not keep to the wall's clock.
const HURRIED_STEP: Duration = Duration::from_millis(100);
/// A host that was suspended does not make up all the time that it lost.
const LONGEST_STEP: Duration = Duration::from_secs(1);
/// Keys that are typed ahead wait in the sender's buffer, as they would on a real line.
const MOST_KEYS_UNDER_WAY: usize = 64;

pub(super) struct Served<'a> {
    pub endpoint: Endpoint,
    /// Whether a burn, too, takes as long as it did.
    pub realtime: bool,
    pub ui: &'a Ui,
}

impl Keyboard for Served<'_> {
    fn work(self: Box<Self>, bench: &mut EmulatedBench, start: Start) -> Result<Result<(), Fault>> {
        self.ui.defer_interrupts();
        if let Err(fault) = bench.begin(start) {
            return Ok(Err(fault));
        }
        let mut server = Server::open(&self.endpoint)?;
        let port = server.port();
        if !self.ui.json {
            self.ui.result(format!("{port}\n"))?;
        }
        self.ui.note(&format!("the machine is at {port}; Ctrl-C turns it off, and saves the chip"));
        Ok(self.serve(bench, &mut server))
    }
}

impl Served<'_> {
    fn serve(&self, bench: &mut EmulatedBench, server: &mut Server) -> Result<(), Fault> {
        let (mut caught_up, mut last_heard) = (Instant::now(), Instant::now());
        let mut hurrying = false;
        while !self.ui.interrupted() {
            let mut keys = [0; MOST_KEYS_UNDER_WAY];
            let has_room = bench.keys_under_way() < MOST_KEYS_UNDER_WAY;
            let count = if has_room { server.receive(&mut keys) } else { 0 };
            // The machine comes up to the moment at which these keys set out, and then gets them.
            let behind = std::mem::replace(&mut caught_up, Instant::now()).elapsed();
            let activity =
                bench.run_for(if hurrying { HURRIED_STEP } else { behind.min(LONGEST_STEP) });
            keys[..count].iter().for_each(|&key| bench.press(key));
            let printed = bench.take_screen();
            server.send(&printed);
            if count != 0 || !printed.is_empty() {
                last_heard = caught_up;
            }
            hurrying = activity? == Activity::Pulsing && !self.realtime;
            if !hurrying {
                std::thread::sleep(if last_heard.elapsed() < QUIET {
                    BUSY_TICK
                } else {
                    IDLE_TICK
                });
            }
        }
        Ok(())
    }
}
