//! Times whole `promtool` processes beside SRecord and objcopy, and prints the table that
//! docs/performance.md keeps. Run it with `cargo bench`, or one part of it with
//! `cargo bench -- chips`, `boards` or `files`.
//!
//! It needs `srec_cat`, `objcopy` and GNU `time` on the path. With `PROMTOOL_SHARED` naming a
//! folder that has `originals/`, the makers' drivers are timed too, and with `PROMTOOL_MDS_ROM`,
//! Intel's monitor.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;
use std::{env, fs};

const PROMTOOL: &str = env!("CARGO_BIN_EXE_promtool");

/// Command lines that run one after another, and count as one.
type Job = Vec<String>;

struct Bench {
    folder: tempfile::TempDir,
    missed: usize,
}

impl Bench {
    fn command(&self, line: &str) -> Command {
        let mut words =
            line.split(' ').map(|word| if word == "promtool" { PROMTOOL } else { word });
        let mut command = Command::new(words.next().expect("a program"));
        command.args(words).current_dir(&self.folder).env("PROMTOOL_DRIVERS", "drivers");
        command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
        command
    }

    fn run(&self, line: &str) {
        let status = self.command(line).status();
        assert!(status.as_ref().is_ok_and(|status| status.success()), "{line}: {status:?}");
    }

    fn random(&self, name: &str, size: usize) {
        let mut bytes = vec![0; size];
        fastrand::Rng::with_seed(size as u64).fill(&mut bytes);
        fs::write(self.folder.path().join(name), bytes).expect("a scratch file");
    }

    /// Every job writes into `out/`, which starts empty.
    fn clear(&self) {
        let out = self.folder.path().join("out");
        let _ = fs::remove_dir_all(&out);
        fs::create_dir(out).expect("a scratch folder");
    }

    /// The median of each job in milliseconds. They take turns, so a busy moment slows all alike.
    fn race<const N: usize>(&self, rounds: usize, jobs: [Job; N]) -> [f64; N] {
        let mut times = [const { Vec::new() }; N];
        for _ in 0..rounds {
            for (job, times) in jobs.iter().zip(&mut times) {
                self.clear();
                let start = Instant::now();
                job.iter().for_each(|line| self.run(line));
                times.push(start.elapsed().as_secs_f64() * 1e3);
            }
        }
        times.map(|mut times| {
            times.sort_by(f64::total_cmp);
            times[rounds / 2]
        })
    }

    /// Peak resident memory in MiB.
    fn peak(&self, line: &str) -> f64 {
        self.clear();
        self.run(&format!("time -o peak -f %M {line}"));
        let text = fs::read_to_string(self.folder.path().join("peak")).expect("GNU time's report");
        text.trim().parse::<f64>().expect("a number of KiB") / 1024.0
    }

    fn row(
        &mut self,
        job: &str,
        ours: String,
        other: String,
        ratio: String,
        target: &str,
        met: bool,
    ) {
        self.missed += usize::from(!met);
        let verdict = if met { "" } else { " **missed**" };
        println!("| {job} | {ours} | {other} | {ratio} | {target}{verdict} |");
    }

    fn at_most(&mut self, job: &str, ours: f64, (name, other): (&str, f64), limit: f64) {
        let (ratio, target) = (ours / other, format!("at most {limit}×"));
        self.row(
            job,
            ms(ours),
            format!("{name} {}", ms(other)),
            format!("{ratio:.2}× as long"),
            &target,
            ratio <= limit,
        );
    }

    fn faster(&mut self, job: &str, ours: f64, (name, other): (&str, f64), limit: f64) {
        let (ratio, target) = (other / ours, format!("at least {limit}×"));
        self.row(
            job,
            ms(ours),
            format!("{name} {}", ms(other)),
            format!("{ratio:.1}× as fast"),
            &target,
            ratio >= limit,
        );
    }

    fn memory(&mut self, job: &str, peak: f64, limit: f64) {
        self.row(
            job,
            format!("{peak:.1} MiB"),
            String::new(),
            String::new(),
            &format!("under {limit} MiB"),
            peak < limit,
        );
    }
}

fn ms(time: f64) -> String {
    format!("{time:.1} ms")
}

/// A machine with a part in its socket.
struct Case {
    title: &'static str,
    options: &'static str,
    size: usize,
    original: Original,
    /// How many times as long as `srec_cat` a `program` may take, and a `verify`, where that is set.
    targets: (f64, Option<f64>),
}

