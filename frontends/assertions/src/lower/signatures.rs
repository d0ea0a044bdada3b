//! The predicates and lemmas of a program, as their uses see them.

use gillie_gil::{Diagnostic, Name, Span};
use rustc_hash::FxHashMap;

use crate::syntax::{Call, Ident, Lemma, Predicate};

#[derive(Debug, Default)]
pub struct Signatures {
    pub(super) predicates: FxHashMap<Name, Signature>,
    pub(super) lemmas: FxHashMap<Name, Signature>,
    pub(super) functions: FxHashMap<Name, Signature>,
}

#[derive(Debug)]
pub(super) struct Signature {
    pub arity: usize,
    /// Whether its ins come first, so that a use may set them off with `;`.
    pub ins_come_first: bool,
    pub span: Span,
}

impl Signatures {
    /// Also reports each name that is defined twice.
    pub fn new(
        predicates: &[Predicate],
        lemmas: &[Lemma],
        errors: &mut Vec<Diagnostic>,
    ) -> Signatures {
        errors.extend(check_distinct(
            "predicate",
            predicates.iter().map(|predicate| &predicate.name),
        ));
        let (functions, lemmas): (Vec<&Lemma>, Vec<&Lemma>) =
            lemmas.iter().partition(|it| it.definition.is_some());
        errors.extend(check_distinct("lemma", lemmas.iter().map(|lemma| &lemma.name)));
        let others = lemmas.iter().map(|it| &it.name).chain(predicates.iter().map(|it| &it.name));
        let mut taken: FxHashMap<&Name, Span> = others.map(|it| (&it.name, it.span)).collect();
        for Ident { name, span } in functions.iter().map(|it| &it.name) {
            errors.extend(taken.insert(name, *span).map(|other| {
                Diagnostic::new(*span, format!("`{name}` is defined twice"))
                    .with_related(other, "the other definition")
            }));
        }
        let of_predicate = |Predicate { name, parameters, .. }: &Predicate| {
            let ins_come_first = parameters.is_sorted_by_key(|parameter| !parameter.is_in);
            (
                name.name.clone(),
                Signature { arity: parameters.len(), ins_come_first, span: name.span },
            )
        };
        let of_lemma = |Lemma { name, parameters, .. }: &Lemma| {
            (
                name.name.clone(),
                Signature { arity: parameters.len(), ins_come_first: true, span: name.span },
            )
        };
        Signatures {
            predicates: predicates.iter().rev().map(of_predicate).collect(),
            lemmas: lemmas.into_iter().rev().map(of_lemma).collect(),
            functions: functions.into_iter().rev().map(of_lemma).collect(),
        }
    }

    pub fn has_predicate(&self, name: &str) -> bool {
        self.predicates.contains_key(name)
    }

    pub fn has_function(&self, name: &str) -> bool {
        self.functions.contains_key(name)
    }

    pub fn has_lemma(&self, name: &str) -> bool {
        self.lemmas.contains_key(name)
    }
}

/// An error for each name that an earlier one of these already has. `what` is their kind.
pub fn check_distinct<'a>(
    what: &str,
    names: impl IntoIterator<Item = &'a Ident>,
) -> Vec<Diagnostic> {
    let mut seen: FxHashMap<&Name, Span> = FxHashMap::default();
    let mut errors = Vec::new();
    for Ident { name, span } in names {
        match seen.get(name) {
            Some(first) => errors.push(
                Diagnostic::new(*span, format!("the {what} `{name}` is defined twice"))
                    .with_related(*first, "the first definition"),
            ),
            None => _ = seen.insert(name, *span),
        }
    }
    errors
}

/// Whether the call has this many arguments. `definition` is where the callee is, if anywhere.
pub fn check_arity(call: &Call, arity: usize, definition: Option<Span>) -> Result<(), Diagnostic> {
    let given = call.arguments.len();
    if given == arity {
        return Ok(());
    }
    let plural = if arity == 1 { "" } else { "s" };
    let message =
        format!("`{}` takes {arity} argument{plural}, but is given {given}", call.callee.name);
    let error = Diagnostic::new(call.callee.span, message);
    Err(match definition {
        Some(span) => error.with_related(span, "it is defined here"),
        None => error,
    })
}

/// The error for an invariant that follows another.
pub fn second_invariant(first: Span, second: Span) -> Diagnostic {
    Diagnostic::new(second, "a loop takes one invariant, and this is a second")
        .with_related(first, "this is the first")
        .with_help("join the two with `*`")
}
