//! An emulated machine at the far end of a line whose time is the machine's own.

use crate::device::{EmulatedBench, Finished, Seating, Setup, Start};
use crate::port::{Line, LineSettings};
use crate::programmer::accident::Wire;
use crate::prom::Chip;
use std::cell::RefCell;
use std::collections::VecDeque;
use std::io;
use std::rc::Rc;
use std::time::Duration;

pub(super) struct FarEnd {
    pub bench: EmulatedBench<'static>,
    pub wire: Wire,
    /// The number on the wire of each key that the host has sent.
    pub keys: Vec<(usize, u8)>,
    character: Duration,
    /// Under way in each direction, with the time at which each comes out of the line.
    to_machine: VecDeque<(Duration, u8)>,
    to_host: VecDeque<(Duration, u8)>,
    now: Duration,
    crashed: bool,
}

impl FarEnd {
    /// The programming voltage is on throughout, which is the worst that a person can do.
    pub fn new(setup: &Setup, chip: Chip, start: Start, settings: LineSettings) -> Self {
        let character = settings.character_time();
        let seating = Seating {
            start,
            voltage: true,
            line: Some(character),
            ..Seating::of(chip.part(), Some(chip))
        };
        let setup = Box::leak(Box::new(setup.clone()));
        let mut bench = setup.bench(seating, Box::leak(Box::new(()))).unwrap();
        bench.begin(start).unwrap();
        Self {
            bench,
            wire: Wire::default(),
            keys: Vec::new(),
            character,
            to_machine: VecDeque::new(),
            to_host: VecDeque::new(),
            now: Duration::ZERO,
            crashed: false,
        }
    }

    pub fn now(&self) -> Duration {
        self.now
    }

    pub fn run(&mut self, span: Duration) {
        while let Some(key) = take_due(&mut self.to_machine, self.now) {
            self.bench.press(key);
        }
        self.crashed = self.crashed || self.bench.run_for(span).is_err();
        self.now += span;
        for byte in self.bench.take_screen() {
            let (arriving, delay) = self.wire.carry(byte);
            self.to_host.extend(arriving.into_iter().map(|byte| (self.now + delay, byte)));
        }
    }

    /// Lets any burn that is under way run to its end.
    pub fn finish(mut self) -> Finished {
        self.run(Duration::from_secs(300));
        self.bench.finish()
    }
}

fn take_due(queue: &mut VecDeque<(Duration, u8)>, now: Duration) -> Option<u8> {
    queue.front().filter(|(due, _)| *due <= now)?;
    queue.pop_front().map(|(_, byte)| byte)
}

pub(super) struct FarLine(pub Rc<RefCell<FarEnd>>);

impl Line for FarLine {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        let far = &mut *self.0.borrow_mut();
        for &byte in bytes {
            let (arriving, delay) = far.wire.carry(byte);
            far.keys.push((far.wire.characters, byte));
            far.to_machine.extend(arriving.into_iter().map(|byte| (far.now + delay, byte)));
        }
        Ok(())
    }

    fn receive(&mut self, timeout: Duration) -> io::Result<Option<u8>> {
        let far = &mut *self.0.borrow_mut();
        let (began, mut step) = (far.now, far.character);
        loop {
            if far.wire.is_unplugged() {
                return Err(io::ErrorKind::BrokenPipe.into());
            }
            if let Some(byte) = take_due(&mut far.to_host, far.now) {
                return Ok(Some(byte));
            }
            if far.now - began >= timeout {
                return Ok(None);
            }
            far.run(step.min(began + timeout - far.now));
            step *= 2;
        }
    }

    fn now(&self) -> Duration {
        self.0.borrow().now
    }
}
