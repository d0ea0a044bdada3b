//! Questions about the control flow of one procedure.

use crate::Memory;
use crate::code::{Body, Instruction};

pub(super) struct Flow<'c, M: Memory> {
    instructions: &'c [Instruction<M>],
}

impl<'c, M: Memory> Flow<'c, M> {
    pub(super) fn of(body: &'c Body<M>) -> Self {
        Flow { instructions: &body.instructions }
    }

    /// For each instruction, whether a path from `start` reaches it without executing `avoided`.
    pub(super) fn reached_from(&self, start: usize, avoided: Option<usize>) -> Vec<bool> {
        let mut reached = vec![false; self.instructions.len()];
        let mut waiting = vec![start];
        while let Some(at) = waiting.pop() {
            if Some(at) != avoided && !std::mem::replace(&mut reached[at], true) {
                waiting.extend(self.instructions[at].successors(at));
            }
        }
        reached
    }

    /// For each instruction, whether a path from it reaches `goal`.
    pub(super) fn leading_to(&self, goal: usize) -> Vec<bool> {
        let mut sources = vec![Vec::new(); self.instructions.len()];
        for (at, instruction) in self.instructions.iter().enumerate() {
            instruction.successors(at).for_each(|next| sources[next].push(at));
        }
        let mut leads = vec![false; self.instructions.len()];
        let mut waiting = vec![goal];
        while let Some(at) = waiting.pop() {
            if !std::mem::replace(&mut leads[at], true) {
                waiting.extend(&sources[at]);
            }
        }
        leads
    }

    /// The instructions that may come between `start` and `goal`, if no path from `start` returns
    /// without passing `goal`.
    pub(super) fn inevitably_between(
        &self,
        start: usize,
        goal: usize,
    ) -> Option<Vec<&'c Instruction<M>>> {
        let reached = self.reached_from(start, Some(goal));
        let between: Vec<_> = self
            .instructions
            .iter()
            .zip(reached)
            .filter(|(_, reached)| *reached)
            .map(|(instruction, _)| instruction)
            .collect();
        between
            .iter()
            .all(|instruction| !matches!(instruction, Instruction::Return(_)))
            .then_some(between)
    }
}