/// Where the maker's driver is found.
#[derive(Clone, Copy)]
enum Original {
    None,
    Imported(&'static str),
    NamedBy(&'static str),
}

const VECTOR: Original = Original::Imported("vector.hex");
const OSI: Original = Original::Imported("osi450.hex");
const INTEL: Original = Original::NamedBy("PROMTOOL_MDS_ROM");

const fn case(
    title: &'static str,
    options: &'static str,
    size: usize,
    original: Original,
    target: f64,
) -> Case {
    Case { title, options, size, original, targets: (target, None) }
}

const CASES: [Case; 7] = [
    Case { targets: (4.0, Some(2.0)), ..case("2708", "-p 2708", 1024, VECTOR, 4.0) },
    case("S6834", "-p s6834", 512, OSI, 1.5),
    case("8702A", "-p 8702a", 256, INTEL, 1.5),
    case("2716", "-p 2716", 2048, INTEL, 4.0),
    case("2732", "-p 2732", 4096, INTEL, 4.0),
    case("S6834 on the 6800", "-p s6834 --cpu 6800", 512, Original::None, 4.0),
    case("2708 on the MDS", "-p 2708 -d mds", 1024, Original::None, 4.0),
];

/// Each driver's name in the table, and its argument.
fn drivers(bench: &Bench, original: Original) -> Vec<(&'static str, String)> {
    let original = match original {
        Original::None => None,
        Original::Imported(file) => {
            bench.folder.path().join("drivers").join(file).exists().then(|| "original".into())
        }
        Original::NamedBy(variable) => env::var_os(variable).map(|path| {
            fs::copy(path, bench.folder.path().join(variable)).expect("the maker's program");
            variable.into()
        }),
    };
    let built_in = ("built-in", "built-in".into());
    [built_in].into_iter().chain(original.map(|driver| ("original", driver))).collect()
}

fn chips(bench: &mut Bench) {
    let mut peak: f64 = 0.0;
    let srec = || vec!["srec_cat chip.hex -intel -o out/chip.bin -binary".to_string()];
    for Case { title, options, size, original, targets } in CASES {
        bench.random("chip.bin", size);
        bench.run("promtool convert --input-format bin chip.bin -o chip.hex");
        for (name, driver) in drivers(bench, original) {
            let options = format!("{options} --driver {driver}");
            let program = format!("promtool program chip.hex out/chip.prom {options}");
            let verify = format!("promtool verify chip.hex full.prom {options}");
            let _ = fs::remove_file(bench.folder.path().join("full.prom"));
            bench.run(&format!("promtool program chip.hex full.prom {options}"));
            for (verb, line, target) in
                [("program", &program, Some(targets.0)), ("verify", &verify, targets.1)]
            {
                let Some(target) = target else { continue };
                let [ours, other] = bench.race(61, [vec![line.clone()], srec()]);
                let job = format!("`{verb}` {title}, {name}");
                bench.at_most(&job, ours, ("`srec_cat`", other), target);
            }
            let commands = [
                format!("{program} --trace /dev/null"),
                format!("promtool dump full.prom {options}"),
                format!("promtool duplicate full.prom out/copy.prom {options}"),
                "promtool info full.prom".into(),
                program,
                verify,
            ];
            peak = commands.iter().map(|line| bench.peak(line)).fold(peak, f64::max);
        }
    }
    bench.memory("the largest single-chip command", peak, 16.0);
}

fn boards(bench: &mut Bench) {
    let boards = [
        ("2708", VECTOR, 12, 0x400, 0xD000),
        ("s6834", OSI, 16, 0x200, 0xA000),
        ("8702a", INTEL, 24, 0x100, 0),
    ];
    for (part, original, count, size, origin) in boards {
        bench.random("board.bin", count * size);
        bench.run(&format!(
            "promtool convert --input-format bin board.bin --origin {origin:X} -o board.hex"
        ));
        for (name, driver) in drivers(bench, original) {
            let program = format!("promtool program -p {part} --driver {driver} board.hex");
            let singly = (0..count)
                .map(|chip| format!("{program} out/{chip}.prom --base {:X}", origin + chip * size));
            let [whole, singly] =
                bench.race(7, [vec![format!("{program} out/board/")], singly.collect()]);
            bench.at_most(
                &format!("`program` {count} × {part}, {name}"),
                whole,
                ("one by one", singly),
                1.0,
            );
        }
    }
}

fn conversions(bench: &mut Bench) {
    bench.random("big.bin", 16 << 20);
    for format in ["ihex", "srec"] {
        bench.run(&format!("objcopy -I binary -O {format} big.bin big.{format}"));
        let line = format!("promtool convert big.{format} -o out/big.bin");
        let objcopy = format!("objcopy -I {format} -O binary big.{format} out/big.bin");
        let [ours, other] = bench.race(15, [vec![line.clone()], vec![objcopy]]);
        let job = format!("`convert` 16 MiB from {format}");
        bench.faster(&job, ours, ("`objcopy`", other), 3.0);
        bench.memory(&job, bench.peak(&line), 100.0);
    }
    let line = "promtool convert --input-format bin big.bin -o out/big.hex";
    let srec = "srec_cat big.bin -binary -o out/big.hex -intel";
    let [ours, other] = bench.race(9, [vec![line.into()], vec![srec.into()]]);
    bench.faster("`convert` 16 MiB to ihex", ours, ("`srec_cat`", other), 2.0);
}

fn main() {
    // `cargo test --all-targets` builds this without optimising it, and passes no `--bench`.
    if env::args().all(|arg| arg != "--bench") {
        return;
    }
    let mut bench = Bench { folder: tempfile::tempdir().expect("a scratch folder"), missed: 0 };
    if let Some(shared) = env::var_os("PROMTOOL_SHARED").map(PathBuf::from) {
        let originals = std::path::absolute(shared.join("originals")).expect("a path");
        let files = ["osi450.hex", "vector.hex"].map(|file| Path::new(&originals).join(file));
        let imported = bench.command("promtool driver import").args(files).status();
        assert!(imported.is_ok_and(|status| status.success()), "the originals should import");
    }
    println!("| Job | promtool | Against | Ratio | Target |\n| --- | --- | --- | --- | --- |");
    let groups = [("chips", chips as fn(&mut Bench)), ("boards", boards), ("files", conversions)];
    let is_named = |group: &str| env::args().any(|arg| arg == group);
    let all = !groups.iter().any(|(group, _)| is_named(group));
    for (_, run) in groups.iter().filter(|(group, _)| all || is_named(group)) {
        run(&mut bench);
    }
    println!("\nTargets missed: {}", bench.missed);
}
