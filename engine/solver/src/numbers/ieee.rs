//! IEEE 754 operations on bit patterns, as x86-64 computes them with rounding to nearest.
//!
//! Numbers come from the host's floating-point unit. NaNs are worked out here, as hosts differ in
//! them: an operation passes on its first NaN, made quiet, and an invalid one gives a negative NaN.

use gillie_gil::{FloatType, IntType};

use super::{IntSet, Interval, Number};

/// The formats in which every pattern is a number or a NaN.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Format {
    Single,
    Double,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Rounding {
    Down,
    Up,
    TowardsZero,
    HalfAway,
    HalfEven,
}

/// An operand that is no pattern of its format counts as the nearest one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum FloatOp {
    /// The magnitude's bits as an integer, with the float's sign. Numbers are in the order of their
    /// ranks, both zeros have the same, and NaNs lie beyond the infinities.
    Rank,
    Negate,
    Add,
    Subtract,
    Multiply,
    Divide,
    Sqrt,
    Integral(Rounding),
    FromInt,
    /// 0 where the type, which has fewer than 128 bits, does not hold the result.
    ToInt(IntType),
    /// From the other format.
    Convert,
}

impl Format {
    pub fn of(named: FloatType) -> Option<Format> {
        match named {
            FloatType::F32 => Some(Format::Single),
            FloatType::F64 => Some(Format::Double),
            FloatType::F80 => None,
        }
    }

    pub fn named(self) -> FloatType {
        if self == Format::Single { FloatType::F32 } else { FloatType::F64 }
    }

    pub fn other(self) -> Format {
        if self == Format::Single { Format::Double } else { Format::Single }
    }

    pub fn width(self) -> usize {
        self.named().patterns().bits.into()
    }

    pub fn fraction_bits(self) -> usize {
        (if self == Format::Single { f32::MANTISSA_DIGITS } else { f64::MANTISSA_DIGITS }) as usize
            - 1
    }

    pub fn bias(self) -> i128 {
        self.infinity() >> (self.fraction_bits() + 1)
    }

    pub fn sign(self) -> i128 {
        1 << (self.width() - 1)
    }

    pub fn one(self) -> i128 {
        self.bias() << self.fraction_bits()
    }

    pub fn infinity(self) -> i128 {
        self.sign() - (1 << self.fraction_bits())
    }

    /// The bit that makes a NaN quiet.
    pub fn quiet(self) -> i128 {
        1 << (self.fraction_bits() - 1)
    }

    /// The result of an invalid operation.
    pub fn invalid(self) -> i128 {
        self.sign() | self.infinity() | self.quiet()
    }

    pub fn patterns(self) -> Interval {
        Interval::unsigned(self.width() as u32)
    }

    pub fn is_nan(self, pattern: i128) -> bool {
        pattern & (self.sign() - 1) > self.infinity()
    }

    /// The pattern with this rank; of the zeros, the positive.
    pub fn unrank(self, rank: i128) -> i128 {
        if rank < 0 { self.sign() - rank } else { rank }
    }

    /// Bounds on the ranks of these patterns.
    pub fn ranks(self, patterns: &IntSet) -> Interval {
        let (sign, hull) = (self.sign(), patterns.hull());
        if hull.meet(self.patterns()) != hull {
            return Interval::new(1 - sign, sign - 1);
        }
        let half = |low, high| {
            let part = patterns.intersection(&IntSet::of(Interval::new(low, high)));
            (!part.is_empty()).then(|| part.hull())
        };
        let negative = half(sign, 2 * sign - 1).map(|it| it.negated().plus(Interval::point(sign)));
        let both = half(0, sign - 1).into_iter().chain(negative).reduce(Interval::join);
        both.unwrap_or(Interval::ALL)
    }

    /// The patterns whose ranks lie in the interval.
    pub fn with_ranks(self, ranks: Interval) -> IntSet {
        let magnitudes = |ranks: Interval, first| {
            let inside = ranks.meet(Interval::new(0, self.sign() - 1));
            let patterns = || IntSet::of(inside.plus(Interval::point(first)));
            if inside.is_empty() { IntSet::empty() } else { patterns() }
        };
        magnitudes(ranks, 0).union(magnitudes(ranks.negated(), self.sign()))
    }

