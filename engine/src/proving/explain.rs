//! Puts a failed step of a proof into words: what was needed, and what was held.

use gillie_gil::{Conjunct, ConjunctKind, Expr, Ghost, GhostKind, Kind, Span};
use gillie_solver::Term;

use super::Prover;
use super::bindings::{Bindings, Key};
use super::failure::{Failure, Why};
use super::matchable::{HOW_TO_DETERMINE, spell};
use super::predicates::Instance;
use super::state::Proof;
use super::unit::Unit;
use crate::execution::Trail;
use crate::findings::{Ledger, Names, snapshot};
use crate::{Finding, Memory, Message, Piece, Snapshot};

/// How many of the newest facts a message shows.
const FACTS_SHOWN: usize = 10;

/// What a step was for.
#[derive(Clone, Copy)]
pub(super) enum Obligation<'c> {
    Command,
    Precondition { callee: Unit, span: Span },
    Postcondition { unit: Unit, span: Span },
    Invariant { span: Span, again: bool },
    Tactic(&'c Ghost),
}

impl Obligation<'_> {
    pub(super) fn span<M: Memory>(self, proof: &Proof<'_, M>) -> Span {
        match self {
            Obligation::Command => *proof.run.frame.site(),
            Obligation::Precondition { span, .. }
            | Obligation::Postcondition { span, .. }
            | Obligation::Invariant { span, .. } => span,
            Obligation::Tactic(ghost) => ghost.span,
        }
    }

    pub(super) fn kind(self) -> Kind {
        match self {
            Obligation::Command => Kind::MissingResource,
            Obligation::Precondition { .. } => Kind::Precondition,
            Obligation::Postcondition { .. } => Kind::Postcondition,
            Obligation::Invariant { .. } => Kind::Invariant,
            Obligation::Tactic(_) => Kind::Tactic,
        }
    }
}

/// A finding of a proof, before the search for a counterexample.
pub(super) struct Complaint {
    pub(super) finding: Finding,
    /// The solver left a question undecided, so the step may be right.
    pub(super) doubtful: bool,
    /// The invariants and specifications that stood in for code on its path, newest first.
    pub(super) relied: Vec<(Span, String)>,
    trail: Trail,
}

impl Complaint {
    pub(super) fn file(self, ledger: &mut Ledger) {
        let Complaint { mut finding, doubtful, trail, .. } = self;
        let kind = finding.kind;
        if doubtful && finding.is_error && !finding.confirmed {
            finding
                .message
                .0
                .insert(0, text("the solver could not decide this step, which may be right: "));
            (finding.kind, finding.is_error) = (Kind::Solver, false);
        }
        ledger.add_as(kind, &trail, finding);
    }
}

fn text(words: impl Into<String>) -> Piece {
    Piece::Text(words.into())
}

