//! SRecord reads what we write, and we read what it writes.

use std::process::Command;

use super::*;
use crate::image::{Arrangement, CheckKind, LineOrder, Nibble};

const SHARED: [(Format, &str, u32); 4] = [
    (Format::Ihex, "-intel", 0xFFFF_FFF0),
    (Format::Srec, "-motorola", 0xFFFF_FFF0),
    (Format::Mos, "-mos_tech", 0xFFFF),
    (Format::Osi65v, "-ohio_scientific", 0xFFFF),
];

fn srec_cat(input: &[u8], from: &str, to: &str) -> Vec<u8> {
    let program = std::env::var_os("SREC_CAT").expect("SREC_CAT names SRecord's srec_cat");
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, input).unwrap();
    let mut command = Command::new(program);
    command.arg(file.path()).args(from.split(' ')).args(["-o", "-"]).args(to.split(' '));
    let output = command.output().unwrap();
    assert!(output.status.success(), "{from}: {}", String::from_utf8_lossy(&output.stderr));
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

/// Every text format of SRecord 1.64.
const TEXT_FORMATS: &str = "-ascii_hex,-asm,-asm -dot-style -hex-style,-asm -section-style,\
    -asm -section-style -dot-style,-atmel_generic,-b-record,-basic,-c-array,-c-array -c_compressed,\
    -coe,-cosmac,-elektor_monitor52,-fairchild,-fastload,-forth,-four_packed_code,-hex_dump,-intel,\
    -intel_hexadecimal_16,-logisim,-mem,-memory_initialization_file,-mips_flash_be,-mos_tech,\
    -motorola,-needham_hexadecimal,-ohio_scientific,-signetics,-spasm,-spectrum,-stag_hexadecimal,\
    -tektronix,-tektronix_extended,-ti_tagged,-ti_txt,-vhdl,-vmem,-vmem 8,-vmem 16,-wilson";

#[test]
#[ignore = "needs SRecord's srec_cat, named by SREC_CAT"]
fn each_text_format_is_read_rightly_or_refused_with_a_command_that_works() {
    let rng = &mut Rng::with_seed(22);
    let mut wrong = Vec::new();
    for to in TEXT_FORMATS.split(',') {
        let has_no_addresses = matches!(to, "-c-array" | "-coe" | "-logisim" | "-mem");
        let keeps_gaps = !has_no_addresses && !matches!(to, "-basic" | "-stag_hexadecimal");
        for length in [8, 32, 72, 256, 1024, 40_000] {
            // SRecord fails on a .coe of more than one record.
            let length = if to == "-coe" { 16 } else { length };
            let origin = if has_no_addresses || rng.bool() { 0 } else { rng.u32(..0x400) * 8 };
            let mut image = at(origin, noise(rng, length));
            if keeps_gaps && length > 32 && rng.bool() {
                image = image.without(origin + 24..=origin + 63);
            }
            let needs_header = length == 8 || matches!(to, "-coe" | "-memory_initialization_file");
            let header = if needs_header || rng.bool() { "" } else { " -disable=header" };
            let text = srec_cat(
                &written(&image, Format::Srec, None),
                "-motorola",
                &format!("{to}{header}"),
            );
            let read = load(&text).or_else(|error| {
                let message = error.to_string();
                match message
                    .split_once("`srec_cat f ")
                    .and_then(|(_, rest)| rest.split_once(" -o"))
                {
                    Some((option, _)) => load(srec_cat(&text, option, "-intel")),
                    None => Err(error),
                }
            });
            match read {
                Ok(read) if read.image.runs().eq(image.runs()) && read.warnings.is_empty() => {}
                other => wrong.push(format!(
                    "{to}{header}, {}: {:?}",
                    image.describe_ranges(),
                    other
                        .map(|read| (read.image.describe_ranges(), read.warnings))
                        .map_err(|e| e.to_string())
                )),
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
#[ignore = "needs SRecord's srec_cat, named by SREC_CAT"]
fn each_transform_that_srecord_has_agrees_with_it() {
    let rng = &mut Rng::with_seed(23);
    for _ in 0..8 {
        let image = sparse(rng, 0x7FF).with_entry(None);
        let text = written(&image, Format::Srec, None);
        let copy = || image.clone();
        let arranged = |arrangement: Arrangement| arrangement.apply(copy(), 0..=0x7FF).unwrap();
        let mirror = LineOrder::parse("0,1,2,3,4,5,6,7", 8).ok();
        let check = |kind| copy().with_check(CheckKind::named(kind).unwrap(), 0x800).unwrap().0;
        let lowest = *image.span().unwrap().start();
        for (filter, ours) in [
            ("-not", arranged(Arrangement { invert: true, ..Arrangement::default() })),
            ("-byte-swap", arranged(Arrangement { swap_bytes: true, ..Arrangement::default() })),
            (
                "-bit-reverse",
                arranged(Arrangement { data_lines: mirror, ..Arrangement::default() }),
            ),
            ("-offset 0x100", copy().moved_to(lowest + 0x100).unwrap()),
            ("-crop 0 0x7F0", copy().cropped(0, Some(0x7F0))),
            ("-exclude 2 0x400", copy().without(2..=0x3FF)),
            ("-fill 0xE5 0x100 0x800", copy().filled(0x100..=0x7FF, 0xE5).unwrap()),
            ("-split 2 1", image.lane(1, 2)),
            ("-unsplit 2 1", Image::join_lanes(&[Image::default(), copy()]).unwrap()),
            ("-and 0x0F", copy().nibble(Nibble::Low)),
            ("-checksum_positive_little_endian 0x800 1 1", check("sum8")),
            ("-checksum_negative_little_endian 0x800 1 1", check("neg8")),
            ("-checksum_positive_little_endian 0x800 2 1", check("sum16le")),
            ("-checksum_positive_big_endian 0x800 2 1", check("sum16be")),
            ("-crc32_little_endian 0x800", check("crc32le")),
            ("-crc32_big_endian 0x800", check("crc32be")),
        ] {
            if !ours.is_empty() {
                let theirs = clean(srec_cat(&text, &format!("-motorola {filter}"), "-motorola"));
                assert!(theirs.image.runs().eq(ours.runs()), "{filter}");
            }
        }
        let block = noise(rng, 16);
        let data: Vec<_> = block.iter().map(u8::to_string).collect();
        let generate =
            format!("-binary -exclude 0 1 -generate 0 64 -repeat-data {}", data.join(" "));
        assert_eq!(
            srec_cat(&[0], &generate, "-binary"),
            at(0, block).repeated(0..=63, 16).unwrap().bytes
        );
    }
}
