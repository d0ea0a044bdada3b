//! Finds the outs of predicates that are declared with neither `;` nor `+`.
//!
//! All their parameters are ins, unless some assertion could not be matched that way: a parameter
//! whose argument nothing else there determines becomes an out.

use gillie_gil::{
    Assertion, Binary, CommandKind, ConjunctKind, Expr, ExprKind, Ghost, GhostKind, Lemma, Name,
    Predicate, Procedure, Specification,
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::syntax;

/// Turns ins into outs in those of `predicates` whose `declarations` leave it open.
pub fn infer_outs<'a>(
    declarations: &[syntax::Predicate],
    predicates: &mut [Predicate],
    procedures: impl IntoIterator<Item = &'a Procedure>,
    lemmas: &[Lemma],
) {
    let is_open =
        |declared: &&syntax::Predicate| !declared.has_modes && declared.parameters.len() > 1;
    let open: FxHashSet<Name> =
        declarations.iter().filter(is_open).map(|declared| declared.name.name.clone()).collect();
    if open.is_empty() {
        return;
    }
    let ins = |predicate: &Predicate| {
        predicate.parameters.iter().map(|parameter| parameter.is_in).collect()
    };
    let modes =
        predicates.iter().map(|predicate| (predicate.name.clone(), ins(predicate))).collect();
    let mut inference = Inference { open, modes, changed: Vec::new() };
    procedures.into_iter().for_each(|procedure| inference.procedure(procedure));
    lemmas.iter().for_each(|lemma| inference.lemma(lemma));
    let by_name: FxHashMap<&Name, &Predicate> =
        predicates.iter().map(|predicate| (&predicate.name, predicate)).collect();
    inference.changed = predicates.iter().rev().map(|predicate| predicate.name.clone()).collect();
    while let Some(name) = inference.changed.pop() {
        inference.predicate(by_name[&name]);
    }
    for predicate in predicates {
        for (parameter, is_in) in
            predicate.parameters.iter_mut().zip(&inference.modes[&predicate.name])
        {
            parameter.is_in = *is_in;
        }
    }
}

struct Inference {
    open: FxHashSet<Name>,
    /// For each predicate, which parameters are ins so far.
    modes: FxHashMap<Name, Vec<bool>>,
    /// The predicates whose clauses must be looked at again.
    changed: Vec<Name>,
}

/// What has a value while an assertion is matched.
#[derive(Clone, Default)]
struct Known<'a> {
    logicals: FxHashSet<&'a Name>,
    /// The outs of the predicate whose clause this is, until they are learnt.
    unknown_parameters: FxHashSet<&'a Name>,
}

impl<'a> Known<'a> {
    fn has(&self, expr: &Expr) -> bool {
        let mut known = true;
        expr.walk(&mut |inner| match &inner.kind {
            ExprKind::Logical(name) => known &= self.logicals.contains(name),
            ExprKind::Variable(name) => known &= !self.unknown_parameters.contains(name),
            _ => {}
        });
        known
    }

    fn learn(&mut self, expr: &'a Expr) {
        expr.walk(&mut |inner| match &inner.kind {
            ExprKind::Logical(name) => _ = self.logicals.insert(name),
            ExprKind::Variable(name) => _ = self.unknown_parameters.remove(name),
            _ => {}
        });
    }
}

impl Inference {
    fn procedure(&mut self, procedure: &Procedure) {
        let mut known = Known::default();
        for specification in &procedure.specifications {
            known.logicals.extend(self.specification(specification).logicals);
        }
        for command in procedure.body.iter().flatten() {
            match &command.kind {
                CommandKind::Ghost(ghost) => self.ghost(ghost, &mut known),
                CommandKind::Invariant(invariant) => {
                    self.binding(&invariant.binders, &invariant.assertion, &mut known)
                }
                _ => {}
            }
        }
    }

    fn lemma(&mut self, lemma: &Lemma) {
        let mut known = self.specification(&lemma.specification);
        lemma.proof.iter().flatten().for_each(|ghost| self.ghost(ghost, &mut known));
    }

    fn predicate(&mut self, predicate: &Predicate) {
        let modes = predicate.parameters.iter().zip(&self.modes[&predicate.name]);
        let unknown_parameters =
            modes.filter(|(_, is_in)| !**is_in).map(|(parameter, _)| &parameter.name).collect();
        let known = Known { unknown_parameters, ..Known::default() };
        predicate.clauses.iter().for_each(|clause| self.assertion(clause, &mut known.clone()));
    }

