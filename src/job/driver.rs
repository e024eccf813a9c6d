//! `driver import` and `driver list`: the makers' own drivers, and the store that keeps them.

use crate::device::Device;
use crate::driver::{self, Original, Recovered};
use crate::error::{Error, Result};
use crate::image::{self, ReadOptions};
use crate::store::{DriverStore, Output, Workspace};
use std::path::{Path, PathBuf};

/// How many files an error names.
const MOST_NAMES: usize = 5;

pub(crate) struct Imported {
    pub device: Device,
    pub from: PathBuf,
    pub to: PathBuf,
    /// How many bytes the scan had wrong.
    pub repaired: usize,
    pub sha256: &'static str,
}

pub(crate) struct DriverList {
    /// None for a user with no home.
    pub store: Option<PathBuf>,
    pub drivers: Vec<(Device, Stored)>,
}

/// What the store has for a device.
pub(crate) enum Stored {
    /// No manual holds the maker's driver.
    NoOriginal,
    NotImported,
    Damaged {
        path: PathBuf,
        error: Error,
    },
    Original {
        path: PathBuf,
        sha256: &'static str,
    },
}

/// Stages the first copy of each driver that the files hold. It fails only if they hold none.
pub(crate) fn import(files: &[PathBuf], work: &mut Workspace) -> Result<Vec<Imported>> {
    let mut found: Vec<(&Path, Recovered)> = Vec::new();
    let mut refusals = Vec::new();
    for path in files {
        let results = search(work, path);
        if results.is_empty() {
            work.user.note(&format!("{}: no driver here; passed over", path.display()));
        }
        for result in results {
            match result {
                Ok(new) if found.iter().any(|(_, known)| known.original == new.original) => {}
                Ok(new) => found.push((path, new)),
                Err(error) => refusals.push(error),
            }
        }
    }
    let failure = found.is_empty().then(|| refusals.pop().unwrap_or_else(|| none_in(files)));
    refusals.iter().for_each(|refusal| work.user.warn(&refusal.to_string()));
    if let Some(failure) = failure {
        return Err(failure);
    }

    let store = DriverStore::locate();
    let stage = |(path, driver): (&Path, Recovered)| {
        work.keep(Output::File(store.stage(&driver, &work.on_wait())?))?;
        Ok(Imported {
            device: device_of(driver.original),
            from: path.into(),
            to: store.path(driver.original).unwrap_or_default(),
            repaired: driver.repaired,
            sha256: driver.original.sha256(),
        })
    };
    found.into_iter().map(stage).collect()
}

pub(crate) fn list() -> DriverList {
    let store = DriverStore::locate();
    let stored = |original: Original| {
        let path = store.path(original).unwrap_or_default();
        match store.load(original) {
            Ok(None) => Stored::NotImported,
            Ok(Some(_)) => Stored::Original { path, sha256: original.sha256() },
            Err(error) => Stored::Damaged { path, error },
        }
    };
    let row = |device: Device| (device, device.facts().original.map_or(Stored::NoOriginal, stored));
    DriverList { drivers: Device::ALL.map(row).into(), store: store.folder }
}

/// A file may be an image of a driver, or a text that has one among its pages.
fn search(work: &mut Workspace, path: &Path) -> Vec<Result<Recovered>> {
    if path.is_dir() {
        return Vec::new();
    }
    let (name, content) = match work.read(path) {
        Ok(file) => file,
        Err(error) => return vec![Err(error)],
    };
    let from_text = driver::from_text(&name, &content);
    let as_image = image::read(&name, content, ReadOptions::default());
    match as_image.map(|loaded| driver::from_image(&loaded.image, loaded.addressed)) {
        Ok(found) if !found.is_empty() => found.into_iter().map(Ok).collect(),
        _ => from_text,
    }
}

fn none_in(files: &[PathBuf]) -> Error {
    let names: Vec<_> =
        files.iter().take(MOST_NAMES).map(|path| path.display().to_string()).collect();
    let more = if files.len() > MOST_NAMES { " or the rest" } else { "" };
    Error::usage(
        format!("no driver is in {}{more}", names.join(", ")),
        "give the text of the OSI 450 or the Vector PROM/RAM III manual, or an image of its driver",
    )
}

fn device_of(original: Original) -> Device {
    let has_it = |device: &Device| device.facts().original == Some(original);
    Device::ALL.into_iter().find(has_it).expect("every original has a device")
}
