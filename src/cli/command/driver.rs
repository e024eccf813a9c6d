//! `promtool driver`

use crate::device::Device;
use crate::driver::{self, Original, Recovered};
use crate::error::{Error, Result, printable};
use crate::image::{self, ReadOptions};
use crate::job::Status;
use crate::store::DriverStore;
use crate::store::{Output, Workspace};
use crate::text::counted;
use crate::user::User;
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "Examples:
  promtool driver import manuals/*.txt
  promtool driver list";

/// Import the makers' own drivers from their manuals, or list them
///
/// The makers' programs cannot be shipped with promtool. Once imported, an original runs by
/// default. They are kept in $PROMTOOL_DRIVERS, else in $XDG_DATA_HOME/promtool/drivers, else in
/// ~/.local/share/promtool/drivers.
#[derive(clap::Args)]
#[command(before_help = EXAMPLES, disable_help_subcommand = true)]
pub(in crate::cli) struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Find a driver in a manual's text or an image, repair it, check its SHA-256 and store it
    ///
    /// Files with no driver are named and passed over. It fails if none had one.
    #[command(before_help = "Examples:\n  promtool driver import manuals/*.txt")]
    Import {
        /// Scanned text, a typed listing, or an image of either program; - is standard input
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
    },
    /// Show which driver runs on each device, and where the originals are kept
    #[command(before_help = "Examples:\n  promtool driver list")]
    List,
}

pub(in crate::cli) fn run(args: &Args, ui: &crate::cli::ui::Ui, work: Workspace) -> Result<Status> {
    match &args.action {
        Action::Import { files } => import(files, ui, work),
        Action::List => list(ui, &work),
    }
}

fn device_of(original: Original) -> Device {
    let has_it = |device: &Device| device.facts().original == Some(original);
    Device::ALL.into_iter().find(has_it).expect("every original has a device")
}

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

fn import(files: &[PathBuf], ui: &crate::cli::ui::Ui, mut work: Workspace) -> Result<Status> {
    let mut found: Vec<(&Path, Recovered)> = Vec::new();
    let mut refusals = Vec::new();
    for path in files {
        let results = search(&mut work, path);
        if results.is_empty() {
            ui.note(&format!("{}: no driver here; passed over", path.display()));
        }
        for result in results {
            match result {
                Ok(new) if found.iter().any(|(_, known)| known.original == new.original) => {}
                Ok(new) => found.push((path, new)),
                Err(error) => refusals.push(error),
            }
        }
    }
    let last_word = found.is_empty().then(|| refusals.pop());
    refusals.iter().for_each(|refusal| ui.warn(&refusal.to_string()));
    if let Some(refusal) = last_word {
        let names: Vec<_> = files.iter().take(5).map(|path| path.display().to_string()).collect();
        let cause = format!(
            "no driver is in {}{}",
            names.join(", "),
            if files.len() > 5 { " or the rest" } else { "" }
        );
        let cure = "give the text of the OSI 450 or the Vector PROM/RAM III manual, or an image of its driver";
        return Err(refusal.unwrap_or_else(|| Error::usage(cause, cure)));
    }

    let store = DriverStore::locate();
    let (mut text, mut objects) = (String::new(), Vec::new());
    for (path, driver) in &found {
        work.keep(Output::File(store.stage(driver, &work.on_wait())?))?;
        let (device, stored) =
            (device_of(driver.original), store.path(driver.original).unwrap_or_default());
        let repaired = counted(driver.repaired, "byte");
        let line = format!(
            "{device}: imported from {} ({repaired} repaired, SHA-256 right) to {}",
            path.display(),
            stored.display()
        );
        text += &(printable(&line) + "\n");
        objects.push(json!({
            "device": device.to_string(),
            "file": path.to_string_lossy(),
            "path": stored.to_string_lossy(),
            "repaired": driver.repaired,
            "sha256": driver.original.sha256(),
        }));
    }
    ui.answer(&text, || json!({"ok": true, "imported": objects}))?;
    work.commit().map(|()| Status::Good)
}

fn list(ui: &crate::cli::ui::Ui, _work: &Workspace) -> Result<Status> {
    let store = DriverStore::locate();
    let folder = store.folder.as_ref().map(|folder| folder.display().to_string());
    let mut text = format!(
        "Store: {}\n",
        printable(folder.as_deref().unwrap_or("none; set PROMTOOL_DRIVERS or HOME"))
    );
    let mut objects: Vec<Value> = Vec::new();
    for device in Device::ALL {
        let original = device.facts().original;
        let path = original
            .and_then(|original| store.path(original))
            .map(|path| path.display().to_string());
        let (driver, stored, remark) =
            match original.map(|original| (original, store.load(original))) {
                None => ("built-in", None, "give Intel's monitor with --driver FILE".into()),
                Some((_, Ok(None))) => ("built-in", None, "nothing has been imported".into()),
                Some((_, Err(error))) => ("damaged", None, error.to_string()),
                Some((original, Ok(Some(_)))) => {
                    let remark = format!(
                        "{}, SHA-256 {}",
                        path.as_deref().unwrap_or_default(),
                        original.sha256()
                    );
                    ("original", Some(original), remark)
                }
            };
        text += &format!("{device:<7} {driver:<9} {}\n", printable(&remark));
        objects.push(json!({
            "device": device.to_string(),
            "driver": driver,
            "path": path.filter(|_| driver != "built-in"),
            "sha256": stored.map(Original::sha256),
        }));
    }
    ui.answer(&text, || json!({"ok": true, "store": folder, "drivers": objects}))
        .map(|()| Status::Good)
}
