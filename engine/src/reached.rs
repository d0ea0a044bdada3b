//! Which of the user's instructions were executed.

use gillie_gil::Span;

use crate::Memory;
use crate::code::{Code, ProcedureId};
use crate::execution::State;

/// An instruction of a procedure.
pub(crate) type Spot = (ProcedureId, usize);

/// A flag for each instruction, by procedure. It is asked at every step, so it is no hash table.
#[derive(Clone, Default)]
pub(crate) struct Reached(Vec<Vec<bool>>);

impl<M: Memory> State<'_, M> {
    /// The current instruction, if it is the user's.
    #[inline(always)]
    pub(crate) fn spot(&self) -> Option<Spot> {
        let body = self.frame.body;
        body.procedure.filter(|_| !body.library).map(|procedure| (procedure, self.frame.at))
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
        self.spots().filter_map(|(procedure, at)| code.body(procedure)?.spans.get(at).copied())
    }
}
