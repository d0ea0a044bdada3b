//! Equality and order.

use gillie_gil::Type;

use super::recent::Constructor;
use super::{ALL_BITS, Linear, Op, Term, deeper};
use crate::numbers::{Cuts, IntSet, Interval, Number};

/// A bound on a wrapped value becomes one on its operand if that wraps at most so often.
const MOST_WRAPS: i128 = 2;

impl Term {
    #[inline]
    pub fn less(&self, other: &Term) -> Term {
        match (self, other) {
            (Term::Int(a), Term::Int(b)) => Term::Bool(a < b),
            _ => Constructor::Less.recall(self, other, || {
                self.difference_within(other, &IntSet::at_most(&Number::MINUS_ONE))
            }),
        }
    }

    #[inline]
    pub fn less_equal(&self, other: &Term) -> Term {
        match (self, other) {
            (Term::Int(a), Term::Int(b)) => Term::Bool(a <= b),
            _ => other.less(self).not(),
        }
    }

    /// Compares any two values.
    #[inline]
    pub fn equals(&self, other: &Term) -> Term {
        if self.is_concrete() && other.is_concrete() {
            return Term::Bool(self == other);
        }
        Constructor::Equals.recall(self, other, || self.symbolic_equals(other))
    }

    fn symbolic_equals(&self, other: &Term) -> Term {
        if self == other {
            return Term::Bool(true);
        }
        let (a, b) = (self.without_mask(), other.without_mask());
        let atom = || Term::commutative(Op::Equal, a, b);
        match (a.sort(), b.sort()) {
            _ if a.is_concrete() && b.is_concrete() => Term::Bool(a == b),
            (Some(left), Some(right)) if left != right => Term::Bool(false),
            (Some(sort), Some(_)) => match sort {
                Type::Null => Term::Bool(true),
                Type::Int => a.difference_within(b, &IntSet::point(&Number::ZERO)),
                Type::Bool => a.min(b).ite(a.max(b), &a.max(b).not()),
                Type::List => deeper(|| a.list_equals(b)),
                Type::Set => a.set_equals(b),
                Type::Pointer => match a.block().equals(&b.block()) {
                    Term::Bool(true) => a.offset().equals(&b.offset()),
                    Term::Bool(false) => Term::Bool(false),
                    _ if a.offset().equals(&b.offset()) == Term::Bool(false) => Term::Bool(false),
                    _ => atom(),
                },
                _ => atom(),
            },
            // The equation reads better than its parts, so it stays unless they settle it.
            _ => match a.equals_by_parts(b) {
                Some(settled @ Term::Bool(_)) => settled,
                _ => atom(),
            },
        }
    }

    /// An equation between pointers, or between a typed value and a dynamic one, in simpler parts.
    pub(crate) fn equals_by_parts(&self, other: &Term) -> Option<Term> {
        let (typed, dynamic, sort) = match (self.sort(), other.sort()) {
            (Some(sort), None) | (Some(sort @ Type::Pointer), _) => (self, other, sort),
            (None, Some(sort)) => (other, self, sort),
            _ if *self == Term::Uninit || *other == Term::Uninit => {
                return Some(self.tag().equals(&other.tag()));
            }
            _ => return None,
        };
        let same = match sort {
            Type::Pointer => typed
                .block()
                .equals(&dynamic.block())
                .and(&typed.offset().equals(&dynamic.offset())),
            _ => typed.equals(&dynamic.cast(sort)),
        };
        Some(dynamic.has_type(sort).and(&same))
    }

    fn difference_within(&self, other: &Term, set: &IntSet) -> Term {
        let (left, right) = (self.integer(), other.integer());
        if let Some(bound) = right.as_number() {
            return left.within(&set.shifted(&bound));
        }
        if let Some(bound) = left.as_number() {
            return right.within(&set.preimage(&Number::MINUS_ONE, &bound));
        }
        let mut difference = Linear::of(&left);
        difference.add(&right, &Number::MINUS_ONE);
        difference.within(set)
    }

    /// Whether an integer term lies in a set.
    pub(crate) fn within(&self, set: &IntSet) -> Term {
        if let Some(value) = self.as_number() {
            return Term::Bool(set.contains(&value));
        }
        let clipped = set.clipped(self.interval());
        if clipped.cuts.is_empty() {
            return Term::Bool(clipped.starts_inside);
        }
        if let Op::Sum(numbers) = self.op() {
            let sum = Linear::of(self);
            let is_flat = sum.parts.len() + 1 == numbers.len();
            if is_flat && !(sum.constant.is(0) && sum.common_factor().is(1)) {
                return sum.within(set);
            }
        }
        self.operand_within(&clipped).unwrap_or_else(|| self.within_as_it_stands(&clipped))
    }

    /// The literal with this very subject.
    pub(crate) fn within_as_it_stands(&self, set: &IntSet) -> Term {
        Term::raw(Op::Within(Box::new(set.cuts.clone())), [self.clone()])
            .negated_unless(!set.starts_inside)
    }

