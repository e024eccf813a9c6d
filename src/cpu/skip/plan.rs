//! Proving from its code that a loop's turns differ in nothing but a counter.

use super::{Count, Op, Place, Reg, Test};
use crate::cpu::{Cpu, Memory, Page};

/// No waiting loop is longer than this many bytes.
const LONGEST: u16 = 64;

/// The value of each of a plan's inputs, one to a byte.
pub(super) type Inputs = u128;

/// A loop with one way out, in which the counter decides nothing but when to take it.
#[derive(Debug)]
pub(super) struct Plan {
    pub head: u16,
    /// The closing branch.
    pub branch: u16,
    pub code: Vec<u8>,
    pub count: Count,
    pub test: Test,
    /// What a turn reads before writing. Turns that begin with these alike are alike, inner loops
    /// and all; whatever else a turn writes, the next one writes again.
    pub inputs: Vec<Place>,
}

impl Plan {
    pub fn end(&self) -> u16 {
        self.head + self.code.len() as u16
    }

    /// The plan of the loop that the instruction at `branch` closes.
    pub fn of<C: Cpu>(memory: &Memory, branch: u16) -> Option<Self> {
        let closing = C::decode(memory, branch)?;
        let (test, head) = closing.branch?;
        let end = branch.checked_add(closing.len)?;
        if head > branch || end - head > LONGEST {
            return None;
        }
        let ops = straight_line::<C>(memory, head, branch)?;

        // The counter is stepped by the last instruction to set the flag that the branch tests.
        let step = match closing.count {
            Some(_) => ops.len() - 1,
            None => {
                ops.iter().rposition(|op| op.writes.iter().any(|p| closing.reads.contains(p)))?
            }
        };
        let count = ops[step].count.filter(|count| count.supports(test))?;
        let after_step = ops.get(step + 1..ops.len() - 1).unwrap_or_default();
        let is_counter = |place| count.places().any(|counter| counter == place);
        let others = ops[..step].iter().chain(after_step);
        if others.flat_map(|op| op.all_reads().chain(op.all_writes())).any(is_counter)
            || after_step.iter().any(|op| op.branch.is_some())
        {
            return None;
        }

        let mut inputs = read_before_written(&ops);
        inputs.retain(|&place| !is_counter(place));
        let varies = |place: &Place| {
            ops[step].writes.contains(place) && !(*place == Place::CARRY && count.carry.is_some())
        };
        if inputs.len() > size_of::<Inputs>()
            || inputs.iter().any(|place| varies(place) || *place == Place::Flags)
            || after_step.iter().flat_map(Op::all_reads).any(|place| varies(&place))
        {
            return None;
        }

        // The stack could lie over a counter that is in memory.
        if matches!(count.low, Place::Cell(_)) && inputs.contains(&Place::Reg(Reg::STACK_LOW)) {
            return None;
        }

        let code = head..end;
        let is_plain = |place| match place {
            Place::Cell(address) => memory.kind(address) == Page::Ram && !code.contains(&address),
            _ => true,
        };
        (ops.iter().flat_map(|op| op.all_reads().chain(op.all_writes())).all(is_plain)
            && code.clone().all(|address| memory.kind(address) != Page::Device))
        .then(|| Self {
            head,
            branch,
            code: memory.slice(head, code.len()).to_vec(),
            count,
            test,
            inputs,
        })
    }
}

/// The instructions from `head` to `last`, if their only branches go back to one of them. Each
/// then runs at least once in every turn, and first in this order.
fn straight_line<C: Cpu>(memory: &Memory, head: u16, last: u16) -> Option<Vec<Op>> {
    let (mut ops, mut starts, mut at) = (Vec::new(), Vec::new(), head);
    while at <= last {
        let op = C::decode(memory, at)?;
        starts.push(at);
        if op.branch.is_some_and(|(_, target)| !starts.contains(&target)) {
            return None;
        }
        at = at.checked_add(op.len)?;
        ops.push(op);
    }
    (starts.last() == Some(&last)).then_some(ops)
}

fn read_before_written(ops: &[Op]) -> Vec<Place> {
    let (mut inputs, mut written) = (Vec::new(), Vec::new());
    for op in ops {
        for place in op.all_reads() {
            if !written.contains(&place) && !inputs.contains(&place) {
                inputs.push(place);
            }
        }
        written.extend(op.all_writes());
    }
    inputs
}
