//! Predicates, lemmas and C's specifications.

use chumsky::prelude::*;
use gillie_gil::{Diagnostic, Span};

use super::expression::{Terms, binder, logical, type_name};
use super::tactic::sequence;
use super::token::{Rule, ahead, comma_separated, expect, ident, located, quiet};
use crate::syntax::{
    Assertion, Definition, Expr, Ident, Lemma, NamedSpecification, Predicate, PredicateParameter,
    Specification, Tactic,
};

/// Assertions with `;` between them, up to a `}` or the next section.
fn alternatives<'t>(terms: &Terms<'t>) -> Rule<'t, Vec<Assertion>> {
    let not_a_section = ahead(None, |rest| match rest {
        [word, next, ..] => {
            let sections = [
                "requires",
                "ensures",
                "variant",
                "proof",
                "hypothesis",
                "conclusion",
                "conclusions",
            ];
            let is_section = next.is(":") && sections.iter().any(|section| word.is(section));
            !is_section && !word.is("OR") && !word.is("with")
        }
        _ => true,
    });
    let assertion = not_a_section.ignore_then(terms.assertion.clone());
    assertion.separated_by(expect(";")).at_least(1).allow_trailing().collect().boxed()
}

fn parameters<'t>() -> Rule<'t, Vec<Ident>> {
    comma_separated(ident()).delimited_by(expect("("), expect(")")).boxed()
}

fn heading<'t>(word: &'static str) -> Rule<'t, Span> {
    expect(word).then_ignore(expect(":")).boxed()
}

pub(super) fn predicate<'t>(terms: &Terms<'t>) -> Rule<'t, Predicate> {
    let declared_type = quiet(":").ignore_then(located(type_name())).or_not();
    let parameter = quiet("+").or_not().then(ident()).then(declared_type).map(
        |((plus, ident), declared_type)| PredicateParameter {
            ident,
            is_in: plus.is_some(),
            declared_type,
        },
    );
    let some = comma_separated(parameter.boxed());
    let parameters = some.clone().then(expect(";").ignore_then(some).or_not());
    // Gillian's hints about when to unfold change nothing here.
    let hint = ahead(None, |rest| rest.get(1).is_some_and(|next| !next.is("(")))
        .then(quiet("nounfold").or(quiet("pure")))
        .repeated()
        .boxed();
    let header =
        (hint.clone().then(expect("predicate").or(quiet("pred"))).then(hint).ignore_then(ident()))
            .then(parameters.delimited_by(expect("("), expect(")")))
            .boxed();
    let hidden = quiet("abstract").ignore_then(header.clone()).map(|header| (header, Vec::new()));
    (header.then(alternatives(terms).delimited_by(expect("{"), expect("}"))).or(hidden))
        .map(|((name, (mut parameters, outs)), clauses)| {
            let has_plus = parameters.iter().any(|parameter| parameter.is_in);
            let has_modes = has_plus || outs.is_some();
            if outs.is_some() || !has_plus {
                parameters.iter_mut().for_each(|parameter| parameter.is_in = true);
            }
            parameters.extend(outs.unwrap_or_default());
            Predicate { name, parameters, has_modes, clauses }
        })
        .boxed()
}

pub(super) fn specification<'t>(
    terms: &Terms<'t>,
    variant: &Rule<'t, Expr>,
) -> Rule<'t, NamedSpecification> {
    let end = quiet(";").or_not();
    let variant = variant.clone().then_ignore(end.clone()).or_not();
    let case = (heading("requires").ignore_then(terms.assertion.clone()).then_ignore(end))
        .then(variant.clone())
        .then(heading("ensures").ignore_then(alternatives(terms)))
        .then(variant)
        .map(|(((precondition, before), postconditions), after)| Specification {
            given: Vec::new(),
            precondition,
            postconditions,
            variant: before.or(after),
        });
    let cases = case.boxed().separated_by(expect("OR")).at_least(1).collect::<Vec<_>>();
    let given = quiet("forall").ignore_then(comma_separated(logical())).or_not();
    (expect("spec").ignore_then(ident()).then(parameters()).then(given))
        .then(cases.delimited_by(expect("{"), expect("}")))
        .map(|(((name, parameters), given), mut cases)| {
            cases.iter_mut().for_each(|case| case.given = given.clone().unwrap_or_default());
            NamedSpecification { name, parameters, cases }
        })
        .boxed()
}

