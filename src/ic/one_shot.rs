//! Half of a 74123 retriggerable one-shot.
//!
//! Pins: trigger, Q. Not emulated: clear, and the tolerance of the timing parts.

use crate::time::Time;

#[derive(Debug)]
pub(crate) struct OneShot {
    width: Time,
    falls: Option<Time>,
}

impl OneShot {
    pub fn new(width: Time) -> Self {
        Self { width, falls: None }
    }

    /// A trigger while Q is high starts the time again.
    pub fn trigger(&mut self, now: Time) {
        self.falls = Some(now + self.width);
    }

    /// When Q will fall, if it was high at the last `advance`.
    pub fn falls(&self) -> Option<Time> {
        self.falls
    }

    /// When Q fell, if it has since the last call.
    pub fn advance(&mut self, now: Time) -> Option<Time> {
        self.falls.take_if(|falls| *falls <= now)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_second_trigger_lengthens_the_pulse() {
        let mut shot = OneShot::new(Time::ms(5));
        shot.trigger(Time::ZERO);
        assert_eq!(shot.advance(Time::ms(4)), None);
        shot.trigger(Time::ms(4));
        assert_eq!(shot.advance(Time::ms(8)), None);
        assert_eq!(shot.advance(Time::ms(20)), Some(Time::ms(9)));
        assert_eq!(shot.falls(), None);
    }
}
