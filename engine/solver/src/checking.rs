//! The checking layer. It sees the facts as they were assumed, and uses no rung above Z3.

use crate::knowledge::Knowledge;
use crate::query::{Outcome, Query};
use crate::solver::locked;
use crate::{Path, Term, smt};

impl Path {
    /// Asks Z3 whether the facts really rule out the condition.
    #[inline]
    pub(crate) fn confirm_refuted(&self, condition: impl FnOnce() -> Term) {
        if self.solver.disagreements.is_some() {
            self.look_for_model(condition());
        }
    }

    fn look_for_model(&self, condition: Term) {
        if condition == Term::Bool(false) || self.facts.truth_of(&condition) == Some(false) {
            return;
        }
        let (query, _) = Query::new(&self.facts_with(&condition), &Knowledge::default());
        if let Outcome::Satisfied(values) = smt::solve_briefly(&query, self.deadline) {
            self.disagree(format!(
                "{condition:?} was refuted, but {values:?} satisfy {:?}",
                query.constraints
            ));
        }
    }

    /// Evaluates the facts and the condition in the model that was found for them.
    #[inline]
    pub(crate) fn confirm_satisfied(
        &self,
        condition: impl FnOnce() -> Term,
        witness: Option<&Knowledge>,
    ) {
        let witness = witness.or(self.knowledge.as_deref());
        let Some(witness) = witness.filter(|_| self.solver.disagreements.is_some()) else { return };
        let facts = self.facts_with(&condition());
        if let Some(broken) = facts.iter().find(|fact| witness.evaluate(fact) == Term::Bool(false))
        {
            self.disagree(format!("the model of {facts:?} breaks {broken:?}"));
        }
    }

    fn facts_with(&self, condition: &Term) -> Vec<Term> {
        self.facts.to_vec().into_iter().chain([condition.clone()]).collect()
    }

    fn disagree(&self, report: String) {
        if let Some(found) = &self.solver.disagreements {
            locked(found).push(report);
        }
    }
}
