//! Formats as the command line names, reads and writes them.

use crate::support::Shell;

#[test]
fn each_sample_of_a_text_layout_gives_its_bytes_and_its_name() {
    let shell = Shell::new();
    for (file, format, origin) in [
        ("29-split-octal.txt", "octal", 0x2040),
        ("36-logisim.hex", "logisim", 0),
        ("37-bits.txt", "bits", 0),
        ("39-one-line.rom", "hexdump", 0),
        ("44-row-sums.nas", "nascom", 0xC80),
    ] {
        let expected = shell.read(&format!("fixtures/inputs/expected/{}.bin", &file[..2]));
        for option in ["--strict".into(), format!("--input-format {format}")] {
            let ran = shell.ok(&format!("convert fixtures/inputs/{file} {option}"));
            assert_eq!((ran.out, ran.err), (expected.clone(), String::new()), "{file}");
        }
        let json = shell.ok(&format!("info --json fixtures/inputs/{file}")).json();
        assert_eq!(
            (&json["format"], &json["ranges"][0]["start"]),
            (&format.into(), &origin.into())
        );
    }
}

#[test]
fn a_wrong_sum_in_a_nascom_row_is_an_error() {
    let shell = Shell::new();
    shell.write("bad.nas", shell.text("fixtures/inputs/44-row-sums.nas").replace("9F CE", "9F CF"));
    shell.refuses("convert bad.nas", &["line 2", "CF where CE"]);
}

#[test]
fn a_wrong_sum_in_the_s0_header_alone_is_a_warning() {
    let shell = Shell::new();
    let ran = shell.ok("convert fixtures/inputs/45-header-sum.s19").says("line 1: in the header");
    assert_eq!(ran.out, shell.read("fixtures/inputs/expected/45.bin"));
    shell.refuses("convert fixtures/inputs/45-header-sum.s19 --strict", &["line 1", "--strict"]);
}

#[test]
fn an_assembler_that_went_back_needs_overlap_last() {
    let shell = Shell::new();
    shell.refuses("convert fixtures/inputs/22-org-back.hex", &["line 3", "--overlap last"]);
    let ran = shell.ok("convert fixtures/inputs/22-org-back.hex --overlap last --strict");
    assert_eq!(ran.out, shell.read("fixtures/inputs/expected/22.bin"));
    let first = shell.ok("convert fixtures/inputs/22-org-back.hex --overlap first");
    assert_eq!(first.out[..3], [0xC3, 0, 0]);
}

#[test]
fn the_extension_of_the_output_chooses_its_format() {
    let shell = Shell::new();
    shell.write("in.bin", [0xA9, 0x80]);
    for (name, start) in [
        ("x.65a", "L0000\r\nA9 80"),
        ("x.65v", ".0000/A9\r80\r"),
        ("x.LOD", ".0000/A9\r80\r"),
        ("x.oct", "000.000  251 200"),
        ("x.s19", "S0030000FC\nS1050000A980"),
        ("x.s28", "S0030000FC\nS206000000A980"),
        ("x.s37", "S0030000FC\nS30700000000A980"),
    ] {
        shell.ok(&format!("convert in.bin -o {name}"));
        assert!(shell.text(name).starts_with(start), "{name}: {}", shell.text(name));
        assert_eq!(shell.ok(&format!("convert {name} --strict")).out, [0xA9, 0x80]);
    }
    shell.ok("convert in.bin -o x.mon").says("raw binary").says("-f");
    assert_eq!(shell.read("x.mon"), [0xA9, 0x80]);
}

#[test]
fn formats_go_by_the_names_that_other_tools_use() {
    let shell = Shell::new();
    let as_format = |name| shell.ok(&format!("convert fixtures/primes.hex -f {name}")).out;
    for (alias, name) in [("intel", "ihex"), ("HEX", "ihex"), ("s19", "srec"), ("binary", "bin")] {
        assert_eq!(as_format(alias), as_format(name));
    }
    shell.ok("convert fixtures/primes.hex --input-format intel");
    shell.refuses("convert fixtures/primes.hex -f logisim", &["logisim"]);
}

#[cfg(unix)]
#[test]
fn dev_stdout_is_standard_output_as_the_shell_left_it() {
    let shell = Shell::new();
    shell.ok("new -p 8702a x.prom");
    shell.sh("{ echo a; promtool dump x.prom -f ihex -o /dev/stdout; echo b; } > f").exits(0);
    assert_eq!(shell.text("f"), format!("a\n{}b\n", shell.ok("dump x.prom -f ihex").text()));
}

#[test]
fn what_65a_writes_loads_through_the_monitors_dialogue() {
    let shell = Shell::new();
    let (low, high) = (shell.random("low.bin", 1, 40), shell.random("high.bin", 2, 8));
    let mut keys = shell.ok("convert low.bin@0300 high.bin@1000 -f 65a").out;
    let mut expected = Vec::new();
    for (address, row) in (0x300..).step_by(8).zip(low.chunks(8)).chain([(0x1000, &high[..])]) {
        keys.extend(format!("P{address:04X} ").bytes());
        let digits: String = row.iter().map(|byte| format!("{byte:02X} ")).collect();
        expected.push(format!("P{address:04X}\r\n{digits}"));
    }
    let ran = shell.feed("console -p s6834 c.prom --reset", keys).exits(0);
    expected.iter().fold(ran, |ran, row| ran.shows(row));
}
