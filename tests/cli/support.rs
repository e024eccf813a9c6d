//! A scratch folder to run commands in, and ways to check what they did.

use serde_json::Value;
use std::collections::BTreeMap;
use std::io::Write;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::{env, fs};

pub const PROMTOOL: &str = env!("CARGO_BIN_EXE_promtool");
pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");
pub const GOOD: &str = "  No errors detected\n";
/// One part of each size and device, with its size and erased value.
pub const PARTS: [(&str, usize, u8); 4] =
    [("2708", 1024, 0xFF), ("2704", 512, 0xFF), ("s6834", 512, 0x00), ("8702a", 256, 0x00)];

pub fn random(seed: u64, size: usize) -> Vec<u8> {
    let mut bytes = vec![0; size];
    fastrand::Rng::with_seed(seed).fill(&mut bytes);
    bytes
}

/// For a test that is ignored unless this variable is set.
pub fn needs(variable: &str) -> String {
    env::var(variable).unwrap_or_else(|_| panic!("this test needs {variable}"))
}

/// It has `fixtures`, and an empty store of drivers.
pub struct Shell(tempfile::TempDir);

impl Shell {
    pub fn new() -> Self {
        let shell = Self(tempfile::tempdir().unwrap());
        symlink(Path::new(ROOT).join("fixtures"), shell.path("fixtures")).unwrap();
        shell
    }

    /// Also has what `variable` names, as `name`.
    pub fn with(name: &str, variable: &str) -> Self {
        let shell = Self::new();
        symlink(fs::canonicalize(needs(variable)).unwrap(), shell.path(name)).unwrap();
        shell
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    #[track_caller]
    pub fn edit(&self, name: &str, from: &str, to: &str) {
        assert!(self.text(name).contains(from), "{name} has no {from}");
        self.write(name, self.text(name).replacen(from, to, 1));
    }

    pub fn random(&self, name: &str, seed: u64, size: usize) -> Vec<u8> {
        self.write(name, random(seed, size));
        self.read(name)
    }

    pub fn rename(&self, from: &str, to: &str) {
        fs::rename(self.path(from), self.path(to)).unwrap();
    }

    /// Every file in a folder and below it, links apart.
    pub fn files(&self, folder: &str) -> BTreeMap<String, Vec<u8>> {
        let mut files = BTreeMap::new();
        for entry in fs::read_dir(self.path(folder)).into_iter().flatten().flatten() {
            let (name, kind) =
                (entry.file_name().into_string().unwrap(), entry.file_type().unwrap());
            if kind.is_dir() {
                files.insert(format!("{name}/"), Vec::new());
                let inner = self.files(&format!("{folder}/{name}"));
                files.extend(
                    inner.into_iter().map(|(file, bytes)| (format!("{name}/{file}"), bytes)),
                );
            } else if kind.is_file() {
                files.insert(name, fs::read(entry.path()).unwrap());
            }
        }
        files
    }

    pub fn program(&self, program: &str) -> Command {
        let folder = Path::new(PROMTOOL).parent().unwrap().display();
        let mut command = Command::new(program);
        command.current_dir(&self.0).env("PROMTOOL_DRIVERS", "store").env_remove("PROMTOOL_KNOWN");
        command.env("PATH", format!("{folder}:{}", env::var("PATH").unwrap_or_default()));
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = self.program(PROMTOOL);
        command.args(arguments.split_whitespace());
        command
    }

    pub fn run(&self, arguments: &str) -> Ran {
        Ran::of(arguments, self.command(arguments).output().unwrap())
    }

    pub fn feed(&self, arguments: &str, input: impl AsRef<[u8]>) -> Ran {
        let mut child = self.command(arguments).stdin(Stdio::piped()).spawn().unwrap();
        // It may end without reading everything.
        let _ = child.stdin.take().unwrap().write_all(input.as_ref());
        Ran::of(arguments, child.wait_with_output().unwrap())
    }

    pub fn sh(&self, script: &str) -> Ran {
        Ran::of(script, self.program("sh").args(["-c", script]).output().unwrap())
    }

    #[track_caller]
    pub fn ok(&self, arguments: &str) -> Ran {
        self.run(arguments).exits(0)
    }

    /// Exit 2, one line that has all of `words`, and no file changed.
    #[track_caller]
    pub fn refuses(&self, arguments: &str, words: &[&str]) {
        let before = self.files(".");
        let ran = self.run(arguments).exits(2).prints("");
        let error = ran.err.lines().find(|line| line.starts_with("error: ")).unwrap_or_default();
        assert!(
            words.iter().all(|word| error.contains(word)),
            "{arguments}: {words:?} in {}",
            ran.err
        );
        assert!(self.files(".") == before, "{arguments} changed a file");
    }

    #[track_caller]
    pub fn dump(&self, source: &str) -> Vec<u8> {
        self.ok(&format!("dump {source}")).out
    }
}

pub struct Ran {
    line: String,
    pub code: Option<i32>,
    pub out: Vec<u8>,
    pub err: String,
}

impl Ran {
    pub fn of(line: &str, output: Output) -> Self {
        let err = String::from_utf8(output.stderr).unwrap();
        Self { line: line.into(), code: output.status.code(), out: output.stdout, err }
    }

    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.out).into()
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_slice(&self.out)
            .unwrap_or_else(|_| panic!("{}: {}", self.line, self.text()))
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{}\n{}", self.line, self.err);
        self
    }

    #[track_caller]
    pub fn prints(self, text: &str) -> Self {
        assert_eq!(self.text(), text, "{}\n{}", self.line, self.err);
        self
    }

    /// On standard output.
    #[track_caller]
    pub fn shows(self, text: &str) -> Self {
        assert!(self.text().contains(text), "{}: no {text:?} in\n{}", self.line, self.text());
        self
    }

    /// On standard error.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.err.contains(text), "{}: no {text:?} in\n{}", self.line, self.err);
        self
    }

    #[track_caller]
    pub fn never_says(self, text: &str) -> Self {
        assert!(!self.err.contains(text), "{}: {text:?} in\n{}", self.line, self.err);
        self
    }
}

/// The rules that a `--json` run broke.
pub fn rules(json: &Value) -> Vec<&str> {
    json["breaches"]
        .as_array()
        .unwrap()
        .iter()
        .map(|breach| breach["rule"].as_str().unwrap())
        .collect()
}
