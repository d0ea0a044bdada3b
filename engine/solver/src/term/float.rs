//! Floats, each as the integer that has its bits.
//!
//! A comparison is one between ranks, so floats that are only compared need no arithmetic. A bound
//! on an operation with one symbolic operand becomes a set of that operand's patterns, so neither
//! does `x * 1.8 + 32 > 100`.

use gillie_gil::{
    FloatBinary, FloatType, FloatUnary, IntType, MathFunction, Unary, Value, evaluate,
};

use super::{Op, Term, deeper};
use crate::numbers::{FloatOp, Format, IntSet, Interval, Rounding};

/// A set with more cuts is not taken back through an operation.
const MOST_CUTS: usize = 32;

pub(super) const ROUNDINGS: [(MathFunction, Rounding); 5] = [
    (MathFunction::Floor, Rounding::Down),
    (MathFunction::Ceil, Rounding::Up),
    (MathFunction::Trunc, Rounding::TowardsZero),
    (MathFunction::Round, Rounding::HalfAway),
    (MathFunction::Rint, Rounding::HalfEven),
];

impl Term {
    /// `None` for what terms do not model: the x87 format, conversion to 128 bits, and the functions
    /// of `math.h` other than roots and roundings. Conversion gives 0 where [`Term::float_fits`] fails.
    pub fn float_unary(&self, operator: FloatUnary) -> Option<Term> {
        let (op, format) = match operator {
            FloatUnary::Negate(format) => (FloatOp::Negate, format),
            FloatUnary::FromInt(format) => (FloatOp::FromInt, format),
            FloatUnary::ToInt(format, int) if int.bits < 128 => (FloatOp::ToInt(int), format),
            FloatUnary::ToInt(..) => return None,
            FloatUnary::Convert(from, to) if from == to => return Some(self.clone()),
            FloatUnary::Convert(from, to) => Format::of(from).map(|_| (FloatOp::Convert, to))?,
            FloatUnary::Math(MathFunction::Sqrt) => (FloatOp::Sqrt, FloatType::F64),
            FloatUnary::Math(function) => {
                let (_, rounding) = ROUNDINGS.iter().find(|(known, _)| *known == function)?;
                (FloatOp::Integral(*rounding), FloatType::F64)
            }
        };
        Some(self.integer().float_of(op, Format::of(format)?))
    }

    /// The four operations and the comparisons. `None` for any other, and for the x87 format.
    pub fn float_binary(
        &self,
        operator: FloatBinary,
        format: FloatType,
        other: &Term,
    ) -> Option<Term> {
        let (format, a, b) = (Format::of(format)?, self.integer(), other.integer());
        let compare = |order: fn(&Term, &Term) -> Term| {
            let (format, a, b) = match (a.as_widened(format), b.as_widened(format)) {
                (Some(a), Some(b)) => (Format::Single, a, b),
                _ => (format, (*a).clone(), (*b).clone()),
            };
            let ordered = order(&a.rank(format), &b.rank(format));
            Some(ordered.and(&a.is_number(format)).and(&b.is_number(format)))
        };
        let op = match operator {
            FloatBinary::Equal => return compare(Term::equals),
            FloatBinary::Less => return compare(Term::less),
            FloatBinary::LessEqual => return compare(Term::less_equal),
            FloatBinary::Add => FloatOp::Add,
            FloatBinary::Subtract => FloatOp::Subtract,
            FloatBinary::Multiply => FloatOp::Multiply,
            FloatBinary::Divide => FloatOp::Divide,
            FloatBinary::Remainder
            | FloatBinary::Power
            | FloatBinary::Atan2
            | FloatBinary::Hypot => return None,
        };
        Some(Term::float(op, format, &[a.into_owned(), b.into_owned()]))
    }

    /// Whether the type holds this float's integer part. `None` where conversion is not modelled.
    pub fn float_fits(&self, format: FloatType, int: IntType) -> Option<Term> {
        let format = Format::of(format).filter(|_| int.bits < 128)?;
        Some(self.integer().within(&format.fitting(int)))
    }

    pub(crate) fn rank(&self, format: Format) -> Term {
        self.float_of(FloatOp::Rank, format)
    }

    pub(crate) fn is_number(&self, format: Format) -> Term {
        self.has_magnitude_at_most(format.infinity(), format)
    }

    fn has_magnitude_at_most(&self, most: i128, format: Format) -> Term {
        if let Some(pattern) = self.as_i128() {
            return Term::Bool(FloatOp::Rank.apply(format, pattern, 0).abs() <= most);
        }
        let cuts = [most + 1, format.sign(), format.sign() + most + 1];
        self.within(&IntSet::from_cuts(true, cuts.map(crate::numbers::Number::Small)))
    }

    fn float_of(&self, op: FloatOp, format: Format) -> Term {
        Term::float(op, format, std::slice::from_ref(self))
    }

