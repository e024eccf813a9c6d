//! What a recorded pass read from memory and wrote to it, cell by cell.

use super::recorder::Unrecordable;
use crate::cpu::Memory;
use crate::cpu::memory::table;
use std::ops::Range;

/// More than this would take megabytes, for a program that is doing more than making passes.
const MOST_USES: usize = 1 << 18;

/// What one stretch did with a cell, or several that only read it.
#[derive(Debug, Clone, Copy)]
struct Use {
    /// The first and the last of those stretches.
    first: u16,
    last: u16,
    /// The value read before any write.
    read: Option<u8>,
    /// The last value written.
    written: Option<u8>,
}

struct UsedCell {
    address: u16,
    /// What it held when it was last used.
    value: u8,
    /// In order, and never empty.
    uses: Vec<Use>,
}

/// The cells of a pass that is being recorded.
pub(super) struct CellLog {
    /// For each address, one more than its place in `cells`, or 0.
    places: Box<[u16; 0x10000]>,
    cells: Vec<UsedCell>,
    uses: usize,
}

/// Neighbouring cells that the pass only reads: code, and the data for the chip.
struct Constants {
    address: u16,
    values: Vec<u8>,
    uses: Vec<Use>,
}

/// The cells of a finished recording.
pub(super) struct Cells {
    constants: Vec<Constants>,
    variables: Vec<UsedCell>,
}

impl Use {
    /// The first stretch from `from` on that this covers, if it depends on another value than
    /// `present`.
    fn conflict(&self, from: usize, present: u8) -> Option<usize> {
        let differs = self.read.is_some_and(|read| read != present);
        (differs && usize::from(self.last) >= from).then(|| from.max(self.first.into()))
    }
}

impl CellLog {
    pub fn new() -> Self {
        Self { places: table(), cells: Vec::new(), uses: 0 }
    }

    /// Fails if something other than the CPU has changed the cell.
    #[inline]
    pub fn read(&mut self, stretch: u16, address: u16, value: u8) -> Result<(), Unrecordable> {
        let cell = self.cell(address, value)?;
        match cell.uses.last_mut() {
            _ if cell.value != value => return Err(Unrecordable),
            Some(latest) if latest.last == stretch || latest.written.is_none() => {
                latest.last = stretch;
            }
            _ => {
                let read = Some(value);
                cell.uses.push(Use { first: stretch, last: stretch, read, written: None });
                self.uses += 1;
            }
        }
        Ok(())
    }

    pub fn write(&mut self, stretch: u16, address: u16, value: u8) -> Result<(), Unrecordable> {
        let cell = self.cell(address, value)?;
        cell.value = value;
        let mut this = Use { first: stretch, last: stretch, read: None, written: Some(value) };
        match cell.uses.last_mut() {
            Some(latest) if latest.first == stretch => {
                latest.written = Some(value);
                return Ok(());
            }
            Some(latest) if latest.last == stretch => {
                latest.last -= 1;
                this.read = latest.read;
            }
            _ => {}
        }
        cell.uses.push(this);
        self.uses += 1;
        Ok(())
    }

    pub fn finish(mut self) -> Cells {
        self.cells.sort_unstable_by_key(|cell| cell.address);
        let mut all = Cells { constants: Vec::new(), variables: Vec::new() };
        for cell in self.cells {
            let [only @ Use { written: None, .. }] = cell.uses[..] else {
                all.variables.push(cell);
                continue;
            };
            match all.constants.last_mut() {
                Some(run) if usize::from(cell.address - run.address) == run.values.len() => {
                    run.values.push(cell.value);
                    run.uses.push(only);
                }
                _ => all.constants.push(Constants {
                    address: cell.address,
                    values: vec![cell.value],
                    uses: vec![only],
                }),
            }
        }
        all
    }

    #[inline]
    fn cell(&mut self, address: u16, value: u8) -> Result<&mut UsedCell, Unrecordable> {
        let place = &mut self.places[usize::from(address)];
        if self.uses > MOST_USES {
            return Err(Unrecordable);
        }
        if *place == 0 {
            self.cells.push(UsedCell { address, value, uses: Vec::new() });
            *place = self.cells.len().try_into().map_err(|_| Unrecordable)?;
        }
        Ok(&mut self.cells[usize::from(*place - 1)])
    }
}

impl Cells {
    /// The first stretch from `from` on that would read something else than it did when it was
    /// recorded, if those before it were replayed on this memory.
    pub fn first_conflict(&self, memory: &Memory, from: usize) -> Option<usize> {
        let constants = self.constants.iter().filter_map(|run| {
            let present = memory.slice(run.address, run.values.len());
            let conflict = |(used, &value): (&Use, &u8)| used.conflict(from, value);
            (present != run.values)
                .then(|| run.uses.iter().zip(present).filter_map(conflict).min())?
        });
        // After a cell's next use, it holds what it held in the recording.
        let variables = self.variables.iter().filter_map(|cell| {
            let next = cell.uses.partition_point(|used| usize::from(used.last) < from);
            cell.uses.get(next)?.conflict(from, memory.peek(cell.address))
        });
        constants.chain(variables).min()
    }

    /// Leaves in memory what these stretches wrote.
    pub fn apply(&self, memory: &mut Memory, stretches: Range<usize>) {
        for cell in &self.variables {
            let end = cell.uses.partition_point(|used| usize::from(used.first) < stretches.end);
            let latest_first = cell.uses[..end].iter().rev();
            let mut within = latest_first.take_while(|used| stretches.contains(&used.first.into()));
            if let Some(value) = within.find_map(|used| used.written) {
                memory.fit(cell.address, value);
            }
        }
    }
}