impl Instance<'_> {
    pub(super) fn conjunct(&self, names: &Names<'_>) -> ConjunctKind {
        ConjunctKind::Predicate {
            name: self.definition.source.name.clone(),
            arguments: names.exprs(&self.arguments),
        }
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

    fn held(&self, names: &Names<'_>) -> gillie_gil::Assertion {
        let mut cx = self.run.cx.clone();
        let shared = self.run.memory.shared().resources();
        let mut simplest =
            |terms: &mut Vec<Term>| terms.iter_mut().for_each(|term| *term = cx.simplify(term));
        let mut conjuncts = Vec::new();
        for mut resource in
            self.run.memory.resources().into_iter().filter(|resource| !shared.contains(resource))
        {
            simplest(&mut resource.ins);
            simplest(&mut resource.outs);
            conjuncts.push(names.resource(&resource));
        }
        for mut instance in self.folded.iter().filter(|instance| !instance.opened).cloned() {
            simplest(&mut instance.arguments);
            conjuncts.push(instance.conjunct(names));
        }
        Names::assertion(conjuncts)
    }

    fn known(&self, names: &Names<'_>) -> Vec<Expr> {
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

impl<'c, M: Memory> Prover<'c, M> {
    /// `before` is the path as it was before the step took anything from it.
    pub(super) fn explain(
        &self,
        failure: &Failure<'c, M>,
        before: Option<&Proof<'c, M>>,
        obligation: Obligation<'c>,
    ) -> Complaint {
        let proof = &failure.proof;
        let foreign = matches!(obligation, Obligation::Precondition { .. });
        let names =
            proof.names(&if foreign { Bindings::default() } else { failure.bindings.clone() });
        let mut finding = match (&failure.why, obligation) {
            (Why::Fault(fault), Obligation::Command) => {
                names.finding(fault, proof.run.place_of(fault))
            }
            (Why::Fault(fault), _) if fault.kind.is_gap() => {
                names.finding(fault, obligation.span(proof))
            }
            (Why::Missing(access), Obligation::Command) => {
                let mut message = names.message(access);
                message.0.push(text(", which is not owned here"));
                let mut finding =
                    Finding::new(Kind::MissingResource, obligation.span(proof), message);
                finding.notes.extend(
                    proof
                        .rounds
                        .iter()
                        .next()
                        .map(|_| "the body of a loop owns only what its invariant does".into()),
                );
                finding
            }
            _ => self.unmet(failure, obligation, &names),
        };
        if finding.is_error {
            // A failure inside the step may have forked, which only adds to what is known.
            let held = before
                .filter(|_| !matches!(obligation, Obligation::Command))
                .unwrap_or(proof)
                .held(&names);
            finding.notes.push(Message(vec![text("held: "), Piece::Assertion(held)]));
            let known = proof.known(&names);
            if !known.is_empty() {
                finding.notes.push(Message(vec![
                    text("known: "),
                    Piece::Assertion(Names::assertion(known.into_iter().map(ConjunctKind::Pure))),
                ]));
            }
            finding.notes.extend(
                failure
                    .limited
                    .then(|| "automatic folding reached its limit; `fold` can lead the way".into()),
            );
        }
        let mut finding = finding.on_path(&proof.run);
        finding.inputs.clear();
        if finding.calls.len() == 1 {
            finding.calls.clear();
        }
        Complaint {
            finding,
            doubtful: failure.doubtful,
            relied: proof.relied.iter().cloned().collect(),
            trail: proof.run.trail.clone(),
        }
    }

    /// An assertion that could not be matched.
    fn unmet(
        &self,
        failure: &Failure<'c, M>,
        obligation: Obligation<'c>,
        names: &Names<'_>,
    ) -> Finding {
        let units = &self.logic.units;
        let (here, conjunct) = (
            obligation.span(&failure.proof),
            failure.conjuncts.first().map(|conjunct| conjunct.span),
        );
        let part = conjunct.filter(|span| *span != Span::NONE && *span != here);
        let needed = || part.map(|span| (span, "this is the part that is needed".to_owned()));
        let (subject, span, other) = match obligation {
            Obligation::Precondition { callee, .. } => {
                (format!("the precondition of `{}`", units.name(callee)), here, needed())
            }
            Obligation::Postcondition { unit, .. } => {
                let end = if units.lemma(unit).is_some() {
                    "at the end of this lemma's proof"
                } else {
                    "when the function returns here"
                };
                let subject = if units.lemma(unit).is_some() {
                    "the conclusion"
                } else {
                    "the postcondition"
                };
                (subject.to_owned(), part.unwrap_or(here), part.map(|_| (here, end.to_owned())))
            }
            Obligation::Invariant { again, .. } => {
                let subject = if again {
                    "after a round of the loop, the invariant"
                } else {
                    "when the loop is reached, the invariant"
                };
                (subject.to_owned(), part.unwrap_or(here), None)
            }
            Obligation::Tactic(ghost) => (format!("this `{}`", keyword(ghost)), here, needed()),
            Obligation::Command => ("this command".to_owned(), here, None),
        };
        let mut message = match part {
            Some(part) => {
                vec![text(format!("{subject} needs ")), Piece::Quote(part), text(", but ")]
            }
            None => vec![text(format!("{subject} fails: "))],
        };
        let inner: Vec<&Conjunct> = failure.conjuncts.iter().skip(1).copied().collect();
        if let Some(innermost) = inner.last() {
            message.extend([
                text("that is not held, and folding it stops at "),
                Piece::Quote(innermost.span),
                text(": "),
            ]);
        }
        message.extend(reason(failure, names));
        let mut finding = Finding::new(obligation.kind(), span, Message(message));
        finding.related.extend(other.map(|(span, what)| (span, what.into())));
        finding.related.extend(
            inner.last().map(|innermost| (innermost.span, "the nearest clause fails here".into())),
        );
        match &failure.why {
            Why::Fault(fault) => finding.related.extend(names.finding(fault, span).related),
            Why::Undetermined(_, span) => {
                finding.span = if *span == Span::NONE { finding.span } else { *span };
                finding.notes.push(HOW_TO_DETERMINE.into());
            }
            _ => {}
        }
        finding
    }
}

fn keyword(ghost: &Ghost) -> &'static str {
    match ghost.kind {
        GhostKind::Fold { .. } => "fold",
        GhostKind::Unfold { .. } => "unfold",
        GhostKind::Apply { .. } => "apply",
        GhostKind::Assert { .. } => "assert",
        GhostKind::Assume(_) => "assume",
        GhostKind::If { .. } => "if",
    }
}

fn reason<M: Memory>(failure: &Failure<'_, M>, names: &Names<'_>) -> Vec<Piece> {
    let mut cx = failure.proof.run.cx.clone();
    let mut show = |term: &Term| Piece::Expr(names.expr(&cx.simplify(term)));
    match &failure.why {
        Why::Unproved(condition) => {
            let false_here = !failure.proof.run.cx.clone().allows(condition);
            let mut pieces = match false_here {
                true => vec![text("that is false here")],
                false => vec![text("nothing shows that "), show(condition)],
            };
            let formula = failure.conjuncts.first().filter(|_| failure.conjuncts.len() == 1);
            let mut used: Vec<Key> = Vec::new();
            for (key, _) in formula
                .iter()
                .flat_map(|conjunct| conjunct.kind.operands())
                .flat_map(super::bindings::free_variables)
            {
                let value = failure.bindings.get(&key).map(&mut show);
                if let Some(Piece::Expr(value)) =
                    value.filter(|_| !used.contains(&key) && !key.name().is_temporary())
                    && value.kind != key.expr().kind
                {
                    let lead = if used.is_empty() { ", as " } else { " and " };
                    pieces.extend([
                        text(lead),
                        Piece::Expr(key.expr()),
                        text(" is "),
                        Piece::Expr(value),
                    ]);
                    used.push(key);
                }
            }
            pieces
        }
        Why::Undefined(defined) => match defined {
            Term::Bool(_) => vec![text(
                "an operation in it is ill-typed or undefined, or a variable in it has no value",
            )],
            _ => vec![
                text("an operation in it may be ill-typed or undefined: nothing shows that "),
                show(defined),
            ],
        },
        Why::Differs(found, wanted) => vec![
            text("the value there is "),
            show(found),
            text(", where "),
            show(wanted),
            text(" is needed"),
        ],
        Why::HeldOtherwise(instance, condition) => {
            let mut pieces = vec![
                text("what is held is "),
                Piece::Assertion(Names::assertion([instance.conjunct(names)])),
            ];
            if !condition.is_concrete() {
                pieces.extend([
                    text(", and nothing shows that "),
                    Piece::Expr(names.expr(condition)),
                ]);
            }
            pieces
        }
        Why::NotHeld(_) => vec![text("the predicate is not held of those arguments")],
        Why::Missing(access) => {
            names.message(access).0.into_iter().chain([text(", which is not owned here")]).collect()
        }
        Why::Fault(fault) => names.message(&fault.message).0,
        Why::Undetermined(key, _) => vec![text(format!("nothing determines `{}`", spell(key)))],
    }
}
