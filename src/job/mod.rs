//! Programming, verifying and reading, for one chip or a board, written once for all devices.

pub(crate) mod board;
mod causes;
pub(crate) mod chip;
mod choice;
pub(crate) mod convert;
pub(crate) mod driver;
pub(crate) mod info;
mod operand;
mod output;
mod parallel;
pub(crate) mod repair;
mod report;
mod window;

pub(crate) use choice::{ChipChoice, WHICH_PART};
pub(crate) use operand::{Addressing, NamedImage, Source, Subject};
pub(crate) use output::ImageOutput;
pub(crate) use report::Status;
pub use report::{Mismatch, Report};
pub(crate) use window::Window;

use crate::device::{Device, Setup, Task};
use crate::error::Result;
use crate::image::Image;
use crate::prom::Chip;
use chip::Taps;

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
    on_standard_bench(Task::Program, image, chip)
}

/// Compares `chip` with `image`, through the built-in driver with the programming voltage off.
///
/// # Errors
///
/// If the image is empty, or does not lie in one aligned window of the chip's size.
pub fn verify(image: &Image, chip: &Chip) -> Result<Report> {
    on_standard_bench(Task::Verify, image, &mut chip.clone())
}

fn on_standard_bench(task: Task, image: &Image, chip: &mut Chip) -> Result<Report> {
    let window = Window::of("the image", image, chip.part(), None)?;
    let setup = Setup::standard(Device::of(chip.part()));
    let order = chip::Order { task, wanted: &window.wanted, voltage: task == Task::Program };
    chip::work(&setup, order, chip, Taps { watcher: &mut (), trace: None })
}
