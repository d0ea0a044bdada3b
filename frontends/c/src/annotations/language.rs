//! What names mean in an annotation of C.

use gillie_assertions::syntax::{self};
use gillie_assertions::{Lowering, Signatures};
use gillie_c_preprocessor::Annotation;
use gillie_gil::{self as gil, Diagnostic, Expr, Name, Span};
use rustc_hash::FxHashMap;

use super::marks;
use super::pointees::Pointees;
use crate::scope::{Home, Scope, Variable};
use crate::types::Type;

pub(super) type Lower<'l, 'p, 's, 'a> = &'l mut Lowering<'p, C<'s, 'a>>;

pub(super) struct C<'s, 'a> {
    pub scope: Scope<'s, 'a>,
    pub signatures: &'s Signatures,
    pub specifications: &'s [syntax::NamedSpecification],
    /// Where macros are looked up.
    pub comment: Option<Annotation>,
    pub site: Site<'a>,
    pub pointees: Pointees<'a>,
    /// The variables in memory that the current step names.
    pub read: Vec<Read>,
    /// The errors in names, which [`Language::constant`] has no way to report.
    pub errors: Vec<Diagnostic>,
}

/// Where an annotation stands, which decides the variables that it sees.
pub(super) enum Site<'a> {
    /// A predicate or lemma, whose parameters have no C types.
    Logic {
        parameters: Vec<Name>,
    },
    /// The parameters, and `ret`.
    Specification(FxHashMap<Name, Type<'a>>),
    Body,
}

impl Site<'_> {
    pub(super) fn of_logic<'p>(parameters: impl IntoIterator<Item = &'p syntax::Ident>) -> Self {
        Site::Logic {
            parameters: parameters.into_iter().map(|parameter| parameter.name.clone()).collect(),
        }
    }
}

/// A logical variable that stands for what a variable in memory holds.
pub(super) struct Read {
    pub name: Name,
    pub ty: gil::Type,
    pub address: Expr,
}

impl<'s, 'a> C<'s, 'a> {
    pub(super) fn new(
        scope: Scope<'s, 'a>,
        signatures: &'s Signatures,
        specifications: &'s [syntax::NamedSpecification],
    ) -> Self {
        C {
            scope,
            signatures,
            specifications,
            comment: None,
            site: Site::Body,
            pointees: Pointees::default(),
            read: Vec::new(),
            errors: Vec::new(),
        }
    }

    /// Starts on another declaration, whose variables are its own.
    pub(super) fn enter<'e>(
        &mut self,
        site: Site<'a>,
        assertions: impl IntoIterator<Item = &'e syntax::Assertion>,
    ) {
        (self.site, self.pointees) = (site, Pointees::default());
        self.infer(assertions);
    }

    pub(super) fn parameter(&self, name: &Name) -> Option<Type<'a>> {
        let Site::Specification(parameters) = &self.site else { return None };
        parameters.get(name).copied()
    }

    pub(super) fn is_parameter(&self, name: &Name) -> bool {
        matches!(&self.site, Site::Logic { parameters } if parameters.contains(name))
            || self.parameter(name).is_some()
    }

    /// A variable of the program that no parameter hides.
    pub(super) fn variable(&self, name: &Name) -> Option<Variable<'a>> {
        self.scope.variable(name.as_str()).filter(|_| !self.is_parameter(name))
    }
}

pub(super) fn address_of_variable(variable: &Variable, span: Span) -> Option<Expr> {
    match variable.home {
        Home::Register => None,
        Home::Stack => Some(Expr::variable(variable.name.clone(), span)),
        Home::Global => Some(Expr::new(gil::ExprKind::Address(variable.name.clone()), span)),
    }
}

/// Marks a variable with its type. An array or a struct is named by a pointer to it.
pub(super) fn declared(ty: Type, variable: Expr) -> Expr {
    let other = if ty.is_void() { gil::Type::Null } else { gil::Type::Pointer };
    marks::declared(ty.scalar().unwrap_or(other), variable)
}
