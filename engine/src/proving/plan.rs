//! Puts the conjuncts of an assertion in an order in which each one's ins are known.

use std::collections::VecDeque;

use gillie_gil::{Assertion, Conjunct, Expr, Span};
use gillie_solver::Term;
use rustc_hash::FxHashSet;

use super::bindings::{Key, free_variables};
use super::pattern::{Knowledge, learn, learn_from_formula};
use super::predicates::Predicates;

#[derive(Clone, Copy)]
pub(super) enum Move<'c> {
    /// Learn from a pure conjunct that cannot be checked yet.
    Learn(&'c Expr),
    Match(&'c Conjunct),
}

/// Which variables are known, without their values.
pub(super) struct Known<'a> {
    given: &'a dyn Fn(&Key) -> bool,
    learnt: FxHashSet<Key>,
}

impl<'a> Known<'a> {
    pub(super) fn new(given: &'a dyn Fn(&Key) -> bool) -> Known<'a> {
        Known { given, learnt: FxHashSet::default() }
    }
}

impl Knowledge for Known<'_> {
    fn has(&self, key: &Key) -> bool {
        self.learnt.contains(key) || (self.given)(key)
    }

    fn bind(&mut self, key: Key, _: Term) {
        self.learnt.insert(key);
    }

    fn value(&mut self, _: &Expr) -> Term {
        Term::Null
    }
}

/// The order, or a use of a variable that nothing determines. Checks come as early as they can, as
/// they prune a search; the heap is preferred to a formula as a source of values.
pub(super) fn plan<'c>(
    assertion: &'c Assertion,
    predicates: &Predicates<'_>,
    known: &mut Known<'_>,
) -> Result<Vec<Move<'c>>, (Key, Span)> {
    let (mut pure, mut spatial): (VecDeque<_>, VecDeque<_>) =
        assertion.conjuncts.iter().partition(|conjunct| conjunct.kind.formula().is_some());
    spatial.make_contiguous().sort_by_key(|conjunct| predicates.lateness(conjunct));
    let mut moves = Vec::new();
    loop {
        let before = moves.len();
        pure.retain(|conjunct| {
            let ready = conjunct.kind.operands().all(|formula| known.covers(formula));
            moves.extend(ready.then_some(Move::Match(conjunct)));
            !ready
        });
        // An out that stays unknown after this pass, such as `#a + #b`, makes its conjunct wait.
        let mut took_predicate = false;
        spatial.retain(|conjunct| {
            let ready = !took_predicate && takes(conjunct, predicates, known);
            took_predicate |= ready && !pure.is_empty() && conjunct.kind.instance().is_some();
            moves.extend(ready.then_some(Move::Match(conjunct)));
            !ready
        });
        if moves.len() == before {
            for formula in pure.iter().flat_map(|conjunct| conjunct.kind.operands()) {
                let count = known.learnt.len();
                learn_from_formula(known, formula);
                moves.extend((known.learnt.len() > count).then_some(Move::Learn(formula)));
            }
        }
        if pure.is_empty() && spatial.is_empty() {
            return Ok(moves);
        }
        if moves.len() == before {
            let ins = spatial.iter().flat_map(|conjunct| predicates.sides(conjunct).0);
            let rest = spatial.iter().chain(&pure).flat_map(|conjunct| conjunct.kind.operands());
            let mut uses = ins.chain(rest).flat_map(free_variables);
            return Err(uses
                .find(|(key, _)| !known.has(key))
                .unwrap_or((Key::returned(), assertion.span)));
        }
    }
}

/// Whether a spatial conjunct can be matched now. If so, its outs become known.
fn takes(conjunct: &Conjunct, predicates: &Predicates<'_>, known: &mut Known<'_>) -> bool {
    let (ins, outs) = predicates.sides(conjunct);
    if !ins.iter().all(|expr| known.covers(expr)) {
        return false;
    }
    let given = |key: &Key| known.has(key);
    let mut trial = Known::new(&given);
    outs.iter().chain(&outs).for_each(|pattern| learn(&mut trial, pattern, &Term::Null));
    if !outs.iter().all(|pattern| trial.covers(pattern)) {
        return false;
    }
    let learnt = trial.learnt;
    known.learnt.extend(learnt);
    true
}
