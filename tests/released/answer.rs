//! Runs one command, and keeps the parts of its answer that users may rely on.

use crate::json;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Stdio};

/// Standard output or a file, in the form in which it is compared.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Content {
    Text(String),
    /// The length and CRC-32 of what is binary, or too long to keep.
    Bytes(usize, u32),
    /// One object for each line.
    Json(Vec<Value>),
    /// Lines or flags, to which more may be added.
    AtLeast(BTreeSet<String>),
}

impl Content {
    fn exactly(bytes: &[u8]) -> Self {
        const LONGEST_TEXT: usize = 600;
        match str::from_utf8(bytes) {
            Ok(text) if text.len() <= LONGEST_TEXT => Self::Text(text.into()),
            _ => Self::Bytes(bytes.len(), crc32fast::hash(bytes)),
        }
    }

    fn at_least<'a>(items: impl Iterator<Item = &'a str>) -> Self {
        Self::AtLeast(items.filter(|item| !item.is_empty()).map(String::from).collect())
    }

    /// Comments in chip files and settings may change, and so may the times in a trace, and the
    /// built-in driver's code in a RAM card's file.
    fn of_file(name: &str, bytes: &[u8]) -> Self {
        let text = String::from_utf8_lossy(bytes);
        let uncommented = text.lines().map(|line| line.split('#').next().unwrap().trim_end());
        if text.starts_with("promtool chip") {
            let lines: Vec<_> = uncommented.filter(|line| !line.is_empty()).collect();
            Self::exactly(lines.join("\n").as_bytes())
        } else if name.ends_with(".toml") {
            Self::at_least(uncommented)
        } else if name.ends_with(".vcd") {
            Self::at_least(text.lines().filter(|line| line.starts_with("$var")))
        } else if name.starts_with("card-") {
            Self::Text(format!("{} bytes", bytes.len()))
        } else {
            Self::exactly(bytes)
        }
    }

    /// The flags in a script of completions, or at the start of help's lines.
    fn flags(text: &str, is_help: bool) -> Self {
        if is_help {
            let lines = text.lines().map(str::trim).filter(|line| line.starts_with('-'));
            let names = lines.filter_map(|line| line.split("  ").next()?.split(" <").next());
            return Self::at_least(names.filter(|name| !name.starts_with("- ")));
        }
        // fish writes `-l origin` for `--origin`.
        let text = text.replace(" -l ", " --");
        let words = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '-');
        Self::at_least(words.filter(|word| word.starts_with("--")))
    }

    fn breaks(&self, now: &Self) -> Vec<String> {
        match (self, now) {
            (Self::Json(old), Self::Json(new)) if old.len() == new.len() => {
                old.iter().zip(new).flat_map(|(old, new)| json::breaks("", old, new)).collect()
            }
            (Self::AtLeast(old), Self::AtLeast(new)) => {
                old.difference(new).map(|lost| format!("lost {lost:?}")).collect()
            }
            _ if self == now => Vec::new(),
            _ => vec![format!("was {self:.300?}, is {now:.300?}")],
        }
    }
}

#[derive(Serialize, Deserialize)]
pub struct Answer {
    command: String,
    exit: Option<i32>,
    stdout: Content,
    /// Those that were made or changed.
    files: BTreeMap<String, Content>,
    /// Its wording is free to change, so it only explains a failure.
    #[serde(skip)]
    stderr: String,
}

impl Answer {
    /// Each way in which `now` fails a user who relies on this answer.
    pub fn breaks(&self, now: &Self) -> Vec<String> {
        assert_eq!(self.command, now.command, "the section must be recorded anew");
        let mut breaks = Vec::new();
        if self.exit != now.exit {
            breaks.push(format!("exit was {:?}, is {:?}: {}", self.exit, now.exit, now.stderr));
        }
        breaks.extend(self.stdout.breaks(&now.stdout).iter().map(|how| format!("stdout: {how}")));
        if self.files.keys().ne(now.files.keys()) {
            breaks.push(format!("wrote {:?}, writes {:?}", self.files.keys(), now.files.keys()));
        }
        for (name, old) in &self.files {
            let hows = now.files.get(name).map(|new| old.breaks(new)).unwrap_or_default();
            breaks.extend(hows.iter().map(|how| format!("{name}: {how}")));
        }
        breaks.iter().map(|how| format!("`{}`: {how}", self.command)).collect()
    }
}

/// Every file in a folder and below it.
fn files(folder: &Path) -> BTreeMap<String, Vec<u8>> {
    let mut found = BTreeMap::new();
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let (name, path) = (entry.file_name().into_string().unwrap(), entry.path());
        if path.is_dir() {
            found.extend(files(&path).into_iter().map(|(file, x)| (format!("{name}/{file}"), x)));
        } else {
            found.insert(name, fs::read(path).unwrap());
        }
    }
    found
}

pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new(fixtures: &Path) -> Self {
        let scratch = tempfile::tempdir().unwrap();
        for (from, to) in [("inputs", "in"), ("runs", "runs"), ("stored/1", "old")] {
            for (name, bytes) in files(&fixtures.join(from)) {
                let path = scratch.path().join(to).join(name);
                fs::create_dir_all(path.parent().unwrap()).unwrap();
                fs::write(path, bytes).unwrap();
            }
        }
        for name in ["primes.hex", "my-driver.hex", "osi-bench.toml"] {
            fs::write(scratch.path().join(name), fs::read(fixtures.join(name)).unwrap()).unwrap();
        }
        Self(scratch)
    }

    pub fn run(&self, program: &Path, line: &str) -> Answer {
        let folder = self.0.path();
        let mut command = Command::new(program);
        command.current_dir(folder).stdin(Stdio::null());
        command.env("PROMTOOL_DRIVERS", "store").env_remove("PROMTOOL_KNOWN");
        let mut words = line.split(' ').peekable();
        let rule = words.next_if(|word| ["gains", "flags"].contains(word));
        let mut keep_as = None;
        while let Some(word) = words.next() {
            match word {
                "<" => drop(command.stdin(File::open(folder.join(words.next().unwrap())).unwrap())),
                ">" => keep_as = words.next(),
                _ => drop(command.arg(word)),
            }
        }
        let before = files(folder);
        let output = command.output().unwrap();
        let mut after = files(folder);
        assert!(before.keys().all(|name| after.contains_key(name)), "`{line}` removed a file");
        after.retain(|name, bytes| before.get(name) != Some(bytes));
        if let Some(name) = keep_as {
            fs::write(folder.join(name), &output.stdout).unwrap();
        }
        let text = String::from_utf8_lossy(&output.stdout);
        let stdout = match rule {
            Some("gains") => Content::at_least(text.lines()),
            Some(_) => Content::flags(&text, line.contains(" -")),
            None if text.starts_with("{\"") => Content::Json(
                text.lines().map(|line| serde_json::from_str(line).unwrap()).collect(),
            ),
            None => Content::of_file("", &output.stdout),
        };
        Answer {
            command: line.into(),
            exit: output.status.code(),
            stdout,
            files: after
                .iter()
                .map(|(name, x)| (name.clone(), Content::of_file(name, x)))
                .collect(),
            stderr: String::from_utf8_lossy(&output.stderr).into(),
        }
    }
}
