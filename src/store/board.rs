//! A board folder: `board.toml`, and one `SOCKET.prom` for each filled socket.

use super::workspace::Workspace;
use crate::device::{Board, Config, Device, Slot, System};
use crate::error::{Error, Result};
use crate::image::Image;
use crate::prom::Chip;
use crate::store::{self, FolderReader, FolderWriter};
use crate::user::User;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

pub(crate) const SETTINGS: &str = "board.toml";

#[derive(Clone)]
pub(crate) struct BoardFolder {
    pub name: String,
    pub path: PathBuf,
    pub board: Board,
    /// The OSI bench that `board.toml` describes. Its files have not been fetched.
    pub system: Option<System>,
}

type Files = BTreeMap<String, PathBuf>;

pub(crate) fn chip_file(board: &Board, slot: Slot) -> String {
    format!("{}.prom", board.name(slot))
}

/// The name under which the folder has `file`. Letter case is passed over, since FAT disks and
/// old programs change it.
fn spelling<'a>(files: &'a Files, file: &'a str) -> &'a str {
    let other = files.keys().find(|name| name.eq_ignore_ascii_case(file));
    other.filter(|_| !files.contains_key(file)).map_or(file, String::as_str)
}

/// What stands before `.prom`.
fn socket_of(file: &str) -> Option<&str> {
    let (socket, extension) = file.rsplit_once('.')?;
    (extension.eq_ignore_ascii_case("prom") && !file.starts_with('.')).then_some(socket)
}

fn read_file(path: &Path) -> Result<Vec<u8>> {
    if path.exists() && !path.is_file() {
        return Err(Error::in_file(
            &path.display().to_string(),
            "it is not a plain file",
            "move it out of the board's folder",
        ));
    }
    store::read(path)
}

fn read_config(folder: &Path, files: &Files) -> Result<Option<Config>> {
    let file = spelling(files, SETTINGS);
    let name = folder.join(file).display().to_string();
    files.get(file).map(|path| Config::parse(&name, &read_file(path)?, None)).transpose()
}

fn read_chips(
    user: &dyn User,
    folder: &Path,
    files: &Files,
    device: Device,
) -> Result<BTreeMap<Slot, Chip>> {
    let mut chips = BTreeMap::new();
    for (file, path) in files {
        let Some(socket) = socket_of(file) else { continue };
        let name = folder.join(file).display().to_string();
        let is_named = |&slot: &Slot| device.socket_name(slot).eq_ignore_ascii_case(socket);
        let Some(slot) = device.slots().find(is_named) else {
            user.warn(&format!(
                "{name}: the {device} has no socket '{socket}', so this chip is not on the board"
            ));
            continue;
        };
        let usual = format!("{}.prom", device.socket_name(slot));
        let seated = spelling(files, &usual);
        if seated != file {
            user.warn(&format!(
                "{name}: {seated} has that socket, so this chip is not on the board"
            ));
            continue;
        }
        let chip = Chip::parse(&name, &read_file(path)?)?;
        if !device.board_takes(chip.part()) {
            let cause = format!("the {} does not fit a socket of the {device}", chip.part());
            let cure = format!(
                "copy it to the right part with `promtool duplicate -p {}`",
                device.first_part()
            );
            return Err(Error::in_file(&name, cause, cure));
        }
        chips.insert(slot, chip);
    }
    Ok(chips)
}

fn no_board(path: &Path) -> Error {
    let cure = "name a board folder, or make one with `promtool program` or `promtool new`";
    Error::in_file(&path.display().to_string(), "there is no board.toml here", cure)
}

/// The files that belong to the board, and so to the command.
fn own_files(files: &Files) -> impl Iterator<Item = &PathBuf> {
    files
        .iter()
        .filter(|(file, _)| file.eq_ignore_ascii_case(SETTINGS) || socket_of(file).is_some())
        .map(|(_, path)| path)
}

impl BoardFolder {
    pub fn read(work: &mut Workspace, path: &Path) -> Result<Self> {
        work.reads(path)?;
        let reader = FolderReader::open(path, &work.on_wait())?;
        own_files(&reader.files).try_for_each(|file| work.reads_under_lock(file))?;
        let config = read_config(path, &reader.files)?.ok_or_else(|| no_board(path))?;
        Self::assemble(work.user, path, &reader.files, config)
    }

    fn assemble(user: &dyn User, path: &Path, files: &Files, config: Config) -> Result<Self> {
        let chips = read_chips(user, path, files, config.settings.device())?;
        let board = Board { settings: config.settings, chips };
        Ok(Self {
            name: path.display().to_string(),
            path: path.into(),
            board,
            system: config.system,
        })
    }

