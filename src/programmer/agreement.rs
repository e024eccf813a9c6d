//! Reading a chip over a line that checks nothing.

use crate::text::counted;
use crate::user::{Progress, User};

/// How many reads may be needed before each byte has been read the same twice.
pub(super) const MOST_READS: usize = 10;

/// Reads until every byte has come the same twice. `None` if some byte never does.
pub(super) fn read_until_agreed<E>(
    size: usize,
    user: &dyn User,
    mut read: impl FnMut() -> Result<Vec<u8>, E>,
) -> Result<Option<Vec<u8>>, E> {
    let mut agreed = vec![None; size];
    let mut reads: Vec<Vec<u8>> = Vec::new();
    let mut unsteady = 0;
    while reads.len() < MOST_READS {
        user.progress(Some(Progress { unit: "read", done: reads.len().min(1) as u64, total: 2 }));
        let read = read()?;
        for (at, byte) in agreed.iter_mut().enumerate().filter(|(_, byte)| byte.is_none()) {
            *byte = reads.iter().any(|earlier| earlier[at] == read[at]).then_some(read[at]);
        }
        reads.push(read);
        if reads.len() == 2 {
            unsteady = agreed.iter().filter(|byte| byte.is_none()).count();
        }
        let Some(bytes) = agreed.iter().copied().collect() else { continue };
        if unsteady != 0 {
            user.warn(&format!(
                "{} had to be read again, so the line is noisy or the chip is fading; `promtool \
                 dump --reads 5` names any bits that change",
                counted(unsteady, "byte")
            ));
        }
        return Ok(Some(bytes));
    }
    Ok(None)
}
