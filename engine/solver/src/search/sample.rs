//! The values that a query leaves to an unknown, and likely ones among them.

use fastrand::Rng;

use crate::Term;
use crate::knowledge::{Valuation, format_of};
use crate::numbers::{Format, IntSet, Number};
use crate::query::Query;

pub(super) struct Values {
    /// Inclusive bounds. There is at least one.
    pub intervals: Vec<(i128, i128)>,
    format: Option<Format>,
}

impl Values {
    /// `None` if they are none, or not bounded.
    pub fn of(term: &Term, query: &Query) -> Option<Values> {
        let stated = query.constraints.iter().filter(|constraint| constraint.subject() == term);
        let stated = stated.filter_map(Term::as_within);
        let values =
            stated.fold(IntSet::of(term.interval()), |values, (_, set)| values.intersection(&set));
        values.hull().bounds()?;
        let ends = |(low, high): (Option<Number>, Option<Number>)| low?.small().zip(high?.small());
        let intervals: Vec<(i128, i128)> = values.intervals().map(ends).collect::<Option<_>>()?;
        (!intervals.is_empty()).then_some(Values { intervals, format: format_of(term) })
    }

    pub fn count(&self) -> i128 {
        let lengths = self.intervals.iter().map(|(low, high)| high.saturating_sub(*low));
        lengths.fold(0, i128::saturating_add)
    }

    pub fn smallest(&self) -> i128 {
        let nearest = self.intervals.iter().map(|(low, high)| 0.clamp(*low, *high));
        nearest.min_by_key(|value| value.unsigned_abs()).unwrap_or(0)
    }

    /// A step of any size from this value, or else a sample.
    pub fn near(&self, value: i128, random: &mut Rng) -> i128 {
        let longest = self.count().max(1).ilog2();
        let moved = value.saturating_add([1, -1][random.usize(..2)] << random.u32(..=longest));
        let is_allowed = self.intervals.iter().any(|(low, high)| (*low..=*high).contains(&moved));
        if is_allowed && random.bool() { moved } else { self.sample(random) }
    }

    /// Any value, with small ones and the ends more likely.
    pub fn sample(&self, random: &mut Rng) -> i128 {
        let (low, high) = self.intervals[random.usize(..self.intervals.len())];
        match (random.u8(..8), self.format) {
            (0, _) | (1, Some(_)) => [low, high][random.usize(..2)],
            (2..7, Some(format)) => {
                // A float of everyday size, or one of the largest, with few or many digits.
                let digits = format.fraction_bits();
                let top = (format.one() | high & format.sign()).clamp(low, high) >> digits;
                let top = if random.u8(..4) == 0 { high >> digits } else { top };
                let exponent = top + (random.i128(-32..=32) >> random.u32(..5));
                let zeros = if random.bool() { 0 } else { random.usize(..=digits) };
                let near = (exponent << digits) + (random.i128(0..1 << digits) >> zeros << zeros);
                if (low..=high).contains(&near) { near } else { random.i128(low..=high) }
            }
            (1..4, _) => (random.i128(low..=high) >> random.u32(..64)).clamp(low, high),
            _ => random.i128(low..=high),
        }
    }
}

/// Values for the symbols of a query, each within what is stated of that symbol alone.
pub(crate) fn assignments(query: &Query, count: usize, seed: u64) -> Vec<Vec<Term>> {
    let mut random = Rng::with_seed(seed);
    let values: Vec<_> = query.variables.iter().map(|it| Values::of(&it.term(), query)).collect();
    let mut assignment = || {
        let samples = query.variables.iter().zip(&values).map(|(symbol, values)| match values {
            Some(values) => Term::int(values.sample(&mut random)),
            None if symbol.sort() == Some(gillie_gil::Type::Bool) => Term::Bool(random.bool()),
            None => Valuation::default().get(*symbol),
        });
        samples.collect()
    };
    (0..count).map(|_| assignment()).collect()
}
