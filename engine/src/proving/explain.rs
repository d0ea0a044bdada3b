//! Puts a failed step of a proof into words: what was needed, and what was held.

use gillie_gil::{Conjunct, ConjunctKind, ExprKind, Ghost, GhostKind, Kind, Span, Value};
use gillie_solver::Term;

use super::Prover;
use super::bindings::{Bindings, Key};
use super::failure::{Failure, Why};
use super::matchable::{HOW_TO_DETERMINE, spell};
use super::state::Proof;
use super::unit::Unit;
use crate::execution::Trail;
use crate::findings::{Ledger, Names};
use crate::{Finding, Memory, Message, Piece};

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
    /// Its cause is known, so no counterexample is looked for.
    pub(super) is_explained: bool,
    trail: Trail,
}

impl Complaint {
    pub(super) fn explain_with(&mut self, hint: Option<Message>) {
        self.finding.notes.splice(..0, hint);
    }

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
            _ => self.unmet(failure, before, obligation, &names),
        };
        if finding.is_error {
            // A failure inside the step may have forked, which only adds to what is known.
            let before = before.filter(|_| !matches!(obligation, Obligation::Command));
            let mut pieces = vec![text("held: ")];
            match before.and_then(|before| self.as_written(failure, before, &names)) {
                Some((written, rest)) => {
                    let rest = Some(rest.held(&names)).filter(|it| !it.conjuncts.is_empty());
                    pieces.extend(written);
                    pieces.extend(
                        rest.into_iter().flat_map(|it| [text(" * "), Piece::Assertion(it)]),
                    );
                }
                None => pieces.push(Piece::Assertion(before.unwrap_or(proof).held(&names))),
            }
            finding.notes.push(Message(pieces));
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
        let is_explained = match (&failure.why, obligation) {
            (Why::Fault(fault), Obligation::Command) => fault.kind == Kind::MissingResource,
            _ => false,
        };
        let mut finding = finding.on_path(&proof.run);
        finding.inputs.clear();
        if finding.calls.len() == 1 {
            finding.calls.clear();
        }
        Complaint {
            finding,
            doubtful: failure.doubtful,
            is_explained,
            relied: proof.relied.iter().cloned().collect(),
            trail: proof.run.trail.clone(),
        }
    }

    /// An assertion that could not be matched.
    fn unmet(
        &self,
        failure: &Failure<'c, M>,
        before: Option<&Proof<'c, M>>,
        obligation: Obligation<'c>,
        names: &Names<'_>,
    ) -> Finding {
        let units = &self.logic.units;
        let (here, failed) = (obligation.span(&failure.proof), failure.conjuncts.first().copied());
        // Of two conjuncts that want the same memory, the one that had to be folded is the odd one.
        let rivals = before.and_then(|before| self.rival(failure, before)).zip(failed);
        let rivals = rivals.map(|(other, failed)| {
            if other.kind.instance().is_some() { [other, failed] } else { [failed, other] }
        });
        let conjunct = rivals.map(|[blamed, _]| blamed).or(failed).map(|conjunct| conjunct.span);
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
        let inner = if rivals.is_some() { Vec::new() } else { inner };
        if let Some(innermost) = inner.last().filter(|it| it.span != Span::NONE) {
            message.extend([
                text(match obligation {
                    Obligation::Tactic(Ghost { kind: GhostKind::Package(_), .. }) => {
                        "its right side cannot be made, as folding it stops at "
                    }
                    _ => "that is not held, and folding it stops at ",
                }),
                Piece::Quote(innermost.span),
                text(": "),
            ]);
        }
        message.extend(match rivals {
            Some([_, other]) => vec![
                text("that would take memory which "),
                Piece::Quote(other.span),
                text(" needs too"),
            ],
            None => reason(failure, names),
        });
        let mut finding = Finding::new(obligation.kind(), span, Message(message));
        finding.related.extend(other.map(|(span, what)| (span, what.into())));
        finding.related.extend(
            inner.last().map(|innermost| (innermost.span, "the nearest clause fails here".into())),
        );
        match &failure.why {
            Why::Fault(fault) => finding.related.extend(names.finding(fault, span).related),
            Why::Undetermined(key, span) => {
                let is_foreign = matches!(obligation, Obligation::Precondition { .. });
                finding.span = if *span == Span::NONE || is_foreign { finding.span } else { *span };
                let is_given = |it: &&Conjunct| matches!(&it.kind, ConjunctKind::Given(it) if Key::of(it).as_ref() == Some(key));
                finding.notes.push(match failure.siblings.iter().any(is_given) {
                    true => format!(
                        "`{}` is a ghost parameter, so the call has to give it a value",
                        spell(key)
                    )
                    .into(),
                    false => HOW_TO_DETERMINE.into(),
                });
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
        GhostKind::Apply { .. } | GhostKind::Trade(_) => "apply",
        GhostKind::Package(_) => "package",
        GhostKind::With(_) => "with",
        GhostKind::Define => "define",
        GhostKind::Assert { .. } => "assert",
        GhostKind::Assume(_) => "assume",
        GhostKind::If { .. } => "if",
    }
}

/// The name of the field that a core predicate is about. A front end gives it as the place of the type.
fn field_of(conjunct: &Conjunct) -> Option<Span> {
    let first = conjunct.kind.core()?.1.first()?;
    let is_type = matches!(first.kind, ExprKind::Literal(Value::Type(_)));
    Some(first.span).filter(|span| is_type && *span != Span::NONE && !conjunct.span.contains(*span))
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
        Why::Differs(found, wanted) => {
            let place = match failure.conjuncts.last().and_then(|it| field_of(it)) {
                Some(field) => vec![text("the field "), Piece::Quote(field), text(" is ")],
                None => vec![text("the value there is ")],
            };
            [place, vec![show(found), text(", where "), show(wanted), text(" is needed")]].concat()
        }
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
        Why::NotHeld(_) => {
            let is_wand =
                failure.conjuncts.last().is_some_and(|it| matches!(it.kind, ConjunctKind::Wand(_)));
            vec![text(if is_wand {
                "no such wand is held; `package` makes one"
            } else {
                "the predicate is not held of those arguments"
            })]
        }
        Why::Missing(access) => {
            names.message(access).0.into_iter().chain([text(", which is not owned here")]).collect()
        }
        Why::Fault(fault) => names.message(&fault.message).0,
        Why::Undetermined(key, _) => vec![text(format!("nothing determines `{}`", spell(key)))],
    }
}
