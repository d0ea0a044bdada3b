//! The control flow of one procedure: its loops, where paths meet, and which variables are live.
//!
//! Front ends lay code out in source order, so an edge to an earlier instruction closes a loop and
//! the other edges are in topological order. Only liveness must be exact, and it does not rely on that.

use super::{Body, Callee, Instruction, Slot};
use crate::Memory;

/// A larger table of live variables is not made, and every variable then counts as live.
const MOST_WORDS: usize = 1 << 21;

pub(crate) struct Flow {
    /// For each instruction a row of bits, one for each variable that may be read from there on.
    live: Vec<u64>,
    row: usize,
    meetings: Vec<bool>,
    /// For the head of a loop, the last instruction that leads back to it.
    loop_ends: Vec<Option<usize>>,
    diamonds: Vec<bool>,
}

impl Flow {
    pub(super) fn of<M: Memory>(body: &Body<M>) -> Flow {
        let count = body.instructions.len();
        let (mut entries, mut loop_ends) = (vec![0u32; count], vec![None; count]);
        for (at, instruction) in body.instructions.iter().enumerate() {
            for next in instruction.successors(at) {
                entries[next] += 1;
                if next <= at {
                    loop_ends[next] = Some(at);
                }
            }
        }
        let row = body.variables.len().div_ceil(64);
        Flow {
            live: if row * count <= MOST_WORDS { liveness(body, row) } else { Vec::new() },
            row,
            meetings: entries.into_iter().map(|entries| entries > 1).collect(),
            diamonds: diamonds(body, &loop_ends),
            loop_ends,
        }
    }

    pub(crate) fn is_live(&self, at: usize, slot: usize) -> bool {
        self.live.get(at * self.row + slot / 64).is_none_or(|word| word >> (slot % 64) & 1 == 1)
    }

    /// Whether more than one edge leads here.
    pub(crate) fn is_meeting(&self, at: usize) -> bool {
        self.meetings[at]
    }

    /// Whether some instruction from here on leads back here.
    pub(crate) fn is_head(&self, at: usize) -> bool {
        self.loop_ends[at].is_some()
    }

    pub(crate) fn loop_end(&self, head: usize) -> usize {
        self.loop_ends[head].unwrap_or(head)
    }

    /// Whether this is a branch whose arms can meet again within one round of its loop.
    pub(crate) fn is_diamond(&self, at: usize) -> bool {
        self.diamonds[at]
    }
}

fn liveness<M: Memory>(body: &Body<M>, row: usize) -> Vec<u64> {
    let mut live = vec![0; row * body.instructions.len()];
    let mut before = vec![0u64; row];
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for (at, instruction) in body.instructions.iter().enumerate().rev() {
            before.fill(0);
            for next in instruction.successors(at) {
                before.iter_mut().zip(&live[next * row..]).for_each(|(word, after)| *word |= after);
            }
            if let Some(slot) = instruction.target() {
                before[slot as usize / 64] &= !(1 << (slot % 64));
            }
            let mut read = |slot: Slot| before[slot as usize / 64] |= 1 << (slot % 64);
            instruction.operands().iter().for_each(|operand| operand.each_slot(&mut read));
            if let Instruction::Call { callee: Callee::Through(pointer), .. } = instruction {
                pointer.each_slot(&mut read);
            }
            let known = &mut live[at * row..][..row];
            has_changed |= *known != before[..];
            known.copy_from_slice(&before);
        }
    }
    live
}

fn diamonds<M: Memory>(body: &Body<M>, loop_ends: &[Option<usize>]) -> Vec<bool> {
    // Where forward edges lead from each instruction: bit 0 is a return, and the others are loops.
    let mut sinks = vec![0u64; loop_ends.len()];
    let sink =
        |sinks: &[u64], from: usize, to: usize| if to > from { sinks[to] } else { 2 << (to % 63) };
    for (at, instruction) in body.instructions.iter().enumerate().rev() {
        let returns = u64::from(matches!(instruction, Instruction::Return(_)));
        sinks[at] = instruction.successors(at).fold(returns, |all, to| all | sink(&sinks, at, to));
    }
    let mut open_loops: Vec<usize> = Vec::new();
    let is_diamond = |(at, instruction): (usize, &Instruction<M>)| {
        while open_loops.pop_if(|end| *end < at).is_some() {}
        open_loops.extend(loop_ends[at]);
        let Instruction::Branch(_, target) = instruction else { return false };
        open_loops.last().is_none_or(|end| at.max(target.saturating_sub(1)) < *end)
            && sink(&sinks, at, *target) & sinks[at + 1] != 0
    };
    body.instructions.iter().enumerate().map(is_diamond).collect()
}
