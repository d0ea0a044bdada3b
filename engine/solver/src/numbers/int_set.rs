//! Exact sets of integers, as unions of intervals.

use gillie_gil::IntType;
use smallvec::{SmallVec, smallvec};

use super::{Interval, Number};

/// Membership flips at each cut: a cut `c` separates `c - 1` from `c`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct IntSet {
    /// Whether it holds everything below the first cut.
    pub starts_inside: bool,
    /// Strictly increasing.
    pub cuts: SmallVec<[Number; 2]>,
}

impl IntSet {
    /// From cuts that rise.
    #[inline]
    pub fn new(starts_inside: bool, cuts: &[Number]) -> IntSet {
        let cuts = match cuts {
            [only] => SmallVec::from_buf_and_len([only.clone(), Number::ZERO], 1),
            [first, second] => SmallVec::from_buf([first.clone(), second.clone()]),
            _ => SmallVec::from_vec(cuts.to_vec()),
        };
        IntSet { starts_inside, cuts }
    }

    pub fn all() -> IntSet {
        IntSet { starts_inside: true, cuts: SmallVec::new() }
    }

    pub fn empty() -> IntSet {
        IntSet::all().complement()
    }

    pub fn at_least(low: Number) -> IntSet {
        IntSet { starts_inside: false, cuts: smallvec![low] }
    }

    pub fn at_most(high: &Number) -> IntSet {
        IntSet::at_least(high.plus(1)).complement()
    }

    pub fn between(low: Number, high: &Number) -> IntSet {
        if low > *high {
            return IntSet::empty();
        }
        IntSet { starts_inside: false, cuts: smallvec![low, high.plus(1)] }
    }

    pub fn point(value: &Number) -> IntSet {
        IntSet::between(value.clone(), value)
    }

    pub fn of(interval: Interval) -> IntSet {
        match (interval.least().map(Number::Small), interval.greatest().map(Number::Small)) {
            (Some(low), Some(high)) => IntSet::between(low, &high),
            (Some(low), None) => IntSet::at_least(low),
            (None, Some(high)) => IntSet::at_most(&high),
            (None, None) => IntSet::all(),
        }
    }

    pub fn of_type(int: IntType) -> IntSet {
        let end = Number::power_of_two(u32::from(int.bits) - u32::from(int.signed));
        IntSet::between(if int.signed { -&end } else { Number::ZERO }, &end.plus(-1))
    }

    /// From cuts that never decrease. Two equal ones cancel.
    pub fn from_cuts(starts_inside: bool, cuts: impl IntoIterator<Item = Number>) -> IntSet {
        let mut set = IntSet { starts_inside, cuts: SmallVec::new() };
        for cut in cuts {
            if set.cuts.last() == Some(&cut) {
                set.cuts.pop();
            } else {
                set.cuts.push(cut);
            }
        }
        set
    }

    pub fn is_empty(&self) -> bool {
        !self.starts_inside && self.cuts.is_empty()
    }

    fn holds_after(&self, cuts_passed: usize) -> bool {
        self.starts_inside != (cuts_passed % 2 == 1)
    }

    fn cuts_up_to(&self, value: &Number) -> usize {
        self.cuts.partition_point(|cut| cut <= value)
    }

    pub fn contains(&self, value: &Number) -> bool {
        self.holds_after(self.cuts_up_to(value))
    }

    pub fn complement(mut self) -> IntSet {
        self.starts_inside = !self.starts_inside;
        self
    }

    pub fn intersection(&self, other: &IntSet) -> IntSet {
        let starts_inside = self.starts_inside && other.starts_inside;
        let mut result = IntSet { starts_inside, cuts: SmallVec::new() };
        let (mut here, mut there) = (0, 0);
        loop {
            let cut = match (self.cuts.get(here), other.cuts.get(there)) {
                (Some(a), Some(b)) => a.min(b),
                (Some(only), None) | (None, Some(only)) => only,
                (None, None) => return result,
            };
            here += usize::from(self.cuts.get(here) == Some(cut));
            there += usize::from(other.cuts.get(there) == Some(cut));
            let inside = self.holds_after(here) && other.holds_after(there);
            if inside != result.holds_after(result.cuts.len()) {
                result.cuts.push(cut.clone());
            }
        }
    }