    pub fn warn_if_overruled(&self, user: &dyn User, config: Option<&Config>) {
        if config
            .and_then(Config::board_settings)
            .is_some_and(|given| *given != self.board.settings)
        {
            user.warn(&format!(
                "{}: its board.toml rules, so the board's settings in --config are not used",
                self.name
            ));
        }
    }

    /// For work that must not leave a chip out. `cure` is for a chip that is meant to be silent.
    pub fn check_all_answer(&self, cure: &str) -> Result<()> {
        let Some((socket, why)) = self.board.silent().next() else { return Ok(()) };
        let cause = format!("the chip in socket {socket} does not answer: {why}");
        Err(Error::in_file(&self.name, cause, format!("correct board.toml, or {cure}")))
    }

    /// Warns of each chip that is in its socket and does not answer.
    pub fn warn_of_silent_chips(&self, user: &dyn User) {
        let mut silent: BTreeMap<String, Vec<&str>> = BTreeMap::new();
        for (socket, why) in self.board.silent() {
            silent.entry(why).or_default().push(socket);
        }
        for (why, sockets) in silent {
            let (plural, sockets) = (if sockets.len() == 1 { "" } else { "s" }, sockets.join(", "));
            user.warn(&format!("{}: no answer from socket{plural} {sockets}: {why}", self.name));
        }
    }

    pub fn check_has_chips(&self) -> Result<()> {
        if self.board.chips.is_empty() {
            return Err(Error::in_file(&self.name, "the board has no chips", "program it first"));
        }
        Ok(())
    }

    /// What the chips give over the bus.
    pub fn image(&self, user: &dyn User) -> Result<Image> {
        self.check_has_chips()?;
        self.warn_of_silent_chips(user);
        let image = self.board.image();
        if image.is_empty() {
            let cause = format!("none of its chips answers: {}", self.board.describe_decoding());
            Err(Error::in_file(&self.name, cause, "correct board.toml"))
        } else {
            Ok(image)
        }
    }
}

/// A board folder that is locked against other commands, and may not exist yet.
pub(crate) struct BoardTarget {
    path: PathBuf,
    files: Files,
    /// From a `board.toml` that is there already.
    pub config: Option<Config>,
    as_found: BTreeMap<Slot, Chip>,
    /// None in a dry run.
    writer: Option<FolderWriter>,
}

impl BoardTarget {
    pub fn open(work: &mut Workspace, path: &Path, dry_run: bool) -> Result<Self> {
        work.writes(path)?;
        let writer = (!dry_run).then(|| FolderWriter::begin(path, &work.on_wait())).transpose()?;
        let files = match &writer {
            Some(writer) => writer.files.clone(),
            None if path.exists() => FolderReader::open(path, &work.on_wait())?.files,
            None => Files::new(),
        };
        own_files(&files).try_for_each(|file| work.writes(file))?;
        let config = read_config(path, &files)?;
        Ok(Self { path: path.into(), files, config, as_found: BTreeMap::new(), writer })
    }

    /// The board, with the chips that are there. `new` serves if there is no `board.toml`.
    pub fn folder(
        &mut self,
        user: &dyn User,
        new: impl FnOnce() -> Result<Config>,
    ) -> Result<BoardFolder> {
        let config = self.config.clone().map_or_else(new, Ok)?;
        let folder = BoardFolder::assemble(user, &self.path, &self.files, config)?;
        self.as_found = folder.board.chips.clone();
        Ok(folder)
    }

    /// The board that must be there already.
    pub fn existing(&mut self, user: &dyn User) -> Result<BoardFolder> {
        let error = no_board(&self.path);
        self.folder(user, || Err(error))
    }

    /// Writes the chips that have changed. A `board.toml` that is there is the user's, and stays.
    pub fn save(self, work: &mut Workspace, folder: &BoardFolder) -> Result<()> {
        let Some(mut writer) = self.writer else { return Ok(()) };
        let board = &folder.board;
        if self.config.is_none() {
            let config = Config {
                settings: board.settings.clone(),
                sets_board: true,
                system: folder.system.clone(),
            };
            writer.write(SETTINGS, config.to_toml().as_bytes())?;
        }
        for (&slot, chip) in
            board.chips.iter().filter(|&(slot, chip)| self.as_found.get(slot) != Some(chip))
        {
            let file = chip_file(board, slot);
            writer.write(spelling(&self.files, &file), chip.to_text().as_bytes())?;
        }
        work.keep_folder(writer);
        Ok(())
    }
}
