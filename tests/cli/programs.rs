//! Small drivers, each a few instructions that can be made wrong in one way.

/// Z80, at 2B00. Gives `count` bytes from 4000 their pulses in `passes` passes, with `delay`
/// turns of a two-instruction loop before each pulse.
pub fn vector_passes(passes: u8, count: u8, delay: u8) -> Vec<u8> {
    [
        &[0x3E, passes][..],  //       LD A,passes
        &[0xF5],              // pass: PUSH AF
        &[0x21, 0x00, 0x40],  //       LD HL,4000
        &[0x11, 0x00, 0xCC],  //       LD DE,CC00
        &[0x01, count, 0x00], //       LD BC,count
        &[0x3E, delay],       // byte: LD A,delay
        &[0x3D, 0x20, 0xFD],  //       DEC A; JR NZ,$-1
        &[0xED, 0xA0],        //       LDI
        &[0xEA, 0x0C, 0x2B],  //       JP PE,byte
        &[0xF1, 0x3D],        //       POP AF; DEC A
        &[0x20, 0xE8],        //       JR NZ,pass
        &[0xC9],              //       RET
    ]
    .concat()
}

/// Z80, at 2B00. Gives each of 16 addresses 256 pulses in a row.
pub fn vector_in_a_row() -> Vec<u8> {
    [
        &[0x21, 0x0F, 0xCC][..], //        LD HL,CC0F
        &[0x06, 0x00],           // byte:  LD B,0
        &[0x3E, 70],             // pulse: LD A,70
        &[0x3D, 0x20, 0xFD],     //        DEC A; JR NZ,$-1
        &[0x77],                 //        LD (HL),A
        &[0x10, 0xF8],           //        DJNZ pulse
        &[0x2D],                 //        DEC L
        &[0xF2, 0x03, 0x2B],     //        JP P,byte
        &[0xC9],                 //        RET
    ]
    .concat()
}

/// Z80, anywhere. Prints `text` through the monitor, and goes on to whatever follows.
pub fn vector_prints(text: &str) -> Vec<u8> {
    text.bytes().flat_map(|byte| [0x3E, byte, 0xCD, 0x08, 0xC0]).collect()
}

fn store(address: u16, value: u8) -> Vec<u8> {
    vec![0xA9, value, 0x8D, address as u8, (address >> 8) as u8]
}

/// 6502, at 1000. Programs 55 into byte 1 with 13 pulses, and waits for each on PB4. The three
/// pauses, in NOPs, come after R/W falls, after CS falls, and after the last pulse.
pub fn osi_one_byte(lead: usize, set_up: usize, hold: usize) -> Vec<u8> {
    let port_b = |value| store(0xF002, value);
    // LDA F002; AND #10; BEQ back
    let pulse = |rest| {
        [port_b(0), port_b(4), vec![0xAD, 0x02, 0xF0, 0x29, 0x10, 0xF0, 0xF9], vec![0xEA; rest]]
            .concat()
    };
    let last = match hold {
        // Lets go of the chip in the middle of the pulse.
        0 => port_b(0),
        _ => pulse(hold),
    };
    [
        [(0xF003, 4), (0xF002, 7), (0xF003, 0), (0xF002, 7), (0xF003, 4)]
            .map(|(at, value)| store(at, value))
            .concat(),
        [(0xF000, 0xFF), (0xF001, 4), (0xF000, 0x55), (0xA001, 0)]
            .map(|(at, value)| store(at, value))
            .concat(),
        port_b(5),
        vec![0xEA; lead],
        port_b(4),
        vec![0xEA; set_up],
        pulse(0).repeat(12),
        last,
        port_b(7),
        vec![0x60],
    ]
    .concat()
}

/// 8080, anywhere. Tells the UPP to program byte 0 again and again, 4 ms apart, without waiting
/// for it.
pub fn mds_impatient(origin: u16) -> Vec<u8> {
    let at = |offset: u16| (origin + offset).to_le_bytes();
    [
        &[0x06, 5][..],      //        MVI B,5
        &[0x3E, 0xFF],       // again: MVI A,FF
        &[0xD3, 0xF0],       //        OUT F0
        &[0x11, 0x4D, 0x01], //        LXI D,333
        &[0x1B, 0x7A, 0xB3], // rest:  DCX D; MOV A,D; ORA E
        &[0xC2],             //        JNZ rest
        &at(9),
        &[0x05, 0xC2], //              DCR B; JNZ again
        &at(2),
        &[0xC9], //                    RET
    ]
    .concat()
}
