//! Tactics, invariants and variants.

use chumsky::prelude::*;

use super::expression::{Terms, binder, logical};
use super::token::{Rule, after_block, comma_separated, expect, located, quiet};
use crate::syntax::{Expr, Invariant, ProofStep, Tactic, TacticKind};

/// `{bind: a, b}`, `{exists: a, b}` or `[[bind a, b]]`; or nothing.
fn bound<'t, T: 't>(item: Rule<'t, T>) -> Rule<'t, Vec<T>> {
    let keyword = expect("bind").or(quiet("exists")).then(quiet(":").or_not());
    let items = keyword.ignore_then(comma_separated(item)).boxed();
    let braces = items.clone().delimited_by(quiet("{"), expect("}"));
    let brackets = items.delimited_by(quiet("[").then(quiet("[")), expect("]").then(expect("]")));
    braces.or(brackets).or_not().map(Option::unwrap_or_default).boxed()
}

pub(super) fn variant<'t>(terms: &Terms<'t>) -> Rule<'t, Expr> {
    let keyword = quiet("with").then(expect("variant")).ignored().or(quiet("variant").ignored());
    keyword.then(quiet(":").or_not()).ignore_then(terms.expression.clone()).boxed()
}

pub(super) fn tactic<'t>(terms: &Terms<'t>) -> Rule<'t, Tactic> {
    let Terms { expression, assertion, call } = terms;
    recursive(|tactic| {
        let block = sequence(tactic.boxed()).delimited_by(expect("{"), expect("}")).boxed();
        let condition = expression.clone().delimited_by(expect("("), expect(")"));
        let arm = expect("if").ignore_then(condition).then(block.clone());
        let conditional = (arm.separated_by(quiet("else")).at_least(1).collect())
            .then(quiet("else").ignore_then(block).or_not())
            .map(|(arms, otherwise)| TacticKind::If(arms, otherwise.unwrap_or_default()));
        let binding = binder()
            .then(quiet(":").or(quiet(":=")).ignore_then(binder()).or_not())
            .map(|(outer, inner)| (outer.clone(), inner.unwrap_or(outer)));
        let unfold = (expect("unfold").ignore_then(call.clone()).then(bound(binding.boxed())))
            .map(|(call, bindings)| TacticKind::Unfold(call, bindings));
        let apply =
            (expect("apply").ignore_then(bound(binder())).then(call.clone()).then(bound(binder())))
                .map(|((before, call), after)| TacticKind::Apply(call, [before, after].concat()));
        let assert = (expect("assert").ignore_then(bound(binder())).then(assertion.clone()))
            .map(|(binders, assertion)| TacticKind::Assert(binders, assertion));
        let wand = (call.clone().then_ignore(expect("-*")).then(call.clone()))
            .delimited_by(quiet("("), expect(")"))
            .map(|sides| Box::new(sides.into()))
            .boxed();
        let value = logical().then_ignore(expect(":")).then(expression.clone());
        let values = value.separated_by(quiet(",")).at_least(1).collect();
        let kind = choice([
            quiet("package").ignore_then(wand.clone()).map(TacticKind::Package).boxed(),
            quiet("apply").ignore_then(wand).map(TacticKind::Trade).boxed(),
            quiet("with").ignore_then(values).map(TacticKind::With).boxed(),
            expect("fold").ignore_then(call.clone()).map(TacticKind::Fold).boxed(),
            unfold.boxed(),
            apply.boxed(),
            assert.boxed(),
            expect("assume").ignore_then(assertion.clone()).map(TacticKind::Assume).boxed(),
            conditional.boxed(),
            quiet("skip").to(TacticKind::Skip).boxed(),
        ]);
        located(kind.boxed()).map(|(kind, span)| Tactic { kind, span })
    })
    .boxed()
}

/// Steps with `;` between them. It may be left out after a block, and may follow the last.
pub(super) fn sequence<'t, T: 't>(step: Rule<'t, T>) -> Rule<'t, Vec<T>> {
    let separator = expect(";").ignored().or(after_block());
    step.separated_by(separator).allow_trailing().collect().boxed()
}

pub(super) fn proof_steps<'t>(
    terms: &Terms<'t>,
    tactic: &Rule<'t, Tactic>,
    variant: &Rule<'t, Expr>,
) -> Rule<'t, Vec<ProofStep>> {
    let invariant = (expect("invariant").then(quiet(":").or_not()).ignore_then(bound(binder())))
        .then(terms.assertion.clone())
        .then(quiet(";").or_not().ignore_then(variant.clone()).or_not());
    let invariant = located(invariant.boxed()).map(|(((binders, assertion), variant), span)| {
        ProofStep::Invariant(Invariant { binders, assertion, variant, span })
    });
    sequence(tactic.clone().map(ProofStep::Tactic).or(invariant).boxed())
}
