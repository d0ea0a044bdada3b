//! The checking layer. It asks Z3 about the facts as they were assumed. Z3 gives up on the hard
//! queries that gates take, so those are audited too, by means that do not need to solve them.

use rustc_hash::FxHashMap;

use crate::gates::Plan;
use crate::interrupts::Watch;
use crate::knowledge::Knowledge;
use crate::locked;
use crate::query::{Outcome, Query};
use crate::search::assignments;
use crate::statistics::Layer;
use crate::{Path, Solver, Term, smt};

#[derive(Default)]
pub(crate) struct Checks {
    pub disagreements: Vec<String>,
    /// What Z3 alone has said.
    opinions: FxHashMap<Query, Outcome>,
}

/// How many assignments test a refutation, and how many of them its gates.
const SAMPLES: [usize; 2] = [64, 16];

impl Solver {
    pub(crate) fn audit_refutation(&self, query: &Query, rung: Layer) {
        let samples = assignments(query, SAMPLES[0], 0);
        let is_model = |values: &&Vec<Term>| query.validated(values.to_vec()) != Outcome::Undecided;
        let constraints = &query.constraints;
        let by_gates = || {
            let plan = Plan::new(query);
            let unswept = || format!("only a sweep or a simulation refutes {constraints:?}");
            plan.audit_encoding(&samples[..SAMPLES[1]])
                .or_else(|| plan.has_plain_model().then(unswept))
        };
        let report = match samples.iter().find(is_model) {
            Some(values) => {
                Some(format!("{constraints:?} were refuted, but {values:?} satisfy them"))
            }
            None => (rung == Layer::Gates).then(by_gates).flatten(),
        };
        report.into_iter().for_each(|report| self.disagree(report));
    }

    fn disagree(&self, report: String) {
        if let Some(found) = &self.checks {
            locked(found).disagreements.push(report);
        }
    }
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
            self.solver
                .disagree(format!("{condition:?} was refuted, but {values:?} satisfy {facts:?}"));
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
            self.solver.disagree(format!("the model of {facts:?} breaks {broken:?}"));
        }
    }

    fn facts_with(&self, condition: &Term) -> Vec<Term> {
        self.facts.to_vec().into_iter().chain([condition.clone()]).collect()
    }
}
