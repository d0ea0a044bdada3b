//! Refutes constraints on products and floats by what linear reasoning can use of them.
//!
//! Multipliers are the hardest circuits to reason about, and most programs rely only on their being
//! monotonic. So such facts are added to a copy of the knowledge, wherever their premises follow
//! linearly, and elimination does the rest.

use super::MOST_CONSTRAINTS;
use crate::Term;
use crate::knowledge::{Contradiction, Knowledge};
use crate::term::Op;

/// Operations are compared in pairs, so only so many are looked at.
const MOST_FLOAT_OPERATIONS: usize = 48;

/// A path's knowledge, and what has been concluded from it.
pub(super) struct Deduction(pub Knowledge);

impl Deduction {
    pub fn excludes(&self, condition: &Term) -> bool {
        self.0.refutes_linearly(condition)
    }

    pub fn implies(&self, condition: &Term) -> bool {
        self.excludes(&condition.not())
    }

    pub fn conclude(&mut self, fact: &Term) -> Result<(), Contradiction> {
        self.0.assume(fact)
    }
}

/// Whether there are lemmas about this operation.
pub(super) fn has_lemmas(term: &Term) -> bool {
    match term.op() {
        Op::Divide | Op::Remainder => !term.args()[1].is_concrete(),
        op => matches!(op, Op::Multiply | Op::Float(..)),
    }
}

impl Knowledge {
    pub(super) fn refute_by_lemmas(
        &self,
        broken: &Term,
        most_products: usize,
    ) -> Result<(), Contradiction> {
        let slice = self.slice(broken, MOST_CONSTRAINTS);
        let mut operations = Vec::new();
        Term::visit(&slice, |term| {
            operations.extend(has_lemmas(term).then_some(term));
            true
        });
        // An operand is smaller than what is made of it.
        operations.sort_by_key(|operation| operation.size());
        let (floats, products): (Vec<&Term>, Vec<&Term>) =
            operations.into_iter().partition(|it| matches!(it.op(), Op::Float(..)));
        let mut deduction = Deduction(self.clone());
        deduction.order_products(&products[..products.len().min(most_products)])?;
        if !floats.is_empty() {
            deduction.order_floats(&floats[..floats.len().min(MOST_FLOAT_OPERATIONS)], &slice)?;
        }
        for constraint in &slice {
            let (atom, holds) = constraint.literal();
            let is_denied = !holds && *atom.op() == Op::And;
            if is_denied && atom.args().iter().all(|conjunct| deduction.implies(conjunct)) {
                return Err(Contradiction);
            }
        }
        deduction.0.refute_linear_part(broken)
    }
}
