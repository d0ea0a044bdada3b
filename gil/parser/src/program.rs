//! Programs and their declarations.

use std::sync::Arc;

use chumsky::prelude::*;
use gillie_gil::{
    Assertion, Command, Domain, Expr, Global, Lemma, Parameter, Predicate, PredicateParameter,
    Procedure, Program, Specification,
};

use crate::syntax::{
    Rule, between, clause, domain, flag, keyword, listed, logical, many, name, spanned, symbol,
    tuple,
};
use crate::{command, expr};

enum Declaration {
    Global(Global),
    Procedure(Procedure),
    Predicate(Predicate),
    Lemma(Lemma),
}

pub fn program<'a>() -> Rule<'a, Program> {
    let expr = expr::expr();
    let assertion = expr::assertion(&expr);
    let body = command::body(&expr, &assertion);
    let declaration = choice([
        procedure(specification(&expr, &assertion), &body).map(Declaration::Procedure).boxed(),
        global(&body).map(Declaration::Global).boxed(),
        predicate(&assertion).map(Declaration::Predicate).boxed(),
        lemma(&expr, &assertion).map(Declaration::Lemma).boxed(),
    ]);
    let named = || name().then_ignore(symbol(";")).boxed();
    let version = keyword("gil").then(expr::integer()).then(symbol(";"));
    let heading = version.ignore_then(keyword("memory")).ignore_then(named()).boxed();
    let parts = heading.then(clause("start", named())).then(many(declaration.boxed()));
    let program = parts.map(|((memory, start), declarations)| {
        let (globals, procedures, predicates, lemmas) = Default::default();
        let mut program = Program { memory, start, globals, procedures, predicates, lemmas };
        for declaration in declarations {
            match declaration {
                Declaration::Global(it) => program.globals.push(Arc::new(it)),
                Declaration::Procedure(it) => program.procedures.push(Arc::new(it)),
                Declaration::Predicate(it) => program.predicates.push(Arc::new(it)),
                Declaration::Lemma(it) => program.lemmas.push(Arc::new(it)),
            }
        }
        program
    });
    program.boxed()
}

/// A body, or the `;` that stands for none.
fn or_absent<'a, T: 'a>(body: Rule<'a, T>) -> Rule<'a, Option<T>> {
    body.map(Some).or(symbol(";").map(|()| None)).boxed()
}

fn global<'a>(body: &Rule<'a, Vec<Command>>) -> Rule<'a, Global> {
    let heading = flag("constant").then_ignore(keyword("global")).then(spanned(name()));
    let bodies = body.clone().then_ignore(keyword("initialise")).then(body.clone());
    let global = heading.then(bodies).map(|((constant, (name, span)), (declare, initialise))| {
        Global { name, declare, initialise, constant, span }
    });
    global.boxed()
}

fn procedure<'a>(
    case: Rule<'a, Specification>,
    body: &Rule<'a, Vec<Command>>,
) -> Rule<'a, Procedure> {
    let annotation = symbol(":").ignore_then(domain()).or_not();
    let annotation = annotation.map(|domain| domain.unwrap_or(Domain::Any)).boxed();
    let parameter =
        name().then(annotation.clone()).map(|(name, domain)| Parameter { name, domain });
    let heading = flag("library").then_ignore(keyword("proc")).then(spanned(name())).boxed();
    let signature = tuple(parameter.boxed()).then(annotation);
    let parts = heading.then(signature).then(many(case).then(or_absent(body.clone())));
    let procedure = parts.map(|((heading, (parameters, result)), (specifications, body))| {
        let (library, (name, span)) = heading;
        Procedure { name, parameters, result, body, specifications, library, span }
    });
    procedure.boxed()
}

fn specification<'a>(
    expr: &Rule<'a, Expr>,
    assertion: &Rule<'a, Assertion>,
) -> Rule<'a, Specification> {
    let alternatives = assertion.clone().separated_by(keyword("or")).at_least(1).collect().boxed();
    let postconditions = clause("ensures", alternatives).map(Option::unwrap_or_default);
    let conditions = keyword("requires").ignore_then(assertion.clone()).then(postconditions);
    let rest = clause("variant", expr.clone()).then(listed("unbound", spanned(logical())));
    let case =
        conditions.then(rest).map(|((precondition, postconditions), (variant, unbound_names))| {
            Specification { precondition, postconditions, variant, unbound_names }
        });
    case.boxed()
}

fn predicate<'a>(assertion: &Rule<'a, Assertion>) -> Rule<'a, Predicate> {
    let parameter = symbol("+").or_not().then(name());
    let parameter =
        parameter.map(|(sign, name)| PredicateParameter { name, is_in: sign.is_some() });
    let heading = flag("manual").then_ignore(keyword("predicate")).then(spanned(name()));
    let clauses = between("{", many(assertion.clone().then_ignore(symbol(";")).boxed()), "}");
    let parts = heading.then(tuple(parameter.boxed()).then(or_absent(clauses)));
    let predicate = parts.map(|((manual, (name, span)), (parameters, clauses))| Predicate {
        name,
        parameters,
        is_abstract: clauses.is_none(),
        clauses: clauses.unwrap_or_default(),
        automatic: !manual,
        span,
    });
    predicate.boxed()
}

fn lemma<'a>(expr: &Rule<'a, Expr>, assertion: &Rule<'a, Assertion>) -> Rule<'a, Lemma> {
    let heading = keyword("lemma").ignore_then(spanned(name())).then(tuple(name()));
    let proof = or_absent(command::proof(command::ghost(expr, assertion)));
    let parts = heading.then(specification(expr, assertion).then(proof));
    let lemma = parts.map(|(((name, span), parameters), (specification, proof))| Lemma {
        name,
        parameters,
        specification,
        proof,
        span,
    });
    lemma.boxed()
}
