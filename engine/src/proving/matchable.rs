//! Refuses, before any proof, an assertion that cannot be matched.

use gillie_gil::{Assertion, Diagnostic, Name, Program, Specification};

use super::bindings::{Key, free_variables};
use super::pattern::Knowledge;
use super::plan::{Known, plan};
use super::predicates::Predicates;

pub(super) fn check(program: &Program) -> Vec<Diagnostic> {
    let mut checker = Checker { predicates: Predicates::new(program), errors: Vec::new() };
    for predicate in &program.predicates {
        let is_in = |key: &Key| {
            let mut parameters = predicate.parameters.iter();
            parameters
                .any(|parameter| parameter.is_in && *key == Key::Program(parameter.name.clone()))
        };
        let whose = format!("this clause of `{}`", predicate.name);
        for clause in &predicate.clauses {
            let mut known = Known::new(&is_in);
            if checker.assertion(clause, &mut known, &whose)
                && let Some(out) = predicate
                    .parameters
                    .iter()
                    .find(|out| !known.has(&Key::Program(out.name.clone())))
            {
                let message = format!(
                    "nothing in {whose} determines `{}`, which is an out",
                    out.name.in_source()
                );
                checker.errors.push(Diagnostic::new(clause.span, message).with_help(
                    "give it a value with `==`, or make it an in by putting it before the `;`",
                ));
            }
        }
    }
    for procedure in &program.procedures {
        let parameters: Vec<&Name> =
            procedure.parameters.iter().map(|parameter| &parameter.name).collect();
        for specification in &procedure.specifications {
            checker.specification(specification, &parameters, &procedure.name);
        }
    }
    for lemma in &program.lemmas {
        checker.specification(
            &lemma.specification,
            &lemma.parameters.iter().collect::<Vec<_>>(),
            &lemma.name,
        );
    }
    checker.errors
}

struct Checker<'c> {
    predicates: Predicates<'c>,
    errors: Vec<Diagnostic>,
}

impl Checker<'_> {
    fn specification(&mut self, specification: &Specification, parameters: &[&Name], owner: &Name) {
        let is_parameter =
            |key: &Key| matches!(key, Key::Program(name) if parameters.contains(&name));
        let mut known = Known::new(&is_parameter);
        let owner = owner.in_source();
        if !self.assertion(
            &specification.precondition,
            &mut known,
            &format!("the precondition of `{owner}`"),
        ) {
            return;
        }
        let mut in_variant = specification.variant.iter().flat_map(free_variables);
        if let Some((key, span)) = in_variant.find(|(key, _)| !known.has(key)) {
            let message = format!(
                "the variant of `{owner}` uses `{}`, which the precondition does not determine",
                spell(&key)
            );
            self.errors.push(Diagnostic::new(span, message));
        }
        let at_end = |key: &Key| *key == Key::returned() || known.has(key);
        for postcondition in &specification.postconditions {
            self.assertion(
                postcondition,
                &mut Known::new(&at_end),
                &format!("the postcondition of `{owner}`"),
            );
        }
    }

    fn assertion(&mut self, assertion: &Assertion, known: &mut Known<'_>, whose: &str) -> bool {
        let Err((key, span)) = plan(assertion, &self.predicates, known) else { return true };
        let message = format!("nothing determines `{}`, so {whose} cannot be matched", spell(&key));
        self.errors.push(Diagnostic::new(span, message).with_help(HOW_TO_DETERMINE));
        false
    }
}

pub(super) const HOW_TO_DETERMINE: &str = "a variable gets its value from an equality with known values, from the heap, or as an out of a predicate";

pub(super) fn spell(key: &Key) -> String {
    let name = key.name();
    let bare = matches!(key, Key::Program(_)) || name.as_str() != name.in_source();
    format!("{}{}", if bare { "" } else { "#" }, name.in_source())
}