    /// The patterns of the numbers whose integer parts the type holds.
    pub fn fitting(self, int: IntType) -> IntSet {
        let from_int = |value| FloatOp::FromInt.apply(self, value, 0);
        let end = 1 << (int.bits - u8::from(int.signed));
        let negative_end = match int.signed {
            true => from_int(end + 1).max(from_int(end) + 1),
            false => self.one(),
        };
        let cuts = [0, from_int(end), self.sign(), self.sign() + negative_end];
        IntSet::from_cuts(false, cuts.map(Number::Small))
    }

    /// Whether these integers come back the same from a conversion to it and then to the type.
    pub fn keeps(self, int: IntType, integers: Interval) -> bool {
        let most = 2 << self.fraction_bits();
        integers.meet(Interval::new(-most, most)).meet(Interval::of_type(int)) == integers
    }

    pub fn nearest(self, value: f64) -> i128 {
        if self == Format::Single {
            (value as f32).to_bits().into()
        } else {
            value.to_bits().into()
        }
    }

    fn value(self, pattern: i128) -> f64 {
        match self {
            Format::Single => f32::from_bits(pattern as u32).into(),
            Format::Double => f64::from_bits(pattern as u64),
        }
    }
}

impl FloatOp {
    /// The format of its operands, unless that is an integer.
    pub fn source(self, format: Format) -> Option<Format> {
        match self {
            FloatOp::FromInt => None,
            FloatOp::Convert => Some(format.other()),
            _ => Some(format),
        }
    }

    /// An operation of one operand ignores `b`.
    pub fn apply(self, format: Format, a: i128, b: i128) -> i128 {
        let Some(source) = self.source(format) else {
            let single = || (a as f32).to_bits().into();
            return if format == Format::Single { single() } else { format.nearest(a as f64) };
        };
        let [a, b] = [a, b].map(|operand| operand.clamp(0, source.patterns().high));
        // A double has over twice the digits of a single, so rounding twice changes no result.
        let (x, y) = (source.value(a), source.value(b));
        let result = match self {
            FloatOp::Rank => return if a < format.sign() { a } else { format.sign() - a },
            FloatOp::Negate => return a ^ format.sign(),
            FloatOp::ToInt(int) => {
                let whole = x as i128;
                return if !x.is_nan() && int.wrap_small(whole) == whole { whole } else { 0 };
            }
            FloatOp::Convert if x.is_nan() => {
                let fraction = a & ((1 << source.fraction_bits()) - 1);
                let payload = fraction << format.fraction_bits() >> source.fraction_bits();
                return (a / source.sign() * format.sign())
                    | format.infinity()
                    | format.quiet()
                    | payload;
            }
            _ if x.is_nan() => return a | format.quiet(),
            FloatOp::Add | FloatOp::Subtract | FloatOp::Multiply | FloatOp::Divide
                if y.is_nan() =>
            {
                return b | format.quiet();
            }
            FloatOp::Add => x + y,
            FloatOp::Subtract => x - y,
            FloatOp::Multiply => x * y,
            FloatOp::Divide => x / y,
            FloatOp::Sqrt => x.sqrt(),
            FloatOp::Integral(Rounding::Down) => x.floor(),
            FloatOp::Integral(Rounding::Up) => x.ceil(),
            FloatOp::Integral(Rounding::TowardsZero) => x.trunc(),
            FloatOp::Integral(Rounding::HalfAway) => x.round(),
            FloatOp::Integral(Rounding::HalfEven) => x.round_ties_even(),
            FloatOp::Convert | FloatOp::FromInt => x,
        };
        if result.is_nan() { format.invalid() } else { format.nearest(result) }
    }

    /// Bounds on the result, given those on the first operand.
    pub fn interval(self, format: Format, operand: Interval) -> Interval {
        let at = |value| self.apply(format, value, 0);
        match (self, operand.bounds()) {
            (FloatOp::Rank, _) => Interval::new(1 - format.sign(), format.sign() - 1),
            (FloatOp::ToInt(int), _) => Interval::of_type(int),
            (FloatOp::FromInt, Some((low @ 0.., high))) => Interval::new(at(low), at(high)),
            _ => format.patterns(),
        }
    }