    pub fn union(self, other: IntSet) -> IntSet {
        self.complement().intersection(&other.complement()).complement()
    }

    pub fn least(&self) -> Option<Number> {
        self.cuts.first().filter(|_| !self.starts_inside).cloned()
    }

    pub fn greatest(&self) -> Option<Number> {
        self.cuts.last().filter(|_| !self.holds_after(self.cuts.len())).map(|cut| cut.plus(-1))
    }

    pub fn single(&self) -> Option<Number> {
        self.least().filter(|least| self.cuts.len() == 2 && least.plus(1) == self.cuts[1])
    }

    pub fn hull(&self) -> Interval {
        Interval::new(
            self.least().map_or(i128::MIN, |low| low.saturated()),
            self.greatest().map_or(i128::MAX, |high| high.saturated()),
        )
    }

    /// Its intervals from below, as inclusive bounds.
    pub fn intervals(&self) -> impl Iterator<Item = (Option<Number>, Option<Number>)> {
        (0..=self.cuts.len()).filter(|passed| self.holds_after(*passed)).map(|passed| {
            let low = passed.checked_sub(1).map(|index| self.cuts[index].clone());
            (low, self.cuts.get(passed).map(|cut| cut.plus(-1)))
        })
    }

    /// All its members, unless there are more than `limit`.
    pub fn members(&self, limit: usize) -> Option<Vec<Number>> {
        let mut members = Vec::new();
        for (low, high) in self.intervals() {
            let low = low?;
            let last = (&high? - &low).saturated();
            if last >= (limit - members.len()) as i128 {
                return None;
            }
            members.extend((0..=last).map(|step| low.plus(step)));
        }
        Some(members)
    }

    /// The member nearest to a value; the greater of two that are as near.
    pub fn nearest(&self, value: &Number) -> Option<Number> {
        let passed = self.cuts_up_to(value);
        if self.holds_after(passed) {
            return Some(value.clone());
        }
        let below = passed.checked_sub(1).map(|index| self.cuts[index].plus(-1));
        let above = self.cuts.get(passed).cloned();
        above.into_iter().chain(below).min_by_key(|member| (member - value).abs())
    }

    /// The set with fewest cuts that agrees with this one inside the interval.
    pub fn clipped(&self, interval: Interval) -> IntSet {
        let inside = self.cuts_inside(interval);
        IntSet::new(self.holds_after(inside.start), &self.cuts[inside])
    }

    fn cuts_inside(&self, interval: Interval) -> std::ops::Range<usize> {
        let passed = |bound| self.cuts_up_to(&Number::Small(bound));
        let first = interval.least().map_or(0, passed);
        first..interval.greatest().map_or(self.cuts.len(), passed).max(first)
    }

    /// Whether it holds all of the interval, or none; `None` if only a part.
    pub fn decides(&self, interval: Interval) -> Option<bool> {
        let inside = self.cuts_inside(interval);
        inside.is_empty().then(|| self.holds_after(inside.start))
    }

    pub fn shifted(&self, by: &Number) -> IntSet {
        self.map_cuts(|cut| cut + by)
    }

    /// The preimage under a rising function, given the least argument that reaches each cut.
    pub fn map_cuts(&self, first_reaching: impl FnMut(&Number) -> Number) -> IntSet {
        IntSet::from_cuts(self.starts_inside, self.cuts.iter().map(first_reaching))
    }

    /// The `x` for which `factor * x + offset` is a member. The factor must not be 0.
    pub fn preimage(&self, factor: &Number, offset: &Number) -> IntSet {
        let size = factor.abs();
        let rising = self.map_cuts(|cut| (cut - offset).ceiling_quotient(&size));
        if !factor.is_negative() {
            return rising;
        }
        let cuts = rising.cuts.iter().rev().map(|cut| &Number::ONE - cut);
        IntSet::from_cuts(rising.holds_after(rising.cuts.len()), cuts)
    }
}
