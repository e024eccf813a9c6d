//! Zilog Z80, on the `rustzx-z80` core. Not emulated: interrupts, which nothing here raises.

use super::i8080::{BC_DE_HL, named_register};
use super::skip::{Count, Op, Place, Reg, Test};
use super::{Bus, Cpu, Devices, I8080, Memory, RegisterBytes, Registers, Stop};
use rustzx_z80::{RegName8, Regs, Z80Bus};

#[derive(Default)]
pub(crate) struct Z80(rustzx_z80::Z80);

/// By their numbers in an opcode, where 6 is (HL).
const REGS: [RegName8; 8] = {
    use RegName8::{A, B, C, D, E, F, H, L};
    [B, C, D, E, H, L, F, A]
};

impl Cpu for Z80 {
    #[inline(always)]
    fn pc(&self) -> u16 {
        self.0.regs.get_pc()
    }

    #[inline(always)]
    fn step<D: Devices>(&mut self, bus: &mut Bus<D>) {
        self.0.emulate(bus);
    }

    fn reset<D: Devices>(&mut self, _bus: &mut Bus<D>) {
        self.go(0, 0xFFFF);
    }

    fn go(&mut self, entry: u16, stack: u16) {
        self.0.regs.set_pc(entry);
        self.0.regs.set_sp(stack);
    }

    fn registers(&mut self) -> Registers {
        let mode = u8::from(self.0.get_im());
        let r = &mut self.0.regs;
        // Some of the core's own getters for the alternate registers give the main ones.
        r.exx();
        r.swap_af_alt();
        let (alternate_af, bc, de, hl) = (r.get_af(), r.get_bc(), r.get_de(), r.get_hl());
        r.swap_af_alt();
        r.exx();
        let q = take_q(r);
        set_af_and_q(r, r.get_af(), q);
        [
            r.get_af(),
            r.get_bc(),
            r.get_de(),
            r.get_hl(),
            r.get_sp(),
            r.get_pc(),
            r.get_ix(),
            r.get_iy(),
            alternate_af,
            bc,
            de,
            hl,
            r.get_mem_ptr(),
            u16::from_be_bytes([r.get_i(), mode]),
            u16::from_be_bytes([q, u8::from(r.get_iff1()) | u8::from(r.get_iff2()) << 1]),
        ]
    }

    fn set_registers(&mut self, registers: &Registers) {
        let &[af, bc, de, hl, sp, pc, ix, iy, af2, bc2, de2, hl2, mem_ptr, i_mode, q_iffs] =
            registers;
        let ([i, mode], [q, iffs]) = (i_mode.to_be_bytes(), q_iffs.to_be_bytes());
        self.0.set_im(mode);
        let r = &mut self.0.regs;
        for (af, bc, de, hl) in [(af2, bc2, de2, hl2), (af, bc, de, hl)] {
            r.swap_af_alt();
            r.exx();
            set_af_and_q(r, af, q);
            r.set_bc(bc);
            r.set_de(de);
            r.set_hl(hl);
        }
        r.set_sp(sp);
        r.set_pc(pc);
        r.set_ix(ix);
        r.set_iy(iy);
        r.set_mem_ptr(mem_ptr);
        r.set_i(i);
        r.set_iff1(iffs & 1 != 0);
        r.set_iff2(iffs & 2 != 0);
    }

    fn ignores(memory: &Memory, at: u16) -> RegisterBytes {
        /// IX, IY and the alternate registers.
        const EXTRA: RegisterBytes = RegisterBytes::words(6, 11);
        match memory.peek(at) {
            // EX AF,AF', EXX and the index prefixes
            0x08 | 0xD9 | 0xDD | 0xFD => RegisterBytes::NONE,
            0xED => EXTRA,
            // DJNZ
            0x10 => EXTRA | BC_DE_HL & !named_register(0),
            0xCB => EXTRA | BC_DE_HL & !named_register(memory.peek(at.wrapping_add(1))),
            _ => EXTRA | I8080::ignores(memory, at),
        }
    }

