//! `console --panel`: lines of commands that work the OSI 400's switches, and its lights as text.

use crate::address;
use crate::cli::signals;
use crate::cli::tty::RawTerminal;
use crate::cli::ui::write_stderr;
use crate::device::{EmulatedBench, Fault, FrontPanel, Lights, NoEffect, PanelAction, PanelState};
use crate::error::{Error, Result};
use crate::store::STDIN;
use crate::text::listed;
use crate::time::Time;
use crate::user::User;
use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read};
use std::time::Duration;

/// Each command, its argument, and what it does.
const COMMANDS: [(&str, &str, &str); 11] = [
    ("halt", "", "set the run/halt switch to halt"),
    ("run", "", "set it to run; the CPU starts only after a reset"),
    ("enable", "", "give the bus to the switches, while halted"),
    ("disable", "", "give it back to the CPU"),
    ("address", "HEX", "set the address switches"),
    ("data", "HEX", "set the data switches"),
    ("load", "", "write the data switches to that address"),
    ("reset", "[low|high]", "press and release reset, or do only one of the two"),
    ("wait", "SECONDS", "let this much machine time go by"),
    ("type", "KEYS", "type the rest of the line at the machine's terminal"),
    ("quit", "", "leave, and save the chip"),
];

const LONGEST_WAIT_SECONDS: f64 = 900.0;
/// An endless pipe must not keep the machine going for ever.
const MOST_BYTES: u64 = 256 << 10;
/// Nor may a pipe of waits.
const MOST_WAITING: Time = Time::secs(3600);
const PROMPT: &str = "panel> ";

/// Where the lights go after each line of commands: as they are, and as a line of text.
pub(super) type Display<'a> = &'a mut dyn FnMut(Lights, &str) -> Result<()>;

/// What is wrong with a line, and its cure.
struct Mistake(String, String);

struct PanelLine {
    actions: Vec<PanelAction>,
    quits: bool,
}

/// Reads every line before it works any switch, so that a mistake leaves the machine untouched.
/// The inner error is a crash that no reset followed.
pub(super) fn from_pipe(
    bench: &mut EmulatedBench,
    pipe: impl Read,
    user: &dyn User,
    display: Display,
) -> Result<Result<(), Fault>> {
    let mut panel = FrontPanel::new(bench);
    let mut reader = BufReader::new(pipe.take(MOST_BYTES + 1));
    let (mut lines, mut waiting) = (Vec::new(), Time::ZERO);
    for (number, text) in (1..).zip(reader.by_ref().split(b'\n')) {
        let text = text.map_err(|error| Error::io(STDIN, "read", error))?;
        lines.push((number, String::from_utf8_lossy(&text).into_owned()));
    }
    if reader.into_inner().limit() == 0 {
        let cause = "it has more than the limit of 256 KiB of panel commands";
        return Err(Error::in_file(STDIN, cause, "put data in RAM with --load"));
    }
    let mut script = Vec::new();
    for (number, text) in lines {
        let refuse = |Mistake(cause, cure)| Error::at_line(STDIN, number, cause, cure);
        let line = parse(&text, panel.data_bits()).map_err(refuse)?;
        for action in &line.actions {
            waiting += if let PanelAction::Wait(span) = action { *span } else { Time::ZERO };
        }
        if waiting > MOST_WAITING {
            let cause = format!("the waits add up to more than {MOST_WAITING}");
            return Err(refuse(Mistake(cause, "wait less".into())));
        }
        script.push((number, line));
    }
    for (number, line) in script {
        if !line.actions.is_empty() {
            let warn = |text: &str| user.warn(&format!("{STDIN}, line {number}: {text}"));
            let (lights, text) = work(&mut panel, &line.actions, &warn);
            display(lights, &format!("{text}\n"))?;
        }
        if line.quits {
            break;
        }
    }
    Ok(panel.fault().cloned().map_or(Ok(()), Err))
}

/// Runs until the person leaves. An empty line shows the lights again.
pub(super) fn from_person(
    bench: &mut EmulatedBench,
    mut terminal: RawTerminal,
    display: Display,
) -> Result<(), Fault> {
    let say = |text: &str| write_stderr(format!("{text}\r\n").as_bytes());
    for (name, argument, effect) in COMMANDS {
        say(&format!("  {:18}{effect}", format!("{name} {argument}")));
    }
    let mut panel = FrontPanel::new(bench);
    let (mut typed, mut next) = (VecDeque::new(), Some(String::new()));
    while let Some(text) = next {
        match parse(&text, panel.data_bits()) {
            Err(Mistake(cause, cure)) => say(&format!("{cause}; {cure}")),
            Ok(line) => {
                let (lights, text) = work(&mut panel, &line.actions, &say);
                // A terminal that has been closed is no reason to lose the chip.
                if line.quits || display(lights, &format!("{text}\r\n")).is_err() {
                    break;
                }
            }
        }
        next = read_line(&mut terminal, &mut typed);
    }
    panel.fault().cloned().map_or(Ok(()), Err)
}

/// `None` when the person leaves with Ctrl-C, Ctrl-D or Ctrl-], or the terminal has gone.
fn read_line(terminal: &mut RawTerminal, typed: &mut VecDeque<u8>) -> Option<String> {
    write_stderr(PROMPT.as_bytes());
    let mut line = String::new();
    while !signals::asked_to_leave() {
        match typed.pop_front() {
            None => typed.extend(terminal.keys(Duration::from_millis(100))?),
            Some(0x03 | 0x04 | 0x1D) => break,
            Some(b'\r' | b'\n') => {
                write_stderr(b"\r\n");
                return Some(line);
            }
            Some(0x08 | 0x7F) if line.pop().is_some() => write_stderr(b"\x08 \x08"),
            Some(key @ b' '..=b'~') => {
                line.push(key.into());
                write_stderr(&[key]);
            }
            Some(_) => {}
        }
    }
    None
}

