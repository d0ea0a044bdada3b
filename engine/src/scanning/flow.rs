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
        self.reached(start, |at| Some(at) != avoided)
    }

    fn reached(&self, start: usize, is_open: impl Fn(usize) -> bool) -> Vec<bool> {
        let mut reached = vec![false; self.instructions.len()];
        let mut waiting = vec![start];
        while let Some(at) = waiting.pop() {
            if is_open(at) && !std::mem::replace(&mut reached[at], true) {
                waiting.extend(self.instructions[at].successors(at));
            }
        }
        reached
    }

    /// Whether each side of the branch at `at` (not taken, then taken) may come back to it within
    /// the innermost loop round it.
    pub(super) fn sides_that_stay(&self, at: usize, target: usize) -> [bool; 2] {
        let jumps =
            self.instructions.iter().enumerate().skip(at).flat_map(|(from, instruction)| {
                instruction.successors(from).map(move |to| to..=from)
            });
        let loops: Vec<_> = jumps.filter(|range| range.contains(&at)).collect();
        let Some(head) = loops.iter().map(|range| *range.start()).max() else { return [false; 2] };
        let end =
            loops.iter().filter(|range| *range.start() == head).map(|range| *range.end()).max();
        let inside = head..=end.unwrap_or(at);
        [at + 1, target].map(|side| self.reached(side, |step| inside.contains(&step))[at])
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
