//! Motorola 6820 PIA.
//!
//! Pins: RS0, RS1, R/W, D0–D7, PA0–PA7, PB0–PB7, CA1, CA2, CB1, CB2, IRQA, IRQB.
//! Not emulated: drive strength, and the length of the one-cycle strobe on CA2 and CB2.
//!
//! | RS1 | RS0 | control bit 2 | register |
//! | --- | --- | --- | --- |
//! | side | 0 | 0 | direction |
//! | side | 0 | 1 | port |
//! | side | 1 | | control |

const C1_INTERRUPTS: u8 = 0x01;
const C1_RISING: u8 = 0x02;
const PORT_SELECTED: u8 = 0x04;
/// With C2 as an input: it interrupts. As an output: its level, or a strobe and not a handshake.
const C2_LOW_BIT: u8 = 0x08;
/// With C2 as an input: the rising edge counts. As an output: it follows `C2_LOW_BIT`.
const C2_HIGH_BIT: u8 = 0x10;
const C2_OUTPUT: u8 = 0x20;
const C2_FLAG: u8 = 0x40;
const C1_FLAG: u8 = 0x80;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    A,
    B,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Register {
    Direction(Side),
    Port(Side),
    Control(Side),
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
struct Half {
    output: u8,
    direction: u8,
    control: u8,
    c1_low: bool,
    c2_low: bool,
}

impl Half {
    fn c2_mode(&self) -> u8 {
        self.control & (C2_OUTPUT | C2_HIGH_BIT | C2_LOW_BIT)
    }

    /// A read of port A, or a write to port B, begins a handshake.
    fn handshake(&mut self) {
        self.c2_low |= self.c2_mode() == C2_OUTPUT;
    }
}

/// As after a reset: every line is an input.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Pia([Half; 2]);

impl Pia {
    pub fn register(&self, address: u16) -> Register {
        let side = if address & 2 == 0 { Side::A } else { Side::B };
        if address & 1 != 0 {
            Register::Control(side)
        } else if self.0[side as usize].control & PORT_SELECTED != 0 {
            Register::Port(side)
        } else {
            Register::Direction(side)
        }
    }

    /// The levels on a port's lines, where `outside` is what its inputs are held at.
    pub fn lines(&self, side: Side, outside: u8) -> u8 {
        let half = &self.0[side as usize];
        half.output & half.direction | outside & !half.direction
    }

    /// `outside` is what the rest of the board puts on the lines of the port that is addressed.
    pub fn read(&mut self, register: Register, outside: u8) -> u8 {
        match register {
            Register::Direction(side) => self.0[side as usize].direction,
            Register::Control(side) => self.0[side as usize].control,
            Register::Port(side) => {
                self.0[side as usize].control &= !(C1_FLAG | C2_FLAG);
                match side {
                    // Side A reads its pins, which can be pulled low; side B reads its register.
                    Side::A => {
                        self.0[0].handshake();
                        self.lines(side, outside) & outside
                    }
                    Side::B => self.lines(side, outside),
                }
            }
        }
    }

    pub fn write(&mut self, register: Register, value: u8) {
        match register {
            Register::Direction(side) => self.0[side as usize].direction = value,
            Register::Port(Side::A) => self.0[0].output = value,
            Register::Port(Side::B) => {
                self.0[1].output = value;
                self.0[1].handshake();
            }
            Register::Control(side) => {
                let half = &mut self.0[side as usize];
                half.control = half.control & (C1_FLAG | C2_FLAG) | value & !(C1_FLAG | C2_FLAG);
                if value & C2_OUTPUT != 0 {
                    half.control &= !C2_FLAG;
                    half.c2_low = half.c2_mode() == C2_OUTPUT | C2_HIGH_BIT;
                }
            }
        }
    }
}

#[cfg_attr(not(test), expect(dead_code, reason = "the 450 leaves these pins at a connector"))]
impl Pia {
    pub fn set_c1(&mut self, side: Side, high: bool) {
        let half = &mut self.0[side as usize];
        if half.c1_low == high && high == (half.control & C1_RISING != 0) {
            half.control |= C1_FLAG;
            half.c2_low &= half.c2_mode() != C2_OUTPUT;
        }
        half.c1_low = !high;
    }

    pub fn set_c2(&mut self, side: Side, high: bool) {
        let half = &mut self.0[side as usize];
        if half.control & C2_OUTPUT == 0 {
            if half.c2_low == high && high == (half.control & C2_HIGH_BIT != 0) {
                half.control |= C2_FLAG;
            }
            half.c2_low = !high;
        }
    }

    pub fn c2(&self, side: Side) -> bool {
        !self.0[side as usize].c2_low
    }

    pub fn irq(&self, side: Side) -> bool {
        let all = |bits: u8| self.0[side as usize].control & bits == bits;
        all(C1_FLAG | C1_INTERRUPTS) || all(C2_FLAG | C2_LOW_BIT)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn write(pia: &mut Pia, address: u16, value: u8) {
        pia.write(pia.register(address), value);
    }

    fn read(pia: &mut Pia, address: u16, outside: u8) -> u8 {
        pia.read(pia.register(address), outside)
    }

    #[test]
    fn control_bit_2_chooses_between_direction_and_port() {
        let mut pia = Pia::default();
        write(&mut pia, 2, 0x0F);
        assert_eq!(pia.lines(Side::B, 0xFF), 0xF0);
        write(&mut pia, 3, 0x04);
        write(&mut pia, 2, 0x55);
        assert_eq!(read(&mut pia, 2, 0xA0), 0xA5);
        write(&mut pia, 3, 0x00);
        assert_eq!(read(&mut pia, 2, 0xA0), 0x0F);
    }

    #[test]
    fn an_output_of_side_a_reads_low_when_it_is_pulled_low() {
        let mut pia = Pia::default();
        for (address, value) in [(0, 0xFF), (1, 0x04), (0, 0xF0)] {
            write(&mut pia, address, value);
        }
        assert_eq!(read(&mut pia, 0, 0x3C), 0x30);
    }

    #[test]
    fn the_chosen_edge_sets_a_flag_that_a_read_of_the_port_clears() {
        let mut pia = Pia::default();
        write(&mut pia, 1, 0xC0 | C2_LOW_BIT | PORT_SELECTED | C1_RISING);
        pia.set_c1(Side::A, false);
        assert_eq!(read(&mut pia, 1, 0) & 0xC0, 0);
        pia.set_c1(Side::A, true);
        assert_eq!((read(&mut pia, 1, 0) & 0xC0, pia.irq(Side::A)), (0x80, false));
        pia.set_c2(Side::A, false);
        assert_eq!((read(&mut pia, 1, 0) & 0xC0, pia.irq(Side::A)), (0xC0, true));
        read(&mut pia, 0, 0);
        assert_eq!((read(&mut pia, 1, 0) & 0xC0, pia.irq(Side::A)), (0, false));
    }

    #[test]
    fn c2_follows_its_bit_or_shakes_hands() {
        let mut pia = Pia::default();
        write(&mut pia, 3, 0x34);
        assert!(!pia.c2(Side::B));
        write(&mut pia, 3, 0x3C);
        assert!(pia.c2(Side::B));
        write(&mut pia, 3, 0x24);
        write(&mut pia, 2, 0);
        assert!(!pia.c2(Side::B));
        pia.set_c1(Side::B, false);
        assert!(pia.c2(Side::B));
    }
}
