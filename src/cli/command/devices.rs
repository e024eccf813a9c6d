//! `promtool devices`

use crate::cli::report::board::columns;
use crate::cli::ui::Ui;
use crate::device::{Device, Setting, Settings};
use crate::error::Result;
use crate::job::Status;
use crate::programmer::Model;
use crate::prom::{AnyPart, Part};
use crate::store::Workspace;
use serde::{Serialize, Serializer};

const EXAMPLES: &str = "Examples:
  promtool devices
  promtool devices --json";

/// List the devices, their parts and their settings
///
/// The settings are the keys of board.toml, with the values that a new board has. After the emulated
/// devices come the programmers that exist only as real hardware, and the parts that no programmer
/// takes, for which images can still be converted and compared.
#[derive(clap::Args)]
#[command(before_help = EXAMPLES)]
pub(in crate::cli) struct Args {}

#[derive(Serialize)]
struct DevicesJson {
    ok: bool,
    devices: [DeviceJson; Device::ALL.len()],
    real_only: Vec<ProgrammerJson>,
    size_only_parts: Vec<SizeOnlyJson>,
}

#[derive(Serialize)]
struct DeviceJson {
    device: &'static str,
    title: &'static str,
    cpu: &'static str,
    clock_mhz: f64,
    sockets: &'static [&'static str],
    parts: Vec<PartJson>,
    board_parts: Vec<&'static str>,
    #[serde(serialize_with = "as_object")]
    settings: Vec<Setting>,
}

#[derive(Serialize)]
struct ProgrammerJson {
    device: &'static str,
    title: &'static str,
    parts: Vec<PartJson>,
}

#[derive(Serialize)]
struct PartJson {
    part: &'static str,
    size: usize,
    erased: u8,
    dose_us: u64,
    longest_pulse_us: u64,
    access_ns: Option<u64>,
}

#[derive(Serialize)]
struct SizeOnlyJson {
    part: &'static str,
    size: usize,
    erased: u8,
}

fn as_object<S: Serializer>(settings: &[Setting], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(settings.iter().map(|setting| (setting.key, &setting.value)))
}

fn settings(device: Device) -> Vec<Setting> {
    Settings::fresh(device.first_part(), false).wiring().settings()
}

fn real_only() -> impl Iterator<Item = Model> {
    Model::all().filter(|model| model.device().is_none())
}

fn size_only() -> impl Iterator<Item = AnyPart> {
    AnyPart::all().filter(|part| matches!(part, AnyPart::SizeOnly(_)))
}

fn describe_part(part: Part) -> String {
    let ratings = part.ratings();
    let access = ratings.access.map_or_else(String::new, |access| format!(", access {access}"));
    let (size, erased, dose) = (ratings.size, ratings.erased, ratings.dose);
    format!(
        "{part}: {size} bytes, erased {erased:02X}, dose {dose} in pulses of up to {}{access}",
        ratings.longest_pulse
    )
}

fn describe_device(device: Device) -> String {
    let facts = device.facts();
    let mut rows = vec![
        ("CPU", format!("{} at {} MHz", facts.cpu, facts.clock.mhz())),
        ("sockets", facts.sockets.join(" ")),
    ];
    rows.extend(facts.parts.iter().map(|&part| {
        let remark = if device.board_takes(part) { "" } else { "; no socket on the board" };
        ("part", describe_part(part) + remark)
    }));
    rows.extend(settings(device).iter().map(|setting| ("setting", setting.to_string())));
    format!("{device}: {}\n{}", facts.title, columns(&rows))
}

fn describe() -> String {
    let mut sections = Vec::from(Device::ALL.map(describe_device));
    sections.extend(real_only().map(|model| {
        let rows: Vec<_> =
            model.parts().iter().map(|&part| ("part", describe_part(part))).collect();
        format!("{model}: {} (real only)\n{}", model.title(), columns(&rows))
    }));
    let row = |part: AnyPart| {
        ("part", format!("{part}: {} bytes, erased {:02X}", part.size(), part.erased()))
    };
    let rows: Vec<_> = size_only().map(row).collect();
    sections.push(format!("Parts that no programmer takes\n{}", columns(&rows)));
    sections.join("\n")
}

fn parts_json(parts: &[Part]) -> Vec<PartJson> {
    let object = |part: &Part| {
        let ratings = part.ratings();
        PartJson {
            part: ratings.name,
            size: ratings.size,
            erased: ratings.erased,
            dose_us: ratings.dose.as_us(),
            longest_pulse_us: ratings.longest_pulse.as_us(),
            access_ns: ratings.access.map(|access| access.as_ns()),
        }
    };
    parts.iter().map(object).collect()
}

fn json() -> DevicesJson {
    let device = |device: Device| {
        let facts = device.facts();
        DeviceJson {
            device: facts.name,
            title: facts.title,
            cpu: facts.cpu,
            clock_mhz: facts.clock.mhz(),
            sockets: facts.sockets,
            parts: parts_json(facts.parts),
            board_parts: facts.board_parts.iter().map(|part| part.ratings().name).collect(),
            settings: settings(device),
        }
    };
    let programmer = |model: Model| ProgrammerJson {
        device: model.name(),
        title: model.title(),
        parts: parts_json(model.parts()),
    };
    let part = |part: AnyPart| SizeOnlyJson {
        part: part.name(),
        size: part.size(),
        erased: part.erased(),
    };
    DevicesJson {
        ok: true,
        devices: Device::ALL.map(device),
        real_only: real_only().map(programmer).collect(),
        size_only_parts: size_only().map(part).collect(),
    }
}

pub(in crate::cli) fn run(_args: &Args, ui: &Ui, _work: Workspace) -> Result<Status> {
    ui.answer(&describe(), json).map(|()| Status::Good)
}
