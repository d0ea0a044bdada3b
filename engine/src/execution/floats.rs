//! Orders floats by their bits, so that a proof can compare two whose values it does not know.
//!
//! Apart from NaNs, which are unordered, a float is a sign and a magnitude, and magnitudes are in
//! the order of their bits.

use gillie_gil::{FloatBinary, FloatType};
use gillie_solver::Term;

/// The patterns of a format in which every pattern is a number or a NaN.
pub(super) struct Patterns {
    sign: Term,
    infinity: Term,
}

impl Patterns {
    pub(super) fn of(format: FloatType) -> Option<Patterns> {
        let (sign, infinity) = match format {
            FloatType::F32 => (1 << 31, f32::INFINITY.to_bits().into()),
            FloatType::F64 => (1 << 63, f64::INFINITY.to_bits().into()),
            FloatType::F80 => return None,
        };
        Some(Patterns { sign: Term::int(sign), infinity: Term::int(infinity) })
    }

    pub(super) fn negated(&self, float: &Term) -> Term {
        float.less(&self.sign).ite(&float.add(&self.sign), &float.sub(&self.sign))
    }

    /// The operator is one of the three comparisons.
    pub(super) fn compare(&self, operator: FloatBinary, left: &Term, right: &Term) -> Term {
        let order = match operator {
            FloatBinary::Less => Term::less,
            FloatBinary::LessEqual => Term::less_equal,
            _ => Term::equals,
        };
        let ordered = order(&self.rank(left), &self.rank(right));
        self.is_number(left).and(&self.is_number(right)).and(&ordered)
    }

    fn is_number(&self, float: &Term) -> Term {
        let is_negative =
            self.sign.less_equal(float).and(&float.less_equal(&self.sign.add(&self.infinity)));
        float.less_equal(&self.infinity).or(&is_negative)
    }

    /// An integer in the order of the floats. Both zeros have the same.
    fn rank(&self, float: &Term) -> Term {
        float.less(&self.sign).ite(float, &self.sign.sub(float))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn patterns_are_ordered_as_the_machine_orders_their_floats() {
        let magnitudes = [0.0, 5e-324, f64::MIN_POSITIVE, 1.0, f64::MAX, f64::INFINITY, f64::NAN];
        let least_nan = f64::from_bits(f64::INFINITY.to_bits() + 1);
        let floats: Vec<f64> =
            magnitudes.into_iter().chain([least_nan]).flat_map(|float| [float, -float]).collect();
        let patterns = Patterns::of(FloatType::F64).unwrap();
        let term = |float: f64| Term::int(float.to_bits().into());
        for &left in &floats {
            assert_eq!(patterns.negated(&term(left)), term(-left));
            for &right in &floats {
                let found = [FloatBinary::Equal, FloatBinary::Less, FloatBinary::LessEqual]
                    .map(|operator| patterns.compare(operator, &term(left), &term(right)));
                let wanted = [left == right, left < right, left <= right];
                assert_eq!(found, wanted.map(Term::Bool), "{left} {right}");
            }
        }
    }
}
