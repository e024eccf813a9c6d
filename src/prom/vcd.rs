//! A socket's pins as a value change dump (IEEE 1364), streamed.

use super::{Part, Pins};
use crate::time::Time;
use std::io::{self, BufWriter, Write};

/// How the address and the data are shown.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Notation {
    /// Each as one value of several bits.
    Buses,
    /// One wire for each line. sigrok stops reading at the first value of more than one bit.
    Wires,
}

/// The address lines or the data lines.
#[derive(Clone, Copy)]
struct Lines {
    name: &'static str,
    /// The identifier of the whole bus, and the first letter of each wire's name.
    letter: char,
    /// The identifier of wire 0. The others follow it.
    first_wire: u8,
    width: u8,
}

const DATA: Lines = Lines { name: "data", letter: 'd', first_wire: b'Q', width: 8 };

pub(crate) struct Vcd {
    out: BufWriter<Box<dyn Write + Send>>,
    form: Notation,
    address: Lines,
    stamp: u64,
    pins: Pins,
    program: bool,
    /// The first error, kept for `finish`: the machine cannot stop for it.
    status: io::Result<()>,
}

impl Vcd {
    /// A trace with the address and the data as buses.
    pub fn new(out: Box<dyn Write + Send>, part: Part) -> Self {
        Self::begin(out, part, Notation::Buses)
    }

    /// A trace with one wire for each address and data line.
    pub fn with_wires(out: Box<dyn Write + Send>, part: Part) -> Self {
        Self::begin(out, part, Notation::Wires)
    }

    fn begin(out: Box<dyn Write + Send>, part: Part, form: Notation) -> Self {
        // A 2704 sits in the same ten address lines as a 2708.
        let width = if part == Part::I2704 { 10 } else { part.size().ilog2() as u8 };
        let mut trace = Self {
            out: BufWriter::with_capacity(1 << 16, out),
            form,
            address: Lines { name: "address", letter: 'a', first_wire: b'A', width },
            stamp: 0,
            pins: Pins::default(),
            program: false,
            status: Ok(()),
        };
        trace.status = trace.write_header(part);
        trace
    }

    pub(super) fn change(&mut self, time: Time, pins: Pins, program: bool) {
        if self.status.is_ok() && (pins, program) != (self.pins, self.program) {
            self.status = self.write_change(time, pins, program);
            (self.pins, self.program) = (pins, program);
        }
    }

    pub(super) fn finish(mut self, time: Time) -> io::Result<()> {
        std::mem::replace(&mut self.status, Ok(()))?;
        // sigrok takes no sample at a file's last moment, and so would miss an edge there.
        let tail = if self.form == Notation::Wires { Time::us(1) } else { Time::ZERO };
        self.advance(time + tail)?;
        self.out.flush()
    }

    fn write_header(&mut self, part: Part) -> io::Result<()> {
        write!(
            self.out,
            "$version promtool $end\n$comment {part}; 1 is asserted $end\n$timescale 1 ns $end\n\
             $scope module socket $end\n"
        )?;
        for Lines { name, letter, first_wire, width } in [self.address, DATA] {
            match self.form {
                Notation::Buses => writeln!(self.out, "$var wire {width} {letter} {name} $end")?,
                Notation::Wires => (0..width).try_for_each(|line| {
                    let code = char::from(first_wire + line);
                    writeln!(self.out, "$var wire 1 {code} {letter}{line} $end")
                })?,
            }
        }
        self.out.write_all(
            b"$var wire 1 s select $end\n$var wire 1 w write $end\n$var wire 1 p program $end\n\
              $upscope $end\n$enddefinitions $end\n#0\n$dumpvars\n",
        )?;
        self.write_lines(self.address, 0, u16::MAX)?;
        self.write_lines(DATA, 0, u16::MAX)?;
        self.out.write_all(b"0s\n0w\n0p\n$end\n")
    }

    fn advance(&mut self, time: Time) -> io::Result<()> {
        if time.as_ns() > self.stamp {
            self.stamp = time.as_ns();
            writeln!(self.out, "#{}", self.stamp)?;
        }
        Ok(())
    }

    fn write_change(&mut self, time: Time, pins: Pins, program: bool) -> io::Result<()> {
        self.advance(time)?;
        self.write_lines(self.address, pins.address.0, pins.address.0 ^ self.pins.address.0)?;
        self.write_lines(DATA, pins.data.into(), (pins.data ^ self.pins.data).into())?;
        let wires = [
            (pins.select, self.pins.select, b's'),
            (pins.write, self.pins.write, b'w'),
            (program, self.program, b'p'),
        ];
        for (new, old, code) in wires {
            if new != old {
                self.write_wire(code, new)?;
            }
        }
        Ok(())
    }

    /// `changed` has a bit set for each line that has moved.
    fn write_lines(&mut self, lines: Lines, value: u16, changed: u16) -> io::Result<()> {
        match self.form {
            _ if changed == 0 => Ok(()),
            Notation::Buses => writeln!(self.out, "b{value:b} {}", lines.letter),
            Notation::Wires => {
                (0..lines.width).filter(|line| changed >> line & 1 != 0).try_for_each(|line| {
                    self.write_wire(lines.first_wire + line, value >> line & 1 != 0)
                })
            }
        }
    }

    fn write_wire(&mut self, code: u8, level: bool) -> io::Result<()> {
        self.out.write_all(&[b'0' + u8::from(level), code, b'\n'])
    }
}
