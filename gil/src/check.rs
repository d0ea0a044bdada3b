//! Well-formedness: what the engine may take for granted about any program.

mod survey;

use std::any::Any;
use std::sync::{Arc, PoisonError, RwLock};

use rustc_hash::FxHashMap;

use crate::{Diagnostic, Name, Procedure, Program, Span};
use survey::{Namespace, Reference, Survey};

/// Suggesting a name takes time in step with the program, so only the first errors get one.
const MOST_SUGGESTIONS: usize = 20;

/// Everything that makes the program ill-formed: a name that is unknown or defined twice, a wrong
/// number of arguments, a jump to nowhere, a path off the end, or logic in executable code.
///
/// Actions and core predicates belong to the memory model, which checks them when it is loaded.
pub fn check(program: &Program) -> Vec<Diagnostic> {
    Checker::default().check(program)
}

/// Does [`check`] for many programs, and reads a declaration that they share only once.
#[derive(Default)]
pub struct Checker {
    /// By the address of the declaration.
    surveyed: RwLock<FxHashMap<usize, Surveyed>>,
}

struct Surveyed {
    survey: Survey,
    /// Keeps the address from being used for something else.
    _declaration: Arc<dyn Any + Send + Sync>,
}

impl Checker {
    pub fn check(&self, program: &Program) -> Vec<Diagnostic> {
        let mut scope = Scope::default();
        scope.declarations(program);
        self.each(&program.globals, Survey::global, &mut scope);
        self.each(&program.procedures, Survey::procedure, &mut scope);
        self.each(&program.predicates, Survey::predicate, &mut scope);
        self.each(&program.lemmas, Survey::lemma, &mut scope);
        scope.errors
    }

    fn each<T: Any + Send + Sync>(
        &self,
        declarations: &[Arc<T>],
        read: fn(&mut Survey, &T),
        scope: &mut Scope,
    ) {
        let mut new = Vec::new();
        let surveyed = self.surveyed.read().unwrap_or_else(PoisonError::into_inner);
        for declaration in declarations {
            let address = Arc::as_ptr(declaration).addr();
            if let Some(known) = surveyed.get(&address) {
                scope.admit(&known.survey);
                continue;
            }
            let mut survey = Survey::default();
            read(&mut survey, declaration);
            scope.admit(&survey);
            new.push((address, Surveyed { survey, _declaration: declaration.clone() }));
        }
        drop(surveyed);
        if !new.is_empty() {
            self.surveyed.write().unwrap_or_else(PoisonError::into_inner).extend(new);
        }
    }
}

struct Definition {
    span: Span,
    /// `None` where any number of arguments will do.
    arity: Option<usize>,
}

/// The names that one program defines.
#[derive(Default)]
struct Scope<'a> {
    definitions: FxHashMap<(Namespace, &'a str), Definition>,
    errors: Vec<Diagnostic>,
}

impl<'a> Scope<'a> {
    fn declarations(&mut self, program: &'a Program) {
        self.definitions.reserve(program.globals.len() + program.procedures.len());
        for global in &program.globals {
            self.define(Namespace::Address, &global.name, global.span, None);
        }
        for it in &program.procedures {
            let is_known = it.body.is_some() || !it.specifications.is_empty();
            self.define(
                Namespace::Address,
                &it.name,
                it.span,
                is_known.then_some(it.parameters.len()),
            );
        }
        for it in &program.predicates {
            self.define(Namespace::Predicate, &it.name, it.span, Some(it.parameters.len()));
        }
        for it in &program.lemmas {
            // Lemmas and functions have their results under one kind of name.
            let is_function = it.definition().is_some();
            let [own, other] = match is_function {
                true => [Namespace::Function, Namespace::Lemma],
                false => [Namespace::Lemma, Namespace::Function],
            };
            let is_taken = self.definitions.contains_key(&(other, it.name.as_str()));
            self.define(
                if is_taken { other } else { own },
                &it.name,
                it.span,
                Some(it.parameters.len()),
            );
        }
        if let Some(start) = &program.start {
            let is_start = |it: &Procedure| it.name == *start && it.parameters.is_empty();
            if !program.procedures.iter().any(|it| is_start(it)) {
                let message =
                    format!("the start, `{start}`, is not a procedure without parameters");
                self.errors.push(Diagnostic::new(Span::NONE, message));
            }
        }
    }

    fn define(&mut self, namespace: Namespace, name: &'a Name, span: Span, arity: Option<usize>) {
        let earlier =
            self.definitions.insert((namespace, name.as_str()), Definition { span, arity });
        if let Some(earlier) = earlier {
            let error = Diagnostic::new(span, format!("`{}` is defined twice", name.in_source()));
            self.errors.push(error.with_related(earlier.span, "it is also defined here"));
        }
    }

    fn admit(&mut self, survey: &Survey) {
        self.errors.extend_from_slice(&survey.errors);
        for reference in &survey.references {
            let error = self.resolve(reference);
            self.errors.extend(error);
        }
    }

    fn resolve(&self, reference: &Reference) -> Option<Diagnostic> {
        let &Reference { namespace, ref name, arguments, span } = reference;
        let shown = || name.in_source();
        let Some(definition) = self.definitions.get(&(namespace, name.as_str())) else {
            let what = match namespace {
                Namespace::Address if arguments.is_some() => "procedure",
                Namespace::Address => "procedure or global",
                Namespace::Predicate => "predicate",
                Namespace::Lemma => "lemma",
                Namespace::Function => "pure function",
            };
            let mut error = Diagnostic::new(span, format!("there is no {what} `{}`", shown()));
            if self.errors.len() < MOST_SUGGESTIONS {
                let known = self.definitions.keys().filter(|(other, _)| *other == namespace);
                error = error.suggesting(shown(), known.map(|(_, name)| *name));
            }
            return Some(error);
        };
        let (wanted, given) =
            definition.arity.zip(arguments).filter(|(wanted, given)| wanted != given)?;
        let error = Diagnostic::new(span, wrong_arity(shown(), wanted, given));
        Some(error.with_related(definition.span, "it is defined here"))
    }
}

fn wrong_arity(name: &str, wanted: usize, given: usize) -> String {
    let plural = if wanted == 1 { "" } else { "s" };
    format!("`{name}` takes {wanted} argument{plural}, but is given {given}")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Command, CommandKind, Domain, Expr, ExprKind};

    fn pointing_at(name: &str, other: &str) -> Arc<Procedure> {
        let span = Span::NONE;
        let kind = CommandKind::Return(Expr::new(ExprKind::Address(other.into()), span));
        Arc::new(Procedure {
            name: name.into(),
            parameters: Vec::new(),
            result: Domain::Any,
            body: Some(vec![Command { kind, span }]),
            specifications: Vec::new(),
            library: false,
            span,
        })
    }

    #[test]
    fn a_shared_procedure_is_checked_against_each_program() {
        let (checker, shared) = (Checker::default(), pointing_at("shared", "hook"));
        let errors = |procedures| {
            let (globals, predicates, lemmas) = Default::default();
            let program = Program {
                memory: "cells".into(),
                start: None,
                globals,
                procedures,
                predicates,
                lemmas,
            };
            checker.check(&program).len()
        };
        assert_eq!(errors(vec![shared.clone(), pointing_at("hook", "shared")]), 0);
        assert_eq!(errors(vec![shared]), 1);
    }
}
