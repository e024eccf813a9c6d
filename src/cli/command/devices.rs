//! `promtool devices`

use crate::cli::report::board::columns;
use crate::device::{Device, Settings};
use crate::error::Result;
use crate::job::Status;
use crate::prom::Part;
use crate::store::Workspace;
use serde_json::{Map, Value, json};

const EXAMPLES: &str = "Examples:
  promtool devices
  promtool devices --json";

/// List the devices, their parts and their settings
///
/// The settings are the keys of board.toml, with the values of a new board.
#[derive(clap::Args)]
#[command(before_help = EXAMPLES)]
pub(in crate::cli) struct Args {}

fn settings(device: Device) -> Vec<crate::device::Setting> {
    Settings::fresh(device.first_part(), false).wiring().settings()
}

fn describe(device: Device) -> String {
    let facts = device.facts();
    let part = |part: &Part| {
        let ratings = part.ratings();
        let access = ratings.access.map_or_else(String::new, |access| format!(", access {access}"));
        let (size, erased, dose) = (ratings.size, ratings.erased, ratings.dose);
        format!(
            "{part}: {size} bytes, erased {erased:02X}, dose {dose} in pulses of up to {}{access}",
            ratings.longest_pulse
        )
    };
    let mut rows = vec![
        ("CPU", format!("{} at {} MHz", facts.cpu, facts.clock.mhz())),
        ("sockets", facts.sockets.join(" ")),
    ];
    rows.extend(facts.parts.iter().map(|each| ("part", part(each))));
    rows.extend(settings(device).iter().map(|setting| ("setting", setting.to_string())));
    format!("{device}: {}\n{}", facts.title, columns(&rows))
}

fn object(device: Device) -> Value {
    let facts = device.facts();
    let part = |part: &Part| {
        let ratings = part.ratings();
        json!({
            "part": ratings.name,
            "size": ratings.size,
            "erased": ratings.erased,
            "dose_us": ratings.dose.as_us(),
            "longest_pulse_us": ratings.longest_pulse.as_us(),
            "access_ns": ratings.access.map(|access| access.as_ns()),
        })
    };
    json!({
        "device": facts.name,
        "title": facts.title,
        "cpu": facts.cpu,
        "clock_mhz": facts.clock.mhz(),
        "sockets": facts.sockets,
        "parts": facts.parts.iter().map(part).collect::<Value>(),
        "settings": settings(device).into_iter().map(|setting| (setting.key.into(), json!(setting.value))).collect::<Map<_, _>>(),
    })
}

pub(in crate::cli) fn run(
    _args: &Args,
    ui: &crate::cli::ui::Ui,
    _work: Workspace,
) -> Result<Status> {
    let json = || json!({"ok": true, "devices": Device::ALL.map(object)});
    ui.answer(&Device::ALL.map(describe).join("\n"), json).map(|()| Status::Good)
}
