//! One command's files. No output may be an input or another output, and none changes until all
//! of them have been written.

use super::SETTINGS;
use crate::error::{Error, Result};
use crate::image::read_limited;
use crate::prom::Chip;
use crate::store::{self, FolderReader, FolderWriter, Staged};
use crate::user::User;
use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, IsTerminal, Read, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

pub(crate) const STDIN: &str = "standard input";

pub(crate) fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub(crate) fn is_folder(path: &Path) -> bool {
    !is_dash(path) && (path.as_os_str().as_encoded_bytes().ends_with(b"/") || path.is_dir())
}

/// A reader that has gone away is no error.
pub(crate) fn stdout_outcome(outcome: io::Result<()>) -> Result<()> {
    match outcome {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::io("standard output", "write", error))
        }
        _ => Ok(()),
    }
}

/// What two names for one file have in common.
#[derive(PartialEq, Eq)]
enum Identity {
    Existing { device: u64, inode: u64 },
    ToBe(PathBuf),
}

impl Identity {
    /// Pipes and devices may be named any number of times.
    fn of(meta: &Metadata) -> Option<Self> {
        (meta.is_file() || meta.is_dir())
            .then(|| Self::Existing { device: meta.dev(), inode: meta.ino() })
    }

    fn at(path: &Path) -> Option<Self> {
        match fs::metadata(path) {
            Ok(meta) => Self::of(&meta),
            Err(_) => store::resolve(path).ok().map(Self::ToBe),
        }
    }
}

/// A file on its way to its place, or standard output.
pub(crate) enum Output {
    File(Staged),
    Stdout,
}

impl Output {
    /// Not buffered.
    pub fn writer(&self) -> Result<File> {
        match self {
            Self::File(staged) => staged.writer(),
            Self::Stdout => {
                let handle = io::stdout().as_fd().try_clone_to_owned();
                handle.map(File::from).map_err(|error| Error::io("standard output", "write", error))
            }
        }
    }

    pub fn outcome(&self, outcome: io::Result<()>) -> Result<()> {
        match self {
            Self::File(staged) => match outcome {
                Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                    Err(staged.failure(error))
                }
                _ => Ok(()),
            },
            Self::Stdout => stdout_outcome(outcome),
        }
    }
}

pub(crate) struct Workspace<'a> {
    pub user: &'a dyn User,
    inputs: Vec<Identity>,
    outputs: Vec<Identity>,
    stdin_used: bool,
    files: Vec<Staged>,
    folders: Vec<FolderWriter>,
    /// The board that a chip being changed is on.
    board_lock: Option<FolderReader>,
}

impl<'a> Workspace<'a> {
    pub fn new(user: &'a dyn User) -> Self {
        let (inputs, outputs, files, folders) = Default::default();
        Self { user, inputs, outputs, stdin_used: false, files, folders, board_lock: None }
    }

