//! Names the lines of an arrangement.

use crate::image::{Arrangement, LineOrder};
use crate::text::listed;

/// How a chip is wired, given what undoes it.
pub(super) fn describe(undo: &Arrangement) -> String {
    let flags = [
        (undo.invert, "every data bit is inverted"),
        (undo.reverse, "it is reversed, with the last byte first"),
        (undo.swap_bytes, "the two bytes of each word are swapped"),
    ];
    let mut clauses: Vec<String> =
        flags.into_iter().filter(|&(is_set, _)| is_set).map(|(_, clause)| clause.into()).collect();
    clauses.extend(undo.data_lines.iter().flat_map(|order| lines('D', order)));
    // The undo picks a chip's address for each of the image's, so it runs the other way.
    clauses.extend(undo.address_lines.iter().flat_map(|order| lines('A', &order.inverse())));
    clauses.join(", and ")
}

/// In `order`, the chip's lines feed the image's.
fn lines(bus: char, order: &LineOrder) -> impl Iterator<Item = String> + use<> {
    let name = |line: u8| format!("{bus}{line}");
    let crossings: Vec<_> = order.crossings().collect();
    let crossed = match crossings[..] {
        [] => None,
        [(first, last), _, _, ..]
            if crossings.len() >= usize::from(last - first)
                && crossings.iter().all(|&(image, chip)| image + chip == first + last) =>
        {
            Some(format!("{}-{} are in reverse order", name(first), name(last)))
        }
        _ if crossings.iter().all(|&(image, chip)| crossings.contains(&(chip, image))) => {
            let pairs = crossings.iter().filter(|(image, chip)| image < chip);
            let pairs = pairs.map(|&(a, b)| format!("{} and {}", name(a), name(b)));
            Some(format!("{} are swapped", pairs.collect::<Vec<_>>().join(" are swapped, ")))
        }
        _ => Some(format!(
            "the image's {} are on the chip's {}",
            listed(crossings.iter().map(|&(image, _)| name(image)), "and"),
            listed(crossings.iter().map(|&(_, chip)| name(chip)), "and")
        )),
    };
    let inverted: Vec<_> = (0..32).filter(|line| order.inverted() >> line & 1 == 1).collect();
    let verb = if inverted.len() == 1 { "is" } else { "are" };
    let inverted = (!inverted.is_empty()).then(|| {
        format!("the image's {} {verb} inverted", listed(inverted.into_iter().map(name), "and"))
    });
    crossed.into_iter().chain(inverted)
}
