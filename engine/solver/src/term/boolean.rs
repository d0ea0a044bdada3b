//! Connectives and choices.

use std::borrow::Cow;

use gillie_gil::Type;
use smallvec::SmallVec;

use super::node::Args;
use super::recent::Constructor;
use super::{Op, Term, deeper};

/// A longer conjunction counts as one conjunct, so that adding to it takes constant time.
const LONGEST_FLAT_CONJUNCTION: usize = 48;
/// An operation is pushed into so many choices among constants at any size.
const MOST_CHOICES: usize = 16;

impl Term {
    #[inline]
    pub(crate) fn boolean(&self) -> Cow<'_, Term> {
        self.as_sort(Type::Bool)
    }

    /// The term without its negation, and whether it had none.
    #[inline]
    pub(crate) fn literal(&self) -> (&Term, bool) {
        if matches!(self.op(), Op::Not) { (&self.args()[0], false) } else { (self, true) }
    }

    pub(crate) fn negated_unless(&self, keep: bool) -> Term {
        if keep { self.clone() } else { self.not() }
    }

    #[inline]
    pub fn not(&self) -> Term {
        match self {
            Term::Bool(truth) => Term::Bool(!truth),
            _ => self.boolean().negation(),
        }
    }

    fn negation(&self) -> Term {
        match self.literal() {
            (Term::Bool(truth), _) => Term::Bool(!truth),
            (atom, false) => atom.clone(),
            (atom, true) => {
                Constructor::Not.recall(atom, &Term::Null, || Term::raw(Op::Not, [atom.clone()]))
            }
        }
    }

    #[inline]
    pub fn and(&self, other: &Term) -> Term {
        match (self, other) {
            (Term::Bool(false), _) | (_, Term::Bool(false)) => Term::Bool(false),
            (Term::Bool(true), only) | (only, Term::Bool(true)) => only.boolean().into_owned(),
            _ => Term::all([self.clone(), other.clone()]),
        }
    }

    #[inline]
    pub fn or(&self, other: &Term) -> Term {
        match (self, other) {
            (Term::Bool(true), _) | (_, Term::Bool(true)) => Term::Bool(true),
            (Term::Bool(false), only) | (only, Term::Bool(false)) => only.boolean().into_owned(),
            _ => Term::any([self.clone(), other.clone()]),
        }
    }

    pub fn implies(&self, other: &Term) -> Term {
        self.not().or(other)
    }

    pub fn any(disjuncts: impl IntoIterator<Item = Term>) -> Term {
        Term::all(disjuncts.into_iter().map(|disjunct| disjunct.not())).not()
    }

    pub fn all(conjuncts: impl IntoIterator<Item = Term>) -> Term {
        let mut flat = SmallVec::<[Term; 8]>::new();
        for conjunct in conjuncts {
            match &*conjunct.boolean() {
                Term::Bool(true) => {}
                Term::Bool(false) => return Term::Bool(false),
                nested
                    if *nested.op() == Op::And
                        && nested.args().len() <= LONGEST_FLAT_CONJUNCTION =>
                {
                    flat.extend(nested.args().iter().cloned());
                }
                other => flat.push(other.clone()),
            }
        }
        Term::conjunction(flat)
    }

    fn conjunction(mut flat: SmallVec<[Term; 8]>) -> Term {
        flat.sort_by(|a, b| a.subject().cmp(b.subject()));
        let mut merged = Args::new();
        for group in flat.chunk_by(|a, b| a.subject() == b.subject()) {
            let sets = || group.iter().filter_map(Term::as_within).map(|(_, set)| set);
            let conjunct = if group.iter().all(|other| *other == group[0]) {
                group[0].clone()
            } else if let Some(set) = sets().reduce(|a, b| a.intersection(&b)) {
                group[0].subject().within(&set)
            } else {
                Term::Bool(false)
            };
            match conjunct {
                Term::Bool(false) => return conjunct,
                Term::Bool(true) => {}
                _ => merged.push(conjunct),
            }
        }
        let is_present = |wanted: &Term| merged.contains(wanted);
        let is_denied = |conjunct: &Term| {
            let (atom, positive) = conjunct.literal();
            !positive && *atom.op() == Op::And && atom.args().iter().all(is_present)
        };
        match &merged[..] {
            [] => Term::Bool(true),
            [only] => only.clone(),
            few if few.len() <= LONGEST_FLAT_CONJUNCTION && few.iter().any(is_denied) => {
                Term::Bool(false)
            }
            _ => Term::from_parts(Op::And, merged),
        }
    }

    /// What a literal is about: the integer that it bounds, or else its atom.
    pub(crate) fn subject(&self) -> &Term {
        let (atom, _) = self.literal();
        if matches!(atom.op(), Op::Within(_)) { &atom.args()[0] } else { atom }
    }

    /// `then` where this condition holds, and `otherwise` where it does not.
    pub fn ite(&self, then: &Term, otherwise: &Term) -> Term {
        match self.boolean().literal() {
            (Term::Bool(truth), _) => if *truth { then } else { otherwise }.clone(),
            (condition, true) => condition.choose(then, otherwise),
            (condition, false) => condition.choose(otherwise, then),
        }
    }

    fn choose(&self, then: &Term, otherwise: &Term) -> Term {
        let (then, otherwise) = (self.side_of(then, 1), self.side_of(otherwise, 2));
        if then == otherwise {
            return then.clone();
        }
        if then.is_partial() || otherwise.is_partial() {
            return self.choose_partial(then, otherwise);
        }
        match (then.sort(), otherwise.sort()) {
            (Some(Type::Bool), Some(Type::Bool)) => self.choose_truth(then, otherwise),
            (Some(Type::Pointer), Some(Type::Pointer)) => Term::pointer(
                &self.choose(&then.block(), &otherwise.block()),
                &self.choose(&then.offset(), &otherwise.offset()),
            ),
            _ => Term::raw(Op::Ite, [self.clone(), then.clone(), otherwise.clone()]),
        }
    }

    /// One side of a choice on this same condition, or else the whole.
    fn side_of<'a>(&self, choice: &'a Term, side: usize) -> &'a Term {
        if *choice.op() == Op::Ite && choice.args()[0] == *self {
            &choice.args()[side]
        } else {
            choice
        }
    }

    fn choose_truth(&self, then: &Term, otherwise: &Term) -> Term {
        match (then, otherwise) {
            (Term::Bool(true), _) => self.or(otherwise),
            (Term::Bool(false), _) => self.not().and(otherwise),
            (_, Term::Bool(true)) => self.implies(then),
            (_, Term::Bool(false)) => self.and(then),
            _ if then.subject() == self.subject() && otherwise.subject() == self.subject() => {
                self.and(then).or(&self.not().and(otherwise))
            }
            _ => Term::raw(Op::Ite, [self.clone(), then.clone(), otherwise.clone()]),
        }
    }

    /// The condition and the two sides of a choice. A choice between pointers is found in their
    /// blocks and offsets.
    pub fn as_ite(&self) -> Option<(Term, Term, Term)> {
        match (self.op(), self.args()) {
            (Op::Ite, [condition, then, otherwise]) => {
                Some((condition.clone(), then.clone(), otherwise.clone()))
            }
            (Op::Table(table), [index]) => Some(table.halves(index)),
            (Op::Pointer, [block, offset]) => {
                let condition =
                    &[block, offset].into_iter().find(|part| *part.op() == Op::Ite)?.args()[0];
                let side = |side| {
                    Term::pointer(condition.side_of(block, side), condition.side_of(offset, side))
                };
                Some((condition.clone(), side(1), side(2)))
            }
            _ => None,
        }
    }

    /// Applies a function to both sides of a choice that is not too large.
    pub(crate) fn map_choice(&self, apply: &dyn Fn(&Term) -> Term) -> Option<Term> {
        match (self.op(), self.args()) {
            (Op::Ite, [condition, then, otherwise])
                if self.is_modest() || self.is_short_table() =>
            {
                Some(deeper(|| condition.ite(&apply(then), &apply(otherwise))))
            }
            _ => None,
        }
    }

    /// Whether it is a choice among few constants, however large its conditions.
    fn is_short_table(&self) -> bool {
        let (mut pending, mut choices) = (SmallVec::<[&Term; 8]>::from_iter([self]), 0);
        let is_table = self.node().is_some_and(|node| node.is_table);
        while let Some(side) = pending.pop().filter(|_| is_table && choices <= MOST_CHOICES) {
            if *side.op() == Op::Ite {
                choices += 1;
                pending.extend(&side.args()[1..]);
            }
        }
        is_table && choices <= MOST_CHOICES
    }

    /// As [`Term::map_choice`], where every outcome is concrete.
    pub(super) fn map_table(&self, apply: &dyn Fn(&Term) -> Term) -> Option<Term> {
        match &self.node().filter(|node| node.is_table)?.op {
            Op::Table(table) => table.map(&self.args()[0], apply),
            _ => self.map_choice(apply),
        }
    }
}
