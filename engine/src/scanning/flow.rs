//! The control-flow graph of one procedure: its loops, and what must come before what.

use std::ops::RangeInclusive;
use std::sync::OnceLock;

use crate::Memory;
use crate::code::{Body, Callee, Instruction, Slot};
use crate::graph::{component_of, components};

/// The nodes are the instructions and one more, the exit, to which every `return` leads.
pub(super) struct Flow {
    successors: Vec<Vec<usize>>,
    predecessors: Vec<Vec<usize>>,
    /// The strongly connected components, and the one that each node is in.
    components: Vec<Vec<usize>>,
    component_of: Vec<usize>,
    /// From the head of each loop to its last jump back, by head.
    loops: Vec<RangeInclusive<usize>>,
    sides_that_stay: Vec<OnceLock<[bool; 2]>>,
    before_every_return: Vec<bool>,
    /// For each instruction at which paths meet, the variables that are live there.
    meetings: OnceLock<Vec<Option<Vec<Slot>>>>,
    pub(super) branches: usize,
}

impl Flow {
    pub(super) fn of<M: Memory>(body: &Body<M>) -> Flow {
        let exit = body.instructions.len();
        let edges = body.instructions.iter().enumerate().map(|(at, next)| match next {
            Instruction::Return(_) => vec![exit],
            _ => next.successors(at).collect(),
        });
        let successors: Vec<Vec<usize>> = edges.chain([Vec::new()]).collect();
        let mut predecessors = vec![Vec::new(); exit + 1];
        for (from, targets) in successors.iter().enumerate() {
            targets.iter().for_each(|to| predecessors[*to].push(from));
        }
        let loops = predecessors.iter().enumerate().filter_map(|(head, sources)| {
            sources.last().filter(|last| **last >= head).map(|last| head..=*last)
        });
        let components = components(&successors);
        let mut flow = Flow {
            loops: loops.collect(),
            component_of: component_of(&components),
            components,
            sides_that_stay: successors.iter().map(|_| OnceLock::new()).collect(),
            before_every_return: Vec::new(),
            meetings: OnceLock::new(),
            branches: successors.iter().filter(|targets| targets.len() > 1).count(),
            successors,
            predecessors,
        };
        flow.before_every_return = flow.dominators_of(exit);
        flow
    }

    pub(super) fn exit(&self) -> usize {
        self.successors.len() - 1
    }

    /// The instructions from the head of a loop to its last jump back.
    pub(super) fn loop_at(&self, head: usize) -> Option<&RangeInclusive<usize>> {
        self.loops
            .binary_search_by_key(&head, |range| *range.start())
            .ok()
            .map(|at| &self.loops[at])
    }

    /// The variables that may be read before they are assigned, if paths meet here: because ways
    /// join, or because a call has just returned.
    pub(super) fn live_at_meeting<M: Memory>(&self, body: &Body<M>, at: usize) -> Option<&[Slot]> {
        self.meetings.get_or_init(|| self.liveness(body))[at].as_deref()
    }

    /// Walks back from the reads of each variable to its assignments.
    fn liveness<M: Memory>(&self, body: &Body<M>) -> Vec<Option<Vec<Slot>>> {
        let is_meeting = |at: usize| match self.predecessors[at][..] {
            [from] => matches!(body.instructions[from], Instruction::Call { .. }) || from >= at,
            ref sources => sources.len() > 1,
        };
        let mut live: Vec<_> = (0..=self.exit()).map(|at| is_meeting(at).then(Vec::new)).collect();
        let mut reads = vec![Vec::new(); body.variables.len()];
        for (at, instruction) in body.instructions.iter().enumerate() {
            let callee = match instruction {
                Instruction::Call { callee: Callee::Through(pointer), .. } => Some(pointer),
                _ => None,
            };
            for operand in instruction.operands().iter().chain(callee) {
                operand.each_slot(&mut |slot| reads[slot as usize].push(at));
            }
        }
        let mut visited_for = vec![None; self.exit()];
        for (slot, mut waiting) in (0..).zip(reads) {
            while let Some(at) = waiting.pop() {
                if visited_for[at].replace(slot) != Some(slot) {
                    live[at].iter_mut().for_each(|live| live.push(slot));
                    let keeps = |from: &&usize| body.instructions[**from].target() != Some(slot);
                    waiting.extend(self.predecessors[at].iter().filter(keeps));
                }
            }
        }
        live
    }