    /// The operands are integers.
    pub(crate) fn float(op: FloatOp, format: Format, operands: &[Term]) -> Term {
        let (a, b) = (&operands[0], &operands[operands.len() - 1]);
        if let (Some(first), Some(second)) = (a.as_number(), b.as_number()) {
            let from_int = Unary::Float(FloatUnary::FromInt(format.named()));
            return match first.small() {
                None if op == FloatOp::FromInt
                    && let Ok(rounded) = evaluate::unary(from_int, &Value::Int(first.to_big())) =>
                {
                    Term::from_value(&rounded)
                }
                _ => Term::int(op.apply(format, first.saturated(), second.saturated())),
            };
        }
        let at_leaf = |leaf: &Term| {
            let replace = |it: &Term| if it.is_concrete() { it } else { leaf }.clone();
            Term::float(op, format, &operands.iter().map(replace).collect::<Vec<_>>())
        };
        let tabulated = || only_symbolic(operands)?.map_table(&at_leaf);
        let simpler = tabulated().or_else(|| deeper(|| simplified(op, format, a, b)));
        simpler.unwrap_or_else(|| Term::raw(Op::Float(op, format), operands.iter().cloned()))
    }

    /// The single that gives this double, if it is seen to be one.
    fn as_widened(&self, format: Format) -> Option<Term> {
        match self.op() {
            _ if format == Format::Single => None,
            Op::Float(FloatOp::Convert, Format::Double) => Some(self.args()[0].clone()),
            _ if self.is_concrete() => Some(self.float_of(FloatOp::Convert, Format::Single))
                .filter(|single| single.float_of(FloatOp::Convert, format) == *self),
            _ => None,
        }
    }

    fn is_pattern(&self, format: Format) -> bool {
        self.interval().meet(format.patterns()) == self.interval()
    }

    /// The same float, with a signalling NaN made quiet.
    fn quieted(&self, format: Format) -> Term {
        match *self.op() {
            Op::Float(FloatOp::Rank | FloatOp::Negate | FloatOp::ToInt(_), _) => {}
            Op::Float(_, own) if own == format => return self.clone(),
            _ => {}
        }
        self.is_number(format).ite(self, &self.bit_or(&Term::int(format.quiet())))
    }

    /// That this operation's result lies in a set, said of its only symbolic operand.
    pub(super) fn float_within(&self, op: FloatOp, format: Format, set: &IntSet) -> Option<Term> {
        let operand = only_symbolic(self.args()).filter(|_| set.cuts.len() <= MOST_CUTS)?;
        let fixed = [&self.args()[0], self.args().last()?]
            .map(|arg| arg.as_number().map(|value| value.saturated()));
        let result = |value| op.apply(format, fixed[0].unwrap_or(value), fixed[1].unwrap_or(value));
        let preimage = op.preimage(format, operand.interval(), result, set)?;
        Some(deeper(|| operand.within(&preimage)))
    }

    /// A rank or a negation in integer arithmetic.
    pub(crate) fn float_definition(&self) -> Option<Term> {
        let &Op::Float(op @ (FloatOp::Rank | FloatOp::Negate), format) = self.op() else {
            return None;
        };
        let (operand, sign) = (&self.args()[0], Term::int(format.sign()));
        let pattern = operand.held_to(&Term::int(format.patterns().high));
        Some(match op {
            FloatOp::Rank => operand.less(&sign).ite(&pattern, &sign.sub(&pattern)),
            _ => operand.less(&sign).ite(&pattern.add(&sign), &pattern.sub(&sign)),
        })
    }
}

fn only_symbolic(operands: &[Term]) -> Option<&Term> {
    let mut symbolic = operands.iter().filter(|operand| !operand.is_concrete());
    symbolic.next().filter(|_| symbolic.next().is_none())
}

fn simplified(op: FloatOp, format: Format, a: &Term, b: &Term) -> Option<Term> {
    let is_negation = *a.op() == Op::Float(FloatOp::Negate, format);
    let inner = a.args().first();
    match op {
        FloatOp::Rank if is_negation => Some(inner?.rank(format).neg()),
        FloatOp::Rank => {
            let positive = Interval::new(0, format.sign() - 1);
            (a.interval().meet(positive) == a.interval()).then(|| a.clone())
        }
        FloatOp::Negate => inner.filter(|inner| is_negation && inner.is_pattern(format)).cloned(),
        // The usual test for a finite number.
        FloatOp::Subtract if a == b && a.is_pattern(format) => {
            let nan = a.is_number(format).ite(&Term::int(format.invalid()), &a.quieted(format));
            Some(a.has_magnitude_at_most(format.infinity() - 1, format).ite(&Term::Int(0), &nan))
        }
        FloatOp::Convert if format == Format::Single => narrowed(a),
        FloatOp::ToInt(int) if *a.op() == Op::Float(FloatOp::FromInt, format) => {
            inner.filter(|inner| format.keeps(int, inner.interval())).cloned()
        }
        _ => None,
    }
}

/// A double as a single, where it comes from singles by at most one operation. That can be done on
/// the singles, as rounding twice gives the same.
fn narrowed(double: &Term) -> Option<Term> {
    let &Op::Float(op, Format::Double) = double.op() else { return None };
    match op {
        FloatOp::Convert => {
            let single = Some(&double.args()[0]).filter(|it| it.is_pattern(Format::Single))?;
            Some(single.quieted(Format::Single))
        }
        FloatOp::Add
        | FloatOp::Subtract
        | FloatOp::Multiply
        | FloatOp::Divide
        | FloatOp::Sqrt
        | FloatOp::Integral(_) => {
            let singles = double.args().iter().map(|arg| arg.as_widened(Format::Double));
            Some(Term::float(op, Format::Single, &singles.collect::<Option<Vec<_>>>()?))
        }
        FloatOp::Rank | FloatOp::Negate | FloatOp::FromInt | FloatOp::ToInt(_) => None,
    }
}
