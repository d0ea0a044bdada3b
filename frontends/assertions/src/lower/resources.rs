//! Conjuncts that are made of others: loans, ranges and wands.

use gillie_gil::{Assertion, ConjunctKind, Each, Wand};

use super::{Language, Lowering};
use crate::descend;
use crate::syntax::{self, Binder, Call};

impl<L: Language> Lowering<'_, L> {
    /// An assertion inside the current one, with the facts that it implies.
    fn inner(&mut self, assertion: &syntax::Assertion) -> Assertion {
        let outer = std::mem::take(&mut self.implied);
        let lowered = descend(|| self.conjuncts(assertion));
        self.implied = outer;
        lowered
    }

    pub(super) fn loan(&mut self, lent: &syntax::Assertion) -> ConjunctKind {
        ConjunctKind::Loan(self.inner(lent))
    }

    pub(super) fn each(
        &mut self,
        index: &Binder,
        range: &[syntax::Expr; 2],
        body: &syntax::Assertion,
    ) -> ConjunctKind {
        let range = range.each_ref().map(|bound| self.expr(bound));
        let index = self.quantify(index);
        let body = self.inner(body);
        self.quantified.pop();
        ConjunctKind::Each(Box::new(Each { index, range, body }))
    }

    pub(super) fn wand(&mut self, sides: &[Call; 2]) -> Wand {
        let [(left, mut arguments), (right, more)] =
            sides.each_ref().map(|side| self.predicate_use(side));
        let split = arguments.len();
        arguments.extend(more);
        Wand { left, right, arguments, split }
    }
}
