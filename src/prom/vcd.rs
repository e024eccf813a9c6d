//! A socket's pins as a value change dump (IEEE 1364), streamed.

use super::{Part, Pins};
use crate::time::Time;
use std::io::{self, BufWriter, Write};

pub(crate) struct Vcd {
    out: BufWriter<Box<dyn Write + Send>>,
    stamp: u64,
    pins: Pins,
    program: bool,
    /// The first error, kept for `finish`: the machine cannot stop for it.
    status: io::Result<()>,
}

impl Vcd {
    pub fn new(out: Box<dyn Write + Send>, part: Part) -> Self {
        let mut out = BufWriter::with_capacity(1 << 16, out);
        // A 2704 sits in the same ten address lines as a 2708.
        let lines = if part == Part::I2704 { 10 } else { part.size().ilog2() };
        let status = write!(
            out,
            "$version promtool $end\n$comment {part}; 1 is asserted $end\n$timescale 1 ns $end\n\
             $scope module socket $end\n\
             $var wire {lines} a address $end\n$var wire 8 d data $end\n\
             $var wire 1 s select $end\n$var wire 1 w write $end\n$var wire 1 p program $end\n\
             $upscope $end\n$enddefinitions $end\n#0\n$dumpvars\nb0 a\nb0 d\n0s\n0w\n0p\n$end\n"
        );
        Self { out, stamp: 0, pins: Pins::default(), program: false, status }
    }

    pub(super) fn change(&mut self, time: Time, pins: Pins, program: bool) {
        if self.status.is_ok() && (pins, program) != (self.pins, self.program) {
            self.status = self.write_change(time, pins, program);
            (self.pins, self.program) = (pins, program);
        }
    }

    pub(super) fn finish(mut self, time: Time) -> io::Result<()> {
        std::mem::replace(&mut self.status, Ok(()))?;
        self.advance(time)?;
        self.out.flush()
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
        if pins.address != self.pins.address {
            writeln!(self.out, "b{:b} a", pins.address.0)?;
        }
        if pins.data != self.pins.data {
            writeln!(self.out, "b{:b} d", pins.data)?;
        }
        let wires = [
            (pins.select, self.pins.select, b's'),
            (pins.write, self.pins.write, b'w'),
            (program, self.program, b'p'),
        ];
        for (new, old, code) in wires {
            if new != old {
                self.out.write_all(&[b'0' + u8::from(new), code, b'\n'])?;
            }
        }
        Ok(())
    }
}
