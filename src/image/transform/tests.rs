//! Each transform, against what it should do to single cells.

use super::*;
use crate::image::tests::{assert_has, at, noise, sparse};
use fastrand::Rng;

fn mapped(image: &Image, map: impl Fn(u32, u8) -> Option<(u32, u8)>) -> Image {
    Image::from_cells(image.cells().filter_map(|(address, byte)| map(address, byte)))
}

/// Seeded images with gaps, in 0000-07FF.
fn images() -> impl Iterator<Item = (Image, Rng)> {
    (0..200).map(Rng::with_seed).map(|mut rng| (sparse(&mut rng, 0x7FF), rng))
}

/// A list as it is typed, and what MAME's `bitswap` does with it.
fn random_order(rng: &mut Rng, length: u32) -> (LineOrder, impl Fn(u32) -> u32 + use<>) {
    let mut list: Vec<_> = (0..length).map(|line| (line, rng.u8(..4) == 0)).collect();
    rng.shuffle(&mut list);
    let item =
        |&(line, inverted): &(u32, bool)| format!("{}{line}", if inverted { "/" } else { "" });
    let text = list.iter().map(item).collect::<Vec<_>>().join(",");
    let order = LineOrder::parse(&text, 32).unwrap();
    assert_eq!(order.to_string(), text);
    (order, move |value: u32| {
        let append = |bits: u32, &(line, inverted): &(u32, bool)| {
            bits << 1 | (value >> line & 1) ^ u32::from(inverted)
        };
        list.iter().fold(value >> length, append)
    })
}

#[test]
fn moving_cutting_and_filling_do_to_an_image_what_they_do_to_its_cells() {
    for (image, mut rng) in images() {
        let (base, size) = (rng.u32(..0x800), rng.u32(1..0x800));
        let (lowest, window) = (*image.span().unwrap().start(), base..=base + size - 1);

        let moved = mapped(&image, |a, b| Some((a - lowest + base, b)));
        assert_eq!(image.clone().moved_to(base).unwrap(), moved);
        let inside = mapped(&image, |a, b| window.contains(&a).then_some((a, b)));
        assert_eq!(image.clone().cropped(base, Some(size.into())), inside);
        assert_eq!(image.within(window.clone()), inside);
        let outside = mapped(&image, |a, b| (!window.contains(&a)).then_some((a, b)));
        assert_eq!(image.clone().without(window.clone()), outside);
        let filled = Image::from_cells(window.clone().map(|a| (a, 0xE5)).chain(image.cells()));
        assert_eq!(image.filled(window, 0xE5).unwrap(), filled);
    }
}

#[test]
fn copies_fill_the_window_on_both_sides_of_the_data() {
    for (image, _) in images() {
        let copies =
            (0..4).flat_map(|copy| image.cells().map(move |(a, b)| (0x100 + copy * 0x800 + a, b)));
        let third = mapped(&image, |a, b| Some((0x1100 + a, b)));
        assert_eq!(third.repeated(0x100..=0x20FF, 0x800).unwrap(), Image::from_cells(copies));
    }
}

#[test]
fn only_the_blocks_that_have_data_are_filled() {
    for (image, _) in images() {
        let mut starts: Vec<_> = image.cells().map(|(address, _)| address & !0xFF).collect();
        starts.dedup();
        assert_eq!(image.occupied_blocks(0, 0x100).collect::<Vec<_>>(), starts);
        let fill = starts.iter().flat_map(|&start| start..start + 0x100).map(|a| (a, 7));
        let filled = Image::from_cells(fill.chain(image.cells()));
        assert_eq!(image.filled_blocks(&starts, 0x100, 7).unwrap(), filled);
    }
}

#[test]
fn lines_are_reordered_as_by_bitswap() {
    for (image, mut rng) in images() {
        assert_eq!(image.clone().inverted(), mapped(&image, |a, b| Some((a, !b))));
        let reversed = mapped(&image, |a, b| Some((a ^ 0x7FF, b)));
        assert_eq!(image.clone().reversed(0, 0x800).unwrap(), reversed);
        let swapped = mapped(&image, |a, b| Some((a ^ 1, b)));
        assert_eq!(image.clone().with_bytes_swapped(0).unwrap(), swapped);

        let length = rng.u32(1..=8);
        let (order, bitswap) = random_order(&mut rng, length);
        let expected = mapped(&image, |a, b| Some((a, bitswap(b.into()) as u8)));
        assert_eq!(image.clone().with_data_lines(&order), expected);

        let (length, base) = (rng.u32(1..=11), rng.u32(..0x1000));
        let (order, bitswap) = random_order(&mut rng, length);
        let expected = (0..0x800).filter_map(|a| Some((base + a, image.get(bitswap(a))?)));
        let placed = mapped(&image, |a, b| Some((base + a, b)));
        let reordered = placed.clone().with_address_lines(base, &order).unwrap();
        assert_eq!(reordered, Image::from_cells(expected));
        assert_eq!(reordered.with_address_lines(base, &order.inverse()).unwrap(), placed);
    }
}

