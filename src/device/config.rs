//! `board.toml`: a device, its board's jumpers and switches, and the OSI's other cards.

use super::common::table::{Table, toml_line};
use super::{Device, Processor, System, Wiring, mds, osi450, vector};
use crate::cpu::Memory;
use crate::error::{Error, Result};
use crate::image::{Image, decode_text};
use crate::prom::Part;
use crate::text::listed;
use std::path::PathBuf;

const FORMAT: u32 = 1;
const LONGEST: usize = 1 << 16;

/// One board's jumpers and switches.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Settings {
    Osi450(osi450::Jumpers),
    Vector(vector::Jumpers),
    Mds(mds::Jumpers),
}

impl Settings {
    pub fn device(&self) -> Device {
        match self {
            Self::Osi450(_) => Device::Osi450,
            Self::Vector(_) => Device::Vector,
            Self::Mds(_) => Device::Mds,
        }
    }

    pub fn wiring(&self) -> &dyn Wiring {
        match self {
            Self::Osi450(jumpers) => jumpers,
            Self::Vector(jumpers) => jumpers,
            Self::Mds(jumpers) => jumpers,
        }
    }

    /// Settings under which a board of `part`s holds `image`, which came from the file `name`.
    pub fn plan(
        name: &str,
        image: &Image,
        part: Part,
        wide: bool,
        system: Option<&System>,
    ) -> Result<Self> {
        let planned = match Device::of(part) {
            Device::Osi450 => osi450::Jumpers::plan(image, system).map(Self::Osi450),
            Device::Vector => vector::Jumpers::plan(image).map(Self::Vector),
            Device::Mds => mds::Jumpers::plan(image, part, wide).map(Self::Mds),
        };
        planned.map_err(|why| {
            let cause = format!("no setting of the board holds {}: {why}", image.describe_ranges());
            Error::in_file(name, cause, "move it with --origin, or crop it with `promtool convert`")
        })
    }

    /// The settings of a board that is waiting for its first `part`.
    pub fn fresh(part: Part, wide: bool) -> Self {
        match Device::of(part) {
            Device::Osi450 => Self::Osi450(osi450::Jumpers::fresh()),
            Device::Vector => Self::Vector(vector::Jumpers::default()),
            Device::Mds => Self::Mds(mds::Jumpers::fresh(part, wide)),
        }
    }

    fn to_toml(&self) -> String {
        let facts = self.device().facts();
        let mut text = format!("# {}. The keys are described in promtool(5).\n", facts.title);
        text += &toml_line("format", FORMAT);
        text += &toml_line("device", facts.name);
        for setting in self.wiring().settings() {
            text += &format!("{setting}\n");
        }
        text
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Config {
    pub settings: Settings,
    /// Whether the file said anything about the board itself.
    pub sets_board: bool,
    /// The OSI's CPU and memory cards, if the file describes them.
    pub system: Option<System>,
}

impl Config {
    pub fn standard(device: Device) -> Self {
        let settings = match device {
            Device::Osi450 => Settings::Osi450(osi450::Jumpers::default()),
            Device::Vector => Settings::Vector(vector::Jumpers::default()),
            Device::Mds => Settings::Mds(mds::Jumpers::default()),
        };
        Self { settings, sets_board: false, system: None }
    }

    /// The `device` key alone, whatever else is wrong with the file.
    pub fn device_named(name: &str, content: &[u8]) -> Option<Device> {
        let text = plain_text(content);
        Table::parse(name, &text).ok()?.value("device", "", |text| text.parse().ok()).ok()?
    }

    /// `implied` stands in for a `device` key that is not there.
    pub fn parse(name: &str, content: &[u8], implied: Option<Device>) -> Result<Self> {
        if content.len() > LONGEST {
            return Err(Error::in_file(
                name,
                "it is far too long for settings",
                "check that it is the right file",
            ));
        }
        let text = plain_text(content);
        let mut table = Table::parse(name, &text)?;
        let version = table.value("format", "1", |text| text.parse::<u32>().ok())?;
        if let Some(version) = version.filter(|&version| version != FORMAT) {
            let cause = format!("this is format {version}, and this promtool reads {FORMAT}");
            return Err(table.error(&["format"], cause, "use a later promtool"));
        }
        let devices = Device::ALL.map(|device| (device.facts().name, device));
        let device = table.choice("device", &devices)?.or(implied).ok_or_else(|| {
            let names = devices.map(|(name, _)| format!("\"{name}\""));
            table.error(&[], "no device is named", format!("add device = {}", listed(names, "or")))
        })?;
        let system = if device == Device::Osi450 { System::read(&mut table)? } else { None };
        let sets_board = table.remaining() != 0;
        let settings = match device {
            Device::Osi450 => Settings::Osi450(osi450::Jumpers::read(&mut table, system.as_ref())?),
            Device::Vector => Settings::Vector(vector::Jumpers::read(&mut table)?),
            Device::Mds => Settings::Mds(mds::Jumpers::read(&mut table)?),
        };
        Ok(Self { settings, sets_board, system })
    }

    /// The settings, unless they are only the defaults of a file that says nothing of the board.
    pub fn board_settings(&self) -> Option<&Settings> {
        self.sets_board.then_some(&self.settings)
    }

    /// The OSI 400's CPU. It means nothing on another device.
    pub fn processor(&self) -> Processor {
        self.system.as_ref().map_or_else(Processor::default, |system| system.processor)
    }

    /// Only for the OSI.
    pub fn set_processor(&mut self, processor: Processor) {
        if processor != self.processor() {
            self.system.get_or_insert_default().processor = processor;
        }
    }

    pub fn to_toml(&self) -> String {
        self.settings.to_toml() + &self.system.as_ref().map_or_else(String::new, System::to_toml)
    }

    pub(super) fn batteries(&self, memory: &Memory) -> Vec<(PathBuf, Vec<u8>)> {
        self.system.as_ref().map_or_else(Vec::new, |system| system.batteries(memory))
    }
}

/// Undoes what an editor may have done to the encoding and the line ends.
fn plain_text(content: &[u8]) -> String {
    let text = decode_text(&content[..content.len().min(LONGEST)]);
    let text = String::from_utf8_lossy(&text).replace("\r\n", "\n").replace('\r', "\n");
    text.trim_end_matches(['\x1A', '\0']).replace('\u{A0}', " ")
}