    fn decode(memory: &Memory, at: u16) -> Option<Op> {
        let byte = |n: i16| memory.peek(at.wrapping_add_signed(n));
        // The core breaks a chain of prefixes into steps, so this may not be a whole instruction.
        if matches!((byte(-2), byte(-1)), (0xDD | 0xFD, 0xDD | 0xED | 0xFD)) {
            return None;
        }
        let target = at.wrapping_add(2).wrapping_add_signed((byte(1) as i8).into());
        Some(match byte(0) {
            0x10 => Op { len: 2, branch: Some((Test::NotZero, target)), ..Op::default() }
                .counting(Count::step(Place::Reg(Reg(0)), -1)),
            0x20 => Op::branch(2, Test::NotZero, target),
            0x30 => Op::branch(2, Test::Carry(false), target),
            0x38 => Op::branch(2, Test::Carry(true), target),
            _ => return I8080::decode(memory, at),
        })
    }

    #[inline(always)]
    fn get(&self, reg: Reg) -> u8 {
        match reg {
            Reg::CARRY => self.0.regs.get_flags() & 1,
            Reg::STACK_LOW => self.0.regs.get_sp() as u8,
            Reg::STACK_HIGH => (self.0.regs.get_sp() >> 8) as u8,
            Reg(number) => self.0.regs.get_reg_8(REGS[usize::from(number & 7)]),
        }
    }

    #[inline(always)]
    fn set(&mut self, reg: Reg, value: u8) {
        self.0.regs.set_reg_8(REGS[usize::from(reg.0 & 7)], value);
    }

    fn fetches(&self) -> u8 {
        self.0.regs.get_r()
    }

    /// LD R,A and LD A,R. An index prefix before them changes nothing.
    #[inline(always)]
    fn uses_fetches(memory: &Memory, at: u16) -> bool {
        let byte = |n: u16| memory.peek(at.wrapping_add(n));
        match byte(0) {
            0xED => matches!(byte(1), 0x4F | 0x5F),
            0xDD | 0xFD => matches!((byte(1), byte(2)), (0xED, 0x4F | 0x5F)),
            _ => false,
        }
    }

    #[inline(always)]
    fn add_fetches(&mut self, count: u8) {
        let r = self.0.regs.get_r();
        self.0.regs.set_r(r & 0x80 | r.wrapping_add(count) & 0x7F);
    }

    #[inline(always)]
    fn branched(&mut self) {
        self.0.regs.set_mem_ptr(self.pc());
    }
}

/// Q is the flags if the last instruction set them, and else 0. SCF and CCF depend on it. The core
/// shows it only by moving it on, which clears it.
fn take_q(regs: &mut Regs) -> u8 {
    regs.step_q();
    regs.get_last_q()
}

fn set_af_and_q(regs: &mut Regs, af: u16, q: u8) {
    regs.set_flags(q);
    regs.set_af(af);
}

impl<D: Devices> Z80Bus for Bus<D> {
    #[inline(always)]
    fn read_internal(&mut self, address: u16) -> u8 {
        Bus::read(self, address)
    }

    #[inline(always)]
    fn write_internal(&mut self, address: u16, value: u8) {
        Bus::write(self, address, value);
    }

    #[inline(always)]
    fn wait_mreq(&mut self, _address: u16, cycles: usize) {
        self.plane.tick(cycles as u64);
    }

    #[inline(always)]
    fn wait_no_mreq(&mut self, _address: u16, cycles: usize) {
        self.plane.tick(cycles as u64);
    }

    #[inline(always)]
    fn wait_internal(&mut self, cycles: usize) {
        self.plane.tick(cycles as u64);
    }

    #[inline(always)]
    fn wait_loop(&mut self, _address: u16, cycles: usize) {
        self.plane.tick(cycles as u64);
    }

    // The core leaves the four T-states of an I/O cycle to the bus.
    fn read_io(&mut self, port: u16) -> u8 {
        self.plane.tick(4);
        self.input(port as u8)
    }

    fn write_io(&mut self, port: u16, value: u8) {
        self.plane.tick(4);
        self.output(port as u8, value);
    }

    fn read_interrupt(&mut self) -> u8 {
        0xFF
    }

    fn reti(&mut self) {}

    fn halt(&mut self, _halted: bool) {
        self.plane.halt(Stop::Jammed { at: self.plane.pc, opcode: 0x76 });
    }

    #[inline(always)]
    fn int_active(&self) -> bool {
        false
    }

    #[inline(always)]
    fn nmi_active(&self) -> bool {
        false
    }

    #[inline(always)]
    fn pc_callback(&mut self, _address: u16) {}
}