    pub fn on_wait(&self) -> impl Fn(&Path) + use<'a> {
        let user = self.user;
        move |path| {
            user.note(&format!("waiting for another command to finish with {}", path.display()))
        }
    }

    pub fn take_stdin(&mut self) -> Result<File> {
        if std::mem::replace(&mut self.stdin_used, true) {
            return Err(Error::usage(
                "standard input is needed twice",
                "give a file's name in place of a -",
            ));
        }
        let stdin = io::stdin().as_fd().try_clone_to_owned().map(File::from);
        let stdin = stdin.map_err(|error| Error::io(STDIN, "read", error))?;
        self.note_input(STDIN, stdin.metadata().ok().as_ref().and_then(Identity::of))?;
        Ok(stdin)
    }

    /// The name for messages, and the content.
    pub fn read(&mut self, path: &Path) -> Result<(String, Vec<u8>)> {
        if !is_dash(path) {
            self.reads(path)?;
            return Ok((path.display().to_string(), store::read(path)?));
        }
        let stdin = self.take_stdin()?;
        if stdin.is_terminal() {
            self.user.note("reading from the terminal; end with Ctrl-D");
        }
        Ok((STDIN.into(), read_limited(STDIN, stdin, None)?))
    }

    /// Marks a file or folder as an input.
    pub fn reads(&mut self, path: &Path) -> Result<()> {
        self.note_input(&path.display().to_string(), Identity::at(path))
    }

    fn note_input(&mut self, name: &str, identity: Option<Identity>) -> Result<()> {
        if identity.as_ref().is_some_and(|identity| self.outputs.contains(identity)) {
            return Err(both_ways(name));
        }
        self.inputs.extend(identity);
        Ok(())
    }

    /// Marks a file or folder as an output.
    pub fn writes(&mut self, path: &Path) -> Result<()> {
        let (name, Some(identity)) = (path.display().to_string(), Identity::at(path)) else {
            return Ok(());
        };
        if self.inputs.contains(&identity) {
            return Err(both_ways(&name));
        } else if self.outputs.contains(&identity) {
            return Err(Error::in_file(
                &name,
                "it is named for two outputs",
                "give each its own file",
            ));
        }
        self.outputs.push(identity);
        Ok(())
    }

    /// Waits for any other command that is changing the file.
    pub fn lock(&mut self, path: &Path) -> Result<Output> {
        if is_dash(path) {
            return self.user.yield_stdout().map(|()| Output::Stdout);
        }
        self.writes(path)?;
        Staged::begin(path, &self.on_wait()).map(Output::File)
    }

    /// A chip that is on a board also takes turns with commands on the whole board.
    pub fn lock_chip(&mut self, path: &Path) -> Result<Output> {
        let place = store::resolve(path).unwrap_or_default();
        if let Some(folder) = place.parent().filter(|folder| folder.join(SETTINGS).exists()) {
            self.board_lock = Some(FolderReader::open(folder, &self.on_wait())?);
        }
        self.lock(path)
    }

    /// For anything but a chip.
    pub fn output(&mut self, path: &Path) -> Result<Output> {
        let output = self.lock(path)?;
        if matches!(output, Output::File(_)) {
            check_replaceable(path)?;
        }
        Ok(output)
    }

    /// Writes all of an output, and keeps it for `commit`.
    pub fn fill(
        &mut self,
        output: Output,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        let mut writer = BufWriter::with_capacity(1 << 16, output.writer()?);
        output.outcome(write(&mut writer).and_then(|()| writer.flush()))?;
        self.keep(output)
    }

    pub fn keep(&mut self, output: Output) -> Result<()> {
        if let Output::File(staged) = output {
            staged.sync()?;
            self.files.push(staged);
        }
        Ok(())
    }

    pub fn keep_folder(&mut self, folder: FolderWriter) {
        self.folders.push(folder);
    }

    /// Files go first, as one of them may be inside a folder.
    pub fn commit(self) -> Result<()> {
        self.files.into_iter().try_for_each(Staged::commit)?;
        self.folders.into_iter().try_for_each(FolderWriter::commit)
    }
}

/// A dump has no doses and no settings, so it must not replace the files that do.
pub(crate) fn check_replaceable(path: &Path) -> Result<()> {
    const ROOM_FOR_COMMENTS: u64 = 1 << 18;
    if !path.is_file() {
        return Ok(());
    }
    let mut start = Vec::new();
    let _ = File::open(path).and_then(|file| file.take(ROOM_FOR_COMMENTS).read_to_end(&mut start));
    let cause = if Chip::is_file(&start) {
        "it is a chip file"
    } else if store::resolve(path).is_ok_and(|place| place.ends_with(SETTINGS)) {
        "it holds a board's settings"
    } else {
        return Ok(());
    };
    Err(Error::in_file(&path.display().to_string(), cause, "name another file, or remove it first"))
}

fn both_ways(name: &str) -> Error {
    Error::in_file(name, "it is both an input and an output", "write to another file")
}
