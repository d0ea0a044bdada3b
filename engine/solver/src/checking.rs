//! The checking layer. It sees the facts as they were assumed, and uses no rung above Z3.

use rustc_hash::FxHashMap;

use crate::interrupts::Watch;
use crate::knowledge::Knowledge;
use crate::locked;
use crate::query::{Outcome, Query};
use crate::{Path, Term, smt};

#[derive(Default)]
pub(crate) struct Checks {
    pub disagreements: Vec<String>,
    /// What Z3 alone has said.
    opinions: FxHashMap<Query, Outcome>,
}

impl Path {
    /// Asks Z3 whether the facts really rule out the condition.
    #[inline]
    pub(crate) fn confirm_refuted(&self, condition: impl FnOnce() -> Term) {
        if self.solver.checks.is_some() {
            self.look_for_model(condition());
        }
    }

    fn look_for_model(&self, condition: Term) {
        if condition == Term::Bool(false) || self.facts.truth_of(&condition) == Some(false) {
            return;
        }
        let facts = self.facts_with(&condition);
        // Most refutations need only the facts that share a symbol with the condition, and recur.
        let is_near = |fact: &&Term| {
            fact.variables().any(|symbol| condition.variables().any(|own| own == symbol))
        };
        let near: Vec<Term> = facts.iter().filter(is_near).cloned().collect();
        if self.second_opinion(&near) != Outcome::Unsatisfiable
            && let Outcome::Satisfied(values) = self.second_opinion(&facts)
        {
            self.disagree(format!("{condition:?} was refuted, but {values:?} satisfy {facts:?}"));
        }
    }

    fn second_opinion(&self, facts: &[Term]) -> Outcome {
        let Some(checks) = &self.solver.checks else { return Outcome::Undecided };
        let (query, _) = Query::new(facts, &Knowledge::default());
        if let Some(known) = locked(checks).opinions.get(&query) {
            return known.clone();
        }
        let watch = Watch { deadline: self.means.deadline, interrupts: None };
        let outcome = smt::Attempts::new(&query, watch).make(smt::Work::Slight);
        locked(checks).opinions.insert(query, outcome.clone());
        outcome
    }

    /// Evaluates the facts and the condition in the model that was found for them.
    #[inline]
    pub(crate) fn confirm_satisfied(
        &self,
        condition: impl FnOnce() -> Term,
        witness: Option<&Knowledge>,
    ) {
        let witness = witness.or(self.knowledge.as_deref());
        let Some(witness) = witness.filter(|_| self.solver.checks.is_some()) else { return };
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
        if let Some(found) = &self.solver.checks {
            locked(found).disagreements.push(report);
        }
    }
}