fn work(panel: &mut FrontPanel, actions: &[PanelAction], warn: &dyn Fn(&str)) -> (Lights, String) {
    let earlier = panel.fault().cloned();
    for (index, action) in actions.iter().enumerate() {
        let resets_later = || actions[index..].contains(&PanelAction::Reset(true));
        match panel.act(action) {
            Err(NoEffect::CannotResume) if resets_later() => {}
            Err(why) => warn(&explain(why)),
            Ok(()) => {}
        }
    }
    let lights = panel.lights();
    if let Some(fault) = panel.fault().filter(|&fault| Some(fault) != earlier.as_ref()) {
        warn(&fault.to_string());
    }
    let state = match lights.state {
        PanelState::Running => "running",
        PanelState::Reset => "reset",
        PanelState::Halted => "halted",
        PanelState::Enabled => "enabled",
    };
    let (address, data) = (row(lights.address, 16), row(lights.data, panel.data_bits()));
    let gap = if panel.take_unfinished_line() { "\r\n" } else { "" };
    (lights, format!("{gap}address {address}   data {data}   {state}"))
}

/// A star for each light that is on, in fours, and then the same in hex.
fn row(value: u16, bits: u32) -> String {
    let light = |bit: u32| {
        let space = if bit.is_multiple_of(4) { " " } else { "" };
        format!("{}{space}", if value >> bit & 1 != 0 { '*' } else { '.' })
    };
    let digits = bits as usize / 4;
    format!("{}{value:0digits$X}", (0..bits).rev().map(light).collect::<String>())
}

fn explain(why: NoEffect) -> String {
    match why {
        NoEffect::SwitchesDisabled => {
            "load did nothing, because the switches do not have the bus; give halt and enable first"
                .into()
        }
        NoEffect::NoRam { address } => {
            format!("load did nothing, because there is no writable RAM at {address:04X}")
        }
        NoEffect::CannotResume => {
            "the CPU has not started, because this panel cannot resume a program; give reset".into()
        }
        NoEffect::NotRunning => {
            "nothing was typed, because the CPU is not running; give run and reset first".into()
        }
    }
}

/// A line holds any number of commands. `#` begins a comment.
fn parse(text: &str, data_bits: u32) -> Result<PanelLine, Mistake> {
    let mut rest = text.trim_end_matches('\r');
    let mut line = PanelLine { actions: Vec::new(), quits: false };
    while let Some(command) = next_word(&mut rest).filter(|word| !word.starts_with('#')) {
        let action = match command.to_ascii_lowercase().as_str() {
            "halt" => PanelAction::Run(false),
            "run" => PanelAction::Run(true),
            "enable" => PanelAction::Enable(true),
            "disable" => PanelAction::Enable(false),
            "address" => PanelAction::Address(switches("address", next_word(&mut rest), 16)?),
            "data" => PanelAction::Data(switches("data", next_word(&mut rest), data_bits)?),
            "load" => PanelAction::Load,
            "reset" => {
                let mut after = rest;
                match next_word(&mut after).map(str::to_ascii_lowercase).as_deref() {
                    Some(level @ ("low" | "high")) => {
                        rest = after;
                        PanelAction::Reset(level == "low")
                    }
                    _ => {
                        line.actions.push(PanelAction::Reset(true));
                        PanelAction::Reset(false)
                    }
                }
            }
            "wait" => PanelAction::Wait(seconds(next_word(&mut rest))?),
            "type" => PanelAction::Type(std::mem::take(&mut rest).into()),
            "quit" => return Ok(PanelLine { quits: true, ..line }),
            _ => {
                let shown: String = command.chars().take(20).flat_map(char::escape_debug).collect();
                let cure = format!("use {}", listed(COMMANDS.map(|(name, ..)| name), "or"));
                return Err(Mistake(format!("the panel has no command '{shown}'"), cure));
            }
        };
        line.actions.push(action);
    }
    Ok(line)
}

/// Takes a word, and the one space after it.
fn next_word<'a>(rest: &mut &'a str) -> Option<&'a str> {
    let text = rest.trim_start();
    let (word, after) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
    *rest = after;
    Some(word).filter(|word| !word.is_empty())
}

fn switches(name: &str, word: Option<&str>, bits: u32) -> Result<u16, Mistake> {
    let most = (1 << bits) - 1;
    let value = word.and_then(|word| address::parse(word).ok()).filter(|&value| value <= most);
    value.map(|value| value as u16).ok_or_else(|| {
        let cause = format!("{name} needs a value that fits its {bits} switches");
        Mistake(cause, format!("give a hex number from 0 to {most:X}"))
    })
}

fn seconds(word: Option<&str>) -> Result<Time, Mistake> {
    let seconds = word.and_then(|word| word.parse::<f64>().ok());
    let seconds = seconds.filter(|seconds| (0.0..=LONGEST_WAIT_SECONDS).contains(seconds));
    seconds.map(|seconds| Time::us((seconds * 1e6) as u64)).ok_or_else(|| {
        let cure = format!("give a decimal number of seconds, up to {LONGEST_WAIT_SECONDS}");
        Mistake("wait needs a time".into(), cure)
    })
}
