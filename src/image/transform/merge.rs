//! Laying images over each other.

use crate::image::Image;

impl Image {
    /// All the bytes of `layers`. Where they overlap, the later one wins. The first entry point is
    /// kept.
    pub(crate) fn layered(layers: &[&Image]) -> Image {
        let mut runs: Vec<_> = layers.iter().flat_map(|layer| layer.runs()).collect();
        runs.sort_by_key(|&(address, _)| address);
        let mut image = Image::default().with_entry(layers.iter().find_map(|layer| layer.entry));
        for (address, bytes) in runs {
            let behind = image.end().saturating_sub(address.into()) as usize;
            if behind < bytes.len() {
                image.push(address + behind as u32, &bytes[behind..]);
            }
        }
        for (address, bytes) in layers.iter().flat_map(|layer| layer.runs()) {
            let start = image.offset_of(address);
            image.bytes[start..][..bytes.len()].copy_from_slice(bytes);
        }
        image
    }

    /// Each address, lowest first, at which `merged` has another byte than this image. `merged`
    /// must have a byte wherever this image has.
    pub(crate) fn overruled_in(&self, merged: &Image) -> impl Iterator<Item = u32> {
        self.runs().flat_map(|(address, bytes)| {
            let kept = &merged.bytes[merged.offset_of(address)..];
            let cells = (address..=u32::MAX).zip(bytes.iter().zip(kept));
            cells.filter(|(_, (own, kept))| own != kept).map(|(address, _)| address)
        })
    }
}