/// `pure function f(n : Int) variant: n { e }`.
pub(super) fn function<'t>(terms: &Terms<'t>, variant: &Rule<'t, Expr>) -> Rule<'t, Lemma> {
    let parameter = ident().then(quiet(":").ignore_then(located(type_name())).or_not());
    let parameters = comma_separated(parameter.boxed()).delimited_by(expect("("), expect(")"));
    (quiet("pure").then(expect("function")).ignore_then(ident()).then(parameters))
        .then(variant.clone().or_not())
        .then(terms.expression.clone().delimited_by(expect("{"), expect("}")))
        .map(|(((name, parameters), variant), body)| {
            let (parameters, types) = parameters.into_iter().unzip();
            let precondition = Assertion { conjuncts: Vec::new(), span: name.span };
            let specification = Specification {
                given: Vec::new(),
                precondition,
                postconditions: Vec::new(),
                variant,
            };
            Lemma {
                name,
                parameters,
                specification,
                proof: None,
                definition: Some(Definition { types, body }),
            }
        })
        .boxed()
}

/// The parts of a lemma, which may come in any order.
#[derive(Default)]
struct Sections {
    parameters: Option<Vec<Ident>>,
    hypothesis: Option<Assertion>,
    conclusions: Option<Vec<Assertion>>,
    variant: Option<Expr>,
    proof: Option<Vec<Tactic>>,
}

impl Sections {
    fn add(&mut self, more: Sections, span: Span) -> Result<(), Diagnostic> {
        fn fill<T>(
            slot: &mut Option<T>,
            value: Option<T>,
            what: &str,
            span: Span,
        ) -> Result<(), Diagnostic> {
            match value.and_then(|value| slot.replace(value)) {
                Some(_) => Err(Diagnostic::new(span, format!("this lemma already has {what}"))),
                None => Ok(()),
            }
        }
        fill(&mut self.hypothesis, more.hypothesis, "a hypothesis", span)?;
        fill(&mut self.parameters, more.parameters, "its parameters", span)?;
        fill(&mut self.conclusions, more.conclusions, "a conclusion", span)?;
        fill(&mut self.variant, more.variant, "a variant", span)?;
        fill(&mut self.proof, more.proof, "a proof", span)
    }
}

pub(super) fn lemma<'t>(
    terms: &Terms<'t>,
    tactic: &Rule<'t, Tactic>,
    variant: &Rule<'t, Expr>,
) -> Rule<'t, Lemma> {
    let variables = comma_separated(binder().map(|binder| binder.ident).boxed());
    let statement = (heading("statement")
        .ignore_then(variables.delimited_by(quiet("forall"), expect(".")).or_not()))
    .then(terms.assertion.clone().then_ignore(expect("|-")))
    .then(alternatives(terms))
    .map(|((parameters, hypothesis), conclusions)| Sections {
        parameters,
        hypothesis: Some(hypothesis),
        conclusions: Some(conclusions),
        ..Sections::default()
    });
    let hypothesis = (heading("hypothesis").ignore_then(terms.assertion.clone()))
        .map(|hypothesis| Sections { hypothesis: Some(hypothesis), ..Sections::default() });
    let conclusions = (heading("conclusion").or(quiet("conclusions").then_ignore(expect(":"))))
        .ignore_then(alternatives(terms))
        .map(|conclusions| Sections { conclusions: Some(conclusions), ..Sections::default() });
    let variant =
        variant.clone().map(|variant| Sections { variant: Some(variant), ..Sections::default() });
    let proof = (heading("proof").ignore_then(sequence(tactic.clone())))
        .map(|proof| Sections { proof: Some(proof), ..Sections::default() });
    let section = choice([
        statement.boxed(),
        hypothesis.boxed(),
        conclusions.boxed(),
        variant.boxed(),
        proof.boxed(),
    ]);
    let sections =
        located(section.boxed()).then_ignore(quiet(";").or_not()).repeated().collect::<Vec<_>>();
    (expect("lemma").ignore_then(ident()).then(parameters().or_not()))
        .then(sections.delimited_by(expect("{"), expect("}")))
        .validate(|((name, parameters), sections), _, emitter| {
            let mut all = Sections { parameters, ..Sections::default() };
            for (section, span) in sections {
                all.add(section, span).unwrap_or_else(|error| emitter.emit(error.into()));
            }
            if all.hypothesis.is_none() || all.conclusions.is_none() {
                let error = Diagnostic::new(
                    name.span,
                    format!("the lemma `{}` states nothing", name.name),
                )
                .with_help(
                    "write `statement: forall x. A |- B`, or both `hypothesis:` and `conclusion:`",
                );
                emitter.emit(error.into());
            }
            let precondition =
                all.hypothesis.unwrap_or(Assertion { conjuncts: Vec::new(), span: name.span });
            let postconditions = all.conclusions.unwrap_or_default();
            let specification = Specification {
                given: Vec::new(),
                precondition,
                postconditions,
                variant: all.variant,
            };
            Lemma {
                name,
                parameters: all.parameters.unwrap_or_default(),
                specification,
                proof: all.proof,
                definition: None,
            }
        })
        .boxed()
}
