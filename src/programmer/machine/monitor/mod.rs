//! The makers' monitors, as a host on a line works them. The built-in ones have the same dialogues.

mod mds;
mod osi;
mod vector;

use super::teletype::{Outcome, Teletype};
use crate::device::{Device, Fault, LineFault, RamProgram, Setup, readout};

/// One machine's monitor. Each method but `find` needs the monitor's prompt.
pub(super) trait Monitor {
    /// Brings the machine to that prompt from wherever it is, with no key that could start a burn.
    fn find(&mut self, tty: &mut Teletype) -> Outcome;

    /// What the monitor prints last before it wants a command.
    fn prompt(&self) -> &'static str;

    /// The whole answer to the key at `index` of a command, unless that is its last.
    fn echo(&self, _index: usize, key: char) -> String {
        key.into()
    }

    fn store(&self, tty: &mut Teletype, address: u16, bytes: &[u8]) -> Outcome;

    fn fetch(&self, tty: &mut Teletype, address: u16, length: usize) -> Outcome<Vec<u8>>;

    /// Readies the start of a program, and gives the command that starts it.
    fn prepare_go(&self, tty: &mut Teletype, entry: u16) -> Outcome<String>;

    /// The driver as it must be to run under this monitor.
    fn adapt(&self, _tty: &Teletype, driver: &RamProgram) -> RamProgram {
        driver.clone()
    }

    /// Whether the monitor has refused a command, where it seemed to garble one.
    fn refusal(&self, _screen: &str) -> Option<Fault> {
        None
    }

    /// Types all of a command but its last key, and gives that key.
    fn type_all_but_last(&self, tty: &mut Teletype, keys: &str) -> Outcome<char> {
        let (keys, last) = split_last(keys);
        for (index, key) in keys.chars().enumerate() {
            tty.send(key)?;
            tty.expect(&self.echo(index, key))?;
        }
        tty.expect_quiet().map(|()| last)
    }

    /// Gives what the command prints, up to the next prompt.
    fn command(&self, tty: &mut Teletype, keys: &str) -> Outcome<String> {
        let last = self.type_all_but_last(tty, keys)?;
        tty.send(last)?;
        tty.expect(&last.to_string())?;
        let answer = tty.hear_until(self.prompt())?.into();
        tty.expect_quiet().map(|()| answer)
    }
}

pub(super) fn of(setup: &Setup) -> Box<dyn Monitor> {
    match setup.device() {
        Device::Osi450 => Box::new(osi::Osi::new(setup.config.processor())),
        Device::Vector => Box::new(vector::Vector::default()),
        Device::Mds => Box::new(mds::Mds),
    }
}

/// The last key of a command acts before its echo can be checked, so it is sent apart.
pub(super) fn split_last(keys: &str) -> (&str, char) {
    let mut keys = keys.chars();
    let last = keys.next_back().expect("a command has keys");
    (keys.as_str(), last)
}

/// The bytes of a listing whose rows have addresses.
fn listed(listing: &str, address: u16, length: usize) -> Outcome<Vec<u8>> {
    let readout = readout(listing, Some(address), length);
    readout.map(|readout| readout.bytes).map_err(|_| LineFault::Garbled)
}

/// What a monitor makes of the answer to a key.
enum Sighting {
    /// The monitor's prompt.
    Found,
    /// Something known, to which this key is the reply.
    Reply(char),
    Unknown,
}

/// Tries `keys` in turn, round and round, until `look` sees the prompt on the screen.
fn search(
    tty: &mut Teletype,
    keys: &[char],
    mut look: impl FnMut(&mut Teletype) -> Outcome<Sighting>,
) -> Outcome {
    /// A listing may have to run out first.
    const MOST_KEYS: usize = 100;
    const MOST_UNANSWERED: usize = 4;
    const MOST_UNKNOWN: usize = 10;
    let (mut unanswered, mut unknown, mut turn, mut reply) = (0, 0, 0, None);
    tty.settle()?;
    for _ in 0..MOST_KEYS {
        if !tty.probe(reply.take().unwrap_or(keys[turn % keys.len()]))? {
            continue;
        }
        match look(tty)? {
            Sighting::Found => return Ok(()),
            Sighting::Reply(key) => reply = Some(key),
            Sighting::Unknown if tty.screen.is_empty() => unanswered += 1,
            Sighting::Unknown => unknown += 1,
        }
        turn += usize::from(reply.is_none());
        if unanswered == MOST_UNANSWERED && unknown == 0 {
            return Err(LineFault::NoAnswer { settings: tty.settings.to_string() });
        }
        if unanswered + unknown == MOST_UNKNOWN {
            break;
        }
    }
    Err(LineFault::Unrecognised { settings: tty.settings.to_string() })
}
