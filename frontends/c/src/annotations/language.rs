//! What names mean in an annotation of C.

use gillie_assertions::syntax::{self, ExprKind};
use gillie_assertions::{Language, Lowering, Signatures};
use gillie_c_preprocessor::Annotation;
use gillie_gil::{
    self as gil, Assertion, Conjunct, ConjunctKind, Diagnostic, Expr, Ghost, GhostKind, Name, Span,
};
use rustc_hash::FxHashMap;

use super::inference::Pointees;
use super::{marks, points_to, ranges, values};
use crate::scope::{Home, Scope, Variable};
use crate::types::Type;

pub(super) type Lower<'l, 'p, 's, 'a> = &'l mut Lowering<'p, C<'s, 'a>>;

pub(super) struct C<'s, 'a> {
    pub scope: Scope<'s, 'a>,
    pub signatures: &'s Signatures,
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

impl Read {
    pub(super) fn conjunct(&self) -> Conjunct {
        let span = self.address.span;
        Conjunct {
            kind: points_to::value(
                self.ty,
                self.address.clone(),
                Expr::logical(self.name.clone(), span),
            ),
            span,
        }
    }
}

impl<'s, 'a> C<'s, 'a> {
    pub(super) fn new(scope: Scope<'s, 'a>, signatures: &'s Signatures) -> Self {
        C {
            scope,
            signatures,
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

impl Language for C<'_, '_> {
    const IS_LINKED: bool = true;

    fn local(&mut self, name: &Name, span: Span) -> Option<Expr> {
        let variable = self.variable(name)?;
        let Some(address) = address_of_variable(&variable, span) else {
            return Some(declared(variable.ty, Expr::variable(variable.name, span)));
        };
        let Some(ty) = variable.ty.scalar() else { return Some(declared(variable.ty, address)) };
        // The suffix makes it print as the variable does.
        let name = Name::from(format!("{}'0", variable.name));
        if self.read.iter().all(|read| read.name != name) {
            self.read.push(Read { name: name.clone(), ty, address });
        }
        Some(declared(variable.ty, Expr::logical(name, span)))
    }

    fn constant(&mut self, name: &Name, span: Span) -> Option<Expr> {
        if let Some(variable) = self.variable(name) {
            return address_of_variable(&variable, span).filter(|_| variable.ty.scalar().is_none());
        }
        let name = name.as_str();
        let number =
            self.scope.macro_value(name, self.comment).or_else(|| self.scope.constant(name));
        let function = || {
            self.scope
                .function(name)
                .map(|function| Expr::new(gil::ExprKind::Address(function.name), span))
        };
        if let Some(known) = number.map(|number| Expr::int(number, span)).or_else(function) {
            return Some(known);
        }
        Some(self.other_macro(name, span)?.unwrap_or_else(|error| {
            self.errors.push(error);
            Expr::int(0, span)
        }))
    }

    fn locals(&self) -> Vec<&str> {
        self.scope.names()
    }

    fn value(lowering: &mut Lowering<Self>, expr: &syntax::Expr) -> Option<Expr> {
        values::lower(lowering, expr)
            .map(|value| value.unwrap_or_else(|error| lowering.refuse(error)))
    }

    fn conjunct(
        lowering: &mut Lowering<Self>,
        conjunct: &syntax::Expr,
    ) -> Option<Vec<ConjunctKind>> {
        let owned = match &conjunct.kind {
            ExprKind::PointsTo { pointer, whole_block, values } => {
                points_to::lower(lowering, pointer, values, *whole_block)
            }
            ExprKind::Call(call)
                if !lowering.language.signatures.has_predicate(call.callee.name.as_str()) =>
            {
                ranges::lower(lowering, call)?
            }
            _ => return None,
        };
        Some(owned.map_err(|error| lowering.refuse(error)).unwrap_or_default())
    }
}

/// The ghost commands of a tactic, after one that reads the variables in memory that it names.
pub(super) fn tactic(lowering: Lower, tactic: &syntax::Tactic) -> Vec<Ghost> {
    let mut ghosts = lowering.tactic(tactic);
    let read = std::mem::take(&mut lowering.language.read);
    if !read.is_empty() {
        let assertion =
            Assertion { conjuncts: read.iter().map(Read::conjunct).collect(), span: tactic.span };
        let binders = read.into_iter().map(|read| read.name).collect();
        ghosts
            .insert(0, Ghost { kind: GhostKind::Assert { binders, assertion }, span: tactic.span });
    }
    ghosts
}