    /// Whether the procedure can return without executing this instruction.
    pub(super) fn is_optional(&self, at: usize) -> bool {
        !self.before_every_return[at]
    }

    /// For each node, whether some path leads from it to `goal`.
    pub(super) fn leading_to(&self, goal: usize) -> Vec<bool> {
        search(&self.predecessors, goal, |_| true)
    }

    /// The instructions that a path from `start` may execute before it first comes to `goal`.
    pub(super) fn between(&self, start: usize, goal: usize) -> Vec<usize> {
        let reached = search(&self.successors, start, |at| at != goal);
        (0..self.exit()).filter(|at| reached[*at]).collect()
    }

    /// The instructions of the outermost loop round this one, or else this one alone.
    pub(super) fn outermost_loop(&self, at: usize) -> &[usize] {
        &self.components[self.component_of[at]]
    }

    /// The nodes outside a region that it leads to, in order.
    pub(super) fn exits_of(&self, region: &[usize]) -> Vec<usize> {
        let inside: rustc_hash::FxHashSet<usize> = region.iter().copied().collect();
        let targets = region.iter().flat_map(|at| &self.successors[*at]).copied();
        let mut exits: Vec<usize> = targets.filter(|to| !inside.contains(to)).collect();
        exits.sort_unstable();
        exits.dedup();
        exits
    }

    /// The last place before `at` and its loop where ways join, or else the start.
    pub(super) fn last_join_before(&self, at: usize) -> usize {
        let component = self.component_of[at];
        let mut at = self.outermost_loop(at).iter().copied().min().unwrap_or(at);
        loop {
            let mut sources =
                self.predecessors[at].iter().filter(|from| self.component_of[**from] != component);
            match (sources.next(), sources.next()) {
                (Some(&from), None) if from < at && self.outermost_loop(from).len() == 1 => {
                    at = from
                }
                _ => return at,
            }
        }
    }

    /// For each node, whether every path from the start to `goal` passes it. Such nodes lie on any
    /// one path, and are those of it that no detour jumps over.
    pub(super) fn dominators_of(&self, goal: usize) -> Vec<bool> {
        let path = self.some_path_to(goal);
        let mut position = vec![None; self.successors.len()];
        path.iter().enumerate().for_each(|(index, at)| position[*at] = Some(index));
        let mut dominates = vec![false; position.len()];
        let (mut seen, mut furthest) = (dominates.clone(), 0);
        for (index, at) in path.iter().enumerate() {
            dominates[*at] = furthest <= index;
            let mut waiting = self.successors[*at].clone();
            while let Some(next) = waiting.pop() {
                match position[next] {
                    Some(rejoins) => furthest = furthest.max(rejoins),
                    None if std::mem::replace(&mut seen[next], true) => {}
                    None => waiting.extend(&self.successors[next]),
                }
            }
        }
        dominates
    }

    /// Empty if there is none.
    fn some_path_to(&self, goal: usize) -> Vec<usize> {
        let mut next = vec![None; self.successors.len()];
        let mut waiting = vec![goal];
        while let Some(at) = waiting.pop() {
            for &from in self.predecessors[at].iter().filter(|from| **from != goal) {
                if next[from].is_none() {
                    next[from] = Some(at);
                    waiting.push(from);
                }
            }
        }
        let start = (goal == 0 || next[0].is_some()).then_some(0);
        std::iter::successors(start, |at| next[*at]).collect()
    }

    /// Whether each side of the branch at `at` (not taken, then taken) may come back to it within
    /// the innermost loop round it.
    pub(super) fn sides_that_stay(&self, at: usize) -> [bool; 2] {
        *self.sides_that_stay[at].get_or_init(|| {
            let innermost = || self.loops.iter().rfind(|range| range.contains(&at));
            match (self.outermost_loop(at).len(), &self.successors[at][..]) {
                (2.., &[taken, not_taken]) => innermost().map_or([false; 2], |inside| {
                    [not_taken, taken]
                        .map(|side| search(&self.successors, side, |to| inside.contains(&to))[at])
                }),
                _ => [false; 2],
            }
        })
    }
}

/// For each node, whether `edges` lead to it from `start` through open nodes only.
fn search(edges: &[Vec<usize>], start: usize, is_open: impl Fn(usize) -> bool) -> Vec<bool> {
    let mut reached = vec![false; edges.len()];
    let mut waiting = vec![start];
    while let Some(at) = waiting.pop() {
        if is_open(at) && !std::mem::replace(&mut reached[at], true) {
            waiting.extend(&edges[at]);
        }
    }
    reached
}
