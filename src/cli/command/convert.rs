//! `promtool convert`

use crate::address;
use crate::cli::json::Ranges;
use crate::cli::options::{ChipOptions, InputOptions, OutputOptions, output_formats};
use crate::cli::ui::Ui;
use crate::error::{Error, Result, printable};
use crate::image::{Arrangement, CheckKind, Format, LineOrder, Nibble};
use crate::job::Status;
use crate::job::convert::{self, Combining, ConvertReport, ConvertRequest, Lane};
use crate::store::Workspace;
use crate::text::listed;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use serde::Serialize;
use std::ops::RangeInclusive;
use std::path::PathBuf;

const EXAMPLES: &str = "Examples:
  promtool convert monitor.s19 -o monitor.hex
  promtool convert low.bin@C000 high.bin@C400 -o set.hex
  promtool convert rom.bin patch.hex --overlap last -o patched.bin
  promtool convert set.hex -p 2708 --split chips
  promtool convert 2716.bin -p 2764 --repeat -o 2764.bin";

/// Change an image's format, or merge, crop, rearrange and split it
///
/// The steps always come in this order: merge, --join or --join-nibbles; --origin; --exclude; crop
/// to the window; --lane; --repeat; --invert; --reverse; --swap-bytes; --data-lines;
/// --address-lines; --nibble; fill; --checksum; --split.
///
/// The window starts at --base. It is --size long, or as long as the part of -p. Binary output is
/// the whole window if that has a size, and otherwise begins at the lowest address that has data.
/// Formats with addresses keep their gaps unless you give --fill.
#[derive(clap::Args)]
#[command(before_help = EXAMPLES)]
pub(in crate::cli) struct Args {
    /// Images, chip files or board folders; - is standard input. FILE@ADDR puts one at an address
    #[arg(required = true, value_name = "IMAGE")]
    images: Vec<PathBuf>,
    #[command(flatten)]
    output: OutputOptions,
    /// The format to write. Default: by the extension of -o, else hexdump to a terminal and bin to
    /// a pipe
    #[arg(short, long, ignore_case = true, value_parser = output_formats())]
    format: Option<Format>,
    /// Write one file for each chip of -p into this folder, named for its address
    #[arg(long, value_name = "DIR", conflicts_with = "output", value_hint = clap::ValueHint::DirPath)]
    split: Option<PathBuf>,
    #[arg(long, value_name = "KIND@ADDR", value_parser = checksum)]
    #[arg(help = format!("Store a check of the rest of the output: {}", check_kinds()))]
    checksum: Option<(CheckKind, u32)>,

    /// Put the first byte at this address. If some inputs have addresses, it places only the others
    #[arg(long, value_name = "ADDR", value_parser = address::parse, help_heading = "Addresses")]
    origin: Option<u32>,
    /// Leave this range out. May be given more than once
    #[arg(long, value_name = "FIRST-LAST", value_parser = address::range, help_heading = "Addresses")]
    exclude: Vec<RangeInclusive<u32>>,
    /// The window's first address. Data below it is left out
    #[arg(long, value_name = "ADDR", value_parser = address::parse, help_heading = "Addresses")]
    base: Option<u32>,
    /// The window's length, in hex (400) or decimal (1K). 256, 512, 1024 and so on are decimal
    #[arg(long, value_name = "SIZE", value_parser = address::size, help_heading = "Addresses")]
    size: Option<u64>,
    /// Fill the window with copies, for a larger chip in a smaller one's place
    #[arg(long, help_heading = "Addresses")]
    repeat: bool,

    /// Complement the data
    #[arg(long, help_heading = "Lines")]
    invert: bool,
    /// Complement the address lines, so that the last byte comes first
    #[arg(long, help_heading = "Lines")]
    reverse: bool,
    /// Exchange the two bytes of each word
    #[arg(long, help_heading = "Lines")]
    swap_bytes: bool,
    /// From D7 down, the line that feeds each data line: 0,1,2,3,4,5,6,7 reverses the bits
    ///
    /// The list is in the order of MAME's bitswap. A short list leaves the lines above it alone,
    /// and /3 stands for line 3 through an inverter.
    #[arg(long, value_name = "LIST", value_parser = lines(8), help_heading = "Lines")]
    data_lines: Option<LineOrder>,
    /// The same for the address lines: byte A of the output is byte bitswap(A) of the input
    #[arg(long, value_name = "LIST", value_parser = lines(32), help_heading = "Lines")]
    address_lines: Option<LineOrder>,

