//! A model of the HV programmer, at the end of a line that has its own clock and can fail.

use crate::port::Line;
use crate::programmer::accident::Wire;
use crate::prom::{Chip, Moment, Offset, Pins, Pulse, Socket, Unseated};
use crate::time::Time;
use std::cell::RefCell;
use std::collections::VecDeque;
use std::io;
use std::rc::Rc;
use std::time::Duration;

pub(super) struct Model {
    socket: Socket,
    size: usize,
    /// The devices that the shield takes.
    pub shield: &'static [u8],
    pub supply: u16,
    /// Data lines that are shorted to the programmed level while writing.
    pub shorted: u8,
    pub wire: Wire,
    /// The Arduino hears nothing until then.
    pub deaf_until: Duration,
    pub powered: bool,
    pub resets: usize,
    /// What the last write left on the data lines, which a read gives until the power goes off.
    driven: Option<u8>,
    erased: u8,
    command: Vec<u8>,
    offset: usize,
    answer: VecDeque<(Duration, u8)>,
    now: Duration,
}

impl Model {
    pub fn new(chip: Chip) -> Self {
        let part = chip.part();
        Self {
            socket: Socket::new(part, Some(chip), None),
            size: part.size(),
            shield: if part.size() == 256 { &[0] } else { &[1, 2] },
            supply: 1245,
            shorted: 0,
            wire: Wire::default(),
            deaf_until: Duration::ZERO,
            powered: false,
            resets: 0,
            driven: None,
            erased: part.erased(),
            command: Vec::new(),
            offset: 0,
            answer: VecDeque::new(),
            now: Duration::ZERO,
        }
    }

    pub fn now(&self) -> Duration {
        self.now
    }

    pub fn unseat(self) -> Unseated {
        let now = self.moment().time;
        self.socket.unseat(now)
    }

    fn moment(&self) -> Moment {
        Moment { time: Time::ns(self.now.as_nanos() as u64), pc: 0 }
    }

    fn say(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            let (arriving, delay) = self.wire.carry(byte);
            self.answer.extend(arriving.into_iter().map(|byte| (self.now + delay, byte)));
        }
    }

    fn pulse(&mut self, data: u8) {
        let (width, rest) = if self.size == 256 { (2700, 12_000) } else { (1000, 30) };
        let data = (data ^ self.erased | self.shorted) ^ self.erased;
        self.driven = Some(data);
        let address = Offset(self.offset as u16);
        self.socket.drive(self.moment(), Pins { address, data, select: true, write: true });
        self.now += Duration::from_micros(20);
        self.socket.pulse_on(self.moment(), Pulse::Meant);
        self.now += Duration::from_micros(width);
        self.socket.pulse_off(self.moment().time);
        self.now += Duration::from_micros(rest);
        self.offset += 1;
    }

    fn read(&mut self) -> u8 {
        let address = Offset(self.offset as u16);
        self.socket.drive(self.moment(), Pins { address, data: 0, select: true, write: false });
        self.offset += 1;
        self.driven.or(self.socket.output()).unwrap_or(0xFF)
    }

    /// Like the firmware, it waits for ever for a command's arguments.
    fn hear(&mut self, byte: u8) {
        self.command.push(byte);
        match self.command.clone()[..] {
            [_] => return,
            [command, check] if check != !command => {}
            [command @ (0x10 | 0x12), _, device] if !self.shield.contains(&device) => {
                self.say(&[command, 0x06]);
            }
            [command @ 0x10, _, _, _, _] | [command @ 0x12, _, _] => {
                (self.offset, self.powered) = (0, true);
                self.say(&[command, 0]);
            }
            [0x11, _, ref data @ ..] if data.len() == 8 => {
                data.iter().for_each(|&byte| self.pulse(byte));
                self.say(if self.offset == self.size {
                    &[0x11, 2, 0, 0, 0, 0, 0]
                } else {
                    &[0x11, 0]
                });
            }
            [0x10..=0x12, ..] => return,
            [0x13, _] => {
                let data: [u8; 8] = std::array::from_fn(|_| self.read());
                self.say(&[0x13, if self.offset == self.size { 2 } else { 0 }]);
                self.say(&data);
            }
            [0x16, _] => {
                (self.powered, self.driven) = (false, None);
                self.say(&[0x16, 0]);
            }
            [0x17, _] => self.say(&[[0x17, 0], self.supply.to_be_bytes()].concat()),
            _ => {}
        }
        self.command.clear();
    }
}

/// The host's end. The test keeps the model, to look at it afterwards.
pub(super) struct ModelLine(pub Rc<RefCell<Model>>);

impl Line for ModelLine {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        let model = &mut *self.0.borrow_mut();
        // The firmware gives up on a command's complement, though not on its arguments.
        if model.command.len() == 1 {
            model.command.clear();
        }
        for &byte in bytes {
            let (arriving, delay) = model.wire.carry(byte);
            model.now += delay;
            if model.now >= model.deaf_until {
                arriving.into_iter().for_each(|byte| model.hear(byte));
            }
        }
        Ok(())
    }

    fn receive(&mut self, timeout: Duration) -> io::Result<Option<u8>> {
        let model = &mut *self.0.borrow_mut();
        if model.wire.is_unplugged() {
            return Err(io::ErrorKind::BrokenPipe.into());
        }
        let next = model.answer.front().copied().filter(|&(at, _)| at <= model.now + timeout);
        model.now = next.map_or(model.now + timeout, |(at, _)| at.max(model.now));
        Ok(next.and_then(|_| model.answer.pop_front()).map(|(_, byte)| byte))
    }

    fn set_dtr(&mut self, on: bool) -> io::Result<()> {
        let model = &mut *self.0.borrow_mut();
        if on && model.wire.dead.is_none() {
            model.command.clear();
            (model.powered, model.driven, model.resets) = (false, None, model.resets + 1);
        }
        Ok(())
    }

    fn now(&self) -> Duration {
        self.0.borrow().now
    }
}
