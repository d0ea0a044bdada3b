//! Carries C's types from a unit, which knows them, to [`super::sorts`], which removes the marks.
//!
//! A mark is an operator with a type as its left operand, which no annotation can spell.

use gillie_gil::{Binary, Expr, ExprKind, Type, Value};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mark {
    /// The program's declarations give it the type. `Null` stands for `void`.
    Declared,
    /// The annotation says that it has the type, as in `int(#x)`.
    Stated,
}

pub(super) fn marked(mark: Mark, ty: Type, expr: Expr, span: gillie_gil::Span) -> Expr {
    let operator = if mark == Mark::Declared { Binary::Cons } else { Binary::Concat };
    Expr::binary(operator, Expr::literal(Value::Type(ty), span), expr, span)
}

pub(super) fn declared(ty: Type, expr: Expr) -> Expr {
    let span = expr.span;
    marked(Mark::Declared, ty, expr, span)
}

pub(super) fn mark_of(expr: &Expr) -> Option<(Mark, Type, &Expr)> {
    let ExprKind::Binary(operator, left, inner) = &expr.kind else { return None };
    let ExprKind::Literal(Value::Type(ty)) = left.kind else { return None };
    Some((if *operator == Binary::Cons { Mark::Declared } else { Mark::Stated }, ty, inner))
}

pub(super) fn unmarked(mut expr: &Expr) -> &Expr {
    while let Some((_, _, inner)) = mark_of(expr) {
        expr = inner;
    }
    expr
}
