//! Who types at the console: a pipe, or a person.

use crate::cli::signals;
use crate::cli::tty::RawTerminal;
use crate::cli::ui::write_stderr;
use crate::device::{Bench, Control, EmulatedBench, Fault, Pause};
use crate::error::Error;
use crate::store::STDIN;
use std::collections::VecDeque;
use std::fs::File;
use std::io::{BufReader, Read};
use std::time::Duration;

const CTRL_C: u8 = 0x03;
const CTRL_N: u8 = 0x0E;
const CTRL_R: u8 = 0x12;
const CTRL_T: u8 = 0x14;
const CTRL_BRACKET: u8 = 0x1D;

/// An endless pipe, such as `yes`, must not keep the machine going for ever. This is enough to
/// type all 64K into a monitor.
const MOST_KEYS: u64 = 256 << 10;

/// Types each byte when the machine asks for one. LF is typed as CR, and so is CR LF.
pub(super) fn from_pipe(bench: &mut EmulatedBench, pipe: File) -> Result<Result<(), Fault>, Error> {
    let mut bytes = BufReader::new(pipe).bytes();
    let mut previous = 0;
    for _ in 0..=MOST_KEYS {
        match bench.wait() {
            Ok(Pause::WantsKey) => bench.clear_screen(),
            ended => return Ok(ended.map(drop)),
        }
        let byte = bytes.next().transpose().map_err(|error| Error::io(STDIN, "read", error))?;
        let Some(byte) = byte else { return Ok(bench.run_out()) };
        match (std::mem::replace(&mut previous, byte), byte) {
            (b'\r', b'\n') => {}
            (_, b'\n') => bench.press(b'\r'),
            (_, key) => bench.press(key),
        }
    }
    Err(Error::in_file(
        STDIN,
        "it has more than the limit of 256 KiB of keys",
        "put data in RAM with --load",
    ))
}

pub(super) fn key_help(bench: &mut EmulatedBench) -> String {
    let mode =
        if bench.switch(Control::ProgramMode).is_some() { ", Ctrl-N the mode switch" } else { "" };
    format!(
        "Ctrl-] leaves, Ctrl-R resets, Ctrl-T works the programming switch (now {}){mode}; type \
         commands and hex digits in upper case",
        position(Control::Voltage, bench.switch(Control::Voltage) == Some(true))
    )
}

fn position(control: Control, on: bool) -> &'static str {
    match (control, on) {
        (Control::ProgramMode, true) => "program",
        (Control::ProgramMode, false) => "normal",
        (_, true) => "on",
        (_, false) => "off",
    }
}

fn flip(bench: &mut EmulatedBench, control: Control, name: &str) {
    if let Some(on) = bench.switch(control) {
        bench.move_switch(control, !on);
        write_stderr(format!("[{name} {}]", position(control, !on)).as_bytes());
    }
}

/// Runs until the driver returns, or the person leaves.
pub(super) fn from_person(
    bench: &mut EmulatedBench,
    mut terminal: RawTerminal,
) -> Result<(), Fault> {
    bench.attend();
    let mut typed = VecDeque::new();
    while !signals::asked_to_leave() {
        let pause = bench.slice()?;
        bench.clear_screen();
        if pause == Some(Pause::Returned) {
            break;
        }
        let idle = pause.is_some() && typed.is_empty();
        let Some(keys) = terminal.keys(Duration::from_millis(if idle { 100 } else { 0 })) else {
            break;
        };
        for key in keys {
            match key {
                CTRL_BRACKET | CTRL_C => return Ok(()),
                CTRL_T => flip(bench, Control::Voltage, "switch"),
                CTRL_N => flip(bench, Control::ProgramMode, "mode"),
                CTRL_R => {
                    typed.clear();
                    bench.reset()?;
                    // The monitor's first act is to clear the ACIA, so no key may come before it.
                    bench.slice()?;
                }
                key => typed.push_back(key),
            }
        }
        // Pasted keys wait their turn, so none is lost.
        if !bench.key_is_down()
            && let Some(key) = typed.pop_front()
        {
            bench.press(key);
        }
    }
    Ok(())
}