    /// Keep one byte of each word: 0/2 is the even bytes, and 1/2 the odd
    #[arg(long, value_name = "INDEX/COUNT", value_parser = lane, help_heading = "Lanes")]
    lane: Option<Lane>,
    /// Interleave the inputs as the bytes of words, lowest first
    #[arg(long, help_heading = "Lanes")]
    join: bool,
    /// Keep one half of each byte, for a 4-bit PROM. It is written in the byte's low half
    #[arg(long, value_name = "HALF", ignore_case = true, value_parser = nibbles(), help_heading = "Lanes")]
    nibble: Option<Nibble>,
    /// Make bytes of two 4-bit PROMs. Name the low one first
    #[arg(long, conflicts_with = "join", help_heading = "Lanes")]
    join_nibbles: bool,

    #[command(flatten)]
    chip: ChipOptions,
    #[command(flatten)]
    input: InputOptions,
}

fn lane(text: &str) -> Result<Lane, &'static str> {
    let parse = |(index, count): (&str, &str)| {
        Some(Lane { index: index.parse().ok()?, count: count.parse().ok()? })
    };
    (text.split_once('/').and_then(parse))
        .filter(|lane| lane.index < lane.count)
        .ok_or("give the lane, counted from 0, and how many there are, as in 0/2")
}

fn lines(width: u8) -> impl TypedValueParser<Value = LineOrder> {
    move |text: &str| LineOrder::parse(text, width)
}

fn nibbles() -> impl TypedValueParser<Value = Nibble> {
    PossibleValuesParser::new(["low", "high"])
        .map(|half| if half.eq_ignore_ascii_case("low") { Nibble::Low } else { Nibble::High })
}

fn check_kinds() -> String {
    listed(CheckKind::ALL.map(|kind| kind.name), "or")
}

fn checksum(text: &str) -> Result<(CheckKind, u32), String> {
    let (kind, address) =
        text.split_once('@').ok_or("give the kind and its address, as in sum8@3FF")?;
    let kind = CheckKind::named(kind).ok_or_else(|| format!("the kind is {}", check_kinds()))?;
    Ok((kind, address::parse(address)?))
}

impl Args {
    fn resolve(&self) -> Result<ConvertRequest> {
        Ok(ConvertRequest {
            images: self.images.clone(),
            input: self.input.resolve(),
            combining: match (self.join, self.join_nibbles) {
                (true, _) => Combining::JoinLanes,
                (_, true) => Combining::JoinNibbles,
                _ => Combining::Merge,
            },
            origin: self.origin,
            exclude: self.exclude.clone(),
            base: self.base,
            size: self.size,
            part: self.chip.part()?,
            lane: self.lane,
            repeat: self.repeat,
            arrangement: Arrangement {
                invert: self.invert,
                reverse: self.reverse,
                swap_bytes: self.swap_bytes,
                data_lines: self.data_lines.clone(),
                address_lines: self.address_lines.clone(),
            },
            nibble: self.nibble,
            checksum: self.checksum,
            split: self.split.clone(),
            output: self.output.resolve(self.format),
        })
    }
}

#[derive(Serialize)]
struct ConvertJson<'a> {
    ok: bool,
    format: &'static str,
    size: usize,
    ranges: Ranges<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    checksum: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    files: Option<Vec<String>>,
}

pub(in crate::cli) fn run(args: &Args, ui: &Ui, mut work: Workspace) -> Result<Status> {
    let request = args.resolve()?;
    if ui.json && request.output.file.is_none() && request.split.is_none() {
        let cause = "--json and the image would share standard output";
        return Err(Error::usage(cause, "write the image with -o"));
    }
    let ConvertReport { format, image, checksum, files } = convert::run(&request, &mut work)?;
    let files: Option<Vec<_>> =
        files.map(|files| files.iter().map(|file| file.display().to_string()).collect());
    let names: String = files.iter().flatten().map(|file| printable(file) + "\n").collect();
    let (format, size, ranges) = (format.name(), image.len(), Ranges(&image));
    ui.answer(&names, || ConvertJson { ok: true, format, size, ranges, checksum, files })?;
    work.commit().map(|()| Status::Good)
}
