//! Random images in each text layout, with one line deleted, doubled or spoilt.

use super::*;

/// What a layout has that could show a lost or a doubled line.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Guard {
    /// Its rows follow on, or are counted or summed.
    Complete,
    /// Its records have addresses, and gaps between them are usual.
    Sparse,
    Nothing,
}

struct Layout {
    name: &'static str,
    guard: Guard,
    text: fn(&[u8]) -> String,
}

const fn layout(name: &'static str, guard: Guard, text: fn(&[u8]) -> String) -> Layout {
    Layout { name, guard, text }
}

const ORIGIN: usize = 0x0CC0;

fn ours(bytes: &[u8], format: Format) -> String {
    text_of(&at(ORIGIN as u32, bytes), format).replace("\r\n", "\n").replace('\r', "\n")
}

fn lines(bytes: &[u8], width: usize, line: impl Fn(usize, &[u8]) -> String) -> String {
    (0..).step_by(width).zip(bytes.chunks(width)).map(|(at, row)| line(at, row) + "\n").collect()
}

const LAYOUTS: &[Layout] = &[
    layout("ihex", Guard::Sparse, |bytes| ours(bytes, Format::Ihex)),
    layout("srec", Guard::Complete, |bytes| ours(bytes, Format::Srec)),
    layout("mos", Guard::Complete, |bytes| ours(bytes, Format::Mos)),
    layout("bnpf", Guard::Nothing, |bytes| ours(bytes, Format::Bnpf)),
    layout("hexdump", Guard::Complete, |bytes| ours(bytes, Format::Hexdump)),
    layout("split octal", Guard::Complete, |bytes| ours(bytes, Format::Octal)),
    layout("65a", Guard::Nothing, |bytes| ours(bytes, Format::Osi65a)),
    layout("65v", Guard::Nothing, |bytes| ours(bytes, Format::Osi65v)),
    layout("xxd", Guard::Complete, xxd),
    layout("hexdump -C", Guard::Complete, hexdump_c),
    layout("monitor", Guard::Complete, |bytes| listing(ORIGIN, bytes)[2..].replace('\r', "")),
    layout("narrow monitor", Guard::Complete, |bytes| {
        lines(bytes, 4, |at, row| format!("{:04X}: {}", ORIGIN + at, spaced(row)))
    }),
    layout("indexed", Guard::Complete, |bytes| {
        lines(bytes, 16, |at, row| format!("{at:02X} {}", spaced(row)))
    }),
    layout("assigned", Guard::Complete, |bytes| {
        lines(bytes, 16, |at, row| format!("{at:04X}={}", spaced(row).replace(' ', ",")))
    }),
    layout("nascom", Guard::Complete, |bytes| nascom(ORIGIN, bytes).replace('\r', "")),
    layout("plain octal", Guard::Complete, |bytes| {
        lines(bytes, 8, |at, row| format!("{:06o}: {}", ORIGIN + at, octal(row)))
    }),
    layout("od -b", Guard::Complete, |bytes| {
        lines(bytes, 16, |at, row| format!("{at:07o} {}", octal(row)))
            + &format!("{:07o}\n", bytes.len())
    }),
    layout("addressed bits", Guard::Complete, |bytes| {
        lines(bytes, 1, |at, row| format!("{at:04X}: {:08b}", row[0]))
    }),
    layout("ascii-hex", Guard::Complete, |bytes| {
        let sum = crate::image::checksums::sum16(bytes);
        format!("$A0000,\n{}$S{sum:04X},\n", lines(bytes, 16, |_, row| spaced(row)))
    }),
    layout("bare", Guard::Nothing, |bytes| lines(bytes, 8, |_, row| spaced(row))),
    layout("byte a line", Guard::Nothing, |bytes| lines(bytes, 1, |_, row| spaced(row))),
    layout("xxd -p", Guard::Nothing, |bytes| {
        lines(bytes, 30, |_, row| spaced(row).replace(' ', ""))
    }),
    layout("bare octal", Guard::Nothing, |bytes| lines(bytes, 8, |_, row| octal(row))),
    layout("bits", Guard::Nothing, |bytes| lines(bytes, 1, |_, row| format!("{:08b}", row[0]))),
    layout("nibbles", Guard::Nothing, |bytes| {
        lines(bytes, 1, |_, row| format!("{:x}", row[0] & 15))
    }),
    layout("logisim", Guard::Nothing, |bytes| {
        format!("v2.0 raw\n{}", lines(bytes, 8, |_, row| spaced(row)))
    }),
];

/// Lets `slip` change the lines of random texts, and fails if one is then misread with no word.
#[track_caller]
fn assert_noticed(
    applies: fn(Guard) -> bool,
    rounds: u64,
    slip: impl Fn(&mut Vec<String>, &mut Rng),
) {
    let mut misread = Vec::new();
    for layout in LAYOUTS.iter().filter(|layout| applies(layout.guard)) {
        for mut rng in (0..rounds).map(Rng::with_seed) {
            let length = rng.usize(130..=256);
            let text = (layout.text)(&noise(&mut rng, length));
            let image = clean(&text).image;
            let mut lines: Vec<_> = text.lines().map(String::from).collect();
            slip(&mut lines, &mut rng);
            let Ok(Loaded { image: read, warnings, .. }) = load(lines.join("\n")) else { continue };
            let is_in_place = read.cells().all(|(address, byte)| image.get(address) == Some(byte));
            let is_whole = read.len() == image.len() || layout.guard == Guard::Sparse;
            if warnings.is_empty() && !(is_in_place && is_whole) {
                let change =
                    text.lines().zip(&lines).enumerate().find(|(_, (old, new))| old != new);
                misread.push(format!("{}: {change:?}", layout.name));
            }
        }
    }
    assert!(
        misread.is_empty(),
        "{} misread:\n{}",
        misread.len(),
        misread[..misread.len().min(60)].join("\n")
    );
}

/// The first and the last row leave no gap behind.
fn inner(lines: &[String], rng: &mut Rng) -> usize {
    rng.usize(2..lines.len() - 2)
}

#[test]
fn a_deleted_line_is_named_where_addresses_or_sums_show_it() {
    assert_noticed(
        |guard| guard != Guard::Nothing,
        40,
        |lines, rng| {
            lines.remove(inner(lines, rng));
        },
    );
}

#[test]
fn a_doubled_line_moves_nothing_where_addresses_or_sums_show_it() {
    assert_noticed(
        |guard| guard != Guard::Nothing,
        40,
        |lines, rng| {
            let at = rng.usize(..lines.len());
            lines.insert(at, lines[at].clone());
        },
    );
}

#[test]
fn a_line_that_is_garbled_whole_is_named_where_addresses_or_sums_show_it() {
    assert_noticed(
        |guard| guard != Guard::Nothing,
        40,
        |lines, rng| {
            let at = inner(lines, rng);
            lines[at] = lines[at]
                .chars()
                .map(|_| char::from(rng.choice(*b"~?@^{}xyzQW ").unwrap()))
                .collect();
        },
    );
}

#[test]
fn a_line_with_a_spoilt_character_is_named_in_every_layout() {
    assert_noticed(
        |_| true,
        300,
        |lines, rng| {
            let end = lines.len() - 1;
            let line = &mut lines[rng.choice([0, end, end - 1, rng.clone().usize(..end)]).unwrap()];
            let at = rng.choice([0, rng.clone().usize(..line.len())]).unwrap();
            let stranger = rng.choice(["O", "l", "Z", "?", "~", "_", "\u{E9}"]).unwrap();
            line.replace_range(at..at + rng.usize(0..=1), stranger);
        },
    );
}
