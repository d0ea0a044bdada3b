//! What a path holds and knows, in the user's names.

use gillie_gil::{Assertion, ConjunctKind, Each, Expr, Span, Wand};
use gillie_solver::Term;

use super::bindings::{Bindings, Key};
use super::predicates::Instance;
use super::shapes::Range;
use super::state::Proof;
use crate::findings::{Names, snapshot};
use crate::{Memory, Snapshot};

/// How many of the newest facts a message shows.
const FACTS_SHOWN: usize = 10;

impl Instance<'_> {
    pub(super) fn conjunct(&self, names: &Names<'_>) -> ConjunctKind {
        let arguments = names.exprs(&self.arguments);
        match self.definition.wand {
            Some(token) => ConjunctKind::Wand(Wand { arguments, ..token.wand.clone() }),
            None => {
                ConjunctKind::Predicate { name: self.definition.source.name.clone(), arguments }
            }
        }
    }
}

impl Range<'_> {
    pub(super) fn conjunct(&self, names: &Names<'_>) -> ConjunctKind {
        let range = [&self.from, &self.to].map(|bound| names.expr(bound));
        let mut each = Each { range, ..self.each.clone() };
        for operand in each.body.conjuncts.iter_mut().flat_map(|it| it.kind.operands_mut()) {
            operand.rewrite(&mut |part| {
                let key = Key::of(part).filter(|key| *key != self.element.index);
                key.and_then(|key| self.bindings.get(&key))
                    .into_iter()
                    .for_each(|it| *part = names.expr(it));
            });
        }
        ConjunctKind::Each(Box::new(each))
    }
}

impl<'c, M: Memory> Proof<'c, M> {
    /// Prefers the names of `own`, which are the variables of an assertion of this procedure's.
    pub(super) fn names(&self, own: &Bindings) -> Names<'c> {
        let mut cx = self.run.cx.clone();
        let mut names = Names::of_program(&self.run, self.hints.clone());
        let scope = self.scope();
        for (key, value) in own.iter().chain(scope.iter().filter(|(key, _)| !own.has(key))) {
            if !matches!(key, Key::LengthOf(_)) && !key.name().is_temporary() {
                names.offer(&mut cx, value, key.expr());
            }
        }
        names.offer_variables(&self.run, &mut cx);
        names.offer_inputs(&self.run, &mut cx);
        names
    }

    pub(super) fn held(&self, names: &Names<'_>) -> Assertion {
        let mut own = self.clone();
        own.look_at(None);
        let loans = (0..own.loans.len()).map(|loan| {
            let mut lent = own.clone();
            lent.look_at(Some(loan));
            ConjunctKind::Loan(Names::assertion(lent.in_sight(names)))
        });
        Names::assertion(own.in_sight(names).into_iter().chain(loans))
    }

    /// What it holds in its own memory, or in the loan that it looks at.
    fn in_sight(&self, names: &Names<'_>) -> Vec<ConjunctKind> {
        let mut cx = self.run.cx.clone();
        let mut simplest =
            |terms: &mut Vec<Term>| terms.iter_mut().for_each(|term| *term = cx.simplify(term));
        let mut conjuncts = Vec::new();
        for mut resource in self.own_resources() {
            simplest(&mut resource.ins);
            simplest(&mut resource.outs);
            conjuncts.push(names.resource(&resource));
        }
        for mut instance in
            self.folded.iter().filter(|it| !it.opened && it.loan == self.view).cloned()
        {
            simplest(&mut instance.arguments);
            conjuncts.push(instance.conjunct(names));
        }
        conjuncts.extend(
            self.ranges.iter().filter(|it| it.loan == self.view).map(|it| it.conjunct(names)),
        );
        conjuncts
    }

    pub(super) fn known(&self, names: &Names<'_>) -> Vec<Expr> {
        let mut facts: Vec<&Term> = Vec::new();
        for fact in self.facts.iter().filter(|fact| !fact.is_concrete()) {
            if facts.len() < FACTS_SHOWN && !facts.contains(&fact) {
                facts.push(fact);
            }
        }
        facts.into_iter().rev().map(|fact| names.expr(fact)).collect()
    }

    pub(super) fn snapshot(&self, span: Span) -> Snapshot {
        let mut cx = self.run.cx.clone();
        let mut names = Names::of_program(&self.run, self.hints.clone());
        self.scope().iter().for_each(|(key, value)| names.offer(&mut cx, value, key.expr()));
        Snapshot {
            span,
            path_condition: self.known(&names),
            held: self.held(&names),
            ..snapshot(&self.run, &names)
        }
    }
}
