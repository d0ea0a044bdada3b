//! One state that stands for two which are at the same instruction.

use gillie_gil::Type;
use gillie_solver::{Path, Term};

use super::State;
use crate::limits::LOWEST_ADDRESS;
use crate::{Memory, join_values};

/// Whether a value may keep a block from being a leak.
pub(crate) fn may_lead_to_block(value: &Term) -> bool {
    match value.sort() {
        Some(Type::Int) => match value.range() {
            (Some(least), Some(greatest)) => least.abs().max(greatest) >= LOWEST_ADDRESS.into(),
            _ => true,
        },
        Some(Type::Pointer) => value.block() != Term::Int(0),
        Some(Type::List) | None => *value != Term::Uninit,
        Some(_) => false,
    }
}

impl<'c, M: Memory> State<'c, M> {
    /// The state that is this one where `guard` holds, and `other` elsewhere. `path` gives the
    /// condition under which it is either.
    pub(crate) fn join(
        &self,
        other: &Self,
        guard: &Term,
        path: impl FnOnce() -> Option<Path>,
    ) -> Option<Self> {
        // A replay numbers blocks as the path that it takes does, and addresses follow the numbers.
        let is_alike = std::ptr::eq(self.frame.body, other.frame.body)
            && self.frame.at == other.frame.at
            && self.callers.is_same(&other.callers)
            && self.inputs.is_same(&other.inputs)
            && self.cx.newest_block == other.cx.newest_block
            && self.cx.remarks.warnings().eq(other.cx.remarks.warnings());
        if !is_alike {
            return None;
        }
        let pairs = self.frame.variables.iter().zip(&other.frame.variables).enumerate();
        let variables = pairs
            .map(|(slot, (ours, theirs))| self.join_variable(slot, guard, ours, theirs))
            .collect::<Option<_>>()?;
        let memory = self.memory.join(&other.memory, guard)?;
        let mut joined = State { memory, ..self.clone() };
        (joined.frame.variables, joined.cx.path) = (variables, path()?);
        other.cx.remarks.iter().for_each(|remark| joined.cx.remarks.add(remark.clone()));
        joined.trail = (&self.trail).min(&other.trail).clone();
        joined.forks.raise_to(&other.forks);
        Some(joined)
    }

    fn join_variable(
        &self,
        slot: usize,
        guard: &Term,
        ours: &Option<Term>,
        theirs: &Option<Term>,
    ) -> Option<Option<Term>> {
        if ours == theirs {
            return Some(ours.clone());
        }
        if self.frame.body.flow().is_live(self.frame.at, slot) {
            return join_values(guard, ours.as_ref()?, theirs.as_ref()?).map(Some);
        }
        // Nothing reads it again, but at an exit it would still hold on to what it points to.
        let is_root = |value: &&Term| self.code.may_exit() && may_lead_to_block(value);
        let (ours, theirs) = (ours.as_ref().filter(is_root), theirs.as_ref().filter(is_root));
        let Some(sort) = ours.or(theirs).map(Term::sort) else { return Some(None) };
        let nothing = if sort == Some(Type::Int) { Term::Int(0) } else { Term::Pointer(0, 0) };
        let (ours, theirs) = (ours.unwrap_or(&nothing), theirs.unwrap_or(&nothing));
        (ours.sort() == theirs.sort()).then(|| Some(guard.ite(ours, theirs)))
    }
}
