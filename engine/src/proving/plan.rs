//! Puts the conjuncts of an assertion in an order in which each one's ins are known.

use std::collections::VecDeque;

use gillie_gil::{Conjunct, ConjunctKind, Expr, Span};
use gillie_solver::Term;
use rustc_hash::FxHashSet;

use super::bindings::{Key, free_in, free_variables};
use super::pattern::{Knowledge, learn, learn_from_formula};
use super::predicates::Predicates;
use super::shapes::{Element, occurs_in};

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
    conjuncts: &[&'c Conjunct],
    predicates: &Predicates<'_>,
    known: &mut Known<'_>,
) -> Result<Vec<Move<'c>>, (Key, Span)> {
    let (mut pure, mut spatial): (VecDeque<_>, VecDeque<_>) =
        conjuncts.iter().copied().partition(|conjunct| conjunct.kind.formula().is_some());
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
            let ready = !took_predicate && takes(conjunct, conjuncts, predicates, known);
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
            let rest = spatial.iter().chain(&pure).flat_map(|conjunct| free_in(&conjunct.kind));
            let mut uses = ins.flat_map(free_variables).chain(rest);
            return Err(uses
                .find(|(key, _)| !known.has(key))
                .unwrap_or((Key::returned(), Span::NONE)));
        }
    }
}

/// Whether a spatial conjunct can be matched now. If so, its outs become known.
fn takes(
    conjunct: &Conjunct,
    all: &[&Conjunct],
    predicates: &Predicates<'_>,
    known: &mut Known<'_>,
) -> bool {
    let (ins, outs) = predicates.sides(conjunct);
    if !ins.iter().all(|expr| known.covers(expr)) {
        return false;
    }
    let given = |key: &Key| known.has(key);
    let mut trial = Known::new(&given);
    outs.iter().chain(&outs).for_each(|pattern| learn(&mut trial, pattern, &Term::Null));
    let is_planned = match &conjunct.kind {
        ConjunctKind::Loan(lent) => {
            plan(&Vec::from_iter(&lent.conjuncts), predicates, &mut trial).is_ok()
        }
        ConjunctKind::Each(each) => {
            let others = all.iter().copied().filter(|other| !std::ptr::eq(*other, conjunct));
            takes_elements(&Element::new(each), others, predicates, &mut trial)
        }
        _ => outs.iter().all(|pattern| trial.covers(pattern)),
    };
    if !is_planned {
        return false;
    }
    let learnt = trial.learnt;
    known.learnt.extend(learnt);
    true
}

/// Whether one element can be matched with no variable learnt that `others` have too. If so, the
/// lists become known.
fn takes_elements<'c>(
    element: &Element,
    others: impl Iterator<Item = &'c Conjunct> + Clone,
    predicates: &Predicates<'_>,
    known: &mut Known<'_>,
) -> bool {
    let is_given = |key: &Key| {
        let list = element.lists.iter().find(|(_, variable)| variable == key);
        *key == element.index || known.has(list.map_or(key, |(list, _)| list))
    };
    let mut inner = Known::new(&is_given);
    let is_planned = plan(&Vec::from_iter(&element.body.conjuncts), predicates, &mut inner).is_ok();
    let is_shared = |key: &Key| {
        occurs_in(key, others.clone()) || element.lists.iter().any(|(list, _)| list == key)
    };
    let is_ready = is_planned && !inner.learnt.iter().any(is_shared);
    known.learnt.extend(element.lists.iter().filter(|_| is_ready).map(|(list, _)| list.clone()));
    is_ready
}
