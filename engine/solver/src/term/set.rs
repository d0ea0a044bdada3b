//! Finite sets of integers, and quantifiers over the integers.

use std::borrow::Cow;

use gillie_gil::Type;

use super::{Op, Term, deeper};
use crate::numbers::{IntSet, Interval};

/// A quantifier whose guard lets at most so many values through becomes a conjunction.
const MOST_INSTANCES: usize = 256;

impl Term {
    /// The set of these integer terms.
    pub(crate) fn set(mut members: Vec<Term>) -> Term {
        members.sort();
        members.dedup();
        Term::from_parts(Op::Set, members.into())
    }

    fn collection(&self) -> Cow<'_, Term> {
        self.as_sort(Type::Set)
    }

    fn is_empty_set(&self) -> bool {
        *self.op() == Op::Set && self.args().is_empty()
    }

    /// The sets whose union this is.
    fn united(&self) -> &[Term] {
        if *self.op() == Op::Union { self.args() } else { std::slice::from_ref(self) }
    }

    /// The set of a list's elements, each cast to an integer.
    pub fn set_of(list: &Term) -> Term {
        Term::union_all(list.sequence().segments().iter().map(|segment| {
            match (segment.op(), segment.args()) {
                (Op::List, items) => {
                    Term::set(items.iter().map(|item| item.cast(Type::Int)).collect())
                }
                (Op::Reverse, [inner]) => Term::set_of(inner),
                (Op::Repeat, [item, count]) if count.interval().low > 0 => {
                    Term::set(vec![item.cast(Type::Int)])
                }
                _ => Term::raw(Op::SetOf, [segment.clone()]),
            }
        }))
    }

    pub fn union(&self, other: &Term) -> Term {
        Term::union_all([self.clone(), other.clone()])
    }

    pub(crate) fn union_all(sets: impl IntoIterator<Item = Term>) -> Term {
        let (mut members, mut parts) = (Vec::new(), Vec::new());
        for set in sets {
            for part in set.collection().united() {
                match part.op() {
                    Op::Set => members.extend_from_slice(part.args()),
                    _ => parts.push(part.clone()),
                }
            }
        }
        if !members.is_empty() || parts.is_empty() {
            parts.push(Term::set(members));
        }
        parts.sort();
        parts.dedup();
        if parts.len() == 1 {
            parts.swap_remove(0)
        } else {
            Term::from_parts(Op::Union, parts.into())
        }
    }

    /// The members of a written set that are, or are not, in another, if that is known of each.
    fn filtered(&self, other: &Term, inside: bool) -> Option<Term> {
        let mut kept = Vec::new();
        for member in (*self.op() == Op::Set).then(|| self.args())? {
            if member.member(other).as_bool()? == inside {
                kept.push(member.clone());
            }
        }
        Some(Term::set(kept))
    }

    pub fn intersection(&self, other: &Term) -> Term {
        let (a, b) = (self.collection(), other.collection());
        if a == b {
            return a.into_owned();
        }
        let written = a.filtered(&b, true).or_else(|| b.filtered(&a, true));
        written.unwrap_or_else(|| Term::commutative(Op::Intersection, &a, &b))
    }

    pub fn difference(&self, other: &Term) -> Term {
        let (a, b) = (self.collection(), other.collection());
        if a == b {
            return Term::set(Vec::new());
        }
        if b.is_empty_set() {
            return a.into_owned();
        }
        a.filtered(&b, false)
            .unwrap_or_else(|| Term::raw(Op::Difference, [a.into_owned(), b.into_owned()]))
    }

    /// Whether this integer is in the set.
    pub fn member(&self, set: &Term) -> Term {
        let (element, set) = (self.integer(), set.collection());
        let inside = |part: &Term| deeper(|| element.member(part));
        match (set.op(), set.args()) {
            (Op::Set, members) if set.is_concrete() && element.is_concrete() => {
                Term::Bool(members.binary_search(&element).is_ok())
            }
            (Op::Set, members) => Term::any(members.iter().map(|member| element.equals(member))),
            (Op::Union, parts) => Term::any(parts.iter().map(inside)),
            (Op::Intersection, [a, b]) if set.is_modest() => inside(a).and(&inside(b)),
            (Op::Difference, [a, b]) if set.is_modest() => inside(a).and(&inside(b).not()),
            _ => set
                .map_choice(&inside)
                .unwrap_or_else(|| Term::raw(Op::Member, [(*element).clone(), (*set).clone()])),
        }
    }

    pub fn subset(&self, other: &Term) -> Term {
        let (a, b) = (self.collection(), other.collection());
        Term::all(a.united().iter().map(|part| match part.op() {
            Op::Set => Term::all(part.args().iter().map(|member| member.member(&b))),
            _ if b.united().contains(part) => Term::Bool(true),
            _ => Term::raw(Op::Subset, [part.clone(), (*b).clone()]),
        }))
    }

    pub(super) fn set_equals(&self, other: &Term) -> Term {
        let both_ways = self.subset(other).and(&other.subset(self));
        if both_ways.is_concrete() || *self.op() == Op::Set && *other.op() == Op::Set {
            return both_ways;
        }
        Term::commutative(Op::Equal, self, other)
    }

    /// The depth for a quantifier that is put around a finished term, which may have its own.
    pub const OUTERMOST: u32 = 1 << 30;

    /// The integer variable of the quantifier that lies inside `depth` others.
    pub fn bound(depth: u32) -> Term {
        Term::leaf(Op::Bound(depth))
    }

    /// Whether the body holds for every value of `Term::bound(depth)`.
    pub fn forall(depth: u32, body: &Term) -> Term {
        let body = body.boolean();
        if !body.has_bound() || body.instantiate(depth, &Term::Int(0)) == *body {
            return body.into_owned();
        }
        let variable = Term::bound(depth);
        let exceptions = body.not();
        let conditions = match exceptions.op() {
            Op::And => exceptions.args(),
            _ => std::slice::from_ref(&exceptions),
        };
        if conditions.len() == 1 && *conditions[0].subject() == variable {
            return Term::Bool(false);
        }
        match variable.values_under(conditions).members(MOST_INSTANCES) {
            Some(values) => Term::all(
                values.into_iter().map(|value| body.instantiate(depth, &Term::number(value))),
            ),
            _ if *body.op() == Op::And => {
                deeper(|| Term::all(body.args().iter().map(|part| Term::forall(depth, part))))
            }
            _ if body.variables().next().is_none()
                && let Some(truth) = super::closed::eliminated(depth, &body) =>
            {
                truth
            }
            _ => Term::raw(Op::Forall(depth), [body.into_owned()]),
        }
    }

    /// The values that a conjunction leaves to this quantified variable, as in `0 <= j <= k < 3`.
    fn values_under(&self, conditions: &[Term]) -> IntSet {
        let bounds: Vec<(&Term, IntSet)> = conditions.iter().filter_map(Term::as_within).collect();
        let stated = |wanted: &Term| {
            bounds.iter().find(|(subject, _)| *subject == wanted).map(|(_, set)| set)
        };
        let through_other = bounds.iter().filter_map(|(subject, set)| {
            let Op::Sum(numbers) = subject.op() else { return None };
            let at = subject.args().iter().position(|atom| atom == self)?;
            let other =
                stated(&subject.args()[1usize.checked_sub(at).filter(|_| numbers.len() == 3)?])?;
            let rest = other.hull().times(Interval::of(&numbers[1 - at])).negated();
            Some(IntSet::of(set.hull().plus(rest)).preimage(&numbers[at], &numbers[2]))
        });
        through_other
            .fold(stated(self).cloned().unwrap_or_else(IntSet::all), |a, b| a.intersection(&b))
    }
}
