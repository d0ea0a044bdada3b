//! Hands each form of an annotation of C to the module that lowers it.

use gillie_assertions::syntax::{self, ExprKind};
use gillie_assertions::{Language, Lowering};
use gillie_gil::{
    self as gil, Assertion, Conjunct, ConjunctKind, Expr, Ghost, GhostKind, Name, Span,
};

use super::language::{C, Lower, Read, address_of_variable, declared};
use super::{points_to, ranges, specification, values};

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

impl Language for C<'_, '_> {
    const IS_LINKED: bool = true;
    const LISTS_HOLD_INTEGERS: bool = true;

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
            ExprKind::Implements(pointer, ty) => {
                specification::implements(lowering, pointer, ty).map(|it| vec![it])
            }
            ExprKind::Call(call)
                if !lowering.language.signatures.has_predicate(call.callee.name.as_str())
                    && !lowering.is_logical_function(call) =>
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