    /// Bounds on the rank of the result, given bounds on the operands' ranks. An integer stands for
    /// its own rank. `None` unless all are numbers, and the operation is monotonic in each.
    pub fn ranks(self, format: Format, a: Interval, b: Interval) -> Option<Interval> {
        let source = self.source(format);
        let most = source.map_or(i128::MAX, Format::infinity);
        let numbers =
            |it: Interval| it.bounds().filter(|it| -most <= it.0 && it.0 <= it.1 && it.1 <= most);
        let (a, b) = (numbers(a)?, numbers(b)?);
        let holds_zero = |(low, high)| low <= 0 && 0 <= high;
        let is_finite = |(low, high): (i128, i128)| high.max(-low) < most;
        let pattern = |rank| source.map_or(rank, |source| source.unrank(rank));
        let is_regular = match self {
            FloatOp::Multiply => {
                (is_finite(a) || !holds_zero(b)) && (is_finite(b) || !holds_zero(a))
            }
            FloatOp::Divide => !holds_zero(b),
            FloatOp::ToInt(int) => [a.0, a.1]
                .iter()
                .all(|end| format.fitting(int).contains(&Number::Small(pattern(*end)))),
            _ => true,
        };
        let corner = |(x, y)| match self.apply(format, pattern(x), pattern(y)) {
            integer if matches!(self, FloatOp::Rank | FloatOp::ToInt(_)) => {
                Some(Interval::point(integer))
            }
            float if format.is_nan(float) => None,
            float => Some(Interval::point(FloatOp::Rank.apply(format, float, 0))),
        };
        let corners = [(a.0, b.0), (a.0, b.1), (a.1, b.0), (a.1, b.1)].map(corner);
        corners.into_iter().reduce(|all, next| Some(all?.join(next?)))?.filter(|_| is_regular)
    }

    /// The values of one operand, within its bounds, for which the result lies in a set. `result`
    /// applies the operation with any other operand fixed.
    ///
    /// Between the zeros, infinities and kinds of NaN, every operation is monotonic in each operand.
    /// So where two operands give results of one sign in one gap between cuts, so do all between.
    pub fn preimage(
        self,
        format: Format,
        bounds: Interval,
        result: impl Fn(i128) -> i128,
        set: &IntSet,
    ) -> Option<IntSet> {
        let (mut starts, end) = match self.source(format) {
            Some(source) => {
                let infinity = source.infinity();
                let kinds = [0, 1, infinity, infinity + 1, infinity + source.quiet()];
                (
                    kinds.into_iter().flat_map(|it| [it, it + source.sign()]).collect(),
                    2 * source.sign(),
                )
            }
            None => bounds.bounds().map(|(low, high)| (vec![low], high + 1))?,
        };
        if let FloatOp::ToInt(int) = self {
            starts.extend(format.fitting(int).cuts.iter().map(Number::saturated));
        }
        starts.push(end);
        starts.sort_unstable();
        starts.dedup();
        let class = |operand| {
            let result = result(operand);
            (result < format.sign(), set.cuts.up_to(&Number::Small(result)))
        };
        let holds = |operand| set.contains(&Number::Small(result(operand)));
        let (starts_inside, mut cuts) = (holds(starts[0]), Vec::new());
        for piece in starts.windows(2) {
            let mut first = piece[0];
            while first < piece[1] {
                if holds(first) != (starts_inside == (cuts.len() % 2 == 0)) {
                    cuts.push(Number::Small(first));
                }
                let (run, mut last, mut beyond) = (class(first), first, piece[1]);
                if class(beyond - 1) == run {
                    break;
                }
                while last + 1 < beyond {
                    let middle = last.midpoint(beyond);
                    *(if class(middle) == run { &mut last } else { &mut beyond }) = middle;
                }
                first = beyond;
            }
        }
        Some(IntSet::from_cuts(starts_inside, cuts))
    }
}
