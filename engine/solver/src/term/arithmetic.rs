//! The four operations on unbounded integers.

use std::borrow::Cow;

use gillie_gil::Type;

use super::recent::Constructor;
use super::{Linear, Op, Term};
use crate::numbers::Number;

/// A longer product of constants is left as it stands, so that repeated squaring cannot exhaust
/// memory.
const LONGEST_PRODUCT_BITS: u64 = 1 << 22;

impl Term {
    #[inline]
    pub(crate) fn integer(&self) -> Cow<'_, Term> {
        self.as_sort(Type::Int)
    }

    #[inline]
    pub fn add(&self, other: &Term) -> Term {
        match (self, other) {
            (Term::Int(a), Term::Int(b)) => Term::int(i128::from(*a) + i128::from(*b)),
            _ => Constructor::Add.recall(self, other, || self.add_multiple(other, &Number::ONE)),
        }
    }

    #[inline]
    pub fn sub(&self, other: &Term) -> Term {
        match (self, other) {
            (Term::Int(a), Term::Int(b)) => Term::int(i128::from(*a) - i128::from(*b)),
            _ => Constructor::Subtract
                .recall(self, other, || self.add_multiple(other, &Number::MINUS_ONE)),
        }
    }

    pub fn neg(&self) -> Term {
        Term::Int(0).sub(self)
    }

    fn add_multiple(&self, other: &Term, factor: &Number) -> Term {
        match (self, other) {
            (_, Term::Int(0)) => return self.integer().into_owned(),
            (Term::Int(0), _) if factor.is(1) => return other.integer().into_owned(),
            _ => {}
        }
        let mut sum = Linear::of(&self.integer());
        sum.add(&other.integer(), factor);
        sum.build()
    }

    pub(crate) fn scaled(&self, factor: &Number) -> Term {
        Term::Int(0).add_multiple(self, factor)
    }

    #[inline]
    pub fn mul(&self, other: &Term) -> Term {
        match (self, other) {
            (Term::Int(a), Term::Int(b)) => Term::int(i128::from(*a) * i128::from(*b)),
            _ => Constructor::Multiply
                .recall(self, other, || self.integer().product(&other.integer())),
        }
    }

    fn product(&self, other: &Term) -> Term {
        match (self.as_number(), other.as_number()) {
            (Some(a), Some(b)) if a.signed_width() + b.signed_width() > LONGEST_PRODUCT_BITS => {
                return Term::commutative(Op::Multiply, self, other);
            }
            (Some(factor), _) => return other.scaled(&factor),
            (_, Some(factor)) => return self.scaled(&factor),
            _ => {}
        }
        for (choice, factor) in [(self, other), (other, self)] {
            if let (Op::Ite, [test, Term::Int(a @ 0..=1), Term::Int(b @ 0..=1)]) =
                (choice.op(), choice.args())
            {
                return test.ite(&factor.mul(&Term::Int(*a)), &factor.mul(&Term::Int(*b)));
            }
        }
        for (quotient, divisor) in [(self, other), (other, self)] {
            if *quotient.op() == Op::Divide && quotient.args()[1] == *divisor {
                let value = &quotient.args()[0];
                return divisor
                    .equals(&Term::Int(0))
                    .ite(&Term::Int(0), &value.sub(&value.rem(divisor)));
            }
        }
        let (left, right) = (Linear::of(self), Linear::of(other));
        // Multiplying out short sums lets `(i + 1) * n` meet `i * n + n`.
        if left.parts.len() * right.parts.len() > 4 || self.size().max(other.size()) > 12 {
            return Term::commutative(Op::Multiply, self, other);
        }
        let mut sum = Linear::constant(Number::ZERO);
        sum.add(other, &left.constant);
        for (a, by_a) in &left.parts {
            sum.add(a, &(by_a * &right.constant));
            for (b, by_b) in &right.parts {
                sum.add(&a.monomial(b), &(by_a * by_b));
            }
        }
        sum.build()
    }

    /// The product of two atoms, with its factors in order.
    fn monomial(&self, other: &Term) -> Term {
        let (mut pending, mut factors) = (vec![self, other], Vec::new());
        while let Some(factor) = pending.pop() {
            match factor.op() {
                Op::Multiply => pending.extend(factor.args()),
                _ => factors.push(factor.clone()),
            }
        }
        factors.sort();
        let product = factors.into_iter().reduce(|a, b| Term::commutative(Op::Multiply, &a, &b));
        product.unwrap_or(Term::Int(1))
    }

    pub(super) fn commutative(op: Op, a: &Term, b: &Term) -> Term {
        Term::raw(op, [a.min(b).clone(), a.max(b).clone()])
    }

    /// Truncates towards zero. Dividing by 0 gives 0.
    pub fn div(&self, divisor: &Term) -> Term {
        let (value, divisor) = (self.integer(), divisor.integer());
        let Some(by) = divisor.as_number() else {
            return match value.cofactor(&divisor) {
                Some(other) => divisor.equals(&Term::Int(0)).ite(&Term::Int(0), &other),
                None => Term::raw(Op::Divide, [value.into_owned(), divisor.into_owned()]),
            };
        };
        if by.is(0) {
            Term::Int(0)
        } else if let Some(value) = value.as_number() {
            Term::number(value.quotient(&by))
        } else if by.is_negative() {
            value.div(&divisor.neg()).neg()
        } else if let Some(exact) = value.exact_quotient(&by) {
            exact
        } else if let Some(count) = by.exponent().filter(|_| value.interval().low >= 0) {
            value.field(count, super::ALL_BITS)
        } else {
            Term::raw(Op::Divide, [value.into_owned(), divisor.into_owned()])
        }
    }

    /// Has the sign of `self`. Dividing by 0 gives 0.
    pub fn rem(&self, divisor: &Term) -> Term {
        let (value, divisor) = (self.integer(), divisor.integer());
        let Some(by) = divisor.as_number().map(|by| by.abs()) else {
            return match value.cofactor(&divisor) {
                Some(_) => Term::Int(0),
                None => Term::raw(Op::Remainder, [value.into_owned(), divisor.into_owned()]),
            };
        };
        if by.is(0) {
            Term::Int(0)
        } else if let Some(value) = value.as_number() {
            Term::number(value.remainder(&by))
        } else if value.exact_quotient(&by).is_some() {
            Term::Int(0)
        } else if let Some(quotient) = value.interval().quotient(divisor.interval()).single() {
            value.sub(&Term::int(quotient).mul(&divisor))
        } else if let Some(width) = by.exponent().filter(|_| value.interval().low >= 0) {
            value.field(0, width)
        } else {
            Term::raw(Op::Remainder, [value.into_owned(), Term::number(by)])
        }
    }

    /// An integer as a base plus a constant. The base of a constant is 0.
    pub fn split_constant(&self) -> (Term, i128) {
        let mut sum = Linear::of(&self.integer());
        match std::mem::replace(&mut sum.constant, Number::ZERO).small() {
            None | Some(0) => (self.clone(), 0),
            Some(constant) => (sum.build(), constant),
        }
    }

    /// A modulus, and the remainder that this integer is seen to leave by it: `(1, 0)` if nothing
    /// is known. The modulus of a constant is 2^64.
    pub fn congruence(&self) -> (u128, u128) {
        let sum = Linear::of(&self.integer());
        let step = |(atom, coefficient): &(Term, Number)| {
            coefficient * &Number::power_of_two(atom.possible_ones().trailing_zeros().min(64))
        };
        let modulus = sum.parts.iter().map(step).reduce(|a, b| a.gcd(&b));
        let modulus = modulus.map_or(Number::power_of_two(64), |modulus| modulus.abs());
        match (modulus.small(), sum.constant.small()) {
            (Some(modulus), Some(constant)) => {
                (modulus as u128, constant.rem_euclid(modulus) as u128)
            }
            _ => (1, 0),
        }
    }

    /// What a symbolic factor must be multiplied by to give this integer, if that is plain.
    /// It need not be right where the factor is 0.
    fn cofactor(&self, factor: &Term) -> Option<Term> {
        match (self.op(), self.args()) {
            _ if self == factor => Some(Term::Int(1)),
            _ if *self == Term::Int(0) => Some(Term::Int(0)),
            _ if !self.is_modest() => None,
            (Op::Multiply, [a, b]) => super::deeper(|| {
                [(a, b), (b, a)].into_iter().find_map(|(a, b)| Some(a.cofactor(factor)?.mul(b)))
            }),
            // `n % d` is `n - n / d * d`.
            (Op::Sum(numbers), atoms)
                if let Some((rest, by)) = atoms
                    .iter()
                    .zip(numbers)
                    .find(|(atom, _)| *atom.op() == Op::Remainder && atom.args()[1] == *factor) =>
            {
                let whole = &rest.args()[0];
                let others = self.add(&whole.sub(rest).scaled(by)).cofactor(factor)?;
                Some(others.sub(&whole.div(factor).scaled(by)))
            }
            (Op::Sum(numbers), atoms) if numbers[atoms.len()].is(0) => {
                let mut parts = atoms.iter().zip(numbers);
                parts.try_fold(Term::Int(0), |sum, (atom, by)| {
                    Some(sum.add(&atom.cofactor(factor)?.scaled(by)))
                })
            }
            _ => None,
        }
    }

    fn exact_quotient(&self, divisor: &Number) -> Option<Term> {
        let sum = Linear::of(self);
        let divides = |number: &Number| number.remainder(divisor).is(0);
        (divides(&sum.constant) && divides(&sum.common_factor()))
            .then(|| sum.divided(divisor).build())
    }
}
