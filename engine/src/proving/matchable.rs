//! Refuses, before any proof, an assertion that cannot be matched.

use gillie_gil::{Assertion, ConjunctKind, Diagnostic, Name, Program, Span, Specification};

use super::bindings::{Key, free_variables};
use super::pattern::Knowledge;
use super::plan::{Known, plan};
use super::predicates::Predicates;
use super::shapes::Shapes;

pub(super) fn check(program: &Program) -> Vec<Diagnostic> {
    let shapes = Shapes::new(program);
    let predicates = Predicates::new(program, &shapes.tokens);
    let mut checker = Checker { predicates, errors: Vec::new() };
    for predicate in &program.predicates {
        let is_in = |key: &Key| {
            let mut parameters = predicate.parameters.iter();
            parameters
                .any(|parameter| parameter.is_in && *key == Key::Program(parameter.name.clone()))
        };
        let whose = format!("this clause of `{}`", predicate.name);
        for clause in &predicate.clauses {
            checker.refuse_wands_from(&predicate.name, clause);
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
        let given: Vec<Key> = given_variables(specification).collect();
        let is_parameter = |key: &Key| {
            matches!(key, Key::Program(name) if parameters.contains(&name)) || given.contains(key)
        };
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

    /// A predicate that could be traded for its own negation would have no meaning.
    fn refuse_wands_from(&mut self, predicate: &Name, clause: &Assertion) {
        for conjunct in &clause.conjuncts {
            if matches!(&conjunct.kind, ConjunctKind::Wand(wand) if self.predicates.are_mutual([predicate, &wand.left]))
            {
                let message = format!(
                    "the left side of a wand in `{predicate}` cannot lead back to `{predicate}`"
                );
                self.errors.push(Diagnostic::new(conjunct.span, message));
            }
        }
    }

    fn assertion(&mut self, assertion: &Assertion, known: &mut Known<'_>, whose: &str) -> bool {
        let conjuncts = Vec::from_iter(&assertion.conjuncts);
        let Err((key, span)) = plan(&conjuncts, &self.predicates, known) else { return true };
        let span = if span == Span::NONE { assertion.span } else { span };
        let message = format!("nothing determines `{}`, so {whose} cannot be matched", spell(&key));
        self.errors.push(Diagnostic::new(span, message).with_help(HOW_TO_DETERMINE));
        false
    }
}

/// The logical variables to which a caller may give values.
pub(super) fn given_variables(case: &Specification) -> impl Iterator<Item = Key> {
    case.precondition.conjuncts.iter().filter_map(|conjunct| match &conjunct.kind {
        ConjunctKind::Given(variable) => Key::of(variable),
        _ => None,
    })
}

pub(super) const HOW_TO_DETERMINE: &str = "a variable gets its value from an equality with known values, from the heap, or as an out of a predicate";

pub(super) fn spell(key: &Key) -> String {
    let name = key.name();
    let bare = matches!(key, Key::Program(_)) || name.as_str() != name.in_source();
    format!("{}{}", if bare { "" } else { "#" }, name.in_source())
}
