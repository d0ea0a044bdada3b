//! Sums of multiples, in normal form.

use smallvec::SmallVec;

use super::{Op, Term};
use crate::numbers::Number;

/// A longer sum counts as one atom, so that adding to it takes constant time.
const LONGEST_FLAT_SUM: usize = 48;

#[derive(Clone, Debug)]
pub(crate) struct Linear {
    pub constant: Number,
    /// Ordered by atom. No coefficient is 0.
    pub parts: SmallVec<[(Term, Number); 3]>,
}

impl Linear {
    pub fn constant(constant: Number) -> Linear {
        Linear { constant, parts: SmallVec::new() }
    }

    /// The parts of an integer term.
    pub fn of(term: &Term) -> Linear {
        let mut linear = Linear::constant(Number::ZERO);
        linear.add(term, &Number::ONE);
        linear
    }

    /// Adds a multiple of an integer term.
    pub fn add(&mut self, term: &Term, factor: &Number) {
        if let Some(value) = term.as_number() {
            self.constant = &self.constant + &(&value * factor);
        } else if let Op::Sum(numbers) = term.op()
            && term.args().len() <= LONGEST_FLAT_SUM
        {
            for (atom, coefficient) in term.args().iter().zip(numbers) {
                self.add_atom(atom, coefficient * factor);
            }
            self.constant = &self.constant + &(&numbers[term.args().len()] * factor);
        } else {
            self.add_atom(term, factor.clone());
        }
    }

    fn add_atom(&mut self, atom: &Term, coefficient: Number) {
        match self.parts.binary_search_by(|(known, _)| known.cmp(atom)) {
            Ok(index) => {
                let sum = &self.parts[index].1 + &coefficient;
                if sum.is(0) {
                    self.parts.remove(index);
                } else {
                    self.parts[index].1 = sum;
                }
            }
            Err(_) if coefficient.is(0) => {}
            Err(index) => self.parts.insert(index, (atom.clone(), coefficient)),
        }
    }

    /// The greatest common divisor of the coefficients, with the sign of the first.
    pub fn common_factor(&self) -> Number {
        let Some((_, first)) = self.parts.first() else { return Number::ONE };
        let mut factor = first.abs();
        for (_, coefficient) in &self.parts[1..] {
            if !factor.is(1) {
                factor = factor.gcd(coefficient);
            }
        }
        if first.is_negative() { -&factor } else { factor }
    }

    /// Divides by a number that divides every coefficient. The constant is rounded down.
    pub fn divided(mut self, divisor: &Number) -> Linear {
        self.constant = self.constant.floor_quotient(divisor);
        for (_, coefficient) in &mut self.parts {
            *coefficient = coefficient.floor_quotient(divisor);
        }
        self
    }

    pub fn build(mut self) -> Term {
        while self.parts.len() > 1 && self.merge_fields().is_some() {}
        match &self.parts[..] {
            [] => return Term::number(self.constant),
            [(atom, coefficient)] if coefficient.is(1) && self.constant.is(0) => {
                return atom.clone();
            }
            _ => {}
        }
        let coefficients = self.parts.iter().map(|(_, coefficient)| coefficient.clone());
        let numbers = coefficients.chain([self.constant]).collect();
        Term::raw(Op::Sum(numbers), self.parts.into_iter().map(|(atom, _)| atom))
    }

    /// Joins two neighbouring bit fields of one value.
    fn merge_fields(&mut self) -> Option<()> {
        let (upper, lower, merged) = self.parts.iter().find_map(|upper| {
            let Op::Bits { low: low @ 1.., width } = *upper.0.op() else { return None };
            let whole = &upper.0.args()[0];
            self.parts.iter().find_map(|lower| {
                let Op::Bits { low: start, width: below } = *lower.0.op() else { return None };
                let adjacent = start.checked_add(below) == Some(low)
                    && &lower.1 * &Number::power_of_two(below) == upper.1
                    && (lower.0.args()[0] == *whole || whole.field(start, below) == lower.0);
                let width = width.saturating_add(below);
                adjacent.then(|| (upper.clone(), lower.clone(), whole.field(start, width)))
            })
        })?;
        self.parts.retain(|(atom, _)| *atom != upper.0 && *atom != lower.0);
        self.add(&merged, &lower.1);
        Some(())
    }
}
