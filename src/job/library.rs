//! The library's `program` and `verify`: the same jobs, on a chip in memory.

use super::findings::{Burned, Verified, erasure_for};
use super::program::{Preparation, burn_chip};
use super::verify::verify_chip;
use super::{Addressing, Window};
use crate::device::{Device, Setup};
use crate::diagnosis::Compared;
use crate::error::Result;
use crate::image::Image;
use crate::programmer::{Emulated, Report};
use crate::prom::Chip;

fn on_standard_bench(chip: &Chip) -> Emulated<'static> {
    Emulated::new(Setup::standard(Device::of(chip.part())), chip.clone(), &())
}

/// Programs `image` into `chip` on the part's own programmer, and verifies it.
///
/// The built-in driver runs on the standard bench. The image must lie in one aligned window of the
/// chip's size, and bytes that it does not cover keep what the chip holds. A chip that fails is no
/// error: see [`Report::is_good`].
///
/// ```
/// use promtool::{Chip, Image, Part};
///
/// let mut chip = Chip::erased(Part::I2708);
/// let report = promtool::program(&Image::from_bytes(0xC000, *b"HELLO")?, &mut chip)?;
/// assert_eq!(report.verdict(), ["  No errors detected"]);
/// assert!(chip.contents().starts_with(b"HELLO\xFF"));
/// # Ok::<(), promtool::Error>(())
/// ```
///
/// # Errors
///
/// If the image is empty or does not fit. The chip is then unchanged.
pub fn program(image: &Image, chip: &mut Chip) -> Result<Report> {
    let part = chip.part();
    let wanted = Window::of("the image", image, part, None)?.wanted;
    let mut programmer = on_standard_bench(chip);
    let erasure = erasure_for(part, &wanted, &chip.contents());
    let burned =
        Burned { part, device: Some(Device::of(part)), voltage: true, erasure: Some(erasure) };
    let report = burn_chip(&mut programmer, &wanted, Preparation::None, burned, &())?;
    *chip = programmer.chip;
    Ok(report)
}

/// Compares `chip` with `image`, through the built-in driver with the programming voltage off.
///
/// # Errors
///
/// If the image is empty, or does not lie in one aligned window of the chip's size.
pub fn verify(image: &Image, chip: &Chip) -> Result<Report> {
    let window = Window::of("the image", image, chip.part(), None)?;
    let verified = Verified {
        part: chip.part(),
        compared: Compared::ChipFile,
        addressing: Addressing::default(),
        image: Some((image, window.base)),
    };
    verify_chip(&mut on_standard_bench(chip), &window.wanted, verified)
}
