//! `promtool driver`.

use crate::support::Shell;

const HASHES: [&str; 2] = [
    "89fdd045d44395c09d699132c16dbd40babaec0c442f26b7e44c9a8a1414cf00",
    "7d38b01017af4062b6e7adcb0c897298167722b115d0d9962eb2bc657c13d85a",
];

fn both_are_stored(shell: &Shell) {
    let listed = shell.ok("driver list --json").json();
    assert_eq!([&listed["drivers"][0]["sha256"], &listed["drivers"][1]["sha256"]], HASHES);
    for device in ["osi450", "vector"] {
        let [stored, true_one] =
            [format!("store/{device}.hex"), format!("shared/originals/{device}.hex")]
                .map(|file| shell.ok(&format!("convert {file} --base 1018")).out);
        assert_eq!(stored, true_one);
    }
}

#[test]
fn an_empty_store_means_the_built_in_drivers() {
    let shell = Shell::new();
    shell.ok("driver list").shows("Store: store\n").shows("vector  built-in");
    let line = "program -p 2708 fixtures/primes.hex c.prom";
    shell.refuses(
        &format!("{line} --driver original"),
        &["has not been imported", "promtool driver import"],
    );
    shell.ok(line).says("built-in driver");
}

#[test]
fn import_fails_if_no_file_has_a_driver() {
    Shell::new().refuses(
        "driver import fixtures/primes.asm fixtures/primes.hex",
        &["no driver is in fixtures/primes.asm"],
    );
}

#[test]
fn a_stored_driver_that_has_changed_is_not_run() {
    let shell = Shell::new();
    shell.write("store/vector.hex", shell.read("fixtures/my-driver.hex"));
    shell.refuses(
        "program -p 2708 fixtures/primes.hex c.prom",
        &["store/vector.hex", "damaged or changed"],
    );
    shell.ok("driver list").shows("vector  damaged");
}

#[test]
#[ignore = "needs the makers' manuals: set PROMTOOL_SHARED"]
fn the_manuals_give_both_drivers_which_then_run_by_default() {
    let shell = Shell::with("shared", "PROMTOOL_SHARED");
    shell
        .sh("promtool driver import shared/manuals/*")
        .exits(0)
        .says("osi-400-cpu-board.txt: no driver here");
    both_are_stored(&shell);
    for part in ["2708", "s6834"] {
        let json =
            shell.ok(&format!("program -p {part} fixtures/primes.hex {part}.prom --json")).json();
        assert_eq!(json["driver"], "original");
    }
}

#[test]
#[ignore = "needs the makers' manuals: set PROMTOOL_SHARED"]
fn copies_that_were_saved_again_or_scanned_worse_give_both_drivers() {
    let slipped = |text: &str| {
        let mut rng = fastrand::Rng::with_seed(3);
        let slip = |c| match c {
            '0' if rng.u8(..100) == 0 => 'O',
            '8' if rng.u8(..100) == 0 => 'B',
            '5' if rng.u8(..100) == 0 => 'S',
            c => c,
        };
        text.chars().map(slip).collect::<String>().into_bytes()
    };
    let crlf = |text: &str| text.replace('\n', "\r\n").into_bytes();
    let utf16 =
        |text: &str| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for copy in [slipped, crlf, utf16] {
        let shell = Shell::with("shared", "PROMTOOL_SHARED");
        shell.write("one", copy(&shell.text("shared/manuals/osi-450-prom-board.txt")));
        shell.write("two", copy(&shell.text("shared/manuals/vector-prom-ram-iii.txt")));
        shell.ok("driver import one two");
        both_are_stored(&shell);
    }
}

#[test]
#[ignore = "needs the makers' drivers: set PROMTOOL_SHARED"]
fn plain_images_give_both_drivers() {
    for format in ["bin", "srec"] {
        let shell = Shell::with("shared", "PROMTOOL_SHARED");
        shell.ok(&format!("convert shared/originals/osi450.hex -f {format} -o one"));
        shell.ok(&format!("convert shared/originals/vector.hex -f {format} -o two"));
        shell.ok("driver import one two");
        both_are_stored(&shell);
    }
}
