//! SRecord reads what we write, and we read what it writes.

use std::process::Command;

use super::*;

const SHARED: [(Format, &str, u32); 3] = [
    (Format::Ihex, "-intel", 0xFFFF_FFF0),
    (Format::Srec, "-motorola", 0xFFFF_FFF0),
    (Format::Mos, "-mos_tech", 0xFFFF),
];

fn srec_cat(input: &[u8], from: &str, to: &str) -> Vec<u8> {
    let program = std::env::var_os("SREC_CAT").expect("SREC_CAT names SRecord's srec_cat");
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, input).unwrap();
    let mut command = Command::new(program);
    command.arg(file.path()).args(from.split(' ')).args(["-o", "-"]).args(to.split(' '));
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

#[test]
#[ignore = "needs SRecord's srec_cat, named by SREC_CAT"]
fn srecord_reads_what_we_write() {
    let rng = &mut Rng::with_seed(20);
    for (format, flag, highest) in SHARED {
        for _ in 0..25 {
            let highest = rng.choice([0xFFFF, 0xFF_FFFF, highest]).unwrap().min(highest);
            let entry = (format != Format::Mos && rng.bool()).then(|| rng.u32(1..=highest));
            let image = sparse(rng, highest).with_entry(entry);
            let ours = written(&image, format, Some(rng.usize(1..=250)));
            assert_eq!(clean(srec_cat(&ours, flag, "-motorola")).image, image, "{flag}");
        }
        let bytes = noise(rng, 1024);
        assert_eq!(srec_cat(&written(&at(0, bytes.clone()), format, None), flag, "-binary"), bytes);
    }
}

#[test]
#[ignore = "needs SRecord's srec_cat, named by SREC_CAT"]
fn we_read_what_srecord_writes() {
    let rng = &mut Rng::with_seed(21);
    for (to, format, highest) in [
        ("-intel", Format::Ihex, 0xFFFF_0000),
        ("-intel -address-length=2", Format::Ihex, 0xF000),
        ("-intel -address-length=3", Format::Ihex, 0xF_0000),
        ("-motorola", Format::Srec, 0xF000),
        ("-motorola -address-length=3", Format::Srec, 0xFF_0000),
        ("-motorola -address-length=4 -crlf", Format::Srec, 0xFFFF_0000),
        ("-mos_tech", Format::Mos, 0xF000),
        ("-hex_dump", Format::Hexdump, 0xF000),
        ("-ti_txt", Format::Hexdump, 0xF000),
    ] {
        for _ in 0..10 {
            let (origin, length) = (rng.u32(..highest) & !15, rng.usize(16..2000));
            let bytes = noise(rng, length);
            let loaded = clean(srec_cat(&bytes, &format!("-binary -offset {origin}"), to));
            assert_eq!((loaded.format, loaded.image), (format, at(origin, bytes)), "{to}");
        }
    }
}
