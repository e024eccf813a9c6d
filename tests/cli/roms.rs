//! The makers' monitors in place of ours.

use crate::console::MONITOR_SESSION;
use crate::support::Shell;

#[test]
#[ignore = "needs OSI's 65A ROM: set PROMTOOL_65A_ROM"]
fn the_65a_gives_the_same_results() {
    let shell = Shell::with("65a.rom", "PROMTOOL_65A_ROM");
    crate::runs::check_all(
        &shell,
        |device| if device == "osi450" { "--monitor 65a.rom" } else { "" }.into(),
        0,
    );
    let ours = shell.feed("console -p s6834 c.prom --reset", MONITOR_SESSION).exits(0).text();
    shell.feed("console c.prom --reset --monitor 65a.rom", MONITOR_SESSION).exits(0).prints(&ours);
}

#[test]
#[ignore = "needs Intel's MDS monitor 2.0: set PROMTOOL_MDS_ROM"]
fn intels_monitor_gives_the_same_verdicts_and_chips() {
    let shell = Shell::with("mds.hex", "PROMTOOL_MDS_ROM");
    shell.random("a.bin", 1, 256);
    shell.random("b.bin", 2, 40);
    let [intel, ours] = ["mds.hex", "built-in"].map(|driver| {
        let steps = [
            "program -p 8702a-s614 a.bin",
            "verify b.bin",
            "program b.bin --origin 5",
            "dump -f listing",
            "blank",
        ];
        let results = steps.map(|step| {
            let ran = shell.run(&format!("{step} {driver}.prom --driver {driver}"));
            (ran.code, ran.text())
        });
        (results, shell.text(&format!("{driver}.prom")))
    });
    assert_eq!(intel.0.clone().map(|(code, _)| code.unwrap()), [0, 1, 1, 0, 1]);
    assert_eq!(intel, ours);

    let keys = "TFX200,20F\nD200,212\nCFX200,211\nPTX200,201,0\nZ";
    let ours = shell.feed("console built-in.prom --dry-run", keys).text();
    let intel = shell.feed("console built-in.prom --dry-run --driver mds.hex", keys);
    intel.prints(&format!("\r\nMDS MONITOR, V2.0\r\n{ours}"));
}
