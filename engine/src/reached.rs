//! Which of the user's instructions were executed, and which way their branches went.

use gillie_gil::Span;

use crate::Memory;
use crate::code::{Code, Instruction, ProcedureId};
use crate::execution::State;

/// A procedure, and an index that stands for one of its instructions or for one side of a branch. A side
/// counts since it may have no instruction of its own, as in `if (…) break;`.
pub(crate) type Spot = (ProcedureId, usize);

const SPOTS_PER_INSTRUCTION: usize = 3;

/// A flag for each spot, by procedure. It is asked at every step, so it is no hash table.
#[derive(Clone, Default)]
pub(crate) struct Reached(Vec<Vec<bool>>);

impl<M: Memory> State<'_, M> {
    /// The current instruction, if it is the user's.
    #[inline(always)]
    pub(crate) fn spot(&self) -> Option<Spot> {
        let body = self.frame.body;
        body.procedure
            .filter(|_| !body.library)
            .map(|procedure| (procedure, SPOTS_PER_INSTRUCTION * self.frame.at))
    }

    #[inline(always)]
    pub(crate) fn is_at_branch(&self) -> bool {
        matches!(self.frame.instruction(), Instruction::Branch(..))
    }

    /// The side of this branch that the last step took.
    #[inline(always)]
    pub(crate) fn side_of(&self, (procedure, branch): Spot) -> Spot {
        let has_jumped = SPOTS_PER_INSTRUCTION * self.frame.at != branch + SPOTS_PER_INSTRUCTION;
        (procedure, branch + 1 + usize::from(has_jumped))
    }
}

impl Reached {
    #[inline(always)]
    pub(crate) fn contains(&self, (procedure, at): Spot) -> bool {
        self.0.get(procedure.index()).and_then(|flags| flags.get(at)).is_some_and(|flag| *flag)
    }

    /// Whether it is new.
    #[inline]
    pub(crate) fn insert(&mut self, spot @ (procedure, at): Spot) -> bool {
        if self.contains(spot) {
            return false;
        }
        self.0.resize_with(self.0.len().max(procedure.index() + 1), Vec::new);
        let flags = &mut self.0[procedure.index()];
        flags.resize(flags.len().max(at + 1), false);
        flags[at] = true;
        true
    }

    pub(crate) fn spots(&self) -> impl Iterator<Item = Spot> {
        self.0.iter().enumerate().flat_map(|(procedure, flags)| {
            let set = flags.iter().enumerate().filter(|(_, flag)| **flag);
            set.map(move |(at, _)| (procedure.into(), at))
        })
    }

    /// Gives how many were new.
    pub(crate) fn absorb(&mut self, other: &Reached) -> usize {
        other.spots().filter(|spot| self.insert(*spot)).count()
    }

    pub(crate) fn places<M: Memory>(&self, code: &Code<M>) -> impl Iterator<Item = Span> {
        self.spots().filter_map(|(procedure, at)| {
            code.body(procedure)?.spans.get(at / SPOTS_PER_INSTRUCTION).copied()
        })
    }
}
