//! Lemmas on products of natural numbers: they are in the order of their factors.
//!
//! A division counts as the product of its quotient and its divisor. That turns a guard such as
//! `count <= MAX / size` into a bound on `count * size`.

use super::lemmas::Deduction;
use crate::Term;
use crate::knowledge::Contradiction;
use crate::term::Op;

#[derive(PartialEq)]
struct Product {
    factors: [Term; 2],
    value: Term,
}

impl Deduction {
    pub(super) fn order_products(&mut self, operations: &[&Term]) -> Result<(), Contradiction> {
        let mut products = Vec::new();
        for operation in operations {
            if let Some(product) = self.as_product(operation).filter(|it| !products.contains(it)) {
                self.conclude(&Term::Int(0).less_equal(&operation.args()[0]))?;
                self.bound_by_ranges(&product)?;
                products.push(product);
            }
        }
        for (at, first) in products.iter().enumerate() {
            for second in &products[..at] {
                self.compare(first, second)?;
                self.compare(second, first)?;
            }
        }
        Ok(())
    }

    fn is_at_least(&self, term: &Term, least: i64) -> bool {
        self.0.range(term).low >= least.into() || self.implies(&Term::Int(least).less_equal(term))
    }

    fn as_product(&self, operation: &Term) -> Option<Product> {
        let [a, b] = operation.args() else { return None };
        if *operation.op() == Op::Multiply {
            let product = Product { factors: [a.clone(), b.clone()], value: operation.clone() };
            return (self.is_at_least(a, 0) && self.is_at_least(b, 0)).then_some(product);
        }
        (self.is_at_least(a, 0) && self.is_at_least(b, 1))
            .then(|| Product { factors: [a.div(b), b.clone()], value: a.sub(&a.rem(b)) })
    }

    /// A product lies between one factor's multiples by the bounds on the other.
    fn bound_by_ranges(&mut self, product: &Product) -> Result<(), Contradiction> {
        let [a, b] = &product.factors;
        for (factor, other) in [(a, b), (b, a)] {
            let range = self.0.related_range(other);
            let least = range.low.max(self.is_at_least(other, 1).into());
            self.conclude(&Term::int(least).less_equal(other))?;
            self.conclude(&factor.mul(&Term::int(least)).less_equal(&product.value))?;
            if let Some(greatest) = range.greatest() {
                self.conclude(&product.value.less_equal(&factor.mul(&Term::int(greatest))))?;
            }
        }
        Ok(())
    }

    fn compare(&mut self, first: &Product, second: &Product) -> Result<(), Contradiction> {
        let is_no_more = first.value.less_equal(&second.value);
        for (left, right) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let (shared, other) = (&first.factors[left], &second.factors[right]);
            let is_ordered = first.factors[1 - left].less_equal(&second.factors[1 - right]);
            if shared != other {
                if left == 0 && self.implies(&is_ordered) && self.implies(&shared.less_equal(other))
                {
                    self.conclude(&is_no_more)?;
                }
                continue;
            }
            // Beside a shared factor, a greater one adds at least the shared factor.
            let is_more = second.value.add(shared).less_equal(&first.value);
            let cases = [[is_ordered.clone(), is_no_more.clone()], [is_ordered.not(), is_more]];
            let is_excluded = |case: &[Term; 2]| case.iter().any(|part| self.excludes(part));
            if let Some(excluded) = cases.iter().position(is_excluded) {
                cases[1 - excluded].iter().try_for_each(|fact| self.conclude(fact))?;
            }
        }
        Ok(())
    }
}
