//! Cheap outer bounds on an integer.

use gillie_gil::IntType;

use super::Number;

/// `i128::MIN` and `i128::MAX` stand for no bound. Every operation rounds outwards.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Interval {
    pub low: i128,
    pub high: i128,
}

const BELOW: i128 = i128::MIN;
const ABOVE: i128 = i128::MAX;

fn is_infinite(bound: i128) -> bool {
    bound == BELOW || bound == ABOVE
}

fn times(a: i128, b: i128) -> i128 {
    match (a, b) {
        (0, _) | (_, 0) => 0,
        (bound, 1) => bound,
        _ if !is_infinite(a) && !is_infinite(b) => a.saturating_mul(b),
        _ if (a < 0) == (b < 0) => ABOVE,
        _ => BELOW,
    }
}

impl Interval {
    pub const ALL: Interval = Interval { low: BELOW, high: ABOVE };
    pub const NATURAL: Interval = Interval { low: 0, high: ABOVE };

    #[inline]
    pub fn new(low: i128, high: i128) -> Interval {
        Interval { low: low.min(ABOVE - 1), high: high.max(BELOW + 1) }
    }

    #[inline]
    pub fn point(value: i128) -> Interval {
        Interval::new(value, value)
    }

    pub fn of(number: &Number) -> Interval {
        Interval::point(number.saturated())
    }

    pub fn unsigned(width: u32) -> Interval {
        Interval::new(0, if width < 127 { (1 << width) - 1 } else { ABOVE })
    }

    pub fn signed(width: u32) -> Interval {
        let high = Interval::unsigned(width - 1).high;
        Interval::new(!high, high)
    }

    pub fn of_type(int: IntType) -> Interval {
        let width = int.bits.into();
        if int.signed { Interval::signed(width) } else { Interval::unsigned(width) }
    }

    pub fn least(self) -> Option<i128> {
        (self.low != BELOW).then_some(self.low)
    }

    pub fn greatest(self) -> Option<i128> {
        (self.high != ABOVE).then_some(self.high)
    }

    pub fn bounds(self) -> Option<(i128, i128)> {
        self.least().zip(self.greatest())
    }

    pub fn single(self) -> Option<i128> {
        (self.low == self.high).then_some(self.low)
    }

    pub fn is_empty(self) -> bool {
        self.low > self.high
    }

    /// The bits that two's complement needs for all its values, the sign included.
    pub fn signed_width(self) -> Option<u32> {
        let (low, high) = self.bounds()?;
        Some(Number::Small(low).signed_width().max(Number::Small(high).signed_width()) as u32)
    }

    /// How many times 2 to the power of `width` wrapping to so many signed bits takes off, if that
    /// is the same for all its values.
    pub fn signed_period(self, width: u32) -> Option<i128> {
        self.shifted_right(width - 1).plus(Interval::point(1)).shifted_right(1).single()
    }

    pub fn meet(self, other: Interval) -> Interval {
        Interval { low: self.low.max(other.low), high: self.high.min(other.high) }
    }

    pub fn join(self, other: Interval) -> Interval {
        Interval { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    pub fn plus(self, other: Interval) -> Interval {
        let low = self.least().zip(other.least()).map_or(BELOW, |(a, b)| a.saturating_add(b));
        let high =
            self.greatest().zip(other.greatest()).map_or(ABOVE, |(a, b)| a.saturating_add(b));
        Interval::new(low, high)
    }

    pub fn times(self, other: Interval) -> Interval {
        let (a, b) = (times(self.low, other.low), times(self.high, other.high));
        if other.low == other.high {
            return Interval::new(a.min(b), a.max(b));
        }
        let (c, d) = (times(self.low, other.high), times(self.high, other.low));
        Interval::new(a.min(b).min(c).min(d), a.max(b).max(c).max(d))
    }

    pub fn negated(self) -> Interval {
        self.times(Interval::point(-1))
    }

    /// Of a truncating division, where dividing by 0 gives 0.
    pub fn quotient(self, divisor: Interval) -> Interval {
        match divisor.single() {
            Some(0) => Interval::point(0),
            Some(by) if by > 0 => Interval::new(
                self.least().map_or(BELOW, |low| low / by),
                self.greatest().map_or(ABOVE, |high| high / by),
            ),
            _ if divisor.low >= 0 => self.join(Interval::point(0)),
            _ => self.join(self.negated()),
        }
    }

    pub fn remainder(self, divisor: Interval) -> Interval {
        let limit = divisor.join(divisor.negated()).greatest();
        let limit = limit.map_or(Interval::ALL, |limit| Interval::new(1 - limit, limit - 1));
        self.meet(limit).join(Interval::point(0))
    }

    pub fn shifted_right(self, count: u32) -> Interval {
        let count = count.min(127);
        Interval::new(
            self.least().map_or(BELOW, |low| low >> count),
            self.greatest().map_or(ABOVE, |high| high >> count),
        )
    }
}
