//! What a path keeps of the loops and recursions that it is in.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::sync::Arc;

use gillie_gil::Assertion;
use gillie_solver::Term;

use super::bindings::Bindings;
use super::predicates::Instance;
use super::rank::Root;
use super::shapes::Range;
use crate::Memory;
use crate::code::{Body, ProcedureId, Slot};

/// The measures that a round of recursion or of a loop began with.
#[derive(Clone)]
pub(super) struct Start<'c> {
    pub(super) assertion: &'c Assertion,
    pub(super) first_root: Root,
    /// Its value, and the condition for that to be defined.
    pub(super) variant: Option<(Term, Term)>,
}

/// The commands that can lead back to a loop's head, and the variables that they assign.
pub(super) struct Region {
    pub(super) head: usize,
    pub(super) inside: Vec<bool>,
    pub(super) assigned: BTreeSet<Slot>,
}

impl Region {
    pub(super) fn of<M: Memory>(body: &Body<M>, head: usize, end: usize) -> Region {
        let commands = head..end.clamp(head + 1, body.instructions.len());
        let mut sources = vec![Vec::new(); commands.len()];
        for at in commands.clone() {
            let successors =
                body.instructions[at].successors(at).filter(|next| commands.contains(next));
            successors.for_each(|next| sources[next - head].push(at));
        }
        let mut region =
            Region { head, inside: vec![false; commands.len()], assigned: BTreeSet::new() };
        let mut waiting = vec![head];
        while let Some(at) = waiting.pop() {
            if !std::mem::replace(&mut region.inside[at - head], true) {
                region.assigned.extend(body.instructions[at].target());
                waiting.extend(&sources[at - head]);
            }
        }
        region
    }

    pub(super) fn contains(&self, at: usize) -> bool {
        at.checked_sub(self.head).and_then(|index| self.inside.get(index)) == Some(&true)
    }
}

/// The variables that a loop assigns, by what a round may take them to hold.
#[derive(Clone, Default)]
pub(super) struct Assigned {
    /// They have a value on arrival, and must have one after each round.
    pub(super) initialised: Vec<Slot>,
    /// They may have none, and the invariant speaks of them.
    pub(super) half_set: Vec<Slot>,
    /// They have none as far as the invariant and the round can tell.
    pub(super) unset: Vec<Slot>,
}

/// A loop that a path is in.
#[derive(Clone)]
pub(super) struct Round<'c, M> {
    pub(super) region: Arc<Region>,
    pub(super) depth: u32,
    pub(super) frame: M,
    pub(super) framed: Vec<Instance<'c>>,
    pub(super) ranges: Vec<Range<'c>>,
    /// How many loans the path had on arrival.
    pub(super) loans: usize,
    /// The logical variables that mean the same in every round.
    pub(super) fixed: Bindings,
    pub(super) assigned: Assigned,
    pub(super) start: Start<'c>,
    pub(super) has_variant: bool,
}

/// The backward jumps of one running procedure.
#[derive(Clone)]
pub(super) struct Watch<'c, M> {
    pub(super) depth: u32,
    pub(super) jumps: u64,
    pub(super) kept: Option<Arc<Kept<'c, M>>>,
    /// The commands that the path has stayed among since the state was kept.
    pub(super) commands: RangeInclusive<usize>,
    pub(super) comparisons_left: u32,
}

pub(super) struct Kept<'c, M> {
    pub(super) at: usize,
    pub(super) variables: Vec<Option<Term>>,
    pub(super) memory: M,
    pub(super) folded: Vec<Instance<'c>>,
    pub(super) scope: Bindings,
}

/// A procedure, the commands of a loop in it, the one that the path is at, and a variable.
pub(super) type LivenessKey = (Option<ProcedureId>, RangeInclusive<usize>, usize, Slot);
