//! `promtool info`

use crate::cli::json::Ranges;
use crate::cli::options::{ChipOptions, InputOptions};
use crate::cli::report::board::{self, columns};
use crate::device::Board;
use crate::diagnosis::examine;
use crate::error::{Result, printable};
use crate::image::{Checksums, Image};
use crate::job::Source;
use crate::job::Status;
use crate::prom::Chip;
use crate::store::Workspace;
use crate::text::counted;
use serde_json::{Map, Value, json};
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "Examples:
  promtool info doubtful.bin
  promtool info monitor.hex u11.prom module/
  promtool info --json roms/*.bin";

/// Tell what a file is, its checksums, and whether it looks like a bad dump
///
/// Gives the format, ranges, entry point, 8- and 16-bit sums, CRC-32 and SHA-1, weak and stuck
/// bits, and findings: blank, a stuck data or address line, a size just short of a part's. A
/// finding does not change the exit code. With --json there is one object on a line for each file.
#[derive(clap::Args)]
#[command(before_help = EXAMPLES)]
pub(in crate::cli) struct Args {
    /// Images, chip files or board folders; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    chip: ChipOptions,
    #[command(flatten)]
    input: InputOptions,
}

const MOST_STUCK_BITS: usize = 8;

/// What is known of one file, both as rows of text and as JSON.
#[derive(Default)]
struct Sheet {
    /// A sparse image can have millions of ranges, so they are listed only if they will be shown.
    lists_ranges: bool,
    rows: Vec<(&'static str, String)>,
    fields: Map<String, Value>,
    findings: Vec<Value>,
    after: String,
}

impl Sheet {
    fn field(&mut self, key: &str, value: impl Into<Value>) {
        self.fields.insert(key.into(), value.into());
    }

    fn both(&mut self, key: &'static str, text: String) {
        self.field(key, text.clone());
        self.rows.push((key, text));
    }

    fn finding(&mut self, kind: &str, socket: Option<&str>, message: &str) {
        let message = socket.map_or(message.into(), |socket| format!("socket {socket}: {message}"));
        let mut finding = json!({"kind": kind, "message": message});
        if let Some(socket) = socket {
            finding["socket"] = socket.into();
        }
        self.findings.push(finding);
        self.rows.push(("finding", message));
    }

    fn contents(&mut self, image: &Image) {
        let Checksums { sum8, sum16, crc32, sha1 } = Checksums::of(image);
        self.field("size", image.len());
        self.field("ranges", self.lists_ranges.then(|| json!(Ranges(image))));
        self.field("entry", image.entry());
        self.field("sum8", sum8);
        self.field("sum16", sum16);
        let ranges = if image.is_empty() { "none".into() } else { image.describe_ranges() };
        self.rows.push(("ranges", format!("{ranges} ({})", counted(image.len(), "byte"))));
        self.rows.extend(image.entry().map(|entry| ("entry", format!("{entry:04X}"))));
        self.rows.push(("sums", format!("{sum8:02X} (8-bit), {sum16:04X} (16-bit)")));
        self.rows.push(("hashes", format!("CRC({crc32:08x}) SHA1({sha1})")));
        self.field("crc32", format!("{crc32:08x}"));
        self.field("sha1", sha1);
    }

    fn examine(&mut self, image: &Image, socket: Option<&str>) {
        for finding in examine(image) {
            self.finding(finding.kind.name(), socket, &finding.message);
        }
    }

    fn cells<'a>(&mut self, chips: impl Iterator<Item = (Option<&'static str>, &'a Chip)>) {
        let (mut weak, mut stuck, mut named) = (0, Vec::new(), Vec::new());
        for (socket, chip) in chips {
            weak += chip.weak_bits();
            for bit in chip.stuck_bits() {
                let mut object =
                    json!({"offset": bit.offset.0, "bit": bit.bit, "level": u8::from(bit.level)});
                if let Some(socket) = socket {
                    object["socket"] = socket.into();
                }
                stuck.push(object);
                named.push(
                    socket.map_or(bit.to_string(), |socket| format!("{bit} in socket {socket}")),
                );
            }
        }
        if named.len() > MOST_STUCK_BITS {
            let more = named.drain(MOST_STUCK_BITS..).count();
            named.push(format!("and {more} more"));
        }
        self.rows.push(("weak bits", weak.to_string()));
        self.rows
            .push(("stuck bits", if named.is_empty() { "none".into() } else { named.join(", ") }));
        self.field("weak_bits", weak);
        self.field("stuck_bits", stuck);
    }

    fn board(&mut self, board: &Board) -> Result<()> {
        self.both("format", "board".into());
        self.both("device", board.device().to_string());
        self.contents(&board.image());
        self.cells(board.chips.iter().map(|(&slot, chip)| (Some(board.name(slot)), chip)));
        self.fields.extend(json!(board::fields(board)).as_object().cloned().unwrap_or_default());
        for (&slot, chip) in &board.chips {
            if let Err(why) = board.place(slot) {
                self.finding(
                    "no-answer",
                    Some(board.name(slot)),
                    &format!("the chip does not answer: {why}"),
                );
            }
            self.examine(&Image::from_bytes(0, chip.contents())?, Some(board.name(slot)));
        }
        if let Some(breach) = board.access_breach(board.device().facts().clock) {
            self.finding(breach.rule.name(), None, &breach.measured);
        }
        Ok(())
    }
}

fn sheet(args: &Args, json: bool, work: &mut Workspace, path: &Path) -> Result<Sheet> {
    let mut sheet = Sheet { lists_ranges: json, ..Sheet::default() };
    sheet.field("ok", true);
    sheet.field("file", path.to_string_lossy());
    match Source::open(work, path, args.input.resolve())? {
        Source::Image(file) => {
            sheet.both("format", file.format.name().into());
            sheet.contents(&file.image);
            sheet.examine(&file.image, None);
            sheet.field("warnings", file.warnings);
            if let Some(part) = args.chip.part()?.filter(|part| part.size() < file.image.len()) {
                sheet.finding(
                    "too-large",
                    None,
                    &format!("the {part} holds only {} bytes", part.size()),
                );
            }
        }
        Source::Chip { chip, .. } => {
            let image = Image::from_bytes(0, chip.contents())?;
            sheet.both("format", "chip".into());
            sheet.both("part", chip.part().to_string());
            sheet.contents(&image);
            sheet.cells([(None, &chip)].into_iter());
            sheet.examine(&image, None);
        }
        Source::Board(folder) => {
            sheet.board(&folder.board)?;
            sheet.after = board::map(&folder.board, folder.system.as_ref());
        }
    }
    if sheet.findings.is_empty() {
        sheet.rows.push(("findings", "none".into()));
    }
    Ok(sheet)
}

/// One bad file does not keep the others from being told.
pub(in crate::cli) fn run(
    args: &Args,
    ui: &crate::cli::ui::Ui,
    mut work: Workspace,
) -> Result<Status> {
    let mut status = Status::Good;
    for (index, path) in args.files.iter().enumerate() {
        match sheet(args, ui.json, &mut work, path) {
            Ok(Sheet { rows, mut fields, findings, after, .. }) => {
                let gap = if index == 0 { "" } else { "\n" };
                let text = format!(
                    "{gap}{}\n{}{after}",
                    printable(&path.to_string_lossy()),
                    columns(&rows)
                );
                fields.insert("findings".into(), findings.into());
                ui.answer(&text, || fields)?;
            }
            Err(error) => {
                ui.refuse(&error.to_string());
                status = Status::Refused;
            }
        }
    }
    Ok(status)
}
