//! Making one image of the inputs.

use super::{Combining, ConvertRequest};
use crate::error::{Error, Result};
use crate::image::{Image, Overlap};
use crate::job::NamedImage;
use crate::text::{counted, listed};
use crate::user::User;

/// Merges or joins the inputs, and applies `--origin`.
pub(super) fn gather(
    request: &ConvertRequest,
    mut inputs: Vec<NamedImage>,
    user: &dyn User,
) -> Result<Image> {
    let mut origin = request.origin;
    let is_mixed = inputs.iter().any(|input| input.addressed != inputs[0].addressed);
    if let Some(origin) = origin.take_if(|_| is_mixed && request.combining == Combining::Merge) {
        for raw in inputs.iter_mut().filter(|input| !input.addressed) {
            raw.image = std::mem::take(&mut raw.image).moved_to(origin)?;
        }
    }
    let image = match request.combining {
        Combining::Merge => merge(inputs, request.input.overlap, user),
        Combining::JoinLanes => join_lanes(inputs, user),
        Combining::JoinNibbles => join_nibbles(inputs, user),
    }?;
    match origin {
        Some(origin) => image.moved_to(origin),
        None => Ok(image),
    }
}

fn merge(mut inputs: Vec<NamedImage>, overlap: Overlap, user: &dyn User) -> Result<Image> {
    if inputs.len() <= 1 {
        return Ok(inputs.pop().map(|input| input.image).unwrap_or_default());
    }
    let mut layers: Vec<_> = inputs.iter().map(|input| &input.image).collect();
    let entry = layers.iter().find_map(|layer| layer.entry());
    if overlap == Overlap::First {
        layers.reverse();
    }
    let merged = Image::layered(&layers).with_entry(entry);
    let disputed = layers.iter().filter_map(|layer| layer.overruled_in(&merged).next()).min();
    if let Some(address) = disputed.filter(|_| overlap == Overlap::Error) {
        return Err(disagreement(&inputs, address));
    }
    let raw: Vec<_> = inputs.iter().filter(|input| !input.addressed).map(|raw| &raw.name).collect();
    if raw.len() > 1 {
        user.note(&format!(
            "{} have no addresses, so they lie over each other; {PLACE_RAW}",
            listed(raw, "and")
        ));
    }
    for NamedImage { name, image, .. } in &inputs {
        if let count @ 1.. = image.overruled_in(&merged).count() {
            user.note(&format!("{name}: another input replaces {}", counted(count, "byte")));
        }
    }
    Ok(merged)
}

const PLACE_RAW: &str = "to put one after another, give each its address as FILE@ADDR";

fn disagreement(inputs: &[NamedImage], address: u32) -> Error {
    let mut claims: Vec<_> =
        inputs.iter().filter_map(|input| Some((input, input.image.get(address)?))).collect();
    claims.dedup_by_key(|claim| claim.1);
    claims.truncate(2);
    let mut cure = String::from(
        "use --overlap last to lay the later input over the earlier, or --overlap first to keep \
         the earlier",
    );
    if claims.iter().any(|(input, _)| !input.addressed) {
        cure = format!("{cure}; {PLACE_RAW}");
    }
    let claims = claims.iter().map(|(input, byte)| format!("{} has {byte:02X}", input.name));
    let cause = format!("the inputs disagree at address {address:04X}: {}", listed(claims, "and"));
    Error::usage(cause, cure)
}

fn join_lanes(inputs: Vec<NamedImage>, user: &dyn User) -> Result<Image> {
    let lanes: Vec<_> = inputs.into_iter().map(|input| input.image).collect();
    if lanes.iter().any(|lane| lane.span() != lanes[0].span()) {
        user.warn("the lanes do not cover the same addresses, so some words are incomplete");
    }
    Image::join_lanes(&lanes)
}

fn join_nibbles(inputs: Vec<NamedImage>, user: &dyn User) -> Result<Image> {
    let [low, high]: [NamedImage; 2] = inputs.try_into().map_err(|inputs: Vec<_>| {
        Error::usage(
            format!("--join-nibbles takes two inputs, not {}", inputs.len()),
            "name the file of low nibbles, and then the file of high ones",
        )
    })?;
    // A reader fills the unused half with zeros or with ones, but never with both.
    for NamedImage { name, image, .. } in [&low, &high] {
        if image.bytes().windows(2).any(|pair| (pair[0] ^ pair[1]) > 0x0F) {
            user.warn(&format!(
                "{name}: the high halves of its bytes vary, and are left out; if the data is \
                 there, convert it with --nibble high first"
            ));
        }
    }
    let [low_ranges, high_ranges] = [&low, &high].map(|input| input.image.describe_ranges());
    Image::join_nibbles(low.image, &high.image).ok_or_else(|| {
        Error::usage(
            format!("{} covers {low_ranges}, and {} covers {high_ranges}", low.name, high.name),
            "crop or fill them to the same addresses first, with --base and --size",
        )
    })
}
