//! Assertions, declarations and tactics.

use gillie_gil::{
    Assertion, Binary, Conjunct, ConjunctKind, Diagnostic, Expr, Ghost, GhostKind, Invariant,
    Label, Lemma, Name, Predicate, PredicateParameter, Specification, Unary,
};
use rustc_hash::FxHashSet;

use super::expr::is_list_operator;
use super::{Language, Lowering, Position, Scope, check_arity, check_distinct};
use crate::syntax::{self, Binder, Call, ExprKind, Ident, Tactic, TacticKind};
use crate::{MAX_NESTING, descend};

impl<L: Language> Lowering<'_, L> {
    pub fn assertion(&mut self, assertion: &syntax::Assertion) -> Assertion {
        self.anonymous.clear();
        self.implied.clear();
        self.conjuncts(assertion)
    }

    pub(super) fn conjuncts(&mut self, assertion: &syntax::Assertion) -> Assertion {
        let mut conjuncts = Vec::new();
        for conjunct in &assertion.conjuncts {
            let kinds = L::conjunct(self, conjunct)
                .unwrap_or_else(|| self.conjunct(conjunct).into_iter().collect());
            conjuncts.extend(kinds.into_iter().map(|kind| Conjunct { kind, span: conjunct.span }));
            conjuncts.append(&mut self.implied);
        }
        Assertion { conjuncts, span: assertion.span }
    }

    fn conjunct(&mut self, conjunct: &syntax::Expr) -> Option<ConjunctKind> {
        match &conjunct.kind {
            ExprKind::Emp => None,
            ExprKind::Loan(lent) => Some(self.loan(lent)),
            ExprKind::Each(index, range, body) => Some(self.each(index, range, body)),
            ExprKind::Wand(sides) => Some(ConjunctKind::Wand(self.wand(sides))),
            ExprKind::Call(call) if self.names_a_predicate(call) => {
                let (name, arguments) = self.predicate_use(call);
                Some(ConjunctKind::Predicate { name, arguments })
            }
            _ => Some(ConjunctKind::Pure(self.expr(conjunct))),
        }
    }

    fn names_a_predicate(&self, call: &Call) -> bool {
        let name = call.callee.name.as_str();
        self.signatures.has_predicate(name)
            || !(is_list_operator(name) || self.signatures.has_function(name))
    }

    pub(super) fn predicate_use(&mut self, call: &Call) -> (Name, Vec<Expr>) {
        self.check_use(call, "predicate");
        (call.callee.name.clone(), self.exprs(&call.arguments))
    }

    /// Checks a use of a predicate or of a lemma, as `what` says.
    fn check_use(&mut self, call: &Call, what: &str) {
        let (predicates, lemmas) = (&self.signatures.predicates, &self.signatures.lemmas);
        let (known, others, hint) = match what {
            "lemma" => (lemmas, predicates, "it is a predicate, which `fold` and `unfold` take"),
            _ => (predicates, lemmas, "it is a lemma, which `apply` takes"),
        };
        let Ident { name, span } = &call.callee;
        let Some(signature) = known.get(name) else {
            if L::IS_LINKED && !others.contains_key(name) {
                return;
            }
            return self.report(|_| {
                let error = Diagnostic::new(*span, format!("there is no {what} `{name}`"));
                match others.contains_key(name) {
                    true => error.with_help(hint),
                    false => error.suggesting(name.as_str(), known.keys().map(Name::as_str)),
                }
            });
        };
        if let Err(error) = check_arity(call, signature.arity, Some(signature.span)) {
            self.refuse(error);
        } else if call.ins.is_some() && !signature.ins_come_first {
            let message =
                format!("the ins of `{name}` do not come first, so `;` cannot set them off");
            let error =
                Diagnostic::new(*span, message).with_related(signature.span, "it is defined here");
            self.refuse(error.with_help("give the arguments in the order declared, with commas"));
        }
    }

    fn declaration_scope<'a>(
        &mut self,
        parameters: impl Iterator<Item = &'a Ident> + Clone,
    ) -> Scope {
        for error in check_distinct("parameter", parameters.clone()) {
            self.refuse(error);
        }
        let parameters = parameters.map(|parameter| parameter.name.clone()).collect();
        Scope { place: Position::Declaration, parameters, hashed: FxHashSet::default() }
    }

    /// `automatic` says whether it may be folded and unfolded without a tactic.
    pub fn predicate(&mut self, predicate: &syntax::Predicate, automatic: bool) -> Predicate {
        let scope =
            self.declaration_scope(predicate.parameters.iter().map(|parameter| &parameter.ident));
        let types = predicate.parameters.iter().filter_map(|parameter| {
            let (declared, end) = parameter.declared_type?;
            let Ident { name, span } = &parameter.ident;
            let test = Expr::unary(
                Unary::HasType(declared),
                Expr::variable(name.clone(), *span),
                span.to(end),
            );
            Some(Conjunct { span: test.span, kind: ConjunctKind::Pure(test) })
        });
        let clauses = self.within(scope, |lowering| {
            let clause = |clause| {
                let mut clause = lowering.assertion(clause);
                clause.conjuncts.extend(types.clone());
                clause
            };
            predicate.clauses.iter().map(clause).collect()
        });
        let parameters = (predicate.parameters.iter())
            .map(|parameter| PredicateParameter {
                name: parameter.ident.name.clone(),
                is_in: parameter.is_in,
            })
            .collect();
        Predicate {
            name: predicate.name.name.clone(),
            parameters,
            is_abstract: predicate.clauses.is_empty(),
            clauses,
            automatic: automatic && !predicate.clauses.is_empty(),
            span: predicate.name.span,
        }
    }

    /// The specification of a function with these parameters, which keep their names in GIL.
    pub fn specification(
        &mut self,
        parameters: &[Ident],
        specification: &syntax::Specification,
    ) -> Specification {
        let parameters = parameters.iter().map(|parameter| parameter.name.clone()).collect();
        let scope =
            Scope { place: Position::Declaration, parameters, hashed: FxHashSet::default() };
        self.within(scope, |lowering| lowering.promise(specification, Position::Postcondition))
    }

    fn promise(&mut self, specification: &syntax::Specification, after: Position) -> Specification {
        let mut precondition = self.assertion(&specification.precondition);
        precondition.conjuncts.extend(specification.given.iter().map(|Ident { name, span }| {
            Conjunct { kind: ConjunctKind::Given(Expr::logical(name.clone(), *span)), span: *span }
        }));
        let variant = specification.variant.as_ref().map(|variant| self.expr(variant));
        self.scope.place = after;
        let postconditions =
            specification.postconditions.iter().map(|each| self.assertion(each)).collect();
        self.scope.place = Position::Declaration;
        let mut unbound_names = std::mem::take(&mut self.unbound);
        let mut seen = FxHashSet::default();
        unbound_names.retain(|(name, _)| seen.insert(name.clone()));
        Specification { precondition, postconditions, variant, unbound_names }
    }

    pub fn lemma(&mut self, lemma: &syntax::Lemma) -> Lemma {
        let mut scope = self.declaration_scope(lemma.parameters.iter());
        scope.hashed = scope.parameters.clone();
        if let Some(definition) = &lemma.definition {
            return self.within(scope, |lowering| lowering.definition(lemma, definition));
        }
        self.within(scope, |lowering| Lemma {
            name: lemma.name.name.clone(),
            parameters: lemma.parameters.iter().map(|parameter| parameter.name.clone()).collect(),
            specification: lowering.promise(&lemma.specification, Position::Conclusion),
            proof: lemma.proof.as_ref().map(|proof| lowering.proof(&lemma.parameters, proof)),
            span: lemma.name.span,
        })
    }

    /// A proof that binds `#x` anew, for a parameter `x`, starts with a real `#x` to shadow.
    fn proof(&mut self, parameters: &[Ident], proof: &[Tactic]) -> Vec<Ghost> {
        let mut rebound = FxHashSet::default();
        collect_bound(proof, &mut rebound);
        let mut ghosts = Vec::new();
        for Ident { name, span } in
            parameters.iter().filter(|parameter| rebound.contains(&parameter.name))
        {
            self.scope.hashed.remove(name);
            let (logical, parameter) =
                (Expr::logical(name.clone(), *span), Expr::variable(name.clone(), *span));
            let kind = ConjunctKind::Pure(Expr::binary(Binary::Equal, logical, parameter, *span));
            let assertion =
                Assertion { conjuncts: vec![Conjunct { kind, span: *span }], span: *span };
            ghosts.push(Ghost {
                kind: GhostKind::Assert { binders: vec![name.clone()], assertion },
                span: *span,
            });
        }
        ghosts.extend(self.tactics(proof));
        ghosts
    }

    /// `end` is the first command after the loop.
    pub fn invariant(&mut self, invariant: &syntax::Invariant, end: Label) -> Invariant {
        let (binders, assertion) = self.binding(&invariant.binders, &invariant.assertion);
        let variant = invariant.variant.as_ref().map(|variant| self.expr(variant));
        Invariant { binders, assertion, variant, end }
    }

    fn binding(
        &mut self,
        binders: &[Binder],
        assertion: &syntax::Assertion,
    ) -> (Vec<Name>, Assertion) {
        let mut binders = self.binders(binders);
        let assertion = self.assertion(assertion);
        binders.append(&mut self.anonymous);
        (binders, assertion)
    }

    /// Program variables are left out: a loop forgets just those that it assigns.
    fn binders(&mut self, binders: &[Binder]) -> Vec<Name> {
        let mut seen = FxHashSet::default();
        let mut logicals = Vec::new();
        for Binder { ident: Ident { name, span }, logical } in binders {
            if *logical {
                logicals.extend(seen.insert(name).then(|| name.clone()));
            } else if !self.scope.parameters.contains(name)
                && (self.scope.place != Position::Body
                    || self.language.local(name, *span).is_none())
            {
                self.report(|lowering| lowering.unknown_variable(name, *span));
            }
        }
        logicals
    }

    fn tactics(&mut self, tactics: &[Tactic]) -> Vec<Ghost> {
        tactics.iter().flat_map(|tactic| descend(|| self.tactic(tactic))).collect()
    }

    /// The ghost commands of one tactic.
    pub fn tactic(&mut self, tactic: &Tactic) -> Vec<Ghost> {
        let kind = match &tactic.kind {
            TacticKind::Skip => return Vec::new(),
            TacticKind::Assume(assertion) => return self.assume(assertion),
            TacticKind::If(arms, otherwise) => return self.conditional(arms, otherwise, tactic),
            TacticKind::Package(sides) => GhostKind::Package(self.wand(sides)),
            TacticKind::Trade(sides) => GhostKind::Trade(self.wand(sides)),
            TacticKind::With(values) => GhostKind::With(
                values.iter().map(|(name, value)| (name.name.clone(), self.expr(value))).collect(),
            ),
            TacticKind::Fold(call) => {
                let (predicate, arguments) = self.predicate_use(call);
                GhostKind::Fold { predicate, arguments }
            }
            TacticKind::Unfold(call, bindings) => {
                let (predicate, arguments) = self.predicate_use(call);
                for Binder { ident, .. } in
                    bindings.iter().flat_map(|(a, b)| [a, b]).filter(|binder| !binder.logical)
                {
                    self.refuse(Diagnostic::new(
                        ident.span,
                        "`unfold` binds only logical variables, which start with `#`",
                    ));
                }
                let names = |(outer, inner): &(Binder, Binder)| {
                    (outer.ident.name.clone(), inner.ident.name.clone())
                };
                GhostKind::Unfold {
                    predicate,
                    arguments,
                    bindings: bindings.iter().map(names).collect(),
                }
            }
            TacticKind::Apply(call, binders) => {
                self.check_use(call, "lemma");
                let (lemma, arguments) = (call.callee.name.clone(), self.exprs(&call.arguments));
                GhostKind::Apply { lemma, arguments, binders: self.binders(binders) }
            }
            TacticKind::Assert(binders, assertion) => {
                let (binders, assertion) = self.binding(binders, assertion);
                GhostKind::Assert { binders, assertion }
            }
        };
        vec![Ghost { kind, span: tactic.span }]
    }

    fn assume(&mut self, assertion: &syntax::Assertion) -> Vec<Ghost> {
        let mut ghosts = Vec::new();
        for Conjunct { kind, span } in self.assertion(assertion).conjuncts {
            match kind {
                ConjunctKind::Pure(fact) => {
                    ghosts.push(Ghost { kind: GhostKind::Assume(fact), span })
                }
                _ => {
                    _ = self.refuse(Diagnostic::new(
                        span,
                        "`assume` takes a condition, and this is a resource",
                    ))
                }
            }
        }
        ghosts
    }

    fn conditional(
        &mut self,
        arms: &[(syntax::Expr, Vec<Tactic>)],
        otherwise: &[Tactic],
        whole: &Tactic,
    ) -> Vec<Ghost> {
        if self.nesting + arms.len() > MAX_NESTING {
            let message =
                format!("ghost `if` and `else if` nest deeper than the limit of {MAX_NESTING}");
            self.refuse(Diagnostic::new(whole.span, message));
            return Vec::new();
        }
        self.nesting += arms.len();
        let lowered: Vec<_> = arms
            .iter()
            .map(|(condition, then)| (self.expr(condition), self.tactics(then)))
            .collect();
        let otherwise = self.tactics(otherwise);
        self.nesting -= arms.len();
        lowered.into_iter().rev().fold(otherwise, |otherwise, (condition, then)| {
            vec![Ghost { kind: GhostKind::If { condition, then, otherwise }, span: whole.span }]
        })
    }
}

/// The logical variables that these tactics list after `bind`.
fn collect_bound<'a>(tactics: &'a [Tactic], bound: &mut FxHashSet<&'a Name>) {
    for tactic in tactics {
        match &tactic.kind {
            TacticKind::Unfold(_, bindings) => {
                bound.extend(bindings.iter().map(|(outer, _)| &outer.ident.name))
            }
            TacticKind::Apply(_, binders) | TacticKind::Assert(binders, _) => {
                bound.extend(
                    binders.iter().filter(|binder| binder.logical).map(|binder| &binder.ident.name),
                );
            }
            TacticKind::If(arms, otherwise) => {
                arms.iter().for_each(|(_, then)| collect_bound(then, bound));
                collect_bound(otherwise, bound);
            }
            TacticKind::Fold(_)
            | TacticKind::Assume(_)
            | TacticKind::Skip
            | TacticKind::Package(_)
            | TacticKind::Trade(_)
            | TacticKind::With(_) => {}
        }
    }
}
