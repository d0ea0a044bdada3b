//! Notices a loop with no invariant that has come back to a state it was in.
//!
//! It is Brent's algorithm. Each running procedure keeps the state that it had at its 2nd, 4th,
//! 8th… backward jump, and compares the later ones with it. A variable may differ if the loop
//! assigns it before it reads it. Memories are compared by their resources, which can say less
//! than the memory knows, so a repeat ends a proof and is never taken to complete one.

use std::ops::RangeInclusive;
use std::sync::Arc;

use gillie_gil::Kind;

use super::explain::Obligation;
use super::failure::{Failure, Why};
use super::rounds::{Kept, Watch};
use super::state::Proof;
use super::termination::{Endless, Loop};
use super::walk::Walk;
use crate::code::{Body, Callee, Instruction, Node, Slot};
use crate::ending::PathEnd;
use crate::{Fault, Memory, sentence};

/// How often the memory is compared with one kept state, as that takes time for every resource.
const MEMORY_COMPARISONS: u32 = 16;

/// Whether a path from `start` that stays among `commands` may read a variable before assigning it.
fn is_live<M: Memory>(
    body: &Body<M>,
    commands: &RangeInclusive<usize>,
    start: usize,
    slot: Slot,
) -> bool {
    let reads = |node: &Node| {
        let mut is_read = false;
        node.each_slot(&mut |other| is_read |= other == slot);
        is_read
    };
    let (mut waiting, mut seen) = (vec![start], rustc_hash::FxHashSet::default());
    while let Some(at) = waiting.pop() {
        if !commands.contains(&at) || !seen.insert(at) {
            continue;
        }
        let instruction = &body.instructions[at];
        let reads_otherwise = match instruction {
            Instruction::Proof => !body.variables[slot as usize].is_temporary(),
            Instruction::Call { callee: Callee::Through(pointer), .. } => reads(pointer),
            _ => false,
        };
        if reads_otherwise || instruction.operands().iter().any(reads) {
            return true;
        }
        if instruction.target() != Some(slot) {
            waiting.extend(instruction.successors(at));
        }
    }
    false
}

impl<'c, M: Memory> Walk<'_, 'c, M> {
    /// The path, unless the instruction `from`, at its depth of calls, has closed a cycle of states.
    pub(super) fn unless_repeating(
        &mut self,
        mut proof: Proof<'c, M>,
        (depth, from): (u32, usize),
    ) -> Option<Proof<'c, M>> {
        while proof.watches.iter().next().is_some_and(|watch| watch.depth > proof.run.depth) {
            proof.watches.pop();
        }
        let at = proof.run.frame.at;
        if depth != proof.run.depth || at > from {
            return Some(proof);
        }
        let is_watched = proof.watches.iter().next().is_some_and(|watch| watch.depth == depth);
        let first = Watch { depth, jumps: 0, kept: None, commands: at..=from, comparisons_left: 0 };
        let mut watch = is_watched.then(|| proof.watches.pop()).flatten().unwrap_or(first);
        watch.commands = at.min(*watch.commands.start())..=from.max(*watch.commands.end());
        if self.repeats(&proof, &mut watch) {
            self.report_cycle(proof);
            return None;
        }
        watch.jumps += 1;
        if watch.jumps > 1 && watch.jumps.is_power_of_two() {
            watch.kept = Some(Arc::new(Kept {
                at,
                variables: proof.run.frame.variables.clone(),
                memory: proof.run.memory.clone(),
                folded: proof.folded.clone(),
                scope: proof.scope(),
            }));
            (watch.commands, watch.comparisons_left) = (at..=at, MEMORY_COMPARISONS);
        }
        proof.watches.push(watch);
        Some(proof)
    }

    fn repeats(&mut self, proof: &Proof<'c, M>, watch: &mut Watch<'c, M>) -> bool {
        let frame = &proof.run.frame;
        let Some(kept) = watch.kept.as_ref().filter(|kept| kept.at == frame.at) else {
            return false;
        };
        let mut matters = |slot: Slot| {
            let key = (frame.body.procedure, watch.commands.clone(), frame.at, slot);
            let is_live = || is_live(frame.body, &watch.commands, frame.at, slot);
            *self.liveness.entry(key).or_insert_with(is_live)
        };
        let mut pairs = (0..).zip(kept.variables.iter().zip(&frame.variables));
        if watch.comparisons_left == 0
            || pairs.any(|(slot, (old, new))| old != new && matters(slot))
        {
            return false;
        }
        watch.comparisons_left -= 1;
        let scope = proof.scope();
        kept.folded.len() == proof.folded.len()
            && kept.folded.iter().zip(&proof.folded).all(|(old, new)| old.is_like(new))
            && proof.ranges.is_empty()
            && kept.scope.iter().eq(scope.iter())
            && kept.memory.resources() == proof.run.memory.resources()
    }

    fn report_cycle(&mut self, proof: Proof<'c, M>) {
        let (frame, must_end) = (&proof.run.frame, self.must_end(&proof));
        let endless = Loop {
            span: *frame.site(),
            measures: Default::default(),
            sort: Endless::Repeating,
            must_end,
        };
        let key = (self.case.1, frame.body.procedure, frame.at);
        let known = self.proved.evidence.loops.entry(key).or_insert(endless);
        known.measures.clear();
        known.must_end |= must_end;
        if must_end {
            return self.end(&proof, PathEnd::Fault);
        }
        let message = sentence![
            "this loop comes back to a state that it was in, so it may never end; give it an invariant"
        ];
        self.fail(
            Failure::new(proof, Why::Fault(Fault::new(Kind::Bound, message))),
            Obligation::Command,
        );
    }
}