    /// Gives what is known once the precondition is matched.
    fn specification<'a>(&mut self, specification: &'a Specification) -> Known<'a> {
        let mut known = Known::default();
        self.assertion(&specification.precondition, &mut known);
        for postcondition in &specification.postconditions {
            self.assertion(postcondition, &mut known.clone());
        }
        known
    }

    fn ghost<'a>(&mut self, ghost: &'a Ghost, known: &mut Known<'a>) {
        match &ghost.kind {
            GhostKind::Assert { binders, assertion } => self.binding(binders, assertion, known),
            GhostKind::Apply { binders, .. } => known.logicals.extend(binders),
            GhostKind::Unfold { predicate, arguments, .. }
            | GhostKind::Fold { predicate, arguments } => {
                self.make_outs(predicate, arguments, known);
                arguments.iter().for_each(|argument| known.learn(argument));
                if let GhostKind::Unfold { bindings, .. } = &ghost.kind {
                    known.logicals.extend(bindings.iter().map(|(outer, _)| outer));
                }
            }
            GhostKind::If { then, otherwise, .. } => {
                then.iter().chain(otherwise).for_each(|inner| self.ghost(inner, known))
            }
            GhostKind::Assume(_)
            | GhostKind::Package(_)
            | GhostKind::Trade(_)
            | GhostKind::With(_)
            | GhostKind::Define => {}
        }
    }

    fn binding<'a>(&mut self, binders: &[Name], assertion: &'a Assertion, known: &mut Known<'a>) {
        binders.iter().for_each(|binder| _ = known.logicals.remove(binder));
        self.assertion(assertion, known);
    }

    fn assertion<'a>(&mut self, assertion: &'a Assertion, known: &mut Known<'a>) {
        let mut waiting: Vec<&ConjunctKind> = Vec::new();
        for conjunct in &assertion.conjuncts {
            match &conjunct.kind {
                ConjunctKind::Loan(lent) => {
                    waiting.extend(lent.conjuncts.iter().map(|it| &it.kind))
                }
                other => waiting.push(other),
            }
        }
        loop {
            let before = waiting.len();
            waiting.retain(|conjunct| {
                let ready = self.is_ready(conjunct, known);
                conjunct.operands().filter(|_| ready).for_each(|operand| known.learn(operand));
                !ready
            });
            let mut unblock = |conjunct: &&ConjunctKind| {
                conjunct
                    .instance()
                    .is_some_and(|(name, arguments)| self.make_outs(name, arguments, known))
            };
            if waiting.len() == before && !waiting.iter().any(&mut unblock) {
                return;
            }
            // Conjuncts that wait for later ones are then all matched in the next round.
            waiting.reverse();
        }
    }

    fn is_ready(&self, conjunct: &ConjunctKind, known: &Known) -> bool {
        match conjunct {
            ConjunctKind::Pure(Expr {
                kind: ExprKind::Binary(Binary::Equal, left, right), ..
            }) => known.has(left) || known.has(right),
            ConjunctKind::Pure(condition) => known.has(condition),
            ConjunctKind::Each(each) => each.range.iter().all(|bound| known.has(bound)),
            ConjunctKind::Implements(pointers) => known.has(&pointers[0]),
            ConjunctKind::Wand(_) | ConjunctKind::Loan(_) | ConjunctKind::Given(_) => true,
            ConjunctKind::Core { ins, .. } => ins.iter().all(|argument| known.has(argument)),
            ConjunctKind::Predicate { name, arguments } => {
                let modes = self.modes.get(name).map_or(&[][..], Vec::as_slice);
                arguments.iter().zip(modes).all(|(argument, is_in)| !is_in || known.has(argument))
            }
        }
    }

    /// Makes outs of the ins that are unknown in this use, if its first argument is known.
    fn make_outs(&mut self, name: &Name, arguments: &[Expr], known: &Known) -> bool {
        let starts_known = arguments.first().is_some_and(|first| known.has(first));
        let Some(modes) =
            self.modes.get_mut(name).filter(|_| starts_known && self.open.contains(name))
        else {
            return false;
        };
        let mut changed = false;
        for (is_in, argument) in modes.iter_mut().zip(arguments) {
            if *is_in && !known.has(argument) {
                (*is_in, changed) = (false, true);
            }
        }
        self.changed.extend(changed.then(|| name.clone()));
        changed
    }
}
