//! Removing the choices and wraps that the linear constraints of a query settle.
//!
//! The lengths of slices of a list are choices. With those gone, two ways to reach one element give
//! one term, and a claim about every element needs far fewer instances.

use rustc_hash::FxHashMap;

use crate::Term;
use crate::knowledge::Knowledge;
use crate::numbers::{IntSet, Interval};
use crate::query::Query;
use crate::term::{Memo, Op};

const MOST_DECISIONS: usize = 400;

#[derive(Default)]
pub(super) struct Pruner {
    /// `None` if nothing is to be pruned.
    linear: Option<Knowledge>,
    decisions: FxHashMap<Term, Option<bool>>,
    /// What was found to hold, and must be asserted in place of what was removed.
    pub consequences: Vec<Term>,
}

impl Pruner {
    pub fn new(query: &Query) -> Pruner {
        let mut slices_lists = false;
        Term::visit(&query.constraints, |term| {
            slices_lists |=
                matches!(term.op(), Op::Take | Op::Drop | Op::Repeat | Op::Nth | Op::Count);
            !slices_lists
        });
        let mut linear = Knowledge::default();
        let mut bounds =
            query.constraints.iter().filter(|constraint| constraint.as_within().is_some());
        let is_useful = slices_lists && bounds.all(|bound| linear.assume(bound).is_ok());
        Pruner { linear: is_useful.then_some(linear), ..Pruner::default() }
    }

    pub fn prune(&mut self, term: &Term) -> Term {
        if self.linear.is_some() { self.walk(term, &mut Memo::default()) } else { term.clone() }
    }

    fn walk(&mut self, term: &Term, memo: &mut Memo) -> Term {
        if term.is_concrete() {
            return term.clone();
        }
        memo.recall(term, |memo| {
            let term = term.map_args(|arg| self.walk(arg, memo));
            let unwrapped = match *term.op() {
                Op::Ite => match self.decide(&term.args()[0]) {
                    Some(truth) => return term.args()[if truth { 1 } else { 2 }].clone(),
                    None => return term,
                },
                Op::Remainder => return self.without_division(&term).unwrap_or(term),
                Op::Bits { low: 0, width: width @ ..=64 } => Interval::unsigned(width),
                Op::Signed(width @ ..=64) => Interval::signed(width),
                _ => return term,
            };
            let operand = &term.args()[0];
            if self.decide(&operand.within(&IntSet::of(unwrapped))) == Some(true) {
                operand.clone()
            } else {
                term
            }
        })
    }

    /// A remainder that takes the divisor off at most once, as that of an index into a ring does.
    fn without_division(&mut self, remainder: &Term) -> Option<Term> {
        let [value, divisor] = remainder.args() else { return None };
        let bounds = [Term::Int(0).less_equal(value), value.less(&divisor.add(divisor))];
        bounds.iter().try_for_each(|bound| self.decide(bound)?.then_some(()))?;
        Some(self.prune(&value.less(divisor).ite(value, &value.sub(divisor))))
    }

    fn decide(&mut self, condition: &Term) -> Option<bool> {
        if let Some(known) = self.decisions.get(condition) {
            return *known;
        }
        let is_worth_it = !condition.has_bound() && self.decisions.len() < MOST_DECISIONS;
        let linear = self.linear.as_ref().filter(|_| is_worth_it)?;
        let truth = [true, false]
            .into_iter()
            .find(|truth| linear.refutes_linearly(&condition.negated_unless(!truth)));
        self.consequences.extend(truth.map(|truth| condition.negated_unless(truth)));
        self.decisions.insert(condition.clone(), truth);
        truth
    }
}
