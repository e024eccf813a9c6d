//! One command's files. No output may be an input or another output, and none changes until all
//! of them have been written.

use super::{SETTINGS, ends_with_separator, journal, names_stream, read_all};
use crate::error::{Error, Result};
use crate::platform;
use crate::prom::Chip;
use crate::store::{self, FolderReader, FolderWriter, Staged};
use crate::user::User;
use same_file::Handle;
use std::fs::{self, File};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::io::{self, BufWriter, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};

pub(crate) const STDIN: &str = "standard input";

pub(crate) fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// For an output: `-`, or `/dev/stdout` and its like.
pub(crate) fn is_stdout(path: &Path) -> bool {
    is_dash(path) || names_stream(path, "stdout", 1)
}

pub(crate) fn is_folder(path: &Path) -> bool {
    !is_dash(path) && (ends_with_separator(path) || path.is_dir())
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
    /// The hash of its handle. Keeping the handles would hold thousands of files open.
    Opened(u64),
    /// One that does not exist yet, or cannot be read.
    Place(PathBuf),
}

impl Identity {
    fn of_handle(handle: Handle) -> Self {
        Self::Opened(BuildHasherDefault::<DefaultHasher>::new().hash_one(handle))
    }

    /// Pipes and devices have none, and may be named any number of times.
    fn of(file: &File) -> Option<Self> {
        file.metadata().ok().filter(fs::Metadata::is_file)?;
        file.try_clone().and_then(Handle::from_file).ok().map(Self::of_handle)
    }

    fn at(path: &Path) -> Option<Self> {
        if fs::metadata(path).is_ok_and(|meta| !meta.is_file() && !meta.is_dir()) {
            return None;
        }
        let opened = Handle::from_path(path).map(Self::of_handle);
        opened.or_else(|_| store::resolve(path).map(Self::Place)).ok()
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
            Self::Stdout => platform::duplicate(io::stdout())
                .map_err(|error| Error::io("standard output", "write", error)),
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
        let stdin = platform::duplicate(io::stdin());
        let stdin = stdin.map_err(|error| Error::io(STDIN, "read", error))?;
        self.note_input(STDIN, Identity::of(&stdin))?;
        Ok(stdin)
    }

    /// The name for messages, and the file, for what is too large to read all at once.
    pub fn open(&mut self, path: &Path) -> Result<(String, File)> {
        if !is_dash(path) {
            self.reads(path)?;
            return Ok((path.display().to_string(), store::open(path)?));
        }
        let stdin = self.take_stdin()?;
        if stdin.is_terminal() {
            let keys = platform::END_OF_INPUT;
            self.user.note(&format!("reading from the terminal; end with {keys}"));
        }
        Ok((STDIN.into(), stdin))
    }

    /// The name for messages, and the content.
    pub fn read(&mut self, path: &Path) -> Result<(String, Vec<u8>)> {
        let (name, file) = self.open(path)?;
        read_all(&name, file).map(|content| (name, content))
    }

    /// Marks a file or folder as an input.
    pub fn reads(&mut self, path: &Path) -> Result<()> {
        // A file whose folder cannot be written is read through the journal.
        let _ = journal::settle_around(path, &self.on_wait());
        self.reads_under_lock(path)
    }

    /// The same for a file whose folder is locked, and so must not be waited for.
    pub(super) fn reads_under_lock(&mut self, path: &Path) -> Result<()> {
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
        journal::settle_around(path, &self.on_wait())
            .map_err(|error| Error::io(path.display(), "write", error))?;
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
        if is_stdout(path) {
            return self.user.yield_stdout().map(|()| Output::Stdout);
        }
        self.writes(path)?;
        Staged::begin(path, &self.on_wait()).map(Output::File)
    }

    /// A chip that is on a board also takes turns with commands on the whole board.
    pub fn lock_chip(&mut self, path: &Path) -> Result<Output> {
        let place = store::resolve(path).unwrap_or_default();
        let is_board = |folder: &&Path| journal::current(&folder.join(SETTINGS)).exists();
        if let Some(folder) = place.parent().filter(is_board) {
            let reader = FolderReader::open(folder, &self.on_wait())?;
            // `lock` needs the folder to itself if a journal is still there.
            self.board_lock = Some(reader).filter(|_| !journal::of(folder).exists());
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
    } else if store::resolve(path).is_ok_and(|place| {
        place.file_name().is_some_and(|name| name.eq_ignore_ascii_case(SETTINGS))
    }) {
        "it holds a board's settings"
    } else {
        return Ok(());
    };
    Err(Error::in_file(&path.display().to_string(), cause, "name another file"))
}

fn both_ways(name: &str) -> Error {
    Error::in_file(name, "it is both an input and an output", "write to another file")
}
