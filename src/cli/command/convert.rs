//! `promtool convert`

use crate::address;
use crate::cli::json::Ranges;
use crate::cli::options::OutputOptions;
use crate::cli::options::{ChipOptions, InputOptions, formats};
use crate::error::{Error, Result};
use crate::image::{Format, Image};
use crate::job::NamedImage;
use crate::job::{Status, Window};
use crate::store::Workspace;
use crate::text::counted;
use clap::builder::TypedValueParser;
use serde_json::json;
use std::path::PathBuf;

const EXAMPLES: &str = "Examples:
  promtool convert monitor.s19 -o monitor.hex
  promtool convert monitor.bin --origin C000 -f srec
  promtool convert low.bin@C000 high.bin@C400 -o set.hex
  promtool convert set.hex --base C400 -p 2708 -o high.bin
  promtool convert words.bin --lane 1/2 -o odd.bin
  promtool convert even.bin odd.bin --join -o words.bin";

/// Change format; merge, move, crop and fill; split or join byte lanes
///
/// The steps come in this order: merge or join, --origin, the window, --lane, --invert, --reverse,
/// fill. Inputs may overlap only where they agree. The window starts at --base and is --size long,
/// or as long as the part of -p. Binary output begins at the lowest address, or is the whole window
/// if that has a size. Formats with addresses keep their gaps unless --fill is given.
#[derive(clap::Args)]
#[command(before_help = EXAMPLES)]
pub(in crate::cli) struct Args {
    /// Images, chip files or board folders; - is standard input. FILE@ADDR puts one at an address
    #[arg(required = true, value_name = "IMAGE")]
    images: Vec<PathBuf>,
    #[command(flatten)]
    output: OutputOptions,
    /// Default: by the extension of -o, else hexdump to a terminal and bin to a pipe
    #[arg(short, long, ignore_case = true, value_parser = formats(false).map(|format| format.unwrap_or(Format::Bin)))]
    format: Option<Format>,
    /// Put the first byte at this address. Among inputs with addresses, it places the raw ones
    #[arg(long, value_name = "ADDR", value_parser = address::parse, help_heading = "Addresses")]
    origin: Option<u32>,
    /// Leave out what lies below this address
    #[arg(long, value_name = "ADDR", value_parser = address::parse, help_heading = "Addresses")]
    base: Option<u32>,
    /// The window's length: hex (400), or with K or M (1K). 256, 512, 1024 and their doubles are
    /// taken as decimal
    #[arg(long, value_parser = size, help_heading = "Addresses")]
    size: Option<u64>,
    /// Complement the data
    #[arg(long, help_heading = "Addresses")]
    invert: bool,
    /// Complement the address lines of the window, or of the data if there is none
    #[arg(long, help_heading = "Addresses")]
    reverse: bool,
    /// Keep one byte of each word: 0/2 is the even bytes, and 1/2 the odd
    #[arg(long, value_name = "INDEX/COUNT", value_parser = lane, help_heading = "Lanes")]
    lane: Option<(u32, u32)>,
    /// Interleave the inputs as the bytes of words, lowest first
    #[arg(long, help_heading = "Lanes")]
    join: bool,
    #[command(flatten)]
    chip: ChipOptions,
    #[command(flatten)]
    input: InputOptions,
}

fn size(text: &str) -> Result<u64, &'static str> {
    let scaled = |suffix, scale| {
        Some(u64::from(text.strip_suffix::<[char; 2]>(suffix)?.parse::<u32>().ok()?) * scale)
    };
    // Nobody means 1024 as hex.
    let decimal = text
        .parse::<u64>()
        .ok()
        .filter(|size| *size >= 256 && size.is_power_of_two() && !text.starts_with('0'));
    let size = scaled(['k', 'K'], 1 << 10)
        .or(scaled(['m', 'M'], 1 << 20))
        .or(decimal)
        .or(address::parse(text).ok().map(u64::from));
    size.filter(|size| (1..=1 << 32).contains(size))
        .ok_or("give a length from 1 up, in hex (400) or with K or M (1K)")
}

fn lane(text: &str) -> Result<(u32, u32), &'static str> {
    let parsed = text
        .split_once('/')
        .and_then(|(index, count)| Some((index.parse().ok()?, count.parse().ok()?)));
    parsed
        .filter(|(index, count)| index < count)
        .ok_or("give the lane, counted from 0, and how many there are, as in 0/2")
}

