//! Exact sets of integers, as unions of intervals.

use gillie_gil::IntType;
use smallvec::{SmallVec, smallvec};

use super::{Cuts, Interval, Number};

/// Membership flips at each cut: a cut `c` separates `c - 1` from `c`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct IntSet {
    /// Whether it holds everything below the first cut.
    pub starts_inside: bool,
    /// Strictly increasing.
    pub cuts: Cuts,
}

impl IntSet {
    pub fn all() -> IntSet {
        IntSet { starts_inside: true, cuts: Cuts::Few(SmallVec::new()) }
    }

    pub fn empty() -> IntSet {
        IntSet::all().complement()
    }

    pub fn at_least(low: Number) -> IntSet {
        IntSet { starts_inside: false, cuts: Cuts::Few(smallvec![low]) }
    }

    pub fn at_most(high: &Number) -> IntSet {
        IntSet::at_least(high.plus(1)).complement()
    }

    pub fn between(low: Number, high: &Number) -> IntSet {
        if low > *high {
            return IntSet::empty();
        }
        IntSet { starts_inside: false, cuts: Cuts::Few(smallvec![low, high.plus(1)]) }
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
        let mut rising = SmallVec::new();
        for cut in cuts {
            if rising.last() == Some(&cut) {
                rising.pop();
            } else {
                rising.push(cut);
            }
        }
        IntSet { starts_inside, cuts: rising.into() }
    }

    pub fn is_empty(&self) -> bool {
        !self.starts_inside && self.cuts.is_empty()
    }

    fn holds_after(&self, cuts_passed: usize) -> bool {
        self.starts_inside != (cuts_passed % 2 == 1)
    }

    fn cuts_up_to(&self, value: &Number) -> usize {
        self.cuts.up_to(value)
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
        let (Cuts::Few(ours), Cuts::Few(theirs)) = (&self.cuts, &other.cuts) else {
            let (short, long) =
                if self.cuts.len() < other.cuts.len() { (self, other) } else { (other, self) };
            return IntSet { starts_inside, cuts: long.cuts_within(short) };
        };
        let (mut cuts, mut here, mut there) = (SmallVec::new(), 0, 0);
        loop {
            let cut = match (ours.get(here), theirs.get(there)) {
                (Some(a), Some(b)) => a.min(b),
                (Some(only), None) | (None, Some(only)) => only,
                (None, None) => return IntSet { starts_inside, cuts: cuts.into() },
            };
            here += usize::from(ours.get(here) == Some(cut));
            there += usize::from(theirs.get(there) == Some(cut));
            let inside = self.holds_after(here) && other.holds_after(there);
            if inside != (starts_inside != (cuts.len() % 2 == 1)) {
                cuts.push(cut.clone());
            }
        }
    }

    /// The cuts of the intersection, at a cost that follows the number of the other's intervals.
    fn cuts_within(&self, other: &IntSet) -> Cuts {
        let mut cuts = Cuts::Few(SmallVec::new());
        for (low, high) in other.intervals() {
            let first = low.as_ref().map_or(0, |low| self.cuts_up_to(low));
            let end = high.as_ref().map_or(self.cuts.len(), |high| self.cuts_up_to(high));
            let opening = low.filter(|_| self.holds_after(first));
            let closing = high.filter(|_| self.holds_after(end)).map(|high| high.plus(1));
            cuts = cuts
                .followed_by(Cuts::Few(opening.into_iter().collect()))
                .followed_by(self.cuts.slice(first..end))
                .followed_by(Cuts::Few(closing.into_iter().collect()));
        }
        cuts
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
        self.least()
            .filter(|least| self.cuts.len() == 2 && Some(&least.plus(1)) == self.cuts.get(1))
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
            let low = passed.checked_sub(1).and_then(|index| self.cuts.get(index)).cloned();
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
        let below =
            passed.checked_sub(1).and_then(|index| self.cuts.get(index)).map(|cut| cut.plus(-1));
        let above = self.cuts.get(passed).cloned();
        above.into_iter().chain(below).min_by_key(|member| (member - value).abs())
    }

    /// The set with fewest cuts that agrees with this one inside the interval.
    pub fn clipped(&self, interval: Interval) -> IntSet {
        let inside = self.cuts_inside(interval);
        IntSet { starts_inside: self.holds_after(inside.start), cuts: self.cuts.slice(inside) }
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
        if by.is(0) { self.clone() } else { self.map_cuts(|cut| cut + by) }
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
