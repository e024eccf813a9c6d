//! `promtool driver`

use crate::cli::ui::Ui;
use crate::device::Device;
use crate::error::{Result, printable};
use crate::job::Status;
use crate::job::driver::{self, DriverList, Imported, Stored};
use crate::store::Workspace;
use crate::text::counted;
use serde::Serialize;
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "Examples:
  promtool driver import manuals/*.txt
  promtool driver list";

/// Import the makers' own drivers from their manuals, or list them
///
/// A driver is the program that works a board's programmer. The makers' drivers cannot be shipped
/// with promtool, so it has its own. Once you import a maker's driver, that one runs by default.
/// Imported drivers are kept in $PROMTOOL_DRIVERS, or else in your data folder; `promtool driver
/// list` shows where that is.
#[derive(clap::Args)]
#[command(before_help = EXAMPLES, disable_help_subcommand = true)]
pub(in crate::cli) struct Args {
    #[command(subcommand)]
    action: DriverCommand,
}

#[derive(clap::Subcommand)]
enum DriverCommand {
    /// Find a driver in a manual's text or an image, repair it, check its SHA-256 and store it
    ///
    /// Files that hold no driver are named and skipped. The command fails if no file holds one.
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

#[derive(Serialize)]
struct ImportJson {
    ok: bool,
    imported: Vec<ImportedJson>,
}

#[derive(Serialize)]
struct ImportedJson {
    device: &'static str,
    file: String,
    path: String,
    repaired: usize,
    sha256: &'static str,
}

#[derive(Serialize)]
struct ListJson {
    ok: bool,
    store: Option<String>,
    drivers: Vec<DriverJson>,
}

#[derive(Serialize)]
struct DriverJson {
    device: &'static str,
    driver: &'static str,
    path: Option<String>,
    sha256: Option<&'static str>,
}

pub(in crate::cli) fn run(args: &Args, ui: &Ui, mut work: Workspace) -> Result<Status> {
    match &args.action {
        DriverCommand::Import { files } => {
            show_imported(&driver::import(files, &mut work)?, ui)?;
            work.commit()?;
        }
        DriverCommand::List => show_list(&driver::list(), ui)?,
    }
    Ok(Status::Good)
}

fn shown(path: &Path) -> String {
    path.display().to_string()
}

fn show_imported(imported: &[Imported], ui: &Ui) -> Result<()> {
    let line = |Imported { device, from, to, repaired, .. }: &Imported| {
        let (from, to, repaired) = (from.display(), to.display(), counted(*repaired, "byte"));
        let line =
            format!("{device}: imported from {from} ({repaired} repaired, SHA-256 right) to {to}");
        printable(&line) + "\n"
    };
    let object = |driver: &Imported| ImportedJson {
        device: driver.device.facts().name,
        file: shown(&driver.from),
        path: shown(&driver.to),
        repaired: driver.repaired,
        sha256: driver.sha256,
    };
    let json = || ImportJson { ok: true, imported: imported.iter().map(object).collect() };
    ui.answer(&imported.iter().map(line).collect::<String>(), json)
}

fn driver_json((device, stored): &(Device, Stored)) -> DriverJson {
    let (driver, path, sha256) = match stored {
        Stored::NoOriginal | Stored::NotImported => ("built-in", None, None),
        Stored::Damaged { path, .. } => ("damaged", Some(shown(path)), None),
        Stored::Original { path, sha256 } => ("original", Some(shown(path)), Some(*sha256)),
    };
    DriverJson { device: device.facts().name, driver, path, sha256 }
}

fn show_list(list: &DriverList, ui: &Ui) -> Result<()> {
    let store = list.store.as_deref().map(shown);
    let folder = store.as_deref().unwrap_or("none; set PROMTOOL_DRIVERS or HOME");
    let mut text = format!("Store: {}\n", printable(folder));
    let drivers: Vec<_> = list.drivers.iter().map(driver_json).collect();
    for ((_, stored), DriverJson { device, driver, .. }) in list.drivers.iter().zip(&drivers) {
        let remark = match stored {
            Stored::NoOriginal => "give Intel's monitor with --driver FILE".into(),
            Stored::NotImported => "nothing has been imported".into(),
            Stored::Damaged { error, .. } => error.to_string(),
            Stored::Original { path, sha256 } => format!("{}, SHA-256 {sha256}", path.display()),
        };
        text += &format!("{device:<7} {driver:<9} {}\n", printable(&remark));
    }
    ui.answer(&text, || ListJson { ok: true, store, drivers })
}