#[test]
fn a_list_that_is_no_permutation_is_refused() {
    let refusal = |text| LineOrder::parse(text, 8).unwrap_err().to_string();
    assert_has(&refusal("0,1,1"), "line 1 is named twice; a list of 3 must have each of 0 to 2");
    assert_has(&refusal("7,6"), "line 6 is too high");
    assert_has(&refusal("0,1,2,3,4,5,6,7,8"), "there are only 8");
    for text in ["", "0,", "0;1", "a", "-1", "//0", "256"] {
        assert_has(&refusal(text), "is not the number of a line");
    }
}

#[test]
fn a_trimmed_list_leaves_out_the_top_lines_that_feed_themselves() {
    let trimmed =
        |text| LineOrder::parse(text, 8).unwrap().trimmed().map(|order| order.to_string());
    assert_eq!(trimmed("3,2,0,1").as_deref(), Some("0,1"));
    assert_eq!(trimmed("3,/2,1,0").as_deref(), Some("/2,1,0"));
    assert_eq!(trimmed("2,1,0"), None);
}

#[test]
fn lanes_and_nibbles_join_into_what_they_were_taken_from() {
    for (image, _) in images() {
        assert_eq!(image.lane(1, 2), mapped(&image, |a, b| (a % 2 == 1).then_some((a / 2, b))));
        let lanes = [0, 1, 2].map(|index| image.lane(index, 3));
        assert_eq!(Image::join_lanes(&lanes).unwrap(), image);

        let [low, high] = [Nibble::Low, Nibble::High].map(|nibble| image.clone().nibble(nibble));
        assert_eq!(high, mapped(&image, |a, b| Some((a, b >> 4))));
        assert_eq!(Image::join_nibbles(low, &high).unwrap(), image);
    }
    assert_eq!(Image::join_nibbles(at(0, [0xF1]), &at(0, [0xF2])), Some(at(0, [0x21])));
    assert_eq!(Image::join_nibbles(at(0, [1]), &at(0, [2, 3])), None);
}

#[test]
fn the_later_layer_wins_and_the_overruled_bytes_are_known() {
    for (lower, mut rng) in images() {
        let upper = sparse(&mut rng, 0x7FF);
        let merged = Image::layered(&[&lower, &upper]);
        assert_eq!(merged, Image::from_cells(lower.cells().chain(upper.cells())));
        let differing = lower.cells().filter(|&(a, b)| upper.get(a).is_some_and(|own| own != b));
        assert!(lower.overruled_in(&merged).eq(differing.map(|(address, _)| address)));
    }
}

#[test]
fn each_check_has_its_published_value_and_leaves_its_own_bytes_out() {
    let expected: [(&str, &[u8]); 7] = [
        ("sum8", &[0xDD]),
        ("neg8", &[0x23]),
        ("xor8", &[0x31]),
        ("sum16le", &[0xDD, 0x01]),
        ("sum16be", &[0x01, 0xDD]),
        ("crc32le", &[0x26, 0x39, 0xF4, 0xCB]),
        ("crc32be", &[0xCB, 0xF4, 0x39, 0x26]),
    ];
    for (name, stored) in expected {
        let with = |middle: &[u8]| at(0x100, [b"1234", middle, b"56789"].concat());
        let before = with(&noise(&mut Rng::with_seed(1), stored.len()));
        let (after, _) = before.with_check(CheckKind::named(name).unwrap(), 0x104).unwrap();
        assert_eq!(after, with(stored), "{name}");
    }
}

#[test]
fn nothing_moves_past_the_last_address() {
    assert!(at(0, [1, 2]).moved_to(u32::MAX).is_err());
    assert!(Image::join_lanes(&[at(0x8000_0000, [1]), at(0, [2])]).is_err());
    assert!(at(0, [1, 2, 3]).reversed(0, 2).is_err());
    assert!(at(0, [1, 2, 3]).reversed(0, 3).is_err());
    let top = || at(u32::MAX, [1]);
    assert!(top().with_bytes_swapped(u32::MAX).is_err());
    assert_eq!(top().with_bytes_swapped(0).unwrap(), at(u32::MAX - 1, [1]));
    assert!(top().with_check(CheckKind::named("sum16le").unwrap(), u32::MAX).is_err());
    assert!(top().occupied_blocks(0, 0x100).eq([0xFFFF_FF00]));
    assert!(top().without(0..=u32::MAX).is_empty());
}

#[test]
fn an_arrangement_takes_its_steps_in_the_order_of_its_arguments() {
    let order = || Some(LineOrder::parse("0,1", 8).unwrap());
    let arrangement = Arrangement {
        invert: true,
        reverse: true,
        swap_bytes: true,
        data_lines: order(),
        address_lines: order(),
    };
    assert_eq!(arrangement.apply_to_bytes(&[0, 1, 2, 3]).unwrap(), [0xFE, 0xFF, 0xFC, 0xFD]);
    assert_eq!(arrangement.apply_to_bytes(&[0, 1]), None);
    assert_eq!(
        arrangement.arguments().join(" "),
        "--invert --reverse --swap-bytes --data-lines 0,1 --address-lines 0,1"
    );
}