fn gather(args: &Args, work: &mut Workspace) -> Result<Image> {
    let inputs = args
        .images
        .iter()
        .map(|path| NamedImage::open(work, path, args.input.resolve()))
        .collect::<Result<Vec<_>>>()?;
    let mixed = !args.join && inputs.iter().any(|input| input.addressed != inputs[0].addressed);
    let place = |input: NamedImage| match args.origin {
        Some(origin) if mixed && !input.addressed => {
            Ok((input.name, input.image.moved_to(origin)?))
        }
        _ => Ok((input.name, input.image)),
    };
    let inputs = inputs.into_iter().map(place).collect::<Result<Vec<_>>>()?;
    let image = if args.join {
        let lanes: Vec<_> = inputs.into_iter().map(|(_, image)| image).collect();
        if lanes.iter().any(|lane| lane.span() != lanes[0].span()) {
            work.user
                .warn("the lanes do not cover the same addresses, so some words are incomplete");
        }
        Image::join_lanes(&lanes)?
    } else {
        Image::merge(inputs)?
    };
    match args.origin {
        Some(origin) if !mixed => image.moved_to(origin),
        _ => Ok(image),
    }
}

/// Crops the image, and gives the window's first and last address if it has a size.
fn crop(args: &Args, work: &Workspace, image: Image) -> Result<(Image, Option<(u32, u32)>)> {
    let lanes = u64::from(args.lane.map_or(1, |(_, count)| count));
    let part = args.chip.part()?;
    let size = args.size.or(part.map(|part| part.size() as u64 * lanes));
    let lowest = image.span().map_or(0, |span| *span.start());
    let name = args.images[0].display().to_string();
    let base = match (args.base, part.filter(|_| args.size.is_none())) {
        (Some(base), _) => base,
        (None, Some(part)) if lanes == 1 => Window::of(&name, &image, part, None)?.base,
        (None, _) => lowest,
    };
    if base == lowest && size.is_none() {
        return Ok((image, None));
    }
    let last =
        size.map(|size| u32::try_from(u64::from(base) + size - 1)).transpose().map_err(|_| {
            Error::usage("the window runs past FFFFFFFF", "give a smaller --size or a lower --base")
        })?;
    let window = format!("{base:04X}-{:04X}", last.unwrap_or(u32::MAX));
    let (before, ranges) = (image.len(), image.describe_ranges());
    let image = image.cropped(base, size);
    if image.is_empty() {
        let cause = format!("there is no data in {window}, only at {ranges}");
        return Err(Error::usage(cause, "change --base, or place raw data with --origin"));
    }
    if let left_out @ 1.. = before - image.len() {
        work.user.note(&format!("left out {} outside {window}", counted(left_out, "byte")));
    }
    Ok((image, last.map(|last| (base, last))))
}

pub(in crate::cli) fn run(
    args: &Args,
    _ui: &crate::cli::ui::Ui,
    mut work: Workspace,
) -> Result<Status> {
    let out = args.output.resolve(args.format);
    if crate::cli::ui().json && out.file.is_none() {
        return Err(Error::usage(
            "--json and the image would share standard output",
            "write the image with -o",
        ));
    }
    let image = gather(args, &mut work)?;
    let (mut image, mut window) = crop(args, &work, image)?;
    if let Some((index, count)) = args.lane {
        image = image.lane(index, count);
        window = window.map(|(first, last)| (first / count, last / count));
    }
    let Some(span) = image.span() else {
        return Err(Error::usage("that lane has no data", "check --lane"));
    };
    let (first, last) = window.unwrap_or(span.into_inner());
    if args.invert {
        image = image.inverted();
    }
    if args.reverse {
        image = image.reversed(first, u64::from(last - first) + 1)?;
    }
    let format = out.format();
    let erased = args.chip.part()?.map(|part| part.erased());
    let options = out.write_options(erased);
    let bare = matches!(format, Format::Bin | Format::Bnpf);
    if if bare { window.is_some() } else { out.fill.is_some() } {
        image = image.filled(first..=last, options.fill)?;
    }
    let output = out.open(&mut work)?;
    out.write(&mut work, output, &image, erased)?;
    crate::cli::ui().answer("", || json!({"ok": true, "format": format.name(), "size": image.len(), "ranges": Ranges(&image)}))?;
    work.commit().map(|()| Status::Good)
}
