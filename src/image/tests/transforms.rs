//! Moving, cutting, filling, splitting and merging, and the sums.

use super::*;
use crate::image::Checksums;

#[test]
fn each_transform_does_to_an_image_what_it_does_to_its_cells() {
    let rng = &mut Rng::with_seed(80);
    for _ in 0..300 {
        let image = sparse(rng, 0x7FF);
        let mapped = |map: &dyn Fn(u32, u8) -> Option<(u32, u8)>| {
            Image::from_cells(image.cells().filter_map(|(address, byte)| map(address, byte)))
        };
        let (base, size) = (rng.u32(..0x800), rng.u32(1..0x800));
        let (lowest, window) = (*image.span().unwrap().start(), base..base + size);

        assert_eq!(image.clone().inverted(), mapped(&|a, b| Some((a, !b))));
        assert_eq!(image.clone().reversed(0, 0x800).unwrap(), mapped(&|a, b| Some((a ^ 0x7FF, b))));
        let moved = mapped(&|a, b| Some((a - lowest + base, b)));
        assert_eq!(image.clone().moved_to(base).unwrap(), moved);
        let cropped = mapped(&|a, b| window.contains(&a).then_some((a, b)));
        assert_eq!(image.clone().cropped(base, Some(size.into())), cropped);
        let filled = Image::from_cells(window.map(|a| (a, 0xE5)).chain(image.cells()));
        assert_eq!(image.clone().filled(base..=base + size - 1, 0xE5).unwrap(), filled);
        assert_eq!(image.lane(1, 2), mapped(&|a, b| (a % 2 == 1).then_some((a / 2, b))));
        let lanes = [0, 1, 2].map(|index| image.lane(index, 3));
        assert_eq!(Image::join_lanes(&lanes).unwrap(), image);
    }
}

#[test]
fn nothing_moves_past_the_last_address() {
    assert!(at(0, [1, 2]).moved_to(u32::MAX).is_err());
    assert!(Image::join_lanes(&[at(0x8000_0000, [1]), at(0, [2])]).is_err());
    assert!(at(0, [1, 2, 3]).reversed(0, 2).is_err());
    assert!(at(0, [1, 2, 3]).reversed(0, 3).is_err());
}

#[test]
fn merged_images_may_overlap_only_where_they_agree() {
    let merge = |other| Image::merge(vec![("a".into(), at(1, [1, 2, 3])), ("b".into(), other)]);
    assert_eq!(merge(at(3, [3, 4])).unwrap(), at(1, [1, 2, 3, 4]));
    let error = merge(at(2, [2, 9])).unwrap_err().to_string();
    assert_has(&error, "disagree at address 0003: a has 03 and b has 09");
}

#[test]
fn the_sums_have_their_check_values() {
    let Checksums { sum8, sum16, crc32, sha1 } = Checksums::of(&at(0xC000, *b"123456789"));
    assert_eq!((sum8, sum16, crc32), (0xDD, 0x01DD, 0xCBF4_3926));
    assert_eq!(sha1, "f7c3bc1d808e04732adf679965ccc34ca7ae3441");
}