    /// Whether it is a sum of symbols and of their direct projections, or one such atom.
    pub(crate) fn is_plain_sum(&self) -> bool {
        let is_plain = |atom: &Term| match atom.op() {
            Op::Block | Op::Offset | Op::Tag | Op::Length => atom.args()[0].as_variable().is_some(),
            _ => atom.as_variable().is_some(),
        };
        if matches!(self.op(), Op::Sum(_)) {
            self.args().iter().all(is_plain)
        } else {
            is_plain(self)
        }
    }

    /// The same condition, said of the operands.
    fn operand_within(&self, set: &IntSet) -> Option<Term> {
        let operand = self.args().first()?;
        let preimage = match *self.op() {
            Op::Bits { low, width } => {
                let periods = match width {
                    ALL_BITS => set.clone(),
                    _ => operand.unwrap_set(set, low, width, &Number::ZERO)?,
                };
                periods.map_cuts(|cut| cut * &Number::power_of_two(low))
            }
            Op::Signed(width) => {
                operand.unwrap_set(set, 0, width, &-&Number::power_of_two(width - 1))?
            }
            Op::Divide => {
                let by = self.args()[1].as_number()?;
                set.map_cuts(|cut| match *cut > Number::ZERO {
                    true => cut * &by,
                    false => (&cut.plus(-1) * &by).plus(1),
                })
            }
            Op::Table(ref table) => table.indices(|entry| set.contains(&Number::Small(entry))),
            Op::Float(op, format) => return self.float_within(op, format, set),
            Op::Ite => {
                let is_settled = |side: &Term| set.decides(side.interval()).is_some();
                let apply = |side: &Term| side.within(set);
                return match self.args()[1..].iter().any(is_settled) {
                    true => self.map_choice(&apply),
                    false => self.map_table(&apply),
                };
            }
            Op::BitXor => {
                let zero = IntSet::point(&Number::ZERO).clipped(self.interval());
                let same = || deeper(|| operand.equals(&self.args()[1]));
                return (zero.cuts == set.cuts)
                    .then(|| same().negated_unless(zero.starts_inside == set.starts_inside));
            }
            _ => return None,
        };
        Some(deeper(|| operand.within(&preimage)))
    }

    /// The values of `self >> low` that wrap into the set, where wrapped values start at `least`.
    fn unwrap_set(&self, set: &IntSet, low: u32, width: u32, least: &Number) -> Option<IntSet> {
        let (from, to) = self.interval().shifted_right(low).bounds()?;
        let period_of = |value| (&Number::Small(value) - least).shifted_right(width).small();
        let (first, last) = (period_of(from)?, period_of(to)?);
        if last.checked_sub(first)? > MOST_WRAPS {
            return None;
        }
        let modulus = Number::power_of_two(width);
        let one_period =
            set.intersection(&IntSet::between(least.clone(), &(least + &modulus).plus(-1)));
        let periods =
            (first..=last).map(|period| one_period.shifted(&(&Number::Small(period) * &modulus)));
        periods.reduce(IntSet::union)
    }

    /// The outer bounds that a literal puts on its subject.
    pub(crate) fn stated_interval(&self) -> Interval {
        let (atom, positive) = self.literal();
        let Op::Within(cuts) = atom.op() else { return Interval::ALL };
        let ends_inside = positive == (cuts.len() % 2 == 1);
        Interval::new(
            cuts.first().filter(|_| positive).map_or(i128::MIN, Number::saturated),
            cuts.last().filter(|_| !ends_inside).map_or(i128::MAX, |cut| cut.plus(-1).saturated()),
        )
    }

    /// The integer that a literal bounds, and the set in which it says that integer lies.
    pub(crate) fn as_within(&self) -> Option<(&Term, IntSet)> {
        let (atom, positive) = self.literal();
        let Op::Within(cuts) = atom.op() else { return None };
        Some((&atom.args()[0], IntSet { starts_inside: !positive, cuts: Cuts::clone(cuts) }))
    }

    /// The integers that a condition compares, each with a least value on one side of the test.
    pub fn thresholds(&self) -> Vec<(Term, i128)> {
        const MOST_CUTS: usize = 4;
        let atom = self.literal().0;
        match atom.op() {
            Op::And if atom.is_modest() => atom.args().iter().flat_map(Term::thresholds).collect(),
            Op::Within(cuts) => {
                let small = cuts.iter().take(MOST_CUTS).filter_map(Number::small);
                small.map(|cut| (atom.args()[0].clone(), cut)).collect()
            }
            _ => Vec::new(),
        }
    }
}

impl Linear {
    fn within(mut self, set: &IntSet) -> Term {
        let factor = self.common_factor();
        let set = set.preimage(&factor, &std::mem::replace(&mut self.constant, Number::ZERO));
        self.divided(&factor).build().within(&set)
    }
}
