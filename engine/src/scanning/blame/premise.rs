//! What a rule of blame takes as given, and whether another path can meet it.

use std::cell::OnceCell;

use gillie_solver::{Answer, Effort, Term};

use crate::execution::Given;
use crate::scanning::abduction::effect::Allocations;
use crate::scanning::abduction::path::Ended;
use crate::scanning::abduction::ways::Way;
use crate::{InputOrigin, Memory};

/// What a rule takes as given.
pub(in crate::scanning) struct Premise<'p, 'c, M: Memory> {
    pub(super) faulting: &'p Ended<'c, M>,
    /// A way that a test in the procedure's own text went.
    pub(in crate::scanning) way: Option<Way>,
    /// A condition on the arguments.
    pub(super) given: Term,
    /// Whether a path that gives null to `free` and its like is left out.
    pub(super) excludes_nulls: bool,
    /// The inputs that have the values that they have on the faulting path.
    pub(super) chosen: Vec<Given>,
    /// Those values, once the solver has found them.
    pub(super) values: OnceCell<Vec<Term>>,
}

impl<'p, 'c, M: Memory> Premise<'p, 'c, M> {
    pub(super) fn choosing(faulting: &'p Ended<'c, M>, chosen: Vec<Given>) -> Self {
        let (given, values) = (Term::Bool(true), OnceCell::new());
        Premise { faulting, way: None, given, excludes_nulls: false, chosen, values }
    }

    pub(super) fn values(&self, effort: Effort) -> Option<&[Term]> {
        if self.values.get().is_none() {
            let mut cx = self.faulting.with_effort(effort);
            cx.path.assume(&self.given);
            let symbols: Vec<Term> = self.chosen.iter().map(|given| given.value.clone()).collect();
            let model = cx.path.smallest_model(&symbols)?;
            let values = symbols.iter().map(|it| Some(Term::from_value(&model.evaluate(it)?)));
            let _ = self.values.set(values.collect::<Option<_>>()?);
        }
        self.values.get().map(Vec::as_slice)
    }

    /// What the premise says of a path's own symbols. The `n`th input that a place asks for is the
    /// same choice on every path.
    pub(super) fn condition_on(&self, other: &Ended<'c, M>, effort: Effort) -> Option<Term> {
        let mut condition = self.given.clone();
        if self.chosen.is_empty() {
            return Some(condition);
        }
        let mut unmatched: Vec<usize> = (0..self.chosen.len()).collect();
        for theirs in other.bi_state.run.inputs.to_vec() {
            let is_same = |index: &usize| {
                let own = &self.chosen[*index];
                (own.origin, own.domain) == (theirs.origin, theirs.domain)
                    && (own.origin != InputOrigin::Parameter || own.value == theirs.value)
            };
            let Some(position) = unmatched.iter().position(is_same) else { continue };
            let index = unmatched.remove(position);
            if other.constrains(&theirs.value) {
                condition = condition.and(&theirs.value.equals(&self.values(effort)?[index]));
            }
        }
        Some(condition)
    }

    /// Whether another path can meet the premise, its way apart.
    pub(in crate::scanning) fn allows(&self, other: &Ended<'c, M>, effort: Effort) -> Answer {
        let succeeds = |path: &Ended<'c, M>| path.bi_state.allocations == Allocations::Succeeded;
        let is_moot = succeeds(self.faulting) && !succeeds(other);
        if is_moot || self.excludes_nulls && other.bi_state.nulls > 0 {
            return Answer::No;
        }
        self.condition_on(other, effort)
            .map_or(Answer::Undecided, |it| can_take(other, &it, effort))
    }
}

/// Whether a path can be taken with a condition true.
fn can_take<M: Memory>(path: &Ended<'_, M>, condition: &Term, effort: Effort) -> Answer {
    path.with_effort(effort).path.check(condition)
}
