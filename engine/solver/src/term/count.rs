//! How often a value occurs in a list, and lists as bags.
//!
//! A count is pushed through every way to build a list. What is left is the count in a prefix of an
//! opaque list, so a list that was cut and put together again has counts that cancel.

use super::{Op, Term, deeper};

/// Two bags with at most so many pieces written out are compared by counting each.
const MOST_PIECES: usize = 32;

impl Term {
    /// How often this value occurs in the list.
    pub fn count(&self, list: &Term) -> Term {
        let list = list.sequence();
        match (list.op(), list.args()) {
            (Op::Concat, parts) => sum(parts.iter().map(|part| deeper(|| self.count(part)))),
            (Op::Reverse | Op::Bag, [inner]) => self.count(inner),
            (Op::Drop, [inner, skipped]) => {
                self.count(inner).sub(&self.count_below(inner, skipped))
            }
            (Op::Take, [inner, end]) => self.count_below(inner, end),
            _ => self.count_below(&list, &list.len()),
        }
    }

    /// How often it occurs at the positions below `end`.
    pub(crate) fn count_below(&self, list: &Term, end: &Term) -> Term {
        let (list, end) = (list.sequence(), end.integer());
        if end.interval().high <= 0 {
            return Term::Int(0);
        }
        let below = |list: &Term, end: &Term| deeper(|| self.count_below(list, end));
        match (list.op(), list.args()) {
            (Op::List, items) => sum(items
                .iter()
                .zip(0..)
                .map(|(item, at)| Term::Int(at).less(&end).and(&self.equals(item)).bool_to_int())),
            (Op::Repeat, [item, _]) => {
                self.equals(item).ite(&end.held_to(&list.len()), &Term::Int(0))
            }
            _ if !list.is_modest() => Term::raw(Op::Count, [self, &list, &end].map(Term::clone)),
            (Op::Concat, parts) => {
                let mut rest = end.into_owned();
                sum(parts.iter().map(|part| {
                    let count = below(part, &rest);
                    rest = rest.sub(&part.len());
                    count
                }))
            }
            (Op::Take, [inner, kept]) => below(inner, &end.less(kept).ite(&end, kept)),
            (Op::Drop, [inner, skipped]) => {
                let start = skipped.at_least_zero();
                below(inner, &start.add(&end.at_least_zero())).sub(&below(inner, &start))
            }
            (Op::Reverse, [inner]) => self.count(inner).sub(&below(inner, &inner.len().sub(&end))),
            (Op::Ite, [test, then, otherwise]) => {
                test.ite(&below(then, &end), &below(otherwise, &end))
            }
            _ => Term::raw(Op::Count, [self, &list, &end].map(Term::clone)),
        }
    }

    /// The list with its elements in the order of values, which is equal for equal bags.
    pub fn bag(&self) -> Term {
        let list = self.sequence();
        match (list.op(), list.args()) {
            (Op::Bag | Op::Repeat, _) | (Op::List, [] | [_]) => list.into_owned(),
            (Op::Reverse, [inner]) => inner.bag(),
            (Op::List, items) if list.is_concrete() => {
                let mut items = items.to_vec();
                items.sort_by_cached_key(Term::to_value);
                Term::list(items)
            }
            _ => Term::raw(Op::Bag, [list.into_owned()]),
        }
    }

    /// The two lists whose bags an equation compares, if it does.
    pub(crate) fn bags_in([a, b]: [&Term; 2]) -> Option<[Term; 2]> {
        let elements = |side: &Term| match side.op() {
            Op::Bag => Some(side.args()[0].clone()),
            _ => (side.bag() == *side).then(|| side.clone()),
        };
        [a.op(), b.op()].contains(&&Op::Bag).then(|| Some([elements(a)?, elements(b)?]))?
    }

    /// Whether two lists are the same bag, if all the elements of both are written out.
    pub(super) fn is_same_bag([a, b]: &[Term; 2]) -> Option<Term> {
        let mut values = Vec::new();
        for segment in a.segments().iter().chain(b.segments()) {
            values.extend(match segment.op() {
                Op::List => segment.args(),
                Op::Repeat => &segment.args()[..1],
                _ => return None,
            });
        }
        values.sort();
        values.dedup();
        let agrees = |value: &&Term| value.count(a).equals(&value.count(b));
        (values.len() <= MOST_PIECES).then(|| Term::all(values.iter().map(agrees)))
    }
}

fn sum(parts: impl Iterator<Item = Term>) -> Term {
    parts.fold(Term::Int(0), |sum, part| sum.add(&part))
}
